/* A sheet's cells, gathered and then laid out as text. */
#include "formats/workbooks/workbook.h"

#include "formats/tables/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

/* With the empty cells to the left of a filled one. A few bytes of XML can ask for any number. */
enum { MOST_CELLS = 30000000, MOST_SHEETS = 1000 };
/* Stands between a number and its format's currency, until it is known whether that counts. */
static const char BEFORE_CURRENCY[] = "\x7f";

typedef struct {
    int row, column;
    unsigned text; /* where it starts, with its mark */
} cell;

struct rb_sheet_draft {
    rb_book *book;
    rb_pool *pool;
    int number;
    bool has_text; /* a hidden sheet is read only for its formulas */
    cell *cells;
    size_t count;
    rb_text texts;
    rb_range *merged;
    size_t merged_count;
    rb_text shown;
    char currency[12]; /* the first that a format had */
    bool has_two_currencies;
};

rb_sheet_draft *rb_start_sheet(rb_book *book, const char *name, bool is_hidden)
{
    rb_workbook *sheets = book->sheets;
    if (sheets->count == MOST_SHEETS)
        rb_fail(book->pool, RB_MALFORMED, "", "a workbook may have up to %d sheets", MOST_SHEETS);
    RB_RESERVE(book->pool, sheets->sheets, sheets->count);
    sheets->sheets[sheets->count++] =
        (rb_sheet){name ? rb_format(book->pool, "%.*s", (int)rb_start_length(name, 200), name) : ""};
    name = sheets->sheets[sheets->count - 1].name;
    const bool is_wanted = book->wanted && rb_is_same_label(book->pool, name, book->wanted, true),
               has_text = is_wanted || !(is_hidden || book->skips_others),
               is_kept = book->keeping == RB_ALWAYS_KEPT && (is_wanted || !book->skips_others);
    RB_RESERVE(book->pool, book->cells->sheets, sheets->count - 1);
    book->cells->sheets[sheets->count - 1] = (rb_book_sheet){is_kept, is_hidden};
    book->has_missed_cells |= book->keeping != RB_ALWAYS_KEPT;
    if (!has_text && !is_kept)
        return NULL;
    rb_pool *pool = rb_pool_open(book->pool);
    const rb_sheet_draft draft = {
        book, pool, sheets->count - 1, has_text, .texts = {.pool = pool}, .shown = {.pool = pool}};
    return RB_COPY(pool, &draft, 1);
}

static _Noreturn void refuse_size(const rb_sheet_draft *draft)
{
    rb_fail(draft->pool, RB_TOO_LARGE, "",
            "the sheet \"%s\" is too large: one may have up to %d rows, %d columns and %d cells",
            draft->book->sheets->sheets[draft->number].name, RB_MOST_SHEET_ROWS, RB_MOST_SHEET_COLUMNS,
            MOST_CELLS);
}

static void fill(rb_sheet_draft *draft, rb_range range, unsigned text)
{
    if (range.row < 0 || range.column < 0 || range.row + range.rows > RB_MOST_SHEET_ROWS ||
        range.column + range.columns > RB_MOST_SHEET_COLUMNS ||
        (double)draft->count + (double)range.rows * (double)range.columns > MOST_CELLS)
        refuse_size(draft);
    for (long row = range.row; row < range.row + range.rows; row++)
        for (long column = range.column; column < range.column + range.columns; column++) {
            RB_RESERVE(draft->pool, draft->cells, draft->count);
            draft->cells[draft->count++] = (cell){(int)row, (int)column, text};
        }
}

void rb_put_cells(rb_sheet_draft *draft, rb_range range, char mark, const char *text)
{
    rb_text *texts = &draft->texts;
    if (!draft->has_text || !text[strspn(text, " \t\r\n")])
        return;
    if (texts->length > draft->book->limit)
        rb_refuse_to_unpack(draft->pool, draft->book->limit);
    const size_t start = texts->length;
    rb_append(texts, &mark, mark != 0);
    rb_append(texts, text, strlen(text) + 1);
    for (char *at = texts->data + start + (mark != 0); *at; at++)
        if ((unsigned char)*at < ' ')
            *at = ' ';
    fill(draft, range, (unsigned)start);
}

/* No formula reaches a cell beyond the grid. */
static rb_area area_to_keep(const rb_sheet_draft *draft, rb_range range)
{
    const long rows = (long)rb_min((double)range.rows, (double)(RB_GRID_ROWS - range.row)),
               columns = (long)rb_min((double)range.columns, (double)(RB_GRID_COLUMNS - range.column));
    return draft->book->keeping == RB_ALWAYS_KEPT && range.row >= 0 && range.column >= 0 && rows > 0 &&
                   columns > 0
               ? (rb_area){draft->number, (int)range.row, (int)range.column, (int)rows, (int)columns}
               : (rb_area){0};
}

void rb_keep_cells(rb_sheet_draft *draft, rb_range range, rb_book_cell given)
{
    rb_book *book = draft->book;
    const rb_area area = area_to_keep(draft, range);
    if (!area.rows || (!given.formula && given.stored.kind == RB_NO_VALUE))
        return;
    if (given.stored.kind == RB_TEXT_VALUE || given.stored.kind == RB_ERROR_VALUE) {
        const size_t size = strlen(given.stored.text) + 1;
        if ((book->written += size) > book->limit)
            rb_refuse_to_unpack(book->pool, book->limit);
        given.stored.text = RB_COPY(book->pool, given.stored.text, size);
    }
    for (long n = 0; n < rb_size_of(area); n++) {
        rb_book_cell *kept = rb_add_cell(book->cells, rb_nth_place(area, n));
        *kept = (rb_book_cell){kept->at, given.stored, kept->formula ? kept->formula : given.formula,
                               given.shown_as};
    }
}

void rb_keep_array(rb_sheet_draft *draft, rb_range range, rb_formula *formula)
{
    const rb_area area = area_to_keep(draft, range);
    if (area.rows)
        rb_spread_formula(draft->book->cells, formula, area);
}

void rb_keep_name(rb_book *book, int scope, const char *name, rb_formula *definition)
{
    if (book->keeping == RB_KEPT_FOR_SOLVER && !strcasecmp(name, "solver_adj"))
        book->keeping = RB_ALWAYS_KEPT;
    rb_define_name(book->cells, scope, name, definition);
}

void rb_merge_cells(rb_sheet_draft *draft, rb_range range)
{
    RB_RESERVE(draft->pool, draft->merged, draft->merged_count);
    draft->merged[draft->merged_count++] = range;
}

void rb_mark_range(rb_sheet_draft *draft, rb_range_kind kind, rb_range range)
{
    rb_ranges *ranges = &draft->book->sheets->sheets[draft->number].marked[kind];
    if (range.row < 0 || (kind == RB_HIDDEN_COLUMNS && range.column < 0) ||
        ranges->count == (kind == RB_HIDDEN_ROWS ? RB_MOST_SHEET_ROWS : RB_MOST_SHEET_COLUMNS))
        return;
    RB_RESERVE(draft->book->pool, ranges->items, ranges->count);
    ranges->items[ranges->count++] = range;
}

static int compare_places(const void *first, const void *second)
{
    const cell *a = first, *b = second;
    return a->row != b->row ? a->row - b->row : a->column - b->column;
}

/* Of two in one place, the one that was written first comes first: that of the merged cell that covers the
 * other. */
static int compare_cells(const void *first, const void *second)
{
    const cell *a = first, *b = second;
    const int by_place = compare_places(a, b);
    return by_place ? by_place : (a->text > b->text) - (a->text < b->text);
}

static void sort_cells(rb_sheet_draft *draft)
{
    for (size_t k = 1; k < draft->count; k++)
        if (compare_cells(&draft->cells[k - 1], &draft->cells[k]) > 0) {
            qsort(draft->cells, draft->count, sizeof(cell), compare_cells);
            return;
        }
}

/* A number holds for all that it covers. A text holds for each row; across columns it is a title. */
static void spread_merged(rb_sheet_draft *draft)
{
    const size_t own = draft->count;
    for (size_t k = 0; own && k < draft->merged_count; k++) {
        rb_range range = draft->merged[k];
        const cell *first = bsearch(&(cell){(int)range.row, (int)range.column}, draft->cells, own,
                                    sizeof(cell), compare_places);
        if (!first)
            continue;
        range.columns = draft->texts.data[first->text] == RB_NUMBER_MARK ? range.columns : 1;
        fill(draft, range, first->text);
    }
}

/* A format's currency is often just that of the author's country, whatever the header says. So it counts only
 * where the sheet has another. */
static void put_cell(rb_text *text, const rb_sheet_draft *draft, const char *own)
{
    const size_t length = *own == RB_NUMBER_MARK ? strcspn(own, BEFORE_CURRENCY) : strlen(own);
    rb_append(text, own, length);
    if (own[length] && draft->has_two_currencies)
        rb_print(text, " %s", own + length + 1);
}

rb_sheet *rb_finish_sheet(rb_sheet_draft *draft)
{
    rb_book *book = draft->book;
    sort_cells(draft);
    spread_merged(draft);
    sort_cells(draft);
    rb_text text = {.pool = book->pool};
    rb_put(&text, "");
    cell at = {0};
    for (size_t k = 0, tabs = 0; k < draft->count; k++) {
        const cell next = draft->cells[k];
        if (k && !compare_places(&next, &draft->cells[k - 1]))
            continue;
        for (; at.row < next.row; at.row++, at.column = 0)
            rb_append(&text, "\n", 1);
        for (; at.column < next.column; at.column++, tabs++)
            rb_append(&text, "\t", 1);
        put_cell(&text, draft, draft->texts.data + next.text);
        if (tabs > MOST_CELLS)
            refuse_size(draft);
        if (book->written + text.length > book->limit)
            rb_refuse_to_unpack(book->pool, book->limit);
    }
    book->written += text.length;
    rb_sheet *sheet = &book->sheets->sheets[draft->number];
    sheet->text = draft->has_text ? text.data : NULL;
    sheet->length = rb_with_plain_spaces(text.data, text.length);
    rb_pool_close(draft->pool);
    return sheet;
}

static void put_clock(rb_text *text, double days)
{
    const long long thousandths = llround(fabs(days) * 86400e3), minutes = thousandths / 60000;
    rb_print(text, "%s%lld:%02lld", days < 0 ? "-" : "", minutes / 60, minutes % 60);
    if (thousandths % 1000)
        rb_print(text, ":%02lld.%03lld", thousandths % 60000 / 1000, thousandths % 1000);
    else if (thousandths % 60000)
        rb_print(text, ":%02lld", thousandths % 60000 / 1000);
}

static void put_date(rb_text *text, double days)
{
    const time_t seconds = (time_t)llround((days - RB_DAYS_BEFORE_1970) * 86400);
    struct tm date = {0};
    gmtime_r(&seconds, &date);
    rb_print(text, "%04d-%02d-%02d", date.tm_year + 1900, date.tm_mon + 1, date.tm_mday);
    if (seconds % 86400)
        rb_print(text, " %02d:%02d", date.tm_hour, date.tm_min);
    if (seconds % 60)
        rb_print(text, ":%02d", date.tm_sec);
}

void rb_show_number(rb_text *text, double value, rb_number_kind kind)
{
    /* Beyond the year 9999 a spreadsheet shows neither a date nor a time. */
    const bool is_in_calendar = fabs(value) < 3e6;
    if (kind == RB_CLOCK && is_in_calendar)
        put_clock(text, value);
    else if (kind == RB_DATE && is_in_calendar)
        put_date(text, value);
    else if (kind == RB_PERCENT)
        rb_print(text, "%.15g%%", 100 * value);
    else
        rb_put_number(text, value);
}

static void note_currency(rb_sheet_draft *draft, const char *currency)
{
    if (!*draft->currency)
        memcpy(draft->currency, currency, sizeof draft->currency);
    const rb_dimension own = rb_unit_named(currency).dimension;
    draft->has_two_currencies |=
        own ? own != rb_unit_named(draft->currency).dimension : strcmp(currency, draft->currency) != 0;
}

void rb_put_number_cells(rb_sheet_draft *draft, rb_range range, double value, rb_number_format format)
{
    rb_text *text = &draft->shown;
    text->length = 0;
    if (format.kind != RB_PLAIN) {
        rb_show_number(text, value, format.kind);
    } else if (*format.unit) {
        /* The unit is that of the number as it is shown. */
        rb_put_number(text, value / pow(1000, format.thousands));
        rb_print(text, " %s", format.unit);
    } else {
        rb_put_number(text, value);
        if (*format.currency) {
            note_currency(draft, format.currency);
            rb_print(text, "%s%s", BEFORE_CURRENCY, format.currency);
        }
    }
    rb_put_cells(draft, range, RB_NUMBER_MARK, text->data);
}

void rb_take_unit(rb_number_format *format, const char *words, size_t length)
{
    char unit[sizeof format->unit] = "";
    for (; length && *words == ' '; length--)
        words++;
    while (length && words[length - 1] == ' ')
        length--;
    memcpy(unit, words, length < sizeof unit ? length : 0);
    const rb_dimension dimension = rb_unit_named(unit).dimension;
    /* In 1.2m and 3.4T, the letter only says how the number was scaled. */
    const bool is_multiple = *format->currency || (format->thousands > 1 && rb_is_one_of(unit, "m|mn|t"));
    if (!is_multiple &&
        (!strcmp(unit, "%") || dimension == RB_TIME || dimension == RB_LENGTH || dimension == RB_MASS))
        memcpy(format->unit, unit, sizeof unit);
}
