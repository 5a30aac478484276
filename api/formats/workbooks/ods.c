/* OpenDocument: all sheets are in one part, and each cell states its kind of value. */
#include "formats/workbooks/workbook.h"

#include "formats/tables/units.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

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
    bool is_truth, is_date;
    rb_formula *formula; /* if the cells are kept */
    bool is_in_sheet;    /* the outermost open table is one, even if it is not read */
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
    r->is_truth = truth;
    r->is_date = date && !truth;
    r->stated.length = 0;
    rb_put(&r->stated, truth ? (*truth == 't' ? "TRUE" : "FALSE") : date ? date : string ? string : "");
}

/* "of:=A+B". Older versions of Excel write their own syntax, after another prefix. */
static rb_formula *formula_of(const reader *r, const char *text)
{
    const size_t prefix = strspn(text, "abcdefghijklmnopqrstuvwxyz");
    const char *start = text + (prefix && text[prefix] == ':' && text[prefix + 1] == '=' ? prefix + 1 : 0);
    start += *start == '=';
    rb_formula *formula = rb_new_formula(r->book->cells, start, strlen(start), (rb_place){0});
    formula->is_open_formula = strncmp(text, "msoxl:", 6) != 0;
    return formula;
}

static void keep_formula(reader *r, const char **attributes)
{
    const bool is_kept = r->is_formula && r->book->keeping == RB_ALWAYS_KEPT;
    r->formula = is_kept ? formula_of(r, rb_attribute(attributes, "formula")) : NULL;
    if (is_kept)
        rb_keep_array(r->draft,
                      (rb_range){r->cell.row, r->cell.column,
                                 rb_whole_attribute(attributes, "number-matrix-rows-spanned", 0),
                                 rb_whole_attribute(attributes, "number-matrix-columns-spanned", 0)},
                      r->formula);
}

/* "2026-03-01T08:30:00", as days since 1899-12-30. */
static rb_value date_value(const char *text)
{
    struct tm date = {0};
    const char *rest = strptime(text, "%Y-%m-%d", &date);
    if (rest)
        strptime(rest, "T%H:%M:%S", &date);
    return rest ? rb_number_value((double)timegm(&date) / 86400 + RB_DAYS_BEFORE_1970) : rb_text_value(text);
}

static void keep_cell(const reader *r)
{
    if (r->book->keeping != RB_ALWAYS_KEPT)
        return;
    const char *text = r->stated.length ? r->stated.data : r->text.data;
    const rb_value value = r->is_error          ? rb_error_value(text)
                           : r->is_truth        ? rb_truth_value(*text == 'T')
                           : r->is_date         ? date_value(text)
                           : isfinite(r->value) ? rb_number_value(r->value)
                           : r->has_type || *text || (r->is_formula && r->in_paragraph)
                               ? rb_text_value(text)
                               : (rb_value){RB_NO_VALUE};
    rb_keep_cells(r->draft, r->cell,
                  (rb_book_cell){.stored = value, r->formula, r->is_date ? RB_DATE : r->format.kind});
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
    keep_formula(r, attributes);
    /* A merged cell hides it, and formulas still see it. */
    if (is_covered)
        keep_cell(r);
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
    keep_cell(r);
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

/* Its relative references are those that it has in its base cell. */
static void keep_name(const reader *r, const char **attributes)
{
    const char *name = rb_attribute(attributes, "name"),
               *base = rb_attribute(attributes, "base-cell-address"),
               *range = rb_attribute(attributes, "cell-range-address"),
               *expression = rb_attribute(attributes, "expression");
    if (!name || !(range || expression) || r->book->keeping == RB_NEVER_KEPT ||
        (r->tables && !r->is_in_sheet))
        return;
    rb_formula *definition = formula_of(r, range ? rb_format(r->pool, "[%s]", range) : expression);
    char address[24] = "";
    size_t length = 0;
    for (const char *at = base && strrchr(base, '.') ? strrchr(base, '.') + 1 : "";
         *at && length < sizeof address - 1; at++)
        if (*at != '$')
            address[length++] = *at;
    long row = 0, column = 0;
    rb_read_address(address, &row, &column);
    definition->is_relative = row >= 0 && column >= 0 && column < RB_GRID_COLUMNS;
    definition->origin = (rb_place){(int)row, (short)column};
    rb_keep_name(r->book, r->tables ? r->book->sheets->count - 1 : RB_EVERY_SHEET, name, definition);
}

/* The defaults are the standard's. */
static void keep_settings(rb_cells *cells, const char **attributes)
{
    cells->heeds_case = !rb_is_attribute(attributes, "case-sensitive", "false");
    cells->criteria =
        rb_is_attribute(attributes, "search-criteria-must-apply-to-whole-cell", "false") ? RB_PART_OF_TEXT
        : rb_is_attribute(attributes, "use-wildcards", "true")                           ? RB_WILDCARDS
        : rb_is_attribute(attributes, "use-regular-expressions", "false")                ? RB_LITERAL_TEXT
                                                                          : RB_REGULAR_EXPRESSIONS;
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
        r->is_in_sheet = r->tables ? r->is_in_sheet : rb_attribute(attributes, "name") != NULL;
        if (!r->tables++ && r->is_in_sheet)
            start_table(r, attributes);
    } else if (!strcmp(name, "named-range") || !strcmp(name, "named-expression")) {
        keep_name(r, attributes);
    } else if (!strcmp(name, "calculation-settings")) {
        keep_settings(r->book->cells, attributes);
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
    book->cells->sums_truths = true;
    keep_settings(book->cells, (const char *[]){NULL});
    rb_read_xml(book, "META-INF/manifest.xml", (rb_xml_reader){pool, start_in_manifest});
    rb_read_xml(book, "content.xml", (rb_xml_reader){&r, start, end, hear_text});
    rb_pool_close(pool);
}
