/* Which job a worker takes next. Any thread may call.
 *
 * A claim costs a flush to disk, which takes longer than a tiny job. So with a store of its own, a daemon
 * reads the head of the queue ahead, and a job starts with its claim unwritten. A kill then leaves it queued,
 * as it should. Jobs from before this process started are claimed first, so that one which kills it is found
 * out. */
#ifndef RB_LINEUP_H
#define RB_LINEUP_H

#include "store/store.h"

typedef struct rb_lineup rb_lineup;

/* `most_out` bounds the jobs that are taken and not yet done. */
rb_lineup *rb_lineup_create(rb_pool *pool, int most_out);
/* False if none is waiting. `expects_one` says that one most likely is. */
bool rb_take_next(rb_lineup *lineup, rb_store *store, rb_pool *pool, bool expects_one, rb_claim *claim);
/* The job's end is stored, or it is the queue's again. */
void rb_done_with(rb_lineup *lineup, const char *id);

#endif
