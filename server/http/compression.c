/* Compresses answers with gzip. */
#include "http/handlers.h"
#include "json/packing.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The weight that Accept-Encoding gives a coding, or -1 if it does not name it. */
static double weight_of(const char *accepted, const char *coding)
{
    for (const char *at = accepted; *(at += strspn(at, ", \t")); at += strcspn(at, ",")) {
        const size_t length = strcspn(at, ",; \t");
        if (length != strlen(coding) || strncasecmp(at, coding, length) != 0)
            continue;
        const char *rest = at + length + strspn(at + length, "; \t");
        return strncasecmp(rest, "q=", 2) ? 1 : strtod(rest + 2, NULL);
    }
    return -1;
}

/* The last answer of a middling size, followed by its gzip: all who wait for a job get the same one. */
static struct {
    pthread_mutex_t lock;
    char *bytes;
    size_t plain, packed;
} last = {PTHREAD_MUTEX_INITIALIZER};

static bool recall(rb_text *answer)
{
    pthread_mutex_lock(&last.lock);
    const bool is_same = answer->length == last.plain && !memcmp(answer->data, last.bytes, last.plain);
    if (is_same)
        memcpy(answer->data, last.bytes + last.plain, answer->length = last.packed);
    pthread_mutex_unlock(&last.lock);
    return is_same;
}

static void remember(const rb_text *plain, const rb_text *packed)
{
    char *bytes = packed->length < plain->length ? malloc(plain->length + packed->length) : NULL;
    if (!bytes)
        return;
    memcpy(bytes, plain->data, plain->length);
    memcpy(bytes + plain->length, packed->data, packed->length);
    pthread_mutex_lock(&last.lock);
    free(last.bytes);
    last.bytes = bytes;
    last.plain = plain->length;
    last.packed = packed->length;
    pthread_mutex_unlock(&last.lock);
}

static void gzip_answer(rb_request *request)
{
    enum { LEAST_KEPT = 8 << 10, MOST_KEPT = 4 << 20 };
    const bool is_middling = request->answer.length >= LEAST_KEPT && request->answer.length <= MOST_KEPT;
    if (is_middling && recall(&request->answer))
        return;
    const rb_text packed = rb_gzip(request->pool, request->answer.data, request->answer.length);
    if (is_middling)
        remember(&request->answer, &packed);
    rb_free(request->pool, request->answer.data);
    request->answer = packed;
}

void rb_compress_answer(rb_request *request)
{
    enum { LEAST_BYTES = 1024 };
    const bool is_packed = strstr(request->content_type, "spreadsheetml");
    if (request->next_piece || request->answer.length < LEAST_BYTES || is_packed)
        return;
    rb_add_header(request, "Vary", "Accept-Encoding");
    const char *accepted = rb_header(request, "Accept-Encoding");
    if (!accepted)
        return;
    const double weight = weight_of(accepted, "gzip");
    if (!((weight < 0 ? weight_of(accepted, "*") : weight) > 0))
        return;
    gzip_answer(request);
    rb_add_header(request, "Content-Encoding", "gzip");
}
