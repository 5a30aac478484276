#include "child/readers.h"

#include "base/clock.h"

#include <pthread.h>

enum { MOST_READERS = 32 };
static const double IDLE_SECONDS = 30;

typedef struct {
    rb_child child;
    rb_readers *readers;
    bool is_lent;
    double returned_at;
} reader;

struct rb_readers {
    pthread_mutex_t lock;
    pthread_cond_t freed;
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

/* The first that is free, so that the later ones fall idle. */
rb_child *rb_borrow_reader(rb_readers *readers, rb_pool *pool)
{
    reader **loan = RB_NEW(pool, reader *, 1), *r = readers->each;
    rb_on_close(pool, end_loan, loan);
    pthread_mutex_lock(&readers->lock);
    while (r->is_lent)
        if (++r == readers->each + MOST_READERS) {
            pthread_cond_wait(&readers->freed, &readers->lock);
            r = readers->each;
        }
    r->is_lent = true;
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
