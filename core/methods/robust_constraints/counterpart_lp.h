/* The counterpart's linear program, with the costs' worst case, and the cuts that it gathers. */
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

/* program.c */

rb_counterpart_lp rb_counterpart_lp_of(rb_pool *pool, rb_run *run, rb_counterpart counterpart);
/* Solves and cuts. Without whole variables that is the job; else it gives the run a bound. With cones, it
 * also finds out whether the run is unbounded. */
rb_lp_status rb_solve_root(rb_counterpart_lp *program);
/* Offers the run the best solution that has the whole values of x. */
void rb_refit_continuous(rb_counterpart_lp *program, rb_sparse x);
/* The model, with those of the cuts that bind and use only its columns. */
rb_model rb_with_cuts(rb_pool *pool, rb_counterpart_lp *program, const rb_model *model);

/* cuts.c: rows that the dense x breaks and no solution does, each with only a lower side. A cone counts as
 * broken from this share of its norm on. With `is_brief`, it gets one cut and not one for each entry. */
rb_model rb_cuts_at(rb_pool *pool, const rb_counterpart_lp *program, const double *x, double tolerance,
                    bool is_brief);
/* Whether any point may have such cuts. */
bool rb_can_cut(const rb_run *run, const rb_counterpart *counterpart);

#endif
