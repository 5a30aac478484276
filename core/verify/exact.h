/* A certificate's sums, exactly. */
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
/* v = (Fᵀx - Aᵀθ - y + s) at coordinate r, given y and s there. For a budget it is d_r times that, which
 * makes its 1/d_r exact. */
void rb_exact_excess(rb_exact *exact, rb_dyadic *v, int r, const double *theta, double y, double s);
/* Whether Fᵀx can be other than 0 at coordinate r. */
bool rb_is_exposed(const rb_exact *exact, int r);

/* What a certificate's multipliers prove, in the minimizing sense: x costs at most linear + √square, which
 * start at 0. Gives a coordinate at which they are not dual feasible, or -1. */
int rb_certified_cost(rb_exact *exact, const rb_certificate *certificate, rb_dyadic *linear,
                      rb_dyadic *square);

/* certificate.c: why the result's multipliers do not prove its certificate's bound, or NULL. */
const char *rb_certificate_fault(rb_pool *pool, const rb_problem *problem, const rb_set *set,
                                 const rb_result *result);

#endif
