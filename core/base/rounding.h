/* Which points are solutions, given that 7.17 has no double.
 *
 * A SOLUTION lies within the bounds, is whole where it must be, and meets every row for some numbers that
 * round to the ones given. Whole numbers stand for themselves. So it may miss a row, as computed, by up to
 * RB_ROUNDING times the sizes of the row's terms. No step of a search may discard such a point, and no bound
 * may pass it. A step that subtracts moves its result outward by that share of what went in, and the next
 * step starts from there, so errors that compound along a chain of rows are carried along.
 *
 * A NEAR MISS is off by up to rb_near_miss more, as 3 · 0.333333333 = 1 is. It is accepted, and never the
 * ground for "infeasible"; but bounds need not hold for it. */
#ifndef RB_ROUNDING_H
#define RB_ROUNDING_H

#include "base/sparse.h"

#include <math.h>

/* Some ninety roundings: the data's, a user's own sums, and ours. */
static const double RB_ROUNDING = 1e-14;

/* From here on every double is whole, and adding a half rounds. */
static const double RB_ALL_INTEGERS = 0x1p52;

/* Sums and products of such numbers are exact while they stay such numbers. */
static inline bool rb_is_integer(double value)
{
    return fabs(value) < RB_ALL_INTEGERS && value == (double)(long long)value;
}

/* 1e-9, and less in proportion for a row whose largest entry is below 0.001. */
static inline double rb_near_miss(double largest_entry)
{
    return rb_min(1e-9, 1e-6 * largest_entry);
}

/* Doubles cannot make a reduced cost exactly 0, and any other that leads where its variable has no bound
 * proves nothing. So one counts as 0 if it is what rounding leaves of its own terms: those of its cost, and
 * those of its multipliers. Multipliers that cancel can be made as large as one likes, so theirs count only
 * up to a multiple of the largest cost, and never so far as to excuse a ten-thousandth of the least. */
static inline bool rb_counts_as_zero(double reduced, double cost_size, double priced_size, double least_cost,
                                     double largest_cost)
{
    const double most_priced = 1e4 * rb_min(largest_cost, 1e4 * least_cost);
    return fabs(reduced) <= 100 * RB_ROUNDING * (cost_size + rb_min(priced_size, most_priced));
}

/* How large to reckon a variable that is now at x, for the rounding of its terms. Much further out, that
 * rounding is lost in the rounding of a solution's own cost. */
static inline double rb_extent(double lower, double upper, double x)
{
    const double furthest = rb_max(-lower, upper);
    return rb_min(furthest, (isinf(furthest) ? 10 : 1e3) * rb_max(fabs(x), 1));
}

#endif
