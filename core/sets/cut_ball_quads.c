/* The projection in quadruple precision, for cuts that leave a millionth of the ellipsoid or less. */
#include <math.h>

#ifdef __SIZEOF_FLOAT128__
__extension__ typedef __float128 real;
#else
typedef long double real;
#endif
static const double FINER = 1e-17;

/* Each of Newton's steps doubles the digits. */
static real root_of(real square)
{
    real root = sqrt((double)square);
    for (int step = 0; step < 2 && root > 0; step++)
        root = (root + square / root) / 2;
    return root;
}

#include "sets/cut_ball_projection.h"

void rb_cut_ball_in_quads(rb_pool *pool, const rb_cut_ball *cut)
{
    solve_by_projection(pool, cut);
}
