/* Solves a job whose set is a history. That takes several solves within one time limit: the plan for the
 * mean costs, the cross-validation that chooses a set, and the job with that set. Only then are the
 * held-out observations used, for the backtest. */
#include "driver/driver.h"
#include "history/history.h"
#include "verify/verify.h"

#include <string.h>

/* Of the time limit: by when a plain plan that is not yet optimal will do for a start, and by when the trials
 * end. Such a plan gets a last share of what is left, after the decision. */
static const double PLAIN_SHARE = 0.15, TRIALS_SHARE = 0.6, LAST_SHARE = 0.25;
/* Progress has no worst case to show until the set is chosen, so the plain plan may not hold that up for
 * long. */
static const double MOST_PLAIN_SECONDS = 3;

typedef enum { FIRST_PLAIN, DECISION, LAST_PLAIN } stage;

typedef struct {
    rb_pool *pool, *search_pool; /* the fit outlasts a search that runs out of memory */
    const rb_job *job;
    const rb_host *host;
    double deadline;
    rb_sample sample;
    rb_fitted *fitted;
    long calls;
    unsigned engines;

    stage stage;
    double settles_at; /* when a first plain plan will do */
    bool has_plan, is_cancelled;
    double bound; /* every set holds the mean, so the plain plan's bound is the decision's too */
} learner;

static int is_cancelled(void *context)
{
    learner *l = context;
    const robustd_monitor *monitor = &l->host->monitor;
    l->is_cancelled = l->is_cancelled || (monitor->wants_stop && monitor->wants_stop(monitor->context));
    return l->is_cancelled;
}

static int wants_stop(void *context)
{
    const learner *l = context;
    return is_cancelled(context) || (l->stage == FIRST_PLAIN && l->has_plan && rb_now() > l->settles_at);
}

static void note_progress(void *context, double incumbent, double bound)
{
    learner *l = context;
    const robustd_monitor *monitor = &l->host->monitor;
    l->has_plan |= !isnan(incumbent);
    const double before = l->bound;
    l->bound = (l->job->problem.maximize ? fmin : fmax)(l->bound, bound);
    const bool is_news =
        l->stage == DECISION || (l->stage == FIRST_PLAIN && !isnan(bound) && l->bound != before);
    if (monitor->progress && is_news)
        monitor->progress(monitor->context, l->stage == DECISION ? incumbent : NAN, l->bound);
}

/* Whether it goes on from a run that got as far as choosing one. */
static bool knows_its_set(const rb_job *job)
{
    return job->options.resumed && rb_is_set_chosen(job->options.resumed->history);
}

static rb_result *solve_stage(learner *l, stage now, rb_job job, double share)
{
    l->stage = now;
    job.options.time_limit = share * rb_max(l->deadline - rb_now(), 0);
    const bool keeps_snapshot = now == DECISION || (now == FIRST_PLAIN && !knows_its_set(l->job));
    const rb_host host = {{l, wants_stop, note_progress},
                          l->host->barred,
                          l->host->cores,
                          keeps_snapshot ? l->host->snapshot : NULL};
    rb_result *result = rb_solve_stated(l->search_pool, &job, &host);
    l->calls += result->oracle_calls;
    l->engines |= result->engines;
    return result;
}

static rb_job plain_job(const learner *l)
{
    rb_job job = {.problem = l->sample.problem,
                  .set = rb_certain_set(l->pool, &l->sample.problem),
                  .options = l->job->options,
                  .warnings = l->job->warnings,
                  .rows = l->job->rows};
    job.options.method = &rb_auto;
    job.options.expected = job.options.proof = false;
    job.options.sweeps = 0;
    job.options.resumed = NULL;
    return job;
}

static void fit(learner *l, const rb_set_family *family, double size)
{
    l->fitted->job = *l->job;
    l->fitted->job.problem = l->sample.problem;
    l->fitted->job.warnings.items = RB_COPY(l->pool, l->job->warnings.items, l->job->warnings.count);
    l->fitted->job.set = rb_fitted_set(l->pool, &l->sample, family, size);
    rb_fit_bounds_to_sets(l->pool, &l->fitted->job);
}

static void record_trials(const learner *l, const rb_cross_validation *validation, rb_fitted *fitted)
{
    fitted->trial_count = validation->count;
    fitted->chosen = validation->best;
    fitted->trials = RB_NEW(l->pool, rb_trial, validation->count);
    for (int c = 0; c < validation->count; c++) {
        const rb_candidate *each = &validation->candidates[c];
        fitted->trials[c] = (rb_trial){c ? each->family->name : "none", c ? each->size : NAN,
                                       rb_sense(&l->job->problem) * each->bad_day};
    }
    fitted->reason = rb_explain_choice(l->pool, &l->job->problem, validation, l->sample.days.count);
}

/* Until the trials end, the best so far is the plain plan, with a set that holds the mean alone. */
static void fit_the_mean(learner *l)
{
    const rb_set_family *families[RB_FAMILIES];
    rb_usable_families(l->pool, l->job, l->host->barred, families);
    fit(l, families[0], families[0]->no_size);
    rb_fitted *meanwhile = RB_COPY(l->pool, l->fitted, 1);
    rb_candidate mean = {families[0], families[0]->no_size, NAN};
    record_trials(l, &(rb_cross_validation){1, .candidates = &mean, .folds = RB_FOLDS}, meanwhile);
    meanwhile->job.warnings.items = RB_COPY(l->pool, l->job->warnings.items, l->job->warnings.count);
    rb_warn(l->pool, &meanwhile->job.warnings, "fit_cut_short",
            "the job ended before a set was chosen, so the decision is the one that is best on average");
    l->host->snapshot->history = meanwhile;
}

/* No set can give a solution where the mean gives none. */
static rb_result *without_solution(learner *l, rb_result *plain)
{
    rb_result *result = plain;
    if (plain->status == ROBUSTD_INFEASIBLE && l->job->options.proof) {
        result = solve_stage(l, DECISION, l->fitted->job, 1);
        l->fitted->plain = result->solution;
        return result;
    }
    if (result->status == ROBUSTD_UNBOUNDED)
        result->reason =
            "at the observations' mean costs the value can improve without limit: a variable lacks a bound";
    result->expected = l->job->options.expected;
    return result;
}

static void start_from(rb_pool *pool, rb_job *job, rb_sparse x)
{
    rb_options *options = &job->options;
    if (!options->has_start ||
        rb_worst_cost(pool, &job->set, x) < rb_worst_cost(pool, &job->set, options->start))
        options->start = x;
    options->has_start = true;
}

static void finish_plain(learner *l, const rb_result *plain, rb_result *result)
{
    rb_job job = plain_job(l);
    start_from(l->pool, &job, plain->solution);
    start_from(l->pool, &job, result->solution);
    rb_sparse best = job.options.start;
    if (!l->fitted->chosen && l->job->options.method == &rb_auto && !result->expected) {
        best = result->solution;
    } else if (plain->status != ROBUSTD_OPTIMAL) {
        plain = solve_stage(l, LAST_PLAIN, job, 1);
        best = plain->solution;
        if (plain->status != ROBUSTD_OPTIMAL)
            rb_warn(l->pool, &result->warnings, "plain_not_optimal",
                    rb_format(l->pool,
                              "the plain plan of the backtest is the best that was found for the mean, "
                              "within %.2g%% of the bound",
                              100 * plain->gap));
    }
    l->fitted->plain = rb_sparse_copy(l->pool, best);
}

/* Both give the job with its set. */
static rb_job choose_set(learner *l, const rb_result *plain)
{
    rb_limits limits = {rb_now() + TRIALS_SHARE * (l->deadline - rb_now()), is_cancelled, l,
                        .barred = l->host->barred, .cores = l->host->cores};
    const rb_cross_validation validation =
        rb_try_sets(l->pool, l->job, l->sample.days, plain->solution, &limits);
    l->calls += validation.calls;
    l->engines |= limits.used;
    record_trials(l, &validation, l->fitted);
    const rb_candidate *best = &validation.candidates[validation.best];
    fit(l, best->family, best->size);
    if (validation.folds_done < validation.folds || validation.is_hurried)
        rb_warn(l->pool, &l->fitted->job.warnings, "fit_cut_short",
                rb_format(l->pool,
                          "%s while sets were being tried, and %d of %d rounds were done%s; more time may "
                          "choose a better set",
                          limits.cancelled ? "the job was cancelled" : "time ran short",
                          validation.folds_done, validation.folds,
                          validation.is_hurried && validation.folds_done ? ", in haste" : ""));
    rb_job job = l->fitted->job;
    start_from(l->pool, &job, plain->solution);
    for (int fold = 0; fold < validation.folds_done; fold++)
        start_from(l->pool, &job, best->answers[fold]);
    return job;
}

static rb_job recall_set(learner *l, const rb_result *resumed)
{
    *l->fitted = *resumed->history;
    l->fitted->job.options = l->job->options;
    l->fitted->job.warnings = (rb_warnings){0};
    for (int k = 0; k < resumed->warnings.count; k++) {
        const rb_warning *each = &resumed->warnings.items[k];
        if (strcmp(each->code, "no_proof") != 0 && strcmp(each->code, "loose_certificate") != 0 &&
            strcmp(each->code, "near_miss") != 0)
            rb_warn(l->pool, &l->fitted->job.warnings, each->code, each->detail);
    }
    return l->fitted->job;
}

static rb_result *decide(learner *l, const rb_result *plain)
{
    const rb_job job = knows_its_set(l->job) ? recall_set(l, l->job->options.resumed) : choose_set(l, plain);
    l->fitted->plain = rb_sparse_copy(l->pool, plain->solution);
    l->host->snapshot->history = l->fitted;
    l->host->snapshot->value = INFINITY; /* it was that under the mean */
    rb_result *result = solve_stage(
        l, DECISION, job, plain->status == ROBUSTD_OPTIMAL || !l->fitted->chosen ? 1 : 1 - LAST_SHARE);
    if (rb_has_solution(result))
        finish_plain(l, plain, result);
    return result;
}

rb_result *rb_solve_history(rb_pool *pool, rb_pool *search_pool, const rb_job *job, const rb_host *host)
{
    const double started = rb_now(), limit = job->options.time_limit;
    const rb_holdout_split split = rb_split_observations(pool, job->set.past, rb_seed_of(&job->options));
    learner l = {pool,
                 search_pool,
                 job,
                 host,
                 started + limit,
                 rb_sample_of(pool, &job->problem, job->set.past, split.fitting),
                 RB_NEW(pool, rb_fitted, 1),
                 .settles_at = started + rb_min(PLAIN_SHARE * limit, MOST_PLAIN_SECONDS),
                 .bound = NAN};
    *l.fitted = (rb_fitted){.held_out = split.held_out, .promise = NAN};
    fit_the_mean(&l);
    rb_job first = plain_job(&l);
    if (job->options.resumed)
        start_from(pool, &first, job->options.resumed->history->plain);
    rb_result *plain = solve_stage(&l, FIRST_PLAIN, first, 1);
    rb_result *result = rb_has_solution(plain) ? decide(&l, plain) : without_solution(&l, plain);
    result->history = l.fitted;
    if (rb_has_solution(result)) {
        rb_backtest(pool, job->set.past, result, l.fitted);
        rb_warn_of_fit(pool, &l.sample, result);
    }
    result->stopped_by = l.is_cancelled ? "cancel" : result->stopped_by;
    result->oracle_calls = l.calls;
    result->engines = l.engines;
    result->seconds = rb_now() - started;
    return result;
}
