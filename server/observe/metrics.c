#include "observe/metrics.h"

#include <string.h>

static const double BUCKETS[RB_BUCKETS] = {0.001, 0.005, 0.02, 0.1, 0.5, 1, 5, 15, 60, 300, 1800, 7200};
static const char *const OUTCOMES[RB_OUTCOMES] = {"optimal",     "feasible",  "infeasible", "unbounded",
                                                  "no_solution", "cancelled", "failed"};

void rb_observe(rb_histogram *histogram, double seconds)
{
    int bucket = 0;
    while (bucket < RB_BUCKETS && seconds > BUCKETS[bucket])
        bucket++;
    histogram->counts[bucket]++;
    histogram->microseconds += seconds > 0 ? (long long)(seconds * 1e6) : 0;
}

void rb_count_outcome(rb_metrics *metrics, const char *outcome)
{
    for (int k = 0; k < RB_OUTCOMES; k++)
        metrics->outcomes[k] += !strcmp(outcome, OUTCOMES[k]);
}

static void describe(rb_text *text, const char *name, const char *type, const char *help)
{
    rb_print(text, "# HELP robustd_%s %s\n# TYPE robustd_%s %s\n", name, help, name, type);
}

static void write_value(rb_text *text, const char *name, const char *type, const char *help, long value)
{
    describe(text, name, type, help);
    if (value >= 0)
        rb_print(text, "robustd_%s %ld\n", name, value);
}

static void write_histogram(rb_text *text, const char *name, const char *help, rb_histogram *histogram)
{
    describe(text, name, "histogram", help);
    long count = 0;
    for (int bucket = 0; bucket < RB_BUCKETS; bucket++)
        rb_print(text, "robustd_%s_bucket{le=\"%g\"} %ld\n", name, BUCKETS[bucket],
                 count += histogram->counts[bucket]);
    count += histogram->counts[RB_BUCKETS];
    rb_print(text, "robustd_%s_bucket{le=\"+Inf\"} %ld\nrobustd_%s_sum %.6f\nrobustd_%s_count %ld\n", name,
             count, name, (double)histogram->microseconds / 1e6, name, count);
}

void rb_write_metrics(rb_text *text, rb_metrics *metrics, int workers, long queued, long running)
{
    write_value(text, "store_up", "gauge", "Whether the store answers.", queued >= 0);
    write_value(text, "queue_depth", "gauge", "Jobs queued in the store, for all its daemons.", queued);
    write_value(text, "jobs_running", "gauge", "Jobs running on all the store's daemons.", running);
    write_value(text, "workers", "gauge", "This daemon's workers.", workers);
    write_value(text, "workers_busy", "gauge", "Those that hold a job.", metrics->busy_workers);
    write_value(text, "connections", "gauge", "Open client connections.", metrics->connections);
    write_value(text, "jobs_submitted_total", "counter", "Jobs accepted.", metrics->submitted);
    write_value(text, "process_deaths_total", "counter", "Times that a child died at its work.",
                metrics->process_deaths);
    describe(text, "jobs_finished_total", "counter", "Jobs ended, by outcome.");
    for (int k = 0; k < RB_OUTCOMES; k++)
        rb_print(text, "robustd_jobs_finished_total{outcome=\"%s\"} %ld\n", OUTCOMES[k],
                 (long)metrics->outcomes[k]);
    describe(text, "http_requests_total", "counter", "Requests answered, by status code.");
    for (int code = 0; code < RB_STATUS_CODES; code++)
        if (metrics->responses[code])
            rb_print(text, "robustd_http_requests_total{code=\"%d\"} %ld\n", code,
                     (long)metrics->responses[code]);
    write_histogram(text, "queue_wait_seconds", "Time from submission to start.", &metrics->queue_wait);
    write_histogram(text, "solve_seconds", "Time from start to end of a job.", &metrics->solve_time);
    write_histogram(text, "http_request_seconds", "Time to answer a request, waiting included.",
                    &metrics->request_time);
}
