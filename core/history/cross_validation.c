/* Chooses a set by cross-validation. In each fold, every candidate set is fitted to the other folds and
 * solved, and its solution is priced on the fold's own days. The winner has the best "bad day": the
 * quantile of those prices at the job's confidence. */
#include "history/history.h"
#include "methods/subsolve.h"
#include "verify/verify.h"

/* A trial needs a good solution, and no proof of it. */
static const double TRIAL_GAP = 1e-3;
/* Its effort is rationed by work, so that the same job gives the same choice: in rough nanoseconds, this much
 * and so many passes over the problem and the set. */
static const double LEAST_WORK = 2e7, PASSES = 100;

typedef struct {
    rb_pool *pool;
    rb_job job;
    rb_indices fitting;
    rb_limits *limits;
    rb_cross_validation validation;
    rb_sparse plain;
    double *values; /* per candidate and fitting day */
    int trials_left;
    rb_run parent; /* of the trials; it only keeps their accounts */
} validator;

/* The answers that are known already leave most trials little to search. */
static void offer_known(const validator *v, const rb_candidate *candidate, rb_run *run)
{
    const int fold = v->validation.folds_done;
    rb_offer(run, v->plain);
    for (const rb_candidate *other = v->validation.candidates; other < candidate; other++)
        rb_offer(run, other->answers[fold]);
    for (int earlier = 0; earlier < fold; earlier++)
        rb_offer(run, candidate->answers[earlier]);
}

static rb_sparse answer_of(validator *v, const rb_job *job, rb_candidate *candidate)
{
    const double pass =
        10.0 * (job->problem.variables + job->problem.model.by_row.entries) + job->set.map.factors.entries;
    /* HiGHS's process takes longer to start than most trials take. */
    const rb_share share = {rb_min(3.0 / v->trials_left--, 1), LEAST_WORK + PASSES * pass, pass,
                            v->limits->barred & RB_BUILTIN ? 0 : RB_HIGHS};
    rb_pool *scratch = rb_pool_open(v->pool);
    rb_subsolve trial;
    rb_open_subsolve(scratch, &trial, &v->parent, rb_instance_of(job), share);
    const rb_run *run = &trial.run;
    offer_known(v, candidate, &trial.run);
    rb_run_subsolve(&trial, INFINITY);
    candidate->unsolved +=
        !rb_is_within_gap(&job->set, run->incumbent.value, run->dual.bound, 3 * job->options.gap);
    v->validation.is_hurried |= trial.limits.expired || v->limits->expired;
    const rb_sparse answer = rb_sparse_copy(v->pool, run->incumbent.x);
    rb_pool_close(scratch);
    return answer;
}

static int fold_start(const validator *v, int fold)
{
    return (int)((long)v->fitting.count * fold / v->validation.folds);
}

/* False if time ran out. */
static bool try_fold(validator *v, rb_pool *pool)
{
    const int fold = v->validation.folds_done, first = fold_start(v, fold), end = fold_start(v, fold + 1);
    const rb_indices tested = {end - first, v->fitting.index + first};
    rb_indices learned = {0};
    for (int k = 0; k < v->fitting.count; k++)
        if (k < first || k >= end)
            rb_add_index(pool, &learned, v->fitting.index[k]);
    const rb_sample sample = rb_sample_of(pool, &v->job.problem, v->job.set.past, learned);
    rb_job job = {.problem = sample.problem, .options = v->job.options, .rows = v->job.rows};
    rb_pool *set_pool = NULL;
    for (int c = 0; c < v->validation.count; c++) {
        rb_candidate *candidate = &v->validation.candidates[c];
        if (rb_time_is_up(v->limits))
            return false;
        if (c && candidate->family == candidate[-1].family) {
            job.set = rb_set_resized(set_pool, &job.set, candidate->size);
        } else {
            rb_pool_close(set_pool);
            set_pool = rb_pool_open(pool);
            job.set = rb_fitted_set(set_pool, &sample, candidate->family, candidate->size);
        }
        candidate->answers[fold] = answer_of(v, &job, candidate);
        const double *values =
            rb_values_on(pool, &job.problem, sample.past, tested, candidate->answers[fold]);
        for (int k = 0; k < tested.count; k++)
            v->values[(size_t)c * (size_t)v->fitting.count + first + k] = rb_sense(&job.problem) * values[k];
    }
    return true;
}

/* One day's rank decides a plain quantile. This weighs the ranks around it by how likely each is to be the
 * true one. */
static double smoothed_quantile(rb_pool *pool, const double *values, int count, double confidence)
{
    rb_keyed *order = RB_NEW(pool, rb_keyed, count);
    for (int k = 0; k < count; k++)
        order[k].key = values[k];
    rb_sort(pool, order, count);
    const double variance = rb_max(confidence * (1 - confidence), 0.25 / count) / count;
    double sum = 0, total = 0;
    for (int k = 0; k < count; k++) {
        const double off = (k + 0.5) / count - confidence, weight = exp(-off * off / (2 * variance));
        sum += weight * order[k].key;
        total += weight;
    }
    rb_free(pool, order);
    return sum / total;
}

static double quantile_of(const validator *v, int candidate, double confidence)
{
    return smoothed_quantile(v->pool, v->values + (size_t)candidate * (size_t)v->fitting.count,
                             fold_start(v, v->validation.folds_done), confidence);
}

static bool beats(const rb_candidate *one, const rb_candidate *other)
{
    return one->bad_day < other->bad_day - 1e-9 * fabs(one->bad_day);
}

/* Of those that are not too hard; -1 if there is none. */
static int leader(const rb_cross_validation *validation, int most_unsolved)
{
    const rb_candidate *all = validation->candidates;
    int best = -1;
    for (int c = 0; c < validation->count; c++)
        if (all[c].unsolved <= most_unsolved && (best < 0 || beats(&all[c], &all[best])))
            best = c;
    return best;
}

/* A set that is hard to solve may take the whole time limit, so it must lead by more than luck would: by its
 * bad day's standard error. */
static void judge(validator *v)
{
    rb_cross_validation *validation = &v->validation;
    rb_candidate *all = validation->candidates;
    const double confidence = v->job.set.past->confidence;
    if (!validation->folds_done)
        return;
    for (int c = 0; c < validation->count; c++)
        all[c].bad_day = quantile_of(v, c, confidence);
    const int best = leader(validation, RB_FOLDS), easy = leader(validation, validation->folds_done / 2);
    const double step = sqrt(confidence * (1 - confidence) / fold_start(v, validation->folds_done)),
                 error = (quantile_of(v, best, rb_min(confidence + step, 1)) -
                          quantile_of(v, best, rb_max(confidence - step, 0))) /
                         2;
    validation->best = easy >= 0 && all[easy].bad_day - all[best].bad_day <= error ? easy : best;
    validation->passes_over = beats(&all[best], &all[validation->best]);
}

static void list_candidates(validator *v)
{
    const rb_set_family *families[RB_FAMILIES];
    const int count = rb_usable_families(v->pool, &v->job, v->limits->barred, families);
    rb_cross_validation *validation = &v->validation;
    validation->candidates = RB_NEW(v->pool, rb_candidate, 1 + count * RB_MOST_SIZES);
    validation->candidates[validation->count++] = (rb_candidate){families[0], families[0]->no_size, NAN};
    for (int s = 0; s < count; s++) {
        double sizes[RB_MOST_SIZES];
        const int tried =
            families[s]->sizes(v->job.set.past->confidence, (int)rb_max(v->plain.count, 1), sizes);
        for (int k = 0; k < tried; k++)
            validation->candidates[validation->count++] = (rb_candidate){families[s], sizes[k], NAN};
    }
}

rb_cross_validation rb_try_sets(rb_pool *pool, const rb_job *job, rb_indices fitting, rb_sparse plain,
                                rb_limits *limits)
{
    /* A spread takes two days, and its test a third. */
    enum { FEWEST_DAYS = 3 };
    validator v = {pool, *job, fitting, limits, .plain = plain};
    v.parent = rb_new_run(pool, rb_instance_of(job), rb_oracle_create(pool, limits, &job->problem, 0));
    list_candidates(&v);
    v.job.options.method = &rb_auto;
    v.job.options.threads = 1;
    v.job.options.gap = rb_max(job->options.gap, TRIAL_GAP);
    rb_cross_validation *validation = &v.validation;
    validation->folds = fitting.count < FEWEST_DAYS ? 0 : (int)rb_min(fitting.count, RB_FOLDS);
    v.trials_left = validation->folds * validation->count;
    v.values = RB_NEW(pool, double, (size_t)validation->count *(size_t)fitting.count);
    for (bool is_done = true; is_done && validation->folds_done < validation->folds;) {
        rb_pool *scratch = rb_pool_open(pool);
        is_done = try_fold(&v, scratch);
        validation->folds_done += is_done;
        rb_pool_close(scratch);
    }
    judge(&v);
    validation->calls = v.parent.oracle->calls;
    return v.validation;
}

const char *rb_explain_choice(rb_pool *pool, const rb_problem *problem, const rb_cross_validation *validation,
                              int days)
{
    if (!validation->folds_done)
        return validation->folds
                   ? "no set could be tried in the time, so the decision is the one that is best on average"
                   : "there are too few observations to try a set on, so the decision is the one that is "
                     "best on average";
    const rb_candidate *plain = validation->candidates, *best = plain + validation->best;
    const char *trials = rb_format(
        pool, "%d sets were each fitted to a part of %d observations and tried on the rest, in %d round%s%s",
        validation->count - 1, days, validation->folds_done, validation->folds_done == 1 ? "" : "s",
        validation->passes_over ? "; a set that was slow to solve and only slightly better was passed over"
                                : "");
    const double sense = rb_sense(problem);
    if (best == plain)
        return rb_format(pool,
                         "%s; none had a better bad day than the %.4g of ignoring uncertainty, so the "
                         "decision is the one that is best on average",
                         trials, sense * plain->bad_day);
    return rb_format(pool, "%s; the best bad day, %.4g against %.4g for ignoring uncertainty, came from %s",
                     trials, sense * best->bad_day, sense * plain->bad_day,
                     rb_format(pool, best->family->description, best->size));
}
