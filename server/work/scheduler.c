#include "work/scheduler.h"

#include "base/limits.h"
#include "base/sparse.h"
#include "observe/log.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { AHEAD = 32 };
/* For so long, an owner who has just come may go unseen. */
static const double FRESH_SECONDS = 0.02;

/* One owner's standing in a lane. */
typedef struct share {
    struct share *next;
    char owner[RB_OWNER_LENGTH + 1];
    bool is_waiting;
    bool is_lone; /* all that is known of its queue is one job, which came early */
    int workers;
    double seconds; /* as of the lane's `counted_at` */
    rb_claim ahead[AHEAD];
    int first, count;
} share;

typedef struct {
    share *shares;
    double read_at, counted_at;
    double least_seconds; /* of those who wait: nobody saves up time by staying away */
} lane_state;

struct rb_scheduler {
    pthread_mutex_t lock;
    lane_state lanes[RB_EXPRESS + 1];
    /* Taken and not yet done. The store may still show them as queued. */
    struct taken {
        char id[RB_ID_LENGTH + 1];
        rb_lane lane;
    } * out;
    int out_count;
};

static void free_shares(void *context)
{
    rb_scheduler *scheduler = context;
    for (int lane = 0; lane < RB_COUNT(scheduler->lanes); lane++)
        for (share *each = scheduler->lanes[lane].shares, *next = NULL; each; each = next) {
            next = each->next;
            free(each);
        }
}

rb_scheduler *rb_scheduler_create(rb_pool *pool, int most_out)
{
    rb_scheduler *scheduler = RB_NEW(pool, rb_scheduler, 1);
    *scheduler = (rb_scheduler){PTHREAD_MUTEX_INITIALIZER,
                                .out = rb_alloc(pool, (size_t)most_out, sizeof *scheduler->out)};
    rb_on_close(pool, free_shares, scheduler);
    return scheduler;
}

/* NULL without memory. */
static share *share_of(lane_state *lane, const char *owner)
{
    share **link = &lane->shares;
    while (*link && strcmp((*link)->owner, owner) != 0)
        link = &(*link)->next;
    if (!*link && (*link = calloc(1, sizeof **link)))
        snprintf((*link)->owner, sizeof(*link)->owner, "%s", owner);
    return *link;
}

static void count_time(lane_state *lane)
{
    const double now = rb_now();
    for (share *each = lane->shares; each; each = each->next)
        each->seconds += each->workers * (now - lane->counted_at);
    lane->counted_at = now;
}

static void note_waiting(void *context, const char *owner)
{
    lane_state *lane = context;
    share *found = share_of(lane, owner);
    if (found) {
        found->is_waiting = true;
        found->seconds = rb_max(found->seconds, lane->least_seconds);
    }
}

static void read_owners(lane_state *lane, rb_store *store, rb_pool *pool)
{
    for (share *each = lane->shares; each; each = each->next) {
        each->is_waiting = each->is_lone = false;
        each->first = each->count = 0;
    }
    lane->read_at = rb_now();
    rb_store_waiting_owners(store, pool, note_waiting, lane);
}

/* NULL if nobody waits. */
static share *whose_turn(lane_state *lane)
{
    share *best = NULL;
    double least = INFINITY;
    count_time(lane);
    for (share *each = lane->shares; each; each = each->next) {
        if (!each->is_waiting)
            continue;
        least = rb_min(least, each->seconds);
        if (!best ||
            (each->workers != best->workers ? each->workers < best->workers : each->seconds < best->seconds))
            best = each;
    }
    lane->least_seconds = best ? least : lane->least_seconds;
    return best;
}

static int place_among_out(const rb_scheduler *scheduler, rb_lane lane, const char *id)
{
    for (int k = 0; k < scheduler->out_count; k++)
        if (scheduler->out[k].lane == lane && !strcmp(scheduler->out[k].id, id))
            return k;
    return -1;
}

/* A job on trial keeps its place in the queue. If it is run twice, the store takes the first result. */
static bool is_free(const rb_scheduler *scheduler, rb_lane lane, const char *id)
{
    return place_among_out(scheduler, RB_ORDINARY, id) < 0 &&
           (lane == RB_ORDINARY || place_among_out(scheduler, lane, id) < 0);
}

typedef struct {
    const rb_scheduler *scheduler;
    rb_lane lane;
    share *share;
} reading;

static void line_up(void *context, const rb_claim *claim)
{
    const reading *r = context;
    if (r->share->count < AHEAD && is_free(r->scheduler, r->lane, claim->id))
        r->share->ahead[r->share->count++] = *claim;
}

void rb_schedule_early(rb_scheduler *scheduler, const rb_claim *claim)
{
    lane_state *lane = &scheduler->lanes[RB_ORDINARY];
    /* The caller holds a connection to the store, and the lock's holder may be waiting for one. */
    if (pthread_mutex_trylock(&scheduler->lock))
        return;
    share *s = share_of(lane, claim->owner);
    if (s) {
        note_waiting(lane, claim->owner);
        s->is_lone = true;
        s->first = 0;
        s->count = 1;
        s->ahead[0] = *claim;
    }
    pthread_mutex_unlock(&scheduler->lock);
}

static bool take_unwritten(rb_scheduler *scheduler, rb_store *store, rb_pool *pool, rb_lane lane, share *s,
                           rb_claim *claim)
{
    /* The other lane may have taken some since they were read. */
    while (s->first < s->count && !is_free(scheduler, lane, s->ahead[s->first].id))
        s->first++;
    if (s->first == s->count) {
        s->first = s->count = 0;
        rb_store_peek(store, pool, s->owner, lane, scheduler->out_count + AHEAD, line_up,
                      &(reading){scheduler, lane, s});
    }
    if (s->first == s->count)
        return false;
    *claim = s->ahead[s->first++];
    claim->started_at = rb_unix_milliseconds();
    return true;
}

/* Lets go of the lock meanwhile. */
static bool take_written(rb_scheduler *scheduler, rb_store *store, rb_pool *pool, const share *s,
                         rb_claim *claim)
{
    *claim = (rb_claim){0};
    memcpy(claim->owner, s->owner, sizeof claim->owner);
    pthread_mutex_unlock(&scheduler->lock);
    const bool found = rb_store_claim(store, pool, claim) == RB_STORED;
    pthread_mutex_lock(&scheduler->lock);
    return found;
}

bool rb_take_next(rb_scheduler *scheduler, rb_store *store, rb_pool *pool, rb_lane lane, rb_claim *claim)
{
    lane_state *state = &scheduler->lanes[lane];
    bool found = false, has_read = false;
    pthread_mutex_lock(&scheduler->lock);
    while (!found) {
        share *s = has_read || rb_now() < state->read_at + FRESH_SECONDS ? whose_turn(state) : NULL;
        if (!s && has_read)
            break;
        if (!s) {
            read_owners(state, store, pool);
            has_read = true;
            continue;
        }
        s->workers++;
        s->is_waiting = !s->is_lone;
        s->is_lone = false;
        found = lane == RB_ORDINARY && rb_store_is_shared(store)
                    ? take_written(scheduler, store, pool, s, claim)
                    : take_unwritten(scheduler, store, pool, lane, s, claim);
        s->workers -= !found;
        s->is_waiting &= found;
    }
    if (found) {
        memcpy(scheduler->out[scheduler->out_count].id, claim->id, sizeof claim->id);
        scheduler->out[scheduler->out_count++].lane = lane;
    }
    pthread_mutex_unlock(&scheduler->lock);
    return found;
}

void rb_end_turn(rb_scheduler *scheduler, rb_lane lane, const char *owner)
{
    pthread_mutex_lock(&scheduler->lock);
    count_time(&scheduler->lanes[lane]);
    share_of(&scheduler->lanes[lane], owner)->workers--;
    pthread_mutex_unlock(&scheduler->lock);
}

void rb_done_with(rb_scheduler *scheduler, rb_lane lane, const char *id)
{
    pthread_mutex_lock(&scheduler->lock);
    const int place = place_among_out(scheduler, lane, id);
    if (place >= 0)
        scheduler->out[place] = scheduler->out[--scheduler->out_count];
    pthread_mutex_unlock(&scheduler->lock);
}
