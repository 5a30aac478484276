/* The convex hull of some cost vectors. In the normal form, the base is their least, each one's excess
 * over it is a factor, and δ sums to 1. */
#include "sets/set.h"

#include <math.h>

static void prepare(rb_pool *pool, const rb_problem *problem, rb_set *set)
{
    const size_t n = (size_t)problem->variables;
    if (set->size < 1)
        rb_fail(pool, RB_INVALID, "/uncertainty/scenarios", "there must be at least one scenario");
    for (size_t r = 0; r < (size_t)set->size; r++) {
        const double *costs = set->scenarios + r * n;
        rb_require_numbers(pool, costs, problem->variables, problem->type->is_nonnegative ? 0 : -INFINITY,
                           rb_format(pool, "/uncertainty/scenarios/%zu", r));
        for (size_t j = 0; j < n; j++)
            set->base[j] = rb_min(r ? set->base[j] : INFINITY, rb_sense(problem) * costs[j]);
    }
    for (size_t r = 0; r < (size_t)set->size; r++) {
        for (size_t j = 0; j < n; j++) {
            const double excess = rb_sense(problem) * set->scenarios[r * n + j] - set->base[j];
            if (excess > 0)
                rb_matrix_add(pool, &set->factors, (int)j, excess);
        }
        rb_matrix_end_line(pool, &set->factors);
        rb_matrix_add(pool, &set->rows, (int)r, 1);
    }
    rb_matrix_end_line(pool, &set->rows);
    set->limits = rb_filled(pool, 1, 1);
    set->has_factors = set->sums_to_one = true;
}

static rb_worst_case worst_case(rb_pool *pool, const rb_set *set, rb_sparse exposure)
{
    const double *extra = rb_dense_of(pool, exposure, set->size);
    int dearest = 0;
    for (int r = 1; r < set->size; r++)
        dearest = extra[r] > extra[dearest] ? r : dearest;
    rb_worst_case worst = {
        .value = extra[dearest], .scenario = rb_sparse_new(pool, 1), .theta = RB_NEW(pool, double, 1)};
    rb_push(&worst.scenario, dearest, 1);
    return worst;
}

const rb_set_type rb_scenarios = {"scenarios", prepare, worst_case, NULL};
