/* Solving a job with HiGHS or GLPK. They get it as one dualized model, and work alone or in a race with
 * our search. A point that they find counts only once it passes the same checks as ours. */
#ifndef RB_PORTFOLIO_H
#define RB_PORTFOLIO_H

#include "methods/conflict.h"

/* external_model.c */

typedef struct {
    rb_pool *pool;
    rb_run *run;
    rb_model model; /* the problem's columns come first */
    double *costs, constant;
    double elsewhere; /* a lower bound for the solutions that the model leaves out or overprices */
    rb_lp *lp;
} rb_external_model;

/* Why the job cannot be put as one linear model, or NULL. */
const char *rb_external_obstacle(const rb_problem *problem, const rb_set *set);
/* Builds the model, narrowed by what the search has learned so far. The incumbent always stays feasible in
 * it. */
rb_external_model rb_external_model_of(rb_pool *pool, rb_run *run);
/* Repairs a point of the model if need be, and offers it to the run. False if it yields no solution. */
bool rb_offer_external_point(rb_external_model *external, const double *x);
/* The best solution as a point of the model, or NULL. */
const double *rb_incumbent_as_external_point(rb_external_model *external);

/* race.c */

typedef struct rb_race rb_race;
/* From now on HiGHS gets turns from within rb_poll, once our search has had its head start. */
rb_race *rb_start_race(rb_run *run);
/* Lets HiGHS finish what the search has left open, and ends it. */
void rb_finish_race(rb_race *race);

/* confirmation.c */

/* Solves the job with no help from our search. */
void rb_solve_externally(rb_run *run);
/* Confirms a run's verdict of infeasible or unbounded by independent means, or corrects the run. If it is
 * infeasible, fills `conflict` as rb_find_conflict does. */
void rb_confirm_verdict(rb_run *run, rb_conflict *conflict, double least_work);
/* Only the check of unboundedness. */
void rb_confirm_unbounded(rb_run *run);

#endif
