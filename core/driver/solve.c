/* A job with a stated set, from start to end: run the method, certify, prove a bound or the optimum, verify.
 */
#include "base/rounding.h"
#include "base/watchdog.h"
#include "methods/dualized.h"
#include "methods/game.h"
#include "methods/portfolio/portfolio.h"
#include "methods/prover/prove.h"
#include "methods/robust_constraints/robust_constraints.h"
#include "verify/verify.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* What is done after a time limit or a cancel must fit, with the rest, in a second. */
static const double GRACE_SECONDS = 0.2;

/* Of the time, when a proof is asked for. The rest is for proving what bound a search that is cut short has.
 */
static const double SEARCH_SHARE = 0.9;

static void explain_no_solution(const rb_run *run, rb_result *result)
{
    const rb_problem *problem = run->problem;
    if (run->found) {
        result->status = ROBUSTD_UNBOUNDED;
        result->reason = problem->maximize
                             ? "the value can grow without limit in every scenario: a variable lacks a bound"
                             : "the cost can fall without limit in every scenario: a variable lacks a bound";
    } else if (run->bound == INFINITY) {
        result->status = ROBUSTD_INFEASIBLE;
        result->has_conflict = problem->type->has_rows;
        if (!result->reason)
            result->reason = rb_explain_conflict(run->pool, problem, result->conflict.rows);
    } else {
        result->status = ROBUSTD_NO_SOLUTION;
        result->reason = run->limits->cancelled || run->limits->expired
                             ? rb_stopped_result(run->options, run->limits->cancelled).reason
                             : "the method ended without finding a solution";
    }
}

/* The nominal relaxation under a scenario bounds every solution's worst case. Gives that bound, in the
 * minimizing sense and with the offset. */
static double prove_under(rb_run *run, rb_sparse scenario, rb_result *result)
{
    const rb_problem *problem = run->problem;
    const rb_model *model = &problem->model;
    rb_pool *scratch = rb_pool_open(run->pool);
    double *costs = RB_NEW(scratch, double, problem->variables),
           *multipliers = RB_NEW(scratch, double, model->by_row.lines);
    scenario = scenario.count ? rb_sparse_copy(run->pool, scenario) : rb_first_scenario(run->pool, run->set);
    rb_pull_inside(run->pool, run->set, &scenario);
    rb_sparse_sort(run->pool, &scenario);
    rb_costs_under(run->set, scenario, costs);
    const double bound =
        problem->type
            ->relax(run->oracle, &(rb_query){.costs = costs,
                                             .cutoff = INFINITY,
                                             .rough = run->seeks_optimum || run->is_cut_short,
                                             .multipliers = multipliers})
            .bound;
    if (problem->type->has_rows) /* for the multipliers that it sets to 0 */
        rb_lagrangian_bound(model, costs, multipliers, RB_NEW(scratch, double, problem->variables));
    result->relaxation.scenario = scenario;
    result->relaxation.multipliers = rb_sparse_of(run->pool, multipliers, model->by_row.lines);
    rb_pool_close(scratch);
    const double proved =
        rb_proved_bound(run->pool, problem, run->set, scenario, result->relaxation.multipliers).bound;
    return isnan(proved) ? bound + rb_sense(problem) * problem->offset : proved;
}

static rb_sparse shrunk(rb_pool *pool, rb_sparse scenario, double share)
{
    scenario = rb_sparse_copy(pool, scenario);
    for (int e = 0; e < scenario.count; e++)
        scenario.value[e] *= 1 - share;
    return scenario;
}

/* The ray's own worst case moves nothing that the ray does not, though rounding may put it just outside an
 * ellipsoid. Any other scenario must be inside the set by more than a reduced cost may be rounded, unless it
 * is weights, which have no inside. */
static double prove_along_flat_ray(rb_run *run, rb_sparse scenario, rb_result *result)
{
    const rb_set *set = run->set;
    const rb_sparse of_ray = shrunk(run->pool, rb_worst_case_of(run->pool, set, run->flat_ray).scenario,
                                    set->has_ellipsoid ? 4 * DBL_EPSILON : 0);
    rb_result other = {0};
    const double bound = prove_under(run, shrunk(run->pool, scenario, set->sums_to_one ? 0 : 1e-11), result),
                 own = prove_under(run, of_ray, &other);
    if (own > bound)
        result->relaxation = other.relaxation;
    return rb_max(bound, own);
}

static double prove_bound(rb_run *run, rb_result *result)
{
    const rb_sparse scenario = run->has_scenario ? run->scenario : result->scenario;
    if (run->flat_ray.count)
        return prove_along_flat_ray(run, scenario, result);
    double bound = prove_under(run, scenario, result);
    rb_sparse bounding = {0};
    if (bound == -INFINITY && rb_bounding_scenario(run, &bounding))
        bound = prove_under(run, bounding, result);
    /* The rows as given may allow what their worst case does not. */
    run->unbounded &= !run->rows->count;
    return bound;
}

/* What is left of the search's bound once the relaxation's is known. Without the offset. */
static double trusted_bound(rb_run *run, double relaxed, const rb_result *result)
{
    const rb_model *model = &run->problem->model;
    const bool gave_up =
        run->seeks_optimum && !run->is_cut_short && !run->rows->count && !rb_closes(run, run->bound);
    /* It may have taken a slight ray for none, unless the relaxation rules that out. */
    if (relaxed == -INFINITY && (gave_up || rb_hides_rays(model)))
        run->bound = -INFINITY;
    return run->bound -
           rb_worth_of_last_digits(model, run->set, result->solution, result->relaxation.multipliers);
}

static void report_solution(rb_run *run, rb_result *result)
{
    const rb_problem *problem = run->problem;
    const double sense = rb_sense(problem);
    const rb_mixture best = rb_best_mixture(run);
    rb_take_mixture(run->pool, problem, run->options, &best, result);
    rb_certify(run->pool, problem, run->set, run->rows, result);
    const double worst = sense * result->worst_case, relaxed = prove_bound(run, result);
    const double searched = trusted_bound(run, relaxed, result),
                 bound = rb_max(searched + sense * problem->offset, relaxed);
    /* Near 0 no relative gap can be reached, so the least cost gives the scale. */
    const double least = run->set->least_cost;
    const double noise = rb_max(2 * run->noise, 2e-9 * rb_min(worst == 0 ? 50 * least : least, 1));
    /* The search's own value of the solution can be off, where a strategy's solutions cancel. */
    const bool agrees = worst - sense * problem->offset - run->value <= 1e-6 * rb_scale_of(run->set, worst);
    const bool meets = (agrees && searched >= run->value - noise) || bound >= worst - noise;
    /* Where the worst case's terms cancel, that noise can be a gap worth stating. */
    const double gap = rb_relative_gap(worst, bound);
    const bool stands = !meets || (bound < worst && gap > 1e-8 && gap <= run->options->gap);
    rb_state_bounds(run->pool, problem, run->set, run->options->gap, relaxed, stands ? bound : worst, result);
}

/* Without the search's bound, the relaxation's is left, which is proved. */
static void doubt_bound(rb_run *run, rb_result *result)
{
    const double hidden = run->found ? rb_gain_hidden_by_flat_ray(run) : 0;
    if (isinf(hidden) ||
        (run->found && !rb_needs_mixing(run) && rb_hides_costs(&run->problem->model, run->set)))
        run->bound = -INFINITY;
    else if (hidden > 0)
        run->bound = rb_min(run->bound, run->value) - hidden;
    const bool has_prover = run->options->proof && !run->rows->count && !rb_proof_obstacle(run);
    /* A little may be rounding, and a solution may owe more to the tolerance of an uncertain row. */
    const double margin = 1e-4 * rb_scale_of(run->set, run->value);
    if (has_prover || run->rows->count || !rb_refutes_bound(run, run->bound - margin))
        return;
    /* It is no fault of the search if what the set adds to the costs cancels beyond their last digits. */
    const rb_sparse scenario = run->has_scenario ? run->scenario : (rb_sparse){0};
    const double rounding = RB_ROUNDING * rb_cost_under(run->pool, run->set, scenario, run->best).size;
    if (rb_refutes_bound(run, run->bound - margin - rounding) &&
        !rb_telling_near_miss(run->pool, run->problem, run->best))
        rb_warn(run->pool, &result->warnings, "search_erred",
                "the search erred: it had ruled out the answer's own worst case, so its bound is dropped. "
                "Please report this job");
    run->bound = -INFINITY;
}

static void conclude(rb_run *run, rb_result *result)
{
    rb_limits *limits = run->limits;
    if (rb_has_logic(run->problem))
        result->reason = rb_confirm_verdict_with_logic(run, &result->conflict);
    else if (run->rows->count)
        result->reason = rb_confirm_verdict_with_rows(run, &result->conflict);
    else
        rb_confirm_verdict(run, &result->conflict, RB_CONFLICT_WORK);
    const rb_limits before = *limits;
    const bool cut_short = run->is_cut_short = limits->cancelled || limits->expired;
    limits->cancelled = limits->expired = false;
    limits->deadline =
        rb_max(cut_short ? 0 : limits->deadline, rb_now() + GRACE_SECONDS / (1 + run->options->sweeps));
    limits->wants_stop = cut_short ? NULL : limits->wants_stop;
    if (cut_short && !run->found)
        rb_offer_a_first_solution(run);
    const bool may_improve =
        (run->problem->type->is_general && !rb_has_logic(run->problem)) || !rb_closes(run, run->bound);
    if (run->bound < INFINITY && (!run->found || (run->seeks_optimum && may_improve)))
        rb_offer_trivial_points(run);
    run->bound = rb_max(run->bound, rb_min(rb_resumed_bound(run), run->value));
    doubt_bound(run, result);
    if (run->found && !run->unbounded)
        report_solution(run, result);
    result->engines = limits->used | (RB_BUILTIN & ~limits->barred);
    *limits = before;
    if (!run->found || run->unbounded)
        explain_no_solution(run, result);

    const bool settled = result->status != ROBUSTD_FEASIBLE && result->status != ROBUSTD_NO_SOLUTION;
    const bool complete = !cut_short || (settled && run->seeks_optimum);
    result->stopped_by = !complete                       ? (limits->cancelled ? "cancel" : "time_limit")
                         : settled && run->seeks_optimum ? "gap"
                                                         : "method";
    result->method = run->name;
    const bool keeps_promise =
        complete && (settled || !run->seeks_optimum || rb_proves_oracle_ratio(run, run->bound));
    /* A factor above 1 says nothing of a negative value. */
    result->ratio = keeps_promise && rb_has_solution(result) && (run->ratio == 1 || result->worst_case >= 0)
                        ? run->ratio
                        : NAN;
    result->reached = run->reached;
}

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
        conclude(run, result);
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
    if (!is_empty && options->method == &rb_auto && run.problem->type->complete &&
        !(run.limits->barred & RB_BUILTIN))
        rb_offer_a_first_solution(&run);
    if (!is_empty && (!run.found || !rb_poll(run.limits)))
        options->method->run(&run);
    result->expected = options->expected;
    conclude(&run, result);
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
    double last_start = deadline + GRACE_SECONDS;
    result->sweeps = options->sweeps;
    result->sweep = RB_NEW(run.pool, rb_result, options->sweeps);
    run.reports_progress = false;
    for (int k = 0; k < options->sweeps; k++) {
        rb_result *entry = &result->sweep[k];
        entry->swept_value = options->sweep[k];
        limits->expired = false;
        limits->deadline = rb_now() + (deadline - rb_now()) / rb_min(options->sweeps - k, 2);
        if (rb_time_is_up(limits) && limits->cancelled)
            last_start = rb_min(last_start, rb_now() + GRACE_SECONDS);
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
