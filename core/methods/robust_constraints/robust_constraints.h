/* Jobs with uncertain rows. Their searches reduce them to jobs without, which `auto` solves. */
#ifndef RB_ROBUST_CONSTRAINTS_H
#define RB_ROBUST_CONSTRAINTS_H

#include "methods/method.h"

/* inner.c: a job that is solved for the sake of another, by the same method and in its time. */

/* Users embed it first in their own state. */
typedef struct rb_inner {
    rb_run run;
    /* Optional: told of each better solution and bound. It may give up. */
    void (*hear)(struct rb_inner *inner);
    bool gives_up;
    double most_work; /* 0 is no limit */

    rb_run *outer;
    rb_job job;
    rb_limits limits;
    rb_host host;
    double counted_work;
    long counted_calls;
} rb_inner;

/* With the outer run's options, but for one solution. `rows` may be NULL. */
void rb_open_inner(rb_pool *pool, rb_inner *inner, rb_run *outer, const rb_problem *problem,
                   const rb_set *set, const rb_uncertain_rows *rows);
/* The same for the problem with these costs, which are certain, and in the minimizing sense. */
void rb_open_certain_inner(rb_pool *pool, rb_inner *inner, rb_run *outer, const rb_problem *problem,
                           const double *costs, const rb_uncertain_rows *rows);
/* The same for a model whose first columns are the outer problem's. The others cost nothing. Its solutions
 * and bounds are passed on to the outer run. */
void rb_open_model_inner(rb_pool *pool, rb_inner *inner, rb_run *outer, const rb_model *model);
void rb_run_inner(rb_inner *inner);
/* Charges the outer run for what was done since. */
void rb_account_for(rb_inner *inner);

/* weight_search.c: false, having done nothing, unless the rows suit it. */
bool rb_weight_search(rb_run *run);

/* counterpart_search.c */
void rb_counterpart_search(rb_run *run);

/* search.c: `auto`, for a job with uncertain rows. */
void rb_search_with_rows(rb_run *run);

/* logic_search.c: `auto` and rb_confirm_verdict, for a job with logical conditions. The second gives the
 * reason that there is no solution, or NULL if the conflict's rows tell it. */
void rb_search_with_logic(rb_run *run);
const char *rb_confirm_verdict_with_logic(rb_run *run, rb_conflict *conflict);

/* infeasibility.c: rb_confirm_verdict, for a job with uncertain rows. Where they are the cause, it gives the
 * reason that there is no solution; else NULL. */
const char *rb_confirm_verdict_with_rows(rb_run *run, rb_conflict *conflict);

#endif
