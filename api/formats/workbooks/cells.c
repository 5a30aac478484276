#include "formats/workbooks/cells.h"

#include "base/random.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

enum { MOST_CELLS = 5000000 };

/* Seeded by an address that differs from run to run, so that nobody can prepare cells that collide. A run of
 * a column's cells stays together, since formulas read them together. */
static int *slot_of(const rb_cells *cells, rb_place at)
{
    enum { RUN = 16 };
    rb_random hash = {(uintptr_t)cells ^
                      ((uint64_t)(at.row / RUN) << 32 | (uint64_t)at.column << 16 | (uint64_t)at.sheet)};
    for (size_t k = rb_random_bits(&hash) + (size_t)(at.row % RUN);; k += RUN + 1) {
        int *slot = &cells->slots[k & cells->mask];
        if (!*slot || !memcmp(&cells->items[*slot - 1].at, &at, sizeof at))
            return slot;
    }
}

int rb_find_cell(const rb_cells *cells, rb_place at)
{
    const rb_book_sheet *sheet = &cells->sheets[at.sheet];
    return at.row < sheet->rows && at.column < sheet->columns ? *slot_of(cells, at) - 1 : -1;
}

static void grow(rb_cells *cells)
{
    rb_free(cells->pool, cells->slots);
    cells->mask = cells->mask ? 4 * cells->mask + 3 : 255;
    cells->slots = RB_NEW(cells->pool, int, cells->mask + 1);
    for (int k = 0; k < cells->count; k++)
        *slot_of(cells, cells->items[k].at) = k + 1;
}

rb_book_cell *rb_add_cell(rb_cells *cells, rb_place at)
{
    if (2 * (size_t)cells->count >= cells->mask)
        grow(cells);
    int *slot = slot_of(cells, at);
    if (*slot)
        return &cells->items[*slot - 1];
    if (cells->count == MOST_CELLS)
        rb_fail(cells->pool, RB_TOO_LARGE, "", "a workbook with a model may have up to %d filled cells",
                MOST_CELLS);
    rb_book_sheet *sheet = &cells->sheets[at.sheet];
    sheet->rows = (int)rb_max(sheet->rows, at.row + 1);
    RB_RESERVE(cells->pool, sheet->filled, at.column);
    for (; sheet->columns <= at.column; sheet->columns++) {
        sheet->filled[sheet->columns].first = RB_GRID_ROWS;
        sheet->filled[sheet->columns].end = 0;
    }
    sheet->filled[at.column].first = (int)rb_min(sheet->filled[at.column].first, at.row);
    sheet->filled[at.column].end = (int)rb_max(sheet->filled[at.column].end, at.row + 1);
    RB_RESERVE(cells->pool, cells->items, cells->count);
    cells->items[cells->count] = (rb_book_cell){at, {RB_BLANK_VALUE, .blank = at}};
    *slot = ++cells->count;
    return &cells->items[*slot - 1];
}

rb_formula *rb_new_formula(rb_cells *cells, const char *text, size_t length, rb_place origin)
{
    rb_formula *formula = rb_alloc(cells->pool, 1, sizeof *formula + length + 1);
    *formula = (rb_formula){memcpy(formula + 1, text, length), .origin = origin};
    return formula;
}

void rb_spread_formula(rb_cells *cells, rb_formula *formula, rb_area area)
{
    formula->array = area;
    for (long n = 0; n < rb_size_of(area); n++) {
        rb_book_cell *cell = rb_add_cell(cells, rb_nth_place(area, n));
        if (cell->formula && rb_size_of(cell->formula->array))
            rb_fail(cells->pool, RB_MALFORMED, "", "the workbook is damaged: two array formulas overlap");
        cell->formula = formula;
        cell->stored.kind = cell->stored.kind == RB_BLANK_VALUE ? RB_NO_VALUE : cell->stored.kind;
    }
}

int rb_next_small_letter(const char **at)
{
    utf8proc_int32_t code = (unsigned char)**at;
    if (code < 0x80) {
        *at += code != 0;
        return tolower(code);
    }
    const utf8proc_ssize_t length =
        utf8proc_iterate((const utf8proc_uint8_t *)*at, (int)strnlen(*at, 4), &code);
    *at += length > 0 ? length : 1;
    return length > 0 ? utf8proc_tolower(code) : 0xfffd;
}

int rb_compare_caseless(const char *a, const char *b)
{
    for (;;) {
        const int first = rb_next_small_letter(&a), second = rb_next_small_letter(&b);
        if (first != second || !first)
            return first - second;
    }
}

void rb_put_caseless(rb_text *out, const char *text)
{
    utf8proc_uint8_t bytes[4];
    rb_put(out, "");
    while (*text)
        rb_append(out, bytes, (size_t)utf8proc_encode_char(rb_next_small_letter(&text), bytes));
}

/* The caller frees its data. */
static rb_text key_of(rb_pool *pool, int scope, const char *name)
{
    rb_text key = {pool};
    rb_print(&key, "%d ", scope);
    rb_put_caseless(&key, name);
    return key;
}

void rb_define_name(rb_cells *cells, int scope, const char *name, rb_formula *definition)
{
    const rb_text key = key_of(cells->pool, scope, name);
    const int k = rb_add_name(&cells->names, key.data, key.length);
    RB_RESERVE(cells->pool, cells->definitions, k)[k] = definition;
    rb_free(cells->pool, key.data);
}

rb_formula *rb_find_definition(const rb_cells *cells, int scope, const char *name)
{
    const rb_text key = key_of(cells->pool, scope, name);
    const int k = rb_find_name(&cells->names, key.data, key.length);
    rb_free(cells->pool, key.data);
    return k < 0 ? NULL : cells->definitions[k];
}

int rb_find_sheet(const rb_cells *cells, const char *name)
{
    for (int k = 0; k < cells->workbook->count; k++)
        if (!rb_compare_caseless(cells->workbook->sheets[k].name, name))
            return k;
    return -1;
}

/* Column by column, since Solver for the web keeps some cells in the grid's last corner. */
rb_area rb_filled_part(const rb_cells *cells, rb_area area)
{
    const rb_book_sheet *sheet = &cells->sheets[area.sheet];
    rb_area part = {area.sheet, area.row, area.column};
    for (int k = area.column; k < area.column + area.columns && k < sheet->columns; k++)
        if (sheet->filled[k].end > area.row && sheet->filled[k].first < area.row + area.rows) {
            part.rows = (int)rb_max(part.rows, rb_min(sheet->filled[k].end - area.row, area.rows));
            part.columns = k - area.column + 1;
        }
    return part;
}

const char *rb_name_area(rb_pool *pool, const rb_cells *cells, rb_area area, int home)
{
    return rb_name_cells(pool, area.sheet == home ? NULL : &cells->workbook->sheets[area.sheet],
                         (rb_range){area.row, area.column, area.rows, area.columns});
}

const char *rb_locate_cell(rb_pool *pool, const rb_cells *cells, rb_place at)
{
    return rb_locate_in_sheet(pool, &cells->workbook->sheets[at.sheet], at.row, at.column);
}
