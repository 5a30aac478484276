/* Which points count as solutions, given that a number such as 7.17 is not exactly a double.
 *
 * A SOLUTION lies within the bounds, is integer where it must be, and meets every row for some real data
 * that round to the given doubles. Integer data are taken as exact. So a solution may violate a computed
 * row by up to RB_ROUNDING times the sum of its terms' sizes. No step of a search may cut off such a
 * point, and no bound may exceed its cost. A step that derives a bound therefore relaxes it by that share
 * of the terms used. The next step starts from the relaxed bound, so errors accumulate safely along a
 * chain of rows.
 *
 * A NEAR MISS violates a row by up to rb_near_miss more, as 3 · 0.333333333 = 1 does. We accept it as an
 * answer, and never call a job infeasible that has one, but bounds need not hold for it. */
#ifndef RB_ROUNDING_H
#define RB_ROUNDING_H

#include "base/sparse.h"

#include <math.h>

/* About ninety unit roundoffs, to cover those in the data, in the user's own sums and in ours. */
static const double RB_ROUNDING = 1e-14;

/* From this size on every double is an integer, so x + 0.5 is no longer exact. */
static const double RB_ALL_INTEGERS = 0x1p52;

/* Whether the value is an integer small enough for exact arithmetic in doubles. */
static inline bool rb_is_integer(double value)
{
    return fabs(value) < RB_ALL_INTEGERS && value == (double)(long long)value;
}

/* A row's extra tolerance: 1e-9, and less in proportion if its largest entry is below 0.001. */
static inline double rb_near_miss(double largest_entry)
{
    return rb_min(1e-9, 1e-6 * largest_entry);
}

/* A nonzero reduced cost that points where its variable has no bound makes the dual bound -∞, but doubles
 * rarely give exactly 0. So one counts as 0 if it is within the rounding error of its terms: the cost
 * (`cost_size`) and the multipliers times the column (`priced_size`). A forger could inflate multipliers
 * that cancel, so `priced_size` is capped by a multiple of the job's own costs. */
static inline bool rb_counts_as_zero(double reduced, double cost_size, double priced_size, double least_cost,
                                     double largest_cost)
{
    const double most_priced = 1e4 * rb_min(largest_cost, 1e4 * least_cost);
    return fabs(reduced) <= 100 * RB_ROUNDING * (cost_size + rb_min(priced_size, most_priced));
}

/* The magnitude to assume for a variable that is now at x, when estimating the rounding error of its
 * terms. A solution that lies much further out has a larger rounding error in its own cost anyway. */
static inline double rb_extent(double lower, double upper, double x)
{
    const double furthest = rb_max(-lower, upper);
    return rb_min(furthest, (isinf(furthest) ? 10 : 1e3) * rb_max(fabs(x), 1));
}

#endif
