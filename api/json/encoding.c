/* gzip, character encodings and base64. */
#include "json/text.h"

#include <iconv.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

bool rb_is_gzip(const void *bytes, size_t length)
{
    return length >= 2 && !memcmp(bytes, "\x1f\x8b", 2);
}

static void *zlib_alloc(void *pool, unsigned count, unsigned size)
{
    return rb_alloc(pool, count, size);
}

static void zlib_free(void *pool, void *block)
{
    rb_free(pool, block);
}

rb_text rb_gunzip(rb_pool *pool, const void *bytes, size_t length, size_t limit)
{
    enum { CHUNK = 1 << 16, GZIP_WINDOW = 15 + 16 };
    rb_text text = {pool, RB_NEW(pool, char, 1), 0};
    z_stream stream = {.next_in = bytes,
                       .avail_in = (unsigned)length,
                       .zalloc = zlib_alloc,
                       .zfree = zlib_free,
                       .opaque = pool};
    int status = length > UINT_MAX ? Z_DATA_ERROR : inflateInit2(&stream, GZIP_WINDOW);
    while (status == Z_OK) {
        RB_RESERVE(pool, text.data, text.length + CHUNK);
        stream.next_out = (unsigned char *)text.data + text.length;
        stream.avail_out = CHUNK;
        status = inflate(&stream, Z_NO_FLUSH);
        text.length += CHUNK - stream.avail_out;
        if (text.length > limit)
            rb_fail(pool, RB_TOO_LARGE, "", "the data is larger than the limit of %zu bytes once gunzipped",
                    limit);
        if (status == Z_STREAM_END && rb_is_gzip(stream.next_in, stream.avail_in))
            status = inflateReset(&stream);
    }
    if (status != Z_STREAM_END)
        rb_fail(pool, RB_MALFORMED, "", "the gzip data is damaged: %s",
                stream.msg ? stream.msg : "it ends too early");
    inflateEnd(&stream);
    text.data[text.length] = '\0';
    return text;
}

/* False for UTF-8. Western text has its few accented letters among plain ones; long runs of such bytes are
 * another alphabet's, and a few among UTF-8 characters are damage. Guessing at either would garble names. */
static bool is_western(const rb_text *raw)
{
    const char *first_invalid = NULL;
    long valid = 0, invalid = 0, run = 0, longest_run = 0;
    for (const char *at = raw->data; at < raw->data + raw->length; at++) {
        if (!(*at & 0x80)) {
            uint64_t eight = 0x80;
            if (at + sizeof eight <= raw->data + raw->length)
                memcpy(&eight, at, sizeof eight);
            at += eight & 0x8080808080808080U ? 0 : sizeof eight - 1;
            run = 0;
            continue;
        }
        const int length = rb_utf8_length(at);
        first_invalid = first_invalid || length ? first_invalid : at;
        *(length ? &valid : &invalid) += 1;
        run += length ? length : 1;
        longest_run = run > longest_run ? run : longest_run;
        at += length ? length - 1 : 0;
    }
    if (invalid && (longest_run > 4 || valid >= invalid)) {
        rb_error error = {.code = RB_MALFORMED};
        rb_locate(raw->data, first_invalid, &error);
        snprintf(error.detail, sizeof error.detail,
                 "line %ld, column %ld: this is neither UTF-8 nor Western (Windows-1252) text; save the file "
                 "as UTF-8",
                 error.line, error.column);
        rb_raise(raw->pool, &error);
    }
    return invalid;
}

/* Without a byte-order mark, UTF-16 shows in the zero bytes of its first characters. */
static const char *encoding_of(const rb_text *raw)
{
    const char *bytes = raw->data;
    if (raw->length >= 4 && (!memcmp(bytes, "\xff\xfe\0\0", 4) || !memcmp(bytes, "\0\0\xfe\xff", 4)))
        return "UTF-32";
    if (raw->length >= 2 && (!memcmp(bytes, "\xff\xfe", 2) || !memcmp(bytes, "\xfe\xff", 2)))
        return "UTF-16";
    if (raw->length >= 4 && !bytes[0] != !bytes[1] && !bytes[0] == !bytes[2] && !bytes[1] == !bytes[3])
        return bytes[0] ? "UTF-16LE" : "UTF-16BE";
    return is_western(raw) ? "WINDOWS-1252" : NULL;
}

static rb_text convert(rb_text raw, const char *encoding)
{
    rb_text text = {raw.pool, RB_NEW(raw.pool, char, 3 * raw.length + 1), 0};
    char *in = raw.data, *out = text.data;
    size_t in_left = raw.length, out_left = 3 * raw.length;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        rb_fail(raw.pool, RB_INTERNAL, "", "this system cannot convert text from %s", encoding);
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
    if (in_left)
        rb_fail(raw.pool, RB_MALFORMED, "", "byte %zu is not text in UTF-8 or %s; save the file as UTF-8",
                raw.length - in_left + 1, encoding);
    text.length = (size_t)(out - text.data);
    rb_free(raw.pool, raw.data);
    return text;
}

rb_text rb_decode_text(rb_pool *pool, const void *bytes, size_t length)
{
    rb_text text = {.pool = pool};
    if (rb_is_gzip(bytes, length)) {
        text = rb_gunzip(pool, bytes, length, rb_pool_room(pool) / 2);
    } else {
        text.data = RB_NEW(pool, char, length + 1);
        rb_append(&text, bytes, length);
    }
    if (text.length >= 4 && (!memcmp(text.data, "PK\3\4", 4) || !memcmp(text.data, "\xd0\xcf\x11\xe0", 4)))
        rb_fail(pool, RB_MALFORMED, "",
                "this is a workbook or a zip archive; save the sheet as CSV, or unpack it");
    const char *encoding = encoding_of(&text);
    if (encoding)
        text = convert(text, encoding);
    while (!strncmp(text.data, "\xef\xbb\xbf", 3))
        memmove(text.data, text.data + 3, (text.length -= 3) + 1);
    /* DOS ended text files with Ctrl-Z. */
    while (text.length && (text.data[text.length - 1] == '\x1a' || !text.data[text.length - 1]))
        text.data[--text.length] = '\0';
    if (strlen(text.data) != text.length)
        rb_fail(pool, RB_MALFORMED, "", "this is not text: byte %zu is zero", strlen(text.data) + 1);
    return text;
}

static const char BASE64URL[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

bool rb_decode_base64(rb_text *out, const char *encoded, size_t length)
{
    unsigned char digit_of[256] = {['+'] = 63, ['/'] = 64};
    for (int d = 0; d < 64; d++)
        digit_of[(unsigned char)BASE64URL[d]] = (unsigned char)(d + 1);
    RB_RESERVE(out->pool, out->data, out->length + length);
    uint32_t bits = 0;
    for (size_t k = 0, held = 0; k < length; k++) {
        const unsigned digit = digit_of[(unsigned char)encoded[k]];
        if (!digit && !strchr("= \t\r\n", encoded[k]))
            return false;
        if (!digit)
            continue;
        bits = bits << 6 | (digit - 1);
        if ((held += 6) >= 8)
            out->data[out->length++] = (char)(bits >> (held -= 8));
    }
    out->data[out->length] = '\0';
    return true;
}

void rb_put_base64url(rb_text *text, const void *bytes, size_t length)
{
    const unsigned char *in = bytes;
    for (size_t bit = 0; bit < 8 * length; bit += 6) {
        const unsigned pair = (unsigned)in[bit / 8] << 8 | (bit / 8 + 1 < length ? in[bit / 8 + 1] : 0);
        rb_append(text, &BASE64URL[pair >> (10 - bit % 8) & 63], 1);
    }
}
