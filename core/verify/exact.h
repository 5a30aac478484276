/* The sums in a certificate, evaluated in exact arithmetic. The certifier and the checker both use them. */
#ifndef RB_EXACT_H
#define RB_EXACT_H

#include "job.h"
#include "verify/dyadic.h"

/* A result's x: its solution, or its strategy's exact mean. */
typedef struct {
    rb_pool *pool;
    const rb_problem *problem;
    const rb_set *set;
    const rb_mixture *mixture;
    rb_matrix uses; /* line j lists what each of the mixture's solutions gives variable j */
    int *support, support_size;
    rb_dyadic *mean; /* scratch */
} rb_exact;

rb_exact rb_exact_of(rb_pool *pool, const rb_problem *problem, const rb_set *set, const rb_result *result);
/* x_j, rounded away from 0. */
double rb_amount_rounded_out(rb_exact *exact, int j);
/* The vector |x|, rounded up. */
rb_sparse rb_sizes_rounded_up(rb_pool *pool, rb_exact *exact);
/* v = (Fᵀx - Aᵀθ - y + s) at coordinate r, given y and s there. For a budget it is d_r times that, which
 * makes its 1/d_r exact. */
void rb_exact_excess(rb_exact *exact, rb_dyadic *v, int r, const double *theta, double y, double s);
/* For a set of scenarios: what x costs in each. */
rb_sparse rb_scenario_costs_rounded_up(rb_exact *exact);
/* Whether Fᵀx can be other than 0 at coordinate r. */
bool rb_is_exposed(const rb_exact *exact, int r);

/* Evaluates a certificate: in the minimizing sense, x costs at most linear + √square. Both must be 0 on
 * entry. Returns a coordinate at which the multipliers are not dual feasible, or -1 if they all are. */
int rb_certified_cost(rb_exact *exact, const rb_certificate *certificate, rb_dyadic *linear,
                      rb_dyadic *square);

/* certificate.c: why the result's multipliers do not prove its certificate's bound, or NULL. */
const char *rb_certificate_fault(rb_pool *pool, const rb_problem *problem, const rb_set *set,
                                 const rb_result *result);

/* rows.c */

/* An uncertain row recast as a problem and a result whose worst case is the row's reach, so that the code
 * for certificates of costs applies to it. */
typedef struct {
    rb_problem problem;
    rb_result result;
} rb_row_stage;
rb_row_stage rb_stage_of(rb_pool *pool, rb_exact *whole, const rb_uncertain_row *row);
/* Why the result's certificates do not show that these rows hold, or NULL. */
const char *rb_rows_fault(rb_pool *pool, const rb_problem *problem, const rb_uncertain_rows *rows,
                          const rb_result *result);

#endif
