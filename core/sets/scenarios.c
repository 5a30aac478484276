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

const rb_geometry rb_simplex_geometry = {maximize, rb_add_linear_dual, .has_linear_dual = true};

const rb_set_type rb_scenarios = {"scenarios", "scenarios tail", NULL, &rb_simplex_geometry, prepare, resize};
