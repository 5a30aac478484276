/* The threads that solve jobs, and the one that keeps their leases. */
#ifndef RB_WORKERS_H
#define RB_WORKERS_H

#include "store/store.h"

struct rb_daemon;
typedef struct rb_workers rb_workers;

rb_workers *rb_workers_create(rb_pool *pool, struct rb_daemon *daemon);
void rb_workers_start(rb_workers *workers);
/* Gives the running jobs back to the queue, and waits for the threads to end. */
void rb_workers_stop(rb_workers *workers);
/* Wakes a worker for a new job, or stops one whose job was cancelled or deleted. */
void rb_workers_hear(rb_workers *workers, const rb_news *news);
/* If the job runs here, fills in its progress, which is newer than the store's. */
void rb_live_progress(rb_workers *workers, rb_news *news);

#endif
