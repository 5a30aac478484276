/* Oracles for problems with side conditions. A type's own algorithms know nothing of those, so they are
 * wrapped. The wrapper passes the variables that they hold to them as fixings, and side rows as
 * Lagrangian prices on the costs. If that does not answer a query, it solves the full linear model. */
#ifndef RB_CONDITIONED_H
#define RB_CONDITIONED_H

#include "problems/problem.h"

/* conditioned.c */

/* Replaces the problem's algorithms by the wrapper's. With `has_bounds`, conditions have narrowed its
 * model's. */
void rb_wrap_in_conditions(rb_pool *pool, rb_problem *problem, bool has_bounds);

/* The state of such a problem's oracle. */
typedef struct {
    rb_oracle *unconditioned;
    signed char *fixed; /* a query's fixings, and the conditions' */
    double *prices;     /* per side row: its multiplier in the last relaxation */
    double *surcharges; /* what the heuristic `complete` adds to the price, to stay within the row */
    bool has_succeeded; /* `complete` has found a solution before */
    double squeezing_work;
} rb_conditioned;

/* pricing.c */

/* Fills `priced` with costs - Rᵀπ, and gives the constant that the rows' sides add. */
double rb_price_rows(const rb_conditions *conditions, const double *prices, const double *costs,
                     int variables, double *priced);
/* Fills each side row's activity. */
void rb_side_activities(rb_pool *pool, const rb_problem *problem, rb_sparse x, double *activities);
/* Whether x meets the side conditions, to the tolerance of a solution. */
bool rb_meets_conditions(rb_pool *pool, const rb_problem *problem, rb_sparse x);
/* The oracle's `relax`, approximately: the Lagrangian relaxation of the side rows. `query` includes the
 * conditions' fixings. */
rb_answer rb_relax_by_pricing(rb_oracle *oracle, const rb_query *query);

/* branching.c */

/* The oracle's `solve`, by branching on that relaxation. The type's own `relax` must obey fixings. */
rb_answer rb_solve_by_pricing(rb_oracle *oracle, const rb_query *query);

#endif
