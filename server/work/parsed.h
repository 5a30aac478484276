/* Jobs as they were read when they came, kept for a worker so that it need not read them again. It is only a
 * cache: the store has every job. Any thread may call. */
#ifndef RB_PARSED_H
#define RB_PARSED_H

#include "job.h"
#include "store/store.h"

#include <pthread.h>

enum { RB_MOST_PARSED = 256 };

typedef struct {
    rb_pool *pool; /* a root, which holds the job and nothing else */
    rb_job *job;
} rb_parsed;

/* Starts as {PTHREAD_MUTEX_INITIALIZER}. */
typedef struct {
    pthread_mutex_t lock;
    struct rb_kept_job {
        char id[RB_ID_LENGTH + 1];
        rb_parsed parsed;
        double since;
    } kept[RB_MOST_PARSED];
    int count;
    size_t bytes;
} rb_parsed_jobs;

/* Takes over the pool, and closes it if there is no room. One job of any size may wait for an idle worker. */
void rb_keep_parsed(rb_parsed_jobs *jobs, const char *id, rb_parsed parsed, bool is_worker_idle);
/* Empty if the job is not here. */
rb_parsed rb_take_parsed(rb_parsed_jobs *jobs, const char *id);
/* Drops those that have waited so long; another daemon may have run them. */
void rb_drop_parsed(rb_parsed_jobs *jobs, double seconds);

#endif
