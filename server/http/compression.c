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
    const rb_text packed = rb_gzip(request->pool, request->answer.data, request->answer.length);
    rb_free(request->pool, request->answer.data);
    request->answer = packed;
    rb_add_header(request, "Content-Encoding", "gzip");
}
