/* A linear program over the variables that a part leaves open. It serves that part and all within it, and its
 * multipliers are a bounding. */
#ifndef RB_PROGRAM_H
#define RB_PROGRAM_H

#include "methods/prover/prover.h"

/* What a row's multiplier stands for: that of one of the part's rows, or a multiple of some δ. */
typedef struct {
    int row; /* or -1 */
    rb_sparse delta;
    bool is_useless; /* a narrower program leaves it out */
} rb_origin;

typedef struct {
    rb_pool *pool;
    rb_prover *p;
    /* Its costs are the box's, or else its further columns and rows make the adversary's choice: the dualized
     * model, or for an ellipsoid one column that lies above each of the replies so far. */
    bool by_boxes;
    rb_lp *lp;
    int own;        /* the leading columns, which are the problem's */
    int *variables; /* of those */
    rb_sparse held; /* the other variables' values */
    rb_origin *origins;
    int first_reply;     /* the rows from here on may be dropped */
    double unit;         /* of the column above the replies */
    double perturbation; /* the share of a typical cost that leaning takes */
    rb_lp *elastic;      /* for cost_perturbation.c */
    rb_sparse multipliers, scenario;

    /* Of the last solve. The values are with the constant. */
    rb_lp_status status;
    double constant, level, bound;
} rb_program;

/* program.c. Each lives in a pool of its own. */
rb_program *rb_program_of_part(rb_prover *p, bool by_boxes);
/* For the top part, from the basis that the wider one has. */
rb_program *rb_narrow_program(const rb_program *wide, int spare_rows);
/* The same, without the adversary. */
rb_program *rb_nominal_program(const rb_program *wide);
/* Drops the rows from `first` on that the last solve left slack. */
void rb_drop_slack_rows(rb_program *g, int first);

/* solving.c */
/* Gives the program the box's costs. */
void rb_price_program(rb_program *g);
/* Solves it for the top part, until its bound reaches the level. */
void rb_solve_program(rb_program *g, int pivot_limit, bool with_replies);
/* The last solve's point, over the problem's variables, in the prover's buffer. */
rb_sparse rb_point_of(const rb_program *g, bool rounded);
bool rb_is_open(const rb_program *g, int column);
/* Two whole numbers, in the last solve. */
bool rb_lies_between(const rb_program *g, int column);
bool rb_has_fractional_point(const rb_program *g);
/* The last solve's bounding; it lasts until the next call. */
rb_step rb_bounding_of(rb_program *g, robustd_step_kind kind);
/* Solves it, and closes the part if that is possible. */
bool rb_try_to_close(rb_program *g);

/* leaf.c: closes a part with nothing left to branch on, whatever the effort; or else is stuck. */
void rb_close_leaf(const rb_program *wide);

/* cost_perturbation.c */
/* The way in which to push the variable's reduced cost off 0, so that it leads to a bound: 1, -1 or 0. */
int rb_perturbation_sign(rb_prover *p, int variable, bool has_costs);
/* Closes a part whose program has no point. */
bool rb_close_as_empty(rb_program *g);

/* cuts.c: writes the cuts that pay, and gives a program that has them; or NULL. */
rb_program *rb_cut_program(const rb_program *g);

/* branching.c */
typedef struct {
    int column; /* -1 if every integer column is fixed */
    double at, x;
} rb_branch;
rb_branch rb_choose_branch(rb_program *g);
void rb_learn_from_branch(rb_program *g, rb_branch branch, bool up, double gain);

#endif
