#include "base/clock.h"

#include <time.h>

double rb_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool rb_stopped(rb_clock *clock)
{
    if (clock->expired || clock->cancelled || (clock->work_limit > 0 && clock->work > clock->work_limit))
        return true;
    clock->cancelled = clock->wants_stop && clock->wants_stop(clock->context);
    clock->expired = !clock->cancelled && rb_now() >= clock->deadline;
    return clock->expired || clock->cancelled;
}
