#include "sets/width.h"

#include "base/watchdog.h"

#include <math.h>

rb_width rb_width_of(rb_pool *pool, rb_limits *limits, const rb_set *set)
{
    rb_width width = {INFINITY, 0};
    for (int r = 0; r < set->shape.size; r++)
        if (set->shape.max_delta[r] > 0) {
            width.least = rb_min(width.least, set->shape.max_delta[r]);
            width.most = rb_max(width.most, set->shape.max_delta[r]);
        }
    if (set->shape.covariance && set->shape.size) {
        const double *eigenvalues = rb_time_is_up(limits) ? NULL : rb_eigenvalues(pool, &set->shape, NULL);
        /* The rounding can do without them, and then proves no ratio. */
        if (!eigenvalues)
            return (rb_width){0, width.most};
        width.least = rb_min(width.least, set->shape.rank < set->shape.size
                                              ? 0
                                              : set->shape.radius * sqrt(rb_max(eigenvalues[0], 0)));
        if (!set->shape.deviations && !set->shape.rows.lines)
            width.most = set->shape.radius * sqrt(rb_max(eigenvalues[set->shape.size - 1], 0));
    }
    return width;
}

bool rb_has_nonnegative_root(rb_pool *pool, const rb_set *set)
{
    if (set->shape.std_dev)
        return !rb_has_negative_factors(set);
    const size_t k = (size_t)set->shape.size;
    double *vectors = NULL, *root = RB_NEW(pool, double, k *k), largest = 0;
    const double *values = rb_eigenvalues(pool, &set->shape, &vectors);
    for (size_t v = 0; v < k; v++) {
        if (!values || rb_is_overdue(pool, 0.3 * (double)(k * k)))
            return false;
        const double size = values[v] > 1e-13 * values[k - 1] ? sqrt(values[v]) : 0;
        largest = rb_max(largest, size);
        for (size_t a = 0; size > 0 && a < k; a++)
            for (size_t b = 0; b < k; b++)
                root[a * k + b] += size * vectors[v * k + a] * vectors[v * k + b];
    }
    for (int j = 0; j < set->map.variables; j++) {
        const rb_sparse loads = rb_loads(set, &j);
        double total = 0;
        for (int e = 0; e < loads.count; e++)
            total += fabs(loads.value[e]);
        for (size_t a = 0; a < k; a++)
            if (rb_dot(loads, root + a * k) < -1e-12 * largest * total)
                return false;
    }
    return true;
}
