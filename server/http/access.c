/* Access control. With API keys, a request must show one. Without, any program may call, but no other
 * site's web page: a browser names such a page in Origin, and after DNS rebinding its domain shows in
 * Host. Sites listed in --cors-origins are allowed. */
#include "http/handlers.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

static bool is_listed(rb_list list, const char *name)
{
    for (int k = 0; k < list.count; k++)
        if (!strcasecmp(list.items[k], name))
            return true;
    return false;
}

rb_list rb_read_origins(rb_pool *pool, const rb_settings *settings)
{
    const rb_list given = settings->cors_origins,
                  origins = {RB_NEW(pool, const char *, given.count), given.count};
    for (int k = 0; k < given.count; k++) {
        char *origin = rb_format(pool, "%s", given.items[k]);
        const bool is_secure = !strncasecmp(origin, "https://", 8), is_all = !strcmp(origin, "*");
        char *host = is_secure || !strncasecmp(origin, "http://", 7) ? strchr(origin, '/') + 2 : NULL;
        char *end = host ? host + strcspn(host, "/?#*@") : NULL;
        if (is_all ? !settings->keys : !host || end == host || (*end && strcmp(end, "/") != 0))
            rb_fail(pool, RB_INVALID, "",
                    "--cors-origins has \"%s\"; it takes sites like https://example.org:8443, "
                    "with no path, or with --keys * for all",
                    origin);
        /* A browser leaves out the usual port. */
        if (end) {
            *end = '\0';
            char *port = strrchr(host, ':');
            if (port && !strcmp(port, is_secure ? ":443" : ":80"))
                *port = '\0';
        }
        origins.items[k] = origin;
    }
    return origins;
}

static bool is_from_friend(const rb_request *request)
{
    const char *origin = rb_header(request, "Origin");
    return origin && (is_listed(request->origins, origin) || is_listed(request->origins, "*"));
}

void rb_greet_origin(rb_request *request)
{
    if (request->origins.count)
        rb_add_header(request, "Vary", "Origin");
    if (!is_from_friend(request))
        return;
    rb_add_header(request, "Access-Control-Allow-Origin",
                  is_listed(request->origins, "*") ? "*" : rb_header(request, "Origin"));
    rb_add_header(request, "Access-Control-Expose-Headers",
                  "Location, Retry-After, Content-Disposition, Robustd-Provisional");
}

bool rb_is_preflight(const rb_request *request)
{
    return !strcmp(request->method, "OPTIONS") && is_from_friend(request);
}

void rb_answer_preflight(rb_request *request)
{
    rb_add_header(request, "Access-Control-Allow-Methods", "GET, POST, DELETE");
    rb_add_header(request, "Access-Control-Allow-Headers",
                  "Authorization, Content-Type, Content-Encoding, Idempotency-Key");
    rb_add_header(request, "Access-Control-Max-Age", "7200");
    request->status = 204;
}

static const char *without_port(rb_pool *pool, const char *host)
{
    return *host == '[' ? rb_format(pool, "%.*s", (int)strcspn(host + 1, "]"), host + 1)
                        : rb_format(pool, "%.*s", (int)strcspn(host, ":"), host);
}

/* Nobody can register an address, or a name without a dot, such as a container's. */
static bool is_our_name(const rb_settings *settings, const char *name)
{
    unsigned char address[16];
    return inet_pton(AF_INET, name, address) == 1 || inet_pton(AF_INET6, name, address) == 1 ||
           !strcasecmp(name, "localhost") || (settings->allow_anonymous && !strchr(name, '.')) ||
           is_listed(settings->allowed_hosts, name);
}

static void keep_out_foreign_pages(rb_request *request)
{
    const rb_settings *settings = request->daemon->settings;
    const char *host = rb_header(request, "Host"), *origin = rb_header(request, "Origin"),
               *site = rb_header(request, "Sec-Fetch-Site");
    if (host && !is_our_name(settings, without_port(request->pool, host)))
        rb_refuse(request, 403,
                  "this daemon has no keys, and the Host header is not one of its names; add the name to "
                  "--allowed-hosts, or use keys");
    const char *authority = origin ? strstr(origin, "://") : NULL;
    const bool is_ours =
        authority && ((host && !strcasecmp(authority + 3, host)) ||
                      is_listed(settings->allowed_hosts, without_port(request->pool, authority + 3)));
    if (origin ? !is_ours && !is_from_friend(request)
               : site && strcmp(site, "same-origin") != 0 && strcmp(site, "none") != 0)
        rb_refuse(
            request, 403,
            "this daemon has no keys, so it refuses requests from other sites' pages; see --cors-origins");
}

void rb_authorize(rb_request *request)
{
    if (!request->daemon->keys) {
        keep_out_foreign_pages(request);
        return;
    }
    const char *given = rb_header(request, "Authorization");
    const bool is_bearer = given && !strncasecmp(given, "Bearer ", 7);
    if (is_bearer && rb_find_owner(request->daemon->keys, given + 7 + strspn(given + 7, " "), request->owner))
        return;
    rb_add_header(request, "WWW-Authenticate", "Bearer");
    rb_refuse(request, 401,
              is_bearer ? "this API key is not known"
                        : "an API key is needed, as \"Authorization: Bearer KEY\"");
}
