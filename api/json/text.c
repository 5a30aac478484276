#include "json/text.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void rb_append(rb_text *text, const void *bytes, size_t length)
{
    RB_RESERVE(text->pool, text->data, text->length + length);
    if (length)
        memcpy(text->data + text->length, bytes, length);
    text->data[text->length += length] = '\0';
}

void rb_put(rb_text *text, const char *string)
{
    rb_append(text, string, strlen(string));
}

void rb_print(rb_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char start[128];
    const size_t length = (size_t)vsnprintf(start, sizeof start, format, arguments);
    va_end(arguments);
    if (length < sizeof start) {
        rb_append(text, start, length);
        return;
    }
    RB_RESERVE(text->pool, text->data, text->length + length);
    va_start(arguments, format);
    vsnprintf(text->data + text->length, length + 1, format, arguments);
    va_end(arguments);
    text->length += length;
}

__extension__ typedef unsigned __int128 wide;

/* Writes digits / 10^decimals. */
static void put_decimal(rb_text *text, bool negative, uint64_t digits, int decimals)
{
    char buffer[32], *at = buffer + sizeof buffer;

    for (int place = 0; digits || place <= decimals; place++, digits /= 10) {
        if (decimals && place == decimals)
            *--at = '.';
        *--at = (char)('0' + digits % 10);
    }
    if (negative)
        *--at = '-';
    rb_append(text, at, (size_t)(buffer + sizeof buffer - at));
}

/* printf is slow, and numbers of ordinary size need only 128 bits: the value is mantissa / 2^shift, and
 * decimals that come within half a unit of the mantissa parse back to it. */
static bool put_ordinary_number(rb_text *text, double value)
{
    const double size = fabs(value);
    if (size >= 1e15 || (size < 1e-4 && size != 0))
        return false;
    int exponent = 0, decimals = 0;
    const uint64_t mantissa =
        size == (double)(uint64_t)size ? 0 : (uint64_t)(frexp(size, &exponent) * 0x1p53);
    const int shift = 53 - exponent;
    uint64_t digits = (uint64_t)size;
    for (wide power = 1; mantissa; power *= 10, decimals++) {
        const wide scaled = mantissa * power, nearest = (scaled + ((wide)1 << (shift - 1))) >> shift << shift;
        digits = (uint64_t)(nearest >> shift);
        /* Below a power of two, doubles lie twice as close. */
        if ((nearest > scaled ? nearest - scaled : scaled - nearest) * (mantissa == 1ULL << 52 ? 4 : 2) <
            power)
            break;
    }
    put_decimal(text, value < 0, digits, decimals);
    return true;
}

void rb_put_number(rb_text *text, double value)
{
    char digits[32] = "null";
    if (isfinite(value) && put_ordinary_number(text, value))
        return;
    for (int precision = 15; isfinite(value) && precision <= 17; precision++) {
        snprintf(digits, sizeof digits, "%.*g", precision, value);
        /* A reader with whole numbers of any size would take these digits for the exact value. */
        if (fabs(value) >= 0x1p53 && !strpbrk(digits, ".e"))
            snprintf(digits, sizeof digits, "%.*e", precision - 1, value);
        if (strtod(digits, NULL) == value)
            break;
    }
    rb_put(text, digits);
}

int rb_utf8_length(const char *at)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char first = (unsigned char)*at;
    if (first < 0x80)
        return 1;
    const int length = __builtin_clz(~((uint32_t)first << 24));
    if (length < 2 || length > 4)
        return 0;
    uint32_t code = first & 0x7fU >> length;
    for (int k = 1; k < length; k++) {
        if ((at[k] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (at[k] & 0x3fU);
    }
    return code >= least[length] && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff) ? length : 0;
}

size_t rb_start_length(const char *text, size_t most)
{
    size_t length = strnlen(text, most);
    while (length && ((unsigned char)text[length] & 0xc0) == 0x80)
        length--;
    return length;
}

size_t rb_line_length(const char *text, size_t width)
{
    const size_t length = rb_start_length(text, width);
    const char *space = text[length] ? memrchr(text, ' ', length) : NULL;
    return space ? (size_t)(space - text) : length ? length : strlen(text);
}

void rb_put_string(rb_text *text, const char *string)
{
    rb_put(text, string ? "\"" : "null");
    for (const char *at = string; at;) {
        const char *plain = at;
        while ((unsigned char)*at >= ' ' && *at != '"' && *at != '\\' && *at != 0x7f && rb_utf8_length(at))
            at += rb_utf8_length(at);
        rb_append(text, plain, (size_t)(at - plain));
        if (!*at) {
            rb_put(text, "\"");
            return;
        }
        if (*at == '"' || *at == '\\' || *at == '\n')
            rb_print(text, "\\%c", *at == '\n' ? 'n' : *at);
        else
            rb_print(text, "\\u%04x", rb_utf8_length(at) ? (unsigned)*at : 0xfffdU);
        at++;
    }
}

void rb_put_key(rb_text *text, const char *key)
{
    if (text->length && !strchr("{[", text->data[text->length - 1]))
        rb_put(text, ",");
    if (key)
        rb_print(text, "\"%s\":", key);
}

void rb_put_number_field(rb_text *text, const char *key, double value)
{
    rb_put_key(text, key);
    rb_put_number(text, value);
}

void rb_put_string_field(rb_text *text, const char *key, const char *string)
{
    rb_put_key(text, key);
    rb_put_string(text, string);
}

void rb_put_truth_field(rb_text *text, const char *key, bool truth)
{
    rb_put_key(text, key);
    rb_put(text, truth ? "true" : "false");
}

void rb_put_cell(rb_text *text, const char *string)
{
    const char *first = string + strspn(string, " ");
    const bool formula = *first && strchr("=+-@\t\r\n", *first),
               quoted = formula || strpbrk(string, ",;\"\t\r\n");
    rb_put(text, formula ? "\"'" : quoted ? "\"" : "");
    for (const char *at = string; *at; at++)
        rb_append(text, *at == '"' ? "\"\"" : at, *at == '"' ? 2 : 1);
    rb_put(text, quoted ? "\"" : "");
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Up to 15 digits over a power of ten up to 10^22 is one exact division; strtod takes the rest. */
const char *rb_parse_decimal(const char *start, double *value)
{
    static const double powers[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const char *at = start + (*start == '-' || *start == '+');
    uint64_t mantissa = 0;
    long digits = 0, decimals = 0;
    for (; is_digit(*at); at++, digits++)
        mantissa = 10 * mantissa + (uint64_t)(*at - '0');
    if (*at == '.')
        for (at++; is_digit(*at); at++, digits++, decimals++)
            mantissa = 10 * mantissa + (uint64_t)(*at - '0');
    if (!digits)
        return start;
    if (digits > 15 || ((*at == 'e' || *at == 'E') && is_digit(at[1 + (at[1] == '-' || at[1] == '+')]))) {
        char *end = NULL;
        *value = strtod(start, &end);
        return end;
    }
    const double size = decimals ? (double)mantissa / powers[decimals] : (double)mantissa;
    *value = *start == '-' ? -size : size;
    return at;
}

void rb_locate(const char *text, const char *at, rb_error *error)
{
    error->line = error->column = 1;
    for (; text < at; text++) {
        const bool ends_line = *text == '\n' || (*text == '\r' && text[1] != '\n');
        error->line += ends_line;
        error->column = ends_line ? 1 : error->column + ((*text & 0xc0) != 0x80);
    }
}
