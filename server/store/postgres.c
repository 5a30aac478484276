/* PostgreSQL, shared by any number of daemons: a small pool of connections, and one that listens. */
#include "base/limits.h"
#include "observe/log.h"
#include "store/pq.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { CONNECTIONS = 8 };

struct rb_sql_connection {
    struct postgres_store *store;
    rb_pq pq;
    bool busy, writes;
    bool is_fresh;    /* nothing has been sent since it was acquired */
    long stalls;      /* the store's, when it was last acquired */
    char event[4096]; /* statements that go with the commit, which saves a round trip for each */
};

typedef struct postgres_store {
    rb_database database;
    void (*hear)(void *context, const char *payload);
    void *context;
    rb_sql_connection connections[CONNECTIONS];
    rb_pq listener;
    pthread_mutex_t lock;
    pthread_cond_t freed;
    /* Counts the times that the server was silent. What one connection found out, the others need not wait
     * for. */
    long stalls;
    pthread_t listening;
    bool is_listening;
    atomic_bool closing;
} postgres_store;

static void log_failure(const rb_pq *pq)
{
    RB_LOG("error", "store_failed", {"detail", pq->complaint});
}

static rb_store_status execute(rb_sql_connection *c, const char *sql, const rb_sql_value *parameters,
                               rb_sql_sink *sink, void *context)
{
    rb_store_status status = rb_pq_execute(&c->pq, sql, parameters, sink, context);
    /* A pooled connection only shows that the server has restarted, or is demoted, when it is used. */
    if (c->is_fresh && !rb_pq_is_open(&c->pq) && !c->pq.has_stalled && rb_pq_reconnect(&c->pq))
        status = rb_pq_execute(&c->pq, sql, parameters, sink, context);
    c->is_fresh = false;
    if (status != RB_STORED)
        log_failure(&c->pq);
    return status;
}

static bool send_event(rb_sql_connection *c, const char *ending)
{
    char script[sizeof c->event + 16];
    snprintf(script, sizeof script, "%s%s", c->event, ending);
    *c->event = '\0';
    const bool is_sent = rb_pq_script(&c->pq, script);
    if (!is_sent)
        log_failure(&c->pq);
    return is_sent;
}

static rb_store_status tell(rb_sql_connection *c, const char *payload)
{
    enum { ROOM_FOR_THE_REST = 32 };
    /* It is made of ids and numbers, so it needs no escapes. */
    if (strpbrk(payload, "'\\"))
        return RB_REFUSED;
    if (strlen(c->event) + strlen(payload) + ROOM_FOR_THE_REST > sizeof c->event && !send_event(c, ""))
        return RB_UNAVAILABLE;
    const size_t used = strlen(c->event);
    snprintf(c->event + used, sizeof c->event - used, "NOTIFY robustd, '%s';", payload);
    return RB_STORED;
}

static bool release(rb_sql_connection *c, bool keep)
{
    postgres_store *store = c->store;
    keep = keep && (!c->writes || send_event(c, "COMMIT"));
    *c->event = '\0';
    if (c->writes && !keep && rb_pq_is_open(&c->pq))
        send_event(c, "ROLLBACK");
    pthread_mutex_lock(&store->lock);
    c->busy = false;
    store->stalls += c->pq.has_stalled;
    (c->pq.has_stalled ? pthread_cond_broadcast : pthread_cond_signal)(&store->freed);
    pthread_mutex_unlock(&store->lock);
    return keep;
}

/* NULL if the server stalls meanwhile. */
static rb_sql_connection *take_free_connection(postgres_store *store)
{
    rb_sql_connection *c = store->connections;
    pthread_mutex_lock(&store->lock);
    const long stalls = store->stalls;
    while (c && c->busy)
        if (++c == store->connections + CONNECTIONS) {
            pthread_cond_wait(&store->freed, &store->lock);
            c = store->stalls == stalls ? store->connections : NULL;
        }
    if (c)
        c->busy = true;
    pthread_mutex_unlock(&store->lock);
    if (c && c->stalls != stalls) {
        rb_pq_close(&c->pq);
        c->stalls = stalls;
    }
    return c;
}

static rb_sql_connection *acquire(rb_database *database, bool writes)
{
    rb_sql_connection *c = take_free_connection((postgres_store *)database);
    if (!c)
        return NULL;
    c->is_fresh = true;
    c->writes = writes;
    c->pq.has_stalled = false;
    c->pq.patience = RB_PQ_PATIENCE;
    if (!writes || execute(c, "BEGIN ISOLATION LEVEL READ COMMITTED", NULL, NULL, NULL) == RB_STORED)
        return c;
    release(c, false);
    return NULL;
}

/* Asking to listen again changes nothing, and shows whether the server is still there and still the primary.
 */
static void *listen_for_events(void *context)
{
    static const double PAUSE = 0.2, ASKING_PERIOD = 1;
    postgres_store *store = context;
    rb_pq *c = &store->listener;
    for (double ask_at = 0; !store->closing;) {
        if (!rb_pq_is_open(c) || rb_now() > ask_at) {
            if (!(rb_pq_is_open(c) || rb_pq_reconnect(c)) || !rb_pq_script(c, "LISTEN robustd")) {
                rb_pq_close(c);
                usleep((useconds_t)(1e6 * PAUSE));
                continue;
            }
            ask_at = rb_now() + ASKING_PERIOD;
        }
        rb_pq_listen(c, PAUSE, store->hear, store->context);
    }
    return NULL;
}

static void close_store(void *context)
{
    postgres_store *store = context;
    store->closing = true;
    if (store->is_listening)
        pthread_join(store->listening, NULL);
    for (int k = 0; k < CONNECTIONS; k++)
        rb_pq_close(&store->connections[k].pq);
    rb_pq_close(&store->listener);
}

static bool take_number(void *target, const rb_sql_value *value)
{
    *(long *)target = (long)value->integer;
    return true;
}

/* Any other would refuse some of the names that users give. SQL_ASCII takes all bytes as they are. */
static void require_unicode(rb_pool *pool, const rb_pq *c)
{
    const char *encoding = rb_pq_setting(c, "server_encoding");
    if (strcmp(encoding, "UTF8") != 0 && strcmp(encoding, "SQL_ASCII") != 0)
        rb_fail(
            pool, RB_INVALID, "--database",
            "the database has the encoding %s, which cannot hold all text; create one with ENCODING 'UTF8', "
            "and move any jobs to it with pg_dump",
            encoding);
}

/* PostgreSQL's usual compression takes seconds for a large checkpoint. A server without lz4 uses none. */
static const char QUICK_CHECKPOINTS[] =
    "DO $$ BEGIN EXECUTE 'ALTER TABLE robustd_checkpoints ALTER body SET COMPRESSION lz4';"
    " EXCEPTION WHEN syntax_error OR feature_not_supported THEN"
    " ALTER TABLE robustd_checkpoints ALTER body SET STORAGE EXTERNAL; END $$;";

/* The advisory lock makes daemons that start together take turns. A migration takes as long as it takes. */
static bool migrate(rb_pool *pool, rb_pq *c)
{
    long exists = 0, format = 0;
    if (!rb_pq_script(c, "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL statement_timeout = 0") ||
        !rb_pq_script(c, "SELECT pg_advisory_xact_lock(hashtext('robustd'))") ||
        rb_pq_execute(
            c,
            "SELECT count(*) FROM pg_class WHERE relname = 'robustd_settings' AND pg_table_is_visible(oid)",
            NULL, take_number, &exists) != RB_STORED)
        return false;
    const char *first_format =
        rb_format(pool,
                  "%s CREATE OR REPLACE FUNCTION robustd_now() RETURNS bigint LANGUAGE sql STABLE AS"
                  " 'SELECT (extract(epoch FROM statement_timestamp()) * 1000)::bigint';"
                  "INSERT INTO robustd_settings VALUES ('format', '1')",
                  RB_SCHEMA("BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY", "BYTEA"));
    if (exists ? rb_pq_execute(c, "SELECT value::bigint FROM robustd_settings WHERE name = 'format'", NULL,
                               take_number, &format) != RB_STORED
               : !rb_pq_script(c, first_format))
        return false;
    if (format > RB_STORE_FORMAT)
        rb_refuse_format(pool, "--database", format);
    return (format == RB_STORE_FORMAT ||
            rb_pq_script(
                c, rb_format(pool, "%s %s UPDATE robustd_settings SET value = '%d' WHERE name = 'format'",
                             rb_migration_from(pool, format), QUICK_CHECKPOINTS, RB_STORE_FORMAT))) &&
           rb_pq_script(c, "COMMIT; LISTEN robustd");
}

static void ensure_schema(rb_pool *pool, rb_pq *c)
{
    const bool is_connected = rb_pq_reconnect(c);
    if (is_connected)
        require_unicode(pool, c);
    c->patience = INFINITY;
    if (!is_connected || !migrate(pool, c))
        rb_fail(pool, RB_INTERNAL, "--database", "PostgreSQL cannot be used: %s", c->complaint);
    c->patience = RB_PQ_PATIENCE;
}

rb_database *rb_open_postgres(rb_pool *pool, const char *url, double lease,
                              void (*hear)(void *, const char *), void *context)
{
    rb_pq_load(pool);
    postgres_store *store = RB_NEW(pool, postgres_store, 1);
    /* A frozen daemon must not hold its row locks beyond its lease. A plan that was made for an empty table
     * must still use its indexes. */
    const char *setup =
        rb_format(pool,
                  "SET idle_in_transaction_session_timeout = %.0f; SET statement_timeout = 60000;"
                  "SET enable_seqscan = off; SET enable_bitmapscan = off; SET jit = off;"
                  "SELECT set_config('synchronous_commit', 'on', false) WHERE "
                  "current_setting('synchronous_commit') = 'off'",
                  1000 * lease);
    *store = (postgres_store){{true, acquire, execute, release, tell},
                              hear,
                              context,
                              .listener = {url, setup, RB_PQ_PATIENCE},
                              .lock = PTHREAD_MUTEX_INITIALIZER,
                              .freed = PTHREAD_COND_INITIALIZER};
    for (int k = 0; k < CONNECTIONS; k++)
        store->connections[k] = (rb_sql_connection){store, store->listener};
    rb_on_close(pool, close_store, store);
    ensure_schema(pool, &store->listener);
    store->is_listening = !pthread_create(&store->listening, NULL, listen_for_events, store);
    return &store->database;
}
