#include "http/routes.h"

#include "http/handlers.h"

#include <string.h>

static const rb_route ROUTES[] = {
    {"POST", "/v1/jobs", rb_submit_job, true},
    {"GET", "/v1/jobs", rb_list_jobs},
    {"GET", "/v1/jobs/{id}", rb_get_job},
    {"DELETE", "/v1/jobs/{id}", rb_delete_job},
    {"GET", "/v1/jobs/{id}/result", rb_get_result},
    {"GET", "/v1/jobs/{id}/solution", rb_get_solution},
    {"GET", "/v1/jobs/{id}/certificate", rb_get_certificate},
    {"GET", "/v1/jobs/{id}/input", rb_get_input},
    {"GET", "/v1/jobs/{id}/events", rb_stream_events},
    {"GET", "/v1/jobs/{id}/receipt", rb_get_receipt},
    {"POST", "/v1/jobs/{id}/cancel", rb_cancel_job},
    {"POST", "/v1/evaluate", rb_post_evaluate, true},
    {"POST", "/v1/decide", rb_post_decide, true},
    {"POST", "/v1/verify", rb_post_verify, true},
    {"POST", "/v1/convert", rb_post_convert, true},
    {"POST", "/v1/inspect", rb_post_inspect, true},
    {"POST", "/v1/edit", rb_post_edit, true},
    {"GET", "/healthz", rb_get_health},
    {"GET", "/readyz", rb_get_readiness},
    {"GET", "/metrics", rb_get_metrics},
    {"GET", "/.well-known/jwks.json", rb_get_key_set},
    {"GET", "/{file}", rb_get_asset},
};

/* What is not an id as we make them is left empty, so it matches no job and reaches no log. */
static bool matches(rb_request *request, const rb_route *route)
{
    const char *path = request->path, *hole = strstr(route->pattern, "{id}");
    if (!hole)
        return route->handle == rb_get_asset ? rb_is_asset(path) : !strcmp(route->pattern, path);
    const size_t before = (size_t)(hole - route->pattern);
    if (strncmp(path, route->pattern, before) != 0)
        return false;
    const char *id = path + before;
    const size_t length = strcspn(id, "/");
    if (length == RB_ID_LENGTH && strspn(id, "0123456789abcdef") == length)
        memcpy(request->id, id, length);
    return length && !strcmp(id + length, hole + strlen("{id}"));
}

void rb_admit(rb_request *request)
{
    static const rb_route preflight = {"OPTIONS", "*", rb_answer_preflight};
    if (rb_is_preflight(request)) {
        request->route = &preflight;
        return;
    }
    const char *method = strcmp(request->method, "HEAD") ? request->method : "GET", *allowed = "";
    for (const rb_route *route = ROUTES; route < ROUTES + RB_COUNT(ROUTES) && !request->route; route++) {
        if (!matches(request, route))
            continue;
        if (!strcmp(method, route->method))
            request->route = route;
        else
            allowed = rb_format(request->pool, "%s%s%s", allowed, *allowed ? ", " : "", route->method);
    }
    if (!strncmp(request->path, "/v1", 3))
        rb_authorize(request);
    if (request->route)
        return;
    if (!*allowed)
        rb_refuse(request, 404, "there is no such route; /openapi.json lists them all");
    rb_add_header(request, "Allow", allowed);
    rb_refuse(request, 405, "this route takes %s", allowed);
}
