/* A sub-solve: a run on another instance, made for the sake of a parent run. It has its own memory, oracle,
 * incumbent and limits, and it spends a share of what the parent has left.
 *
 * It charges the parent for its work as it goes, and stops when the parent must. */
#ifndef RB_SUBSOLVE_H
#define RB_SUBSOLVE_H

#include "methods/method.h"

/* What a sub-solve may spend. A member that is 0 sets no limit beyond the parent's. */
typedef struct {
    double time;          /* a share of the time that the parent has left */
    double work;          /* in the units of rb_limits */
    double work_per_call; /* what each oracle call adds to that, for oracles that count no work themselves */
    unsigned barred;      /* engines, besides those that the parent may not use */
    bool is_uncounted;    /* its oracle calls are not added to the parent's */
} rb_share;

/* It refers to itself, so it must not move once it is open. Users who set the run's `on_progress` embed it
 * first in their own state. */
typedef struct {
    rb_run run;
    rb_job job;    /* the copy that the run's instance refers to; its options may be changed */
    bool gives_up; /* set it to stop the sub-solve */

    rb_run *parent;
    rb_share share;
    rb_limits limits;
    double charged_work;
    long charged_calls;
} rb_subsolve;

/* It lasts as long as `pool`, and so must the arrays of the instance. It seeks one solution, even if the
 * parent seeks a strategy. The instance's rows may be NULL for none, and its options for the parent's. */
void rb_open_subsolve(rb_pool *pool, rb_subsolve *sub, rb_run *parent, rb_instance instance, rb_share share);
/* The same with certain costs, which are in the minimizing sense; NULL makes them all 0. */
void rb_open_nominal_subsolve(rb_pool *pool, rb_subsolve *sub, rb_run *parent, rb_instance instance,
                              const double *costs, rb_share share);
/* The same for a reformulation: a model whose first columns are the parent's variables, and whose other
 * columns cost nothing. Its solutions and bounds are passed on to the parent as they come. */
void rb_open_reformulation(rb_pool *pool, rb_subsolve *sub, rb_run *parent, const rb_model *model);

/* Runs the options' method, which seeks only solutions below the cutoff, or below any that were offered. If
 * it finds none, its bound is at most the cutoff. */
void rb_run_subsolve(rb_subsolve *sub, double cutoff);
/* Adds what the sub-solve has spent since the last call to the parent's account. rb_run_subsolve does so
 * itself. */
void rb_charge_parent(rb_subsolve *sub);

#endif
