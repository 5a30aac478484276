/* Solves a job whose set is known: runs the method, certifies the solution, proves a bound or the optimum,
 * and verifies the result. */
#include "base/team.h"
#include "base/watchdog.h"
#include "driver/driver.h"
#include "methods/game.h"
#include "methods/prover/prove.h"
#include "problems/tour/tour.h"
#include "verify/verify.h"

#include <math.h>
#include <string.h>

/* Of the time, when a proof is asked for. The rest is for proving what bound a search that is cut short has.
 */
static const double SEARCH_SHARE = 0.9;

/* What the solves of one job share: its own, and those for the values of its sweep. */
typedef struct {
    rb_pool *pool;
    const rb_job *job;
    const rb_host *host;
    rb_oracle *oracle;
    double proof_size; /* the entries that proofs may still take */
} job_state;

/* The prover searches again, and so may find a solution that the search has missed. */
static void add_proof(job_state *state, rb_job_run *top, double deadline, rb_result *result)
{
    rb_run *run = &top->run;
    rb_limits *search = run->limits;
    rb_limits own = {deadline, search->wants_stop, search->context, .cancelled = search->cancelled,
                     .barred = search->barred};
    const rb_proved proved = rb_prove(run, &own, result, &state->proof_size);
    if (proved.has_better_solution) {
        *result = (rb_result){.swept_value = result->swept_value};
        rb_conclude(top, result);
    }
    result->proof = proved.proof;
    rb_add_warnings(run->pool, &result->warnings, proved.warnings);
    result->engines |= own.used;
    result->stopped_by = own.cancelled && !search->cancelled ? "cancel" : result->stopped_by;
    search->cancelled = own.cancelled;
}

/* Results whose solutions are likely to be good for an instance too. */
typedef struct {
    int count;
    const rb_result *results[3];
} hints;

static void solve_instance(job_state *state, rb_instance instance, hints known, rb_result *result);

static void add_warning_of_no_proof(rb_pool *pool, const rb_result *nominal, rb_result *result)
{
    for (int k = 0; k < nominal->warnings.count; k++)
        if (!strcmp(nominal->warnings.items[k].code, "no_proof"))
            rb_warn(pool, &result->warnings, "no_proof", nominal->warnings.items[k].detail);
}

/* A proof takes uncertain rows as given, so it is the proof of the job without them. */
static void add_proof_as_given(job_state *state, rb_instance instance, double deadline, rb_result *result)
{
    static const rb_uncertain_rows none = {0};
    rb_limits *limits = state->oracle->limits;
    const bool was_cancelled = limits->cancelled;
    rb_result *nominal = RB_NEW(state->pool, rb_result, 1);
    instance.rows = &none;
    limits->deadline = deadline;
    limits->expired = false;
    solve_instance(state, instance, (hints){1, {result}}, nominal);
    result->engines |= nominal->engines;
    result->stopped_by = limits->cancelled && !was_cancelled ? "cancel" : result->stopped_by;
    result->proof = rb_has_solution(result) == rb_has_solution(nominal) ? nominal->proof : NULL;
    if (!result->proof && (nominal->proof || nominal->status == ROBUSTD_UNBOUNDED))
        rb_warn(state->pool, &result->warnings, "no_proof",
                rb_format(state->pool,
                          "there is no proof: it would take the uncertain rows as given, and then the job %s",
                          nominal->proof ? "has solutions" : "is unbounded"));
    else if (!result->proof)
        add_warning_of_no_proof(state->pool, nominal, result);
    else if (rb_has_solution(result) &&
             !rb_is_within_gap(instance.set, result->worst_case, result->proof->bound, instance.options->gap))
        rb_warn(state->pool, &result->warnings, "partial_proof",
                rb_format(
                    state->pool,
                    "the proof reaches %.10g, and the rest of the way to %.10g rests on the search: a proof "
                    "takes uncertain rows as given",
                    result->proof->bound, result->best_bound));
}

static void offer_result(rb_run *run, const rb_result *result)
{
    if (rb_has_solution(result))
        rb_offer(run, result->solution);
    if (result->strategy.count)
        rb_offer_strategy(run, &result->strategy);
}

static void search(rb_job_run *top)
{
    rb_run *run = &top->run;
    const rb_method *method = run->instance.options->method;
    /* The methods and the engines take it for granted that each range holds a value. */
    if (rb_has_empty_range(&run->instance.problem->model)) {
        run->dual.bound = INFINITY;
        run->method.seeks_optimum = true;
        return;
    }
    top->flat_ray = rb_find_flat_ray(run);
    if (method == &rb_auto && run->instance.problem->algorithms->complete &&
        !(run->limits->barred & RB_BUILTIN))
        rb_offer_a_first_solution(run);
    if (!run->incumbent.found || !rb_poll(run->limits))
        method->run(run);
    top->has_open_ties = !rb_break_ties(run);
}

/* Searches, concludes and proves, all by the deadline that the oracle's limits have. */
static void solve_instance(job_state *state, rb_instance instance, hints known, rb_result *result)
{
    const rb_options *options = instance.options;
    rb_job_run top = {rb_new_run(state->pool, instance, state->oracle)};
    rb_run *run = &top.run;
    const bool is_the_job = instance.set == &state->job->set && instance.rows == &state->job->rows,
               proves = options->proof && !rb_proof_obstacle(run);
    run->host = state->host;
    run->on_progress = is_the_job ? rb_report_to_host : NULL;
    const double started = rb_now(), deadline = run->limits->deadline;
    const long calls = run->oracle->calls;
    if (proves)
        run->limits->deadline = started + SEARCH_SHARE * (deadline - started);
    run->limits->used = 0;

    if (options->has_start)
        rb_offer(run, options->start);
    if (options->resumed && is_the_job)
        offer_result(run, options->resumed);
    for (int k = 0; k < known.count && options->method == &rb_auto; k++)
        offer_result(run, known.results[k]);
    search(&top);
    result->expected = options->expected;
    rb_conclude(&top, result);
    if (top.has_open_ties)
        rb_warn_of_open_ties(state->pool, result);

    if (proves && instance.rows->count && (rb_has_solution(result) || result->status == ROBUSTD_INFEASIBLE))
        add_proof_as_given(state, instance, deadline, result);
    else if (options->proof)
        add_proof(state, &top, deadline, result);
    result->oracle_calls = run->oracle->calls - calls;
    result->seconds = rb_now() - started;
}

/* A search that seeks the optimum stops short of it, with time left, only where doubles can tell no more, or
 * where a user's oracle cannot be made to branch. */
static void warn_if_stopped_short(rb_pool *pool, const rb_job *job, rb_result *result)
{
    const rb_problem *problem = &job->problem;
    if (job->options.method != &rb_auto || problem->oracle_ratio != 1 ||
        strcmp(result->stopped_by, "method") != 0)
        return;
    if (rb_has_unlisted_edges(problem))
        rb_warn(pool, &result->warnings, "unlisted_edges",
                "the search has ended on the listed edges; the gap is what is left to the relaxation over "
                "all edges");
    else if (rb_can_be_checked(problem) || problem->obeys_fixings)
        rb_warn_of_rounding(pool, result);
    else
        rb_warn(pool, &result->warnings, "limited_oracle",
                "the search cannot close the gap with costs of 0 or more alone; if the oracle is exact for "
                "costs of any sign, say so with \"takes_any_costs\"");
}

static void warn_of_negative_amounts(rb_pool *pool, const rb_job *job, rb_result *result)
{
    const rb_set *set = &job->set;
    const rb_sparse x = rb_decision_of(pool, result, set->map.variables);
    rb_indices unhurt = {0};
    for (int e = 0; rb_only_raises_costs(set) && e < x.count; e++)
        if (x.value[e] < 0 && rb_is_uncertain(set, x.index[e]))
            rb_add_index(pool, &unhurt, x.index[e]);
    if (unhurt.count)
        rb_warn(pool, &result->warnings, "negative_amount",
                rb_format(
                    pool,
                    "the solution is negative in variable%s %s, and the set cannot hurt a negative amount, "
                    "since it only %s; scenarios and a two-sided ellipsoid move them both ways",
                    unhurt.count > 1 ? "s" : "", rb_list_some(pool, unhurt, &job->problem, rb_variable_label),
                    job->problem.maximize ? "lowers values" : "raises costs"));
}

typedef struct {
    job_state *state;
    rb_result *result;
    atomic_bool *is_solved; /* per value */
    double deadline;
    _Atomic double last_start;
} sweep;

/* The nearest sizes on either side: their solutions are the likeliest to be good. */
static hints nearest_results(const sweep *s, double size)
{
    const rb_result *below = NULL, *above = NULL;
    for (int k = 0; k < s->result->sweeps; k++) {
        const rb_result *each = &s->result->sweep[k];
        if (!s->is_solved[k])
            continue;
        if (each->swept_value <= size && (!below || each->swept_value > below->swept_value))
            below = each;
        if (each->swept_value > size && (!above || each->swept_value < above->swept_value))
            above = each;
    }
    hints nearest = {1, {s->result}};
    if (below)
        nearest.results[nearest.count++] = below;
    if (above)
        nearest.results[nearest.count++] = above;
    return nearest;
}

/* The job's own thread goes on with the oracle that it has. */
static job_state *state_of(rb_member *member, job_state *own)
{
    if (!member->team || member->state)
        return member->team ? member->state : own;
    rb_pool *pool = member->pool;
    const rb_instance instance = rb_instance_for_thread(pool, rb_instance_of(own->job));
    rb_job *job = RB_COPY(pool, own->job, 1);
    job->set = *instance.set;
    job->rows = *instance.rows;
    const job_state state = {
        pool, job, NULL,
        rb_oracle_create(pool, member->limits, &own->job->problem, rb_seed_of(&job->options)),
        own->proof_size / rb_team_size(member->limits)};
    return member->state = RB_COPY(pool, &state, 1);
}

typedef struct {
    const sweep *sweep;
    job_state *state;
    rb_result *entry;
} swept_value;

static void solve_resized(void *context)
{
    const swept_value *v = context;
    const rb_job *job = v->state->job;
    const rb_job resized = rb_job_resized(v->state->pool, job, v->entry->swept_value);
    solve_instance(v->state,
                   (rb_instance){v->state->oracle->problem, &resized.set, &resized.rows, &job->options},
                   nearest_results(v->sweep, v->entry->swept_value), v->entry);
    warn_if_stopped_short(v->state->pool, job, v->entry);
}

/* Even a value that gets no search takes time to certify. So once the time is up, or the job is cancelled,
 * the values get one more period of grace between them, and those that are left get no solution. */
static bool solve_value(rb_member *member, void *context, int k)
{
    sweep *s = context;
    const rb_options *options = &s->state->job->options;
    rb_limits *limits = member->limits;
    rb_result *entry = &s->result->sweep[k];
    const double later = (double)(options->sweeps - 1 - k) / (member->team ? rb_team_size(limits) : 1);
    entry->swept_value = options->sweep[k];
    limits->deadline = rb_now() + (s->deadline - rb_now()) / (1 + rb_min(floor(later), 1));
    if (rb_time_is_up(limits) && limits->cancelled)
        s->last_start = rb_min(s->last_start, rb_now() + RB_GRACE_SECONDS);
    rb_error error = {RB_OVERDUE};
    if (rb_now() > s->last_start || !rb_guard(member->pool, solve_resized,
                                              &(swept_value){s, state_of(member, s->state), entry}, &error)) {
        if (error.code != RB_OVERDUE)
            rb_raise(member->pool, &error);
        /* An aborted computation leaves the oracle and the limits in no state to go on. */
        s->last_start = 0;
        limits->cancelled |= (*rb_watchdog_of(member->pool))->cancelled_at > 0;
        *entry = rb_stopped_result(options, limits->cancelled);
        entry->swept_value = options->sweep[k];
    }
    s->is_solved[k] = true;
    limits->deadline = s->deadline;
    limits->expired = false;
    return true;
}

static void solve_sweep(job_state *state, double deadline, rb_result *result)
{
    const int count = result->sweeps = state->job->options.sweeps;
    rb_limits *limits = state->oracle->limits;
    sweep s = {state, result, RB_NEW(state->pool, atomic_bool, count), deadline, deadline + RB_GRACE_SECONDS};
    result->sweep = RB_NEW(state->pool, rb_result, count);
    limits->deadline = deadline;
    limits->expired = false;
    rb_for_each(state->pool, limits, count, INFINITY, solve_value, &s);
}

rb_result *rb_solve_stated(rb_pool *pool, const rb_job *job, const rb_host *host)
{
    const rb_options *options = &job->options;
    const double started = rb_now(), deadline = started + options->time_limit;
    rb_limits *limits = RB_NEW(pool, rb_limits, 1);
    *limits = (rb_limits){.wants_stop = host->monitor.wants_stop,
                          .context = host->monitor.context,
                          .barred = host->barred,
                          .cores = host->cores};
    rb_pool *oracle_pool = rb_pool_open(pool);
    job_state state = {pool, job, host,
                       rb_oracle_create(oracle_pool, limits, &job->problem, rb_seed_of(options)),
                       RB_PROOF_SIZE};
    rb_result *result = RB_NEW(pool, rb_result, 1);
    /* The job's own value gets at least half the time, and the sweep's share what is left. */
    limits->deadline = options->sweeps ? started + options->time_limit / 2 : deadline;
    solve_instance(&state, rb_instance_of(job), (hints){0}, result);
    warn_if_stopped_short(pool, job, result);
    if (rb_has_solution(result))
        warn_of_negative_amounts(pool, job, result);
    /* Rows that cannot hold may do so in a smaller set. */
    if (rb_has_solution(result) || (result->status == ROBUSTD_INFEASIBLE && options->sweeps_rows))
        solve_sweep(&state, deadline, result);
    rb_pool_close(oracle_pool);
    rb_require_valid(pool, job, result);
    rb_warnings all = {job->warnings.count, RB_COPY(pool, job->warnings.items, job->warnings.count)};
    rb_add_warnings(pool, &all, result->warnings);
    result->warnings = all;
    result->seconds = rb_now() - started;
    return result;
}
