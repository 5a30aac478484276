/* Takes a solution through the affine map to the shape, and a scenario back to costs. */
#include "sets/set.h"

#include <math.h>
#include <string.h>

static rb_sparse line_or_unit(const rb_set *set, const rb_matrix *matrix, int *index)
{
    static double one = 1;
    return set->map.has_factors ? rb_line(matrix, *index) : (rb_sparse){1, index, &one};
}

rb_sparse rb_factor(const rb_set *set, int *r)
{
    return line_or_unit(set, &set->map.factors, r);
}

rb_sparse rb_loads(const rb_set *set, int *j)
{
    return line_or_unit(set, &set->map.loads, j);
}

rb_sum rb_cost_in_scenario(const rb_set *set, int r, rb_sparse x)
{
    const double *costs = rb_stated_scenario(set, r);
    rb_sum cost = {0};
    for (int e = 0; e < x.count; e++)
        if (x.index[e] < set->map.stated_width)
            rb_add_term(&cost, x.value[e], costs[x.index[e]]);
    cost.sum *= set->map.sense;
    return cost;
}

rb_sparse rb_exposure(rb_pool *pool, const rb_set *set, rb_sparse x)
{
    if (!set->map.has_factors)
        return x;
    double *dense = RB_NEW(pool, double, set->shape.size);
    for (int e = 0; e < x.count; e++)
        rb_add_scaled(dense, x.value[e], rb_line(&set->map.loads, x.index[e]));
    const rb_sparse exposure = rb_sparse_of(pool, dense, set->shape.size);
    rb_free(pool, dense);
    return exposure;
}

rb_worst_case rb_worst_case_of(rb_pool *pool, const rb_set *set, rb_sparse x)
{
    if (!set->map.scenarios) {
        rb_worst_case worst = rb_maximize(pool, &set->shape, rb_exposure(pool, set, x));
        worst.value = (double)(rb_sum_of(x, set->map.base).sum + worst.value);
        return worst;
    }
    /* The weights sum to 1, so the full costs serve as well as their excess over the base. */
    rb_sparse costs = rb_sparse_new(pool, set->shape.size);
    for (int r = 0; r < set->shape.size; r++)
        rb_push(&costs, r, (double)rb_cost_in_scenario(set, r, x).sum);
    return rb_maximize(pool, &set->shape, costs);
}

double rb_worst_cost(rb_pool *pool, const rb_set *set, rb_sparse x)
{
    rb_pool *scratch = rb_pool_open(pool);
    const double cost = rb_worst_case_of(scratch, set, x).value;
    rb_pool_close(scratch);
    return cost;
}

rb_sum rb_cost_under(rb_pool *pool, const rb_set *set, rb_sparse scenario, rb_sparse x)
{
    rb_sum cost = set->map.scenarios ? (rb_sum){0} : rb_sum_of(x, set->map.base);
    double *dense = rb_dense_of(pool, x, set->map.variables);
    for (int e = 0; e < scenario.count; e++) {
        int r = scenario.index[e];
        const rb_sum part =
            set->map.scenarios ? rb_cost_in_scenario(set, r, x) : rb_sum_of(rb_factor(set, &r), dense);
        cost.sum += scenario.value[e] * part.sum;
        cost.size += fabs(scenario.value[e]) * part.size;
    }
    rb_free(pool, dense);
    return cost;
}

void rb_cost_sizes_under(const rb_set *set, rb_sparse scenario, double *sizes)
{
    for (int j = 0; j < set->map.variables; j++)
        sizes[j] = set->map.scenarios ? 0 : fabs(set->map.base[j]);
    for (int e = 0; e < scenario.count; e++) {
        int r = scenario.index[e];
        const rb_sparse factor = set->map.scenarios ? (rb_sparse){0} : rb_factor(set, &r);
        for (int j = 0; j < set->map.stated_width; j++)
            sizes[j] += fabs(scenario.value[e] * rb_stated_scenario(set, r)[j]);
        for (int k = 0; k < factor.count; k++)
            sizes[factor.index[k]] += fabs(scenario.value[e] * factor.value[k]);
    }
}

static void mix_scenarios(const rb_set *set, rb_sparse weights, double *costs)
{
    memset(costs, 0, (size_t)set->map.variables * sizeof(double));
    for (int e = 0; e < weights.count; e++) {
        const double *stated = rb_stated_scenario(set, weights.index[e]),
                     weight = set->map.sense * weights.value[e];
        for (int j = 0; j < set->map.stated_width; j++)
            costs[j] += weight * stated[j];
    }
}

void rb_costs_under(const rb_set *set, rb_sparse scenario, double *costs)
{
    if (set->map.scenarios && scenario.count) {
        mix_scenarios(set, scenario, costs);
        return;
    }
    memcpy(costs, set->map.base, (size_t)set->map.variables * sizeof(double));
    if (!set->map.has_factors)
        rb_add_scaled(costs, 1, scenario);
    for (int e = 0; set->map.has_factors && e < scenario.count; e++)
        rb_add_scaled(costs, scenario.value[e], rb_line(&set->map.factors, scenario.index[e]));
}

rb_sparse rb_first_scenario(rb_pool *pool, const rb_set *set)
{
    rb_sparse scenario = rb_sparse_new(pool, set->shape.sums_to_one ? set->shape.size : 0);
    for (int r = 0; set->shape.sums_to_one && r < set->shape.size; r++)
        rb_push(&scenario, r, 1.0 / set->shape.size);
    return scenario;
}

bool rb_is_uncertain(const rb_set *set, int variable)
{
    if (!set->map.has_factors)
        return set->shape.max_delta[variable] > 0;
    const rb_sparse loads = rb_line(&set->map.loads, variable);
    for (int e = 0; e < loads.count; e++)
        if (set->shape.max_delta[loads.index[e]] > 0)
            return true;
    return false;
}

bool rb_has_negative_factors(const rb_set *set)
{
    for (int e = 0; e < set->map.factors.entries; e++)
        if (set->map.factors.value[e] < 0)
            return true;
    return false;
}

bool rb_reaches_negative_costs(rb_pool *pool, const rb_set *set)
{
    for (int j = 0; j < set->map.variables; j++) {
        const rb_sparse minus = {1, &j, (double[]){-1}};
        const bool is_separable = !set->map.has_factors || !set->shape.two_sided;
        if (is_separable ? set->map.base[j] < (set->shape.two_sided ? set->shape.max_delta[j] : 0)
                         : rb_worst_cost(pool, set, minus) > 0)
            return true;
    }
    return false;
}

bool rb_only_raises_costs(const rb_set *set)
{
    return !set->shape.two_sided && !set->map.scenarios;
}

/* Where a covariance is cut, a coordinate may be unable to reach its `max_delta` without others' falling. */
bool rb_swings_to_max_delta(const rb_set *set)
{
    return !set->map.has_factors && (!set->shape.covariance || set->shape.two_sided);
}

rb_interval rb_swing_of_cost(rb_pool *pool, const rb_problem *problem, const rb_set *set, int j,
                             double amount)
{
    if (amount == 0)
        return (rb_interval){0};
    if (rb_swings_to_max_delta(set)) {
        const double most = amount * set->shape.max_delta[j], other = set->shape.two_sided ? -most : 0;
        return (rb_interval){rb_min(most, other), rb_max(most, other)};
    }
    const double usual = rb_sense(problem) * problem->costs[j] * amount;
    return (rb_interval){-rb_worst_cost(pool, set, (rb_sparse){1, &j, (double[]){-amount}}) - usual,
                         rb_worst_cost(pool, set, (rb_sparse){1, &j, &amount}) - usual};
}
