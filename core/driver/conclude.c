/* Turns a finished run into a result: confirms "infeasible" or "unbounded", certifies the solution, proves
 * a bound from the relaxation, and decides how much of the search's own bound to trust. */
#include "base/rounding.h"
#include "driver/driver.h"
#include "methods/game.h"
#include "methods/portfolio/portfolio.h"
#include "methods/prover/prove.h"
#include "methods/robust_constraints/robust_constraints.h"
#include "problems/tour/tour.h"
#include "sets/dualized.h"
#include "verify/verify.h"

#include <float.h>
#include <math.h>

static void explain_no_solution(const rb_run *run, rb_result *result)
{
    const rb_problem *problem = run->instance.problem;
    if (run->incumbent.found) {
        result->status = ROBUSTD_UNBOUNDED;
        result->reason = problem->maximize
                             ? "the value can grow without limit in every scenario: a variable lacks a bound"
                             : "the cost can fall without limit in every scenario: a variable lacks a bound";
    } else if (run->dual.bound == INFINITY) {
        result->status = ROBUSTD_INFEASIBLE;
        result->has_conflict = problem->type->has_rows && !rb_has_lazy_rows(problem);
        if (!result->reason)
            result->reason = rb_explain_conflict(run->pool, problem, result->conflict.rows);
    } else {
        result->status = ROBUSTD_NO_SOLUTION;
        result->reason =
            run->limits->cancelled || run->limits->expired
                ? rb_stopped_result(run->instance.options, run->limits->cancelled).reason
            : rb_has_unlisted_edges(problem)
                ? "no tour along the listed edges meets the job, and the others were not searched"
                : "the method ended without finding a solution";
    }
}

/* Fills in the relaxation's multipliers for these costs, and gives the oracle's bound. */
static double find_multipliers(rb_job_run *top, rb_pool *scratch, const double *costs, rb_result *result)
{
    rb_run *run = &top->run;
    const rb_problem *problem = run->instance.problem;
    const rb_model *model = &problem->model;
    if (problem->type->has_subtours) {
        result->relaxation.multipliers = rb_multipliers_of_tour(run->pool, rb_tour_lp_of(run->oracle), costs,
                                                                &result->relaxation.subtours);
        return -INFINITY;
    }
    double *multipliers = RB_NEW(scratch, double, model->by_row.lines);
    const double bound =
        problem->algorithms
            ->relax(run->oracle, &(rb_query){.costs = costs,
                                             .cutoff = INFINITY,
                                             .rough = run->method.seeks_optimum || top->is_cut_short,
                                             .multipliers = multipliers})
            .bound;
    if (problem->type->has_rows) /* for the multipliers that it sets to 0 */
        rb_lagrangian_bound(model, costs, multipliers, RB_NEW(scratch, double, problem->variables));
    result->relaxation.multipliers = rb_sparse_of(run->pool, multipliers, model->by_row.lines);
    return bound;
}

/* The nominal relaxation under a scenario bounds every solution's worst case. Gives that bound, in the
 * minimizing sense and with the offset. */
static double prove_under(rb_job_run *top, rb_sparse scenario, rb_result *result)
{
    rb_run *run = &top->run;
    const rb_problem *problem = run->instance.problem;
    rb_pool *scratch = rb_pool_open(run->pool);
    double *costs = RB_NEW(scratch, double, problem->variables);
    scenario = scenario.count ? rb_sparse_copy(run->pool, scenario)
                              : rb_first_scenario(run->pool, run->instance.set);
    rb_pull_inside(run->pool, &run->instance.set->shape, &scenario);
    rb_sparse_sort(run->pool, &scenario);
    rb_costs_under(run->instance.set, scenario, costs);
    const double bound = find_multipliers(top, scratch, costs, result);
    result->relaxation.scenario = scenario;
    rb_pool_close(scratch);
    const double proved = rb_proved_bound(run->pool, problem, run->instance.set, scenario,
                                          result->relaxation.multipliers, &result->relaxation.subtours)
                              .bound;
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
static double prove_along_flat_ray(rb_job_run *top, rb_sparse scenario, rb_result *result)
{
    rb_run *run = &top->run;
    const rb_set *set = run->instance.set;
    const rb_sparse of_ray = shrunk(run->pool, rb_worst_case_of(run->pool, set, top->flat_ray).scenario,
                                    !rb_has_linear_dual(&set->shape) ? 4 * DBL_EPSILON : 0);
    rb_result other = {0};
    const double bound = prove_under(
                     top, shrunk(run->pool, scenario, !rb_contains_zero(&set->shape) ? 0 : 1e-11), result),
                 own = prove_under(top, of_ray, &other);
    if (own > bound)
        result->relaxation = other.relaxation;
    return rb_max(bound, own);
}

static double prove_bound(rb_job_run *top, rb_result *result)
{
    rb_run *run = &top->run;
    const rb_sparse scenario = run->dual.has_scenario ? run->dual.scenario : result->scenario;
    if (top->flat_ray.count)
        return prove_along_flat_ray(top, scenario, result);
    double bound = prove_under(top, scenario, result);
    rb_sparse bounding = {0};
    if (bound == -INFINITY && rb_bounding_scenario(run, &bounding))
        bound = prove_under(top, bounding, result);
    /* The rows as given may allow what their worst case does not. */
    run->dual.unbounded &= !run->instance.rows->count;
    return bound;
}

/* What is left of the search's bound once the relaxation's is known. Without the offset. */
static double trusted_bound(rb_job_run *top, double relaxed, const rb_result *result)
{
    rb_run *run = &top->run;
    const rb_model *model = &run->instance.problem->model;
    const bool gave_up = run->method.seeks_optimum && !top->is_cut_short && !run->instance.rows->count &&
                         !rb_closes(run, run->dual.bound);
    /* It may have taken a slight ray for none, unless the relaxation rules that out. */
    if (relaxed == -INFINITY && (gave_up || rb_hides_rays(model)))
        run->dual.bound = -INFINITY;
    return run->dual.bound - rb_worth_of_last_digits(model, run->instance.set, result->solution,
                                                     result->relaxation.multipliers);
}

static void report_solution(rb_job_run *top, rb_result *result)
{
    rb_run *run = &top->run;
    const rb_problem *problem = run->instance.problem;
    const double sense = rb_sense(problem);
    const rb_mixture best = rb_best_mixture(run);
    rb_take_mixture(run->pool, problem, run->instance.options, &best, result);
    rb_certify(run->pool, problem, run->instance.set, run->instance.rows, result);
    const double worst = sense * result->worst_case, relaxed = prove_bound(top, result);
    const double searched = trusted_bound(top, relaxed, result),
                 bound = rb_max(searched + sense * problem->offset, relaxed);
    /* Near 0 no relative gap can be reached, so the least cost gives the scale. */
    const double least = run->instance.set->map.least_cost;
    const double noise = rb_max(2 * run->incumbent.noise, 2e-9 * rb_min(worst == 0 ? 50 * least : least, 1));
    /* The search's own value of the solution can be off, where a strategy's solutions cancel. */
    const bool agrees = worst - sense * problem->offset - run->incumbent.value <=
                        1e-6 * rb_scale_of(run->instance.set, worst);
    const bool meets = (agrees && searched >= run->incumbent.value - noise) || bound >= worst - noise;
    /* Where the worst case's terms cancel, that noise can be a gap worth stating. */
    const double gap = rb_relative_gap(worst, bound);
    const bool stands = !meets || (bound < worst && gap > 1e-8 && gap <= run->instance.options->gap);
    rb_state_bounds(run->pool, problem, run->instance.set, run->instance.options->gap, relaxed,
                    stands ? bound : worst, result);
}

/* Without the search's bound, the relaxation's is left, which is proved. */
static void doubt_bound(rb_job_run *top, rb_result *result)
{
    rb_run *run = &top->run;
    const double hidden = run->incumbent.found ? rb_gain_hidden_by_flat_ray(run, top->flat_ray) : 0;
    if (isinf(hidden) || rb_has_unlisted_edges(run->instance.problem) ||
        (run->incumbent.found && !rb_needs_mixing(run) &&
         rb_hides_costs(&run->instance.problem->model, run->instance.set)))
        run->dual.bound = -INFINITY;
    else if (hidden > 0)
        run->dual.bound = rb_min(run->dual.bound, run->incumbent.value) - hidden;
    const bool has_prover =
        run->instance.options->proof && !run->instance.rows->count && !rb_proof_obstacle(run);
    /* A little may be rounding, and a solution may owe more to the tolerance of an uncertain row. */
    const double margin = 1e-4 * rb_scale_of(run->instance.set, run->incumbent.value);
    if (has_prover || run->instance.rows->count || !rb_refutes_bound(run, run->dual.bound - margin))
        return;
    /* It is no fault of the search if what the set adds to the costs cancels beyond their last digits. */
    const rb_sparse scenario = run->dual.has_scenario ? run->dual.scenario : (rb_sparse){0};
    const double rounding =
        RB_ROUNDING * rb_cost_under(run->pool, run->instance.set, scenario, run->incumbent.x).size;
    if (rb_refutes_bound(run, run->dual.bound - margin - rounding) &&
        !rb_telling_near_miss(run->pool, run->instance.problem, run->incumbent.x))
        rb_warn(run->pool, &result->warnings, "search_erred",
                "the search erred: it had ruled out the answer's own worst case, so its bound is dropped. "
                "Please report this job");
    run->dual.bound = -INFINITY;
}

void rb_conclude(rb_job_run *top, rb_result *result)
{
    rb_run *run = &top->run;
    rb_limits *limits = run->limits;
    if (rb_has_logic(run->instance.problem))
        result->reason = rb_confirm_verdict_with_logic(run, &result->conflict);
    else if (run->instance.rows->count)
        result->reason = rb_confirm_verdict_with_rows(run, &result->conflict);
    else
        rb_confirm_verdict(run, &result->conflict, RB_CONFLICT_WORK);
    const rb_limits before = *limits;
    const bool cut_short = top->is_cut_short = limits->cancelled || limits->expired;
    limits->cancelled = limits->expired = false;
    limits->deadline = rb_max(cut_short ? 0 : limits->deadline,
                              rb_now() + RB_GRACE_SECONDS / (1 + run->instance.options->sweeps));
    limits->wants_stop = cut_short ? NULL : limits->wants_stop;
    if (cut_short && !run->incumbent.found)
        rb_offer_a_first_solution(run);
    const bool may_improve =
        (run->instance.problem->algorithms->is_general && !rb_has_logic(run->instance.problem)) ||
        !rb_closes(run, run->dual.bound);
    if (run->dual.bound < INFINITY && (!run->incumbent.found || (run->method.seeks_optimum && may_improve)))
        rb_offer_trivial_points(run);
    run->dual.bound = rb_max(run->dual.bound, rb_min(rb_resumed_bound(run), run->incumbent.value));
    doubt_bound(top, result);
    if (run->incumbent.found && !run->dual.unbounded)
        report_solution(top, result);
    result->engines = limits->used | (RB_BUILTIN & ~limits->barred);
    *limits = before;
    if (!run->incumbent.found || run->dual.unbounded)
        explain_no_solution(run, result);

    const bool settled = result->status != ROBUSTD_FEASIBLE && result->status != ROBUSTD_NO_SOLUTION;
    const bool complete = !cut_short || (settled && run->method.seeks_optimum);
    result->stopped_by = !complete ? (limits->cancelled ? "cancel" : "time_limit")
                         : settled && run->method.seeks_optimum ? "gap"
                                                                : "method";
    result->method = run->method.name;
    const bool keeps_promise =
        complete && (settled || !run->method.seeks_optimum || rb_proves_oracle_ratio(run, run->dual.bound));
    /* A factor above 1 says nothing of a negative value. */
    result->ratio =
        keeps_promise && rb_has_solution(result) && (run->method.ratio == 1 || result->worst_case >= 0)
            ? run->method.ratio
            : NAN;
    result->reached = run->method.reached;
}
