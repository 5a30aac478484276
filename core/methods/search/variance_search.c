/* A diagonal ellipsoid and 0/1 variables: the worst case is c·x + √v, where v = Σ (radius·σ_j)²·x_j. Over
 * an interval of v the chord lies below the root, and is linear in x: one nominal problem an interval. */
#include "methods/search/box_search.h"

#include <math.h>

typedef struct {
    rb_box_family family;
    const rb_set *set;
} variance_intervals;

/* The parameter is √v. */
static double slope_of(const rb_parameter_box *box)
{
    return box->high[0] > 0 ? 1 / (box->low[0] + box->high[0]) : 0;
}

static double chord_costs(const rb_box_family *family, const rb_parameter_box *box, const signed char *fixed,
                          double *costs)
{
    const rb_set *set = ((const variance_intervals *)family)->set;
    (void)fixed;
    const double slope = slope_of(box);
    for (int j = 0; j < set->map.variables; j++)
        costs[j] = set->map.base[j] + slope * set->shape.max_delta[j] * set->shape.max_delta[j];
    return slope * box->low[0] * box->high[0];
}

/* At the point's own variance, where both new chords are then exact. */
static rb_split split_at_point(rb_pool *pool, const rb_box_family *family, const rb_parameter_box *box,
                               rb_sparse x)
{
    (void)pool;
    const rb_set *set = ((const variance_intervals *)family)->set;
    double variance = 0;
    for (int e = 0; e < x.count; e++)
        variance += x.value[e] * set->shape.max_delta[x.index[e]] * set->shape.max_delta[x.index[e]];
    const double root = sqrt(variance), loss = (root - box->low[0]) * (box->high[0] - root) * slope_of(box);
    return loss > 1e-13 * root ? (rb_split){0, root, loss} : (rb_split){0};
}

bool rb_variance_search_applies(const rb_problem *problem, const rb_set *set)
{
    return rb_is_weighted_norm(&set->shape) && !set->map.has_factors &&
           rb_uncertain_general_variable(problem, set) < 0;
}

const rb_box_family *rb_variance_intervals(rb_pool *pool, const rb_set *set, rb_parameter_box *first)
{
    const variance_intervals intervals = {{1, chord_costs, split_at_point}, set};
    double total = 0;
    for (int j = 0; j < set->map.variables; j++)
        total += set->shape.max_delta[j] * set->shape.max_delta[j];
    *first = (rb_parameter_box){.high = {sqrt(total)}};
    return RB_COPY(pool, &intervals, 1);
}

void rb_variance_search(rb_run *run)
{
    rb_parameter_box first;
    const rb_box_family *family = rb_variance_intervals(run->pool, run->instance.set, &first);
    run->method.name = "variance_search";
    rb_search_boxes(run, family, first);
}
