/* The prover's linear program, over the variables that a part of the proof leaves unfixed. It serves that
 * part and all its descendants, and its dual multipliers become the proof's `close` and `fix` steps. */
#ifndef RB_PROGRAM_H
#define RB_PROGRAM_H

#include "methods/prover/prover.h"

/* What a row of the program means in the proof: one of the part's rows, or a share of the scenario δ. */
typedef struct {
    int row; /* or -1 */
    rb_sparse delta;
    bool is_useless; /* a narrower program leaves it out */
} rb_origin;

typedef struct {
    rb_pool *pool;
    rb_prover *p;
    /* True if the costs are those of the part's box of parameters. Otherwise extra columns and rows model
     * the adversary: the dualized model, or for an ellipsoid an epigraph column with a row for each
     * scenario ("reply") found so far. */
    bool by_boxes;
    rb_lp *lp;
    int own;        /* the leading columns, which are the problem's */
    int *variables; /* of those */
    rb_sparse held; /* the other variables' values */
    rb_origin *origins;
    int first_reply;     /* the rows from here on may be dropped */
    double unit;         /* of the column above the replies */
    double perturbation; /* as a share of a typical cost; see cost_perturbation.c */
    rb_lp *elastic;      /* for cost_perturbation.c */
    rb_sparse multipliers, scenario;

    /* Of the last solve. The values are with the constant. */
    rb_lp_status status;
    double constant, level, bound;
} rb_program;

/* program.c */

/* The program of the top part. This and the next two each give it a pool of its own. */
rb_program *rb_program_of_part(rb_prover *p, bool by_boxes);
/* A smaller program for the top part, which starts from the wider one's basis. */
rb_program *rb_narrow_program(const rb_program *wide, int spare_rows);
/* As rb_narrow_program, without the adversary's columns and rows. */
rb_program *rb_nominal_program(const rb_program *wide);
/* Drops the rows from `first` on that the last solve left slack. */
void rb_drop_slack_rows(rb_program *g, int first);

/* solving.c */
/* Gives the program the box's costs. */
void rb_price_program(rb_program *g);
/* Solves it within the top part's bounds. Stops early once its bound is high enough to close the part. */
void rb_solve_program(rb_program *g, int pivot_limit, bool with_replies);
/* The last solve's point, over the problem's variables, in the prover's buffer. */
rb_sparse rb_point_of(const rb_program *g, bool rounded);
/* Whether the top part leaves the column more than one value. */
bool rb_is_open(const rb_program *g, int column);
/* Whether the column was fractional in the last solve. */
bool rb_lies_between(const rb_program *g, int column);
bool rb_has_fractional_point(const rb_program *g);
/* A `close` or `fix` step from the last solve's multipliers. It is valid until the next call. */
rb_step rb_bounding_of(rb_program *g, robustd_step_kind kind);
/* Solves it, and closes the part if that is possible. */
bool rb_try_to_close(rb_program *g);

/* leaf.c */

/* Closes a part that has nothing left to branch on, at any effort. If that fails, the attempt is stuck. */
void rb_close_leaf(const rb_program *wide);

/* cost_perturbation.c */
/* The direction in which to push the variable's reduced cost away from 0, so that it points to a finite
 * bound: 1, -1, or 0 for no push. */
int rb_perturbation_sign(rb_prover *p, int variable, bool has_costs);
/* Closes a part whose program is infeasible, with Farkas multipliers. */
bool rb_close_as_empty(rb_program *g);

/* cuts.c */

/* Separates cuts, and proves those that raise the bound enough. Returns a program that has them, or NULL. */
rb_program *rb_cut_program(const rb_program *g);

/* subtours.c */

/* Adds the subtours that a tour's program violates to the part. Returns a program that has them, or NULL if
 * it violates none. */
rb_program *rb_program_with_subtours(const rb_program *g);

/* branching.c */
typedef struct {
    int column; /* -1 if every integer column is fixed */
    double at, x;
} rb_branch;
rb_branch rb_choose_branch(rb_program *g);
void rb_learn_from_branch(rb_program *g, rb_branch branch, bool up, double gain);

#endif
