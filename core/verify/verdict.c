/* A verdict's lists of checks, and of what was left unchecked. */
#include "verify/verify.h"

void rb_add_check(rb_pool *pool, rb_verdict *verdict, rb_check check)
{
    RB_RESERVE(pool, verdict->checks, verdict->count);
    verdict->checks[verdict->count++] =
        (rb_check){rb_format(pool, "%s", check.name), check.passed, rb_format(pool, "%s", check.detail)};
    verdict->valid &= check.passed;
}

void rb_add_unchecked(rb_pool *pool, rb_verdict *verdict, const char *pointer)
{
    RB_RESERVE(pool, verdict->unchecked, verdict->unchecked_count);
    verdict->unchecked[verdict->unchecked_count++] = rb_format(pool, "%s", pointer);
}
