/* Takes a job whose parameters have a stated set from its first plan to its verified result. */
#include "recourse/recourse.h"
#include "verify/verify.h"

#include <string.h>

/* Offers the best policy for this first stage. Gives why it has none, or NULL. */
static const char *offer_first_stage(rb_planner *planner, rb_sparse now)
{
    const char *fault = NULL;
    const rb_plan plan = rb_plan_for_first_stage(planner, now, &fault);
    if (plan.policy)
        rb_offer_plan(planner, plan);
    return fault;
}

static rb_result result_of(rb_planner *planner)
{
    const rb_limits *limits = &planner->limits;
    rb_pool *pool = planner->lasting;
    rb_result result = rb_stopped_result(&planner->job->options, limits->cancelled);
    if (planner->reason) {
        result.status = planner->verdict;
        result.reason = planner->reason;
        result.has_conflict = result.status == ROBUSTD_INFEASIBLE;
        result.conflict.rows = planner->conflict;
    } else if (planner->has_plan) {
        result.reason = NULL;
        rb_state_plan(planner, &planner->best, &result);
        rb_state_bounds_of_plan(pool, planner->job, planner->bound, &result);
    }
    if (planner->reason || result.status == ROBUSTD_OPTIMAL) {
        result.stopped_by = "gap";
        result.ratio = planner->reason ? NAN : 1;
    } else if (!limits->cancelled && !limits->expired) {
        result.stopped_by = "method";
        result.reason = planner->has_plan ? NULL : "the method ended without finding a solution";
        rb_warn_of_rounding(pool, &result);
    }
    result.method = planner->method;
    result.oracle_calls = planner->solves;
    result.engines = limits->used | RB_BUILTIN;
    return result;
}

/* `known` is a first stage that is likely to be good, or NULL. */
static rb_result solve_one(rb_planner *planner, const rb_sparse *known)
{
    const rb_options *options = &planner->job->options;
    const rb_result *resumed = options->resumed;
    const double started = rb_now();
    if (resumed && planner->is_shown && resumed->recourse.policy) {
        rb_offer_plan(planner, rb_plan_of_result(planner, resumed));
        rb_raise_planning_bound(planner, rb_sense(&planner->job->problem) * resumed->best_bound);
    }
    const char *fault = known ? offer_first_stage(planner, *known) : NULL;
    rb_make_plan(planner);
    rb_break_ties_of_first_stage(planner);
    const bool is_cut_short = rb_time_is_up(&planner->limits);
    rb_result result = result_of(planner);
    if (is_cut_short && options->tie_break == RB_EXACT_TIE_BREAK)
        rb_warn_of_open_ties(planner->lasting, &result);
    if (fault)
        rb_warn(
            planner->lasting, &result.warnings, "start_unused",
            rb_format(planner->lasting, "the start is no solution, so it was not used: with it, %s", fault));
    result.seconds = rb_now() - started;
    return result;
}

static void solve_sweep(const rb_planner *main, double deadline, rb_result *result)
{
    const rb_options *options = &main->job->options;
    bool is_cancelled = main->limits.cancelled;
    result->sweeps = options->sweeps;
    result->sweep = RB_NEW(main->lasting, rb_result, options->sweeps);
    for (int k = 0; k < options->sweeps; k++) {
        result->sweep[k] = rb_stopped_result(options, is_cancelled);
        if (!is_cancelled && rb_now() < deadline) {
            rb_pool *scratch = rb_pool_open(main->pool);
            const rb_job resized = rb_job_resized(scratch, main->job, options->sweep[k]);
            rb_planner planner =
                rb_new_planner(scratch, main->lasting, &resized, main->host,
                               rb_now() + (deadline - rb_now()) / rb_min(options->sweeps - k, 2));
            result->sweep[k] = solve_one(&planner, NULL);
            is_cancelled = planner.limits.cancelled;
            rb_pool_close(scratch);
        }
        result->sweep[k].swept_value = options->sweep[k];
    }
}

rb_result *rb_solve_with_parameters(rb_pool *pool, rb_pool *search_pool, const rb_job *job,
                                    const rb_host *host)
{
    const rb_options *options = &job->options;
    const double started = rb_now(), deadline = started + options->time_limit;
    rb_pool *scratch = rb_pool_open(search_pool);
    /* The job's own value gets at least half the time, and the sweep's share what is left. */
    rb_planner planner =
        rb_new_planner(scratch, pool, job, host, options->sweeps ? (started + deadline) / 2 : deadline);
    planner.is_shown = host->snapshot;
    rb_result *result = RB_NEW(pool, rb_result, 1);
    *result = solve_one(&planner, options->has_start ? &options->start : NULL);
    if (rb_has_solution(result))
        solve_sweep(&planner, deadline, result);
    rb_pool_close(scratch);
    rb_require_valid(pool, job, result);
    const rb_warnings own = result->warnings;
    result->warnings = (rb_warnings){0};
    rb_add_warnings(pool, &result->warnings, job->warnings);
    rb_add_warnings(pool, &result->warnings, own);
    result->seconds = rb_now() - started;
    return result;
}
