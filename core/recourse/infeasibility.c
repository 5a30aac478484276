/* Says why no policy can serve a job: which rows, and at which values of the parameters. */
#include "recourse/extensive_form.h"
#include "recourse/recourse.h"

enum { MOST_CASES_NAMED = 3 };

static rb_indices marked_rows(rb_pool *pool, const bool *is_marked, int count)
{
    rb_indices rows = {0};
    for (int i = 0; i < count; i++)
        if (is_marked[i])
            rb_add_index(pool, &rows, i);
    return rows;
}

static const char *name_rows(rb_pool *pool, const rb_problem *problem, rb_indices rows)
{
    return rb_format(pool, "row%s %s", rows.count == 1 ? "" : "s",
                     rb_list_some(pool, rows, problem, rb_row_label));
}

static const char *explain_rows_in_cases(rb_pool *pool, const rb_staged_model *staged, rb_indices rows,
                                         const double *cases, rb_indices culprits)
{
    const rb_parameters *parameters = staged->parameters;
    const char *list = "", *first = NULL;
    bool is_usual = true;
    for (int e = 0; e < culprits.count; e++) {
        const double *values = cases + (size_t)culprits.index[e] * parameters->count;
        for (int k = 0; k < parameters->count; k++)
            is_usual &= values[k] == parameters->usual[k];
        const char *described = rb_describe_case(pool, parameters, values);
        first = first ? first : described;
        if (e < MOST_CASES_NAMED)
            list = rb_format(pool, "%s%s(%s)", list, e ? " and " : "", described);
    }
    if (is_usual)
        return rb_format(pool, "%s%s", culprits.count ? "even at the usual values, " : "",
                         rb_explain_conflict(pool, staged->problem, rows));
    if (culprits.count == 1)
        return rb_format(pool, "%s cannot %shold in the case of %s", name_rows(pool, staged->problem, rows),
                         rows.count == 1 ? "" : "all ", first);
    return rb_format(pool, "no one decision lets %s hold in each of the cases %s%s",
                     name_rows(pool, staged->problem, rows), list,
                     culprits.count > MOST_CASES_NAMED
                         ? rb_format(pool, " and %d more", culprits.count - MOST_CASES_NAMED)
                         : "");
}

bool rb_explain_by_cases(rb_planner *planner, const double *cases, int count)
{
    const rb_staged_model *staged = planner->staged;
    const rb_parameters *parameters = staged->parameters;
    const int m = staged->model.by_row.lines;
    rb_pool *pool = rb_pool_open(planner->pool);
    rb_subproblem form = rb_first_stage_of(pool, staged);
    const rb_indices copied = rb_second_stage_rows(pool, staged);
    const int first_copy = form.model.by_row.lines;
    for (int c = 0; c < count; c++)
        rb_add_copy(pool, staged, rb_moves_of(pool, parameters, cases + (size_t)c * parameters->count), 0,
                    &form);
    form.costs = RB_NEW(pool, double, form.model.columns);
    const rb_result *result = rb_solve_subproblem(pool, planner, &form, (rb_subproblem_options){1});
    const bool is_infeasible = result->status == ROBUSTD_INFEASIBLE;
    rb_indices first_stage = {0, RB_NEW(pool, int, m)};
    for (int i = 0; i < m; i++)
        if (!rb_is_second_stage(staged, i))
            first_stage.index[first_stage.count++] = i;
    bool *is_named = RB_NEW(pool, bool, m), *is_culprit = RB_NEW(pool, bool, count);
    for (int e = 0; is_infeasible && e < result->conflict.rows.count; e++) {
        const int row = result->conflict.rows.index[e], place = (row - first_copy) % (copied.count + 1);
        if (row < first_stage.count)
            is_named[first_stage.index[row]] = true;
        else if (row >= first_copy && place < copied.count)
            is_named[copied.index[place]] = is_culprit[(row - first_copy) / (copied.count + 1)] = true;
    }
    const rb_indices rows = marked_rows(pool, is_named, m);
    if (is_infeasible)
        rb_declare_infeasible(
            planner, rows,
            explain_rows_in_cases(pool, staged, rows, cases, marked_rows(pool, is_culprit, count)));
    rb_pool_close(pool);
    return is_infeasible;
}

/* The plan that breaks the rows least shows where: its largest breach, and the case in which that happens. */
static const char *nearest_miss(rb_pool *pool, rb_planner *planner, rb_counterpart_request request)
{
    const rb_staged_model *staged = planner->staged;
    request.is_elastic = request.is_linear = true;
    const rb_affine_counterpart elastic = rb_affine_counterpart_of(pool, request);
    const rb_result *result =
        rb_solve_subproblem(pool, planner, &elastic.subproblem, (rb_subproblem_options){0.1});
    if (!rb_has_solution(result) || !elastic.breaches.count)
        return "";
    const double *solution = rb_dense_of(pool, result->solution, elastic.subproblem.model.columns);
    const int *largest = elastic.breaches.index;
    for (const int *each = largest; each < elastic.breaches.index + elastic.breaches.count; each += 3)
        largest = solution[each[0]] > solution[largest[0]] ? each : largest;
    const rb_rule rule = rb_rule_of_solution(pool, &elastic, solution);
    double *gradient = rb_gradient_under(pool, staged, rb_stage_of_point(pool, staged, solution, false),
                                         &rule, largest[1]),
           *moves = RB_NEW(pool, double, staged->parameters->count);
    for (int k = 0; k < staged->parameters->count; k++)
        gradient[k] *= largest[2];
    rb_find_worst_moves(planner, request.piece, gradient, moves);
    return rb_format(
        pool, "; the nearest breaks %s by %.6g in the case of %s", rb_form_label(pool, staged, largest[1]),
        solution[largest[0]],
        rb_describe_case(pool, staged->parameters, rb_values_of(pool, staged->parameters, moves)));
}

void rb_explain_lack_of_rule(rb_planner *planner, const rb_affine_counterpart *counterpart,
                             rb_indices conflict)
{
    const rb_staged_model *staged = planner->staged;
    const int m = staged->model.by_row.lines;
    if (rb_explain_by_cases(planner, staged->parameters->usual, 1))
        return;
    rb_pool *pool = rb_pool_open(planner->pool);
    bool *is_named = RB_NEW(pool, bool, rb_count_forms(staged));
    for (int e = 0; e < conflict.count; e++)
        is_named[counterpart->form_of_row.index[conflict.index[e]]] = true;
    const rb_indices rows = marked_rows(pool, is_named, m);
    const bool may_try_exact =
        staged->adaptive.count && staged->sees_everything && staged->parameters->set.up;
    rb_declare_infeasible(
        planner, rows,
        rb_format(pool, "no %s keeps %s in every case%s%s", staged->adaptive.count ? "affine rule" : "plan",
                  rows.count ? name_rows(pool, staged->problem, rows) : "the rows",
                  nearest_miss(pool, planner, counterpart->request),
                  may_try_exact ? ". The recourse \"exact\" may do what no such rule can"
                  : staged->adaptive.count
                      ? ""
                      : ". Variables that can wait for the parameters belong in \"adaptive\""));
    rb_pool_close(pool);
}
