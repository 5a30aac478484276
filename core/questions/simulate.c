/* Runs the decision, and the plan that is best if nothing moves, over the samples. */
#include "questions/questions.h"
#include "recourse/second_stage.h"
#include "simulation/simulation.h"

#include <string.h>

/* Of the question's time. The samples mostly take far less than a search. */
static const double NOMINAL_SHARE = 0.5;

/* A plan under trial. It is affine in the sample, unless it has a second stage to solve. */
typedef struct {
    rb_affine_plan affine;
    rb_second_stage *stage;
    const rb_staged_model *staged;
    rb_sparse now;
    rb_rule rule;    /* for the adaptive variables that see only some parameters */
    bool has_slopes; /* those variables exist, so what the second stage takes as given moves too */
    double *values, *breaks;
} trial;

/* The model in which only the variables that see everything are adaptive. */
static const rb_staged_model *with_full_sight_only(rb_pool *pool, const rb_job *job)
{
    rb_parameters *parameters = RB_COPY(pool, job->parameters, 1);
    parameters->groups = RB_COPY(pool, parameters->groups, parameters->group_count);
    parameters->group_count = 0;
    for (int g = 0; g < job->parameters->group_count; g++)
        if (parameters->groups[g].sees.count == parameters->count)
            parameters->groups[parameters->group_count++] = parameters->groups[g];
    const rb_staged_model staged = rb_staged_model_of(pool, &job->problem, parameters);
    return RB_COPY(pool, &staged, 1);
}

static trial trial_of(rb_inquiry *q, rb_sampler *sampler, rb_planner *planner, rb_sparse now, rb_rule rule)
{
    rb_pool *pool = q->scratch;
    trial t = {.now = now,
               rule,
               .values = RB_NEW(q->pool, double, rb_count_samples(q->asked)),
               RB_NEW(pool, double, rb_count_breakable(&q->job))};
    if (!planner) {
        t.affine = rb_affine_plan_of_solution(pool, sampler, &q->job, now);
        return t;
    }
    const rb_staged_model staged = rb_staged_model_of(pool, &q->job.problem, q->job.parameters);
    t.staged = RB_COPY(pool, &staged, 1);
    if (!rb_responds_anew(&staged)) {
        t.affine = rb_affine_plan_of_rule(pool, t.staged, now, &rule);
        return t;
    }
    t.has_slopes = !staged.sees_everything;
    t.stage = rb_new_second_stage(pool, planner, &planner->limits);
    rb_hold_first_stage(t.stage, rb_dense_of(pool, now, staged.model.columns));
    return t;
}

/* What the rule's variables break, whatever the second stage does. */
static bool breaks_before_responding(rb_pool *pool, trial *t, const double *moves)
{
    const double *x = rb_apply_rule(pool, t->staged, t->now, &t->rule, moves);
    const rb_indices broken = rb_broken_forms(pool, t->staged, x, moves);
    bool breaks = false;
    rb_hold_first_stage(t->stage, x);
    for (int e = 0; e < broken.count; e++)
        if (!rb_is_second_stage(t->stage->staged, broken.index[e])) {
            t->breaks[broken.index[e]]++;
            breaks = true;
        }
    return breaks;
}

/* False if the solve was stopped. */
static bool try_sample(rb_pool *pool, trial *t, const double *sample, double *value)
{
    if (!t->stage) {
        *value = rb_value_in_sample(&t->affine, sample, t->breaks);
        return true;
    }
    rb_pool *scratch = rb_pool_open(pool);
    const bool breaks = t->has_slopes && breaks_before_responding(scratch, t, sample);
    const double cost = rb_respond(t->stage, sample);
    const rb_indices unmet = rb_rows_without_response(scratch, t->stage);
    for (int e = 0; e < unmet.count; e++)
        t->breaks[unmet.index[e]]++;
    rb_pool_close(scratch);
    *value = breaks || isinf(cost) ? NAN : rb_sense(t->staged->problem) * cost + 0.0;
    return !isnan(cost);
}

static rb_job nominal_job(rb_pool *pool, const rb_job *job, const rb_result *result)
{
    rb_job nominal = {.problem = job->problem, rb_certain_set(pool, &job->problem), job->options};
    nominal.options.start = result->solution;
    nominal.options.has_start = !job->parameters;
    return nominal;
}

/* Gives all its variables. */
static rb_sparse find_nominal_plan(rb_inquiry *q, rb_simulation *simulation)
{
    const rb_result *nominal =
        rb_solve_aside(q->scratch, q, nominal_job(q->scratch, &q->job, q->result), NOMINAL_SHARE);
    simulation->has_nominal_plan = rb_has_solution(nominal);
    if (!simulation->has_nominal_plan)
        rb_leave_unanswered(q, rb_format(q->scratch,
                                         "the simulation has no nominal plan: at the usual values, %s",
                                         nominal->reason));
    else if (nominal->status != ROBUSTD_OPTIMAL && nominal->worst_case != 0)
        rb_warn(
            q->pool, &q->result->warnings, "plain_not_optimal",
            rb_format(q->pool,
                      "the simulation's nominal plan is the best that was found, within %.2g%% of the bound",
                      100 * nominal->gap));
    return nominal->solution;
}

/* Gives the number of trials: the decision's, and the nominal plan's if there is one. */
static int open_trials(rb_inquiry *q, rb_sampler *sampler, rb_simulation *simulation, trial *trials)
{
    const rb_job *job = &q->job;
    const rb_policy *policy = q->result->recourse.policy;
    rb_sparse nominal = find_nominal_plan(q, simulation);
    rb_rule usual = {0};
    rb_planner *planner = job->parameters ? RB_NEW(q->scratch, rb_planner, 1) : NULL;
    if (planner) {
        *planner = rb_new_planner(q->scratch, q->scratch, job, q->host, q->limits.deadline);
        const double *x = rb_dense_of(q->scratch, nominal, job->problem.variables);
        nominal = rb_stage_of_point(q->scratch, planner->staged, x, false);
        usual.constant = rb_stage_of_point(q->scratch, planner->staged, x, true);
        planner->staged = with_full_sight_only(q->scratch, job);
    }
    simulation->nominal_plan = rb_sparse_copy(q->pool, nominal);
    trials[0] = trial_of(q, sampler, planner, rb_decision_of(q->scratch, q->result, job->problem.variables),
                         policy && policy->kind == RB_RULE ? policy->rule : (rb_rule){0});
    if (simulation->has_nominal_plan)
        trials[1] = trial_of(q, sampler, planner, nominal, usual);
    return 1 + simulation->has_nominal_plan;
}

/* A figure that no sample has is meant to stay as usual, or its reader has told of it. */
static void warn_of_gaps(rb_inquiry *q, const rb_observations *samples)
{
    int *missing = RB_NEW(q->scratch, int, samples->variables);
    for (int t = 0; t < samples->count; t++)
        for (int j = 0; j < samples->variables; j++)
            missing[j] += isnan(rb_observation(samples, t)[j]) != 0;
    long gaps = 0;
    for (int j = 0; j < samples->variables; j++)
        gaps += missing[j] < samples->count ? missing[j] : 0;
    if (gaps)
        rb_warn(q->pool, &q->result->warnings, "sample_gaps",
                rb_format(q->pool,
                          "the samples lack %ld of their figures, for which the usual ones are taken", gaps));
}

enum { SAMPLES_PER_BATCH = 32 };

/* What one thread tries its samples with. */
typedef struct runner {
    rb_sampler *sampler;
    trial trials[2];
    struct runner *next;
} runner;

typedef struct {
    rb_inquiry *q;
    runner own; /* of the job's thread, and the first of all */
    int trial_count, wanted;
    int *tried; /* per batch */
} simulating;

typedef struct {
    simulating *s;
    runner *runner;
    double done;
} report;

static void enlist(void *context)
{
    const report *r = context;
    r->runner->next = r->s->own.next;
    r->s->own.next = r->runner;
}

static void tell_progress(void *context)
{
    const report *r = context;
    rb_goes_on(r->s->q, r->done);
}

static runner *runner_of(simulating *s, rb_member *member)
{
    if (!member->team || member->state)
        return member->team ? member->state : &s->own;
    runner *r = member->state = RB_NEW(member->pool, runner, 1);
    r->sampler = rb_copy_of_sampler(member->pool, s->own.sampler);
    for (int k = 0; k < s->trial_count; k++) {
        trial *t = &r->trials[k];
        *t = s->own.trials[k];
        t->breaks = RB_NEW(member->pool, double, rb_count_breakable(&s->q->job));
        t->stage = t->stage ? rb_stage_for_member(member, t->stage) : NULL;
    }
    rb_ask_owner(member, enlist, &(report){s, r});
    return r;
}

/* A batch that has begun is finished, unless a solve is stopped. */
static bool try_batch(rb_member *member, void *context, int batch)
{
    simulating *s = context;
    const int first = batch * SAMPLES_PER_BATCH, end = (int)rb_min(first + SAMPLES_PER_BATCH, s->wanted);
    runner *r = runner_of(s, member);
    for (int number = first; number < end; number++, s->tried[batch]++) {
        const double *sample = rb_sample_at(r->sampler, number);
        for (int k = 0; k < s->trial_count; k++)
            if (!try_sample(member->pool, &r->trials[k], sample, &r->trials[k].values[number]))
                return false;
    }
    if (!member->team || (!member->number && (r->trials[0].stage || batch % 16 == 0)))
        rb_ask_owner(member, tell_progress, &(report){s, r, (double)end / s->wanted});
    return !rb_time_is_up(member->limits);
}

/* Closes the gaps that stopped batches have left, and adds up the threads' counts. Gives the samples done. */
static int gather_outcomes(simulating *s, int batches)
{
    int done = 0;
    for (int batch = 0; batch < batches; done += s->tried[batch++])
        for (int k = 0; k < s->trial_count; k++)
            memmove(s->own.trials[k].values + done,
                    s->own.trials[k].values + (size_t)batch * SAMPLES_PER_BATCH,
                    (size_t)s->tried[batch] * sizeof(double));
    for (const runner *r = s->own.next; r; r = r->next)
        for (int k = 0; k < s->trial_count; k++)
            for (int i = rb_count_breakable(&s->q->job) - 1; i >= 0; i--)
                s->own.trials[k].breaks[i] += r->trials[k].breaks[i];
    return done;
}

void rb_simulate(rb_inquiry *q)
{
    const int wanted = rb_count_samples(q->asked),
              batches = (wanted + SAMPLES_PER_BATCH - 1) / SAMPLES_PER_BATCH;
    rb_simulation *simulation = RB_NEW(q->pool, rb_simulation, 1);
    simulating s = {q,
                    {rb_new_sampler(q->scratch, q->asked, &q->job)},
                    .wanted = wanted,
                    RB_NEW(q->scratch, int, batches)};
    const trial *trials = s.own.trials;
    const int trial_count = s.trial_count = open_trials(q, s.own.sampler, simulation, s.own.trials);
    const double work_each =
        trials->stage ? rb_work_of_response(trials->stage) : 10.0 * trials->affine.gradients.entries;
    if (rb_goes_on(q, 0))
        rb_for_each(q->scratch, &q->limits, batches, SAMPLES_PER_BATCH * work_each, try_batch, &s);
    const int done = gather_outcomes(&s, batches);
    simulation->count = done;
    if (q->asked->simulation->samples)
        warn_of_gaps(q, q->asked->simulation->samples);
    for (int k = 0; k < trial_count; k++)
        *(k ? &simulation->nominal : &simulation->decision) = (rb_outcomes){
            trials[k].values, rb_sparse_of(q->pool, trials[k].breaks, rb_count_breakable(&q->job))};
    if (done < wanted)
        rb_leave_unanswered(
            q, rb_format(q->scratch, "the simulation ends after %d of its %d samples", done, wanted));
    q->result->answers.simulation = done ? simulation : NULL;
}
