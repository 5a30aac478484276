/* A job with a stated set, from start to end: run the method, certify, prove a bound or the optimum, verify.
 */
#include "base/watchdog.h"
#include "driver/driver.h"
#include "methods/game.h"
#include "methods/prover/prove.h"
#include "verify/verify.h"

#include <math.h>
#include <string.h>

/* Of the time, when a proof is asked for. The rest is for proving what bound a search that is cut short has.
 */
static const double SEARCH_SHARE = 0.9;

/* The prover searches again, and so may find a solution that the search has missed. */
static void add_proof(rb_run *run, double deadline, double *proof_size, rb_result *result)
{
    rb_limits *limits = run->limits;
    const rb_limits after_search = *limits;
    *limits = (rb_limits){deadline, limits->wants_stop, limits->context, .cancelled = limits->cancelled,
                          .barred = limits->barred};
    const rb_proved proved = rb_prove(run, result, proof_size);
    const rb_limits after_proof = *limits;
    *limits = after_search;
    if (proved.has_better_solution) {
        *result = (rb_result){.swept_value = result->swept_value};
        rb_conclude(run, result);
    }
    result->proof = proved.proof;
    rb_add_warnings(run->pool, &result->warnings, proved.warnings);
    result->engines |= after_proof.used;
    limits->cancelled = after_proof.cancelled;
    result->stopped_by = limits->cancelled && !after_search.cancelled ? "cancel" : result->stopped_by;
}

static void solve_one(rb_run run, const rb_result *const *known, int known_count, double *proof_size,
                      rb_result *result);

static void add_warning_of_no_proof(rb_pool *pool, const rb_result *nominal, rb_result *result)
{
    for (int k = 0; k < nominal->warnings.count; k++)
        if (!strcmp(nominal->warnings.items[k].code, "no_proof"))
            rb_warn(pool, &result->warnings, "no_proof", nominal->warnings.items[k].detail);
}

/* A proof takes uncertain rows as given, so it is that of the job without them. `run` is one not yet begun.
 */
static void add_proof_as_given(rb_run run, double deadline, double *proof_size, rb_result *result)
{
    static const rb_uncertain_rows none = {0};
    const bool was_cancelled = run.limits->cancelled;
    rb_result *nominal = RB_NEW(run.pool, rb_result, 1);
    run.rows = &none;
    run.reports_progress = false;
    run.limits->deadline = deadline;
    run.limits->expired = false;
    solve_one(run, &(const rb_result *){result}, 1, proof_size, nominal);
    result->engines |= nominal->engines;
    result->stopped_by = run.limits->cancelled && !was_cancelled ? "cancel" : result->stopped_by;
    result->proof = rb_has_solution(result) == rb_has_solution(nominal) ? nominal->proof : NULL;
    if (!result->proof && (nominal->proof || nominal->status == ROBUSTD_UNBOUNDED))
        rb_warn(run.pool, &result->warnings, "no_proof",
                rb_format(run.pool,
                          "there is no proof: it would take the uncertain rows as given, and then the job %s",
                          nominal->proof ? "has solutions" : "is unbounded"));
    else if (!result->proof)
        add_warning_of_no_proof(run.pool, nominal, result);
    else if (rb_has_solution(result) &&
             !rb_is_within_gap(run.set, result->worst_case, result->proof->bound, run.options->gap))
        rb_warn(run.pool, &result->warnings, "partial_proof",
                rb_format(
                    run.pool,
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

/* `known` are the results for other sizes of the set: their solutions are likely good here too. */
static void solve_one(rb_run run, const rb_result *const *known, int known_count, double *proof_size,
                      rb_result *result)
{
    const rb_options *options = run.options;
    const double started = rb_now(), deadline = run.limits->deadline;
    if (options->proof && !rb_proof_obstacle(&run))
        run.limits->deadline = started + SEARCH_SHARE * (deadline - started);
    const long calls = run.oracle->calls;
    const rb_run unbegun = run;
    rb_reserve_solutions(&run);
    run.limits->used = 0;
    if (options->has_start)
        rb_offer(&run, options->start);
    if (options->resumed && run.reports_progress)
        offer_result(&run, options->resumed);
    for (int k = 0; k < known_count && options->method == &rb_auto; k++)
        offer_result(&run, known[k]);
    /* The methods and the engines take it for granted that each range holds a value. */
    const bool is_empty = rb_has_empty_range(&run.problem->model);
    if (is_empty) {
        run.bound = INFINITY;
        run.seeks_optimum = true;
    }
    run.flat_ray = is_empty ? (rb_sparse){0} : rb_find_flat_ray(&run);
    if (!is_empty && options->method == &rb_auto && run.problem->algorithms->complete &&
        !(run.limits->barred & RB_BUILTIN))
        rb_offer_a_first_solution(&run);
    if (!is_empty && (!run.found || !rb_poll(run.limits)))
        options->method->run(&run);
    result->expected = options->expected;
    rb_conclude(&run, result);
    const bool has_claim = rb_has_solution(result) || result->status == ROBUSTD_INFEASIBLE;
    if (options->proof && run.rows->count && has_claim && !rb_proof_obstacle(&run))
        add_proof_as_given(unbegun, deadline, proof_size, result);
    else if (options->proof)
        add_proof(&run, deadline, proof_size, result);
    result->oracle_calls = run.oracle->calls - calls;
    result->seconds = rb_now() - started;
}

/* A search that seeks the optimum stops short of it, with time left, only where doubles can tell no more. */
static void warn_if_rounding_stopped(const rb_run *run, rb_result *result)
{
    if (run->options->method != &rb_auto || run->problem->oracle_ratio != 1 ||
        strcmp(result->stopped_by, "method") != 0)
        return;
    rb_warn(
        run->pool, &result->warnings, "rounding_limit",
        rb_format(run->pool,
                  "rounding kept the search from %s, and more time would not help; give the numbers units "
                  "that bring their sizes closer together, and the variables bounds",
                  rb_has_solution(result) ? "reaching the gap, though its bound holds"
                                          : "settling whether there is a solution"));
}

static void warn_of_negative_amounts(rb_pool *pool, const rb_job *job, rb_result *result)
{
    const rb_set *set = &job->set;
    const rb_sparse x = rb_decision_of(pool, result, set->variables);
    rb_indices unhurt = {0};
    for (int e = 0; !set->two_sided && !set->scenarios && e < x.count; e++)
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

/* The nearest sizes on either side: their solutions are the likeliest to be good. */
static int nearest_results(const rb_result *result, int solved, double size, const rb_result **nearest)
{
    const rb_result *below = NULL, *above = NULL;
    for (int k = 0; k < solved; k++) {
        const rb_result *each = &result->sweep[k];
        if (each->swept_value <= size && (!below || each->swept_value > below->swept_value))
            below = each;
        if (each->swept_value > size && (!above || each->swept_value < above->swept_value))
            above = each;
    }
    int count = 0;
    nearest[count++] = result;
    if (below)
        nearest[count++] = below;
    if (above)
        nearest[count++] = above;
    return count;
}

typedef struct {
    rb_run run;
    double *proof_size;
    rb_result *result;
    int next;
} sweep;

static void solve_next_value(void *context)
{
    const sweep *s = context;
    rb_result *entry = &s->result->sweep[s->next];
    const rb_set resized = rb_set_resized(s->run.pool, s->run.set, entry->swept_value);
    const rb_result *nearest[3];
    rb_run sized = s->run;
    sized.set = &resized;
    solve_one(sized, nearest, nearest_results(s->result, s->next, entry->swept_value, nearest), s->proof_size,
              entry);
    warn_if_rounding_stopped(&s->run, entry);
}

/* Even a value that gets no search takes time to certify. So once the time is up, or the job is cancelled,
 * the values get one more period of grace between them, and those that are left get no solution. */
static void solve_sweep(rb_run run, double deadline, double *proof_size, rb_result *result)
{
    const rb_options *options = run.options;
    rb_limits *limits = run.limits;
    double last_start = deadline + RB_GRACE_SECONDS;
    result->sweeps = options->sweeps;
    result->sweep = RB_NEW(run.pool, rb_result, options->sweeps);
    run.reports_progress = false;
    for (int k = 0; k < options->sweeps; k++) {
        rb_result *entry = &result->sweep[k];
        entry->swept_value = options->sweep[k];
        limits->expired = false;
        limits->deadline = rb_now() + (deadline - rb_now()) / rb_min(options->sweeps - k, 2);
        if (rb_time_is_up(limits) && limits->cancelled)
            last_start = rb_min(last_start, rb_now() + RB_GRACE_SECONDS);
        rb_error error = {RB_OVERDUE};
        if (rb_now() <= last_start &&
            rb_guard(run.pool, solve_next_value, &(sweep){run, proof_size, result, k}, &error))
            continue;
        if (error.code != RB_OVERDUE)
            rb_raise(run.pool, &error);
        /* What was given up leaves the oracle and the clock in no state to go on. */
        last_start = 0;
        limits->cancelled |= (*rb_watchdog_of(run.pool))->cancelled_at > 0;
        *entry = rb_stopped_result(options, limits->cancelled);
        entry->swept_value = options->sweep[k];
    }
}

rb_result *rb_solve_stated(rb_pool *pool, const rb_job *job, const rb_host *host)
{
    const rb_options *options = &job->options;
    const double started = rb_now(), deadline = started + options->time_limit;
    rb_limits *limits = RB_NEW(pool, rb_limits, 1);
    *limits = (rb_limits){
        .wants_stop = host->monitor.wants_stop, .context = host->monitor.context, .barred = host->barred};
    rb_pool *oracle_pool = rb_pool_open(pool);
    rb_run run =
        rb_new_run(pool, job, rb_oracle_create(oracle_pool, limits, &job->problem, rb_seed_of(options)));
    run.host = host;
    run.reports_progress = true;
    rb_result *result = RB_NEW(pool, rb_result, 1);
    /* The job's own value gets at least half the time, and the sweep's share what is left. */
    limits->deadline = options->sweeps ? started + options->time_limit / 2 : deadline;
    double proof_size = RB_PROOF_SIZE;
    solve_one(run, NULL, 0, &proof_size, result);
    warn_if_rounding_stopped(&run, result);
    if (rb_has_solution(result)) {
        warn_of_negative_amounts(pool, job, result);
        solve_sweep(run, deadline, &proof_size, result);
    }
    rb_pool_close(oracle_pool);
    if (rb_has_solution(result) || result->proof)
        rb_require_valid(pool, job, result);
    rb_warnings all = {job->warnings.count, RB_COPY(pool, job->warnings.items, job->warnings.count)};
    rb_add_warnings(pool, &all, result->warnings);
    result->warnings = all;
    result->seconds = rb_now() - started;
    return result;
}
