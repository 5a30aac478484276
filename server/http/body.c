/* Reading a body takes many times its size. Small ones are read at once, within a small allowance; those
 * that need more take turns, which bounds the memory of all requests together. */
#include "http/handlers.h"
#include "json/packing.h"

#include <semaphore.h>
#include <strings.h>

enum { SMALL_BODY = 1 << 20, SMALL_ALLOWANCE = 32 << 20, LARGE_AT_ONCE = 2 };

static sem_t large_turns;

static void make_turns(void)
{
    sem_init(&large_turns, 0, LARGE_AT_ONCE);
}

typedef struct {
    rb_request *request;
    rb_body_work *work;
    void *context;
    rb_pool *scratch;
    rb_error error;
} reading;

static void work_in_scratch(void *context)
{
    const reading *r = context;
    rb_request *request = r->request;
    if (rb_is_gzip(request->body.data, request->body.length)) {
        const rb_text plain = rb_gunzip(r->scratch, request->body.data, request->body.length,
                                        (size_t)request->daemon->settings->max_body);
        if (rb_is_gzip(plain.data, plain.length))
            rb_fail(r->scratch, RB_MALFORMED, "", "the body is gzipped twice");
        request->body.length = 0;
        rb_append(&request->body, plain.data, plain.length);
        rb_free(r->scratch, plain.data);
    }
    request->answer.length = 0;
    r->work(request, r->scratch, r->context);
}

static void guard_scratch(void *context)
{
    reading *r = context;
    rb_error error;
    if (!rb_guard(r->scratch, work_in_scratch, r, &error))
        rb_raise(r->request->pool, &error);
}

/* A failure may come through either pool. */
static bool try_within(reading *r, double limit)
{
    r->scratch = rb_pool_create((size_t)limit);
    r->error = (rb_error){.code = RB_INTERNAL, .detail = "out of memory"};
    const bool done = r->scratch && rb_guard(r->request->pool, guard_scratch, r, &r->error);
    if (!done)
        rb_pool_close(r->scratch);
    return done;
}

rb_pool *rb_read_body_and_keep(rb_request *request, rb_body_work *work, void *context)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    const char *encoding = rb_header(request, "Content-Encoding");
    const bool claims_gzip = encoding && (!strcasecmp(encoding, "gzip") || !strcasecmp(encoding, "x-gzip"));
    if (encoding && !claims_gzip && strcasecmp(encoding, "identity") != 0)
        rb_refuse(request, 415, "the only Content-Encoding taken is gzip");
    if (claims_gzip && !rb_is_gzip(request->body.data, request->body.length))
        rb_refuse(request, 400, "the Content-Encoding is gzip, and the body is not");

    const double limit = request->daemon->settings->max_parse_memory;
    reading r = {request, work, context, NULL, {.code = RB_TOO_LARGE}};
    if (request->body.length <= SMALL_BODY && limit > SMALL_ALLOWANCE && try_within(&r, SMALL_ALLOWANCE))
        return r.scratch;
    if (r.error.code == RB_TOO_LARGE) {
        pthread_once(&once, make_turns);
        while (sem_wait(&large_turns))
            continue;
        const bool done = try_within(&r, limit);
        sem_post(&large_turns);
        if (done)
            return r.scratch;
    }
    rb_raise(request->pool, &r.error);
}

void rb_read_body(rb_request *request, rb_body_work *work, void *context)
{
    rb_pool_close(rb_read_body_and_keep(request, work, context));
}
