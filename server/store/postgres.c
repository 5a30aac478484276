/* PostgreSQL, shared by any number of daemons: a small pool of connections, and one that listens. */
#include "base/shared_library.h"
#include "observe/log.h"
#include "store/database.h"

#include <endian.h>
#include <libpq-fe.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* clang-format off */
#define LIBPQ(X) \
    X(PQconnectdbParams) X(PQstatus) X(PQfinish) X(PQerrorMessage) X(PQexec) X(PQexecPrepared) \
    X(PQresultStatus) X(PQresultErrorField) X(PQntuples) X(PQnfields) X(PQftype) X(PQgetisnull) \
    X(PQgetvalue) X(PQgetlength) X(PQclear) X(PQsocket) X(PQconsumeInput) X(PQnotifies) X(PQfreemem) \
    X(PQsetNoticeProcessor) X(PQprepare)
/* clang-format on */
RB_LOADED_ON_DEMAND(pq, "libpq.so.5", LIBPQ)

enum { CONNECTIONS = 8, STATEMENTS = 64 };
enum { BYTEA = 17, INT8 = 20, TEXT = 25, FLOAT8 = 701 };

struct rb_sql_connection {
    struct postgres_store *store;
    PGconn *handle;
    bool busy, writes;
    bool is_fresh;                    /* nothing has been sent since it was acquired */
    const char *prepared[STATEMENTS]; /* each is named by its place */
};

typedef struct postgres_store {
    rb_database database;
    const char *url, *session_setup;
    void (*hear)(void *context, const char *payload);
    void *context;
    rb_sql_connection connections[CONNECTIONS], listener;
    pthread_mutex_t lock;
    pthread_cond_t freed;
    pthread_t listening;
    bool is_listening;
    atomic_bool closing;
} postgres_store;

static bool run_script(const rb_sql_connection *c, const char *sql)
{
    PGresult *result = pq.PQexec(c->handle, sql);
    const ExecStatusType status = pq.PQresultStatus(result);
    pq.PQclear(result);
    return status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK;
}

static bool is_connected(const rb_sql_connection *c)
{
    return c->handle && pq.PQstatus(c->handle) == CONNECTION_OK;
}

/* libpq would print it in the middle of the log. */
static void ignore_notice(void *context, const char *message)
{
    (void)context, (void)message;
}

/* The URL comes last, so it may override the defaults. */
static bool reconnect(rb_sql_connection *c)
{
    pq.PQfinish(c->handle);
    memset(c->prepared, 0, sizeof c->prepared);
    c->handle =
        pq.PQconnectdbParams((const char *[]){"connect_timeout", "tcp_user_timeout", "keepalives_idle",
                                              "application_name", "client_encoding", "dbname", NULL},
                             (const char *[]){"5", "30000", "30", "robustd", "UTF8", c->store->url, NULL}, 1);
    pq.PQsetNoticeProcessor(c->handle, ignore_notice, NULL);
    return is_connected(c) && run_script(c, c->store->session_setup);
}

/* Only the primary message: the rest may quote a row. */
static bool log_failure(const rb_sql_connection *c, const PGresult *result)
{
    const char *primary = result ? pq.PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY) : NULL;
    RB_LOG("error", "store_failed", {"detail", primary ? primary : pq.PQerrorMessage(c->handle)});
    return false;
}

static PGresult *send_statement(rb_sql_connection *c, const char *sql, const rb_sql_value *parameters)
{
    static const Oid types_of[] = {[RB_SQL_NULL] = 0,
                                   [RB_SQL_INTEGER] = INT8,
                                   [RB_SQL_REAL] = FLOAT8,
                                   [RB_SQL_TEXT] = TEXT,
                                   [RB_SQL_BLOB] = BYTEA};
    Oid types[RB_MOST_PARAMETERS];
    const char *values[RB_MOST_PARAMETERS];
    int lengths[RB_MOST_PARAMETERS], binary[RB_MOST_PARAMETERS], count = 0;
    uint64_t words[RB_MOST_PARAMETERS];
    for (; parameters && parameters[count].kind != RB_SQL_END; count++) {
        const rb_sql_value *value = &parameters[count];
        const bool is_number = value->kind == RB_SQL_INTEGER || value->kind == RB_SQL_REAL;
        memcpy(&words[count], value->kind == RB_SQL_REAL ? (const void *)&value->real : &value->integer,
               sizeof *words);
        words[count] = htobe64(words[count]);
        types[count] = types_of[value->kind];
        values[count] = is_number ? (const char *)&words[count] : value->bytes;
        lengths[count] = (int)(is_number ? sizeof *words : value->length);
        binary[count] = 1;
    }
    int place = 0;
    while (place < STATEMENTS && c->prepared[place] && c->prepared[place] != sql)
        place++;
    char name[16] = ""; /* the statement without a name is replaced each time */
    if (place < STATEMENTS)
        snprintf(name, sizeof name, "s%d", place);
    if (!*name || !c->prepared[place]) {
        PGresult *made = pq.PQprepare(c->handle, name, sql, count, types);
        if (pq.PQresultStatus(made) != PGRES_COMMAND_OK)
            return made;
        pq.PQclear(made);
        if (*name)
            c->prepared[place] = sql;
    }
    return pq.PQexecPrepared(c->handle, name, count, values, lengths, binary, 1);
}

static rb_sql_value value_at(const PGresult *result, int row, int column)
{
    const Oid type = pq.PQftype(result, column);
    const char *bytes = pq.PQgetvalue(result, row, column);
    if (pq.PQgetisnull(result, row, column))
        return (rb_sql_value){RB_SQL_NULL};
    if (type != INT8 && type != FLOAT8)
        return (rb_sql_value){RB_SQL_BLOB, .bytes = bytes,
                              .length = (size_t)pq.PQgetlength(result, row, column)};
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
    word = be64toh(word);
    rb_sql_value value = {type == INT8 ? RB_SQL_INTEGER : RB_SQL_REAL};
    memcpy(type == INT8 ? (void *)&value.integer : &value.real, &word, sizeof word);
    return value;
}

static bool execute(rb_sql_connection *c, const char *sql, const rb_sql_value *parameters, rb_sql_sink *sink,
                    void *context)
{
    PGresult *result = is_connected(c) ? send_statement(c, sql, parameters) : NULL;
    /* A pooled connection only shows that the server restarted when it is used. After a failed write libpq
     * still calls it connected, but its error has no code from the server. */
    const bool is_unanswered =
        pq.PQresultStatus(result) == PGRES_FATAL_ERROR && !pq.PQresultErrorField(result, PG_DIAG_SQLSTATE);
    if (c->is_fresh && (is_unanswered || !is_connected(c))) {
        pq.PQclear(result);
        result = reconnect(c) ? send_statement(c, sql, parameters) : NULL;
    }
    c->is_fresh = false;
    const ExecStatusType status = pq.PQresultStatus(result);
    bool done = status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK || log_failure(c, result);
    for (int row = 0; done && row < pq.PQntuples(result); row++)
        for (int column = 0; done && column < pq.PQnfields(result); column++) {
            const rb_sql_value value = value_at(result, row, column);
            done = sink && sink(context, &value);
        }
    pq.PQclear(result);
    return done;
}

static bool release(rb_sql_connection *c, bool keep)
{
    postgres_store *store = c->store;
    if (c->writes && (keep || is_connected(c)))
        keep = (run_script(c, keep ? "COMMIT" : "ROLLBACK") || log_failure(c, NULL)) && keep;
    pthread_mutex_lock(&store->lock);
    c->busy = false;
    pthread_cond_signal(&store->freed);
    pthread_mutex_unlock(&store->lock);
    return keep;
}

static rb_sql_connection *acquire(rb_database *database, bool writes)
{
    postgres_store *store = (postgres_store *)database;
    rb_sql_connection *c = store->connections;
    pthread_mutex_lock(&store->lock);
    while (c->busy)
        if (++c == store->connections + CONNECTIONS) {
            pthread_cond_wait(&store->freed, &store->lock);
            c = store->connections;
        }
    c->store = store;
    c->busy = c->is_fresh = true;
    c->writes = writes;
    pthread_mutex_unlock(&store->lock);
    if (!writes || execute(c, "BEGIN ISOLATION LEVEL READ COMMITTED", NULL, NULL, NULL))
        return c;
    release(c, false);
    return NULL;
}

static void *listen_for_news(void *context)
{
    enum { PATIENCE_MILLISECONDS = 200 };
    postgres_store *store = context;
    rb_sql_connection *c = &store->listener;
    while (!store->closing) {
        if (!is_connected(c) && !(reconnect(c) && run_script(c, "LISTEN robustd"))) {
            usleep(1000 * PATIENCE_MILLISECONDS);
            continue;
        }
        poll(&(struct pollfd){pq.PQsocket(c->handle), POLLIN, 0}, 1, PATIENCE_MILLISECONDS);
        pq.PQconsumeInput(c->handle);
        for (PGnotify *notice = NULL; (notice = pq.PQnotifies(c->handle)); pq.PQfreemem(notice))
            store->hear(store->context, notice->extra);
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
        pq.PQfinish(store->connections[k].handle);
    pq.PQfinish(store->listener.handle);
}

static bool take_number(void *target, const rb_sql_value *value)
{
    *(long *)target = (long)value->integer;
    return true;
}

/* The advisory lock makes daemons that start together take turns. */
static void ensure_schema(rb_pool *pool, rb_sql_connection *c)
{
    long exists = 0, format = 0;
    bool ready =
        reconnect(c) &&
        run_script(
            c, "BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock(hashtext('robustd'))") &&
        execute(
            c,
            "SELECT count(*) FROM pg_class WHERE relname = 'robustd_settings' AND pg_table_is_visible(oid)",
            NULL, take_number, &exists);
    if (ready && exists)
        ready = execute(c, "SELECT value::bigint FROM robustd_settings WHERE name = 'format'", NULL,
                        take_number, &format);
    else if (ready)
        ready = run_script(
            c, rb_format(pool,
                         "%s CREATE OR REPLACE FUNCTION robustd_now() RETURNS bigint LANGUAGE sql STABLE AS"
                         " 'SELECT (extract(epoch FROM statement_timestamp()) * 1000)::bigint';"
                         "INSERT INTO robustd_settings VALUES ('format', '1')",
                         RB_SCHEMA("BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY", "BYTEA")));
    if (format > RB_STORE_FORMAT)
        rb_refuse_format(pool, "--database", format);
    if (ready && format < RB_STORE_FORMAT)
        ready =
            run_script(c, rb_format(pool, "%s UPDATE robustd_settings SET value = '%d' WHERE name = 'format'",
                                    rb_migration_from(pool, format), RB_STORE_FORMAT));
    if (!ready || !run_script(c, "COMMIT; LISTEN robustd")) {
        const char *why = pq.PQerrorMessage(c->handle);
        /* libpq quotes a URL that it cannot parse, with its password. */
        rb_fail(pool, RB_INTERNAL, "--database", "PostgreSQL cannot be used: %.*s", (int)strcspn(why, "\n"),
                strstr(why, "URI") || strstr(why, "token") ? "the URL is malformed\n" : why);
    }
}

rb_database *rb_open_postgres(rb_pool *pool, const char *url, double lease,
                              void (*hear)(void *, const char *), void *context)
{
    rb_require_library(pool, &pq_library);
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
    *store = (postgres_store){{true, acquire, execute, release},
                              url,
                              setup,
                              hear,
                              context,
                              .listener = {store},
                              .lock = PTHREAD_MUTEX_INITIALIZER,
                              .freed = PTHREAD_COND_INITIALIZER};
    rb_on_close(pool, close_store, store);
    ensure_schema(pool, &store->listener);
    store->is_listening = !pthread_create(&store->listening, NULL, listen_for_news, store);
    return &store->database;
}
