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
    /* Optional: called from rb_stopped once the work passes `interlude_at`, for another engine to take a
     * turn. That may settle the job. */
    void (*interlude)(void *context);
    void *interlude_context;
    double interlude_at;
    bool is_settled;
} rb_clock;

/* Monotonic seconds. */
double rb_now(void);
/* By the deadline or a cancel. */
bool rb_time_is_up(rb_clock *clock);
/* For any reason. */
bool rb_stopped(rb_clock *clock);

#endif
