/* The projection in quadruple precision, for cuts that leave a millionth of the ellipsoid or less. */
#include <math.h>

#ifdef __SIZEOF_FLOAT128__
__extension__ typedef __float128 real;
#else
typedef long double real;
#endif
static const double FINER = 1e-17, NANOSECONDS = 40;

/* Each of Newton's steps doubles the digits. */
static real root_of(real square)
{
    real root = sqrt((double)square);
    for (int step = 0; step < 2 && root > 0; step++)
        root = (root + square / root) / 2;
    return root;
}

#include "sets/cut_ball_projection.h"

/* A covariance is factored again, by the same pivots. In the rounded root, cuts that are parallel would seem
 * to cross, and their multipliers would be vast. */
static real *root_in_quads(rb_pool *pool, const rb_cut_ball *cut)
{
    const rb_shape *shape = cut->shape;
    const size_t k = (size_t)cut->exposure.count, rank = cut->rank;
    real *root = RB_NEW(pool, real, k * rank);
    for (size_t e = 0; !shape->covariance && e < k * rank; e++)
        root[e] = cut->root[e];
    for (size_t a = 0; shape->covariance && a < k; a++)
        for (size_t c = 0; c <= a && c < rank; c++) {
            const size_t i = (size_t)shape->pivots[a], j = (size_t)shape->pivots[c];
            const real rest = ((real)shape->covariance[i * k + j] + shape->covariance[j * k + i]) / 2 -
                              dot(root + i * rank, root + j * rank, c);
            root[i * rank + c] = a == c ? root_of(rest) : rest / root[j * rank + c];
        }
    return root;
}

/* Cuts that nearly meet can be given vast multipliers, which prove little once they are rounded. A second try
 * moves each cut out by a last digit, which puts that price on them. */
void rb_cut_ball_in_quads(rb_pool *pool, const rb_cut_ball *cut)
{
    const size_t count = (size_t)cut->exposure.count, cuts = rb_count_cuts(cut);
    const real *root = root_in_quads(pool, cut);
    quality best = quality_of(pool, cut, root);
    for (int has_margin = 0; has_margin < 2 && !best.is_tight; has_margin++) {
        rb_cut_ball other = *cut;
        other.margin = has_margin * DBL_EPSILON;
        other.delta = RB_NEW(pool, double, count);
        other.multipliers = RB_NEW(pool, double, cuts);
        solve_by_projection(pool, &other, root);
        const quality found = quality_of(pool, &other, root);
        if (!has_margin)
            memcpy(cut->delta, other.delta, count * sizeof(double));
        if (found.bound < best.bound)
            memcpy(cut->multipliers, other.multipliers, cuts * sizeof(double));
        best = quality_of(pool, cut, root);
    }
}
