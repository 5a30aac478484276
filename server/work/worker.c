/* One worker: it takes a job when there is one for its lane. */
#include "base/limits.h"
#include "host/waiting.h"
#include "work/worker_pool_state.h"

#include <stdlib.h>

/* The express lane opens once every worker has held its job for so long. Sooner, and its trials would take a
 * noticeable share of the cores from a stream of short jobs. */
static const double LONG_SECONDS = 0.3;

/* NULL if no job is waiting. */
static rb_attempt *open_attempt(rb_worker_pool *workers, rb_lane lane)
{
    rb_attempt *a = calloc(1, sizeof *a);
    rb_pool *pool = a ? rb_pool_create(0) : NULL;
    if (pool && rb_take_next(workers->scheduler, workers->daemon->store, pool, lane, &a->ending.claim)) {
        a->pool = a->ending.outcome.pool = pool;
        a->is_trial = lane == RB_EXPRESS;
        return a;
    }
    rb_pool_close(pool);
    free(a);
    return NULL;
}

/* Called and left with the lock held. False if there was none. */
static bool take_job(rb_worker *worker)
{
    rb_worker_pool *workers = worker->workers;
    const bool is_ordinary = worker->lane == RB_ORDINARY;
    pthread_mutex_unlock(&workers->lock);
    rb_attempt *a = open_attempt(workers, worker->lane);
    pthread_mutex_lock(&workers->lock);
    if (!a)
        return false;
    const rb_claim claim = worker->claim = a->ending.claim;
    workers->daemon->metrics.busy_workers += is_ordinary;
    worker->holds_job = true;
    worker->progress = a->ending.end = rb_event_of(claim.id, RB_RUNNING);
    worker->taken_at = worker->heard_at = worker->renewed_at = rb_now();
    worker->order = workers->stopping ? RB_REQUEUE : RB_GO_ON;
    pthread_mutex_unlock(&workers->lock);
    if (is_ordinary && !rb_is_written(&claim))
        rb_publish(&workers->daemon->hub, &a->ending.end);
    rb_run_attempt(worker, a);
    rb_end_turn(workers->scheduler, worker->lane, claim.owner);
    pthread_mutex_lock(&workers->lock);
    worker->holds_job = false;
    workers->daemon->metrics.busy_workers -= is_ordinary;
    return true;
}

static bool are_all_long(const rb_worker_pool *workers)
{
    const double since = rb_now() - LONG_SECONDS;
    for (const rb_worker *each = workers->each; each->lane == RB_ORDINARY; each++)
        if (!each->holds_job || each->taken_at > since)
            return false;
    return true;
}

void *rb_work(void *context)
{
    rb_worker *worker = context;
    rb_worker_pool *workers = worker->workers;
    pthread_cond_t *work_came =
        worker->lane == RB_EXPRESS ? &workers->express_work_came : &workers->work_came;
    pthread_mutex_lock(&workers->lock);
    while (!workers->stopping && !workers->daemon->draining) {
        const long arrivals = workers->arrivals;
        if (worker->lane == RB_EXPRESS && !(workers->is_express_open = are_all_long(workers)))
            rb_wait_for(work_came, &workers->lock, LONG_SECONDS / 4);
        else if (!take_job(worker) && arrivals == workers->arrivals && !workers->stopping)
            rb_wait_for(work_came, &workers->lock, 1);
    }
    pthread_mutex_unlock(&workers->lock);
    rb_end_child(&worker->child);
    return NULL;
}
