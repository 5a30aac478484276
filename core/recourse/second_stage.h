/* The recourse problem: with the first stage held and the parameters known, the best values of the adaptive
 * variables. One warm linear program serves all cases. Each of its rows has a column that is fixed at what
 * the first stage and the parameters add to the row, so a new case only changes bounds. */
#ifndef RB_SECOND_STAGE_H
#define RB_SECOND_STAGE_H

#include "base/team.h"
#include "engines/lp.h"
#include "recourse/planner.h"

/* The share of a side's tolerance by which a response may pass it. A first stage meets its own rows only to
 * within rounding, and would otherwise seem to have no response in the very case that it was made for. */
static const double RB_LEEWAY = 0.1;

typedef struct {
    rb_pool *pool, *lp_pool;
    rb_planner *planner;
    rb_limits *limits;
    const rb_staged_model *staged;
    rb_indices rows;
    rb_lp *lp;
    double *now, *usual_shifts; /* the first stage, dense; and what it adds to each row */
    double usual_cost;          /* of the first stage, with the offset */

    /* Of the last solve. The multipliers bound the cost from below in every case and for every first stage,
     * by `bound` here. If there was no response, they bound by how much the rows must break instead. */
    double *x; /* all variables */
    double cost, bound;
    double rest;     /* the part of the cost that no adaptive variable bears */
    double *weights; /* per row: how the bound changes with what is added to the row */
    bool is_refuted; /* not even fractional values make a response */
} rb_second_stage;

rb_second_stage *rb_new_second_stage(rb_pool *pool, rb_planner *planner, rb_limits *limits);
/* The stage that a member of a team is to use: the given one if it is its own thread, and otherwise a copy
 * with a planner of its own. */
rb_second_stage *rb_stage_for_member(const rb_member *member, rb_second_stage *stage);
/* A rough guess. */
double rb_work_of_response(const rb_second_stage *stage);
/* x is dense, and its adaptive entries are ignored. */
void rb_hold_first_stage(rb_second_stage *stage, const double *x);

/* These give the whole cost: infinite if there is no response, -infinity if it can fall without limit, and
 * NaN if the solve was stopped or failed. The first lets integer variables be fractional. */
double rb_respond_linearly(rb_second_stage *stage, const double *moves);
/* Call it after the first. Where the cost can fall without limit, a finite `floor` asks for any response that
 * costs no more. */
double rb_respond_wholly(rb_second_stage *stage, double floor);
/* Both in turn, without a floor. */
double rb_respond(rb_second_stage *stage, const double *moves);
/* Whether the last linear response is whole where it must be. It is then rounded. */
bool rb_is_response_whole(rb_second_stage *stage);

/* After a solve that found no response: rows that cannot all hold. None if only whole numbers are the cause.
 */
rb_indices rb_rows_without_response(rb_pool *pool, const rb_second_stage *stage);
/* Fills in how the last linear solve's bound changes with each move. */
void rb_gradient_of_bound(const rb_second_stage *stage, double *gradient);
/* That bound as a function of the first stage, at the same moves: constant + terms·x. If it is one on the
 * cost, it leaves out `usual_cost`. */
rb_sparse rb_bound_by_first_stage(rb_pool *pool, const rb_second_stage *stage, const double *moves,
                                  double *constant);

/* Gives a plan its best response to the usual values, and their cost. */
void rb_add_usual_response(rb_planner *planner, rb_plan *plan);

#endif
