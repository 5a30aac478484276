/* Storing what came of jobs. A worker does not wait for the flush of a quick job: it leaves that to the
 * filer, who stores many in one commit. */
#include "observe/log.h"
#include "wire/problem_details.h"
#include "work/worker_pool_state.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

bool rb_pause_for_store(rb_crew *crew)
{
    pthread_mutex_lock(&crew->lock);
    const bool stopping = crew->stopping;
    pthread_mutex_unlock(&crew->lock);
    if (!stopping)
        usleep(250000);
    return !stopping;
}

void rb_fail_attempt(rb_attempt *a, const rb_error *error)
{
    a->ending.outcome = (rb_text){.pool = a->pool};
    rb_write_problem_details(&a->ending.outcome, rb_status_for(error), error);
    a->ending.end = rb_news_of(a->ending.claim.id, RB_FAILED);
    a->verdict = "failed";
}

void rb_close_attempt(rb_crew *crew, rb_attempt *a)
{
    rb_metrics *metrics = &crew->daemon->metrics;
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
    rb_done_with(crew->lineup, a->is_trial ? RB_EXPRESS : RB_ORDINARY, ending->claim.id);
    rb_pool_close(a->pool);
    free(a);
}

static rb_store_status store_ends(rb_crew *crew, rb_attempt *const *attempts, int count)
{
    rb_ending *endings[RB_TRAY_ROOM];
    for (int k = 0; k < count; k++)
        endings[k] = &attempts[k]->ending;
    rb_store_status status = RB_STORED;
    while ((status = rb_store_finish(crew->daemon->store, attempts[0]->pool, endings, count)) ==
               RB_UNAVAILABLE &&
           rb_pause_for_store(crew))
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

void rb_file_now(rb_crew *crew, rb_attempt *a)
{
    rb_error ignored;
    if (store_ends(crew, &a, 1) == RB_REFUSED && rb_guard(a->pool, fail_for_size, a, &ignored))
        store_ends(crew, &a, 1);
    rb_close_attempt(crew, a);
}

void rb_file_later(rb_crew *crew, rb_attempt *a)
{
    rb_tray *tray = &crew->tray;
    pthread_mutex_lock(&tray->lock);
    while (tray->count == RB_TRAY_ROOM)
        pthread_cond_wait(&tray->emptied, &tray->lock);
    tray->attempts[tray->count++] = a;
    pthread_mutex_unlock(&tray->lock);
    pthread_cond_signal(&tray->filled);
}

/* 0 once the tray is closed and empty. */
static int empty_tray(rb_tray *tray, rb_attempt **attempts)
{
    pthread_mutex_lock(&tray->lock);
    while (!tray->count && !tray->is_closed)
        pthread_cond_wait(&tray->filled, &tray->lock);
    const int count = tray->count;
    for (int k = 0; k < count; k++)
        attempts[k] = tray->attempts[k];
    tray->count = 0;
    pthread_cond_broadcast(&tray->emptied);
    pthread_mutex_unlock(&tray->lock);
    return count;
}

void *rb_file_attempts(void *context)
{
    rb_crew *crew = context;
    rb_attempt *attempts[RB_TRAY_ROOM];
    for (int count = 0; (count = empty_tray(&crew->tray, attempts)) > 0;) {
        const bool is_refused = store_ends(crew, attempts, count) == RB_REFUSED;
        for (int k = 0; k < count; k++)
            (is_refused ? rb_file_now : rb_close_attempt)(crew, attempts[k]);
    }
    return NULL;
}
