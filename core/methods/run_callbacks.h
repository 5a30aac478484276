/* Connects a branch-and-cut search to a run: solutions and bounds go to the run, and the run's incumbent
 * gives the search its cutoff. A search that needs more replaces a callback, and may call these from its own.
 */
#ifndef RB_RUN_CALLBACKS_H
#define RB_RUN_CALLBACKS_H

#include "methods/run.h"

/* A search with more state embeds it first. */
typedef struct {
    rb_mip_callbacks mip;
    rb_run *run;
    const double *costs; /* for the type's own rounding, if it has one; NULL to do without that */
    double constant;     /* what the model's costs leave out of a solution's value */
} rb_run_callbacks;

rb_run_callbacks rb_callbacks_for(rb_run *run, const double *costs, double constant);
/* Brings the cutoff up to date with the run's incumbent. */
void rb_update_cutoff(rb_mip_callbacks *callbacks);
/* The `found` callback: offers the solution to the run. */
void rb_offer_found(rb_mip_callbacks *callbacks, rb_sparse x);

#endif
