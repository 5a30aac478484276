/* The jobs and their queue. Every change is durable before its call returns. Any thread may call. */
#ifndef RB_STORE_H
#define RB_STORE_H

#include "host/settings.h"
#include "trust/crypto.h"
#include "trust/keys.h"
#include "json/text.h"

#include <stdint.h>

typedef struct rb_store rb_store;

/* RB_DELETED occurs only in events, and is never stored. */
typedef enum { RB_QUEUED, RB_RUNNING, RB_SUCCEEDED, RB_FAILED, RB_CANCELLED, RB_DELETED } rb_state;
extern const char *const rb_state_names[RB_DELETED + 1];

static inline bool rb_has_ended(rb_state state)
{
    return state > RB_RUNNING;
}

/* A job's state or progress, as sent to listeners. The numbers are NaN where there are none. */
typedef struct {
    char id[RB_ID_LENGTH + 1];
    rb_state state;
    double incumbent, bound;
    /* 0 during the search. Afterwards the rb_question at hand, plus the share of it that is done; so it only
     * grows. It is not stored. */
    double answered;
    bool wants_cancel;
    /* Set only in some events of a job's end. The outcome is valid during the callback that delivers the
     * event. */
    int64_t started_at, finished_at;
    const rb_text *outcome;
} rb_event;

/* With no incumbent and no bound. */
rb_event rb_event_of(const char *id, rb_state state);

/* The webhook that reports a job's end. */
typedef struct {
    const char *url;       /* NULL if none was asked for */
    int64_t attempts, due; /* `due` is 0 once it was delivered or given up */
    const char *error;     /* of the last attempt, or NULL */
} rb_notice;

typedef struct {
    rb_event event;
    const char *name, *input_sha256;
    int64_t sequence, submitted_at, started_at, finished_at; /* milliseconds; 0 for not yet */
    const char *warnings; /* those from reading the job, as JSON; or NULL */
    rb_notice notice;
    const char *reading; /* what its table was read as, as JSON; or NULL */
    rb_text outcome;     /* the result, or a failed job's error, as JSON; where it was asked for */
} rb_record;

/* A worker's hold on a job. Its lease is a token that every later write must show. */
typedef struct {
    char id[RB_ID_LENGTH + 1], lease[RB_ID_LENGTH + 1], owner[RB_OWNER_LENGTH + 1];
    int64_t submitted_at, started_at;
    double seconds_used; /* of its time limit, in all its runs */
} rb_claim;

/* Whether the claim is in the store. Without a lease, the job has started here but is still stored as
 * queued (see work/scheduler.h). */
static inline bool rb_is_written(const rb_claim *claim)
{
    return *claim->lease;
}

typedef enum {
    RB_STORED,
    RB_NOT_THERE,   /* no such job for this owner, none to claim, or the lease is lost */
    RB_REPEATED,    /* the idempotency key is that of an equal job */
    RB_CONFLICTING, /* or of another job */
    RB_QUEUE_FULL,
    RB_UNAVAILABLE, /* the database failed; the log says why */
    RB_REFUSED,     /* and would again: it does not take such data */
} rb_store_status;

/* `hear` gets every change of state that any daemon makes, and other daemons' progress. The store closes
 * with the pool. */
rb_store *rb_store_open(rb_pool *pool, const rb_settings *settings,
                        void (*hear)(void *context, const rb_event *event), void *context);
/* Whether other daemons may use it too. */
bool rb_store_is_shared(const rb_store *store);
/* The secret for receipts: made once, and the same for all its daemons. */
rb_store_status rb_store_secret(rb_store *store, rb_pool *pool, const char **secret);

/* For clients. What a call gives back lives in its pool. */

typedef struct {
    const char *id, *owner, *name, *idempotency_key, *warnings, *reading; /* the last four may be NULL */
    const char *input;
    size_t length;
    const char *notice_url, *notice_receiver; /* or NULL */
    /* Optional: called before the commit is flushed, if the job is first in its owner's queue, so that a
     * worker can start at once. With a store that is not shared, the worker's later writes come after this
     * commit, and find no job if it failed. It runs inside the transaction, so it must not wait for anyone
     * who uses the store. */
    void (*hear_early)(void *context, const rb_claim *unwritten);
    void *context;
} rb_submission;

/* Fills the record of the new job, or of the repeated one. */
rb_store_status rb_store_submit(rb_store *store, rb_pool *pool, const rb_submission *job, rb_record *record);
rb_store_status rb_store_get(rb_store *store, rb_pool *pool, const char *owner, const char *id,
                             bool with_outcome, rb_record *record);
/* Adds the times and the outcome to the event of a job's end, unless the outcome has more bytes than
 * `most`. */
void rb_store_complete_event(rb_store *store, rb_pool *pool, size_t most, rb_event *end, rb_text *outcome);
rb_store_status rb_store_input(rb_store *store, rb_pool *pool, const char *id, rb_text *input);

/* The best that a job has found so far, as the result that a cancel would give. */
typedef struct {
    rb_text result;
    double incumbent, bound;
} rb_checkpoint;

/* A job has one from when it was first saved until it ends; one that failed keeps it. */
rb_store_status rb_store_checkpoint(rb_store *store, rb_pool *pool, const char *id,
                                    rb_checkpoint *checkpoint);

typedef struct {
    const char *owner, *state, *name; /* the last two may be NULL; a part of a name will do */
    int64_t before;                   /* a sequence number */
    int limit;
} rb_listing;

/* Newest first. */
rb_store_status rb_store_list(rb_store *store, rb_pool *pool, const rb_listing *listing, rb_record **records,
                              int *count);
/* Ends a queued job with its checkpoint or else this result, and asks a running one to stop. `*was_queued`
 * says which. */
rb_store_status rb_store_cancel(rb_store *store, rb_pool *pool, const char *owner, const char *id,
                                const rb_text *result, bool *was_queued);
rb_store_status rb_store_delete(rb_store *store, rb_pool *pool, const char *owner, const char *id);
rb_store_status rb_store_count(rb_store *store, rb_pool *pool, long *queued, long *running);

/* For workers. */

typedef enum { RB_ORDINARY, RB_EXPRESS } rb_lane;

/* Shows each owner who has a queued job. */
rb_store_status rb_store_waiting_owners(rb_store *store, rb_pool *pool,
                                        void (*show)(void *context, const char *owner), void *context);
/* Shows an owner's oldest queued jobs; for the express lane, the newest that are not known to be long. */
rb_store_status rb_store_peek(rb_store *store, rb_pool *pool, const char *owner, rb_lane lane, int most,
                              void (*show)(void *context, const rb_claim *unwritten), void *context);
rb_store_status rb_store_mark_long(rb_store *store, rb_pool *pool, const char *id);
/* Writes the claim. One with no id gets its owner's oldest queued job. */
rb_store_status rb_store_claim(rb_store *store, rb_pool *pool, rb_claim *claim);
/* Stores the checkpoint in place of the last, and the time used. */
rb_store_status rb_store_save(rb_store *store, rb_pool *pool, const rb_claim *claim,
                              const rb_checkpoint *checkpoint);
/* Sets `progress->wants_cancel` from the store. With `renews`, first extends the lease, and stores the
 * progress and the time used. */
rb_store_status rb_store_heartbeat(rb_store *store, rb_pool *pool, const rb_claim *claim, bool renews,
                                   rb_event *progress);

typedef struct {
    rb_claim claim;
    rb_event end;
    rb_text outcome;
    bool has_checkpoint;
    bool is_stored; /* the answer: not if the lease was lost, or the job cancelled or deleted */
} rb_ending;

/* All in one commit. */
rb_store_status rb_store_finish(rb_store *store, rb_pool *pool, rb_ending *const *endings, int count);
/* Gives the job back to the queue. */
rb_store_status rb_store_release(rb_store *store, rb_pool *pool, const rb_claim *claim);
/* Requeues the jobs whose daemons died: those whose lease ran out or, if the store is not shared, all that
 * are running. */
rb_store_status rb_store_recover(rb_store *store, rb_pool *pool, const rb_text *cancelled_result);
/* Removes some jobs older than the retention period whose notice is settled, and uploads that never became a
 * job. */
rb_store_status rb_store_tidy(rb_store *store, rb_pool *pool, int *removed);

/* For the notifier. */

/* Takes up to `most` notices that are due: counts an attempt for each, and hides them from other daemons
 * for `held_for` seconds. Skips those whose receiver occurs in the text `passed_over`. A failed job's
 * record comes with its outcome. */
rb_store_status rb_store_take_notices(rb_store *store, rb_pool *pool, const char *passed_over,
                                      double held_for, int most, rb_record **records, int *count);

typedef struct {
    int64_t sequence;
    double retry_after; /* infinite for never */
    char error[120];    /* empty if it was delivered */
} rb_delivery;

/* Records how the deliveries went. A notice that still fails a day after its job's end is given up. */
rb_store_status rb_store_settle_notices(rb_store *store, rb_pool *pool, const rb_delivery *deliveries,
                                        int count);

#endif
