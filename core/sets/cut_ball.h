/* Maximizes exposure·δ over an ellipsoid that is cut by δ >= 0, δ <= d and the set's rows. */
#ifndef RB_CUT_BALL_H
#define RB_CUT_BALL_H

#include "sets/set.h"

typedef struct {
    const rb_set *set;
    rb_sparse exposure; /* only its coordinates move; with a covariance, it lists all */
    const double *root; /* a row for each of them */
    size_t rank;
    /* The answer: per coordinate, and per cut in the order above. */
    double *delta, *multipliers;
} rb_cut_ball;

static inline size_t rb_first_row_cut(const rb_cut_ball *cut)
{
    return (size_t)cut->exposure.count * (cut->set->deviations ? 2 : 1);
}

/* Fills `delta`, and gives the multipliers. */
double *rb_solve_cut_ball(rb_pool *pool, const rb_set *set, rb_sparse exposure, const double *root,
                          size_t rank, double *delta);

/* Two of its methods. Either may fall short. */
void rb_cut_ball_in_quads(rb_pool *pool, const rb_cut_ball *cut);
void rb_cut_ball_by_descent(rb_pool *pool, const rb_cut_ball *cut);

#endif
