/* Maximizes a linear function over the unit ball cut by half-spaces that all hold the origin. */
#ifndef RB_CUT_BALL_H
#define RB_CUT_BALL_H

#include "base/pool.h"

typedef struct {
    int dimension, cuts;
    double *normals; /* cuts × dimension; scaled in place, with the limits */
    double *limits;  /* normal·w <= limit */
    const double *gains;
} rb_cut_ball;

/* Fills `w`, and the cuts' multipliers u: the maximum is at most limits·u + |gains - normalsᵀu|. */
void rb_maximize_on_cut_ball(rb_pool *pool, const rb_cut_ball *ball, double *w, double *multipliers);

#endif
