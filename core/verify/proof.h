/* A proof that no solution is better than a bound, and its checker. docs/proofs.md defines the steps, and
 * says why they hold. */
#ifndef RB_PROOF_H
#define RB_PROOF_H

#include "job.h"
#include "verify/real.h"

/* What the checker takes: steps, entries of their vectors, and operations as rb_arithmetic counts them. */
enum { RB_MOST_STEPS = 1000000, RB_MOST_PROOF_ENTRIES = 10000000 };
static const double RB_MOST_PROOF_WORK = 5e9;

/* One step of a proof. Its vectors have distinct indices, and its numbers are finite. The indices of
 * multipliers and of parameters are checked when the step is taken, and all others when it is read. */
typedef struct {
    robustd_step_kind kind;
    int index;        /* a branch's variable, or -1 for its vector; a split's parameter */
    double at;        /* or a cut's lower side */
    rb_sparse vector; /* or a bounding's multipliers; or a 1 for each node of a subtour */
    rb_sparse scenario;
    bool has_scenario, is_empty;
} rb_step;

typedef struct rb_proof {
    double bound; /* in the job's own sense; infinite if there is no solution */
    int count;
    rb_step *steps;
} rb_proof;

typedef struct {
    rb_sparse entries;
    double lower, upper;
} rb_row;

/* The checker's stack of parts, which are the open nodes of the proof's tree. Only the top one is stored
 * in full; undoing the trail of changes restores the others. */
typedef struct {
    rb_pool *pool;
    const rb_problem *problem;
    const rb_set *set;
    double bound; /* minimizing, with the offset */
    int open;     /* parts on the stack */

    double *lower, *upper; /* per variable */
    int parameters;
    double *low, *high;
    rb_row *added; /* the rows after the relaxation's */
    int added_count;
    rb_step lemma; /* the cut that the part is under, if its kind is one */

    struct rb_waiting_part *waiting;
    struct rb_change *trail;
    int changes;

    const char *box_fault; /* why boxes give no costs for this job, or NULL */
    bool *is_inexact;      /* per row of the relaxation */
    rb_arithmetic *arithmetic;
    rb_real *reduced; /* of the last bounding */
    double *dense;    /* scratch, all 0 between steps */
} rb_parts;

/* parts.c */
rb_parts *rb_first_part(rb_pool *pool, const rb_problem *problem, const rb_set *set, double bound);
/* Takes the step and gives NULL, or changes nothing and says why it is not valid. The step's vector must last
 * as long as the parts. */
const char *rb_take_step(rb_parts *parts, const rb_step *step);
/* Removes the top part without checking anything. */
void rb_drop_part(rb_parts *parts);
/* Why the proof is not valid, or NULL. Adds to `work`, which the proofs of one result share. */
const char *rb_proof_fault(rb_pool *pool, const rb_problem *problem, const rb_set *set, const rb_proof *proof,
                           double *work);

/* bounding.c */

/* The lower bound L that a `close` or `fix` step gives the top part. Its numbers are valid until the next
 * rb_calculate. */
typedef struct {
    const char *fault; /* why it is not valid, or NULL */
    int infinity;      /* the sign of L, if that is infinite; else 0 */
    rb_real least;     /* L, less the constant */
    rb_real constant;
} rb_bounding;
void rb_prepare_boundings(rb_parts *parts);
rb_bounding rb_bound_part(rb_parts *parts, const rb_step *step);
/* Whether every solution's cost, less the constant, is an integer. */
bool rb_has_integer_costs(rb_parts *parts, const rb_step *step);
/* Fills `costs` with the box's, as near as doubles come, and gives its constant. */
double rb_costs_of_box(rb_parts *parts, double *costs);
rb_row rb_row_of_part(const rb_parts *parts, int row);
/* The tolerance on this side of one of the relaxation's rows, as a share of max(1, |side|). */
double rb_leeway_of_row(const rb_parts *parts, int row, double side);

#endif
