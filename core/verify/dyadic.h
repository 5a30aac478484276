/* Exact arithmetic on doubles. Their sums and products are rationals whose denominator is a power of two,
 * so GMP's integers hold them without ever needing a gcd. */
#ifndef RB_DYADIC_H
#define RB_DYADIC_H

#include "base/pool.h"

#include <gmp.h>

/* numerator · 2^exponent */
typedef struct {
    mpz_t numerator, scratch;
    long exponent;
} rb_dyadic;

/* Zero, and freed with the pool. */
rb_dyadic *rb_dyadic_new(rb_pool *pool);
void rb_dyadic_set(rb_dyadic *number, double value);
/* sum += a·b */
void rb_add_product(rb_dyadic *sum, double a, double b);
/* sum += a·b, where `b` is not `sum` */
void rb_add_multiple(rb_dyadic *sum, double a, const rb_dyadic *b);
void rb_dyadic_scale(rb_dyadic *number, double factor);
void rb_dyadic_multiply(rb_dyadic *number, const rb_dyadic *factor);
int rb_dyadic_sign(const rb_dyadic *number);
/* The nearest double that is not below the number. */
double rb_round_up(const rb_dyadic *number);

#endif
