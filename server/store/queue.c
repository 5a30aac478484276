/* The store as workers use it.
 *
 * When a process dies, any of its jobs may be the cause, or none. A job that has been through several
 * deaths runs alone from then on, and only deaths while it is alone count against it. */
#include "observe/log.h"
#include "store/session.h"

#include <string.h>

enum { DEATHS_TO_SUSPECT = 2, DEATHS_ALONE_TO_FAIL = 5 };

#define QUEUE " FROM robustd_jobs WHERE state = 'queued' ORDER BY turn, sequence"
#define CLAIMED "id, submitted_at, deaths, started_at"
#define CLAIM \
    "UPDATE robustd_jobs SET state = 'running', lease = $1, lease_until = robustd_now() + $2, started_at = "
enum { CLAIMED_COLUMNS = 4 };
#define HELD " WHERE id = $1 AND lease = $2 AND state = 'running'"
#define REQUEUE "state = 'queued', lease = NULL, started_at = NULL, incumbent = NULL, bound = NULL, alone = 0"

static rb_sql_value lease_length(const rb_store *store)
{
    return rb_sql_integer((int64_t)(1000 * store->settings->lease));
}

static rb_claim claim_of(const rb_sql_value *row)
{
    rb_claim claim = {.submitted_at = row[1].integer,
                      .started_at = row[3].integer,
                      .is_suspect = row[2].integer >= DEATHS_TO_SUSPECT};
    memcpy(claim.id, row[0].bytes, strnlen(row[0].bytes, RB_ID_LENGTH));
    return claim;
}

rb_store_status rb_store_peek(rb_store *store, rb_pool *pool, int most,
                              void (*show)(void *, const rb_claim *), void *context)
{
    rb_session s = rb_begin(store, pool, false);
    RB_SQL(&s, "SELECT " CLAIMED QUEUE " LIMIT $1", rb_sql_integer(most));
    const rb_store_status status = rb_end(&s, RB_STORED);
    for (int k = 0; k < s.count; k += CLAIMED_COLUMNS) {
        const rb_claim claim = claim_of(s.values + k);
        show(context, &claim);
    }
    return status;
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
                              CLAIM "robustd_now() WHERE sequence = (SELECT sequence" QUEUE
                                    " LIMIT 1 FOR UPDATE SKIP LOCKED) RETURNING " CLAIMED,
                              rb_sql_text(lease), lease_length(store))))
        return rb_end(&s, RB_NOT_THERE);
    rb_claim written = claim_of(s.values);
    memcpy(written.lease, lease, sizeof lease);
    const rb_news started = rb_news_of(written.id, RB_RUNNING);
    rb_announce(&s, &started, false);
    const rb_store_status status = rb_end(&s, RB_STORED);
    if (status == RB_STORED)
        *claim = written;
    return status;
}

rb_store_status rb_store_mark_alone(rb_store *store, rb_pool *pool, const rb_claim *claim)
{
    rb_session s = rb_begin(store, pool, true);
    const bool held = RB_SQL(&s, "UPDATE robustd_jobs SET alone = 1" HELD " RETURNING alone",
                             rb_sql_text(claim->id), rb_sql_text(claim->lease));
    return rb_end(&s, held ? RB_STORED : RB_NOT_THERE);
}

rb_store_status rb_store_heartbeat(rb_store *store, rb_pool *pool, const rb_claim *claim, bool renews,
                                   rb_news *progress)
{
    rb_session s = rb_begin(store, pool, renews);
    const rb_sql_value id = rb_sql_text(claim->id), lease = rb_sql_text(claim->lease);
    const bool held =
        renews
            ? RB_SQL(
                  &s,
                  "UPDATE robustd_jobs SET lease_until = robustd_now() + $3, incumbent = $4, bound = $5" HELD
                  " RETURNING wants_cancel",
                  id, lease, lease_length(store), rb_sql_real(progress->incumbent),
                  rb_sql_real(progress->bound))
            : RB_SQL(&s, "SELECT wants_cancel FROM robustd_jobs" HELD, id, lease);
    progress->wants_cancel = held && s.values[0].integer;
    if (held && renews)
        rb_announce(&s, progress, true);
    return rb_end(&s, held ? RB_STORED : RB_NOT_THERE);
}

static void close_job(rb_session *s, int64_t sequence, const rb_news *end, const rb_text *outcome)
{
    rb_put_outcome(s, sequence, outcome);
    rb_announce(s, end, false);
}

static bool finish_one(rb_session *s, const rb_ending *ending)
{
    const rb_claim *claim = &ending->claim;
    const rb_news *end = &ending->end;
    const bool held = RB_SQL(
        s,
        "UPDATE robustd_jobs SET state = $3, started_at = $6, finished_at = robustd_now(), incumbent = $4,"
        " bound = $5, lease = NULL WHERE id = $1 AND coalesce(lease, '') = $2 AND finished_at IS NULL"
        " RETURNING sequence, finished_at",
        rb_sql_text(claim->id), rb_sql_text(claim->lease), rb_sql_text(rb_state_names[end->state]),
        rb_sql_real(end->incumbent), rb_sql_real(end->bound), rb_sql_integer(claim->started_at));
    if (!held)
        return false;
    rb_news news = *end;
    news.started_at = claim->started_at;
    news.finished_at = s->values[1].integer;
    news.outcome = &ending->outcome;
    close_job(s, s->values[0].integer, &news, news.outcome);
    return true;
}

rb_store_status rb_store_finish(rb_store *store, rb_pool *pool, rb_ending *const *endings, int count)
{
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
    const bool held = RB_SQL(&s, "UPDATE robustd_jobs SET " REQUEUE HELD " RETURNING sequence",
                             rb_sql_text(claim->id), rb_sql_text(claim->lease));
    const rb_news queued = rb_news_of(claim->id, RB_QUEUED);
    if (held)
        rb_announce(&s, &queued, false);
    return rb_end(&s, held ? RB_STORED : RB_NOT_THERE);
}

#define ORPHANED \
    "SELECT id, sequence, wants_cancel, deaths_alone + alone FROM robustd_jobs WHERE state = 'running'"

/* False when there is none left. */
static bool recover_one(rb_session *s, const rb_text *cancelled_result)
{
    static char crashed[] =
        "{\"type\":\"about:blank\",\"title\":\"Internal Server Error\",\"status\":500,\"detail\":\"the "
        "daemon "
        "died again and again while it ran this job alone, so the job is not tried again\"}";
    if (!rb_execute(s,
                    rb_store_is_shared(s->store) ? ORPHANED
                        " AND lease_until < robustd_now() LIMIT 1 FOR UPDATE SKIP LOCKED"
                                                 : ORPHANED " LIMIT 1",
                    NULL))
        return false;
    const int64_t sequence = s->values[1].integer;
    const rb_state state = s->values[2].integer                           ? RB_CANCELLED
                           : s->values[3].integer >= DEATHS_ALONE_TO_FAIL ? RB_FAILED
                                                                          : RB_QUEUED;
    const rb_news news = rb_news_of(s->values[0].bytes, state);
    if (state == RB_QUEUED) {
        RB_SQL(s,
               "UPDATE robustd_jobs SET deaths = deaths + 1, deaths_alone = deaths_alone + alone, " REQUEUE
               " WHERE sequence = $1",
               rb_sql_integer(sequence));
        rb_announce(s, &news, false);
    } else {
        RB_SQL(s,
               "UPDATE robustd_jobs SET state = $2, finished_at = robustd_now(), lease = NULL, incumbent = "
               "NULL, bound = NULL WHERE sequence = $1",
               rb_sql_integer(sequence), rb_sql_text(rb_state_names[state]));
        close_job(s, sequence, &news,
                  state == RB_FAILED ? &(rb_text){NULL, crashed, strlen(crashed)} : cancelled_result);
    }
    return true;
}

rb_store_status rb_store_recover(rb_store *store, rb_pool *pool, const rb_text *cancelled_result)
{
    rb_session s = rb_begin(store, pool, true);
    while (recover_one(&s, cancelled_result))
        continue;
    const rb_store_status status = rb_end(&s, RB_STORED);
    /* Until the commit, others see these jobs as running, and it may still fail. */
    for (int k = 0; status == RB_STORED && k < s.news_count; k++)
        RB_LOG("warning", "job_recovered", {"job", s.news[k].id}, {"state", rb_state_names[s.news[k].state]});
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
