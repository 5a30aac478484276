#include "verify/dyadic.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

_Static_assert(sizeof(long) >= sizeof(int64_t), "a double's digits must fit in a long");

static void clear(void *context)
{
    rb_dyadic *number = context;
    mpz_clears(number->numerator, number->scratch, NULL);
}

rb_dyadic *rb_dyadic_new(rb_pool *pool)
{
    rb_dyadic *number = RB_NEW(pool, rb_dyadic, 1);
    rb_on_close(pool, clear, number);
    mpz_inits(number->numerator, number->scratch, NULL);
    return number;
}

/* A finite value is digits · 2^exponent; adds that exponent to the one given. */
static long digits_of(double value, long *exponent)
{
    enum { FRACTION_BITS = 52, BIAS = 1023 };
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    const long biased = (long)(bits >> FRACTION_BITS & 0x7ff);
    const uint64_t digits = (bits & ((1ULL << FRACTION_BITS) - 1)) | (uint64_t)(biased > 0) << FRACTION_BITS;
    if (!digits)
        return 0;
    const int zeros = __builtin_ctzll(digits);
    *exponent += (biased ? biased : 1) - BIAS - FRACTION_BITS + zeros;
    return value < 0 ? -(long)(digits >> zeros) : (long)(digits >> zeros);
}

void rb_dyadic_set(rb_dyadic *number, double value)
{
    number->exponent = 0;
    mpz_set_si(number->numerator, digits_of(value, &number->exponent));
}

/* sum += scratch · 2^exponent */
static void add_scratch(rb_dyadic *sum, long exponent)
{
    if (!mpz_sgn(sum->numerator)) {
        mpz_swap(sum->numerator, sum->scratch);
        sum->exponent = exponent;
        return;
    }
    if (exponent < sum->exponent) {
        mpz_mul_2exp(sum->numerator, sum->numerator, (mp_bitcnt_t)(sum->exponent - exponent));
        sum->exponent = exponent;
    } else if (exponent > sum->exponent) {
        mpz_mul_2exp(sum->scratch, sum->scratch, (mp_bitcnt_t)(exponent - sum->exponent));
    }
    mpz_add(sum->numerator, sum->numerator, sum->scratch);
}

void rb_add_product(rb_dyadic *sum, double a, double b)
{
    if (a == 0 || b == 0)
        return;
    long exponent = 0, product = 0;
    const long first = digits_of(a, &exponent), second = digits_of(b, &exponent);
    const bool overflows = __builtin_mul_overflow(first, second, &product);
    mpz_set_si(sum->scratch, overflows ? first : product);
    if (overflows)
        mpz_mul_si(sum->scratch, sum->scratch, second);
    add_scratch(sum, exponent);
}

void rb_add_multiple(rb_dyadic *sum, double a, const rb_dyadic *b)
{
    long exponent = b->exponent;
    mpz_mul_si(sum->scratch, b->numerator, digits_of(a, &exponent));
    add_scratch(sum, exponent);
}

void rb_dyadic_scale(rb_dyadic *number, double factor)
{
    mpz_mul_si(number->numerator, number->numerator, digits_of(factor, &number->exponent));
}

void rb_dyadic_multiply(rb_dyadic *number, const rb_dyadic *factor)
{
    number->exponent += factor->exponent;
    mpz_mul(number->numerator, number->numerator, factor->numerator);
}

int rb_dyadic_sign(const rb_dyadic *number)
{
    return mpz_sgn(number->numerator);
}

double rb_round_up(const rb_dyadic *number)
{
    const int sign = rb_dyadic_sign(number);
    long size = 0;
    const double fraction = mpz_get_d_2exp(&size, number->numerator); /* truncated */
    if (!sign || size + number->exponent < -1021)
        return sign > 0 ? 0x1p-1022 : 0;
    if (size + number->exponent > 1024)
        return sign > 0 ? INFINITY : -0x1p1023;
    const double truncated = ldexp(fraction, (int)(size + number->exponent));
    const bool lost_digits = size - (long)mpz_scan1(number->numerator, 0) > 53;
    return sign > 0 && lost_digits ? nextafter(truncated, INFINITY) : truncated;
}
