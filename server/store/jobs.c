/* The store as clients use it. */
#include "store/records.h"

#include <stdio.h>
#include <string.h>

enum { PART_BYTES = 4 << 20, LONG_AGO = 1 };

rb_record rb_record_of(const rb_sql_value *row)
{
    rb_state state = RB_QUEUED;
    while (state < RB_DELETED && strcmp(rb_state_names[state], row[1].bytes) != 0)
        state++;
    rb_record record = {rb_event_of(row[0].bytes, state),
                        row[4].bytes,
                        row[5].bytes,
                        row[6].integer,
                        row[7].integer,
                        row[8].integer,
                        row[9].integer,
                        row[10].bytes,
                        {row[11].bytes, row[12].integer, row[13].integer, row[14].bytes},
                        row[15].bytes};
    record.event.incumbent = row[2].real;
    record.event.bound = row[3].real;
    return record;
}

rb_store_status rb_store_secret(rb_store *store, rb_pool *pool, const char **secret)
{
    char fresh[RB_DIGEST_LENGTH + 1];
    rb_random_hex(fresh, RB_DIGEST_LENGTH);
    rb_session s = rb_begin(store, pool, true);
    RB_SQL(&s, "INSERT INTO robustd_settings (name, value) VALUES ('signing_key', $1) ON CONFLICT DO NOTHING",
           rb_sql_text(fresh));
    if (RB_SQL(&s, "SELECT value FROM robustd_settings WHERE name = $1", rb_sql_text("signing_key")))
        *secret = s.values[0].bytes;
    return rb_end(&s, RB_STORED);
}

static void put_part(rb_session *s, const rb_submission *job, size_t part, bool is_loose)
{
    const size_t first = part * PART_BYTES,
                 length = job->length - first < PART_BYTES ? job->length - first : PART_BYTES;
    RB_SQL(s,
           "INSERT INTO robustd_inputs (id, part, body, loose_since) VALUES ($1, $2, $3, CASE WHEN $4 = 1 "
           "THEN robustd_now() END)",
           rb_sql_text(job->id), rb_sql_integer((int64_t)part), rb_sql_blob(job->input + first, length),
           rb_sql_integer(is_loose));
}

static bool find_by_key(rb_session *s, const rb_submission *job, rb_record *record)
{
    const bool found =
        job->idempotency_key &&
        RB_SQL(s, "SELECT " RB_RECORD " FROM robustd_jobs WHERE owner = $1 AND idempotency_key = $2",
               rb_sql_text(job->owner), rb_sql_text(job->idempotency_key));
    if (found)
        *record = rb_record_of(s->values);
    return found;
}

static void tell_early(const rb_submission *job, const rb_record *record)
{
    rb_claim claim = {.submitted_at = record->submitted_at};
    snprintf(claim.id, sizeof claim.id, "%s", job->id);
    snprintf(claim.owner, sizeof claim.owner, "%s", job->owner);
    job->hear_early(job->context, &claim);
}

/* A job's place counts its owner's jobs, which bounds the owner's backlog without counting it. Its turn is
 * the order in which daemons of format 3 take jobs: the one after its owner's last queued job, or else the
 * current one. An input of several parts is long to read, whatever it asks. */
static rb_store_status enqueue(rb_session *s, const rb_submission *job, const char *digest, rb_record *record)
{
    const rb_sql_value owner = rb_sql_text(job->owner);
#define QUEUE RB_QUEUE_OF("$1")
    if (!RB_SQL(s,
                "SELECT coalesce((SELECT turn + 1" QUEUE RB_NEWEST_FIRST " LIMIT 1),"
                " (SELECT turn FROM robustd_jobs WHERE state = 'queued' ORDER BY turn LIMIT 1),"
                " (SELECT turn FROM robustd_jobs ORDER BY sequence DESC LIMIT 1), 0),"
                " coalesce((SELECT place + 1" QUEUE RB_NEWEST_FIRST " LIMIT 1), 0),"
                " (SELECT place" QUEUE RB_OLDEST_FIRST " LIMIT 1)",
                owner))
        return RB_UNAVAILABLE;
    const int64_t turn = s->values[0].integer, place = s->values[1].integer,
                  span = place - s->values[2].integer, most = (int64_t)s->store->settings->max_queue;
    if (place && (span >= most || span <= 0) && RB_SQL(s, "SELECT count(*)" QUEUE, owner) &&
        s->values[0].integer >= most)
        return RB_QUEUE_FULL;
    if (!RB_SQL(
            s,
            "INSERT INTO robustd_jobs (id, owner, name, state, turn, place, idempotency_key, "
            "input_sha256, warnings, notice_url, notice_receiver, notice_due, is_long, reading, submitted_at)"
            " VALUES ($1, $2, $3, 'queued', $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, robustd_now())"
            " ON CONFLICT DO NOTHING RETURNING " RB_RECORD,
            rb_sql_text(job->id), owner, rb_sql_text(job->name), rb_sql_integer(turn), rb_sql_integer(place),
            rb_sql_text(job->idempotency_key), rb_sql_text(digest), rb_sql_text(job->warnings),
            rb_sql_text(job->notice_url), rb_sql_text(job->notice_receiver),
            job->notice_url ? rb_sql_integer(LONG_AGO) : rb_sql_text(NULL),
            rb_sql_integer(job->length >= PART_BYTES), rb_sql_text(job->reading)))
        return find_by_key(s, job, record) ? RB_REPEATED : RB_UNAVAILABLE;
    *record = rb_record_of(s->values);
    if (!place && job->hear_early)
        tell_early(job, record);
    return RB_STORED;
}

rb_store_status rb_store_submit(rb_store *store, rb_pool *pool, const rb_submission *job, rb_record *record)
{
    char digest[RB_DIGEST_LENGTH + 1];
    rb_sha256_hex(job->input, job->length, digest);
    const size_t last = job->length / PART_BYTES;
    rb_store_status status = RB_STORED;
    for (size_t part = 0; part < last && status == RB_STORED; part++) {
        rb_session s = rb_begin(store, pool, true);
        put_part(&s, job, part, true);
        status = rb_end(&s, RB_STORED);
    }
    rb_session s = rb_begin(store, pool, true);
    if (status == RB_STORED)
        status = find_by_key(&s, job, record) ? RB_REPEATED : enqueue(&s, job, digest, record);
    if (status == RB_STORED) {
        put_part(&s, job, last, false);
        rb_announce(&s, &record->event, false);
    } else if (last) {
        RB_SQL(&s, "DELETE FROM robustd_inputs WHERE id = $1", rb_sql_text(job->id));
    }
    return rb_end(&s, status == RB_REPEATED && strcmp(record->input_sha256, digest) != 0 ? RB_CONFLICTING
                                                                                         : status);
}

rb_store_status rb_store_get(rb_store *store, rb_pool *pool, const char *owner, const char *id,
                             bool with_outcome, rb_record *record)
{
    rb_session s = rb_begin(store, pool, false);
    const bool found = RB_SQL(
        &s,
        "SELECT " RB_RECORD ", (SELECT body FROM robustd_outcomes o WHERE o.sequence = j.sequence AND $3 = 1)"
        " FROM robustd_jobs j WHERE id = $1 AND owner = $2",
        rb_sql_text(id), rb_sql_text(owner), rb_sql_integer(with_outcome));
    if (found) {
        *record = rb_record_of(s.values);
        record->outcome =
            (rb_text){pool, (char *)s.values[RB_RECORD_COLUMNS].bytes, s.values[RB_RECORD_COLUMNS].length};
    }
    return rb_end(&s, found ? RB_STORED : RB_NOT_THERE);
}

void rb_store_complete_event(rb_store *store, rb_pool *pool, size_t most, rb_event *end, rb_text *outcome)
{
    rb_session s = rb_begin(store, pool, false);
    if (RB_SQL(&s,
               "SELECT started_at, finished_at, body FROM robustd_jobs JOIN robustd_outcomes USING (sequence)"
               " WHERE id = $1 AND length(body) <= $2",
               rb_sql_text(end->id), rb_sql_integer((int64_t)most))) {
        *outcome = (rb_text){pool, (char *)s.values[2].bytes, s.values[2].length};
        end->started_at = s.values[0].integer;
        end->finished_at = s.values[1].integer;
        end->outcome = outcome;
    }
    rb_end(&s, RB_STORED);
}

rb_store_status rb_store_input(rb_store *store, rb_pool *pool, const char *id, rb_text *input)
{
    rb_session s = rb_begin(store, pool, false);
    const bool found =
        RB_SQL(&s, "SELECT body FROM robustd_inputs WHERE id = $1 ORDER BY part", rb_sql_text(id));
    const rb_store_status status = rb_end(&s, found ? RB_STORED : RB_NOT_THERE);
    *input = (rb_text){.pool = pool};
    for (int part = 0; part < s.count; part++) {
        rb_append(input, s.values[part].bytes, s.values[part].length);
        rb_free(pool, (char *)s.values[part].bytes);
    }
    return status;
}

rb_store_status rb_store_checkpoint(rb_store *store, rb_pool *pool, const char *id, rb_checkpoint *checkpoint)
{
    rb_session s = rb_begin(store, pool, false);
    const bool found = RB_SQL(&s,
                              "SELECT body, incumbent, bound FROM robustd_checkpoints"
                              " WHERE sequence = (SELECT sequence FROM robustd_jobs WHERE id = $1)",
                              rb_sql_text(id));
    if (found)
        *checkpoint = (rb_checkpoint){
            {pool, (char *)s.values[0].bytes, s.values[0].length}, s.values[1].real, s.values[2].real};
    return rb_end(&s, found ? RB_STORED : RB_NOT_THERE);
}

#define LISTED                                                                  \
    "SELECT " RB_RECORD " FROM robustd_jobs WHERE owner = $1 AND sequence < $2" \
    " AND ($4 = '' OR replace(lower(name), lower($4), '') <> lower(name))"
#define NEWEST " ORDER BY sequence DESC LIMIT $3"

rb_store_status rb_store_list(rb_store *store, rb_pool *pool, const rb_listing *listing, rb_record **records,
                              int *count)
{
    rb_session s = rb_begin(store, pool, false);
    RB_SQL(&s, listing->state ? LISTED " AND state = $5" NEWEST : LISTED NEWEST, rb_sql_text(listing->owner),
           rb_sql_integer(listing->before), rb_sql_integer(listing->limit),
           rb_sql_text(listing->name ? listing->name : ""),
           listing->state ? rb_sql_text(listing->state) : (rb_sql_value){RB_SQL_END});
    const rb_store_status status = rb_end(&s, RB_STORED);
    *count = s.count / RB_RECORD_COLUMNS;
    *records = RB_NEW(pool, rb_record, *count);
    for (int k = 0; k < *count; k++)
        (*records)[k] = rb_record_of(s.values + (size_t)k * RB_RECORD_COLUMNS);
    return status;
}

/* One statement, so that a worker cannot claim or release the job between two. */
rb_store_status rb_store_cancel(rb_store *store, rb_pool *pool, const char *owner, const char *id,
                                const rb_text *result, bool *was_queued)
{
    rb_session s = rb_begin(store, pool, true);
    *was_queued = false;
    if (RB_SQL(&s,
               "UPDATE robustd_jobs SET wants_cancel = 1, finished_at = CASE state WHEN 'queued' THEN "
               "robustd_now() END,"
               " state = CASE state WHEN 'queued' THEN 'cancelled' ELSE state END"
               " WHERE id = $1 AND owner = $2 AND state IN ('queued', 'running') RETURNING " RB_RECORD,
               rb_sql_text(id), rb_sql_text(owner))) {
        rb_record record = rb_record_of(s.values);
        record.event.wants_cancel = true;
        *was_queued = record.event.state == RB_CANCELLED;
        if (*was_queued)
            rb_end_at_checkpoint(&s, record.sequence, result);
        rb_announce(&s, &record.event, false);
    }
    return rb_end(&s, RB_STORED);
}

rb_store_status rb_store_delete(rb_store *store, rb_pool *pool, const char *owner, const char *id)
{
    rb_session s = rb_begin(store, pool, true);
    const bool found = RB_SQL(&s, "DELETE FROM robustd_jobs WHERE id = $1 AND owner = $2 RETURNING sequence",
                              rb_sql_text(id), rb_sql_text(owner));
    if (found)
        rb_remove_remains(&s, id, s.values[0].integer);
    return rb_end(&s, found ? RB_STORED : RB_NOT_THERE);
}

/* Without the ranges, which always hold, SQLite would read through all the jobs that have ended. */
rb_store_status rb_store_count(rb_store *store, rb_pool *pool, long *queued, long *running)
{
    rb_session s = rb_begin(store, pool, false);
    const bool counted =
        rb_execute(&s,
                   "SELECT (SELECT count(*) FROM robustd_jobs WHERE state = 'queued' AND turn >= 0),"
                   " (SELECT count(*) FROM robustd_jobs WHERE state = 'running' AND lease_until > 0)",
                   NULL);
    *queued = counted ? (long)s.values[0].integer : -1;
    *running = counted ? (long)s.values[1].integer : -1;
    return rb_end(&s, RB_STORED);
}
