/* Stores the outcomes of jobs. A worker does not wait for the flush of a quick job's result. It hands that
 * to the writer thread, which stores many in one commit. */
#include "observe/log.h"
#include "wire/problem_details.h"
#include "work/worker_pool_state.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

bool rb_pause_for_store(rb_worker_pool *workers)
{
    pthread_mutex_lock(&workers->lock);
    const bool stopping = workers->stopping;
    pthread_mutex_unlock(&workers->lock);
    if (!stopping)
        usleep(250000);
    return !stopping;
}

void rb_fail_attempt(rb_attempt *a, const rb_error *error)
{
    a->ending.outcome = (rb_text){.pool = a->pool};
    rb_write_problem_details(&a->ending.outcome, rb_status_for(error), error);
    a->ending.end = rb_event_of(a->ending.claim.id, RB_FAILED);
    a->verdict = "failed";
}

void rb_close_attempt(rb_worker_pool *workers, rb_attempt *a)
{
    rb_metrics *metrics = &workers->daemon->metrics;
    const rb_ending *ending = &a->ending;
    const double waited = (double)(ending->claim.started_at - ending->claim.submitted_at) / 1000;
    if (ending->is_stored) {
        rb_count_outcome(metrics, a->verdict);
        rb_observe(&metrics->queue_wait, waited);
        rb_observe(&metrics->solve_time, a->seconds);
    }
    if (ending->is_stored || !a->is_trial)
        RB_LOG(ending->end.state == RB_FAILED ? "error" : "info", "job", {"job", ending->claim.id},
               {"outcome", ending->is_stored ? a->verdict
                           : a->is_requeued  ? "requeued"
                                             : "abandoned"},
               {"waited", .number = waited}, {"seconds", .number = round(a->seconds * 1e4) / 1e4});
    rb_done_with(workers->scheduler, a->is_trial ? RB_EXPRESS : RB_ORDINARY, ending->claim.id);
    rb_pool_close(a->pool);
    free(a);
}

static rb_store_status store_ends(rb_worker_pool *workers, rb_attempt *const *attempts, int count)
{
    rb_ending *endings[RB_RESULT_QUEUE_SIZE];
    for (int k = 0; k < count; k++)
        endings[k] = &attempts[k]->ending;
    rb_store_status status = RB_STORED;
    while ((status = rb_store_finish(workers->daemon->store, attempts[0]->pool, endings, count)) ==
               RB_UNAVAILABLE &&
           rb_pause_for_store(workers))
        continue;
    return status;
}

static void fail_for_size(void *context)
{
    rb_attempt *a = context;
    rb_error error = {RB_TOO_LARGE};
    snprintf(error.detail, sizeof error.detail,
             "the store does not take the job's result, which has %zu bytes; without a proof or a sweep it "
             "is smaller",
             a->ending.outcome.length);
    rb_fail_attempt(a, &error);
}

void rb_write_result_now(rb_worker_pool *workers, rb_attempt *a)
{
    rb_error ignored;
    if (store_ends(workers, &a, 1) == RB_REFUSED && rb_guard(a->pool, fail_for_size, a, &ignored))
        store_ends(workers, &a, 1);
    rb_close_attempt(workers, a);
}

void rb_write_result_later(rb_worker_pool *workers, rb_attempt *a)
{
    rb_result_queue *results = &workers->results;
    pthread_mutex_lock(&results->lock);
    while (results->count == RB_RESULT_QUEUE_SIZE)
        pthread_cond_wait(&results->emptied, &results->lock);
    results->attempts[results->count++] = a;
    pthread_mutex_unlock(&results->lock);
    pthread_cond_signal(&results->filled);
}

/* 0 once the queue is closed and empty. */
static int empty_tray(rb_result_queue *results, rb_attempt **attempts)
{
    pthread_mutex_lock(&results->lock);
    while (!results->count && !results->is_closed)
        pthread_cond_wait(&results->filled, &results->lock);
    const int count = results->count;
    for (int k = 0; k < count; k++)
        attempts[k] = results->attempts[k];
    results->count = 0;
    pthread_cond_broadcast(&results->emptied);
    pthread_mutex_unlock(&results->lock);
    return count;
}

void *rb_write_results(void *context)
{
    rb_worker_pool *workers = context;
    rb_attempt *attempts[RB_RESULT_QUEUE_SIZE];
    for (int count = 0; (count = empty_tray(&workers->results, attempts)) > 0;) {
        const bool is_refused = store_ends(workers, attempts, count) == RB_REFUSED;
        for (int k = 0; k < count; k++)
            (is_refused ? rb_write_result_now : rb_close_attempt)(workers, attempts[k]);
    }
    return NULL;
}
