/* Has a child process parse a request's body, which takes many times the body's size in memory. Small
 * bodies are parsed at once, under a small cap. Larger ones take turns, which bounds the memory of all
 * requests together. */
#include "base/limits.h"
#include "base/sparse.h"
#include "http/handlers.h"
#include "observe/log.h"
#include "json/packing.h"

#include <semaphore.h>
#include <stdio.h>
#include <strings.h>

enum { SMALL_BODY = 1 << 20, SMALL_ALLOWANCE = 32 << 20, LARGE_AT_ONCE = 2 };

static sem_t large_turns;

static void make_turns(void)
{
    sem_init(&large_turns, 0, LARGE_AT_ONCE);
}

typedef struct {
    rb_request *request;
    rb_message task, reply;
    rb_pool *scratch;
} reading;

static void gunzip_body(rb_request *request, rb_pool *scratch, size_t most)
{
    if (!rb_is_gzip(request->body.data, request->body.length))
        return;
    const rb_text plain = rb_gunzip(scratch, request->body.data, request->body.length, most);
    if (rb_is_gzip(plain.data, plain.length))
        rb_fail(request->pool, RB_MALFORMED, "", "the body is gzipped twice");
    request->body.length = 0;
    rb_append(&request->body, plain.data, plain.length);
    rb_free(scratch, plain.data);
}

/* A job is taken even from a client that has stopped sending; any other answer needs someone to hear it. */
static rb_child_event await_reply(reading *r, rb_child *child, const char **cause)
{
    rb_request *request = r->request;
    const double patient_until = rb_now() + 1;
    rb_child_event event = RB_AT_WORK;
    while ((event = rb_await_child(child, request->pool, 0.25, &r->reply, cause)) == RB_AT_WORK) {
        if (request->daemon->closing)
            rb_refuse(request, 503, "the daemon is shutting down");
        if (r->task.head.task.kind != RB_VALIDATE && rb_now() > patient_until &&
            request->transport->is_client_gone(request))
            rb_refuse(request, 400, "the client has left");
    }
    return event;
}

static void run_task(void *context)
{
    reading *r = context;
    rb_request *request = r->request;
    r->scratch = rb_pool_open(request->pool);
    gunzip_body(request, r->scratch,
                (size_t)rb_min(request->daemon->settings->max_body, r->task.head.task.memory));
    r->task.texts[0] = request->body;
    rb_child *child = rb_borrow_reader(request->daemon->readers, r->scratch);
    for (int deaths = 0, false_starts = 0; false_starts < RB_MOST_FALSE_STARTS;) {
        const char *cause = NULL;
        const rb_child_event event =
            rb_give_task(child, &r->task) ? await_reply(r, child, &cause) : RB_WAS_DEAD;
        if (event == RB_REPLIED && r->reply.head.reply.kind == RB_ANSWER)
            return;
        false_starts += event == RB_WAS_DEAD;
        if (event == RB_DIED) {
            request->daemon->metrics.process_deaths++;
            RB_LOG("error", "process_died", {"route", request->route->pattern}, {"times", .number = ++deaths},
                   {"cause", cause});
        }
        if (event == RB_REPLIED || deaths == RB_MOST_DEATHS) {
            const rb_error error = event == RB_REPLIED ? rb_refusal_in(&r->reply) : rb_death_of(cause);
            rb_raise(request->pool, &error);
        }
    }
    rb_refuse(request, 503, "no process could be started to read the request; try again shortly");
}

static bool try_within(reading *r, double memory, rb_error *error)
{
    r->task.head.task.memory = memory;
    r->scratch = NULL;
    const bool done = rb_guard(r->request->pool, run_task, r, error);
    rb_pool_close(r->scratch);
    return done;
}

rb_message rb_read_body(rb_request *request, rb_task_kind kind, const char *option, const rb_text *result)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    const char *encoding = rb_header(request, "Content-Encoding");
    const bool claims_gzip = encoding && (!strcasecmp(encoding, "gzip") || !strcasecmp(encoding, "x-gzip"));
    if (encoding && !claims_gzip && strcasecmp(encoding, "identity") != 0)
        rb_refuse(request, 415, "the only Content-Encoding taken is gzip");
    if (claims_gzip && !rb_is_gzip(request->body.data, request->body.length))
        rb_refuse(request, 400, "the Content-Encoding is gzip, and the body is not");

    const double limit = request->daemon->settings->max_parse_memory;
    reading r = {request, {{rb_task_of(kind, request->daemon->settings, limit)}}};
    snprintf(r.task.head.task.option, sizeof r.task.head.task.option, "%s", option ? option : "");
    r.task.texts[1] = result ? *result : (rb_text){0};
    rb_error error = {RB_TOO_LARGE};
    if (request->body.length <= SMALL_BODY && limit > SMALL_ALLOWANCE &&
        try_within(&r, SMALL_ALLOWANCE, &error))
        return r.reply;
    if (error.code == RB_TOO_LARGE) {
        pthread_once(&once, make_turns);
        while (sem_wait(&large_turns))
            continue;
        const bool done = try_within(&r, limit, &error);
        sem_post(&large_turns);
        if (done)
            return r.reply;
    }
    rb_raise(request->pool, &error);
}
