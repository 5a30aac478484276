/* Solves a job whose parameters have a history. A few sets of growing size are fitted around the usual
 * values, and the job is solved with each. The decision with the best bad day on the same observations wins,
 * among those that seldom break a row. Only then are the held-out observations used, for the backtest and the
 * promise. */
#include "history/history.h"
#include "recourse/recourse.h"
#include "recourse/second_stage.h"
#include "verify/verify.h"

#include <string.h>

enum { MOST_CANDIDATES = 12, MOST_SCENARIOS = 1000, MOST_CORRELATED = 100 };
/* Up to so many slopes, `auto` also tries ellipsoids, which take far longer to solve with. */
enum { MOST_SLOPES_FOR_ELLIPSOID = 100 };
/* Of the days that the confidence lets be bad, a decision may break a row on this share. The promise is lost
 * if too many held-out days break one, and they are few. */
static const double BREAKING_SHARE = 0.25;
/* The share of each variance that an ellipsoid takes as the parameter's own. */
static const double SHRINKAGE = 0.1;

typedef struct {
    rb_pool *pool, *search_pool;
    const rb_job *job;
    const rb_host *host;
    const rb_observations *past;
    rb_holdout_split split;
    double deadline;
    int count;
    rb_parameter_set sets[MOST_CANDIDATES];
    rb_trial *trials;
} learner;

static double move_on(const learner *l, int day, int k)
{
    const double value = rb_observation(l->past, l->split.fitting.index[day])[k];
    return isnan(value) ? 0 : value - l->job->parameters->usual[k];
}

static void add_candidate(learner *l, const char *shape, rb_parameter_set set, double size)
{
    if (l->count > 1 && !strcmp(l->trials[l->count - 1].shape, shape) &&
        !(size != l->trials[l->count - 1].size))
        return;
    *(set.kind == RB_BUDGET_SET      ? &set.gamma
      : set.kind == RB_ELLIPSOID_SET ? &set.ellipsoid.radius
                                     : &set.tail) = size;
    l->trials[l->count] = (rb_trial){l->count ? shape : "none", l->count ? size : NAN, NAN};
    l->sets[l->count++] = set;
}

/* Each parameter may go as far as it ever went, and so far that a normal one would leave the box on few days.
 */
static void add_budgets(learner *l)
{
    const int size = l->job->parameters->count, days = l->split.fitting.count;
    const double spreads = rb_normal_quantile(1 - (1 - l->past->confidence) * BREAKING_SHARE / size);
    rb_parameter_set set = {RB_BUDGET_SET, RB_NEW(l->pool, double, size), RB_NEW(l->pool, double, size)};
    for (int k = 0; k < size; k++) {
        double mean = 0, square = 0;
        for (int day = 0; day < days; day++) {
            mean += move_on(l, day, k) / days;
            set.up[k] = rb_max(set.up[k], move_on(l, day, k));
            set.down[k] = rb_max(set.down[k], -move_on(l, day, k));
        }
        for (int day = 0; day < days; day++)
            square += pow(move_on(l, day, k) - mean, 2);
        const double reach = spreads * sqrt(square / rb_max(days - 1, 1));
        set.up[k] = set.up[k] > 0 ? rb_to_digits(rb_max(set.up[k], mean + reach) * (1 + 1e-4), 4) : 0;
        set.down[k] = set.down[k] > 0 ? rb_to_digits(rb_max(set.down[k], reach - mean) * (1 + 1e-4), 4) : 0;
    }
    const double gammas[] = {0, 0.5, 1, ceil(sqrt(size)), ceil((sqrt(size) + size) / 2), size};
    for (int g = 0; g < RB_COUNT(gammas); g++)
        add_candidate(l, "budget", set, gammas[g]);
}

static void add_ellipsoids(learner *l)
{
    const size_t size = (size_t)l->job->parameters->count;
    const bool is_correlated = size <= MOST_CORRELATED;
    double *moments = RB_NEW(l->pool, double, is_correlated ? size *size : size);
    for (size_t e = 0; e < (is_correlated ? size * size : size); e++) {
        const int k = (int)(e % size), other = is_correlated ? (int)(e / size) : k;
        for (int day = 0; day < l->split.fitting.count; day++)
            moments[e] += move_on(l, day, k) * move_on(l, day, other);
        moments[e] *= (k == other ? 1 : 1 - SHRINKAGE) / l->split.fitting.count;
        moments[e] = rb_to_digits(is_correlated ? moments[e] : sqrt(moments[e]), 6);
    }
    rb_parameters fitted = *l->job->parameters;
    fitted.set = (rb_parameter_set){RB_ELLIPSOID_SET};
    *(is_correlated ? &fitted.set.ellipsoid.covariance : &fitted.set.ellipsoid.std_dev) = moments;
    rb_prepare_parameter_set(l->pool, &fitted);
    const double radius = rb_max(rb_normal_quantile(l->past->confidence), 1), multiples[] = {0, 1, 1.5, 2, 3};
    for (int r = l->count > 0; r < RB_COUNT(multiples); r++)
        add_candidate(l, is_correlated ? "correlated" : "independent", fitted.set,
                      rb_to_digits(multiples[r] * radius, 3));
}

static void add_tails(learner *l)
{
    const rb_parameters *parameters = l->job->parameters;
    const int size = parameters->count, days = (int)rb_min(l->split.fitting.count, MOST_SCENARIOS);
    add_candidate(l, "none", (rb_parameter_set){RB_SCENARIO_SET, .scenario_count = 1, parameters->usual}, 0);
    double *scenarios = RB_NEW(l->pool, double, (size_t)days *size);
    for (size_t e = 0; e < (size_t)days * size; e++) {
        const double value = rb_observation(
            l->past, l->split.fitting.index[e / size * l->split.fitting.count / days])[e % size];
        scenarios[e] = isnan(value) ? parameters->usual[e % size] : value;
    }
    const double multiples[] = {4, 2, 1};
    for (int t = 0; t < RB_COUNT(multiples); t++)
        add_candidate(l, "tail", (rb_parameter_set){RB_SCENARIO_SET, .scenario_count = days, scenarios},
                      rb_to_digits(rb_min(rb_max(multiples[t] * (1 - l->past->confidence), 1e-6), 1), 3));
}

static void list_candidates(learner *l)
{
    const rb_parameters *parameters = l->job->parameters;
    const rb_staged_model staged = rb_staged_model_of(l->pool, &l->job->problem, parameters);
    const rb_fit fit = l->past->fit;
    if (fit == RB_FIT_SCENARIOS || staged.has_integer_recourse || !staged.has_fixed_recourse) {
        add_tails(l);
        return;
    }
    if (fit != RB_FIT_ELLIPSOID)
        add_budgets(l);
    if (fit == RB_FIT_ELLIPSOID ||
        (fit == RB_FIT_AUTO && parameters->recourse != RB_EXACT_RECOURSE &&
         (double)staged.adaptive.count * parameters->count <= MOST_SLOPES_FOR_ELLIPSOID))
        add_ellipsoids(l);
}

/* What the result's decision does on these days. `responses` gets what it needs beside its rule, or NULL. */
static double *values_on(const learner *l, const rb_job *job, const rb_result *result, rb_indices days,
                         const rb_sparse **responses)
{
    rb_pool *scratch = rb_pool_open(l->search_pool);
    rb_planner planner = rb_new_planner(scratch, scratch, job, l->host, l->deadline);
    rb_sparse *found = NULL;
    if (!rb_is_one_rule(planner.staged, result->recourse.policy)) {
        rb_second_stage *stage = rb_new_second_stage(scratch, &planner, &planner.grace);
        found = RB_NEW(l->pool, rb_sparse, days.count);
        rb_hold_first_stage(stage, rb_dense_of(scratch, result->solution, job->problem.variables));
        for (int d = 0; d < days.count; d++)
            if (isfinite(rb_respond(
                    stage, rb_moves_of(scratch, job->parameters, rb_observation(l->past, days.index[d])))))
                found[d] = rb_stage_of_point(l->pool, planner.staged, stage->x, true);
    }
    rb_pool_close(scratch);
    *responses = found;
    return rb_values_of_plan_on(l->pool, job, result, l->past, days, found);
}

typedef struct {
    rb_job job;
    rb_result *result;
    int number;
    double broken, bad_day; /* the share of days beyond what is allowed; and minimizing */
} trial;

static trial try_set(learner *l, int number, double share)
{
    trial t = {*l->job, .number = number, INFINITY, INFINITY};
    t.job.parameters = RB_COPY(l->pool, l->job->parameters, 1);
    t.job.parameters->set = l->sets[number];
    t.job.options.time_limit = share * rb_max(l->deadline - rb_now(), 0);
    t.job.options.resumed = NULL;
    rb_host host = *l->host;
    host.snapshot = NULL;
    t.result = rb_solve_with_parameters(l->pool, l->search_pool, &t.job, &host);
    if (!t.result->recourse.policy)
        return t;
    const rb_indices days = l->split.fitting;
    const double sense = rb_sense(&l->job->problem), confidence = l->past->confidence;
    const double *values = values_on(l, &t.job, t.result, days, &(const rb_sparse *){NULL});
    int broken = 0;
    for (int d = 0; d < days.count; d++)
        broken += isinf(values[d]);
    t.broken = rb_max((double)broken / days.count - BREAKING_SHARE * (1 - confidence), 0);
    l->trials[number].bad_day = rb_promise_of(l->pool, &l->job->problem, values, days.count,
                                              rb_min(confidence, days.count / (days.count + 1.0)));
    t.bad_day = sense * l->trials[number].bad_day;
    return t;
}

static void warn_of_promise(const learner *l, const rb_fitted *fitted, rb_warnings *warnings)
{
    int broken = 0;
    for (int d = 0; d < fitted->held_out.count; d++)
        broken += isinf(fitted->values[d]);
    if (isnan(fitted->promise) && fitted->held_out.count >= rb_needed_for_promise(l->past->confidence))
        rb_warn(
            l->pool, warnings, "no_promise",
            rb_format(l->pool,
                      "a row breaks on %d of the %d held-out observations, which is too many for a promise",
                      broken, fitted->held_out.count));
}

/* The whole result, were this trial to win. */
static rb_result *backtested(const learner *l, const trial *chosen, const trial *plain, int tried)
{
    rb_result *result = RB_COPY(l->pool, chosen->result, 1);
    rb_fitted *fitted = RB_NEW(l->pool, rb_fitted, 1);
    *fitted = (rb_fitted){chosen->job, l->split.held_out, tried, chosen->number, l->trials, .promise = NAN};
    fitted->reason = rb_format(
        l->pool, "%d of %d sets were fitted to %d observations, and solved with; %s", tried, l->count,
        l->split.fitting.count,
        chosen->broken > 0
            ? "each decision breaks a row on many of those days, and this one on the fewest"
            : "of the decisions that seldom break a row on those days, this one has the best bad day");
    result->history = fitted;
    result->warnings.items = RB_COPY(l->pool, result->warnings.items, result->warnings.count);
    if (!rb_has_solution(result))
        return result;
    fitted->values = values_on(l, &chosen->job, result, fitted->held_out, &fitted->responses);
    plain = rb_has_solution(plain->result) ? plain : chosen;
    fitted->plain = plain->result->solution;
    fitted->plain_values =
        values_on(l, &plain->job, plain->result, fitted->held_out, &(const rb_sparse *){NULL});
    fitted->promise =
        rb_promise_of(l->pool, &l->job->problem, fitted->values, fitted->held_out.count, l->past->confidence);
    fitted->promise = isinf(fitted->promise) ? NAN : fitted->promise;
    warn_of_promise(l, fitted, &result->warnings);
    if (tried < l->count)
        rb_warn(l->pool, &result->warnings, "fit_cut_short",
                "the job ended before all sets were tried; more time may choose a better one");
    return result;
}

static void show(const learner *l, const rb_result *result)
{
    rb_snapshot *snapshot = l->host->snapshot;
    const robustd_monitor *monitor = &l->host->monitor;
    snapshot->planned = result;
    snapshot->bound = rb_sense(&l->job->problem) * result->best_bound;
    snapshot->method = result->method;
    snapshot->engines = result->engines;
    snapshot->revision++;
    if (monitor->progress)
        monitor->progress(monitor->context, result->worst_case,
                          isfinite(result->best_bound) ? result->best_bound : NAN);
}

rb_result *rb_solve_with_past_parameters(rb_pool *pool, rb_pool *search_pool, const rb_job *job,
                                         const rb_host *host)
{
    const double started = rb_now();
    const rb_observations *past = job->parameters->set.past;
    const rb_result *resumed = job->options.resumed;
    const int tried_before = resumed ? resumed->history->trial_count : 0;
    learner l = {pool,
                 search_pool,
                 job,
                 host,
                 past,
                 rb_split_observations(pool, past, rb_seed_of(&job->options)),
                 started + job->options.time_limit,
                 .trials = RB_NEW(pool, rb_trial, MOST_CANDIDATES)};
    rb_limits limits = {l.deadline, host->monitor.wants_stop, host->monitor.context};
    if (resumed)
        show(&l, resumed);
    list_candidates(&l);
    const trial plain = try_set(&l, 0, 0.3);
    trial best = plain;
    long solves = plain.result->oracle_calls;
    int tried = 1;
    /* No set can give a solution where the usual values give none. */
    for (; tried < l.count && plain.result->status != ROBUSTD_INFEASIBLE && !rb_time_is_up(&limits);
         tried++) {
        if (best.number == tried - 1 && best.result->recourse.policy && tried > tried_before)
            show(&l, backtested(&l, &best, &plain, tried));
        const trial next = try_set(&l, tried, rb_min(2.0 / (l.count - tried), 1));
        solves += next.result->oracle_calls;
        if (next.broken < best.broken ||
            (next.broken == best.broken && next.bad_day < best.bad_day - 1e-9 * fabs(next.bad_day)))
            best = next;
    }
    rb_result *result = tried <= tried_before && tried < l.count
                            ? rb_result_so_far(pool, job, host->snapshot, "time_limit")
                            : backtested(&l, &best, &plain, tried);
    rb_require_valid(pool, job, result);
    result->stopped_by = limits.cancelled ? "cancel" : result->stopped_by;
    result->oracle_calls = solves;
    result->seconds = rb_now() - started;
    return result;
}
