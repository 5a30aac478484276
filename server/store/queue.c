/* The store as workers use it. */
#include "observe/log.h"
#include "store/session.h"

#include <string.h>

#define CLAIMED "id, owner, submitted_at, started_at, seconds_used"
#define CLAIM \
    "UPDATE robustd_jobs SET state = 'running', lease = $1, lease_until = robustd_now() + $2, started_at = "
enum { CLAIMED_COLUMNS = 5 };
#define HELD " WHERE id = $1 AND lease = $2 AND state = 'running'"
#define SAVED(FIGURE) \
    FIGURE " = (SELECT " FIGURE " FROM robustd_checkpoints c WHERE c.sequence = robustd_jobs.sequence)"
#define LET_GO "lease = NULL, " SAVED("incumbent") ", " SAVED("bound")
#define REQUEUE "state = 'queued', started_at = NULL, " LET_GO

static rb_sql_value lease_length(const rb_store *store)
{
    return rb_sql_integer((int64_t)(1000 * store->settings->lease));
}

static rb_claim claim_of(const rb_sql_value *row)
{
    rb_claim claim = {
        .submitted_at = row[2].integer, .started_at = row[3].integer, .seconds_used = row[4].real};
    memcpy(claim.id, row[0].bytes, strnlen(row[0].bytes, RB_ID_LENGTH));
    memcpy(claim.owner, row[1].bytes, strnlen(row[1].bytes, RB_OWNER_LENGTH));
    return claim;
}

/* It skips through the index from one owner to the next, however long their queues. */
rb_store_status rb_store_waiting_owners(rb_store *store, rb_pool *pool, void (*show)(void *, const char *),
                                        void *context)
{
#define NEXT_OWNER(CONDITION)                                               \
    "(SELECT owner FROM robustd_jobs WHERE state = 'queued' AND " CONDITION \
    " ORDER BY owner, is_long LIMIT 1)"
    rb_session s = rb_begin(store, pool, false);
    rb_execute(
        &s,
        "WITH RECURSIVE waiting (who) AS (SELECT " NEXT_OWNER("owner >= ''") " UNION ALL SELECT " NEXT_OWNER(
            "owner > who") " FROM waiting WHERE who IS NOT NULL) SELECT who FROM waiting WHERE who IS NOT "
                           "NULL",
        NULL);
    const rb_store_status status = rb_end(&s, RB_STORED);
    for (int k = 0; k < s.count; k++)
        show(context, s.values[k].bytes);
    return status;
}

rb_store_status rb_store_peek(rb_store *store, rb_pool *pool, const char *owner, rb_lane lane, int most,
                              void (*show)(void *, const rb_claim *), void *context)
{
    rb_session s = rb_begin(store, pool, false);
    RB_SQL(&s,
           lane == RB_EXPRESS ? "SELECT " CLAIMED
                                " FROM robustd_jobs WHERE state = 'queued' AND owner = $1 AND is_long < 1"
                                " ORDER BY is_long DESC, sequence DESC LIMIT $2"
                              : "SELECT " CLAIMED RB_QUEUE_OF("$1") RB_OLDEST_FIRST " LIMIT $2",
           rb_sql_text(owner), rb_sql_integer(most));
    const rb_store_status status = rb_end(&s, RB_STORED);
    for (int k = 0; k < s.count; k += CLAIMED_COLUMNS) {
        const rb_claim claim = claim_of(s.values + k);
        show(context, &claim);
    }
    return status;
}

rb_store_status rb_store_mark_long(rb_store *store, rb_pool *pool, const char *id)
{
    rb_session s = rb_begin(store, pool, true);
    RB_SQL(&s, "UPDATE robustd_jobs SET is_long = 1 WHERE id = $1", rb_sql_text(id));
    return rb_end(&s, RB_STORED);
}

rb_store_status rb_store_claim(rb_store *store, rb_pool *pool, rb_claim *claim)
{
    char lease[RB_ID_LENGTH + 1];
    rb_random_hex(lease, RB_ID_LENGTH);
    rb_session s = rb_begin(store, pool, true);
    if (!(*claim->id ? RB_SQL(&s, CLAIM "$4 WHERE id = $3 AND state = 'queued' RETURNING " CLAIMED,
                              rb_sql_text(lease), lease_length(store), rb_sql_text(claim->id),
                              rb_sql_integer(claim->started_at))
                     : RB_SQL(&s,
                              CLAIM "robustd_now() WHERE sequence = (SELECT sequence" RB_QUEUE_OF("$3")
                                  RB_OLDEST_FIRST " LIMIT 1 FOR UPDATE SKIP LOCKED) RETURNING " CLAIMED,
                              rb_sql_text(lease), lease_length(store), rb_sql_text(claim->owner))))
        return rb_end(&s, RB_NOT_THERE);
    rb_claim written = claim_of(s.values);
    memcpy(written.lease, lease, sizeof lease);
    const rb_event started = rb_event_of(written.id, RB_RUNNING);
    rb_announce(&s, &started, false);
    const rb_store_status status = rb_end(&s, RB_STORED);
    if (status == RB_STORED)
        *claim = written;
    return status;
}

rb_store_status rb_store_save(rb_store *store, rb_pool *pool, const rb_claim *claim,
                              const rb_checkpoint *checkpoint)
{
    if (checkpoint->result.length > RB_LARGEST_VALUE)
        return RB_REFUSED;
    rb_session s = rb_begin(store, pool, true);
    if (!RB_SQL(&s, "UPDATE robustd_jobs SET is_long = 1, seconds_used = $3" HELD " RETURNING sequence",
                rb_sql_text(claim->id), rb_sql_text(claim->lease), rb_sql_real(claim->seconds_used)))
        return rb_end(&s, RB_NOT_THERE);
    RB_SQL(&s,
           "INSERT INTO robustd_checkpoints (sequence, incumbent, bound, body) VALUES ($1, $2, $3, $4)"
           " ON CONFLICT (sequence) DO UPDATE SET incumbent = $2, bound = $3, body = $4",
           s.values[0], rb_sql_real(checkpoint->incumbent), rb_sql_real(checkpoint->bound),
           rb_sql_blob(checkpoint->result.data, checkpoint->result.length));
    return rb_end(&s, RB_STORED);
}

rb_store_status rb_store_heartbeat(rb_store *store, rb_pool *pool, const rb_claim *claim, bool renews,
                                   rb_event *progress)
{
    rb_session s = rb_begin(store, pool, renews);
    const rb_sql_value id = rb_sql_text(claim->id), lease = rb_sql_text(claim->lease);
    const bool held =
        renews
            ? RB_SQL(&s,
                     "UPDATE robustd_jobs SET lease_until = robustd_now() + $3, incumbent = $4, bound = $5,"
                     " seconds_used = $6" HELD " RETURNING wants_cancel",
                     id, lease, lease_length(store), rb_sql_real(progress->incumbent),
                     rb_sql_real(progress->bound), rb_sql_real(claim->seconds_used))
            : RB_SQL(&s, "SELECT wants_cancel FROM robustd_jobs" HELD, id, lease);
    progress->wants_cancel = held && s.values[0].integer;
    if (held && renews)
        rb_announce(&s, progress, true);
    return rb_end(&s, held ? RB_STORED : RB_NOT_THERE);
}

static bool finish_one(rb_session *s, const rb_ending *ending)
{
    const rb_claim *claim = &ending->claim;
    const rb_event *end = &ending->end;
    const bool held = RB_SQL(
        s,
        "UPDATE robustd_jobs SET state = $3, started_at = $6, finished_at = robustd_now(), incumbent = $4,"
        " bound = $5, lease = NULL WHERE id = $1 AND coalesce(lease, '') = $2 AND finished_at IS NULL"
        " RETURNING sequence, finished_at",
        rb_sql_text(claim->id), rb_sql_text(claim->lease), rb_sql_text(rb_state_names[end->state]),
        rb_sql_real(end->incumbent), rb_sql_real(end->bound), rb_sql_integer(claim->started_at));
    if (!held)
        return false;
    rb_event event = *end;
    event.started_at = claim->started_at;
    event.finished_at = s->values[1].integer;
    event.outcome = &ending->outcome;
    const rb_sql_value sequence = s->values[0];
    RB_SQL(s, "INSERT INTO robustd_outcomes (sequence, body) VALUES ($1, $2)", sequence,
           rb_sql_blob(ending->outcome.data, ending->outcome.length));
    if (ending->has_checkpoint && end->state != RB_FAILED)
        rb_remove_checkpoint(s, sequence.integer);
    rb_announce(s, &event, false);
    return true;
}

rb_store_status rb_store_finish(rb_store *store, rb_pool *pool, rb_ending *const *endings, int count)
{
    for (int k = 0; k < count; k++)
        if (endings[k]->outcome.length > RB_LARGEST_VALUE)
            return RB_REFUSED;
    rb_session s = rb_begin(store, pool, true);
    for (int k = 0; k < count; k++)
        endings[k]->is_stored = finish_one(&s, endings[k]);
    const rb_store_status status = rb_end(&s, RB_STORED);
    for (int k = 0; k < count; k++)
        endings[k]->is_stored &= status == RB_STORED;
    return status;
}

rb_store_status rb_store_release(rb_store *store, rb_pool *pool, const rb_claim *claim)
{
    rb_session s = rb_begin(store, pool, true);
    const bool held =
        RB_SQL(&s, "UPDATE robustd_jobs SET seconds_used = $3, " REQUEUE HELD " RETURNING sequence",
               rb_sql_text(claim->id), rb_sql_text(claim->lease), rb_sql_real(claim->seconds_used));
    const rb_event queued = rb_event_of(claim->id, RB_QUEUED);
    if (held)
        rb_announce(&s, &queued, false);
    return rb_end(&s, held ? RB_STORED : RB_NOT_THERE);
}

#define ORPHANED "SELECT id, sequence, wants_cancel FROM robustd_jobs WHERE state = 'running'"

/* False when there is none left. */
static bool recover_one(rb_session *s, const rb_text *cancelled_result)
{
    if (!rb_execute(s,
                    rb_store_is_shared(s->store) ? ORPHANED
                        " AND lease_until < robustd_now() LIMIT 1 FOR UPDATE SKIP LOCKED"
                                                 : ORPHANED " LIMIT 1",
                    NULL))
        return false;
    const int64_t sequence = s->values[1].integer;
    const rb_event event = rb_event_of(s->values[0].bytes, s->values[2].integer ? RB_CANCELLED : RB_QUEUED);
    RB_SQL(s,
           event.state == RB_QUEUED
               ? "UPDATE robustd_jobs SET " REQUEUE " WHERE sequence = $1"
               : "UPDATE robustd_jobs SET state = 'cancelled', finished_at = robustd_now(), " LET_GO
                 " WHERE sequence = $1",
           rb_sql_integer(sequence));
    if (event.state == RB_CANCELLED)
        rb_end_at_checkpoint(s, sequence, cancelled_result);
    rb_announce(s, &event, false);
    return true;
}

rb_store_status rb_store_recover(rb_store *store, rb_pool *pool, const rb_text *cancelled_result)
{
    rb_session s = rb_begin(store, pool, true);
    while (recover_one(&s, cancelled_result))
        continue;
    const rb_store_status status = rb_end(&s, RB_STORED);
    /* Until the commit, others see these jobs as running, and it may still fail. */
    for (int k = 0; status == RB_STORED && k < s.event_count; k++)
        RB_LOG("warning", "job_recovered", {"job", s.event[k].id},
               {"state", rb_state_names[s.event[k].state]});
    return status;
}

rb_store_status rb_store_tidy(rb_store *store, rb_pool *pool, int *removed)
{
    enum { BATCH = 200, DAY = 86400000 };
    const int64_t retention = (int64_t)(1000 * store->settings->retention);
    rb_session s = rb_begin(store, pool, true);
    for (*removed = 0; retention && *removed < BATCH; ++*removed) {
        if (!RB_SQL(&s,
                    "DELETE FROM robustd_jobs WHERE sequence = (SELECT sequence FROM robustd_jobs"
                    " WHERE finished_at < (SELECT robustd_now() - $1) AND notice_due IS NULL ORDER BY "
                    "finished_at LIMIT 1) "
                    "RETURNING id, sequence",
                    rb_sql_integer(retention)))
            break;
        rb_remove_remains(&s, s.values[0].bytes, s.values[1].integer);
    }
    RB_SQL(&s,
           "DELETE FROM robustd_inputs WHERE loose_since < (SELECT robustd_now() - $1)"
           " AND NOT EXISTS (SELECT 1 FROM robustd_jobs j WHERE j.id = robustd_inputs.id)",
           rb_sql_integer(DAY));
    return rb_end(&s, RB_STORED);
}
