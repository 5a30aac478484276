#include "notify/targets.h"

#include "base/shared_library.h"

#include <ctype.h>
#include <curl/curl.h>
#include <string.h>

#define URL_API(X) X(curl_url) X(curl_url_set) X(curl_url_get) X(curl_url_cleanup) X(curl_free)
RB_LOADED_ON_DEMAND(curl, "libcurl.so.4", URL_API)

enum { LONGEST_URL = 2000 };

typedef struct {
    rb_target target;
    const char *path;
} address;

struct rb_targets {
    address *prefixes;
    int count;
};

static void close_handle(void *handle)
{
    curl.curl_url_cleanup(*(CURLU **)handle);
}

static void close_part(void *part)
{
    curl.curl_free(*(char **)part);
}

/* NULL if the URL has no such part. It lives as long as the pool. */
static char *part_of(rb_pool *pool, CURLU *url, CURLUPart which, unsigned flags)
{
    char **part = RB_NEW(pool, char *, 1);
    rb_on_close(pool, close_part, part);
    return curl.curl_url_get(url, which, part, flags) == CURLUE_OK ? *part : NULL;
}

/* libcurl has resolved the plain dot segments. A receiver might find more, once it has decoded the path. */
static bool may_climb(const char *decoded)
{
    return !decoded || strstr(decoded, "/..") || strpbrk(decoded, "\\%");
}

static const char *parse(rb_pool *pool, const char *text, address *parsed)
{
    for (const char *at = text; *at; at++)
        if (*at <= ' ' || *at > '~' || at - text >= LONGEST_URL)
            return "it must be up to 2000 printable ASCII characters, with no spaces";
    CURLU **url = RB_NEW(pool, CURLU *, 1);
    rb_on_close(pool, close_handle, url);
    if (!(*url = curl.curl_url()) || curl.curl_url_set(*url, CURLUPART_URL, text, 0) != CURLUE_OK)
        return "it is not a complete URL, such as https://example.org/hooks";
    const char *scheme = part_of(pool, *url, CURLUPART_SCHEME, 0);
    char *host = part_of(pool, *url, CURLUPART_HOST, 0);
    if (!scheme || !host || (strcmp(scheme, "http") != 0 && strcmp(scheme, "https") != 0))
        return "it must start with http:// or https://";
    if (part_of(pool, *url, CURLUPART_USER, 0) || part_of(pool, *url, CURLUPART_PASSWORD, 0))
        return "it may not hold a user or a password";
    if (may_climb(part_of(pool, *url, CURLUPART_PATH, CURLU_URLDECODE)))
        return "its path may not hide a dot segment, a backslash or a percent sign";
    for (char *at = host; *at; at++)
        *at = (char)tolower(*at);
    *parsed = (address){{part_of(pool, *url, CURLUPART_URL, 0),
                         rb_format(pool, "<%s://%s:%s>", scheme, host,
                                   part_of(pool, *url, CURLUPART_PORT, CURLU_DEFAULT_PORT))},
                        part_of(pool, *url, CURLUPART_PATH, 0)};
    return parsed->target.url && parsed->path ? NULL : "it cannot be read";
}

const rb_targets *rb_read_targets(rb_pool *pool, rb_list prefixes)
{
    rb_require_library(pool, &curl_library);
    rb_targets *targets = RB_NEW(pool, rb_targets, 1);
    *targets = (rb_targets){RB_NEW(pool, address, prefixes.count), prefixes.count};
    for (int k = 0; k < prefixes.count; k++) {
        const char *prefix = prefixes.items[k];
        const char *fault = strpbrk(prefix, "?#*") ? "a prefix has no query, fragment or wildcard"
                                                   : parse(pool, prefix, &targets->prefixes[k]);
        if (fault)
            rb_fail(pool, RB_INVALID, "", "--notify-allow has \"%s\": %s", prefix, fault);
    }
    return targets;
}

/* A prefix ends where a segment does: /hooks covers /hooks/7, but not /hooks-old. */
static bool covers(const address *prefix, const address *url)
{
    const size_t length = strlen(prefix->path);
    return !strcmp(prefix->target.receiver, url->target.receiver) &&
           !strncmp(prefix->path, url->path, length) &&
           (prefix->path[length - 1] == '/' || url->path[length] == '/' || !url->path[length]);
}

const char *rb_target_fault(rb_pool *pool, const rb_targets *targets, const char *url, rb_target *target)
{
    address parsed;
    const char *fault = parse(pool, url, &parsed);
    for (int k = 0; !fault && k < targets->count; k++)
        if (covers(&targets->prefixes[k], &parsed)) {
            *target = parsed.target;
            return NULL;
        }
    return fault ? fault : "it is under none of the prefixes in this server's --notify-allow";
}
