/* Fills cells in, and brings the formulas that depend on them up to date. One that is linear in them gets its
 * new value, which viewers that calculate nothing can show. Any other loses its value, so that whatever opens
 * the workbook must calculate it. */
#include "formats/spreadsheets/spreadsheet.h"

static void calculate_all(void *context)
{
    rb_calculator *c = context;
    const rb_cells *cells = c->cells;
    for (int k = 0; k < cells->count; k++)
        if (cells->items[k].formula)
            rb_calculate_cell(c, cells->items[k].at);
}

static bool is_lost(const rb_calculator *c, int k)
{
    return c->states[k].stage != RB_SETTLED || rb_is_opaque(c->states[k].value);
}

/* An array formula is calculated again only if its first cell has no value. */
static rb_value new_value(const rb_calculator *c, int k)
{
    const rb_book_cell *cell = &c->cells->items[k];
    const rb_area array = cell->formula->array;
    bool lacks = is_lost(c, k);
    for (long n = 0; cell->at.row == array.row && cell->at.column == array.column && n < rb_size_of(array);
         n++)
        lacks |= is_lost(c, rb_find_cell(c->cells, rb_nth_place(array, n)));
    double size = 0;
    const rb_value value = lacks ? (rb_value){RB_NO_VALUE} : c->states[k].value;
    return value.kind == RB_LINEAR_VALUE ? rb_checked_number(rb_value_at_plan(c, value, &size)) : value;
}

/* In an xlsx file, cells that share a formula take it from the first of them. */
static void require_own_formula(const rb_calculator *c, const bool *is_entered, const rb_book_cell *cell)
{
    const rb_cells *cells = c->cells;
    const rb_place origin = {cell->formula->origin.row, cell->formula->origin.column, cell->at.sheet};
    const int first = cell->formula->is_relative ? rb_find_cell(cells, origin) : -1;
    if (first >= 0 && is_entered[first])
        rb_fail(c->pool, RB_INVALID, "",
                "%s: a decision cannot be filled in here, since other cells share its formula; type a number "
                "over it",
                rb_locate_cell(c->pool, cells, origin));
}

void rb_fill_workbook(rb_text *out, rb_cells *cells, rb_changes entries, const rb_changes *added_sheet)
{
    rb_pool *pool = rb_pool_open(out->pool);
    for (int e = 0; e < entries.count; e++)
        rb_add_cell(cells, entries.items[e].at);
    bool *is_entered = RB_NEW(pool, bool, cells->count);
    rb_calculator *c = rb_new_calculator(pool, cells, "");
    rb_changes changes = {0};
    for (const rb_change *entry = entries.items; entry && entry < entries.items + entries.count; entry++) {
        bool *is_in = &is_entered[rb_find_cell(cells, entry->at)];
        if (*is_in)
            rb_fail(pool, RB_INVALID, "", "%s: it is filled in twice",
                    rb_locate_cell(pool, cells, entry->at));
        *is_in = true;
        rb_add_change(pool, &changes, *entry);
        if (entry->value.kind == RB_NUMBER_VALUE)
            rb_declare_decision(c, entry->at, entry->value.number);
        else
            rb_withhold_cell(c, entry->at);
    }
    /* What is beyond the calculator's limits is left to the spreadsheet program. */
    rb_error error;
    if (!rb_guard(pool, calculate_all, c, &error) && error.code != RB_INVALID)
        rb_raise(pool, &error);
    for (int k = 0; k < cells->count; k++) {
        const rb_book_cell *cell = &cells->items[k];
        if (!cell->formula || is_entered[k])
            continue;
        require_own_formula(c, is_entered, cell);
        const rb_value value = new_value(c, k);
        if (value.kind != cell->stored.kind ||
            (value.kind != RB_ERROR_VALUE && rb_compare_values(value, cell->stored, true)))
            rb_add_change(pool, &changes, (rb_change){cell->at, value, .keeps_formula = true});
    }
    rb_rewrite_workbook(out, pool, cells, changes, added_sheet);
    rb_pool_close(pool);
}
