/* A safe dual bound: the lower bound that row multipliers prove on the cost of every solution
 * (base/rounding.h), however inexact the multipliers are. With all costs 0, a bound above 0 proves
 * infeasibility. Add every row, then every column, and read rb_safe_bound_value. */
#ifndef RB_SAFE_BOUND_H
#define RB_SAFE_BOUND_H

#include "base/rounding.h"

#include <float.h>

typedef struct {
    long double sum;
    double size;       /* of the terms, each at the extent of its variable */
    double largest;    /* of any column's terms */
    double unabsorbed; /* the largest dual infeasibility, beyond what rounding explains */
    /* How many columns have a dual infeasibility that is large beside their own terms. Either their
     * multipliers are noise that should be 0, or the bound is invalid. Only a second sum without those
     * multipliers can tell. */
    int doubtful;
} rb_safe_bound;

/* Returns the multiplier, or 0 if its sign needs a side that the row lacks. */
static inline double rb_add_row_to_bound(rb_safe_bound *dual_sum, double multiplier, double lower,
                                         double upper)
{
    const double side = multiplier > 0 ? lower : upper;
    if (multiplier == 0 || isinf(side))
        return 0;
    dual_sum->sum += multiplier * side;
    dual_sum->size += fabs(multiplier * side);
    return multiplier;
}

/* Returns the column's reduced cost. */
static inline double rb_add_column_to_bound(rb_safe_bound *dual_sum, rb_sparse column,
                                            const double *multipliers, double cost, double lower,
                                            double upper, double x)
{
    double reduced = cost, size = fabs(cost);
    for (int e = 0; e < column.count; e++) {
        const double term = column.value[e] * multipliers[column.index[e]];
        reduced -= term;
        size += fabs(term);
    }
    dual_sum->largest = rb_max(dual_sum->largest, size);
    double side = reduced > 0 ? lower : upper;
    if (isinf(side)) {
        /* Rounding leaves noise in reduced costs and multipliers that should be 0. But a cost that no
         * multiplier offsets is a real infeasibility, however small it is. */
        const double excess = fabs(reduced) - 1e-12 * size;
        dual_sum->unabsorbed = rb_max(dual_sum->unabsorbed, excess > size - fabs(cost) ? INFINITY : excess);
        dual_sum->doubtful += excess > 1e-6 * size;
        /* The tolerated part still lowers the bound, over the variable's likely range. */
        dual_sum->sum -= fabs(reduced) * rb_extent(lower, upper, x);
        side = x;
    }
    if (side != 0)
        dual_sum->sum += reduced * side;
    const bool is_sure = fabs(reduced) > RB_ROUNDING * size;
    if (!is_sure)
        dual_sum->sum -= rb_min(fabs(reduced), 2 * DBL_EPSILON * size) * fabs(side);
    dual_sum->size += size * (is_sure ? fabs(side) : rb_extent(lower, upper, x));
    return reduced;
}

static inline double rb_safe_bound_value(const rb_safe_bound *dual_sum)
{
    const double bound = (double)dual_sum->sum - RB_ROUNDING * dual_sum->size;
    return isnan(bound) || dual_sum->unabsorbed > 1e-13 * dual_sum->largest ? -INFINITY : bound;
}

#endif
