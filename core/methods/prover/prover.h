/* One attempt at a proof. Values are in the minimizing sense, without the offset. */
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
    double reached; /* by the part that it is stuck on */
    int last_split; /* its step */
    int depth;      /* of the searches' recursion */

    bool has_open_variables, has_free_variables; /* some lack one bound, and some both */
    double *costs;                               /* of the box or the scenario last priced */
    rb_sparse point;                             /* a buffer over the variables */
    rb_pseudocost *pseudocosts;
    signed char *perturbation_signs[2]; /* see cost_perturbation.c */
} rb_prover;

/* steps.c: each writes a step if the checker takes it. */
bool rb_write_step(rb_prover *p, rb_step step);
/* A close or a fix. It may lose `spare` of its bound to shorter numbers. */
bool rb_write_bounding(rb_prover *p, rb_step step, double spare);
/* Takes back the steps from this one on, which opened parts and added rows but closed none of the others. */
void rb_take_back(rb_prover *p, int steps, int open, int added);
/* False once the attempt has ended, which it may do now. */
bool rb_may_go_on(rb_prover *p);
void rb_get_stuck(rb_prover *p, double reached);
/* Offers a whole point if it is a solution. One that beats the target leaves the attempt stuck. */
void rb_meet_point(rb_prover *p, rb_sparse x);
/* What a bound under these costs, with their constant, should reach for a close to be taken. */
double rb_closing_level(const rb_prover *p, double constant, bool has_integer_costs);
/* Whether a fix with this room holds for a checker that allows itself 1e-9. */
bool rb_is_safe_to_fix(const rb_prover *p, double room);
/* How many variables are open, and how many of them a fix with these multipliers of the costs would settle.
 */
typedef struct {
    int open, settled;
} rb_fix_count;
rb_fix_count rb_count_fix(const rb_prover *p, const signed char *fixed, const double *multipliers,
                          double room);
/* The top part's bounds, as an oracle takes them. */
void rb_fixings_of_part(const rb_prover *p, signed char *fixed);

/* free_variables.c: moves the bounding's multipliers a little, so that as many continuous variables with no
 * bound at all as may be get a reduced cost of exactly 0. */
rb_sparse rb_cancel_free_variables(const rb_prover *p, rb_pool *pool, const rb_step *bounding);

/* boxes.c */
typedef struct {
    double constant;
    bool has_integer_costs;
} rb_box_costs;
/* Fills `costs` with the top part's; with 0 in a proof that there is no solution. */
rb_box_costs rb_price_box(rb_prover *p);
typedef struct {
    rb_step step;
    double loss; /* how much of the point's worst case the box leaves out; 0 if no split would help */
} rb_box_split;
rb_box_split rb_split_for(const rb_prover *p, rb_sparse x);
/* Rather than branching on a fractional point, whose bound lacks so much. */
bool rb_is_worth_splitting(rb_box_split split, double lacking);
/* Whether to go on by scenarios. With several parameters, no split parts a solution from the ridge that it
 * is best on. */
bool rb_boxes_are_spent(const rb_prover *p, int splits, int open_variables);

/* Each closes the top part, or ends the attempt. */
void rb_prove_by_programs(rb_prover *p, bool by_boxes);
/* by_oracle.c: by the oracle, or where it does not suit the job by programs. */
void rb_prove_by_boxes(rb_prover *p);
/* by_game.c: by games that start from this scenario, or where they do not suit the job by programs. */
void rb_prove_by_scenarios(rb_prover *p, rb_sparse scenario);

#endif
