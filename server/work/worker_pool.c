#include "base/sparse.h"
#include "observe/log.h"
#include "work/worker_pool_state.h"

#include <string.h>

/* So that requests and tiny jobs are answered promptly while all cores solve. */
enum { NICENESS = 5 };

rb_worker_pool *rb_workers_create(rb_pool *pool, rb_daemon *daemon, rb_spawner *spawner)
{
    const int ordinary = (int)daemon->settings->workers, count = ordinary ? ordinary + 1 : 0;
    rb_worker_pool *workers = RB_NEW(pool, rb_worker_pool, 1);
    *workers = (rb_worker_pool){
        daemon,
        PTHREAD_MUTEX_INITIALIZER,
        PTHREAD_COND_INITIALIZER,
        PTHREAD_COND_INITIALIZER,
        PTHREAD_COND_INITIALIZER,
        RB_NEW(pool, rb_worker, count),
        count,
        (int)rb_min(ordinary, rb_usable_cores()),
        .scheduler = rb_scheduler_create(pool, count + 2 * RB_RESULT_QUEUE_SIZE),
        .results = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, PTHREAD_COND_INITIALIZER}};
    for (int k = 0; k < count; k++) {
        rb_worker *worker = &workers->each[k];
        worker->workers = workers;
        worker->lane = k < ordinary ? RB_ORDINARY : RB_EXPRESS;
        worker->child.spawner = spawner;
        worker->child.name = k < ordinary ? "robustd-solver" : "robustd-express";
        worker->child.niceness = k < ordinary ? NICENESS : 0;
    }
    return workers;
}

void rb_workers_start(rb_worker_pool *workers)
{
    pthread_mutex_lock(&workers->lock);
    bool all = workers->lease_thread_started =
        !pthread_create(&workers->lease_thread, NULL, rb_keep_leases, workers);
    all &= workers->writer_started = !pthread_create(&workers->writer, NULL, rb_write_results, workers);
    for (rb_worker *worker = workers->each; worker < workers->each + workers->count; worker++)
        all &= worker->started = !pthread_create(&worker->thread, NULL, rb_work, worker);
    pthread_mutex_unlock(&workers->lock);
    if (!all)
        RB_LOG("error", "threads_missing", {"detail", "the system refused to start some workers"});
}

void rb_workers_stop(rb_worker_pool *workers)
{
    pthread_mutex_lock(&workers->lock);
    workers->stopping = true;
    for (int k = 0; k < workers->count; k++)
        rb_give_order(&workers->each[k], RB_REQUEUE);
    pthread_cond_broadcast(&workers->work_came);
    pthread_cond_signal(&workers->express_work_came);
    pthread_cond_signal(&workers->stopped);
    pthread_mutex_unlock(&workers->lock);
    for (int k = 0; k < workers->count; k++)
        if (workers->each[k].started)
            pthread_join(workers->each[k].thread, NULL);
    if (workers->lease_thread_started)
        pthread_join(workers->lease_thread, NULL);
    pthread_mutex_lock(&workers->results.lock);
    workers->results.is_closed = true;
    pthread_cond_signal(&workers->results.filled);
    pthread_mutex_unlock(&workers->results.lock);
    if (workers->writer_started)
        pthread_join(workers->writer, NULL);
}

/* A trial is nobody's concern: whatever happens to its job meanwhile, the store refuses its result. */
static rb_worker *holder_of(rb_worker_pool *workers, const char *id)
{
    for (int k = 0; k < workers->count - 1; k++)
        if (workers->each[k].holds_job && !strcmp(workers->each[k].claim.id, id))
            return &workers->each[k];
    return NULL;
}

void rb_workers_on_event(rb_worker_pool *workers, const rb_event *event)
{
    pthread_mutex_lock(&workers->lock);
    rb_worker *holder = holder_of(workers, event->id);
    if (holder && (event->wants_cancel || event->state == RB_DELETED))
        rb_give_order(holder, event->state == RB_DELETED ? RB_ABANDON : RB_CANCEL);
    if (event->state == RB_QUEUED) {
        workers->arrivals++;
        pthread_cond_signal(&workers->work_came);
        if (workers->is_express_open)
            pthread_cond_signal(&workers->express_work_came);
    }
    pthread_mutex_unlock(&workers->lock);
}

void rb_workers_on_submit(void *context, const rb_claim *claim)
{
    rb_worker_pool *workers = context;
    rb_schedule_early(workers->scheduler, claim);
    if (rb_store_is_shared(workers->daemon->store))
        return;
    pthread_mutex_lock(&workers->lock);
    workers->arrivals++;
    pthread_mutex_unlock(&workers->lock);
    pthread_cond_signal(&workers->work_came);
}

void rb_live_progress(rb_worker_pool *workers, rb_event *event)
{
    pthread_mutex_lock(&workers->lock);
    const rb_worker *holder = event->state == RB_RUNNING ? holder_of(workers, event->id) : NULL;
    if (holder)
        *event = holder->progress;
    pthread_mutex_unlock(&workers->lock);
}
