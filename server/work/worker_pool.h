/* All the workers together, and the threads that help them: starting, stopping and waking them. */
#ifndef RB_WORKER_POOL_H
#define RB_WORKER_POOL_H

#include "child/child.h"
#include "store/store.h"

struct rb_daemon;
typedef struct rb_crew rb_crew;

rb_crew *rb_crew_create(rb_pool *pool, struct rb_daemon *daemon, rb_spawner *spawner);
void rb_crew_start(rb_crew *crew);
/* Gives the running jobs back to the queue, and waits for the threads to end. */
void rb_crew_stop(rb_crew *crew);
/* Wakes a worker for a new job, or stops one whose job was cancelled or deleted. */
void rb_crew_hear(rb_crew *crew, const rb_news *news);
/* Saves a worker the search for this job. If the store is not shared, it starts during the flush. */
void rb_crew_hear_early(void *crew, const rb_claim *claim);
/* If the job runs here, fills in its progress, which is newer than the store's. */
void rb_live_progress(rb_crew *crew, rb_news *news);

#endif
