/* Server-sent events: "state" at the start and at each change, and "progress" in between. */
#include "base/limits.h"
#include "http/handlers.h"

#include <math.h>
#include <string.h>

static const double RECHECK_SECONDS = 5;

typedef struct {
    rb_listener *listener;
    rb_event sent;
} event_stream;

static void send_event(rb_request *request, const char *name, const rb_event *event)
{
    ((event_stream *)request->stream)->sent = *event;
    rb_print(&request->answer, "event: %s\ndata: {\"id\":\"%s\",\"state\":\"%s\"", name, event->id,
             rb_state_names[event->state]);
    rb_write_progress(&request->answer, event);
    rb_put(&request->answer, "}\n\n");
}

/* Events can arrive out of order, even before the first record. So we only let the gap narrow, and the
 * questions go on. */
static bool is_progress(const rb_event *event, const rb_event *sent)
{
    if (event->answered != sent->answered)
        return event->answered > sent->answered;
    const int known = !isnan(event->incumbent) + !isnan(event->bound),
              known_before = !isnan(sent->incumbent) + !isnan(sent->bound);
    if (known != known_before || known == 0)
        return known > known_before;
    if (known == 1)
        return isnan(event->bound) ? event->incumbent != sent->incumbent : event->bound != sent->bound;
    return fabs(event->incumbent - event->bound) < fabs(sent->incumbent - sent->bound);
}

static void consult_store(rb_request *request, rb_event *event)
{
    rb_pool *scratch = rb_pool_open(request->pool);
    rb_record record;
    const rb_store_status status =
        rb_store_get(request->daemon->store, scratch, request->owner, request->id, false, &record);
    *event = status == RB_STORED ? record.event : ((event_stream *)request->stream)->sent;
    event->state = status == RB_NOT_THERE ? RB_DELETED : event->state;
    rb_pool_close(scratch);
}

static bool next_event(rb_request *request)
{
    event_stream *stream = request->stream;
    if (rb_has_ended(stream->sent.state))
        return false;
    rb_event event;
    bool heard = false;
    for (const double end = rb_now() + RECHECK_SECONDS; !heard && rb_now() < end;) {
        heard = rb_await_event(&request->daemon->hub, stream->listener, 0.5, &event);
        if (!heard && (request->daemon->closing || request->transport->is_client_gone(request)))
            return false;
    }
    if (!heard)
        rb_put(&request->answer, ": waiting\n\n");
    if (!heard || event.state < stream->sent.state)
        consult_store(request, &event);
    if (event.state != stream->sent.state)
        send_event(request, "state", &event);
    else if (is_progress(&event, &stream->sent))
        send_event(request, "progress", &event);
    return true;
}

void rb_stream_events(rb_request *request)
{
    event_stream *stream = request->stream = RB_NEW(request->pool, event_stream, 1);
    stream->listener = rb_subscribe(request->pool, &request->daemon->hub, request->id, true);
    const rb_record record = rb_load_record(request, false);
    request->content_type = "text/event-stream";
    rb_add_header(request, "X-Accel-Buffering", "no");
    /* libmicrohttpd would end a stream with a last chunk, even for HEAD. */
    if (!strcmp(request->method, "HEAD"))
        return;
    send_event(request, "state", &record.event);
    request->next_piece = next_event;
}
