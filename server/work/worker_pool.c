#include "base/sparse.h"
#include "observe/log.h"
#include "work/worker_pool_state.h"

#include <string.h>

/* So that requests and tiny jobs are answered promptly while all cores solve. */
enum { NICENESS = 5 };

rb_crew *rb_crew_create(rb_pool *pool, rb_daemon *daemon, rb_spawner *spawner)
{
    const int workers = (int)daemon->settings->workers, count = workers ? workers + 1 : 0;
    rb_crew *crew = RB_NEW(pool, rb_crew, 1);
    *crew =
        (rb_crew){daemon,
                  PTHREAD_MUTEX_INITIALIZER,
                  PTHREAD_COND_INITIALIZER,
                  PTHREAD_COND_INITIALIZER,
                  PTHREAD_COND_INITIALIZER,
                  RB_NEW(pool, rb_worker, count),
                  count,
                  (int)rb_min(workers, rb_usable_cores()),
                  .lineup = rb_lineup_create(pool, count + 2 * RB_TRAY_ROOM),
                  .tray = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, PTHREAD_COND_INITIALIZER}};
    for (int k = 0; k < count; k++) {
        rb_worker *worker = &crew->each[k];
        worker->crew = crew;
        worker->lane = k < workers ? RB_ORDINARY : RB_EXPRESS;
        worker->child.spawner = spawner;
        worker->child.name = k < workers ? "robustd-solver" : "robustd-express";
        worker->child.niceness = k < workers ? NICENESS : 0;
    }
    return crew;
}

void rb_crew_start(rb_crew *crew)
{
    pthread_mutex_lock(&crew->lock);
    bool all = crew->keeper_started = !pthread_create(&crew->keeper, NULL, rb_keep_leases, crew);
    all &= crew->filer_started = !pthread_create(&crew->filer, NULL, rb_file_attempts, crew);
    for (rb_worker *worker = crew->each; worker < crew->each + crew->count; worker++)
        all &= worker->started = !pthread_create(&worker->thread, NULL, rb_work, worker);
    pthread_mutex_unlock(&crew->lock);
    if (!all)
        RB_LOG("error", "threads_missing", {"detail", "the system refused to start some workers"});
}

void rb_crew_stop(rb_crew *crew)
{
    pthread_mutex_lock(&crew->lock);
    crew->stopping = true;
    for (int k = 0; k < crew->count; k++)
        rb_give_order(&crew->each[k], RB_REQUEUE);
    pthread_cond_broadcast(&crew->work_came);
    pthread_cond_signal(&crew->express_work_came);
    pthread_cond_signal(&crew->stopped);
    pthread_mutex_unlock(&crew->lock);
    for (int k = 0; k < crew->count; k++)
        if (crew->each[k].started)
            pthread_join(crew->each[k].thread, NULL);
    if (crew->keeper_started)
        pthread_join(crew->keeper, NULL);
    pthread_mutex_lock(&crew->tray.lock);
    crew->tray.is_closed = true;
    pthread_cond_signal(&crew->tray.filled);
    pthread_mutex_unlock(&crew->tray.lock);
    if (crew->filer_started)
        pthread_join(crew->filer, NULL);
}

/* A trial is nobody's concern: whatever happens to its job meanwhile, the store refuses its result. */
static rb_worker *holder_of(rb_crew *crew, const char *id)
{
    for (int k = 0; k < crew->count - 1; k++)
        if (crew->each[k].holds_job && !strcmp(crew->each[k].claim.id, id))
            return &crew->each[k];
    return NULL;
}

void rb_crew_hear(rb_crew *crew, const rb_news *news)
{
    pthread_mutex_lock(&crew->lock);
    rb_worker *holder = holder_of(crew, news->id);
    if (holder && (news->wants_cancel || news->state == RB_DELETED))
        rb_give_order(holder, news->state == RB_DELETED ? RB_ABANDON : RB_CANCEL);
    if (news->state == RB_QUEUED) {
        crew->arrivals++;
        pthread_cond_signal(&crew->work_came);
        if (crew->is_express_open)
            pthread_cond_signal(&crew->express_work_came);
    }
    pthread_mutex_unlock(&crew->lock);
}

void rb_crew_hear_early(void *context, const rb_claim *claim)
{
    rb_crew *crew = context;
    rb_line_up_early(crew->lineup, claim);
    if (rb_store_is_shared(crew->daemon->store))
        return;
    pthread_mutex_lock(&crew->lock);
    crew->arrivals++;
    pthread_mutex_unlock(&crew->lock);
    pthread_cond_signal(&crew->work_came);
}

void rb_live_progress(rb_crew *crew, rb_news *news)
{
    pthread_mutex_lock(&crew->lock);
    const rb_worker *holder = news->state == RB_RUNNING ? holder_of(crew, news->id) : NULL;
    if (holder)
        *news = holder->progress;
    pthread_mutex_unlock(&crew->lock);
}
