#include "child/readers.h"

#include "base/limits.h"
#include "host/waiting.h"

#include <pthread.h>

enum { MOST_READERS = 32 };
static const double IDLE_SECONDS = 30;
/* Most tasks end well within this time. */
static const double BRIEF_SECONDS = 0.002;

typedef struct {
    rb_child child;
    rb_readers *readers;
    bool is_lent;
    double lent_at, returned_at;
} reader;

struct rb_readers {
    pthread_mutex_t lock;
    pthread_cond_t freed;
    int cores;
    reader each[MOST_READERS];
};

static void end_all(void *context)
{
    for (int k = 0; k < MOST_READERS; k++)
        rb_end_child(&((rb_readers *)context)->each[k].child);
}

rb_readers *rb_readers_create(rb_pool *pool, rb_spawner *spawner)
{
    rb_readers *readers = RB_NEW(pool, rb_readers, 1);
    pthread_mutex_init(&readers->lock, NULL);
    pthread_cond_init(&readers->freed, NULL);
    readers->cores = rb_usable_cores();
    for (reader *r = readers->each; r < readers->each + MOST_READERS; r++) {
        r->child.spawner = spawner;
        r->child.name = "robustd-reader";
        r->readers = readers;
    }
    rb_on_close(pool, end_all, readers);
    return readers;
}

static void give_back(reader *r)
{
    if (r->child.is_busy)
        rb_end_child(&r->child);
    pthread_mutex_lock(&r->readers->lock);
    r->is_lent = false;
    r->returned_at = rb_now();
    pthread_mutex_unlock(&r->readers->lock);
    pthread_cond_signal(&r->readers->freed);
}

static void end_loan(void *loan)
{
    give_back(*(reader **)loan);
}

/* The first that is free, so that the later ones fall idle. NULL if there is none, or if `most_brief` before
 * it are about to be. */
static reader *first_free(rb_readers *readers, int most_brief)
{
    const double since = rb_now() - BRIEF_SECONDS;
    for (reader *r = readers->each; r < readers->each + MOST_READERS && most_brief > 0; r++) {
        if (!r->is_lent)
            return r;
        most_brief -= r->lent_at > since;
    }
    return NULL;
}

/* More readers than cores would only take turns on them, each with cold caches. So a request first waits a
 * moment for one that is warm. */
rb_child *rb_borrow_reader(rb_readers *readers, rb_pool *pool)
{
    reader **loan = RB_NEW(pool, reader *, 1), *r = NULL;
    rb_on_close(pool, end_loan, loan);
    pthread_mutex_lock(&readers->lock);
    for (const double end = rb_now() + BRIEF_SECONDS;
         !(r = first_free(readers, readers->cores)) && rb_now() < end;)
        rb_wait_for(&readers->freed, &readers->lock, end - rb_now());
    while (!r && !(r = first_free(readers, MOST_READERS)))
        pthread_cond_wait(&readers->freed, &readers->lock);
    r->is_lent = true;
    r->lent_at = rb_now();
    pthread_mutex_unlock(&readers->lock);
    return &(*loan = r)->child;
}

void rb_dismiss_idle_reader(rb_readers *readers)
{
    reader *r = readers->each + MOST_READERS - 1;
    pthread_mutex_lock(&readers->lock);
    while (r > readers->each && (r->is_lent || !r->child.id || rb_now() < r->returned_at + IDLE_SECONDS))
        r--;
    const bool is_idle = r > readers->each;
    r->is_lent |= is_idle;
    pthread_mutex_unlock(&readers->lock);
    if (is_idle) {
        rb_end_child(&r->child);
        give_back(r);
    }
}
