#include "http/request.h"

#include <stdarg.h>
#include <stdio.h>

const char *rb_header(const rb_request *request, const char *name)
{
    return request->transport->header(request, name);
}

const char *rb_query_value(const rb_request *request, const char *name)
{
    return request->transport->query_value(request, name);
}

void rb_add_header(rb_request *request, const char *name, const char *value)
{
    if (request->header_count < RB_COUNT(request->headers)) {
        request->headers[request->header_count][0] = name;
        request->headers[request->header_count++][1] = value;
    }
}

void rb_refuse(rb_request *request, int status, const char *format, ...)
{
    rb_error error = {.code = RB_INTERNAL};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error.detail, sizeof error.detail, format, arguments);
    va_end(arguments);
    request->status = status;
    if (status == 429 || status == 503)
        rb_add_header(request, "Retry-After", "1");
    rb_raise(request->pool, &error);
}

void rb_require_stored(rb_request *request, rb_store_status status)
{
    if (status == RB_NOT_THERE)
        rb_refuse(request, 404, "there is no job with this id");
    if (status == RB_CONFLICTING)
        rb_refuse(request, 422, "this Idempotency-Key was used for a different job");
    if (status == RB_QUEUE_FULL)
        rb_refuse(request, 429, "the queue is full: %.0f of your jobs are waiting",
                  request->daemon->settings->max_queue);
    if (status != RB_STORED)
        rb_refuse(request, 503, "the store is not available, or has no room; try again shortly");
}

rb_record rb_load_record(rb_request *request, bool with_outcome)
{
    rb_record record;
    rb_require_stored(request, rb_store_get(request->daemon->store, request->pool, request->owner,
                                            request->id, with_outcome, &record));
    rb_live_progress(request->daemon->workers, &record.event);
    return record;
}
