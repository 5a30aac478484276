/* Seeded random numbers (Steele, Lea and Flood's SplitMix64), the same on every machine. */
#ifndef RB_RANDOM_H
#define RB_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} rb_random;

static inline uint64_t rb_random_bits(rb_random *random)
{
    uint64_t bits = random->state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

/* In [0, 1). */
static inline double rb_uniform(rb_random *random)
{
    return (double)(rb_random_bits(random) >> 11) * 0x1p-53;
}

static inline int rb_random_below(rb_random *random, int count)
{
    return (int)(((rb_random_bits(random) >> 32) * (uint64_t)count) >> 32);
}

#endif
