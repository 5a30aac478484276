/* The convex hull of some cost vectors. As an affine map, its base is their entrywise minimum, each
 * vector's excess over that is a factor, and δ sums to 1. With a `tail`, each entry of δ is also capped,
 * which gives the mean of the worst scenarios (CVaR). */
#include "sets/dual.h"

#include <math.h>

static void resize(rb_pool *pool, rb_shape *shape, double tail)
{
    shape->tail = tail;
    shape->deviations =
        tail * shape->size > 1 ? rb_filled(pool, shape->size, 1 / (tail * shape->size)) : NULL;
}

static void prepare(rb_pool *pool, const rb_problem *problem, rb_set *set)
{
    const size_t n = (size_t)problem->variables;
    if (set->shape.size < 1)
        rb_fail(pool, RB_INVALID, "/uncertainty/scenarios", "there must be at least one scenario");
    if (!(set->shape.tail >= 0 && set->shape.tail <= 1))
        rb_fail(pool, RB_INVALID, "/uncertainty/tail", "the tail must be above 0, and at most 1");
    resize(pool, &set->shape, set->shape.tail);
    set->map.sense = rb_sense(problem);
    set->map.stated_width = problem->variables;
    for (size_t r = 0; r < (size_t)set->shape.size; r++) {
        const double *costs = set->map.scenarios + r * n;
        rb_require_numbers(pool, costs, problem->variables, problem->type->is_nonnegative ? 0 : -INFINITY,
                           rb_format(pool, "/uncertainty/scenarios/%zu", r));
        for (size_t j = 0; j < n; j++)
            set->map.base[j] = rb_min(r ? set->map.base[j] : INFINITY, rb_sense(problem) * costs[j]);
    }
    for (size_t r = 0; r < (size_t)set->shape.size; r++) {
        for (size_t j = 0; j < n; j++) {
            const double excess = rb_sense(problem) * set->map.scenarios[r * n + j] - set->map.base[j];
            if (excess > 0)
                rb_matrix_add(pool, &set->map.factors, (int)j, excess);
        }
        rb_matrix_end_line(pool, &set->map.factors);
        rb_matrix_add(pool, &set->shape.rows, (int)r, 1);
    }
    rb_matrix_end_line(pool, &set->shape.rows);
    set->shape.limits = rb_filled(pool, 1, 1);
    set->map.has_factors = set->shape.sums_to_one = true;
}

static rb_worst_case worst_tail(rb_pool *pool, const rb_shape *shape, const double *extra)
{
    const double most = shape->deviations[0];
    const int count = (int)rb_min(ceil(shape->tail * shape->size), shape->size);
    rb_keyed *order = RB_NEW(pool, rb_keyed, shape->size);
    for (int r = 0; r < shape->size; r++)
        order[r] = (rb_keyed){-extra[r], r};
    rb_select(order, shape->size, count - 1);
    rb_worst_case worst = {.scenario = rb_sparse_new(pool, count), .theta = RB_NEW(pool, double, 1)};
    for (int k = 0; k < count; k++)
        rb_push(&worst.scenario, order[k].item, rb_max(rb_min(most, 1 - k * most), 0));
    worst.value = rb_dot(worst.scenario, extra);
    return worst;
}

static rb_worst_case maximize(rb_pool *pool, const rb_shape *shape, rb_sparse exposure)
{
    const double *extra = rb_dense_of(pool, exposure, shape->size);
    if (shape->deviations)
        return worst_tail(pool, shape, extra);
    int dearest = 0;
    for (int r = 1; r < shape->size; r++)
        dearest = extra[r] > extra[dearest] ? r : dearest;
    rb_worst_case worst = {
        .value = extra[dearest], .scenario = rb_sparse_new(pool, 1), .theta = RB_NEW(pool, double, 1)};
    rb_push(&worst.scenario, dearest, 1);
    return worst;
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

void rb_normalize_weights(rb_pool *pool, const rb_shape *shape, rb_sparse *weights)
{
    const double most = shape->max_delta[0];
    double total = 0;
    for (int e = 0; e < weights->count; e++) {
        /* What rounding leaves of a weight is enough to make an unbounded variable pay. */
        weights->value[e] *= weights->value[e] > 4e-16;
        total += weights->value[e];
    }
    if (!shape->deviations && !weights->count) {
        rb_push(weights, 0, 1);
    } else if (!shape->deviations || total >= 1 - 1e-13) {
        for (int e = 0; e < weights->count; e++)
            weights->value[e] *= 1 / total;
    } else {
        /* What is missing is shared by the room that each has: among those in use, if they have enough. */
        if (weights->count * most < 1 - 1e-13) {
            *weights = (rb_sparse){shape->size, RB_NEW(pool, int, shape->size),
                                   rb_dense_of(pool, *weights, shape->size)};
            for (int r = 0; r < shape->size; r++)
                weights->index[r] = r;
        }
        const double share = rb_min((1 - total) / rb_max(weights->count * most - total, 1e-300), 1);
        for (int e = 0; e < weights->count; e++)
            weights->value[e] += share * (most - weights->value[e]);
    }
}

const rb_geometry rb_simplex_geometry = {maximize, rb_add_linear_dual, .has_linear_dual = true};

const rb_set_type rb_scenarios = {"scenarios", "scenarios tail", NULL, &rb_simplex_geometry, prepare, resize};
