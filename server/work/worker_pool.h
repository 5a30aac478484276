/* All the workers together, and the threads that help them: starting, stopping and waking them. */
#ifndef RB_WORKER_POOL_H
#define RB_WORKER_POOL_H

#include "child/child.h"
#include "store/store.h"

struct rb_daemon;
typedef struct rb_worker_pool rb_worker_pool;

rb_worker_pool *rb_workers_create(rb_pool *pool, struct rb_daemon *daemon, rb_spawner *spawner);
void rb_workers_start(rb_worker_pool *workers);
/* Gives the running jobs back to the queue, and waits for the threads to end. */
void rb_workers_stop(rb_worker_pool *workers);
/* Wakes a worker for a new job, or stops one whose job was cancelled or deleted. */
void rb_workers_on_event(rb_worker_pool *workers, const rb_event *event);
/* The store's `hear_early` callback: hands a new job straight to a worker. If the store is not shared, the
 * job starts while its commit is being flushed. */
void rb_workers_on_submit(void *workers, const rb_claim *claim);
/* If the job runs here, fills in its progress, which is newer than the store's. */
void rb_live_progress(rb_worker_pool *workers, rb_event *event);

#endif
