/* The state of one attempt at a proof. docs/proofs.md defines its terms: parts, boxes, steps and
 * boundings. Values are in the minimizing sense, without the offset. */
#ifndef RB_PROVER_H
#define RB_PROVER_H

#include "methods/method.h"
#include "verify/proof.h"

typedef enum { RB_PROVING, RB_OUT_OF_TIME, RB_OUT_OF_ROOM, RB_STUCK } rb_ending;

typedef struct {
    rb_pool *pool;       /* the attempt's */
    rb_pool *proof_pool; /* the steps', which outlives it */
    rb_run *run;         /* a copy with an oracle of its own, to which the solutions met are offered */
    rb_parts *parts;     /* the checker's */
    rb_proof proof;
    double entries, most_entries;
    double target; /* infinite for a proof that there is no solution */
    rb_ending ending;
    double reached; /* the bound of the part on which the attempt is stuck */
    int last_split; /* the number of steps up to and with the last `split` */
    rb_search_tree tasks;

    bool has_open_variables, has_free_variables; /* some lack one bound, and some both */
    double *costs;                               /* of the box or the scenario last priced */
    rb_sparse point;                             /* a buffer over the variables */
    rb_pseudocost *pseudocosts;
    signed char *perturbation_signs[2]; /* see cost_perturbation.c */
} rb_prover;

/* A node of the search: a part that is yet to be closed, and the way in which to try. Each search embeds it
 * first in its own kind of task. Tasks come up depth first, so each finds its part on top of the checker's.
 */
typedef struct rb_task {
    rb_node base;
    /* Closes the part, or opens tasks that will, the last for the part that is then on top. Otherwise it ends
     * the attempt. */
    void (*prove)(rb_prover *p, struct rb_task *task);
} rb_task;

/* steps.c */

/* Opens a copy of the task, which has `size` bytes, as a child of the current one. */
void *rb_open_task(rb_prover *p, rb_task *task, size_t size);
/* Works on the open tasks until none is left, or the attempt has ended. */
void rb_work_on_tasks(rb_prover *p);
/* Appends the step to the proof if the checker accepts it. */
bool rb_write_step(rb_prover *p, rb_step step);
/* The same for a `close` or a `fix`. Its multipliers are rounded to fewer digits, at a loss of up to
 * `spare` in the bound. */
bool rb_write_bounding(rb_prover *p, rb_step step, double spare);
/* Cuts the proof back to so many steps, open parts and added rows. The steps removed must not have closed
 * any older part. */
void rb_take_back(rb_prover *p, int steps, int open, int added);
/* Checks the limits on time and size. False once the attempt has ended. */
bool rb_may_go_on(rb_prover *p);
void rb_get_stuck(rb_prover *p, double reached);
/* Offers an integer point to the run, if it is a solution. One that beats the target disproves it, and
 * ends the attempt. */
void rb_meet_point(rb_prover *p, rb_sparse x);
/* The bound that a program must reach for the checker to accept a `close`, given the costs' constant. */
double rb_closing_level(const rb_prover *p, double constant, bool has_integer_costs);
/* Whether a `fix` is safe, even for a checker with a tolerance of 1e-9, when the bound is `room` below the
 * target. */
bool rb_is_safe_to_fix(const rb_prover *p, double room);
/* How many variables are unfixed, and how many of them a `fix` step would settle. */
typedef struct {
    int open, settled;
} rb_fix_count;
rb_fix_count rb_count_fix(const rb_prover *p, const signed char *fixed, const double *multipliers,
                          double room);
/* The top part's bounds, as an oracle takes them. */
void rb_fixings_of_part(const rb_prover *p, signed char *fixed);

/* free_variables.c */

/* Adjusts the step's multipliers slightly, so that as many free continuous variables as possible get a
 * reduced cost of exactly 0. */
rb_sparse rb_cancel_free_variables(const rb_prover *p, rb_pool *pool, const rb_step *bounding);

/* boxes.c */
typedef struct {
    double constant;
    bool has_integer_costs;
} rb_box_costs;
/* Fills the prover's `costs` with those of the top part's box, or with 0 in a proof of infeasibility. */
rb_box_costs rb_price_box(rb_prover *p);
typedef struct {
    rb_step step;
    double loss; /* how much of the point's worst case the box leaves out; 0 if no split would help */
} rb_box_split;
/* The split of the top part's box that best tightens its costs at x. */
rb_box_split rb_split_for(const rb_prover *p, rb_sparse x);
/* Whether to split the box rather than branch on a variable, when the bound is `lacking` below the target. */
bool rb_is_worth_splitting(rb_box_split split, double lacking);
/* Whether to stop splitting and bound by scenarios instead. With several parameters, a solution's best θ
 * can form a ridge that no number of splits isolates. */
bool rb_boxes_are_spent(const rb_prover *p, int splits, int open_variables);

/* Each of the next three opens a task for the top part. This one uses linear programs. */
void rb_prove_by_programs(rb_prover *p, bool by_boxes);
/* by_oracle.c */

/* Uses the type's oracle, or linear programs where the oracle does not suit the job. */
void rb_prove_by_boxes(rb_prover *p);
/* by_game.c */

/* Uses games that start from this scenario, or linear programs where games do not suit the job. */
void rb_prove_by_scenarios(rb_prover *p, rb_sparse scenario);

#endif
