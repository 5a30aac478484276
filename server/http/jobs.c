/* Submit, list, get, cancel and delete. */
#include "base/limits.h"
#include "base/sparse.h"
#include "http/handlers.h"
#include "notify/targets.h"
#include "observe/log.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const double RECHECK_SECONDS = 3, CANCEL_PATIENCE = 2;

static double query_number(rb_request *request, const char *name, double least, double most, bool whole,
                           double absent)
{
    const char *text = rb_query_value(request, name);
    double value = NAN;
    if (!text)
        return absent;
    if (*rb_parse_decimal(text, &value) || !(value >= least && value <= most) ||
        (whole && value != floor(value)))
        rb_refuse(request, 400, "the parameter \"%s\" must be a %snumber from %.15g to %.15g", name,
                  whole ? "whole " : "", least, most);
    return value;
}

static double wait_asked(rb_request *request)
{
    return query_number(request, "wait", 0, 1e9, false, 0);
}

/* The record once the job has ended, the time is up, or the client or the daemon is leaving. `last` is what
 * is known of it, or NULL: once there is something, a store that fails no longer fails the request. */
static rb_record await_end(rb_request *request, rb_listener *listener, double seconds, const rb_record *last)
{
    rb_daemon *daemon = request->daemon;
    rb_record record = last ? *last : rb_load_record(request, true);
    rb_pool *held = NULL;
    const double end = rb_now() + seconds;
    for (double check_at = rb_now() + RECHECK_SECONDS; seconds > 0 && !rb_has_ended(record.event.state);) {
        rb_event event;
        const bool heard = rb_await_event(&daemon->hub, listener, rb_min(seconds, 0.5), &event);
        if (heard && event.outcome) {
            record.event = event;
            record.started_at = event.started_at;
            record.finished_at = event.finished_at;
            record.outcome = *event.outcome;
            break;
        }
        seconds =
            daemon->closing || (!heard && request->transport->is_client_gone(request)) ? 0 : end - rb_now();
        if (!heard && seconds > 0 && rb_now() < check_at)
            continue;
        check_at = rb_now() + RECHECK_SECONDS;
        rb_pool *fresh = rb_pool_open(request->pool);
        const rb_store_status status =
            rb_store_get(daemon->store, fresh, request->owner, request->id, true, &record);
        if (status == RB_NOT_THERE)
            rb_refuse(request, 404, "the job was deleted");
        rb_pool_close(status == RB_STORED ? held : fresh);
        held = status == RB_STORED ? fresh : held;
    }
    rb_live_progress(daemon->workers, &record.event);
    return record;
}

static rb_listener *listen_to_job(rb_request *request)
{
    return rb_subscribe(request->pool, &request->daemon->hub, request->id, false);
}

static const char *idempotency_key(rb_request *request)
{
    const char *key = rb_header(request, "Idempotency-Key");
    for (const char *at = key; at && *at; at++)
        if (*at < ' ' || *at > '~' || at - key >= 255)
            rb_refuse(request, 400, "an Idempotency-Key is up to 255 printable ASCII characters");
    return key && *key ? key : NULL;
}

static void take_notice_url(rb_request *request, rb_submission *submission)
{
    const char *url = rb_query_value(request, "notify");
    if (!url)
        return;
    rb_target target = {0};
    const char *fault = request->daemon->targets
                            ? rb_target_fault(request->pool, request->daemon->targets, url, &target)
                            : "this server was started without --notify-allow";
    if (fault)
        rb_refuse(request, 422, "the URL in \"notify\" cannot be used: %s", fault);
    submission->notice_url = target.url;
    submission->notice_receiver = target.receiver;
}

/* The time to 4 ms, then 88 random bits: the jobs of one commit share a page in each of the store's indexes.
 */
static void make_id(char *id)
{
    const int64_t now = rb_unix_milliseconds();
    const int digits =
        snprintf(id, RB_ID_LENGTH, "%08x%02x", (unsigned)(now / 1000), (unsigned)(now % 1000 / 4));
    rb_random_hex(id + digits, RB_ID_LENGTH - digits);
}

void rb_submit_job(rb_request *request)
{
    rb_daemon *daemon = request->daemon;
    const double wait = wait_asked(request);
    rb_submission job = {request->id, request->owner, NULL, idempotency_key(request)};
    take_notice_url(request, &job);
    const rb_message read = rb_read_body(request, RB_VALIDATE, NULL, NULL);
    job.warnings = read.texts[0].length ? read.texts[0].data : NULL;
    job.reading = read.texts[2].length ? read.texts[2].data : NULL;
    job.name = read.head.reply.has_name ? read.texts[1].data : NULL;
    job.input = request->body.data;
    job.length = request->body.length;
    make_id(request->id);
    if (daemon->draining)
        rb_refuse(request, 503, "the daemon is shutting down, and takes no new jobs");
    if (daemon->settings->workers > 0 && rb_keep_input(daemon->inputs, request->id, &request->body)) {
        job.hear_early = rb_workers_on_submit;
        job.context = daemon->workers;
    }
    rb_listener *listener = listen_to_job(request);
    rb_record record;
    const rb_store_status status = rb_store_submit(daemon->store, request->pool, &job, &record);
    if (status == RB_REPEATED) {
        memcpy(request->id, record.event.id, sizeof request->id);
        listener = listen_to_job(request);
    } else {
        rb_require_stored(request, status);
        daemon->metrics.submitted++;
    }
    request->transport->release_body(request);
    record = await_end(request, listener, wait, status == RB_REPEATED ? NULL : &record);
    request->status = wait > 0 && rb_has_ended(record.event.state) ? 200 : 202;
    rb_add_header(request, "Location", rb_format(request->pool, "/v1/jobs/%s", request->id));
    rb_write_record(&request->answer, &record);
}

void rb_get_job(rb_request *request)
{
    const double wait = wait_asked(request);
    const rb_record record = await_end(request, listen_to_job(request), wait, NULL);
    rb_write_record(&request->answer, &record);
}

static const char *name_sought(rb_request *request)
{
    const char *name = rb_query_value(request, "name");
    for (const char *at = name; at && *at; at += rb_utf8_length(at))
        if (!rb_utf8_length(at))
            rb_refuse(request, 400, "the parameter \"name\" must be UTF-8");
    return name;
}

void rb_list_jobs(rb_request *request)
{
    const char *state = rb_query_value(request, "state");
    bool is_state = !state;
    for (int k = 0; state && k < RB_DELETED; k++)
        is_state |= !strcmp(state, rb_state_names[k]);
    if (!is_state)
        rb_refuse(request, 400,
                  "the parameter \"state\" must be queued, running, succeeded, failed or cancelled");
    const int limit = (int)rb_min(query_number(request, "limit", 1, 1e9, true, 50), 1000);
    const int64_t before = (int64_t)query_number(request, "cursor", 0, 1e15, true, 1e15);
    rb_record *records = NULL;
    int count = 0;
    const rb_listing listing = {request->owner, state, name_sought(request), before, limit + 1};
    rb_require_stored(request,
                      rb_store_list(request->daemon->store, request->pool, &listing, &records, &count));
    rb_put(&request->answer, "{\"jobs\":[");
    for (int k = 0; k < count && k < limit; k++) {
        rb_live_progress(request->daemon->workers, &records[k].event);
        rb_put_key(&request->answer, NULL);
        rb_write_record(&request->answer, &records[k]);
    }
    rb_put(&request->answer, "]");
    rb_put_string_field(
        &request->answer, "next",
        count > limit ? rb_format(request->pool, "%lld", (long long)records[limit - 1].sequence) : NULL);
    rb_put(&request->answer, "}");
}

void rb_cancel_job(rb_request *request)
{
    rb_daemon *daemon = request->daemon;
    rb_listener *listener = listen_to_job(request);
    bool was_queued = false;
    rb_require_stored(request, rb_store_cancel(daemon->store, request->pool, request->owner, request->id,
                                               &daemon->cancelled_result, &was_queued));
    if (was_queued)
        rb_count_outcome(&daemon->metrics, "cancelled");
    const rb_record record = await_end(request, listener, CANCEL_PATIENCE, NULL);
    rb_write_record(&request->answer, &record);
}

void rb_delete_job(rb_request *request)
{
    rb_require_stored(request,
                      rb_store_delete(request->daemon->store, request->pool, request->owner, request->id));
    request->status = 204;
}
