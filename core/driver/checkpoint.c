/* Makes a verified result from the best solution so far. It works at any moment of a search, from the
 * snapshot alone. */
#include "methods/method.h"
#include "sets/dualized.h"
#include "verify/verify.h"

#include <math.h>

/* Multipliers would take a solve, so the relaxation is the weak one that has none. */
static void add_bounds(rb_pool *pool, const rb_job *job, double searched, rb_result *result)
{
    const rb_problem *problem = &job->problem;
    const double proved =
        rb_proved_bound(pool, problem, &job->set, result->scenario, (rb_sparse){0}, &(rb_matrix){0}).bound;
    const bool is_trusted = !rb_hides_costs(&problem->model, &job->set) && !rb_hides_rays(&problem->model);
    result->relaxation.scenario = result->scenario;
    rb_state_bounds(pool, problem, &job->set, job->options.gap, isnan(proved) ? -INFINITY : proved,
                    is_trusted ? searched + rb_sense(problem) * problem->offset : -INFINITY, result);
}

static void add_empty_sweep(rb_pool *pool, const rb_options *options, rb_result *result)
{
    result->sweeps = options->sweeps;
    result->sweep = RB_NEW(pool, rb_result, options->sweeps);
    for (int k = 0; k < options->sweeps; k++) {
        rb_result *entry = &result->sweep[k];
        *entry = rb_stopped_result(options, false);
        entry->reason = "the job ended before its sweep did";
        entry->stopped_by = result->stopped_by;
        entry->swept_value = options->sweep[k];
    }
}

static void warn_of_questions(rb_pool *pool, const rb_job *job, rb_result *result)
{
    result->warnings = rb_without_warning(pool, result->warnings, "unanswered");
    for (rb_question each = RB_BREACHES; each < RB_QUESTIONS; each++)
        if (rb_asks(job, each))
            rb_warn(
                pool, &result->warnings, "unanswered",
                rb_format(pool, "the job ended early, so the result lacks \"%s\"", rb_question_names[each]));
}

static rb_result *plan_so_far(rb_pool *pool, const rb_job *job, const rb_snapshot *snapshot,
                              const char *stopped_by)
{
    rb_result *result = RB_COPY(pool, snapshot->planned, 1);
    result->stopped_by = stopped_by;
    result->warnings = result->history ? result->warnings : job->warnings;
    result->method = snapshot->method;
    result->ratio = result->reached = NAN;
    result->oracle_calls = snapshot->calls;
    result->engines = snapshot->engines;
    result->seconds = rb_now() - snapshot->started;
    rb_state_bounds_of_plan(pool, job, snapshot->bound, result);
    add_empty_sweep(pool, &job->options, result);
    warn_of_questions(pool, job, result);
    rb_require_valid(pool, job, result);
    return result;
}

rb_result *rb_result_so_far(rb_pool *pool, const rb_job *asked, const rb_snapshot *snapshot,
                            const char *stopped_by)
{
    if (snapshot->planned)
        return plan_so_far(pool, asked, snapshot, stopped_by);
    rb_fitted *fitted = snapshot->history ? RB_COPY(pool, snapshot->history, 1) : NULL;
    const rb_job *job = fitted ? &fitted->job : asked;
    rb_result *result = RB_NEW(pool, rb_result, 1);
    *result = (rb_result){
        .stopped_by = stopped_by,
        .history = fitted,
        .warnings = {job->warnings.count, RB_COPY(pool, job->warnings.items, job->warnings.count)},
        .method = snapshot->method,
        .expected = job->options.expected,
        .ratio = NAN,
        .reached = NAN,
        .oracle_calls = snapshot->calls,
        .engines = snapshot->engines,
        .seconds = rb_now() - snapshot->started};
    rb_take_mixture(pool, &job->problem, &job->options, &snapshot->mix, result);
    rb_certify(pool, &job->problem, &job->set, &job->rows, result);
    add_bounds(pool, job, snapshot->bound, result);
    add_empty_sweep(pool, &job->options, result);
    if (fitted && !rb_is_set_chosen(fitted))
        fitted->plain = result->solution;
    if (fitted)
        rb_backtest(pool, asked->set.past, result, fitted);
    if (job->options.proof)
        rb_warn(pool, &result->warnings, "no_proof", "there is no proof: the job ended before it was made");
    warn_of_questions(pool, asked, result);
    rb_require_valid(pool, asked, result);
    return result;
}
