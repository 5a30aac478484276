#include "store/session.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const rb_state_names[] = {"queued", "running", "succeeded", "failed", "cancelled", "deleted"};

rb_sql_value rb_sql_text(const char *text)
{
    return text ? (rb_sql_value){RB_SQL_TEXT, .bytes = text, .length = strlen(text)}
                : (rb_sql_value){RB_SQL_NULL};
}

rb_sql_value rb_sql_integer(int64_t integer)
{
    return (rb_sql_value){RB_SQL_INTEGER, .integer = integer};
}

rb_sql_value rb_sql_real(double real)
{
    return (rb_sql_value){isnan(real) ? RB_SQL_NULL : RB_SQL_REAL, .real = real};
}

rb_sql_value rb_sql_blob(const char *bytes, size_t length)
{
    return (rb_sql_value){RB_SQL_BLOB, .bytes = bytes, .length = length};
}

rb_event rb_event_of(const char *id, rb_state state)
{
    rb_event event = {.state = state, .incumbent = NAN, .bound = NAN};
    snprintf(event.id, sizeof event.id, "%s", id);
    return event;
}

/* "DAEMON ID STATE CANCEL INCUMBENT BOUND ANSWERED". An older daemon leaves out the last. */
static void hear_payload(void *context, const char *payload)
{
    const rb_store *store = context;
    enum { FIELD = RB_ID_LENGTH + 1 };
    if (strlen(payload) < 2 * (size_t)FIELD || !strncmp(payload, store->daemon, RB_ID_LENGTH))
        return;
    rb_event event = {.state = RB_QUEUED};
    char *at = NULL;
    memcpy(event.id, payload + FIELD, RB_ID_LENGTH);
    const unsigned long state = strtoul(payload + 2 * (size_t)FIELD, &at, 10);
    event.state = (rb_state)(state % (RB_DELETED + 1));
    event.wants_cancel = strtol(at, &at, 10);
    event.incumbent = strtod(at, &at);
    event.bound = strtod(at, &at);
    event.answered = strtod(at, &at);
    store->hear(store->context, &event);
}

rb_store *rb_store_open(rb_pool *pool, const rb_settings *settings, void (*hear)(void *, const rb_event *),
                        void *context)
{
    rb_store *store = RB_NEW(pool, rb_store, 1);
    *store = (rb_store){.settings = settings, .hear = hear, .context = context};
    rb_random_hex(store->daemon, RB_ID_LENGTH);
    store->database = settings->database
                          ? rb_open_postgres(pool, settings->database, settings->lease, hear_payload, store)
                          : rb_open_sqlite(pool, settings->data);
    return store;
}

bool rb_store_is_shared(const rb_store *store)
{
    return store->database->is_shared;
}

rb_session rb_begin(rb_store *store, rb_pool *pool, bool writes)
{
    rb_sql_connection *connection = store->database->acquire(store->database, writes);
    return (rb_session){.store = store,
                        .pool = pool,
                        .connection = connection,
                        .status = connection ? RB_STORED : RB_UNAVAILABLE};
}

typedef struct {
    rb_session *session;
    const rb_sql_value *value;
    const rb_event *event;
} addition;

static void add(void *context)
{
    const addition *a = context;
    rb_session *s = a->session;
    if (a->event) {
        RB_RESERVE(s->pool, s->event, s->event_count);
        s->event[s->event_count++] = *a->event;
        return;
    }
    rb_sql_value copy = *a->value;
    copy.real = copy.kind == RB_SQL_REAL ? copy.real : NAN;
    if (copy.bytes)
        copy.bytes = memcpy(RB_NEW(s->pool, char, copy.length + 1), copy.bytes, copy.length);
    RB_RESERVE(s->pool, s->values, s->count);
    s->values[s->count++] = copy;
}

/* Running out of memory must not jump past the database's locks. */
static bool keep_value(void *context, const rb_sql_value *value)
{
    rb_session *session = context;
    rb_error ignored;
    return rb_guard(session->pool, add, &(addition){session, value, NULL}, &ignored);
}

bool rb_execute(rb_session *session, const char *sql, const rb_sql_value *parameters)
{
    session->count = 0;
    if (session->status == RB_STORED)
        session->status =
            session->store->database->execute(session->connection, sql, parameters, keep_value, session);
    if (session->status != RB_STORED)
        session->count = 0;
    return session->count > 0;
}

void rb_announce(rb_session *session, const rb_event *event, bool to_others_only)
{
    rb_error ignored;
    if (!to_others_only && !rb_guard(session->pool, add, &(addition){session, NULL, event}, &ignored))
        session->status = RB_UNAVAILABLE;
    if (!rb_store_is_shared(session->store) || session->status != RB_STORED)
        return;
    char payload[160];
    snprintf(payload, sizeof payload, "%s %s %d %d %a %a %.2f", session->store->daemon, event->id,
             (int)event->state, event->wants_cancel, event->incumbent, event->bound, event->answered);
    session->status = session->store->database->tell(session->connection, payload);
}

rb_store_status rb_end(rb_session *session, rb_store_status status)
{
    const rb_store *store = session->store;
    if (!session->connection || !store->database->release(session->connection, session->status == RB_STORED))
        return session->status != RB_STORED ? session->status : RB_UNAVAILABLE;
    for (int k = 0; k < session->event_count; k++)
        store->hear(store->context, &session->event[k]);
    return status;
}

void rb_remove_checkpoint(rb_session *session, int64_t sequence)
{
    RB_SQL(session, "DELETE FROM robustd_checkpoints WHERE sequence = $1", rb_sql_integer(sequence));
}

void rb_end_at_checkpoint(rb_session *session, int64_t sequence, const rb_text *otherwise)
{
    RB_SQL(session,
           "INSERT INTO robustd_outcomes (sequence, body)"
           " VALUES ($1, coalesce((SELECT body FROM robustd_checkpoints WHERE sequence = $1), $2))",
           rb_sql_integer(sequence), rb_sql_blob(otherwise->data, otherwise->length));
    rb_remove_checkpoint(session, sequence);
}

void rb_remove_remains(rb_session *session, const char *id, int64_t sequence)
{
    RB_SQL(session, "DELETE FROM robustd_inputs WHERE id = $1", rb_sql_text(id));
    RB_SQL(session, "DELETE FROM robustd_outcomes WHERE sequence = $1", rb_sql_integer(sequence));
    rb_remove_checkpoint(session, sequence);
    const rb_event gone = rb_event_of(id, RB_DELETED);
    rb_announce(session, &gone, false);
}
