#include "methods/theta.h"

#include <math.h>

const char *rb_theta_obstacle(rb_pool *pool, const rb_problem *problem, const rb_set *set, int most_rows)
{
    if (!rb_has_linear_dual(&set->shape) || set->map.has_factors)
        return "it needs a budget, a box, or a polyhedral set without factors";
    if (set->shape.rows.lines > most_rows)
        return rb_format(pool, "it takes at most %d constraints, and the set has %d", most_rows,
                         set->shape.rows.lines);
    const int j = rb_uncertain_general_variable(problem, set);
    return j < 0
               ? NULL
               : rb_format(pool,
                           "every uncertain cost must be that of a 0/1 variable, and variable %s is not one",
                           rb_variable_label(pool, problem, j));
}

double rb_largest_theta(const rb_set *set, int row)
{
    const rb_sparse entries = rb_line(&set->shape.rows, row);
    double smallest = INFINITY;
    for (int e = 0; e < entries.count; e++)
        if (set->shape.max_delta[entries.index[e]] > 0)
            smallest = rb_min(smallest, entries.value[e]);
    return 1 / smallest;
}
