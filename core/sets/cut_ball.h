/* Maximizes exposure·δ over an ellipsoid that is cut by δ >= 0, δ <= d and the set's rows. */
#ifndef RB_CUT_BALL_H
#define RB_CUT_BALL_H

#include "sets/shape.h"

typedef struct {
    const rb_shape *shape;
    rb_sparse exposure; /* only its coordinates move; with a covariance, it lists all */
    const double *root; /* a row for each of them */
    size_t rank;
    /* The answer: per coordinate, and per cut in the order above. */
    double *delta, *multipliers;
    double margin; /* by which a projection moves each cut outward, as a share of the radius */
} rb_cut_ball;

static inline size_t rb_first_row_cut(const rb_cut_ball *cut)
{
    return (size_t)cut->exposure.count * (cut->shape->deviations ? 2 : 1);
}

static inline size_t rb_count_cuts(const rb_cut_ball *cut)
{
    return rb_first_row_cut(cut) + (size_t)cut->shape->rows.lines;
}

/* A cache for the worst cases over a factored covariance. NULL if they are quick enough without one. */
struct rb_cut_ball_memo *rb_new_cut_ball_memo(rb_pool *pool, const rb_shape *shape);

/* Fills `delta`, and gives the multipliers. */
double *rb_solve_cut_ball(rb_pool *pool, const rb_shape *shape, rb_sparse exposure, const double *root,
                          size_t rank, double *delta);

/* Two of rb_solve_cut_ball's methods, either of which may fail to converge: projection in quadruple
 * precision, which refines the answer in `cut`, and coordinate descent. */
void rb_cut_ball_in_quads(rb_pool *pool, const rb_cut_ball *cut);
void rb_cut_ball_by_descent(rb_pool *pool, const rb_cut_ball *cut);

#endif
