/* Character encodings and base64. */
#include "json/packing.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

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
                 "as UTF-8, or set \"charset\"",
                 error.line, error.column);
        rb_raise(raw->pool, &error);
    }
    return invalid;
}

/* A byte-order mark overrules the user. Without either, UTF-16 shows in the zero bytes of its first
 * characters. */
static const char *encoding_of(const rb_text *raw, const char *charset)
{
    const char *bytes = raw->data;
    if (raw->length >= 4 && (!memcmp(bytes, "\xff\xfe\0\0", 4) || !memcmp(bytes, "\0\0\xfe\xff", 4)))
        return "UTF-32";
    if (raw->length >= 2 && (!memcmp(bytes, "\xff\xfe", 2) || !memcmp(bytes, "\xfe\xff", 2)))
        return "UTF-16";
    if (charset && strncmp(bytes, "\xef\xbb\xbf", 3) != 0)
        return charset;
    if (raw->length >= 4 && !bytes[0] != !bytes[1] && !bytes[0] == !bytes[2] && !bytes[1] == !bytes[3])
        return bytes[0] ? "UTF-16LE" : "UTF-16BE";
    return is_western(raw) ? "WINDOWS-1252" : NULL;
}

/* iconv's suffixes, such as //IGNORE, would lose text without a word. */
bool rb_knows_charset(const char *name)
{
    if (!*name || strchr(name, '/') || strlen(name) > 60)
        return false;
    iconv_t converter = iconv_open("UTF-8", name);
    return (intptr_t)converter != -1 && !iconv_close(converter);
}

/* Gives how many bytes were left, and errno says why. */
static size_t convert_into(rb_text *text, size_t room, rb_text raw, const char *encoding)
{
    text->data = rb_resize(raw.pool, text->data, room + 1, 1);
    char *in = raw.data, *out = text->data;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        rb_fail(raw.pool, RB_INTERNAL, "", "this system cannot convert text from %s", encoding);
    if (iconv(converter, &in, &raw.length, &out, &room) != (size_t)-1)
        iconv(converter, NULL, NULL, &out, &room);
    const int cause = errno;
    iconv_close(converter);
    errno = cause;
    text->length = (size_t)(out - text->data);
    *out = '\0';
    return raw.length;
}

static rb_text convert(rb_text raw, const char *encoding)
{
    rb_text text = {.pool = raw.pool};
    size_t left = convert_into(&text, 3 * raw.length + 16, raw, encoding);
    if (left && errno == E2BIG)
        left = convert_into(&text, 12 * raw.length + 16, raw, encoding);
    if (left)
        rb_fail(raw.pool, RB_MALFORMED, "",
                "byte %zu is not text in %s; save the file as UTF-8, or set \"charset\"",
                raw.length - left + 1, encoding);
    rb_free(raw.pool, raw.data);
    return text;
}

/* Microsoft's container holds an old workbook, or a locked new one under this name. */
static void refuse_compound_file(rb_pool *pool, const rb_text *raw)
{
    static const char name[] = "E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k\0a\0g\0e";
    if (rb_starts_with((rb_bytes){raw->data, raw->length}, "\xd0\xcf\x11\xe0", 4))
        rb_fail(pool, RB_MALFORMED, "", "%s",
                memmem(raw->data, raw->length, name, sizeof name)
                    ? RB_LOCKED
                    : "this is a workbook in Excel's old format (xls); save it as xlsx, ods or CSV");
}

rb_text rb_decode_text(rb_pool *pool, const void *bytes, size_t length)
{
    const rb_bytes plain = rb_unpack(pool, (rb_bytes){bytes, length});
    return rb_text_of(pool, plain, plain.data != bytes, NULL);
}

rb_text rb_text_of(rb_pool *pool, rb_bytes bytes, bool takes_over, const char *charset)
{
    rb_text text = {pool, takes_over ? (char *)bytes.data : RB_NEW(pool, char, bytes.length + 1), 0};
    if (takes_over)
        text.length = bytes.length;
    else
        rb_append(&text, bytes.data, bytes.length);
    refuse_compound_file(pool, &text);
    if (rb_kind_of_archive(bytes) == RB_ZIP)
        rb_fail(pool, RB_MALFORMED, "", "this is a workbook, but text is needed here");
    const char *encoding = encoding_of(&text, charset);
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
