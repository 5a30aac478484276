#include "base/limits.h"

#include <math.h>
#include <time.h>

double rb_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool rb_time_is_up(rb_limits *limits)
{
    if (limits->expired || limits->cancelled)
        return true;
    limits->cancelled = limits->wants_stop && limits->wants_stop(limits->context);
    limits->expired = !limits->cancelled && rb_now() >= limits->deadline;
    return limits->expired || limits->cancelled;
}

bool rb_poll(rb_limits *limits)
{
    if (limits->on_poll && limits->work >= limits->on_poll_at && !limits->is_settled &&
        !rb_time_is_up(limits)) {
        const double limit = limits->work_limit, before = limits->work;
        limits->on_poll_at = INFINITY;
        limits->work_limit = 0;
        limits->on_poll(limits->on_poll_context);
        limits->work_limit = limit > 0 ? limit + limits->work - before : 0;
    }
    return limits->is_settled || (limits->work_limit > 0 && limits->work > limits->work_limit) ||
           rb_time_is_up(limits);
}
