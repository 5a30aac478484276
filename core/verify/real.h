/* Numbers whose signs are never wrong. A calculation is first made in doubles, each with a bound on its
 * error. If that leaves a sign in doubt, the caller makes it again with `is_exact` set, in GMP's rationals.
 */
#ifndef RB_REAL_H
#define RB_REAL_H

#include "base/pool.h"

#include <gmp.h>
#include <math.h>

/* A copy shares the original's `exact` part, so start each sum from rb_real_of. */
typedef struct {
    double value, error;
    mpq_ptr exact; /* NULL in a calculation in doubles */
} rb_real;

typedef struct {
    rb_pool *pool;
    bool is_exact, in_doubt;
    bool distrusts_doubles; /* every calculation is then exact, for a test of the two against each other */
    double work;            /* in operations on doubles; a rational's count for more */
    double bytes;           /* that GMP holds, outside the pool */
    mpq_ptr *rationals;
    int made, used;
    mpq_t term, factor;
} rb_arithmetic;

rb_arithmetic *rb_arithmetic_new(rb_pool *pool);
/* Starts a new calculation. The numbers of the last one become invalid. */
void rb_calculate(rb_arithmetic *a, bool is_exact);

/* Helpers of the inline functions below. */
mpq_ptr rb_rational_of(rb_arithmetic *a, double value);
void rb_add_exactly(rb_arithmetic *a, rb_real *sum, double x, double y, mpq_srcptr exact_y);

/* Twice the relative error of one operation, which covers the rounding of the error bounds themselves; and
 * a bound on the absolute error of an underflow. */
static const double RB_ROUNDOFF = 0x1p-52, RB_UNDERFLOW = 1e-300;

/* Every double given to these is finite. */
static inline rb_real rb_real_of(rb_arithmetic *a, double value)
{
    return (rb_real){value, 0, a->is_exact ? rb_rational_of(a, value) : NULL};
}

/* sum += x·y */
static inline void rb_real_add_multiple(rb_arithmetic *a, rb_real *sum, double x, rb_real y)
{
    if (sum->exact) {
        rb_add_exactly(a, sum, x, y.value, y.exact);
    } else if (x != 0) {
        const double product = x * y.value;
        sum->value += product;
        sum->error += fabs(x) * y.error + RB_ROUNDOFF * (fabs(product) + fabs(sum->value)) + RB_UNDERFLOW;
    }
}

static inline void rb_real_add_product(rb_arithmetic *a, rb_real *sum, double x, double y)
{
    rb_real_add_multiple(a, sum, x, (rb_real){y, 0, NULL});
}

/* sum += x. The error grows only if the sum is rounded, so that sums of integers stay known to be
 * integers. */
void rb_real_add(rb_arithmetic *a, rb_real *sum, double x);
/* y is not 0. */
rb_real rb_real_quotient(rb_arithmetic *a, rb_real x, rb_real y);

rb_real rb_real_product(rb_arithmetic *a, rb_real x, rb_real y);
/* max(x, 0). It may share its `exact` part with x. */
rb_real rb_real_positive_part(rb_arithmetic *a, rb_real x);
/* A number that is no less than the root of max(x, 0), and in an exact calculation equal to a rational root.
 */
rb_real rb_real_root_above(rb_arithmetic *a, rb_real x);
/* A double that is no less than x, and in an exact calculation the least such. */
double rb_real_rounded_up(rb_arithmetic *a, rb_real x);

/* Whether its sign is known. */
static inline bool rb_real_is_clear(rb_real x)
{
    return x.exact || x.error == 0 || (fabs(x.value) > 1.5 * x.error && isfinite(x.value));
}

/* These three set `in_doubt` where doubles cannot tell. */
static inline int rb_real_sign(rb_arithmetic *a, rb_real x)
{
    a->in_doubt |= !rb_real_is_clear(x);
    return x.exact ? mpq_sgn(x.exact) : (x.value > 0) - (x.value < 0);
}

rb_real rb_real_ceiling(rb_arithmetic *a, rb_real x);
bool rb_real_is_integer(rb_arithmetic *a, rb_real x);

/* An approximation, for messages. It is exact for an integer below 2^53. */
static inline double rb_real_roughly(rb_real x)
{
    return x.exact ? mpq_get_d(x.exact) : x.value;
}

#endif
