#include "verify/real.h"

/* Roughly what an operation on rationals takes, in operations on doubles: to start, and for each limb. */
enum { RATIONAL_WORK = 100, LIMB_WORK = 20 };

static void clear(void *context)
{
    rb_arithmetic *a = context;
    mpq_clears(a->term, a->factor, NULL);
    for (int k = 0; k < a->made; k++)
        mpq_clear(a->rationals[k]);
}

rb_arithmetic *rb_arithmetic_new(rb_pool *pool)
{
    rb_arithmetic *a = RB_NEW(pool, rb_arithmetic, 1);
    a->pool = pool;
    rb_on_close(pool, clear, a);
    mpq_inits(a->term, a->factor, NULL);
    return a;
}

void rb_calculate(rb_arithmetic *a, bool is_exact)
{
    a->is_exact = is_exact || a->distrusts_doubles;
    a->in_doubt = false;
    a->used = 0;
    a->bytes = 0;
}

static double limbs_of(mpq_srcptr x)
{
    return (double)(mpz_size(mpq_numref(x)) + mpz_size(mpq_denref(x)));
}

static void charge(rb_arithmetic *a, mpq_srcptr result, double limbs_before)
{
    a->work += RATIONAL_WORK + LIMB_WORK * limbs_of(result);
    a->bytes += sizeof(mp_limb_t) * (limbs_of(result) - limbs_before);
    if (a->bytes > (double)rb_pool_room(a->pool))
        rb_fail(a->pool, RB_TOO_LARGE, "", "the checker's exact numbers need more memory than is allowed");
}

mpq_ptr rb_rational_of(rb_arithmetic *a, double value)
{
    if (a->used == a->made) {
        RB_RESERVE(a->pool, a->rationals, a->made);
        a->rationals[a->made] = rb_alloc(a->pool, 1, sizeof(mpq_t));
        mpq_init(a->rationals[a->made++]);
    }
    mpq_ptr x = a->rationals[a->used++];
    mpq_set_d(x, value);
    charge(a, x, 0);
    return x;
}

void rb_add_exactly(rb_arithmetic *a, rb_real *sum, double x, double y, mpq_srcptr exact_y)
{
    const double before = limbs_of(sum->exact);
    mpq_set_d(a->term, x);
    if (!exact_y)
        mpq_set_d(a->factor, y);
    mpq_mul(a->term, a->term, exact_y ? exact_y : a->factor);
    mpq_add(sum->exact, sum->exact, a->term);
    charge(a, sum->exact, before);
}

void rb_real_add(rb_arithmetic *a, rb_real *sum, double x)
{
    if (sum->exact) {
        rb_add_exactly(a, sum, x, 1, NULL);
        return;
    }
    /* Knuth's two-sum gives what the rounding lost. */
    const double total = sum->value + x, from_x = total - sum->value;
    sum->error += 2 * fabs((sum->value - (total - from_x)) + (x - from_x));
    sum->value = total;
}

rb_real rb_real_quotient(rb_arithmetic *a, rb_real x, rb_real y)
{
    rb_real quotient = rb_real_of(a, 0);
    if (quotient.exact) {
        mpq_div(quotient.exact, x.exact, y.exact);
        charge(a, quotient.exact, 0);
        return quotient;
    }
    quotient.value = x.value / y.value;
    const double size = fabs(quotient.value) + RB_UNDERFLOW;
    quotient.error = fabs(y.value) > 4 * y.error
                         ? 2 * (x.error + size * y.error + RB_UNDERFLOW) / fabs(y.value) +
                               RB_ROUNDOFF * size + RB_UNDERFLOW
                         : INFINITY;
    return quotient;
}

/* Whether no whole number lies within its error, or it has none. */
static bool is_clear_of_whole_numbers(rb_real x)
{
    return rb_real_is_clear((rb_real){x.value - nearbyint(x.value), x.error, NULL});
}

rb_real rb_real_ceiling(rb_arithmetic *a, rb_real x)
{
    rb_real ceiling = rb_real_of(a, x.exact ? 0 : ceil(x.value));
    if (x.exact)
        mpz_cdiv_q(mpq_numref(ceiling.exact), mpq_numref(x.exact), mpq_denref(x.exact));
    else
        a->in_doubt |= !is_clear_of_whole_numbers(x);
    return ceiling;
}

bool rb_real_is_integer(rb_arithmetic *a, rb_real x)
{
    if (x.exact)
        return mpz_cmp_ui(mpq_denref(x.exact), 1) == 0;
    a->in_doubt |= !is_clear_of_whole_numbers(x);
    return x.value == nearbyint(x.value);
}

rb_real rb_real_product(rb_arithmetic *a, rb_real x, rb_real y)
{
    rb_real product = rb_real_of(a, 0);
    if (product.exact) {
        mpq_mul(product.exact, x.exact, y.exact);
        charge(a, product.exact, 0);
        return product;
    }
    rb_real_add_multiple(a, &product, x.value, y);
    product.error += x.error * (fabs(y.value) + y.error);
    return product;
}

rb_real rb_real_positive_part(rb_arithmetic *a, rb_real x)
{
    if (rb_real_is_clear(x) && rb_real_sign(a, x) < 0)
        return rb_real_of(a, 0);
    x.value = x.value < 0 ? 0 : x.value;
    return x;
}

rb_real rb_real_root_above(rb_arithmetic *a, rb_real x)
{
    enum { EXTRA_BITS = 128 };
    x = rb_real_positive_part(a, x);
    if (!x.exact)
        return rb_real_of(a, sqrt(rb_real_rounded_up(a, x)) * (1 + 2 * RB_ROUNDOFF));
    /* √(n/d) = √(n·d)/d */
    const rb_real root = rb_real_of(a, 0);
    mpz_ptr above = mpq_numref(root.exact), rest = mpq_denref(root.exact);
    mpz_mul(above, mpq_numref(x.exact), mpq_denref(x.exact));
    mpz_mul_2exp(above, above, 2UL * EXTRA_BITS);
    mpz_sqrtrem(above, rest, above);
    mpz_add_ui(above, above, mpz_sgn(rest) != 0);
    mpz_mul_2exp(mpq_denref(root.exact), mpq_denref(x.exact), EXTRA_BITS);
    mpq_canonicalize(root.exact);
    charge(a, root.exact, 0);
    return root;
}

double rb_real_rounded_up(rb_arithmetic *a, rb_real x)
{
    const double near = x.exact ? mpq_get_d(x.exact) : x.value + 2 * x.error;
    if (!isfinite(near))
        return INFINITY;
    if (!x.exact)
        return near;
    mpq_set_d(a->term, near);
    return mpq_cmp(a->term, x.exact) < 0 ? nextafter(near, INFINITY) : near;
}
