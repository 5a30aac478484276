/* A piece of a box, a budget or an ellipsoid, and the move within it that is worst for a linear function. */
#ifndef RB_PIECE_H
#define RB_PIECE_H

#include "recourse/planner.h"

/* The moves start + ζ, for -fall <= ζ <= rise, where ζ spends no more than the budget. Those that break the
 * set's constraints are left out. An ellipsoid is only ever whole, and its `rise` and `fall` enclose it. */
typedef struct {
    double *start, *rise, *fall;
    double budget;
} rb_piece;

rb_piece rb_whole_set(rb_pool *pool, const rb_parameters *parameters);
/* The piece of a box or a budget within these bounds on the moves. */
rb_piece rb_piece_within(rb_pool *pool, const rb_parameters *parameters, const double *low,
                         const double *high);

static inline bool rb_can_move(const rb_piece *piece, int k)
{
    return piece->rise[k] > 0 || piece->fall[k] > 0;
}

/* The most of the budget that the parameter can spend within the piece. */
double rb_most_spent(const rb_parameter_set *set, const rb_piece *piece, int k);

/* The greatest value of gradient·ζ, leaving the set's constraints aside. `moves` is optional, and gets the
 * start + ζ that attains it. */
double rb_greatest_gain(rb_pool *pool, const rb_parameters *parameters, const rb_piece *piece,
                        const double *gradient, double *moves);
/* Fills `moves` with those in the piece, constraints and all, at which gradient·moves is greatest. False if
 * none was found; they are then the start. */
bool rb_find_worst_moves(rb_planner *planner, const rb_piece *piece, const double *gradient, double *moves);

#endif
