#include "recourse/second_stage.h"

#include "engines/lp_engines.h"
#include "engines/safe_bound.h"
#include "recourse/extensive_form.h"

#include <string.h>

/* The form's coefficients of the adaptive variables at these moves, by their places among those. */
static void add_adaptive_entries(rb_pool *pool, const rb_staged_model *staged, int f, const double *moves,
                                 const int *place_of, rb_matrix *lines)
{
    const rb_sparse terms = rb_coefficients_at(pool, rb_form_of(staged, f), moves);
    for (int e = 0; e < terms.count; e++)
        if (staged->is_adaptive[terms.index[e]])
            rb_matrix_add(pool, lines, place_of[terms.index[e]], terms.value[e]);
}

static void build_program(rb_second_stage *stage, const double *moves)
{
    const rb_staged_model *staged = stage->staged;
    const rb_model *given = &staged->model;
    signed char *basis =
        stage->lp ? RB_NEW(stage->pool, signed char, staged->adaptive.count + 2 * stage->rows.count) : NULL;
    if (basis)
        rb_lp_get_basis(stage->lp, basis);
    rb_pool_close(stage->lp_pool);
    rb_pool *pool = stage->lp_pool = rb_pool_open(stage->pool);
    rb_model model = {0};
    int *place_of = RB_NEW(pool, int, given->columns);
    for (int e = 0; e < staged->adaptive.count; e++) {
        const int j = staged->adaptive.index[e];
        place_of[j] = rb_model_add_column(pool, &model, given->lower[j], given->upper[j], given->integer[j]);
    }
    for (int r = 0; r < stage->rows.count; r++) {
        const int i = stage->rows.index[r];
        add_adaptive_entries(pool, staged, i, moves, place_of, &model.by_row);
        rb_matrix_add(pool, &model.by_row, rb_model_add_column(pool, &model, -INFINITY, INFINITY, false), 1);
        rb_model_end_row(pool, &model, given->row_lower[i], given->row_upper[i]);
    }
    stage->lp = rb_lp_create(pool, stage->limits, &model, 0);
    if (basis)
        rb_lp_set_basis(stage->lp, basis);
    rb_free(stage->pool, basis);
    rb_matrix costs = {0};
    add_adaptive_entries(pool, staged, rb_objective_form(staged), moves, place_of, &costs);
    rb_add_scaled(stage->lp->costs, 1, (rb_sparse){costs.entries, costs.index, costs.value});
}

rb_second_stage *rb_new_second_stage(rb_pool *pool, rb_planner *planner, rb_limits *limits)
{
    const rb_staged_model *staged = planner->staged;
    const rb_indices rows = rb_second_stage_rows(pool, staged);
    const rb_second_stage stage = {pool,
                                   NULL,
                                   planner,
                                   limits,
                                   staged,
                                   rows,
                                   .now = RB_NEW(pool, double, staged->model.columns),
                                   RB_NEW(pool, double, rows.count),
                                   .x = RB_NEW(pool, double, staged->model.columns),
                                   .weights = RB_NEW(pool, double, rows.count)};
    return RB_COPY(pool, &stage, 1);
}

void rb_hold_first_stage(rb_second_stage *stage, const double *x)
{
    const rb_staged_model *staged = stage->staged;
    for (int j = 0; j < staged->model.columns; j++)
        stage->now[j] = stage->x[j] = staged->is_adaptive[j] ? 0 : x[j];
    for (int r = 0; r < stage->rows.count; r++)
        stage->usual_shifts[r] =
            (double)rb_sum_of(rb_line(&staged->model.by_row, stage->rows.index[r]), stage->now).sum;
    stage->usual_cost = (double)(rb_sum_of(staged->costs, stage->now).sum + staged->offset);
}

rb_second_stage *rb_stage_for_member(const rb_member *member, rb_second_stage *stage)
{
    if (!member->team)
        return stage;
    const rb_planner *given = stage->planner;
    const rb_planner planner = {member->pool, member->pool, given->job, stage->staged, .gap = given->gap};
    rb_second_stage *copy =
        rb_new_second_stage(member->pool, RB_COPY(member->pool, &planner, 1), member->limits);
    rb_hold_first_stage(copy, stage->now);
    return copy;
}

double rb_work_of_response(const rb_second_stage *stage)
{
    return (stage->staged->has_integer_recourse ? 500.0 : 50.0) * stage->staged->model.by_row.entries;
}

static double shift_by_moves(const rb_second_stage *stage, int f, const double *moves)
{
    rb_form form = rb_form_of(stage->staged, f);
    form.terms.count = 0;
    return form.effects == form.end ? 0 : (double)rb_form_at(form, stage->now, moves).sum;
}

static double leeway_of(const rb_model *model, int r)
{
    const double nearer = rb_min(fabs(model->row_lower[r]), fabs(model->row_upper[r]));
    return isinf(nearer) ? 0 : RB_LEEWAY * rb_tolerance_of_side(nearer);
}

/* A first stage that meets a row exactly may miss it by its own rounding. */
static void grant_leeway(const rb_second_stage *stage, rb_model *model)
{
    for (int r = 0, c = stage->staged->adaptive.count; r < stage->rows.count; r++, c++)
        if (model->lower[c] == model->upper[c]) {
            model->lower[c] -= leeway_of(model, r);
            model->upper[c] += leeway_of(model, r);
        }
}

/* Sets the weights and the bound from the Farkas multipliers. Gives how much of that the leeway could take.
 */
static double take_refutation(rb_second_stage *stage)
{
    rb_lp *lp = stage->lp;
    const rb_model *model = &lp->model;
    const rb_matrix *columns = rb_lp_columns(lp);
    const double largest = rb_largest_of(lp->multipliers, stage->rows.count);
    rb_safe_bound sum = {0};
    double leeway = 0;
    for (int r = 0; r < stage->rows.count; r++) {
        lp->multipliers[r] =
            rb_add_row_to_bound(&sum, lp->multipliers[r] / largest, model->row_lower[r], model->row_upper[r]);
        stage->weights[r] = -lp->multipliers[r];
        leeway += fabs(lp->multipliers[r]) * leeway_of(model, r);
    }
    for (int c = 0; c < model->columns; c++)
        rb_add_column_to_bound(&sum, rb_line(columns, c), lp->multipliers, 0, model->lower[c],
                               model->upper[c], 0);
    stage->bound = rb_safe_bound_value(&sum);
    return leeway;
}

static double take_response(rb_second_stage *stage, const double *y, double rest)
{
    const rb_indices adaptive = stage->staged->adaptive;
    long double cost = rest;
    for (int e = 0; e < adaptive.count; e++) {
        stage->x[adaptive.index[e]] = y[e];
        if (y[e] != 0)
            cost += stage->lp->costs[e] * y[e];
    }
    return stage->cost = (double)cost;
}

double rb_respond_linearly(rb_second_stage *stage, const double *moves)
{
    if (!stage->lp || !stage->staged->has_fixed_recourse)
        build_program(stage, moves);
    rb_lp *lp = stage->lp;
    const int first = stage->staged->adaptive.count;
    for (int r = 0; r < stage->rows.count; r++)
        lp->model.lower[first + r] = lp->model.upper[first + r] =
            stage->usual_shifts[r] + shift_by_moves(stage, stage->rows.index[r], moves);
    stage->planner->solves++;
    rb_lp_status status = rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS);
    const double leeway = status == RB_LP_INFEASIBLE ? take_refutation(stage) : 0;
    if (status == RB_LP_FAILED || (status == RB_LP_INFEASIBLE && stage->bound <= leeway)) {
        grant_leeway(stage, &lp->model);
        if ((status = rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS)) == RB_LP_INFEASIBLE)
            stage->bound += take_refutation(stage);
    }
    stage->rest = stage->usual_cost + shift_by_moves(stage, rb_objective_form(stage->staged), moves);
    stage->is_refuted = status == RB_LP_INFEASIBLE;
    if (status != RB_LP_OPTIMAL)
        return stage->cost = status == RB_LP_UNBOUNDED                        ? -INFINITY
                             : status == RB_LP_INFEASIBLE && stage->bound > 0 ? INFINITY
                                                                              : NAN;
    for (int r = 0; r < stage->rows.count; r++)
        stage->weights[r] = -lp->multipliers[r];
    stage->bound = lp->bound + stage->rest;
    return take_response(stage, lp->x, stage->rest);
}

bool rb_is_response_whole(rb_second_stage *stage)
{
    rb_lp *lp = stage->lp;
    if (!stage->staged->has_integer_recourse)
        return true;
    for (int c = 0; c < lp->model.columns; c++)
        if (lp->model.integer[c] && fabs(lp->x[c] - nearbyint(lp->x[c])) > 1e-9)
            return false;
    for (int c = 0; c < lp->model.columns; c++)
        lp->x[c] = lp->model.integer[c] ? nearbyint(lp->x[c]) : lp->x[c];
    take_response(stage, lp->x, stage->rest);
    return rb_broken_row(&lp->model, lp->x, 1e-7) < 0;
}

double rb_respond_wholly(rb_second_stage *stage, double floor)
{
    const bool needs_floor = stage->cost == -INFINITY && isfinite(floor);
    if (isnan(stage->cost) || stage->cost == INFINITY ||
        (isfinite(stage->cost) && rb_is_response_whole(stage)) ||
        (isinf(stage->cost) && !needs_floor && !stage->staged->has_integer_recourse))
        return stage->cost;
    rb_pool *scratch = rb_pool_open(stage->pool);
    rb_subproblem subproblem = {rb_model_copy(scratch, &stage->lp->model), stage->lp->costs, stage->rest};
    if (needs_floor) {
        rb_model_add_row(scratch, &subproblem.model,
                         rb_sparse_of(scratch, subproblem.costs, subproblem.model.columns), -INFINITY,
                         floor - stage->rest);
        subproblem.costs = RB_NEW(scratch, double, subproblem.model.columns);
    }
    const rb_subproblem_options options = {0.1 * stage->planner->gap, stage->limits};
    const rb_result *result = rb_solve_subproblem(scratch, stage->planner, &subproblem, options);
    if (!rb_has_solution(result) && result->status != ROBUSTD_UNBOUNDED) {
        grant_leeway(stage, &subproblem.model);
        result = rb_solve_subproblem(scratch, stage->planner, &subproblem, options);
    }
    stage->cost = rb_has_solution(result)
                      ? take_response(stage, rb_dense_of(scratch, result->solution, subproblem.model.columns),
                                      stage->rest)
                  : result->status == ROBUSTD_INFEASIBLE ? INFINITY
                  : result->status == ROBUSTD_UNBOUNDED  ? -INFINITY
                                                         : NAN;
    rb_pool_close(scratch);
    return stage->cost;
}

double rb_respond(rb_second_stage *stage, const double *moves)
{
    rb_respond_linearly(stage, moves);
    return rb_respond_wholly(stage, -INFINITY);
}

rb_indices rb_rows_without_response(rb_pool *pool, const rb_second_stage *stage)
{
    rb_indices rows = {0};
    for (int r = 0; stage->cost == INFINITY && stage->is_refuted && r < stage->rows.count; r++)
        if (fabs(stage->weights[r]) > 1e-9)
            rb_add_index(pool, &rows, stage->rows.index[r]);
    return rows;
}

void rb_gradient_of_bound(const rb_second_stage *stage, double *gradient)
{
    const rb_staged_model *staged = stage->staged;
    memset(gradient, 0, (size_t)staged->parameters->count * sizeof(double));
    for (int r = 0; r < stage->rows.count; r++)
        if (stage->weights[r] != 0)
            rb_add_gradient(rb_form_of(staged, stage->rows.index[r]), stage->now, stage->weights[r],
                            gradient);
    if (isfinite(stage->cost))
        rb_add_gradient(rb_form_of(staged, rb_objective_form(staged)), stage->now, 1, gradient);
}

static void add_first_stage_terms(rb_form form, const double *moves, double weight, rb_sum *terms)
{
    for (int e = 0; e < form.terms.count; e++)
        rb_add_term(&terms[form.terms.index[e]], weight, form.terms.value[e]);
    for (const rb_effect *each = form.effects; each != form.end; each++)
        if (each->variable >= 0)
            rb_add_term(&terms[each->variable], weight, each->by * moves[each->parameter]);
}

rb_sparse rb_bound_by_first_stage(rb_pool *pool, const rb_second_stage *stage, const double *moves,
                                  double *constant)
{
    const rb_staged_model *staged = stage->staged;
    const int n = staged->model.columns;
    rb_sum *sums = RB_NEW(pool, rb_sum, n);
    for (int r = 0; r < stage->rows.count; r++)
        if (stage->weights[r] != 0)
            add_first_stage_terms(rb_form_of(staged, stage->rows.index[r]), moves, stage->weights[r], sums);
    rb_form objective = rb_form_of(staged, rb_objective_form(staged));
    objective.terms.count = 0;
    add_first_stage_terms(objective, moves, isfinite(stage->cost), sums);
    const double noise = 1e-13 * rb_largest_of(stage->weights, stage->rows.count);
    rb_sparse terms = rb_sparse_new(pool, n - staged->adaptive.count + 2);
    for (int j = 0; j < n; j++)
        if (!staged->is_adaptive[j] && fabsl(sums[j].sum) > rb_max(1e-12 * sums[j].size, noise))
            rb_push(&terms, j, (double)sums[j].sum);
    rb_free(pool, sums);
    *constant = (double)(stage->bound - (isfinite(stage->cost) ? stage->usual_cost : 0) -
                         rb_sum_of(terms, stage->now).sum);
    return terms;
}

void rb_add_usual_response(rb_planner *planner, rb_plan *plan)
{
    const rb_staged_model *staged = planner->staged;
    rb_pool *scratch = rb_pool_open(planner->pool);
    rb_second_stage *stage = rb_new_second_stage(scratch, planner, &planner->grace);
    const double *no_moves = RB_NEW(scratch, double, staged->parameters->count);
    rb_hold_first_stage(stage, rb_dense_of(scratch, plan->now, staged->model.columns));
    if (isfinite(rb_respond(stage, no_moves)) &&
        !rb_broken_forms(scratch, staged, stage->x, no_moves).count) {
        plan->nominal = stage->cost;
        plan->usual_response = rb_stage_of_point(plan->pool, staged, stage->x, true);
    }
    rb_pool_close(scratch);
}
