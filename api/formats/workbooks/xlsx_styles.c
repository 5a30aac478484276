/* What a number means is in its format: 0.2 shown as 20% is a share, and 0.0104 shown as 0:15 is a time. */
#include "formats/workbooks/workbook.h"

#include "formats/tables/units.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    rb_pool *pool;
    rb_names numbers; /* of the workbook's own formats */
    rb_number_format *own, *styles;
    int count;
    bool in_formats, in_styles;
} reader;

/* The formats that have a number and no code, from the standard's table. */
static rb_number_kind built_in_kind(long number)
{
    if (number == 9 || number == 10)
        return RB_PERCENT;
    if ((number >= 18 && number <= 21) || (number >= 45 && number <= 47) || number == 32 || number == 33)
        return RB_CLOCK;
    return (number >= 14 && number <= 22) || (number >= 27 && number <= 36) || (number >= 50 && number <= 58)
               ? RB_DATE
               : RB_PLAIN;
}

/* By its first section. An m alone is a month, and beside an h or an s a minute. Each comma after the digits
 * divides by 1,000. */
static rb_number_format format_of(const char *code)
{
    rb_number_format format = {RB_PLAIN};
    char literal[40];
    size_t length = 0;
    bool has[128] = {false};
    for (const char *at = strncasecmp(code, "General", 7) ? code : code + 7; *at && *at != ';'; at++) {
        if (*at == '"') {
            for (; at[1] && *++at != '"'; length += length < sizeof literal - 1)
                literal[length] = *at;
        } else if (strchr("\\_*", *at) && at[1]) {
            literal[length] = at[1];
            length += *at++ == '\\' && length < sizeof literal - 1;
        } else if (*at == '[') {
            const size_t letters = strspn(at + 1, "hHmMsS");
            has['h'] |= letters && at[1 + letters] == ']';
            if (at[1] == '$')
                snprintf(format.currency, sizeof format.currency, "%.*s", (int)strcspn(at + 2, "-]"), at + 2);
            at += strcspn(at + 1, "]");
        } else if (*at == ',') {
            format.thousands +=
                (has['0'] || has['#']) && format.thousands < 5 && !strspn(at + strspn(at, ","), "0#?");
        } else if (*at == '$' || *at & 0x80) {
            literal[length] = *at;
            length += length < sizeof literal - 1;
        } else {
            has[tolower(*at)] = true;
        }
    }
    const bool has_digits = has['#'] || (has['0'] && !has['s']);
    format.kind = has['%']               ? RB_PERCENT
                  : has_digits           ? RB_PLAIN
                  : has['d'] || has['y'] ? RB_DATE
                  : has['h'] || has['s'] ? RB_CLOCK
                  : has['m']             ? RB_DATE
                                         : RB_PLAIN;
    literal[length] = '\0';
    if (!*format.currency)
        snprintf(format.currency, sizeof format.currency, "%.11s", rb_currency_in(literal).name);
    rb_take_unit(&format, literal, length);
    return format;
}

static void start(void *context, const char *name, const char **attributes)
{
    reader *r = context;
    const char *number = rb_attribute(attributes, "numFmtId"), *code = rb_attribute(attributes, "formatCode");
    r->in_formats |= !strcmp(name, "numFmts");
    r->in_styles |= !strcmp(name, "cellXfs");
    if (r->in_formats && number && code) {
        const int k = rb_add_name(&r->numbers, number, strlen(number));
        RB_RESERVE(r->pool, r->own, k)[k] = format_of(code);
    } else if (r->in_styles && !strcmp(name, "xf")) {
        const int k = number ? rb_find_name(&r->numbers, number, strlen(number)) : -1;
        RB_RESERVE(r->pool, r->styles, r->count);
        r->styles[r->count++] =
            k >= 0 ? r->own[k]
                   : (rb_number_format){built_in_kind(rb_whole_attribute(attributes, "numFmtId", 0))};
    }
}

static void end(void *context, const char *name)
{
    reader *r = context;
    r->in_formats &= strcmp(name, "numFmts") != 0;
    r->in_styles &= strcmp(name, "cellXfs") != 0;
}

rb_number_format *rb_read_styles(rb_book *book, const char *member, int *count)
{
    reader r = {book->pool, {.pool = book->pool}};
    rb_read_xml(book, member, (rb_xml_reader){&r, start, end});
    *count = r.count;
    return r.styles;
}
