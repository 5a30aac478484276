/* A history that is its own problem: a row for each date, and a column for each item that may be chosen. */
#include "formats/tables/dates.h"
#include "formats/tables/layout.h"
#include "formats/tables/units.h"

#include <limits.h>
#include <string.h>

/* An item's figures may start late. */
static bool names_item(const rb_table *table, int header, int column)
{
    const char *name = rb_cell_at(table, header, column).text;
    int first = header + 1;
    while (*name && first < table->rows && !rb_looks_like_quantity(rb_cell_at(table, first, column).text))
        first++;
    return *name && !rb_is_date(name) && first < table->rows && rb_is_numeric(table, first, column);
}

rb_layout rb_layout_as_series(const rb_table *table)
{
    rb_layout layout = {table->separator, .takes_days = true, .is_series = true};
    memset(layout.columns, -1, sizeof layout.columns);
    for (int row = 1; row + 1 < table->rows && row < RB_ROWS_SEARCHED && !layout.type; row++) {
        const int date = rb_first_filled(table, row);
        if (!rb_is_date(rb_cell_at(table, row, date).text) ||
            !rb_is_date(rb_cell_at(table, row + 1, date).text))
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

void rb_read_series(rb_file *file, const rb_layout *layout)
{
    const rb_table table = rb_read_table(file, layout->separator, INT_MAX);
    rb_problem *problem = &file->problem;
    rb_choose_type(file->pool, problem, &rb_selection);
    for (int c = rb_first_filled(&table, layout->header + 1) + 1; c < rb_row_width(&table, layout->header);
         c++)
        if (names_item(&table, layout->header, c)) {
            RB_RESERVE(file->pool, problem->names, problem->variables);
            problem->names[problem->variables++] = rb_cell_at(&table, layout->header, c).text;
        }
    rb_free(file->pool, table.cells);
    problem->costs = RB_NEW(file->pool, double, problem->variables);
    problem->lacks_costs = true;
    problem->maximize = file->settings[RB_SENSE] && !strcmp(file->settings[RB_SENSE], "maximize");
    if (!file->settings[RB_SENSE])
        rb_warn_of_guessed_sense(file);
    rb_set_field(problem, "choose",
                 rb_number_setting(file, RB_CHOOSE, "a table of items needs the number to choose"));
    file->is_own_history = true;
}
