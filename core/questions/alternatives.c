/* The next best solutions. Most jobs get them from one search (ranking.h). Any other job
 * is solved again and again, each time with one more row that excludes the last solution. */
#include "methods/method.h"
#include "questions/ranking.h"
#include "verify/verify.h"

/* The result's own solution may be among them, in any place. Each has the bound on those from it on. */
typedef struct {
    int count;
    rb_result *results;
    bool is_exhausted;
} list;

static void state_bound(rb_pool *pool, const rb_job *job, double bound, rb_result *result)
{
    const double sense = rb_sense(&job->problem), worst = sense * result->worst_case;
    result->warnings = rb_without_warning(pool, rb_without_warning(pool, result->warnings, "near_miss"),
                                          "loose_certificate");
    if (job->parameters)
        rb_state_bounds_of_plan(pool, job, bound, result);
    else
        rb_state_bounds(pool, &job->problem, &job->set, job->options.gap, sense * result->relaxation.bound,
                        bound >= worst - 2e-9 * rb_scale_of(&job->set, worst) ? worst : bound, result);
}

static list list_by_ranking(rb_inquiry *q, const bool *differs)
{
    const rb_job *job = &q->job;
    const double sense = rb_sense(&job->problem);
    const rb_ranking ranking = rb_rank_solutions(q, differs);
    const list found = {ranking.count, RB_NEW(q->pool, rb_result, ranking.count), ranking.bound == INFINITY};
    for (int k = 0; k < ranking.count; k++) {
        rb_result *each = &found.results[k];
        each->solution = rb_sparse_copy(q->pool, ranking.best[k].x);
        rb_arrange(q->pool, &job->problem, &each->solution);
        rb_certify(q->pool, &job->problem, &job->set, &job->rows, each);
        each->best_bound =
            sense * rb_min(ranking.bound, ranking.best[k].value - ranking.slack) + job->problem.offset;
    }
    return found;
}

static rb_problem without_pattern(rb_pool *pool, const rb_problem *problem, const bool *differs,
                                  rb_sparse solution)
{
    const double *x = rb_dense_of(pool, solution, problem->variables);
    rb_conditions row = {.row_lower = &(double){1}, &(double){INFINITY}};
    for (int j = 0; j < problem->variables; j++)
        if (differs[j]) {
            rb_matrix_add(pool, &row.rows, j, x[j] == 1 ? -1 : 1);
            *row.row_lower -= x[j];
        }
    rb_matrix_end_line(pool, &row.rows);
    return rb_with_conditions(pool, problem, rb_with_more_rows(pool, problem->conditions, &row));
}

/* A policy numbers the objective and the bounds after the rows. Those that were added bind only the first
 * stage, and so have no multipliers. */
static void drop_added_rows(const rb_policy *policy, int rows, int added)
{
    for (int m = 0; policy && m < policy->rule.multiplier_count; m++)
        policy->rule.multipliers[m].form -= policy->rule.multipliers[m].form >= rows ? added : 0;
    for (int c = 0; policy && policy->children && c < policy->count; c++)
        drop_added_rows(policy->children[c], rows, added);
}

static list list_by_exclusion(rb_inquiry *q, const bool *differs)
{
    const int wanted = (int)q->asked->options.solutions;
    list found = {1, RB_NEW(q->pool, rb_result, wanted)};
    found.results[0] = *q->result;
    rb_job rest = q->job;
    rest.options.tie_break = q->asked->options.tie_break;
    for (; found.count < wanted && rb_goes_on(q, (double)found.count / wanted); found.count++) {
        rest.problem =
            without_pattern(q->pool, &rest.problem, differs, found.results[found.count - 1].solution);
        const rb_result *next = rb_solve_aside(q->pool, q, rest, 1 / rb_max((wanted - found.count) / 2.0, 1));
        found.is_exhausted = next->status == ROBUSTD_INFEASIBLE;
        if (!rb_has_solution(next))
            break;
        drop_added_rows(next->recourse.policy, q->job.problem.model.by_row.lines, found.count);
        found.results[found.count] = *next;
    }
    return found;
}

/* A search that stops within its gap, or at its time limit, can be bettered by a later one. */
static void put_in_order(const rb_job *job, list found, int first)
{
    const double sense = rb_sense(&job->problem);
    for (int k = first + 1; k < found.count; k++) {
        const rb_result each = found.results[k];
        const double below = sense * each.worst_case + 2e-9 * rb_scale_of(&job->set, each.worst_case);
        int place = k;
        for (; place > first && below < sense * found.results[place - 1].worst_case; place--)
            found.results[place] = found.results[place - 1];
        found.results[place] = each;
    }
    for (int k = found.count - 1; k > 0; k--)
        found.results[k - 1].best_bound =
            sense * rb_min(sense * found.results[k - 1].best_bound, sense * found.results[k].best_bound);
}

/* The result's bounds and its proof are of the job, and so hold for any solution. */
static void adopt(rb_inquiry *q, const rb_result *better)
{
    rb_result *result = q->result;
    const double sense = rb_sense(&q->job.problem);
    result->solution = better->solution;
    result->scenario = better->scenario;
    result->nominal = better->nominal;
    result->worst_case = better->worst_case;
    result->certificate = better->certificate;
    result->rows = better->rows;
    result->recourse = better->recourse;
    state_bound(q->pool, &q->job, sense * result->best_bound, result);
    if (!result->history)
        return;
    rb_fitted *fitted = RB_COPY(q->pool, result->history, 1);
    rb_backtest(q->pool, rb_past_of(q->asked), result, fitted);
    result->history = fitted;
}

void rb_find_alternatives(rb_inquiry *q)
{
    const rb_job *job = &q->job;
    const double sense = rb_sense(&job->problem);
    const bool *differs = rb_differing_variables(q->scratch, q->asked);
    const list found = (rb_suits_ranking(q, differs) ? list_by_ranking : list_by_exclusion)(q, differs);
    /* A history of parameters has chosen its decision for its bad day, among those of several sets. */
    put_in_order(job, found, job->parameters && q->result->history);
    if (!rb_sparse_equal(found.results[0].solution, q->result->solution))
        adopt(q, &found.results[0]);
    bool is_proved = found.is_exhausted || found.count == q->asked->options.solutions;
    for (rb_result *each = found.results + 1; each < found.results + found.count; each++) {
        *each = (rb_result){.stopped_by = q->result->stopped_by,
                            .solution = each->solution,
                            each->scenario,
                            .nominal = each->nominal,
                            each->worst_case,
                            each->best_bound,
                            .certificate = each->certificate,
                            each->row_count,
                            each->rows,
                            {-sense * INFINITY},
                            .recourse = each->recourse,
                            .method = q->result->method,
                            .ratio = NAN};
        state_bound(q->pool, job, sense * each->best_bound, each);
        is_proved &= each->status == ROBUSTD_OPTIMAL || !q->limits.expired;
    }
    q->result->answers.alternative_count = found.count - 1;
    q->result->answers.alternatives = found.results + 1;
    if (!is_proved)
        rb_leave_unanswered(
            q, "the alternatives are the best that were found, and there may be better ones or more");
    else if (found.count < q->asked->options.solutions)
        rb_warn(q->pool, &q->result->warnings, "no_more_solutions",
                found.count == 1 ? "no other solution differs in the variables that count"
                                 : rb_format(q->pool, "only %d solutions differ in the variables that count",
                                             found.count));
}
