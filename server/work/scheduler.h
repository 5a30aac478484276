/* Which job a worker takes next. Any thread may call.
 *
 * Of the owners who wait, it is the turn of the one who holds the fewest workers, and of equals the one who
 * has had the least of their time. An owner's own jobs go as they came. The express lane has shares of its
 * own, and takes the newest job that is not known to be long, so that no backlog stands in a tiny job's way.
 *
 * A claim costs a flush to disk, which takes longer than a tiny job. So in the express lane, and with a store
 * that no other daemon uses, a job starts with its claim unwritten. A kill then leaves it queued, as it
 * should.
 */
#ifndef RB_SCHEDULER_H
#define RB_SCHEDULER_H

#include "store/store.h"

typedef struct rb_scheduler rb_scheduler;

/* `most_out` bounds the jobs that are taken and not yet done. */
rb_scheduler *rb_scheduler_create(rb_pool *pool, int most_out);
/* For a job that the store does not show yet, and that is first in its owner's queue. It may be passed over
 * until the store does. */
void rb_schedule_early(rb_scheduler *scheduler, const rb_claim *claim);
/* False if none is waiting. */
bool rb_take_next(rb_scheduler *scheduler, rb_store *store, rb_pool *pool, rb_lane lane, rb_claim *claim);
/* The worker is free again. */
void rb_end_turn(rb_scheduler *scheduler, rb_lane lane, const char *owner);
/* The job's end is stored, or it is the queue's again. */
void rb_done_with(rb_scheduler *scheduler, rb_lane lane, const char *id);

#endif
