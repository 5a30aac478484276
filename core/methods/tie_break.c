/* Many solutions can share the best worst case, and on other days some cost far more than others (Iancu and
 * Trichakis). The best of them minimizes the worst case plus a small multiple of the usual cost. That is the
 * same robust problem with other usual costs, so the search that solved the job solves it too. */
#include "methods/subsolve.h"
#include "methods/theta.h"

/* A larger multiple needs a less tight gap, and is likelier to give up some of the worst case. */
static const double FIRST_WEIGHT = 1e-3, LEAST_WEIGHT = 1e-8, ORACLE_WEIGHT = 1e-6;
/* A quick tie-break searches again only after a search of few variables that took less than this effort.
 * Otherwise it asks the oracle once, within this share of the effort. Set on the benchmark. */
static const double SMALL_EFFORT = 1e6, QUICK_SHARE = 0.08;
enum { FEW_VARIABLES = 100, FEWEST_CALLS_FOR_ONE_MORE = 10 };

static void pass_on(rb_run *sub)
{
    rb_run *run = ((rb_subsolve *)sub)->parent;
    if (sub->incumbent.found && !sub->incumbent.strategy.count)
        rb_offer(run, sub->incumbent.x);
}

static double work_per_call(const rb_problem *problem)
{
    return 10.0 * (problem->variables + problem->model.by_row.entries) + 1e3;
}

static double usual_cost_of_best(rb_pool *pool, rb_run *run)
{
    const rb_mixture best = rb_best_mixture(run);
    return rb_usual_cost(run->instance.problem, rb_mean_of(pool, &best, run->instance.problem->variables));
}

/* Gives the weight to try next; 0 if the tie is settled, and NaN if the search was stopped. */
static double search_with_weight(rb_pool *pool, rb_run *run, double weight, rb_share share)
{
    const rb_problem *problem = run->instance.problem;
    const rb_options *options = run->instance.options;
    const rb_set tilted =
        rb_set_with_costs_added(pool, run->instance.set, rb_sense(problem) * weight, problem->costs);
    rb_subsolve sub;
    rb_open_subsolve(pool, &sub, run, (rb_instance){problem, &tilted, run->instance.rows}, share);
    sub.job.options.expected = options->expected;
    sub.job.options.gap = weight * rb_min(rb_max(options->gap, 1e-6), 1e-4);
    rb_offer(&sub.run, run->incumbent.x);
    sub.run.on_progress = pass_on;
    rb_run_subsolve(&sub, INFINITY);
    if (sub.run.incumbent.strategy.count)
        rb_offer_strategy(run, &sub.run.incumbent.strategy);
    if (sub.limits.cancelled || sub.limits.expired)
        return NAN;
    const double usual = usual_cost_of_best(pool, &sub.run), gained = usual_cost_of_best(pool, run) - usual,
                 lost = sub.run.incumbent.value - weight * usual - run->incumbent.value;
    /* Where the usual cost can fall without limit, so can the sum, for a weight that is too large. */
    return sub.run.dual.unbounded                           ? weight / 100
           : lost > 0 && gained > 10 * run->incumbent.noise ? rb_min(weight / 10, lost / gained / 2)
                                                            : 0;
}

static bool search_again(rb_run *run, rb_share share)
{
    double weight = FIRST_WEIGHT;
    while (weight >= LEAST_WEIGHT) {
        rb_pool *scratch = rb_pool_open(run->pool);
        weight = search_with_weight(scratch, run, weight, share);
        rb_pool_close(scratch);
    }
    return !isnan(weight);
}

/* With the incumbent's θ the worst case is at most linear in x, and exactly so for the incumbent (theta.h).
 * So the solutions that are best for those costs are all as safe. */
static void ask_oracle_once(rb_run *run, double work)
{
    const rb_problem *problem = run->instance.problem;
    const rb_set *set = run->instance.set;
    rb_pool *scratch = rb_pool_open(run->pool);
    const double *theta = rb_worst_case_of(scratch, set, run->incumbent.x).theta;
    double *costs = RB_NEW(scratch, double, problem->variables);
    for (int j = 0; j < problem->variables; j++)
        costs[j] = set->map.base[j] + (1 - ORACLE_WEIGHT) * set->shape.max_delta[j] *
                                          rb_max(1 - rb_dot(rb_line(&set->shape.columns, j), theta), 0);
    const rb_query query = {costs, problem->unusable ? rb_initial_fixings(scratch, problem) : NULL,
                            rb_dot(run->incumbent.x, costs)};
    run->limits->work_limit = run->limits->work + work;
    const rb_answer answer = (rb_has_integers(&problem->model) ? rb_optimize : rb_relax)(run, &query);
    run->limits->work_limit = 0;
    if (answer.found && answer.is_integral)
        rb_offer(run, answer.x);
    rb_pool_close(scratch);
}

static bool suits_one_call(const rb_run *run)
{
    const rb_problem *problem = run->instance.problem;
    const rb_set *set = run->instance.set;
    const bool is_box = rb_is_box(&set->shape) && rb_can_be_checked(problem);
    return (problem->algorithms->is_integral || problem->algorithms->is_quick ||
            !rb_has_integers(&problem->model)) &&
           !run->instance.rows->count && !rb_has_logic(problem) && rb_has_linear_dual(&set->shape) &&
           !set->map.has_factors &&
           (is_box || (run->oracle->calls >= FEWEST_CALLS_FOR_ONE_MORE &&
                       rb_uncertain_general_variable(problem, set) < 0));
}

static bool can_ties_differ(const rb_problem *problem, const rb_set *set)
{
    for (int j = 0; j < problem->variables; j++)
        if (set->map.base[j] != rb_sense(problem) * problem->costs[j] || rb_is_uncertain(set, j))
            return true;
    return false;
}

bool rb_break_ties(rb_run *run)
{
    const rb_problem *problem = run->instance.problem;
    const rb_options *options = run->instance.options;
    if (!options->tie_break || !options->method->breaks_ties || !run->incumbent.found ||
        run->dual.unbounded || !can_ties_differ(problem, run->instance.set))
        return true;
    const bool is_exact = options->tie_break == RB_EXACT_TIE_BREAK;
    if (rb_time_is_up(run->limits) || (!is_exact && !rb_closes(run, run->dual.bound)))
        return !is_exact;
    if (is_exact)
        return search_again(run, (rb_share){0});
    const double effort = run->limits->work + work_per_call(problem) * (double)run->oracle->calls;
    if (run->limits->barred & RB_BUILTIN)
        return true;
    /* Nothing is known of what a call of the user's own oracle costs. */
    if (effort <= SMALL_EFFORT && problem->variables <= FEW_VARIABLES && rb_can_be_checked(problem))
        search_again(run, (rb_share){.work = 2 * SMALL_EFFORT, work_per_call(problem), RB_HIGHS, true});
    else if (suits_one_call(run) && !options->expected)
        ask_oracle_once(run, QUICK_SHARE * effort + work_per_call(problem));
    return true;
}
