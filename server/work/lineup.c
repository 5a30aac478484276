#include "work/lineup.h"

#include "base/clock.h"
#include "observe/log.h"

#include <pthread.h>
#include <string.h>

enum { AHEAD = 32 };
/* For so long, a job of another owner may wait behind those read ahead. */
static const double FRESH_SECONDS = 0.02;

struct rb_lineup {
    pthread_mutex_t lock;
    int64_t started_at;
    rb_claim ahead[AHEAD];
    int first, count;
    double read_at;
    /* Taken and not yet done. The store may still show them as queued. */
    char (*out)[RB_ID_LENGTH + 1];
    int out_count;
};

rb_lineup *rb_lineup_create(rb_pool *pool, int most_out)
{
    rb_lineup *lineup = RB_NEW(pool, rb_lineup, 1);
    *lineup = (rb_lineup){PTHREAD_MUTEX_INITIALIZER, rb_unix_milliseconds(),
                          .out = rb_alloc(pool, (size_t)most_out, sizeof *lineup->out)};
    return lineup;
}

static int place_among_out(const rb_lineup *lineup, const char *id)
{
    for (int k = 0; k < lineup->out_count; k++)
        if (!strcmp(lineup->out[k], id))
            return k;
    return -1;
}

static void line_up(void *context, const rb_claim *claim)
{
    rb_lineup *lineup = context;
    if (lineup->count < AHEAD && place_among_out(lineup, claim->id) < 0)
        lineup->ahead[lineup->count++] = *claim;
}

static bool take_first(rb_lineup *lineup, rb_store *store, rb_pool *pool, rb_claim *claim)
{
    pthread_mutex_lock(&lineup->lock);
    if (lineup->first == lineup->count || rb_now() > lineup->read_at + FRESH_SECONDS) {
        lineup->first = lineup->count = 0;
        lineup->read_at = rb_now();
        rb_store_peek(store, pool, lineup->out_count + AHEAD, line_up, lineup);
    }
    const bool found = lineup->first < lineup->count;
    if (found) {
        *claim = lineup->ahead[lineup->first++];
        memcpy(lineup->out[lineup->out_count++], claim->id, sizeof claim->id);
    }
    pthread_mutex_unlock(&lineup->lock);
    return found;
}

static void note_one(void *found, const rb_claim *claim)
{
    (void)claim;
    *(bool *)found = true;
}

bool rb_take_next(rb_lineup *lineup, rb_store *store, rb_pool *pool, bool expects_one, rb_claim *claim)
{
    *claim = (rb_claim){0};
    if (rb_store_is_shared(store)) {
        /* Idle workers ask often, and a read costs less than a transaction. */
        if (!expects_one)
            rb_store_peek(store, pool, 1, note_one, &expects_one);
        return expects_one && rb_store_claim(store, pool, claim) == RB_STORED;
    }
    while (take_first(lineup, store, pool, claim)) {
        claim->started_at = rb_unix_milliseconds();
        const rb_store_status status = claim->submitted_at > lineup->started_at && !claim->is_suspect
                                           ? RB_STORED
                                           : rb_store_claim(store, pool, claim);
        if (status == RB_STORED)
            return true;
        rb_done_with(lineup, claim->id);
        if (status != RB_NOT_THERE)
            break;
    }
    return false;
}

void rb_done_with(rb_lineup *lineup, const char *id)
{
    pthread_mutex_lock(&lineup->lock);
    const int place = place_among_out(lineup, id);
    if (place >= 0)
        memmove(lineup->out[place], lineup->out[--lineup->out_count], sizeof *lineup->out);
    pthread_mutex_unlock(&lineup->lock);
}
