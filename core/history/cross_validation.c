/* Chooses a set by cross-validation. In each fold, every candidate set is fitted to the other folds and
 * solved, and its solution is priced on the fold's own days. The winner has the best "bad day": the
 * quantile of those prices at the job's confidence. */
#include "base/team.h"
#include "history/history.h"
#include "methods/subsolve.h"
#include "verify/verify.h"

/* A trial needs a good solution, and no proof of it. */
static const double TRIAL_GAP = 1e-3;
/* Its effort is rationed by work, so that the same job gives the same choice: in rough nanoseconds, this much
 * and so many passes over the problem and the set. */
static const double LEAST_WORK = 2e7, PASSES = 100;

typedef enum { UNTRIED, SOLVED, UNSOLVED } trial_state;

typedef struct {
    rb_pool *pool;
    rb_job job;
    rb_indices fitting;
    rb_limits *limits;
    rb_cross_validation validation;
    rb_sparse plain;
    double *values;                          /* per candidate and fitting day */
    int families, first_of[RB_FAMILIES + 1]; /* the candidates of each family follow each other */
    atomic_int trials_left;
    atomic_long calls;
    atomic_bool is_hurried;
    _Atomic trial_state *trials; /* per candidate and fold */
} validator;

/* What one thread keeps from one trial to the next. */
typedef struct {
    rb_run parent; /* of the trials; it only keeps their accounts */
    int fold;
    rb_pool *sample_pool;
    rb_sample sample;
} tester;

static _Atomic trial_state *trial_of(const validator *v, int candidate, int fold)
{
    return &v->trials[candidate * RB_FOLDS + fold];
}

/* The answers that are known already leave most trials little to search. */
static void offer_known(const validator *v, int candidate, int fold, rb_run *run)
{
    const rb_candidate *all = v->validation.candidates;
    rb_offer(run, v->plain);
    for (int other = 0; other < candidate; other++)
        if (*trial_of(v, other, fold) != UNTRIED)
            rb_offer(run, all[other].answers[fold]);
    for (int earlier = 0; earlier < fold; earlier++)
        if (*trial_of(v, candidate, earlier) != UNTRIED)
            rb_offer(run, all[candidate].answers[earlier]);
}

static void run_trial(validator *v, tester *t, const rb_job *job, int candidate)
{
    rb_limits *limits = t->parent.limits;
    const double pass =
        10.0 * (job->problem.variables + job->problem.model.by_row.entries) + job->set.map.factors.entries;
    /* HiGHS's process takes longer to start than most trials take. */
    const rb_share share = {rb_min(3.0 * rb_team_size(limits) / v->trials_left--, 1),
                            LEAST_WORK + PASSES * pass, pass, limits->barred & RB_BUILTIN ? 0 : RB_HIGHS};
    rb_pool *scratch = rb_pool_open(t->parent.pool);
    rb_subsolve trial;
    rb_open_subsolve(scratch, &trial, &t->parent, rb_instance_of(job), share);
    trial.limits.cores = NULL;
    const rb_run *run = &trial.run;
    offer_known(v, candidate, t->fold, &trial.run);
    rb_run_subsolve(&trial, INFINITY);
    if (trial.limits.expired || limits->expired)
        v->is_hurried = true;
    v->calls += run->oracle->calls;
    v->validation.candidates[candidate].answers[t->fold] = rb_sparse_copy(t->parent.pool, run->incumbent.x);
    *trial_of(v, candidate, t->fold) =
        rb_is_within_gap(&job->set, run->incumbent.value, run->dual.bound, 3 * job->options.gap) ? SOLVED
                                                                                                 : UNSOLVED;
    rb_pool_close(scratch);
}

static int fold_start(const validator *v, int fold)
{
    return (int)((long)v->fitting.count * fold / v->validation.folds);
}

static tester *tester_for(const validator *v, rb_member *member, int fold)
{
    rb_pool *pool = member->pool;
    tester *t = member->state;
    if (!t) {
        const rb_instance instance = rb_instance_for_thread(pool, rb_instance_of(&v->job));
        t = member->state = RB_NEW(pool, tester, 1);
        t->parent = rb_new_run(pool, instance, rb_oracle_create(pool, member->limits, instance.problem, 0));
    } else if (t->fold == fold) {
        return t;
    }
    rb_pool_close(t->sample_pool);
    t->sample_pool = rb_pool_open(pool);
    t->fold = fold;
    rb_indices learned = {0};
    for (int k = 0; k < v->fitting.count; k++)
        if (k < fold_start(v, fold) || k >= fold_start(v, fold + 1))
            rb_add_index(t->sample_pool, &learned, v->fitting.index[k]);
    t->sample = rb_sample_of(t->sample_pool, &v->job.problem, v->job.set.past, learned);
    return t;
}

/* Tries one family's candidates on one fold. False if time ran out. */
static bool try_family(rb_member *member, void *context, int task)
{
    validator *v = context;
    const int fold = task / v->families, *candidates = v->first_of + task % v->families,
              first = fold_start(v, fold);
    const rb_indices tested = {fold_start(v, fold + 1) - first, v->fitting.index + first};
    if (rb_time_is_up(member->limits))
        return false;
    tester *t = tester_for(v, member, fold);
    rb_pool *pool = rb_pool_open(member->pool);
    rb_job job = {.problem = t->sample.problem, .options = v->job.options, .rows = *t->parent.instance.rows};
    int c = candidates[0];
    for (; c < candidates[1] && !rb_time_is_up(member->limits); c++) {
        const rb_candidate *candidate = &v->validation.candidates[c];
        job.set = c > candidates[0] ? rb_set_resized(pool, &job.set, candidate->size)
                                    : rb_fitted_set(pool, &t->sample, candidate->family, candidate->size);
        run_trial(v, t, &job, c);
        const double *values =
            rb_values_on(pool, &job.problem, t->sample.past, tested, candidate->answers[fold]);
        for (int k = 0; k < tested.count; k++)
            v->values[(size_t)c * (size_t)v->fitting.count + first + k] = rb_sense(&job.problem) * values[k];
    }
    rb_pool_close(pool);
    return c == candidates[1];
}

/* A fold counts if it is whole, and so are all before it. */
static void count_folds(validator *v)
{
    rb_cross_validation *validation = &v->validation;
    for (; validation->folds_done < validation->folds; validation->folds_done++) {
        for (int c = 0; c < validation->count; c++)
            if (*trial_of(v, c, validation->folds_done) == UNTRIED)
                return;
        for (int c = 0; c < validation->count; c++)
            validation->candidates[c].unsolved += *trial_of(v, c, validation->folds_done) == UNSOLVED;
    }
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
        v->first_of[++v->families] = validation->count;
    }
}

rb_cross_validation rb_try_sets(rb_pool *pool, const rb_job *job, rb_indices fitting, rb_sparse plain,
                                rb_limits *limits)
{
    /* A spread takes two days, and its test a third. */
    enum { FEWEST_DAYS = 3 };
    validator v = {pool, *job, fitting, limits, .plain = plain};
    list_candidates(&v);
    v.job.options.method = &rb_auto;
    v.job.options.gap = rb_max(job->options.gap, TRIAL_GAP);
    rb_cross_validation *validation = &v.validation;
    validation->folds = fitting.count < FEWEST_DAYS ? 0 : (int)rb_min(fitting.count, RB_FOLDS);
    v.trials_left = validation->folds * validation->count;
    v.values = RB_NEW(pool, double, (size_t)validation->count *(size_t)fitting.count);
    v.trials = rb_alloc(pool, (size_t)validation->count * RB_FOLDS, sizeof *v.trials);
    rb_for_each(pool, limits, validation->folds * v.families, INFINITY, try_family, &v);
    count_folds(&v);
    judge(&v);
    validation->calls = v.calls;
    validation->is_hurried = v.is_hurried;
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
