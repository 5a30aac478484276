/* Checks that a scenario lies in its set, to a small tolerance. */
#include "verify/verify.h"

#include <math.h>

static const char *fault_of(rb_pool *pool, const rb_set *set, rb_sparse scenario, double *used)
{
    for (int e = 0; e < scenario.count; e++) {
        const int r = scenario.index[e];
        if (!set->shape.two_sided && scenario.value[e] < 0)
            return rb_format(pool, "entry %d is negative", r);
        if (set->shape.deviations && scenario.value[e] > set->shape.deviations[r] * (1 + 1e-9))
            return rb_format(pool, "entry %d is %.12g, above its deviation of %.12g", r, scenario.value[e],
                             set->shape.deviations[r]);
        rb_add_scaled(used, scenario.value[e], rb_line(&set->shape.columns, r));
    }
    for (int i = 0; i < set->shape.rows.lines; i++)
        if (used[i] > set->shape.limits[i] * (1 + 1e-9) || (set->shape.sums_to_one && used[i] < 1 - 1e-9))
            return rb_format(pool, "it uses %.12g of constraint %d, whose limit is %.12g", used[i], i,
                             set->shape.limits[i]);
    if (set->shape.has_ellipsoid &&
        !(rb_squared_norm(pool, &set->shape, scenario) <= set->shape.radius * set->shape.radius * (1 + 1e-8)))
        return "it lies outside the ellipsoid";
    return NULL;
}

double rb_scenario_load(rb_pool *pool, const rb_set *set, rb_sparse scenario)
{
    if (set->shape.is_coarse && scenario.count)
        return INFINITY;
    double *used = RB_NEW(pool, double, set->shape.rows.lines);
    double load = set->shape.has_ellipsoid && set->shape.radius > 0
                      ? sqrt(rb_squared_norm(pool, &set->shape, scenario)) / set->shape.radius
                      : 0;
    for (int e = 0; e < scenario.count; e++) {
        const int r = scenario.index[e];
        if (set->shape.deviations && scenario.value[e] > set->shape.deviations[r])
            load = rb_max(load, scenario.value[e] / set->shape.deviations[r]);
        rb_add_scaled(used, scenario.value[e], rb_line(&set->shape.columns, r));
    }
    for (int i = 0; i < set->shape.rows.lines; i++)
        load = used[i] > 0 ? rb_max(load, used[i] / set->shape.limits[i]) : load;
    rb_free(pool, used);
    return load;
}

const char *rb_scenario_fault(rb_pool *pool, const rb_set *set, rb_sparse scenario)
{
    double *used = RB_NEW(pool, double, set->shape.rows.lines);
    const char *fault = fault_of(pool, set, scenario, used);
    rb_free(pool, used);
    return fault;
}
