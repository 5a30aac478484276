/* Rational arithmetic on doubles, through GMP. */
#ifndef RB_EXACT_H
#define RB_EXACT_H

#include "job.h"

#include <gmp.h>

/* Zero, and freed with the pool. */
mpq_ptr rb_rational(rb_pool *pool);
/* The nearest double that is not below the value. */
double rb_round_up(mpq_srcptr value);

/* Scratch space for the sums below. */
typedef struct {
    rb_pool *pool;
    const rb_problem *problem;
    const rb_set *set;
    mpq_ptr term, factor;
    /* The solution, or the strategy's exact mean: line j lists what each solution gives variable j. */
    const rb_mixture *mixture;
    rb_matrix uses;
    int *support, support_size;
    mpq_ptr mean;
} rb_exact;

rb_exact rb_exact_of(rb_pool *pool, const rb_problem *problem, const rb_set *set, const rb_result *result);
/* sum += a·b */
void rb_add_product(rb_exact *exact, mpq_ptr sum, double a, double b);
/* sum = offset + costs·x, in the minimizing sense, for costs in the job's. */
void rb_exact_cost(rb_exact *exact, mpq_ptr sum, const double *costs);
/* v = (Fᵀx - Aᵀθ) at coordinate r. */
void rb_exact_excess(rb_exact *exact, mpq_ptr v, int r, const double *theta);
/* Whether Fᵀx can be other than 0 at coordinate r. */
bool rb_is_exposed(const rb_exact *exact, int r);

/* What a certificate's multipliers prove, in the minimizing sense: x costs at most linear + √square. Gives
 * a coordinate at which they are not dual feasible, or -1. */
int rb_certified_cost(rb_exact *exact, const rb_certificate *certificate, mpq_ptr linear, mpq_ptr square);

#endif
