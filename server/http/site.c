/* What is served to anyone: probes, metrics, the signing key, and the page. */
#include "formats/workbooks/xlsx_writer.h"
#include "http/assets.h"
#include "http/handlers.h"

#include <string.h>

void rb_get_health(rb_request *request)
{
    rb_put(&request->answer, "{\"status\":\"ok\"}");
}

void rb_get_readiness(rb_request *request)
{
    rb_record none;
    if (request->daemon->draining)
        rb_refuse(request, 503, "the daemon is shutting down");
    if (rb_store_get(request->daemon->store, request->pool, "", "", false, &none) == RB_UNAVAILABLE)
        rb_require_stored(request, RB_UNAVAILABLE);
    rb_get_health(request);
}

void rb_get_metrics(rb_request *request)
{
    rb_daemon *daemon = request->daemon;
    long queued = 0, running = 0;
    rb_store_count(daemon->store, request->pool, &queued, &running);
    rb_write_metrics(&request->answer, &daemon->metrics, (int)daemon->settings->workers, queued, running);
    request->content_type = "text/plain; version=0.0.4; charset=utf-8";
}

void rb_get_key_set(rb_request *request)
{
    rb_write_key_set(&request->answer, request->daemon->signer);
}

static const rb_asset *find_asset(const char *path)
{
    path = !strcmp(path, "/") ? "/index.html" : !strcmp(path, "/docs") ? "/reference.html" : path;
    for (const rb_asset *asset = rb_assets; asset->path; asset++)
        if (!strcmp(asset->path, path))
            return asset;
    return NULL;
}

bool rb_is_asset(const char *path)
{
    return find_asset(path);
}

void rb_get_asset(rb_request *request)
{
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"},     {".css", "text/css; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"}, {".csv", "text/csv; charset=utf-8"},
        {".xlsx", RB_XLSX_MEDIA "sheet"},          {".svg", "image/svg+xml"}};
    const rb_asset *asset = find_asset(request->path);
    for (int k = 0; k < RB_COUNT(types); k++)
        if (!strcmp(strrchr(asset->path, '.'), types[k][0]))
            request->content_type = types[k][1];
    /* A browser keeps the file, and asks each time whether it still holds: the files' names outlast an
     * upgrade. */
    const char *tag = rb_format(request->pool, "W/\"%.32s\"", asset->sha256),
               *kept = rb_header(request, "If-None-Match");
    rb_add_header(request, "ETag", tag);
    request->may_be_cached = true;
    if (kept && (strstr(kept, tag + strlen("W/")) || !strcmp(kept, "*")))
        request->status = 304;
    /* With a 304 the server sends no body, but tells its length. */
    rb_append(&request->answer, asset->bytes, asset->length);
    rb_add_header(request, "Content-Security-Policy",
                  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
                  "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
    rb_add_header(request, "Referrer-Policy", "no-referrer");
}
