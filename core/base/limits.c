#include "base/limits.h"

#include <math.h>
#include <time.h>

double rb_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool rb_time_is_up(rb_clock *clock)
{
    if (clock->expired || clock->cancelled)
        return true;
    clock->cancelled = clock->wants_stop && clock->wants_stop(clock->context);
    clock->expired = !clock->cancelled && rb_now() >= clock->deadline;
    return clock->expired || clock->cancelled;
}

bool rb_stopped(rb_clock *clock)
{
    if (clock->interlude && clock->work >= clock->interlude_at && !clock->is_settled &&
        !rb_time_is_up(clock)) {
        const double limit = clock->work_limit, before = clock->work;
        clock->interlude_at = INFINITY;
        clock->work_limit = 0;
        clock->interlude(clock->interlude_context);
        clock->work_limit = limit > 0 ? limit + clock->work - before : 0;
    }
    return clock->is_settled || (clock->work_limit > 0 && clock->work > clock->work_limit) ||
           rb_time_is_up(clock);
}
