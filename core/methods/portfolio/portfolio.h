/* The job on other engines than our search: as one dualized model, which they solve alone or in a race with
 * it. Their points count only once they pass as ours must. */
#ifndef RB_PORTFOLIO_H
#define RB_PORTFOLIO_H

#include "methods/conflict.h"

/* external_model.c */

typedef struct {
    rb_pool *pool;
    rb_run *run;
    rb_model model; /* the problem's columns come first */
    double *costs, constant;
    double elsewhere; /* no solution that the model leaves out or overprices is better */
    rb_lp *lp;
} rb_external_model;

/* Why the job cannot be put as one linear model, or NULL. */
const char *rb_external_obstacle(const rb_problem *problem, const rb_set *set);
/* With what the running search has learned, if any. The best solution is always one of the model's. */
rb_external_model rb_external_model_of(rb_pool *pool, rb_run *run);
/* Offers the run the solution at this point of the model, mended if need be. False if there is none. */
bool rb_offer_external_point(rb_external_model *external, const double *x);
/* The best solution as a point of the model, or NULL. */
const double *rb_incumbent_as_external_point(rb_external_model *external);

/* race.c */

typedef struct rb_race rb_race;
/* From now on HiGHS joins in whenever the run's clock has counted enough work. */
rb_race *rb_start_race(rb_run *run);
/* Lets HiGHS finish what the search has left open, and ends it. */
void rb_finish_race(rb_race *race);

/* confirmation.c */

/* Solves the job with no help from our search. */
void rb_solve_externally(rb_run *run);
/* Before a run says that it has no solution, or no best one: confirms that, or corrects the run. Fills the
 * conflict of one that is infeasible, as rb_find_conflict does. */
void rb_confirm_verdict(rb_run *run, rb_conflict *conflict, double least_work);
/* The part of that which asks whether the relaxation is unbounded. */
void rb_confirm_unbounded(rb_run *run);

#endif
