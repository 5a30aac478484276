/* What a solve may spend: time, work and engines. Every long loop calls rb_poll to learn whether to stop. */
#ifndef RB_LIMITS_H
#define RB_LIMITS_H

#include <stdbool.h>

typedef enum { RB_BUILTIN = 1, RB_GLPK = 2, RB_HIGHS = 4 } rb_engine;

typedef struct {
    double deadline;                  /* by rb_now */
    int (*wants_stop)(void *context); /* may be NULL */
    void *context;
    bool expired, cancelled; /* what rb_time_is_up has seen */
    /* Work is an estimate of the effort spent, in rough nanoseconds, which loops add to as they go. A step
     * that is limited by work ends at the same point on every run; one that is limited by time would not.
     * A `work_limit` of 0 means none. */
    double work, work_limit;
    unsigned barred, used; /* masks of rb_engine: those that may not run, and those that have */
    /* Optional: rb_poll calls it once the work passes `on_poll_at`, so that another engine can take a
     * turn. */
    void (*on_poll)(void *context);
    void *on_poll_context;
    double on_poll_at;
    bool is_settled;        /* set by `on_poll` if that engine has closed the gap */
    struct rb_cores *cores; /* or NULL */
} rb_limits;

/* Seconds on the monotonic clock. */
double rb_now(void);
/* Whether the deadline has passed or the job was cancelled. It runs no other engine. */
bool rb_time_is_up(rb_limits *limits);
/* Runs `on_poll` if that is due, and so may change the incumbent. Returns true if the caller should stop:
 * the time or the work is spent, the job was cancelled, or it is settled. */
bool rb_poll(rb_limits *limits);

#endif
