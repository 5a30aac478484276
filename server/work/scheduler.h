/* Chooses the job that a worker takes next. Any thread may call.
 *
 * Owners share the workers fairly. The next turn goes to the waiting owner who holds the fewest workers,
 * and among equals to the one who has used the least time. An owner's own jobs run in order of arrival.
 * The express lane is an extra worker for tiny jobs, with shares of its own. It takes the newest job that
 * is not known to be long, so that a tiny job never waits behind a backlog.
 *
 * Writing a claim costs a flush to disk, which takes longer than a tiny job. So in the express lane, and
 * with a store that no other daemon uses, a job starts before its claim is written. If the daemon is
 * killed then, the job is still queued, as it should be. */
#ifndef RB_SCHEDULER_H
#define RB_SCHEDULER_H

#include "store/store.h"

typedef struct rb_scheduler rb_scheduler;

/* `most_out` bounds the jobs that are taken and not yet done. */
rb_scheduler *rb_scheduler_create(rb_pool *pool, int most_out);
/* Offers a job whose commit is not visible yet, and that is first in its owner's queue. It never waits: a
 * busy scheduler ignores the job until the store shows it. */
void rb_schedule_early(rb_scheduler *scheduler, const rb_claim *claim);
/* False if none is waiting. */
bool rb_take_next(rb_scheduler *scheduler, rb_store *store, rb_pool *pool, rb_lane lane, rb_claim *claim);
/* Call when the worker is free again. */
void rb_end_turn(rb_scheduler *scheduler, rb_lane lane, const char *owner);
/* Call once the job's end is stored, or it is back in the queue. */
void rb_done_with(rb_scheduler *scheduler, rb_lane lane, const char *id);

#endif
