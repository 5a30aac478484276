#include "formats/tables/ledger.h"

#include "formats/tables/units.h"
#include "formats/tables/words.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static rb_range joined(rb_range a, rb_range b)
{
    const long row = a.row < b.row ? a.row : b.row, column = a.column < b.column ? a.column : b.column;
    return (rb_range){row, column, (long)rb_max((double)(a.row + a.rows), (double)(b.row + b.rows)) - row,
                      (long)rb_max((double)(a.column + a.columns), (double)(b.column + b.columns)) - column};
}

/* Once the list is long, its last range grows to hold the further ones of its sheet. */
static const char *list_as_unused(const rb_table *table, rb_range range)
{
    enum { MOST_LISTED = 1000 };
    rb_file *file = table->file;
    rb_reading *reading = &file->reading;
    const bool grows = reading->unused_count >= MOST_LISTED && file->its_sheet == table->sheet;
    file->last_unused = grows ? joined(file->last_unused, range) : range;
    file->its_sheet = table->sheet;
    reading->unused_count -= grows;
    RB_RESERVE(file->pool, reading->unused, reading->unused_count);
    return reading->unused[reading->unused_count++] =
               rb_name_cells(table->file->pool, table->sheet, file->last_unused);
}

static const char *leave_out(const rb_table *part)
{
    for (int row = 0; row < part->rows; row++)
        rb_use_row(part, row);
    return part->rows ? list_as_unused(part, rb_range_around(part)) : "";
}

const char *rb_leave_out_rows(const rb_table *table, int first, int end)
{
    const rb_table part = rb_rows_of(table, first, end);
    return leave_out(&part);
}

const char *rb_leave_out_columns(const rb_table *table, int top, int first, int end)
{
    const rb_table part =
        rb_part_of(table, (rb_range){table->row[top < 0 ? 0 : top].line, first, RB_ALL_ROWS, end - first});
    const char *name = leave_out(&part);
    rb_free(table->file->pool, part.row);
    return name;
}

/* A rectangle of cells that are unaccounted for or empty. Its bounds are included in it. */
typedef struct patch {
    int top, bottom, left, right;
    int ceiling, floor; /* how far up and down it could grow without holding a cell that is accounted for */
    bool is_beside;     /* it starts in a row that has such a cell */
    bool is_description;
    struct patch *whole; /* that it has become a part of; or NULL */
} patch;

typedef struct {
    const rb_table *sheet, *table;
    rb_labels *labels;
    rb_pool *scratch;
    patch *patches;
    int count;
} audit;

static bool has_accounted(const rb_table *sheet, int row)
{
    for (int c = 0; c < rb_row_width(sheet, row); c++)
        if (*rb_cell_at(sheet, row, c).text && !rb_is_unaccounted(rb_cell_at(sheet, row, c)))
            return true;
    return false;
}

/* Patches of one column each. Beside a table they go on across its gaps, and elsewhere they end at one. */
static void find_strips(audit *a)
{
    const rb_table *sheet = a->sheet;
    const rb_range around = rb_range_around(sheet);
    struct {
        int strip, ceiling; /* the open one, plus 1 */
    } *columns = rb_alloc(a->scratch, (size_t)(around.column + around.columns), sizeof *columns);
    for (int row = 0, gap = 0; row < sheet->rows; row++) {
        gap = row && sheet->row[row].line > sheet->row[row - 1].line + 1 ? row : gap;
        const bool is_beside = has_accounted(sheet, row);
        for (int c = 0; c < rb_row_width(sheet, row); c++) {
            const rb_cell cell = rb_cell_at(sheet, row, c);
            patch *open = columns[c].strip ? &a->patches[columns[c].strip - 1] : NULL;
            if (!*cell.text)
                continue;
            if (open && rb_is_unaccounted(cell) && (is_beside ? open->is_beside : open->bottom >= gap)) {
                open->bottom = row;
                continue;
            }
            if (open)
                open->floor = row - 1;
            if (!rb_is_unaccounted(cell)) {
                columns[c].strip = 0;
                columns[c].ceiling = row + 1;
                continue;
            }
            RB_RESERVE(a->scratch, a->patches, a->count);
            a->patches[a->count] = (patch){row, row, c, c, columns[c].ceiling, sheet->rows, is_beside};
            columns[c].strip = ++a->count;
        }
    }
}

static const char *text_at(const audit *a, int row, int column)
{
    return rb_cell_at(a->sheet, row, column).text;
}

static bool sounds_like_condition(const audit *a, const char *text)
{
    return *text && rb_header_has(a->scratch, text,
                                  "closed|blocked|banned|cancelled|excluded|mandatory|must|gesperrt|pflicht");
}

static bool is_label(const audit *a, const char *text)
{
    return *text && a->labels && rb_find_label(a->labels, text) >= 0;
}

/* 1, 2, 3 and so on down the first column, or from 0 as pandas writes it. */
static bool counts_rows(const audit *a, const patch *strip)
{
    const int first = strip->top + !isdigit((unsigned char)*text_at(a, strip->top, strip->left));
    bool counts = strip->left == rb_first_filled(a->sheet, strip->bottom) && strip->bottom > first;
    const long start = counts ? strtol(text_at(a, first, strip->left), NULL, 10) : 0;
    for (int row = first; counts && row <= strip->bottom; row++) {
        char *end = NULL;
        counts = start <= 1 && strtol(text_at(a, row, strip->left), &end, 10) == start + row - first && !*end;
    }
    return counts;
}

/* A column that says more of what a row is, and nothing of what may be done with it. */
static bool is_description(const audit *a, const patch *strip)
{
    const int meaning = rb_meaning_of(a->scratch, text_at(a, strip->top, strip->left));
    const char *last = text_at(a, strip->bottom, strip->left);
    for (int row = strip->top; meaning == RB_REMARK && row <= strip->bottom; row++)
        if (sounds_like_condition(a, text_at(a, row, strip->left)))
            return false;
    return meaning == RB_REMARK || meaning == RB_NUMBERING || counts_rows(a, strip) ||
           (meaning == RB_NAME && !rb_looks_like_quantity(last) && !is_label(a, last));
}

static int compare_strips(const void *first, const void *second)
{
    const patch *a = first, *b = second;
    return a->left != b->left ? a->left - b->left : a->top - b->top;
}

static void join_if_free(patch *whole, patch *strip)
{
    const int top = (int)rb_min(whole->top, strip->top), bottom = (int)rb_max(whole->bottom, strip->bottom),
              ceiling = (int)rb_max(whole->ceiling, strip->ceiling),
              floor = (int)rb_min(whole->floor, strip->floor);
    if (whole->is_description != strip->is_description || top < ceiling || bottom > floor)
        return;
    *whole = (patch){top,
                     bottom,
                     whole->left,
                     strip->right,
                     ceiling,
                     floor,
                     whole->is_beside || strip->is_beside,
                     whole->is_description};
    strip->whole = whole;
}

/* Each joins the patch of the first strip that it touches on its left. */
static void join_strips(audit *a)
{
    qsort(a->patches, (size_t)a->count, sizeof(patch), compare_strips);
    const patch *strips = RB_COPY(a->scratch, a->patches, a->count);
    for (int k = 0, before = 0; k < a->count; k++) {
        patch *strip = &a->patches[k];
        strip->is_description = strip->is_beside && is_description(a, strip);
        while (strips[before].left < strip->left - 1 ||
               (strips[before].left < strip->left && strips[before].bottom < strip->top))
            before++;
        patch *neighbour = &a->patches[before];
        if (strips[before].left < strip->left && strips[before].top <= strip->bottom)
            join_if_free(neighbour->whole ? neighbour->whole : neighbour, strip);
    }
}

/* "Budget: 700" */
static bool states_setting(rb_pool *pool, const char *text)
{
    const int length = (int)strcspn(text, ":=");
    return text[length] && rb_looks_like_quantity(text + length + 1) &&
           rb_names_setting(pool, rb_format(pool, "%.*s", length, text)) != RB_NO_SETTING;
}

/* Words about the file: each row is a lone cell, a sentence or a line such as "Author, Ann". */
static bool is_prose(const audit *a, const patch *p)
{
    static const char ABOUT[] =
        "author|date|version|source|note|prepared|checked|updated|created|title|revision|"
        "autor|datum|stand|quelle|erstellt|auteur|fecha|fuente|data|autore|fonte|bron";
    const rb_table *table = a->table;
    const bool is_title =
        a->sheet->sheet == table->sheet && a->sheet->row[p->bottom].line < table->row[0].line;
    for (int row = p->top; row <= p->bottom; row++) {
        int filled = 0, sentences = 0, amounts = 0, names = 0;
        const char *first = "";
        for (int c = p->left; c <= p->right && c < rb_row_width(a->sheet, row); c++) {
            const char *text = text_at(a, row, c);
            first = *first ? first : text;
            filled += *text != '\0';
            sentences += rb_is_sentence(text);
            amounts += rb_looks_like_quantity(text) || states_setting(a->scratch, text);
            names += !is_title && (is_label(a, text) || (p->is_beside && sounds_like_condition(a, text)));
        }
        const bool is_about = filled == 2 && !names && rb_header_has(a->scratch, first, ABOUT);
        if (!is_about && (amounts || names || (filled > 1 && !sentences && p->bottom > p->top) ||
                          (p->is_beside && filled && !sentences)))
            return false;
    }
    return true;
}

/* Its first row with several cells, unless that is far down. */
static int header_of(const audit *a, const patch *p)
{
    for (int row = p->top; row <= p->bottom && row < p->top + 3; row++)
        for (int c = p->left, filled = 0; c <= p->right && c < rb_row_width(a->sheet, row); c++)
            if (*text_at(a, row, c) && ++filled > 1)
                return row;
    return p->top;
}

static bool has_amount(const audit *a, const patch *p, int row)
{
    for (int c = p->left; c <= p->right && c < rb_row_width(a->sheet, row); c++)
        if (rb_looks_like_quantity(text_at(a, row, c)))
            return true;
    return false;
}

/* Its title and its headers, or where it has none the labels of its rows. */
static const char *list_labels(const audit *a, const patch *p)
{
    rb_some_words labels = {a->scratch, .quote = "\""};
    const int header = header_of(a, p);
    const bool goes_down = has_amount(a, p, header) || (p->left == p->right && !p->is_beside);
    if (!p->is_beside && rb_looks_like_quantity(text_at(a, p->top, p->left)) &&
        p->left > rb_first_filled(a->sheet, p->top))
        rb_add_word(&labels, text_at(a, p->top, rb_first_filled(a->sheet, p->top)));
    for (int row = p->top; row <= (goes_down ? p->bottom : header); row++)
        for (int c = p->left; c <= p->right && c < rb_row_width(a->sheet, row); c++)
            if (!labels.count || !rb_looks_like_quantity(text_at(a, row, c)))
                rb_add_word(&labels, text_at(a, row, c));
    return rb_list_words(&labels);
}

static rb_range range_of(const audit *a, const patch *p)
{
    const int line = a->sheet->row[p->top].line;
    return (rb_range){line, p->left, a->sheet->row[p->bottom].line + 1 - line, p->right + 1 - p->left};
}

/* Cells as wide as the table may be rows that were cut off by mistake, or the table that was meant. */
static void offer_range(const audit *a, const patch *p, rb_warning *warning)
{
    rb_file *file = a->sheet->file;
    if (!warning || !file->tables || a->sheet->sheet != a->table->sheet)
        return;
    const rb_range own = range_of(a, p), table = rb_range_around(a->table), both = joined(table, own);
    const bool is_data = has_amount(a, p, p->top);
    if (own.columns == table.columns && has_amount(a, p, p->bottom) &&
        (!is_data || (own.row >= table.row + table.rows && both.columns == table.columns)))
        rb_offer_setting(file, warning, RB_RANGE, rb_name_cells(file->pool, NULL, is_data ? both : own),
                         is_data ? "read them as rows of the table" : "read them instead");
}

void rb_close_ledger(const rb_table *sheet, const rb_table *table, rb_labels *labels)
{
    enum { MOST_TOLD_APART = 4 };
    rb_file *file = sheet->file;
    if (!sheet->rows)
        return;
    audit a = {sheet, table, labels, rb_pool_open(file->pool)};
    find_strips(&a);
    if (a.count)
        join_strips(&a);
    const char *whose = file->tables ? "the" : "the history's";
    rb_some_words further = {a.scratch};
    int told = 0;
    for (int k = 0; k < a.count; k++) {
        const patch *p = &a.patches[k];
        const char *range = p->whole ? NULL : list_as_unused(sheet, range_of(&a, p));
        if (!range || p->is_description || is_prose(&a, p))
            continue;
        const bool is_one = p->top == p->bottom && p->left == p->right;
        rb_warning *warning =
            told++ < MOST_TOLD_APART
                ? rb_file_warn(file, "unused_cells", "%s cell%s %s (%s) %s not used", whose,
                               is_one ? "" : "s", range, list_labels(&a, p), is_one ? "is" : "are")
                : NULL;
        offer_range(&a, p, warning);
        rb_add_word(&further, warning ? "" : range);
    }
    if (further.count)
        rb_warn(file->pool, &file->warnings, "unused_cells",
                rb_format(file->pool, "%s cells %s are not used either", whose, rb_list_words(&further)));
    rb_pool_close(a.scratch);
}
