/* The exact adversary of a box or a budget. It builds a policy for a first stage, piece by piece, whose cost
 * is within a target; or it finds cases that cost more. It needs no bound on the multipliers, and so no big
 * M. */
#ifndef RB_POLICY_TREE_H
#define RB_POLICY_TREE_H

#include "recourse/piece.h"
#include "recourse/second_stage.h"

/* Alternates between the second stage's multipliers and the moves that are worst for them, for as long as the
 * cost rises. The moves may start outside the set. Gives the cost at those that it ends with, for which the
 * second stage is then solved. */
double rb_climb(rb_second_stage *stage, const rb_piece *whole, double *moves, bool are_in_set);

typedef struct {
    const double *x;
    double target;
    rb_pool *pool; /* for the policy. Without one only the set's vertices are covered, and nothing is kept */
    double deadline, work; /* a work of 0 sets no limit */
} rb_tree_request;

typedef struct {
    bool is_complete; /* no case costs more than the target */
    const rb_policy *policy;
    double ceiling;      /* if it is complete: no case costs more than this */
    double worst;        /* of the cases that were met on the way, */
    double *worst_moves; /* and that case */
    rb_matrix beyond;    /* the moves of those that cost more than the target */
} rb_tree_outcome;

rb_tree_outcome rb_build_policy_tree(rb_pool *pool, rb_planner *planner, rb_tree_request request);

#endif
