/* A request to change some of a workbook's cells. */
#include "formats/spreadsheets/spreadsheet.h"
#include "wire/wire.h"

static rb_place place_of(rb_cells *cells, const rb_json *member)
{
    const rb_syntax *node = rb_syntax_of(cells, &(rb_formula){member->key});
    const rb_reference *cell = &node->reference;
    if (node->kind != RB_REFERENCE_NODE || cell->sheets[0] < 0 || cell->sheets[0] != cell->sheets[1] ||
        cell->rows[0].index != cell->rows[1].index || cell->columns[0].index != cell->columns[1].index)
        rb_json_fail(member, "the key must be one cell of a sheet that the workbook has, such as Plan!B3");
    const rb_place at = {cell->rows[0].index, (short)cell->columns[0].index, (short)cell->sheets[0]};
    const int k = rb_find_cell(cells, at);
    if (k >= 0 && cells->items[k].formula)
        rb_json_fail(member, "this cell has a formula; change that in a spreadsheet program");
    for (const rb_book_table *table = cells->tables; table && table < cells->tables + cells->table_count;
         table++)
        if (table->header_rows && at.row == table->area.row && rb_lies_in(at, table->area))
            rb_json_fail(member, "this cell names a table's column; change that in a spreadsheet program");
    return at;
}

const char *rb_edit_workbook(rb_text *out, const rb_json *request)
{
    rb_pool *pool = out->pool;
    rb_json_allow(request, "data encoding cells");
    rb_file file = {.pool = pool, .place = "/data", .settings[RB_AS] = rb_milp.name};
    const rb_json given = rb_json_required(request, "cells");
    rb_load_json_file(&file, request);
    if (!file.workbook)
        rb_fail(pool, RB_INVALID, file.place, "the file is not a workbook");
    rb_changes entries = {0};
    rb_json member;
    for (void *cursor = NULL; rb_json_next_member(&given, &cursor, &member);)
        rb_add_change(pool, &entries,
                      (rb_change){place_of(file.workbook->cells, &member),
                                  member.kind == RB_JSON_STRING ? rb_text_value(rb_json_string(&member))
                                  : member.kind == RB_JSON_NULL || !rb_json_given(&member)
                                      ? (rb_value){RB_BLANK_VALUE}
                                      : rb_number_value(rb_json_number(&member))});
    rb_fill_workbook(out, file.workbook->cells, entries, NULL);
    return rb_extension_of(file.workbook->cells);
}
