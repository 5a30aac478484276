/* A type's own algorithms know nothing of side conditions. So a problem that has some gets a table of its
 * own, which asks them about the plain problem: required and forbidden variables as fixings, and rows at a
 * price. Where that does not settle a question, the whole model does. */
#ifndef RB_CONDITIONED_H
#define RB_CONDITIONED_H

#include "problems/problem.h"

/* conditioned.c. */
void rb_wrap_in_conditions(rb_pool *pool, rb_problem *problem);

/* The state of such a problem's oracle. */
typedef struct {
    rb_oracle *unconditioned;
    signed char *fixed; /* a query's fixings, and the conditions' */
    double *prices;     /* per side row: its multiplier in the last relaxation */
    double *surcharges; /* what `complete` adds to that, to keep within the row */
    bool has_succeeded; /* that has */
    double squeezing_work;
} rb_conditioned;

/* pricing.c */

/* Fills `priced` with costs - Rᵀπ, and gives the constant that the rows' sides add. */
double rb_price_rows(const rb_conditions *conditions, const double *prices, const double *costs,
                     int variables, double *priced);
/* Fills each side row's activity. */
void rb_side_activities(rb_pool *pool, const rb_problem *problem, rb_sparse x, double *activities);
/* Whether x keeps to the conditions, as a solution must. */
bool rb_meets_conditions(rb_pool *pool, const rb_problem *problem, rb_sparse x);
/* A rough relaxation, by the plain problem's at the best prices. `query` has the conditions' fixings. */
rb_answer rb_relax_by_pricing(rb_oracle *oracle, const rb_query *query);

/* branching.c: `solve`, likewise, for a type whose relaxation never breaks a fixing. */
rb_answer rb_solve_by_pricing(rb_oracle *oracle, const rb_query *query);

#endif
