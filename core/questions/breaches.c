/* Which rows a fixed plan breaks, and by how much: those of the completion that breaks them least, each
 * measured against its side. This is the elastic program of Brown and Graves, under the job's uncertainty. */
#include "history/history.h"
#include "questions/questions.h"

enum { MOST_NAMED = 3 };

/* A limit is what a plan is likely to have overlooked. The type's other rows say what a plan is at all. */
static bool is_limit(const rb_problem *problem, int row)
{
    return row >= problem->own_rows || rb_is_capacity(problem, row);
}

/* Each side gets a copy of its own, since one column could not serve both in a row that moves. */
static int copy_sides(const rb_problem *problem, const rb_model *model, bool are_all_elastic,
                      rb_row_copy *copies)
{
    int count = 0;
    for (int i = 0; i < model->by_row.lines; i++) {
        const double lower = model->row_lower[i], upper = model->row_upper[i];
        if (i >= problem->model.by_row.lines || !(are_all_elastic || is_limit(problem, i))) {
            copies[count++] = (rb_row_copy){i, {lower, upper}, 1};
            continue;
        }
        if (isfinite(lower))
            copies[count++] =
                (rb_row_copy){i, {lower, INFINITY}, 1, 1 / rb_max(fabs(lower), 1), {0, INFINITY}};
        if (isfinite(upper))
            copies[count++] =
                (rb_row_copy){i, {-INFINITY, upper}, -1, 1 / rb_max(fabs(upper), 1), {0, INFINITY}};
    }
    return count;
}

/* False if even those rows' giving way leaves no plan. */
static bool find_nearest_plan(rb_inquiry *q, const rb_model *model, bool are_all_elastic)
{
    rb_row_copy *copies = RB_NEW(q->scratch, rb_row_copy, 2 * (size_t)model->by_row.lines);
    const int count = copy_sides(&q->job.problem, model, are_all_elastic, copies);
    const rb_result *nearest = rb_solve_aside(
        q->scratch, q, rb_job_of_row_copies(q->scratch, &q->job, model, copies, count, false), 1);
    if (nearest->status == ROBUSTD_INFEASIBLE)
        return false;
    rb_answers *answers = &q->result->answers;
    answers->breaches = RB_NEW(q->pool, rb_breach, count);
    for (int e = 0; rb_has_solution(nearest) && e < nearest->solution.count; e++) {
        const int c = nearest->solution.index[e] - model->columns;
        if (c >= 0 && nearest->solution.value[e] * copies[c].cost > 1e-9)
            answers->breaches[answers->breach_count++] =
                (rb_breach){copies[c].row, -copies[c].entry * rb_to_digits(nearest->solution.value[e], 10)};
    }
    if (nearest->status != ROBUSTD_OPTIMAL && nearest->worst_case > 1e-9)
        rb_leave_unanswered(
            q, "the free variables may be able to break the rows by less than \"breaches\" says");
    return true;
}

static const char *describe_breaches(rb_pool *pool, const rb_job *job, const rb_answers *answers)
{
    const int shown = (int)rb_min(answers->breach_count, MOST_NAMED);
    const char *list = "";
    for (int k = 0; k < shown; k++)
        list = rb_format(pool, "%s%srow %s by %.10g", list,
                         !k                               ? ""
                         : k == answers->breach_count - 1 ? " and "
                                                          : ", ",
                         rb_row_label(pool, &job->problem, answers->breaches[k].row),
                         fabs(answers->breaches[k].excess));
    return rb_format(
        pool, "At best, the fixed plan breaks %s%s%s", list,
        shown < answers->breach_count ? rb_format(pool, " and %d more", answers->breach_count - shown) : "",
        job->parameters || job->rows.count ? ", in the worst case" : "");
}

void rb_find_breaches(rb_inquiry *q)
{
    const rb_problem *problem = &q->job.problem;
    const rb_model model = rb_logic_as_rows(q->scratch, problem, &(bool){false});
    bool has_limits = false, has_others = false;
    for (int i = 0; i < problem->model.by_row.lines; i++)
        *(is_limit(problem, i) ? &has_limits : &has_others) = true;
    /* What is left of a route that breaks its own rows is no plan to speak of. */
    if (!(has_limits && find_nearest_plan(q, &model, false)) && has_others && !problem->type->arrange)
        find_nearest_plan(q, &model, true);
    if (q->result->answers.breach_count)
        q->result->reason = rb_format(q->pool, "%s. %s", q->result->reason,
                                      describe_breaches(q->scratch, &q->job, &q->result->answers));
}
