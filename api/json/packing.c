/* Packing, and unpacking within a limit. What is large is first only measured, so that a refusal takes no
 * memory. */
#include "json/packing.h"

#include <limits.h>
#include <string.h>
#include <strings.h>
#define ZLIB_CONST
#include <zlib.h>

enum { CHUNK = 1 << 16, UNMEASURED = 64 << 20, LARGEST = 1 << 30, MOST_LAYERS = 4, GZIP_WINDOW = 15 + 16 };
/* Just beyond what deflate can reach. Only the other kinds get further, and only on data that nobody needs.
 */
enum { LARGEST_RATIO = 1100 };

typedef struct {
    rb_pool *pool;
    rb_bytes packed;
    int member; /* of an archive */
    rb_archive *archive;
    z_stream gzip;
    bool has_ended;
} source;

bool rb_is_gzip(const void *bytes, size_t length)
{
    return rb_starts_with((rb_bytes){bytes, length}, "\x1f\x8b", 2);
}

size_t rb_unpacking_limit(size_t packed)
{
    return packed >= LARGEST / LARGEST_RATIO     ? LARGEST
           : packed * LARGEST_RATIO < UNMEASURED ? UNMEASURED
                                                 : packed * LARGEST_RATIO;
}

void rb_refuse_to_unpack(rb_pool *pool, size_t limit)
{
    rb_fail(pool, RB_TOO_LARGE, "", "the data is larger than the limit of %zu bytes once unpacked", limit);
}

static void *zlib_alloc(void *pool, unsigned count, unsigned size)
{
    return rb_alloc(pool, count, size);
}

static void zlib_free(void *pool, void *block)
{
    rb_free(pool, block);
}

static void open_source(source *s)
{
    if (!rb_is_gzip(s->packed.data, s->packed.length)) {
        s->archive = rb_open_archive(s->pool, s->packed);
        for (int k = 0; k <= s->member; k++)
            s->has_ended |= !rb_next_member(s->archive);
        return;
    }
    s->gzip = (z_stream){.next_in = s->packed.data,
                         .avail_in = (unsigned)s->packed.length,
                         .zalloc = zlib_alloc,
                         .zfree = zlib_free,
                         .opaque = s->pool};
    if (s->packed.length > UINT_MAX || inflateInit2(&s->gzip, GZIP_WINDOW) != Z_OK)
        rb_refuse_to_unpack(s->pool, LARGEST);
}

/* Fills up to a chunk. */
static size_t read_source(source *s, char *buffer)
{
    if (s->archive) {
        const size_t got = rb_read_member(s->archive, buffer, CHUNK);
        s->has_ended = !got;
        return got;
    }
    s->gzip.next_out = (unsigned char *)buffer;
    s->gzip.avail_out = CHUNK;
    int status = inflate(&s->gzip, Z_NO_FLUSH);
    if (status == Z_STREAM_END && rb_is_gzip(s->gzip.next_in, s->gzip.avail_in))
        status = inflateReset(&s->gzip);
    if (status != Z_OK && status != Z_STREAM_END)
        rb_fail(s->pool, RB_MALFORMED, "", "the gzip data is damaged: %s",
                s->gzip.msg ? s->gzip.msg : "it ends too early");
    s->has_ended = status == Z_STREAM_END;
    return CHUNK - s->gzip.avail_out;
}

/* Keeps up to `kept` bytes of it. Gives its whole length. */
static size_t pass_over(rb_bytes packed, int member, size_t limit, size_t kept, rb_text *text)
{
    source s = {rb_pool_open(text->pool), packed, member};
    size_t length = 0;
    text->length = 0;
    for (open_source(&s); !s.has_ended; text->length = length <= kept ? length : text->length) {
        RB_RESERVE(text->pool, text->data, text->length + CHUNK);
        length += read_source(&s, text->data + text->length);
        if (length > limit)
            rb_refuse_to_unpack(text->pool, limit);
    }
    rb_pool_close(s.pool);
    return length;
}

static rb_text unpack_member(rb_pool *pool, rb_bytes packed, int member, size_t limit)
{
    rb_text text = {pool, RB_NEW(pool, char, 1), 0};
    const size_t length = pass_over(packed, member, limit, UNMEASURED, &text);
    if (length > text.length) {
        text.data = rb_resize(pool, text.data, length + CHUNK + 1, 1);
        pass_over(packed, member, limit, length, &text);
    }
    text.data[text.length] = '\0';
    return text;
}

rb_text rb_gunzip(rb_pool *pool, const void *bytes, size_t length, size_t limit)
{
    return unpack_member(pool, (rb_bytes){bytes, length}, 0, limit);
}

rb_text rb_gzip(rb_pool *pool, const void *bytes, size_t length)
{
    enum { MEMORY_LEVEL = 8 };
    z_stream gzip = {.next_in = bytes, .zalloc = zlib_alloc, .zfree = zlib_free, .opaque = pool};
    int status = deflateInit2(&gzip, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW, MEMORY_LEVEL, Z_DEFAULT_STRATEGY);
    rb_text text = {.pool = pool};
    for (; status == Z_OK; text.length = gzip.total_out) {
        const size_t left = length - gzip.total_in;
        RB_RESERVE(pool, text.data, text.length + CHUNK);
        gzip.avail_in = left < LARGEST ? (unsigned)left : LARGEST;
        gzip.next_out = (unsigned char *)text.data + text.length;
        gzip.avail_out = CHUNK;
        status = deflate(&gzip, left <= LARGEST ? Z_FINISH : Z_NO_FLUSH);
    }
    deflateEnd(&gzip);
    if (status != Z_STREAM_END)
        rb_fail(pool, RB_INTERNAL, "", "the data could not be compressed");
    return text;
}

/* What systems add to an archive unasked. */
static bool is_litter(const char *name)
{
    const char *slash = strrchr(name, '/'), *base = slash ? slash + 1 : name;
    return !strncmp(name, "__MACOSX/", 9) || !strncmp(base, "._", 2) || !strcmp(base, ".DS_Store") ||
           !strcasecmp(base, "Thumbs.db") || !strcasecmp(base, "desktop.ini");
}

/* -1 for a workbook. */
static int only_member(rb_pool *pool, rb_bytes bytes)
{
    enum { MOST_NAMED = 5, MOST_MEMBERS = 20000 };
    rb_pool *scratch = rb_pool_open(pool);
    rb_archive *archive = rb_open_archive(scratch, bytes);
    rb_text names = {.pool = scratch};
    int only = -1, count = 0;
    bool is_workbook = false;
    const char *name = NULL;
    for (int k = 0; !is_workbook && k < MOST_MEMBERS && (name = rb_next_member(archive)); k++) {
        is_workbook = rb_kind_of_archive(bytes) == RB_ZIP &&
                      (!strcasecmp(name, "[Content_Types].xml") || !strcmp(name, "META-INF/manifest.xml"));
        if (is_litter(name))
            continue;
        only = k;
        if (count++ < MOST_NAMED)
            rb_print(&names, "%s\"%.80s\"", count > 1 ? ", " : "", name);
    }
    if (!is_workbook && !count)
        rb_fail(pool, RB_MALFORMED, "", "the archive holds no file");
    if (!is_workbook && count > 1)
        rb_fail(pool, RB_MALFORMED, "", "the archive holds several files (%s%s); give the one to read",
                names.data, count > MOST_NAMED ? " and more" : "");
    rb_pool_close(scratch);
    return is_workbook ? -1 : only;
}

rb_bytes rb_unpack(rb_pool *pool, rb_bytes bytes)
{
    const size_t room = rb_pool_room(pool) / 2, allowed = rb_unpacking_limit(bytes.length);
    for (int layers = 0;; layers++) {
        const rb_archive_kind kind =
            rb_is_gzip(bytes.data, bytes.length) ? RB_COMPRESSED : rb_kind_of_archive(bytes);
        const int member = kind == RB_COMPRESSED ? 0 : kind == RB_NO_ARCHIVE ? -1 : only_member(pool, bytes);
        if (member < 0)
            return bytes;
        if (layers == MOST_LAYERS)
            rb_fail(pool, RB_MALFORMED, "", "the data is packed more than %d times over", MOST_LAYERS);
        const rb_text inner = unpack_member(pool, bytes, member, room < allowed ? room : allowed);
        if (layers)
            rb_free(pool, (void *)bytes.data);
        bytes = (rb_bytes){inner.data, inner.length};
    }
}
