/* The worst case of a solution that the user brings. */
#include "job.h"

/* With parameters, a decision's worst case takes a search for its best policy. */
static rb_result evaluate_first_stage(rb_pool *pool, const rb_job *job, rb_sparse now, unsigned barred)
{
    rb_require_first_stage(pool, job, now, "/solution");
    const rb_job held = rb_with_first_stage(pool, job, now);
    rb_result *result = rb_solve(pool, &held, &(rb_host){.barred = barred});
    if (!rb_has_solution(result))
        rb_fail(pool, RB_INVALID, "/solution", "%s: %s",
                result->status == ROBUSTD_INFEASIBLE ? "this is not a solution"
                                                     : "it has no worst case to give",
                result->reason);
    if (result->status != ROBUSTD_OPTIMAL)
        rb_warn(pool, &result->warnings, "policy_not_optimal",
                rb_format(pool,
                          "the search ended early, so a better policy may bring the worst case to %.10g",
                          result->best_bound));
    return *result;
}

rb_result rb_evaluate(rb_pool *pool, const rb_job *job, rb_sparse x, bool may_break_rows, unsigned barred)
{
    if (job->parameters)
        return evaluate_first_stage(pool, job, x, barred);
    rb_result result = {.solution = x};
    rb_require_solution(pool, &job->problem, may_break_rows ? &(rb_uncertain_rows){0} : &job->rows,
                        &result.solution, "/solution");
    rb_certify(pool, &job->problem, &job->set, &job->rows, &result);
    return result;
}
