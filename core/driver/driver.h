/* Takes a job whose set is stated, not learned from a history, from its first search to its result. */
#ifndef RB_DRIVER_H
#define RB_DRIVER_H

#include "methods/method.h"

/* The time for making a result after the time limit or a cancel. Everything must end within a second. */
static const double RB_GRACE_SECONDS = 0.2;

/* solve.c: the result has passed verification. `host` may not be NULL. */
rb_result *rb_solve_stated(rb_pool *pool, const rb_job *job, const rb_host *host);

/* conclude.c: fills in the result of a run whose method has returned. */
void rb_conclude(rb_run *run, rb_result *result);

#endif
