/* The linear relaxation of the robust counterpart (methods/counterpart.h), including the costs' worst
 * case, and the cuts that are added to it. */
#ifndef RB_COUNTERPART_LP_H
#define RB_COUNTERPART_LP_H

#include "methods/counterpart.h"
#include "methods/method.h"

typedef struct {
    rb_pool *pool;
    rb_run *run;
    rb_counterpart counterpart; /* priced */
    double *costs;
    rb_lp *lp; /* its rows after the counterpart's are cuts */
    bool cuts_budgets;
    rb_lp_status status; /* of the last solve */
} rb_counterpart_lp;

/* counterpart_lp.c */

rb_counterpart_lp rb_counterpart_lp_of(rb_pool *pool, rb_run *run, rb_counterpart counterpart);
/* Solves the relaxation, and adds cuts. That solves the job if all variables are continuous, and otherwise
 * gives the run a bound. With cones it also decides whether the job is unbounded. */
rb_lp_status rb_solve_root(rb_counterpart_lp *program);
/* Fixes the integer variables at their values in x, optimizes the rest, and offers the result to the run. */
void rb_refit_continuous(rb_counterpart_lp *program, rb_sparse x);
/* A copy of `model` with those of the program's cuts that are tight and use only its columns. */
rb_model rb_with_cuts(rb_pool *pool, rb_counterpart_lp *program, const rb_model *model);

/* cuts.c */

/* Valid inequalities, each with only a lower side, that the dense x violates. A cone counts as violated by
 * more than `tolerance` times its norm. With `is_brief` it gets one cut, and otherwise one for each entry. */
rb_model rb_cuts_at(rb_pool *pool, const rb_counterpart_lp *program, const double *x, double tolerance,
                    bool is_brief);
/* Whether any point may have such cuts. */
bool rb_can_cut(const rb_run *run, const rb_counterpart *counterpart);

#endif
