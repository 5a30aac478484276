/* The lease thread. It renews the workers' leases, records the time that their jobs have used, and notices
 * cancels whose event was lost. It also requeues the jobs of dead daemons, and removes old jobs. */
#include "base/limits.h"
#include "host/waiting.h"
#include "work/worker_pool_state.h"

#include <math.h>
#include <string.h>

static const double TICK = 0.1, HEARTBEAT = 0.25, RECOVERY_PERIOD = 1, TIME_NOTE_PERIOD = 2;

/* Called and left with the lock held. */
static void beat(rb_worker *worker, rb_pool *pool)
{
    rb_worker_pool *workers = worker->workers;
    rb_store *store = workers->daemon->store;
    const double now = rb_now();
    if (!worker->holds_job || !rb_is_written(&worker->claim) || now < worker->heard_at + HEARTBEAT)
        return;
    const rb_claim claim = worker->claim;
    rb_event progress = worker->progress;
    const double period = fmin(workers->daemon->settings->lease / 4, TIME_NOTE_PERIOD);
    const bool renews = rb_store_is_shared(store)
                            ? worker->has_progressed || now > worker->renewed_at + period
                            : now > worker->renewed_at + TIME_NOTE_PERIOD;
    worker->has_progressed = false;
    worker->heard_at = now;
    pthread_mutex_unlock(&workers->lock);
    const rb_store_status status = rb_store_heartbeat(store, pool, &claim, renews, &progress);
    pthread_mutex_lock(&workers->lock);
    if (strcmp(worker->claim.lease, claim.lease) != 0)
        return;
    if (status == RB_STORED && renews)
        worker->renewed_at = now;
    if (status == RB_NOT_THERE || progress.wants_cancel)
        rb_give_order(worker, status == RB_NOT_THERE ? RB_ABANDON : RB_CANCEL);
}

void *rb_keep_leases(void *context)
{
    rb_worker_pool *workers = context;
    rb_daemon *daemon = workers->daemon;
    const double retention = daemon->settings->retention;
    const double tidy_period = retention > 0 && retention < 600 ? retention / 10 : 60;
    double recover_at = 0, tidy_at = 0;
    pthread_mutex_lock(&workers->lock);
    for (; !workers->stopping; rb_wait_for(&workers->stopped, &workers->lock, TICK)) {
        rb_pool *pool = rb_pool_create(0);
        if (!pool)
            continue;
        for (int k = 0; k < workers->count; k++)
            beat(&workers->each[k], pool);
        pthread_mutex_unlock(&workers->lock);
        if (rb_store_is_shared(daemon->store) && rb_now() > recover_at) {
            rb_store_recover(daemon->store, pool, &daemon->cancelled_result);
            recover_at = rb_now() + RECOVERY_PERIOD;
        }
        rb_dismiss_idle_reader(daemon->readers);
        int removed = 0;
        if (rb_now() > tidy_at && (rb_store_tidy(daemon->store, pool, &removed) != RB_STORED || !removed))
            tidy_at = rb_now() + tidy_period;
        rb_pool_close(pool);
        pthread_mutex_lock(&workers->lock);
    }
    pthread_mutex_unlock(&workers->lock);
    return NULL;
}
