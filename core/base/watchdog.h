/* Dense algebra has no answer until it ends, so it cannot stop as a search does. A pool's watchdog has it
 * given up, a little after the time limit or a cancel. Small work never meets it. */
#ifndef RB_WATCHDOG_H
#define RB_WATCHDOG_H

#include "base/pool.h"

/* Starts as {limit, wants_stop, context}, and takes effect through rb_watchdog_of. */
typedef struct rb_watchdog {
    double limit; /* in seconds from `started`; NaN leaves it to the job that is being read */
    int (*wants_stop)(void *context); /* may be NULL */
    void *context;
    double started, cancelled_at; /* by rb_now; 0 until the first long work, and until a cancel */
    double work;                  /* since the last look at the clock, in rough nanoseconds */
    bool can_fail;                /* somebody is ready for RB_OVERDUE */
    bool is_asking;               /* `wants_stop` may itself do such work, for a checkpoint */
} rb_watchdog;

/* Before each piece of work, so that many small ones do not add up to a long one. */
void rb_begin_watched(rb_pool *pool);
/* Counts this much work, and tells whether to give up. */
bool rb_is_overdue(rb_pool *pool, double work);
/* The same, but it fails with RB_OVERDUE, if that is allowed. */
void rb_heed_watchdog(rb_pool *pool, double work);
_Noreturn void rb_fail_as_overdue(rb_pool *pool);

/* Runs a library's routine, which cannot be stopped, on a block that holds all it reads and writes. If that
 * is much work, it runs in a process of its own. False if it was given up. */
bool rb_run_watched(rb_pool *pool, double work, void (*routine)(void *block), void *block, size_t bytes);

#endif
