/* OpenDocument: all sheets are in one part, and each cell states its kind of value. */
#include "formats/workbooks/workbook.h"

#include "formats/tables/units.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_CELL = 1 << 17 };

typedef struct {
    rb_book *book;
    rb_pool *pool;
    const char *style;      /* that is being defined */
    rb_names hidden_styles; /* of sheets */
    bool in_spreadsheet;
    int tables;  /* open ones; only the outermost is a sheet */
    int ignored; /* open comments and drawings */
    rb_sheet_draft *draft;

    rb_range cell; /* with its repeats */
    bool in_cell, in_paragraph, is_formula, is_error, has_type;
    double value; /* NaN for a text */
    rb_number_format format;
    rb_text text, stated; /* what it shows, and a value that is no number */
} reader;

/* "PT1H30M15S", perhaps with days or a sign. */
static double days_of(const char *duration)
{
    double seconds = 0, amount = 0;
    for (const char *at = duration + (*duration == '-'); *at; at += *at != '\0') {
        const char *unit = *at == 'P' || *at == 'T' ? at : rb_parse_decimal(at, &amount);
        seconds += unit == at ? 0
                              : amount * (*unit == 'D'   ? 86400
                                          : *unit == 'H' ? 3600
                                          : *unit == 'M' ? 60
                                                         : 1);
        at = unit;
    }
    return (*duration == '-' ? -seconds : seconds) / 86400;
}

static void read_value(reader *r, const char **attributes)
{
    const char *type = rb_attribute(attributes, "value-type"), *number = rb_attribute(attributes, "value"),
               *duration = rb_attribute(attributes, "time-value"),
               *date = rb_attribute(attributes, "date-value"),
               *truth = rb_attribute(attributes, "boolean-value"),
               *string = rb_attribute(attributes, "string-value");
    r->has_type = type;
    r->value = NAN;
    r->format = (rb_number_format){duration                              ? RB_CLOCK
                                   : type && !strcmp(type, "percentage") ? RB_PERCENT
                                                                         : RB_PLAIN};
    const char *currency = rb_attribute(attributes, "currency");
    snprintf(r->format.currency, sizeof r->format.currency, "%s", currency ? currency : "");
    r->is_error = false;
    for (const char **each = attributes; *each; each += 2)
        r->is_error |= strstr(each[0], "value-type") && !strcmp(each[1], "error");
    if (duration)
        r->value = days_of(duration);
    else if (number && (!type || strcmp(type, "string") != 0) && *rb_parse_decimal(number, &r->value))
        r->value = NAN;
    r->stated.length = 0;
    rb_put(&r->stated, truth ? (*truth == 't' ? "TRUE" : "FALSE") : date ? date : string ? string : "");
}

static void start_cell(reader *r, const char **attributes, bool is_covered)
{
    r->cell.column += r->cell.columns;
    r->cell.columns = rb_whole_attribute(attributes, "number-columns-repeated", 1);
    const rb_range merged = {r->cell.row, r->cell.column,
                             rb_whole_attribute(attributes, "number-rows-spanned", 1),
                             rb_whole_attribute(attributes, "number-columns-spanned", 1)};
    if (merged.rows * merged.columns > 1)
        rb_merge_cells(r->draft, merged);
    r->in_cell = !is_covered;
    r->is_formula = rb_attribute(attributes, "formula");
    r->text.length = 0;
    rb_put(&r->text, "");
    read_value(r, attributes);
}

/* Whether the digits, with a point or a comma for their decimal mark, are the value as it is rounded. */
static bool shows(const char *text, size_t length, double value)
{
    for (const char *mark = ".,"; *mark; mark++) {
        double shown = 0, step = 1;
        bool in_fraction = false;
        for (const char *at = text; at < text + length; at++)
            if (*at >= '0' && *at <= '9') {
                shown = 10 * shown + (*at - '0');
                step /= in_fraction ? 10 : 1;
            } else {
                in_fraction |= *at == *mark;
            }
        if (fabs(shown * step - fabs(value)) <= 0.51 * step)
            return true;
    }
    return false;
}

/* The format is told from the text that it made. */
static void put_number(reader *r)
{
    enum { MOST_THOUSANDS = 4 };
    const char *text = r->text.data;
    size_t digits_end = r->text.length;
    while (digits_end && !strchr("0123456789", text[digits_end - 1]))
        digits_end--;
    int thousands = 0;
    while (thousands <= MOST_THOUSANDS && !shows(text, digits_end, r->value / pow(1000, thousands)))
        thousands++;
    r->format.thousands = thousands > MOST_THOUSANDS ? 0 : thousands;
    if (!*r->format.currency)
        snprintf(r->format.currency, sizeof r->format.currency, "%.11s", rb_currency_in(text).name);
    rb_take_unit(&r->format, text + digits_end, r->text.length - digits_end);
    rb_put_number_cells(r->draft, r->cell, r->value, r->format);
}

static void end_cell(reader *r)
{
    r->in_cell = false;
    if (r->is_error) {
        rb_put_cells(r->draft, r->cell, RB_FAULT_MARK, r->text.length ? r->text.data : "an error");
    } else if (isfinite(r->value)) {
        put_number(r);
    } else if (r->is_formula && !r->has_type && !r->in_paragraph) {
        rb_put_cells(r->draft, r->cell, RB_FAULT_MARK, RB_UNCALCULATED);
    } else {
        rb_put_cells(r->draft, r->cell, 0, r->stated.length ? r->stated.data : r->text.data);
    }
    r->in_paragraph = false;
}

static void start_table(reader *r, const char **attributes)
{
    const char *style = rb_attribute(attributes, "style-name");
    r->draft = rb_start_sheet(r->book, rb_attribute(attributes, "name"),
                              style && rb_find_name(&r->hidden_styles, style, strlen(style)) >= 0);
    r->cell = (rb_range){0};
}

static void note_style(reader *r, const char *name, const char **attributes)
{
    const char *style = rb_attribute(attributes, "name"), *display = rb_attribute(attributes, "display");
    if (!strcmp(name, "style")) {
        rb_free(r->pool, (void *)r->style);
        r->style = rb_format(r->pool, "%.80s", style ? style : "");
    } else if (r->style && !strcmp(name, "table-properties") && display && !strcmp(display, "false")) {
        rb_add_name(&r->hidden_styles, r->style, strlen(r->style));
    }
}

static void hear_text(void *context, const char *text, size_t length)
{
    reader *r = context;
    if (r->in_cell && r->in_paragraph && !r->ignored && r->text.length < LONGEST_CELL)
        rb_append(&r->text, text, length);
}

static void start_in_cell(reader *r, const char *name, const char **attributes)
{
    const bool is_paragraph = !strcmp(name, "p");
    r->ignored += r->ignored || !(is_paragraph || rb_is_one_of(name, "span|a|s|tab|line-break"));
    if ((is_paragraph && r->text.length) || !strcmp(name, "tab") || !strcmp(name, "line-break"))
        hear_text(r, " ", 1);
    for (long spaces = strcmp(name, "s") ? 0 : rb_whole_attribute(attributes, "c", 1), k = 0;
         k < spaces && k < 100; k++)
        hear_text(r, " ", 1);
    r->in_paragraph |= is_paragraph && !r->ignored;
}

static void start_in_sheet(reader *r, const char *name, const char **attributes)
{
    const char *visibility = rb_attribute(attributes, "visibility");
    const bool is_hidden = visibility && strcmp(visibility, "visible") != 0;
    if (!strcmp(name, "table-cell") || !strcmp(name, "covered-table-cell")) {
        start_cell(r, attributes, *name == 'c');
    } else if (!strcmp(name, "table-row")) {
        r->cell = (rb_range){r->cell.row + r->cell.rows, 0,
                             rb_whole_attribute(attributes, "number-rows-repeated", 1), 0};
        if (is_hidden)
            rb_mark_range(r->draft, RB_HIDDEN_ROWS, r->cell);
    } else if (!strcmp(name, "table-column")) {
        r->cell.column += r->cell.columns;
        r->cell.columns = rb_whole_attribute(attributes, "number-columns-repeated", 1);
        if (is_hidden)
            rb_mark_range(r->draft, RB_HIDDEN_COLUMNS, r->cell);
    }
}

static void start(void *context, const char *name, const char **attributes)
{
    reader *r = context;
    r->in_spreadsheet |= !strcmp(name, "spreadsheet");
    if (!r->in_spreadsheet) {
        note_style(r, name, attributes);
    } else if (r->in_cell) {
        start_in_cell(r, name, attributes);
    } else if (!strcmp(name, "table")) {
        /* One without a name is the cache of a link to another file. */
        if (!r->tables++ && rb_attribute(attributes, "name"))
            start_table(r, attributes);
    } else if (r->draft && r->tables == 1) {
        start_in_sheet(r, name, attributes);
    }
}

static void end(void *context, const char *name)
{
    reader *r = context;
    if (r->ignored) {
        r->ignored--;
    } else if (r->in_cell) {
        if (!strcmp(name, "table-cell"))
            end_cell(r);
    } else if (r->tables && !strcmp(name, "table") && !--r->tables && r->draft) {
        rb_finish_sheet(r->draft);
        r->draft = NULL;
    }
}

static void start_in_manifest(void *pool, const char *name, const char **attributes)
{
    (void)attributes;
    if (!strcmp(name, "encryption-data"))
        rb_fail(pool, RB_MALFORMED, "", RB_LOCKED);
}

void rb_read_ods(rb_book *book)
{
    rb_pool *pool = rb_pool_open(book->pool);
    reader r = {book, pool, .hidden_styles = {.pool = pool}, .text = {.pool = pool},
                .stated = {.pool = pool}};
    rb_read_xml(book, "META-INF/manifest.xml", (rb_xml_reader){pool, start_in_manifest});
    rb_read_xml(book, "content.xml", (rb_xml_reader){&r, start, end, hear_text});
    rb_pool_close(pool);
}
