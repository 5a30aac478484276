/* A result from the best solution so far, at any moment of a search and without its help. */
#include "methods/dualized.h"
#include "methods/method.h"
#include "verify/verify.h"

#include <math.h>

void rb_take_mixture(rb_pool *pool, const rb_problem *problem, const rb_options *options,
                     const rb_mixture *mix, rb_result *result)
{
    const rb_mixture strategy = rb_mixture_copy(pool, mix);
    for (int k = 0; k < strategy.count && !problem->type->arrange; k++)
        rb_sparse_sort(pool, &strategy.points[k]);
    rb_random random = {rb_seed_of(options)};
    int drawn = 0;
    for (double left = rb_uniform(&random); drawn < strategy.count - 1 && left >= strategy.weights[drawn];)
        left -= strategy.weights[drawn++];
    result->solution = strategy.points[drawn];
    result->strategy = result->expected ? strategy : (rb_mixture){0};
}

/* Multipliers would take a solve, so the relaxation is the weak one that has none. */
static void add_bounds(rb_pool *pool, const rb_job *job, double searched, rb_result *result)
{
    const double sense = rb_sense(&job->problem), worst = sense * result->worst_case;
    const double proved =
                     rb_proved_bound(pool, &job->problem, &job->set, result->scenario, (rb_sparse){0}).bound,
                 relaxed = isnan(proved) ? -INFINITY : rb_min(proved, worst);
    const bool is_trusted = !rb_hides_costs(&job->problem.model, &job->set);
    const double bound = is_trusted ? rb_min(searched + sense * job->problem.offset, worst) : -INFINITY;
    result->relaxation.scenario = result->scenario;
    result->relaxation.bound = sense * relaxed + 0.0;
    result->best_bound = sense * rb_max(bound, relaxed) + 0.0;
    result->gap = rb_relative_gap(result->worst_case, result->best_bound);
    result->status = result->gap <= job->options.gap ? ROBUSTD_OPTIMAL : ROBUSTD_FEASIBLE;
}

static void add_empty_sweep(rb_pool *pool, const rb_options *options, rb_result *result)
{
    result->sweeps = options->sweeps;
    result->sweep = RB_NEW(pool, rb_result, options->sweeps);
    for (int k = 0; k < options->sweeps; k++)
        result->sweep[k] = (rb_result){ROBUSTD_NO_SOLUTION,
                                       "the job ended before its sweep did",
                                       result->stopped_by,
                                       .method = options->method->name,
                                       .expected = options->expected,
                                       .ratio = NAN,
                                       .reached = NAN,
                                       .swept_value = options->sweep[k]};
}

rb_result *rb_result_so_far(rb_pool *pool, const rb_job *asked, const rb_incumbent *incumbent,
                            const char *stopped_by)
{
    rb_fitted *fitted = incumbent->history ? RB_COPY(pool, incumbent->history, 1) : NULL;
    const rb_job *job = fitted ? &fitted->job : asked;
    rb_result *result = RB_NEW(pool, rb_result, 1);
    *result = (rb_result){
        .stopped_by = stopped_by,
        .history = fitted,
        .warnings = {job->warnings.count, RB_COPY(pool, job->warnings.items, job->warnings.count)},
        .method = incumbent->method,
        .expected = job->options.expected,
        .ratio = NAN,
        .reached = NAN,
        .oracle_calls = incumbent->calls,
        .engines = incumbent->engines,
        .seconds = rb_now() - incumbent->started};
    rb_take_mixture(pool, &job->problem, &job->options, &incumbent->mix, result);
    rb_certify(pool, &job->problem, &job->set, &job->rows, result);
    add_bounds(pool, job, incumbent->bound, result);
    add_empty_sweep(pool, &job->options, result);
    if (fitted)
        rb_backtest(pool, asked->set.past, result, fitted);
    if (job->options.proof)
        rb_warn(pool, &result->warnings, "no_proof", "there is no proof: the job ended before it was made");
    rb_require_valid(pool, asked, result);
    return result;
}
