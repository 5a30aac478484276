#include "host/waiting.h"

#include "base/limits.h"

#include <math.h>

void rb_wait_for(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds)
{
    const double until = rb_now() + seconds;
    pthread_cond_clockwait(condition, lock, CLOCK_MONOTONIC,
                           &(struct timespec){(time_t)until, (long)(1e9 * (until - floor(until)))});
}
