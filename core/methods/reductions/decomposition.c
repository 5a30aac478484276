/* Carr and Vempala: a mix of solutions whose mean is at most α times the relaxation's point, by column
 * generation with the verifier. Drawing from it is α-robust in expectation, for any set. */
#include "engines/master.h"
#include "methods/reductions/reductions.h"

#include <math.h>

/* Minimizes the slip e in  mean_j <= (1 + e)·x_j  where a variable costs, and  mean_j >= (1 - e)·x_j  where
 * it gains. Each row is divided by x_j. Using a costing variable outside x's support is penalized. */
typedef struct {
    rb_run *run;
    rb_pool *pool;
    rb_sparse x;
    int *row_of;       /* per variable, or -1 */
    double *direction; /* per variable: 1 where it costs, -1 where it gains */
    rb_master *master;
    rb_mixture mix;
    double *prices;
    double per_cost; /* how the penalty grows with a variable's cost */
} decomposer;

/* High enough to keep the verifier inside the support, low enough not to drown the prices. */
static const double PENALTY = 1e4;

static void start(decomposer *d)
{
    const rb_problem *problem = d->run->instance.problem;
    const int n = problem->variables;
    d->row_of = RB_NEW(d->pool, int, n);
    d->direction = RB_NEW(d->pool, double, n);
    d->prices = RB_NEW(d->pool, double, n);
    if (problem->type == &rb_tour)
        d->per_cost = 10 / rb_max(rb_largest_of(d->run->instance.set->map.base, n), 1e-100);
    d->master = rb_master_create(d->pool, d->run->limits);
    for (int j = 0; j < n; j++) {
        const double cost = d->run->instance.set->map.base[j];
        d->row_of[j] = -1;
        d->direction[j] = problem->verifier_ratio > 0 || cost == 0 ? rb_sense(problem) : copysign(1, cost);
    }
    rb_sparse slip = rb_sparse_new(d->pool, d->x.count);
    for (int e = 0; e < d->x.count; e++) {
        d->row_of[d->x.index[e]] =
            rb_master_add_row(d->master, (rb_sparse){0}, -INFINITY, d->direction[d->x.index[e]]);
        rb_push(&slip, e, -1);
    }
    rb_master_add_row(d->master, (rb_sparse){0}, 1, 1);
    rb_master_add_column(d->master, slip, 1, 0, INFINITY);
}

/* A tour can seldom keep to the support, so it had better stray by cheap links. */
static double penalty_of(const decomposer *d, int j)
{
    return PENALTY * (1 + d->per_cost * fabs(d->run->instance.set->map.base[j]));
}

static double stray_cost(const decomposer *d, rb_sparse solution)
{
    double cost = 0;
    for (int e = 0; e < solution.count; e++)
        if (d->row_of[solution.index[e]] < 0 && d->direction[solution.index[e]] > 0)
            cost += penalty_of(d, solution.index[e]) * solution.value[e];
    return cost;
}

static void add_solution(decomposer *d, rb_sparse solution)
{
    rb_sparse column = rb_sparse_new(d->pool, solution.count + 1);
    for (int e = 0; e < solution.count; e++) {
        const int j = solution.index[e], row = d->row_of[j];
        if (row >= 0)
            rb_push(&column, row, d->direction[j] * solution.value[e] / d->x.value[row]);
    }
    rb_push(&column, d->x.count, 1);
    rb_master_add_column(d->master, column, stray_cost(d, solution), 0, INFINITY);
    const int k = d->mix.count++;
    RB_RESERVE(d->run->pool, d->mix.points, k)[k] = rb_sparse_copy(d->run->pool, solution);
    RB_RESERVE(d->run->pool, d->mix.weights, k)[k] = k == 0;
}

/* On a badly scaled master, the multipliers may call for a column that it has, round after round. */
static bool is_in_mix(const decomposer *d, rb_sparse solution)
{
    for (int k = 0; k < d->mix.count; k++)
        if (rb_sparse_equal(d->mix.points[k], solution))
            return true;
    return false;
}

/* False if the verifier has nothing that would lower the slip. */
static bool price(decomposer *d)
{
    rb_run *run = d->run;
    for (int j = 0; j < run->instance.problem->variables; j++) {
        const int row = d->row_of[j];
        if (row < 0)
            d->prices[j] = d->direction[j] > 0 ? penalty_of(d, j) : 0;
        else
            d->prices[j] =
                d->direction[j] / d->x.value[row] *
                (d->mix.count ? rb_max(-rb_master_multiplier(d->master, row), 0) : 1.0 / d->x.count);
    }
    const rb_answer answer = run->instance.problem->algorithms->approximate
                                 ? rb_approximate(run, d->prices)
                                 : rb_optimize(run, &(rb_query){.costs = d->prices, .cutoff = INFINITY});
    if (!answer.found && answer.bound == INFINITY)
        rb_raise_bound(run, INFINITY);
    if (!answer.found || is_in_mix(d, answer.x) ||
        (d->mix.count && rb_dot(answer.x, d->prices) > rb_master_multiplier(d->master, d->x.count) - 1e-9))
        return false;
    add_solution(d, answer.x);
    return true;
}

/* The factor that the mix really has; infinite if it strays. */
static double scale_of(const decomposer *d)
{
    const int n = d->run->instance.problem->variables;
    rb_pool *scratch = rb_pool_open(d->pool);
    const rb_sparse sparse_mean = rb_mean_of(scratch, &d->mix, n);
    const double *mean = rb_dense_of(scratch, sparse_mean, n);
    double scale = stray_cost(d, sparse_mean) > 1e-7 ? INFINITY : 1;
    for (int e = 0; e < d->x.count; e++) {
        const int j = d->x.index[e];
        scale = rb_max(scale, d->direction[j] > 0 ? mean[j] / d->x.value[e] : d->x.value[e] / mean[j]);
    }
    rb_pool_close(scratch);
    return scale;
}

static rb_sparse without(rb_pool *pool, rb_sparse solution, int variable)
{
    rb_sparse rest = rb_sparse_new(pool, solution.count);
    for (int e = 0; e < solution.count; e++)
        if (solution.index[e] != variable)
            rb_push(&rest, solution.index[e], solution.value[e]);
    return rest;
}

/* Removes each variable from solutions until its mean is exactly x over the scale. Then the mix is worth
 * that share of x under every scenario, even one that makes a gain negative. */
static void trim(decomposer *d, double scale)
{
    rb_pool *pool = d->run->pool;
    rb_mixture *mix = &d->mix;
    const rb_sparse mean = rb_mean_of(d->pool, mix, d->run->instance.problem->variables);
    for (int e = 0; e < mean.count; e++) {
        const int j = mean.index[e];
        double excess = mean.value[e] - (d->row_of[j] < 0 ? 0 : d->x.value[d->row_of[j]] / scale);
        for (int k = 0; k < mix->count && excess > 1e-12; k++) {
            const rb_sparse rest = mix->weights[k] > 0 ? without(pool, mix->points[k], j) : mix->points[k];
            if (rest.count == mix->points[k].count)
                continue;
            const double moved = rb_min(excess, mix->weights[k]);
            const int target = moved < mix->weights[k] ? mix->count++ : k;
            mix->weights[k] -= moved;
            RB_RESERVE(pool, mix->points, target)[target] = rest;
            RB_RESERVE(pool, mix->weights, target)[target] = moved;
            excess -= moved;
        }
    }
}

rb_mixture rb_decompose(rb_run *run, rb_sparse x, double *scale)
{
    decomposer d = {.run = run, .pool = rb_pool_open(run->pool)};
    d.x = rb_sparse_new(d.pool, x.count);
    for (int e = 0; e < x.count; e++)
        if (x.value[e] > 1e-9)
            rb_push(&d.x, x.index[e], x.value[e]);
    start(&d);
    const double wanted = rb_max(run->instance.problem->verifier_ratio, 1) * (1 + 1e-9);
    *scale = INFINITY;
    while (*scale > wanted && (!d.mix.count || !rb_poll(run->limits)) && price(&d) &&
           rb_master_solve(d.master)) {
        for (int k = 0; k < d.mix.count; k++)
            d.mix.weights[k] = rb_max(rb_master_value(d.master, k + 1), 0);
        *scale = scale_of(&d);
    }
    if (run->instance.problem->is_packing && run->instance.problem->maximize && isfinite(*scale))
        trim(&d, *scale);
    rb_pool_close(d.pool);
    return d.mix;
}

rb_decomposed rb_decompose_relaxation(rb_run *run)
{
    const rb_problem *problem = run->instance.problem;
    rb_game relaxed;
    /* The result's proof is of the relaxation as it is; the verifier's α needs the unusable variables out. */
    if (!rb_solve_relaxation(run, NULL, &relaxed) ||
        (problem->unusable && !rb_solve_relaxation(run, problem->unusable, &relaxed)))
        return (rb_decomposed){.ratio = NAN};
    const double error = rb_relaxation_error(run, &relaxed);
    if (relaxed.all_integral && problem->algorithms->is_integral) {
        run->method.reached = 1;
        return (rb_decomposed){relaxed.mix, error < problem->oracle_ratio ? problem->oracle_ratio : error,
                               true};
    }
    const rb_mixture mix =
        rb_decompose(run, rb_mean_of(run->pool, &relaxed.mix, problem->variables), &run->method.reached);
    const bool dominates = run->method.reached <= problem->verifier_ratio * (1 + 1e-6);
    return (rb_decomposed){mix, dominates ? problem->verifier_ratio * error : NAN,
                           problem->is_packing && problem->maximize};
}

const char *rb_decomposition_obstacle(rb_pool *pool, const rb_problem *problem, const rb_set *set)
{
    (void)set;
    for (int j = 0; j < problem->variables; j++)
        if (problem->model.lower[j] < 0)
            return rb_format(pool, "it needs variables that are never negative, and variable %s may be",
                             rb_variable_label(pool, problem, j));
    return NULL;
}

static void run_decomposition(rb_run *run)
{
    const rb_decomposed found = rb_decompose_relaxation(run);
    rb_offer_strategy(run, &found.mix);
    if (found.is_exact ||
        (!run->instance.problem->maximize && !rb_reaches_negative_costs(run->pool, run->instance.set)))
        run->method.ratio = found.ratio;
    /* A tour's mix seldom lies below the point link by link, but its worst case can be held against the
     * bound. */
    const double alpha = run->instance.problem->verifier_ratio;
    if (isnan(run->method.ratio) && run->instance.problem->type == &rb_tour && alpha > 0 &&
        run->incumbent.value <= alpha * run->dual.bound)
        run->method.ratio = alpha;
}

const rb_method rb_decomposition = {"decomposition", true, rb_decomposition_obstacle, run_decomposition};
