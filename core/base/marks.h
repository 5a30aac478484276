/* A set of small numbers, as one bit for each. Its members can be visited in order, 64 absent ones at a step.
 */
#ifndef RB_MARKS_H
#define RB_MARKS_H

#include "base/pool.h"

#include <stdint.h>

static inline int rb_words_for(int count)
{
    return (count + 63) / 64;
}

static inline uint64_t *rb_new_marks(rb_pool *pool, int count)
{
    return RB_NEW(pool, uint64_t, rb_words_for(count));
}

static inline void rb_mark(uint64_t *marks, int number)
{
    marks[(unsigned)number / 64] |= 1ULL << (unsigned)number % 64;
}

/* Makes the set that of the numbers below `count`, as far as their words reach. */
static inline void rb_mark_all(uint64_t *marks, int count)
{
    for (int w = 0; w < rb_words_for(count); w++)
        marks[w] = 64 * (w + 1) <= count ? ~0ULL : (1ULL << count % 64) - 1;
}

#endif
