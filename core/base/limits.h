/* What a solve may spend: time, work and engines. Every long loop asks it whether to stop. */
#ifndef RB_LIMITS_H
#define RB_LIMITS_H

#include <stdbool.h>

typedef enum { RB_BUILTIN = 1, RB_GLPK = 2, RB_HIGHS = 4 } rb_engine;

typedef struct {
    double deadline;
    int (*wants_stop)(void *context); /* may be NULL */
    void *context;
    bool expired, cancelled; /* what rb_time_is_up has seen */
    /* Work is counted in rough nanoseconds. A step that is rationed by it ends at the same point on every
     * run, which one rationed by time would not. A limit of 0 is none. */
    double work, work_limit;
    unsigned barred, used; /* sets of rb_engine */
    /* Optional: called from rb_poll once the work passes `on_poll_at`, for another engine to take a
     * turn. That may settle the job. */
    void (*on_poll)(void *context);
    void *on_poll_context;
    double on_poll_at;
    bool is_settled;
} rb_limits;

/* Monotonic seconds. */
double rb_now(void);
/* By the deadline or a cancel. */
bool rb_time_is_up(rb_limits *limits);
/* For any reason. */
bool rb_poll(rb_limits *limits);

#endif
