/* Reads a table that is both a history and a problem: it has a row for each date, and a column for each
 * item that may be chosen. */
#include "formats/tables/dates.h"
#include "formats/tables/summaries.h"
#include "formats/tables/table_file.h"
#include "formats/tables/units.h"

#include <string.h>

/* Such as the number of the week. A share may be called DAY too, but its figures are not all whole. */
static bool counts_time(const rb_table *table, int header, int column)
{
    bool counts = rb_names_part_of_date(table->file->pool, rb_cell_at(table, header, column).text);
    for (int row = header + 1; counts && row < table->rows; row++) {
        const char *text = rb_cell_at(table, row, column).text;
        counts = !text[strspn(text, "0123456789")];
    }
    return counts;
}

/* An item's figures may start late. */
static bool names_item(const rb_table *table, int header, int column)
{
    const char *name = rb_cell_at(table, header, column).text;
    int first = header + 1;
    while (*name && first < table->rows && !rb_looks_like_quantity(rb_cell_at(table, first, column).text))
        first++;
    return *name && !rb_is_date(name) && first < table->rows && rb_is_numeric(table, first, column) &&
           !counts_time(table, header, column);
}

static rb_indices item_columns(const rb_table *table, int header)
{
    rb_indices columns = {0};
    for (int c = rb_first_filled(table, header + 1) + 1; c < rb_row_width(table, header); c++)
        if (names_item(table, header, c))
            rb_add_index(table->file->pool, &columns, c);
    rb_cut_summaries((rb_lines_of){table, true, header}, &columns, columns.count);
    return columns;
}

bool rb_is_beside_series(const rb_table *table, const rb_layout *layout, int column)
{
    const rb_indices items = item_columns(table, layout->header);
    /* "Total cost" says more, and makes the dates the items. */
    return items.count > 1 && !strchr(rb_cell_at(table, layout->header, column).text, ' ') &&
           (counts_time(table, layout->header, column) ||
            (column > items.index[items.count - 1] && names_item(table, layout->header, column)));
}

/* pandas numbers the rows under no header, and Fama and French write a month as 201801. */
static bool starts_days(const rb_table *table, int row, int column)
{
    const char *header = rb_cell_at(table, row - 1, column).text,
               *first = rb_cell_at(table, row, column).text;
    if (rb_is_date(first) && rb_is_date(rb_cell_at(table, row + 1, column).text))
        return true;
    return !first[strspn(first, "0123456789")] && rb_counts_on(table, row, column) &&
           (!*header || rb_names_part_of_date(table->file->pool, header) ||
            rb_header_is(table->file->pool, header, "date|datum|period|index|t|yyyymm|unnamed0"));
}

rb_layout rb_layout_as_series(const rb_table *table)
{
    rb_layout layout = {.takes_days = true, .is_series = true};
    memset(layout.columns, -1, sizeof layout.columns);
    for (int row = 1; row + 1 < table->rows && row < RB_ROWS_SEARCHED && !layout.type; row++) {
        const int date = rb_first_filled(table, row);
        if (!starts_days(table, row, date))
            continue;
        int items = 0;
        for (int c = date + 1; c < rb_row_width(table, row - 1) && items < 2; c++)
            items +=
                names_item(table, row - 1, c) && !rb_looks_like_number(rb_cell_at(table, row - 1, c).text);
        layout.header = row - 1;
        layout.type = items == 2 ? &rb_selection : NULL;
    }
    return layout;
}

void rb_read_series(rb_table_file *tables)
{
    rb_file *file = tables->file;
    const rb_layout *layout = &tables->layout;
    const rb_table table = tables->table;
    rb_problem *problem = &file->problem;
    rb_choose_type(file->pool, problem, &rb_selection);
    const rb_indices items = item_columns(&table, layout->header);
    problem->variables = items.count;
    problem->names = RB_NEW(file->pool, const char *, items.count);
    for (int j = 0; j < items.count; j++)
        problem->names[j] = rb_cell_at(&table, layout->header, items.index[j]).text;
    problem->costs = RB_NEW(file->pool, double, problem->variables);
    problem->lacks_costs = true;
    const bool has_returns = rb_is_switched_on(file, RB_RETURNS);
    problem->maximize =
        file->settings[RB_SENSE] ? !strcmp(file->settings[RB_SENSE], "maximize") : has_returns;
    tables->words.cost = has_returns ? "return" : NULL;
    if (!file->settings[RB_SENSE] && !has_returns)
        rb_warn_of_guessed_sense(file);
    rb_read_own_history(&table);
}
