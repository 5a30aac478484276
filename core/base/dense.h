/* Dot product and scaled addition of dense vectors, in any precision. The including file defines the type
 * `real`. */
#ifndef RB_DENSE_H
#define RB_DENSE_H

#include <stddef.h>

static inline real dot(const real *a, const real *b, size_t d)
{
    /* Separate sums let the processor work on several at once. */
    enum { LANES = 8 };
    real sums[LANES] = {0}, sum = 0;
    size_t c = 0;
    for (; c + LANES <= d; c += LANES)
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += a[c + lane] * b[c + lane];
    for (; c < d; c++)
        sum += a[c] * b[c];
    for (int lane = 0; d >= LANES && lane < LANES; lane++)
        sum += sums[lane];
    return sum;
}

static inline void add(real *restrict out, real amount, const real *restrict in, size_t d)
{
    for (size_t c = 0; amount != 0 && c < d; c++)
        out[c] += amount * in[c];
}

#endif
