/* Takes a job whose set is stated, not learned from a history, from its first search to its result. */
#ifndef RB_DRIVER_H
#define RB_DRIVER_H

#include "methods/method.h"

/* The time for making a result after the time limit or a cancel. Everything must end within a second. */
static const double RB_GRACE_SECONDS = 0.2;

/* A run for the user's own job, or for one value of its sweep. */
typedef struct {
    rb_run run;
    rb_sparse flat_ray; /* if it is not empty, the search's bound is in doubt; see methods/flat_ray.c */
    bool is_cut_short;  /* by the time limit or a cancel */
    bool has_open_ties; /* an exact tie-break was asked for, and did not finish */
} rb_job_run;

/* solve.c: the result has passed verification. `host` may not be NULL. */
rb_result *rb_solve_stated(rb_pool *pool, const rb_job *job, const rb_host *host);

/* progress.c */
/* The `on_progress` of the run whose solutions and bounds the host is shown. */
void rb_report_to_host(rb_run *run);
/* For that run, the bound that the job had reached before it was resumed. Otherwise -infinity. */
double rb_resumed_bound(const rb_run *run);

/* conclude.c: fills in the result of a run whose method has returned. */
void rb_conclude(rb_job_run *top, rb_result *result);

#endif
