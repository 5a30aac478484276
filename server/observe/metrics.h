/* This daemon's counters, for Prometheus. Any thread may add to them. */
#ifndef RB_METRICS_H
#define RB_METRICS_H

#include "json/text.h"

#include <stdatomic.h>

enum { RB_BUCKETS = 12, RB_OUTCOMES = 7, RB_STATUS_CODES = 600 };

typedef struct {
    atomic_long counts[RB_BUCKETS + 1];
    atomic_llong microseconds;
} rb_histogram;

typedef struct {
    atomic_long submitted, process_deaths, outcomes[RB_OUTCOMES], responses[RB_STATUS_CODES];
    atomic_int connections, busy_workers;
    rb_histogram queue_wait, solve_time, request_time;
} rb_metrics;

void rb_observe(rb_histogram *histogram, double seconds);
/* A result's status, "cancelled" or "failed". */
void rb_count_outcome(rb_metrics *metrics, const char *outcome);
/* `queued` and `running` are the whole store's; negative if it did not answer. */
void rb_write_metrics(rb_text *text, rb_metrics *metrics, int workers, long queued, long running);

#endif
