/* Time limits for dense algebra. A factorization has no partial answer, so it cannot stop early as a
 * search does. Instead the pool's watchdog aborts it shortly after the time limit or a cancel. Short
 * computations are never aborted. */
#ifndef RB_WATCHDOG_H
#define RB_WATCHDOG_H

#include "base/pool.h"

/* Set the first three fields, and install it through rb_watchdog_of. */
typedef struct rb_watchdog {
    double limit; /* in seconds from `started`; NaN leaves it to the job that is being read */
    int (*wants_stop)(void *context); /* may be NULL */
    void *context;
    double started, cancelled_at; /* by rb_now; 0 until the first long work, and until a cancel */
    double work;                  /* since the last look at the clock, in rough nanoseconds */
    bool can_fail;                /* a caller is prepared to catch RB_OVERDUE */
    bool is_asking; /* guards against reentry: `wants_stop` may run dense algebra itself, for a checkpoint */
} rb_watchdog;

/* Call before each computation, so that many short ones do not add up to a long one. */
void rb_begin_watched(rb_pool *pool);
/* Counts this much work, and tells whether to give up. */
bool rb_is_overdue(rb_pool *pool, double work);
/* As rb_is_overdue, but fails with RB_OVERDUE if `can_fail` is set. */
void rb_heed_watchdog(rb_pool *pool, double work);
_Noreturn void rb_fail_as_overdue(rb_pool *pool);

/* Runs a library routine that cannot be interrupted. `block` holds all that it reads and writes. If `work`
 * is large it runs in a child process, which can be killed. False if it was aborted. */
bool rb_run_watched(rb_pool *pool, double work, void (*routine)(void *block), void *block, size_t bytes);

#endif
