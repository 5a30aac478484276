/* What multipliers of the rows prove of every solution (base/rounding.h), whoever computed them and however
 * badly: a bound on its cost. If that is above 0 for costs of 0, there is no solution. Add each row, then
 * each column. */
#ifndef RB_SAFE_BOUND_H
#define RB_SAFE_BOUND_H

#include "base/rounding.h"

#include <float.h>

typedef struct {
    long double sum;
    double size;       /* of the terms, each at the extent of its variable */
    double largest;    /* of any column's terms */
    double unabsorbed; /* the largest reduced cost that meets no bound, beyond what rounding explains */
    /* The columns in which such a reduced cost is a real share of the terms. Their multipliers are what
     * rounding leaves of 0, or else the bound is false: only a tally without them can tell. */
    int doubtful;
} rb_safe_bound;

/* Gives the multiplier, or 0 if the row forbids its sign. */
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

/* Gives the reduced cost. */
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
        /* Doubles cannot make a reduced cost exactly 0, nor a multiplier that should be 0. But a cost that no
         * multiplier meets is real, however small beside the others. */
        const double excess = fabs(reduced) - 1e-12 * size;
        dual_sum->unabsorbed = rb_max(dual_sum->unabsorbed, excess > size - fabs(cost) ? INFINITY : excess);
        dual_sum->doubtful += excess > 1e-6 * size;
        /* What is excused is still paid for, as far out as the variable is likely to go. */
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
