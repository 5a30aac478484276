#include "store/pq.h"

#include "base/limits.h"
#include "base/shared_library.h"

#include <endian.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <unistd.h>

/* clang-format off */
#define LIBPQ(X) \
    X(PQconnectdbParams) X(PQstatus) X(PQfinish) X(PQerrorMessage) X(PQsendQuery) X(PQsendPrepare) \
    X(PQsendQueryPrepared) X(PQgetResult) X(PQresultStatus) X(PQresultErrorField) X(PQntuples) X(PQnfields) \
    X(PQftype) X(PQgetisnull) X(PQgetvalue) X(PQgetlength) X(PQclear) X(PQsocket) X(PQconsumeInput) \
    X(PQnotifies) X(PQfreemem) X(PQsetNoticeProcessor) X(PQsetnonblocking) X(PQflush) X(PQisBusy) \
    X(PQparameterStatus)
/* clang-format on */
RB_LOADED_ON_DEMAND(pq, "libpq.so.5", LIBPQ)

enum { BYTEA = 17, INT8 = 20, TEXT = 25, FLOAT8 = 701 };
enum { LARGE_VALUE = 10 << 20 };
/* The server is silent while it stores what it was sent. */
static const double SLOWEST_BYTES_A_SECOND = 5e6;

void rb_pq_load(rb_pool *pool)
{
    rb_require_library(pool, &pq_library);
}

bool rb_pq_is_open(const rb_pq *c)
{
    return c->handle && pq.PQstatus(c->handle) == CONNECTION_OK;
}

void rb_pq_close(rb_pq *c)
{
    pq.PQfinish(c->handle);
    c->handle = NULL;
    memset(c->prepared, 0, sizeof c->prepared);
}

const char *rb_pq_setting(const rb_pq *c, const char *name)
{
    const char *value = pq.PQparameterStatus(c->handle, name);
    return value ? value : "";
}

static void complain(rb_pq *c, const char *why)
{
    /* libpq quotes a URL that it cannot parse, with its password. */
    why = strstr(why, "URI") || strstr(why, "token") ? "the URL is malformed" : why;
    snprintf(c->complaint, sizeof c->complaint, "%.*s", (int)strcspn(why, "\n"), why);
}

static PGresult *give_up(rb_pq *c, const char *why, PGresult *result)
{
    complain(c, why);
    pq.PQclear(result);
    rb_pq_close(c);
    return NULL;
}

static PGresult *give_up_on_silence(rb_pq *c, PGresult *result)
{
    c->has_stalled = true;
    return give_up(c, "the server does not answer", result);
}

static bool has_code(const PGresult *result, const char *start)
{
    const char *code = pq.PQresultErrorField(result, PG_DIAG_SQLSTATE);
    return code && !strncmp(code, start, strlen(start));
}

static bool has_succeeded(const PGresult *result)
{
    return pq.PQresultStatus(result) == PGRES_COMMAND_OK || pq.PQresultStatus(result) == PGRES_TUPLES_OK;
}

/* From version 14 on, a server tells when it stops taking writes. An older one only refuses them. */
static bool is_demoted(const rb_pq *c, const PGresult *result)
{
    return has_code(result, "25006") || !strcmp(rb_pq_setting(c, "default_transaction_read_only"), "on") ||
           !strcmp(rb_pq_setting(c, "in_hot_standby"), "on");
}

/* False after a long silence. */
static bool await_socket(const rb_pq *c, bool has_more_to_send)
{
    struct pollfd wanted = {pq.PQsocket(c->handle), (short)(POLLIN | (has_more_to_send ? POLLOUT : 0)), 0};
    return poll(&wanted, 1, isinf(c->patience) ? -1 : (int)(1000 * c->patience)) != 0;
}

/* The last result of what was sent, which is the error if there is one. NULL if the connection is closed. */
static PGresult *await_result(rb_pq *c, bool is_sent)
{
    PGresult *last = NULL;
    for (bool is_done = false; !is_done;) {
        const int unsent = is_sent ? pq.PQflush(c->handle) : -1;
        if (unsent > 0 || (unsent == 0 && pq.PQisBusy(c->handle))) {
            if (!await_socket(c, unsent > 0))
                return give_up_on_silence(c, last);
            is_sent = pq.PQconsumeInput(c->handle);
            continue;
        }
        if (unsent < 0)
            return give_up(c, pq.PQerrorMessage(c->handle), last);
        PGresult *next = pq.PQgetResult(c->handle);
        if (!(is_done = !next)) {
            pq.PQclear(last);
            last = next;
        }
    }
    if (is_demoted(c, last))
        return give_up(c, "the server takes no writes", last);
    if (has_succeeded(last))
        return last;
    /* Only the primary message: the rest may quote a row. An error without one is not the server's. */
    const char *primary = pq.PQresultErrorField(last, PG_DIAG_MESSAGE_PRIMARY);
    if (!primary || !rb_pq_is_open(c))
        return give_up(c, primary ? primary : pq.PQerrorMessage(c->handle), last);
    complain(c, primary);
    return last;
}

bool rb_pq_script(rb_pq *c, const char *sql)
{
    PGresult *result = c->handle ? await_result(c, pq.PQsendQuery(c->handle, sql)) : NULL;
    const bool done = has_succeeded(result);
    pq.PQclear(result);
    return done;
}

/* libpq would print it in the middle of the log. */
static void ignore_notice(void *context, const char *message)
{
    (void)context, (void)message;
}

/* The URL comes last, so it may override the defaults. The timeout is for each of its hosts. */
bool rb_pq_reconnect(rb_pq *c)
{
    const double started = rb_now();
    rb_pq_close(c);
    c->handle = pq.PQconnectdbParams(
        (const char *[]){"connect_timeout", "target_session_attrs", "tcp_user_timeout", "keepalives_idle",
                         "application_name", "client_encoding", "dbname", NULL},
        (const char *[]){"3", "read-write", "30000", "30", "robustd", "UTF8", c->url, NULL}, 1);
    if (!rb_pq_is_open(c) || pq.PQsetnonblocking(c->handle, 1)) {
        c->has_stalled = rb_now() > started + 1;
        give_up(c, pq.PQerrorMessage(c->handle), NULL);
        return false;
    }
    pq.PQsetNoticeProcessor(c->handle, ignore_notice, NULL);
    if (!rb_pq_script(c, c->setup))
        rb_pq_close(c);
    return c->handle;
}

/* Cuts a connection whose large statement has not left in time. */
typedef struct {
    pthread_t thread;
    int socket, called_off; /* descriptors of its own, since libpq may close the connection's */
    double seconds;
    bool has_cut;
} send_timer;

static void *cut_when_late(void *context)
{
    send_timer *timer = context;
    timer->has_cut = !poll(&(struct pollfd){timer->called_off, POLLIN, 0}, 1, (int)(1000 * timer->seconds));
    if (timer->has_cut)
        shutdown(timer->socket, SHUT_RDWR);
    return NULL;
}

static void close_timer(const send_timer *timer)
{
    if (timer->socket >= 0)
        close(timer->socket);
    if (timer->called_off >= 0)
        close(timer->called_off);
}

/* A connection that does not block moves all that is left to the front of its buffer after each write, which
 * takes seconds for 100 MB. One that blocks has no timeout of its own. False if it stays as it was. */
static bool begin_blocking(rb_pq *c, send_timer *timer)
{
    *timer = (send_timer){.socket = fcntl(pq.PQsocket(c->handle), F_DUPFD_CLOEXEC, 0),
                          .called_off = eventfd(0, EFD_CLOEXEC),
                          .seconds = c->patience};
    if (timer->socket < 0 || timer->called_off < 0 ||
        pthread_create(&timer->thread, NULL, cut_when_late, timer)) {
        close_timer(timer);
        return false;
    }
    pq.PQsetnonblocking(c->handle, 0);
    return true;
}

/* False if the server did not take the statement in time. */
static bool end_blocking(rb_pq *c, send_timer *timer)
{
    eventfd_write(timer->called_off, 1);
    pthread_join(timer->thread, NULL);
    close_timer(timer);
    pq.PQsetnonblocking(c->handle, 1);
    return !timer->has_cut;
}

static PGresult *send_statement(rb_pq *c, const char *sql, const rb_sql_value *parameters)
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
    bool is_large = false;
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
        is_large |= lengths[count] > LARGE_VALUE;
        c->patience += lengths[count] / SLOWEST_BYTES_A_SECOND;
    }
    int place = 0;
    while (place < RB_PREPARED_STATEMENTS && c->prepared[place] && c->prepared[place] != sql)
        place++;
    char name[16] = ""; /* the statement without a name is replaced each time */
    if (place < RB_PREPARED_STATEMENTS)
        snprintf(name, sizeof name, "s%d", place);
    if (!*name || !c->prepared[place]) {
        PGresult *made = await_result(c, pq.PQsendPrepare(c->handle, name, sql, count, types));
        if (pq.PQresultStatus(made) != PGRES_COMMAND_OK)
            return made;
        pq.PQclear(made);
        if (*name)
            c->prepared[place] = sql;
    }
    send_timer timer;
    const bool blocks = is_large && begin_blocking(c, &timer),
               is_sent = pq.PQsendQueryPrepared(c->handle, name, count, values, lengths, binary, 1);
    return blocks && !end_blocking(c, &timer) ? give_up_on_silence(c, NULL) : await_result(c, is_sent);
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

/* Bad data, a broken constraint or a limit of the server's; or its timeout, on a statement that was large. */
static bool is_refusal(const rb_pq *c, const PGresult *result)
{
    return has_code(result, "22") || has_code(result, "23") || has_code(result, "54") ||
           (has_code(result, "57014") && c->patience > 2 * RB_PQ_PATIENCE);
}

rb_store_status rb_pq_execute(rb_pq *c, const char *sql, const rb_sql_value *parameters, rb_sql_sink *sink,
                              void *context)
{
    PGresult *result = c->handle ? send_statement(c, sql, parameters) : NULL;
    bool done = has_succeeded(result);
    for (int row = 0; done && row < pq.PQntuples(result); row++)
        for (int column = 0; done && column < pq.PQnfields(result); column++) {
            const rb_sql_value value = value_at(result, row, column);
            if (!(done = sink && sink(context, &value)))
                complain(c, "there is no memory for the answer");
        }
    const rb_store_status status = done ? RB_STORED : is_refusal(c, result) ? RB_REFUSED : RB_UNAVAILABLE;
    pq.PQclear(result);
    return status;
}

void rb_pq_listen(rb_pq *c, double seconds, void (*hear)(void *, const char *), void *context)
{
    /* Some may have come with the answer to a statement. */
    for (int pass = 0; pass < 2; pass++) {
        if (pass && poll(&(struct pollfd){pq.PQsocket(c->handle), POLLIN, 0}, 1, (int)(1000 * seconds)) > 0)
            pq.PQconsumeInput(c->handle);
        for (PGnotify *notice = NULL; (notice = pq.PQnotifies(c->handle)); pq.PQfreemem(notice))
            hear(context, notice->extra);
    }
}
