#include "base/sparse.h"
#include "observe/log.h"
#include "work/crew_state.h"

#include <string.h>

rb_workers *rb_workers_create(rb_pool *pool, rb_daemon *daemon)
{
    const int count = (int)daemon->settings->workers;
    rb_workers *workers = RB_NEW(pool, rb_workers, 1);
    *workers = (rb_workers){daemon,
                            PTHREAD_MUTEX_INITIALIZER,
                            PTHREAD_COND_INITIALIZER,
                            PTHREAD_COND_INITIALIZER,
                            RB_NEW(pool, rb_worker, count),
                            count,
                            (int)rb_min(count, rb_usable_cores())};
    return workers;
}

void rb_workers_start(rb_workers *workers)
{
    pthread_mutex_lock(&workers->lock);
    bool all = workers->keeper_started = !pthread_create(&workers->keeper, NULL, rb_keep, workers);
    for (rb_worker *worker = workers->each; worker < workers->each + workers->count; worker++) {
        worker->workers = workers;
        all &= worker->started = !pthread_create(&worker->thread, NULL, rb_work, worker);
    }
    pthread_mutex_unlock(&workers->lock);
    if (!all)
        RB_LOG("error", "threads_missing", {"detail", "the system refused to start some workers"});
}

void rb_give_order(rb_worker *worker, rb_order order)
{
    if (worker->order == RB_GO_ON || order != RB_REQUEUE)
        worker->order = worker->order == RB_ABANDON ? RB_ABANDON : order;
    pthread_cond_broadcast(&worker->workers->changed);
}

void rb_workers_stop(rb_workers *workers)
{
    pthread_mutex_lock(&workers->lock);
    workers->stopping = true;
    for (int k = 0; k < workers->count; k++)
        rb_give_order(&workers->each[k], RB_REQUEUE);
    pthread_cond_broadcast(&workers->work_came);
    pthread_cond_broadcast(&workers->changed);
    pthread_mutex_unlock(&workers->lock);
    for (int k = 0; k < workers->count; k++)
        if (workers->each[k].started)
            pthread_join(workers->each[k].thread, NULL);
    if (workers->keeper_started)
        pthread_join(workers->keeper, NULL);
}

static rb_worker *holder_of(rb_workers *workers, const char *id)
{
    for (int k = 0; k < workers->count; k++)
        if (workers->each[k].holds_job && !strcmp(workers->each[k].claim.id, id))
            return &workers->each[k];
    return NULL;
}

void rb_workers_hear(rb_workers *workers, const rb_news *news)
{
    pthread_mutex_lock(&workers->lock);
    rb_worker *holder = holder_of(workers, news->id);
    if (holder && (news->wants_cancel || news->state == RB_DELETED))
        rb_give_order(holder, news->state == RB_DELETED ? RB_ABANDON : RB_CANCEL);
    if (news->state == RB_QUEUED) {
        workers->arrivals++;
        pthread_cond_signal(&workers->work_came);
    }
    pthread_mutex_unlock(&workers->lock);
}

void rb_live_progress(rb_workers *workers, rb_news *news)
{
    pthread_mutex_lock(&workers->lock);
    const rb_worker *holder = news->state == RB_RUNNING ? holder_of(workers, news->id) : NULL;
    if (holder)
        *news = holder->progress;
    pthread_mutex_unlock(&workers->lock);
}
