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

    bool has_open_variables; /* some lack a bound */
    double *costs;           /* of the box or the scenario last priced */
    rb_sparse point;         /* a buffer over the variables */
    rb_pseudocost *pseudocosts;
    signed char *leanings[2]; /* see leaning.c */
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
double rb_closing_level(const rb_prover *p, double constant, bool has_whole_costs);
/* Whether a fix with this room holds for a checker that allows itself 1e-9. */
bool rb_is_safe_to_fix(const rb_prover *p, double room);
/* The top part's bounds, as an oracle takes them. */
void rb_fixings_of_part(const rb_prover *p, signed char *fixed);

/* boxes.c */
typedef struct {
    double constant;
    bool has_whole_costs;
} rb_box_costs;
/* Fills `costs` with the top part's; with 0 in a proof that there is no solution. */
rb_box_costs rb_price_box(rb_prover *p);
typedef struct {
    rb_step step;
    double loss; /* how much of the point's worst case the box leaves out; 0 if no split would help */
} rb_box_split;
rb_box_split rb_split_for(const rb_prover *p, rb_sparse x);
/* Whether to go on by scenarios. With several parameters, no split parts a solution from the ridge that it
 * is best on. */
bool rb_boxes_are_spent(const rb_prover *p, int splits, int open_variables, rb_sparse x);

/* Each closes the top part, or ends the attempt. */
void rb_prove_by_oracle(rb_prover *p);
void rb_prove_by_programs(rb_prover *p, bool by_boxes);
/* by_game.c: by games that start from this scenario, or where they do not suit the job by programs. */
void rb_prove_by_scenarios(rb_prover *p, rb_sparse scenario);

#endif
#include <stdlib.h>
#ifndef TUNE
#define TUNE(name, usual) __extension__({ static double v_ = NAN; if (isnan(v_)) v_ = getenv(name) ? atof(getenv(name)) : (usual); v_; })
#endif
