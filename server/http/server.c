/* The only code that knows libmicrohttpd. */
#include "base/limits.h"
#include "base/shared_library.h"
#include "host/files.h"
#include "http/address.h"
#include "http/clients.h"
#include "http/handlers.h"
#include "http/http.h"
#include "http/routes.h"
#include "include/robustd.h"
#include "observe/log.h"
#include "wire/problem_details.h"

#include <math.h>
#include <microhttpd.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* clang-format off */
#define MICROHTTPD(X) \
    X(MHD_start_daemon) X(MHD_stop_daemon) X(MHD_lookup_connection_value) X(MHD_get_connection_info) \
    X(MHD_create_response_from_buffer) X(MHD_create_response_from_callback) X(MHD_add_response_header) \
    X(MHD_queue_response) X(MHD_destroy_response)
/* clang-format on */
RB_LOADED_ON_DEMAND(mhd, "libmicrohttpd.so.12", MICROHTTPD)

/* Beyond the limit on connections, this many more are let in only to be told so. */
enum { SPARE_CONNECTIONS = 128, BODIES_IN_MEMORY = 4, SMALL_BODY = 1 << 20 };

struct rb_http {
    rb_pool *pool;
    rb_daemon *daemon;
    rb_listening listening;
    const char *certificate, *private_key;
    rb_list origins;
    struct MHD_Daemon *server;
    rb_clients clients;
    atomic_size_t buffered; /* bytes of bodies */
    atomic_int under_way;
};

typedef struct {
    rb_request request;
    rb_http *http;
    struct MHD_Connection *connection;
    rb_client *client;
    double started;
    const char *chunk; /* the part of the body that just came */
    size_t chunk_length, buffered, streamed;
    bool failed, refused_early, has_more;
    rb_error error;
} exchange;

static const char *header(const rb_request *request, const char *name)
{
    return mhd.MHD_lookup_connection_value(((const exchange *)request)->connection, MHD_HEADER_KIND, name);
}

static const char *query_value(const rb_request *request, const char *name)
{
    return mhd.MHD_lookup_connection_value(((const exchange *)request)->connection, MHD_GET_ARGUMENT_KIND,
                                           name);
}

static bool is_client_gone(const rb_request *request)
{
    const rb_client *client = ((const exchange *)request)->client;
    return client && poll(&(struct pollfd){client->socket, POLLRDHUP, 0}, 1, 0) > 0;
}

static void require_size(rb_request *request, double bytes)
{
    const double limit = request->daemon->settings->max_body;
    if (bytes > limit)
        rb_refuse(request, 413, "the body is larger than the limit of %.0f bytes", limit);
}

static void admit(void *context)
{
    rb_request *request = context;
    const char *length = rb_header(request, "Content-Length");
    rb_put(&request->body, "");
    rb_greet_origin(request);
    if (request->daemon->metrics.connections > request->daemon->settings->max_connections) {
        rb_add_header(request, "Connection", "close");
        rb_refuse(request, 503, "there are too many connections; the limit is %.0f",
                  request->daemon->settings->max_connections);
    }
    rb_admit(request);
    require_size(request, length ? strtod(length, NULL) : 0);
}

static void take_chunk(void *context)
{
    exchange *e = context;
    rb_request *request = &e->request;
    e->buffered += e->chunk_length;
    const size_t in_all = atomic_fetch_add(&e->http->buffered, e->chunk_length) + e->chunk_length;
    require_size(request, (double)e->buffered);
    if (e->buffered > SMALL_BODY && (double)in_all > BODIES_IN_MEMORY * request->daemon->settings->max_body)
        rb_refuse(request, 503, "too many large requests are under way; try again shortly");
    if (request->route->takes_body)
        rb_append(&request->body, e->chunk, e->chunk_length);
}

static void release_body(rb_request *request)
{
    exchange *e = (exchange *)request;
    e->http->buffered -= e->buffered;
    e->buffered = 0;
    rb_free(request->pool, request->body.data);
    request->body = (rb_text){.pool = request->pool};
}

static void handle(void *context)
{
    rb_request *request = context;
    request->route->handle(request);
    rb_compress_answer(request);
}

static void describe_failure(void *context)
{
    exchange *e = context;
    rb_request *request = &e->request;
    request->status = request->status >= 400 ? request->status : rb_status_for(&e->error);
    request->content_type = "application/problem+json";
    request->answer.length = 0;
    request->next_piece = NULL;
    rb_write_problem_details(&request->answer, request->status, &e->error);
}

static void attempt(exchange *e, void (*step)(void *))
{
    e->failed = e->failed || !rb_guard(e->request.pool, step, e, &e->error);
}

static void fetch_piece(void *context)
{
    exchange *e = context;
    e->streamed = e->request.answer.length = 0;
    e->has_more = e->request.next_piece(&e->request);
}

static ssize_t read_stream(void *context, uint64_t position, char *buffer, size_t room)
{
    (void)position;
    exchange *e = context;
    const rb_text *answer = &e->request.answer;
    rb_suspend_deadline(e->client);
    while (e->streamed == answer->length && e->has_more && !e->failed)
        attempt(e, fetch_piece);
    const size_t length = answer->length - e->streamed < room ? answer->length - e->streamed : room;
    rb_expect_transfer(&e->http->clients, e->client, length);
    if (!length)
        return MHD_CONTENT_READER_END_OF_STREAM;
    memcpy(buffer, answer->data + e->streamed, length);
    e->streamed += length;
    return (ssize_t)length;
}

static enum MHD_Result respond(exchange *e)
{
    rb_request *request = &e->request;
    rb_error ignored;
    release_body(&e->request);
    if (e->failed && !rb_guard(request->pool, describe_failure, e, &ignored))
        return MHD_NO;
    e->has_more = true;
    struct MHD_Response *response =
        request->next_piece
            ? mhd.MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, 4096, read_stream, e, NULL)
            : mhd.MHD_create_response_from_buffer(request->answer.length, request->answer.data,
                                                  MHD_RESPMEM_PERSISTENT);
    if (!response)
        return MHD_NO;
    if (request->status != 204 && request->status != 304)
        mhd.MHD_add_response_header(response, "Content-Type", request->content_type);
    mhd.MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    mhd.MHD_add_response_header(response, "Cache-Control", request->may_be_cached ? "no-cache" : "no-store");
    for (int k = 0; k < request->header_count; k++)
        mhd.MHD_add_response_header(response, request->headers[k][0], request->headers[k][1]);
    rb_expect_transfer(&e->http->clients, e->client, request->answer.length);
    const enum MHD_Result queued = mhd.MHD_queue_response(e->connection, (unsigned)request->status, response);
    mhd.MHD_destroy_response(response);
    return queued;
}

static exchange *open_exchange(rb_http *http, struct MHD_Connection *connection, const char *path,
                               const char *method)
{
    static const rb_transport transport = {header, query_value, is_client_gone, release_body};
    rb_pool *pool = rb_pool_create(0);
    exchange *e = pool ? malloc(sizeof *e) : NULL;
    if (!e) {
        rb_pool_close(pool);
        return NULL;
    }
    *e = (exchange){
        {http->daemon, &transport, pool, method, path, http->origins, .body = {pool}, .status = 200,
         .content_type = "application/json", .answer = {pool}},
        http,
        connection,
        mhd.MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context,
        rb_now()};
    http->under_way++;
    return e;
}

/* Called with the headers, with each part of the body, and once more at its end. */
static enum MHD_Result on_request(void *context, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *chunk,
                                  size_t *chunk_length, void **state)
{
    (void)version;
    rb_http *http = context;
    exchange *e = *state;
    if (!e) {
        if (!(e = *state = open_exchange(http, connection, path, method)))
            return MHD_NO;
        attempt(e, admit);
        rb_expect_transfer(&http->clients, e->client, 0);
        const char *length = rb_header(&e->request, "Content-Length");
        e->refused_early = e->failed && (rb_header(&e->request, "Transfer-Encoding") ||
                                         (length && strcmp(length, "0") != 0));
        return e->refused_early ? respond(e) : MHD_YES;
    }
    if (*chunk_length) {
        e->chunk = chunk;
        e->chunk_length = *chunk_length;
        *chunk_length = 0;
        attempt(e, take_chunk);
        /* No answer can be sent before the body ends; the rest of a refused one has until the deadline. */
        if (e->failed)
            release_body(&e->request);
        else
            rb_credit_bytes(&http->clients, e->client, e->chunk_length);
        return MHD_YES;
    }
    rb_suspend_deadline(e->client);
    attempt(e, handle);
    return respond(e);
}

static void on_completed(void *context, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode why)
{
    (void)connection;
    rb_http *http = context;
    exchange *e = *state;
    if (!e)
        return;
    const rb_request *request = &e->request;
    const double seconds = rb_now() - e->started;
    /* 499 is the custom for a client that left before its answer. */
    const int status = e->has_more ? request->status : 499;
    http->daemon->metrics.responses[status]++;
    rb_observe(&http->daemon->metrics.request_time, seconds);
    if (!http->daemon->settings->quiet)
        RB_LOG(status >= 500 ? "error" : "info", "request",
               {"method", request->route ? request->route->method : ""},
               {"route", request->route ? request->route->pattern : ""}, {"job", request->id},
               {"owner", request->owner}, {"status", .number = status},
               {"seconds", .number = round(seconds * 1e4) / 1e4});
    if (e->refused_early && why == MHD_REQUEST_TERMINATED_COMPLETED_OK)
        rb_linger(e->client);
    rb_expect_transfer(&http->clients, e->client, 0);
    release_body(&e->request);
    rb_pool_close(request->pool);
    free(e);
    *state = NULL;
    http->under_way--;
}

static void on_connection(void *context, struct MHD_Connection *connection, void **client,
                          enum MHD_ConnectionNotificationCode event)
{
    rb_http *http = context;
    const bool came = event == MHD_CONNECTION_NOTIFY_STARTED;
    http->daemon->metrics.connections += came ? 1 : -1;
    if (came)
        *client = rb_client_came(
            &http->clients,
            mhd.MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd);
    else
        rb_client_left(&http->clients, *client);
}

rb_http *rb_http_create(rb_pool *pool, rb_daemon *daemon)
{
    const rb_settings *settings = daemon->settings;
    rb_require_library(pool, &mhd_library);
    if (!settings->tls_cert != !settings->tls_key)
        rb_fail(pool, RB_INVALID, "", "TLS needs both --tls-cert and --tls-key");
    rb_http *http = RB_NEW(pool, rb_http, 1);
    *http = (rb_http){pool, daemon, .clients = {PTHREAD_MUTEX_INITIALIZER, settings->idle_timeout}};
    http->origins = rb_read_origins(pool, settings);
    if (settings->tls_cert) {
        http->certificate = rb_read_whole_file(pool, settings->tls_cert).data;
        http->private_key = rb_read_whole_file(pool, settings->tls_key).data;
    }
    http->listening = rb_listen(pool, settings->listen, !settings->keys && !settings->allow_anonymous);
    return http;
}

void rb_http_start(rb_http *http)
{
    enum { STACK_BYTES = 2 << 20, BUFFER_BYTES = 64 << 10 };
    const rb_settings *settings = http->daemon->settings;
    struct MHD_OptionItem tls[] = {
        {http->certificate ? MHD_OPTION_HTTPS_MEM_CERT : MHD_OPTION_END, 0, (void *)http->certificate},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, (void *)http->private_key},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2"},
        {MHD_OPTION_END, 0, NULL}};
    http->server = mhd.MHD_start_daemon(
        MHD_USE_THREAD_PER_CONNECTION | MHD_USE_INTERNAL_POLLING_THREAD | MHD_USE_POLL | MHD_USE_ITC |
            (http->certificate ? MHD_USE_TLS : 0),
        0, NULL, NULL, on_request, http, MHD_OPTION_LISTEN_SOCKET, http->listening.socket,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)settings->max_connections + SPARE_CONNECTIONS,
        MHD_OPTION_THREAD_STACK_SIZE, (size_t)STACK_BYTES, MHD_OPTION_CONNECTION_MEMORY_LIMIT,
        (size_t)BUFFER_BYTES, MHD_OPTION_NOTIFY_COMPLETED, on_completed, http, MHD_OPTION_NOTIFY_CONNECTION,
        on_connection, http, MHD_OPTION_ARRAY, tls, MHD_OPTION_END);
    if (!http->server)
        rb_fail(http->pool, RB_INTERNAL, "", "the HTTP server did not start%s",
                http->certificate ? "; are --tls-cert and --tls-key a PEM certificate and its key?" : "");
    RB_LOG("info", "listening",
           {"url",
            rb_format(http->pool, "%s://%s", http->certificate ? "https" : "http", http->listening.address)},
           {"version", ROBUSTD_VERSION}, {"workers", .number = settings->workers},
           {"store", settings->database ? "postgresql" : settings->data});
}

void rb_http_stop(rb_http *http)
{
    for (const double end = rb_now() + 1.5; http->under_way && rb_now() < end;)
        usleep(5000);
    mhd.MHD_stop_daemon(http->server);
}

void rb_drop_slow_clients(rb_http *http)
{
    rb_drop_overdue(&http->clients);
}
