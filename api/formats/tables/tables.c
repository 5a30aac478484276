/* Reads a problem from a table, in a text file or among a workbook's sheets. */
#include "formats/tables/history_layout.h"
#include "formats/tables/ledger.h"
#include "formats/tables/table_file.h"

#include <string.h>

static void require_table(const rb_table_file *t)
{
    rb_file *file = t->file;
    if (t->doubt)
        rb_fail(file->pool, RB_INVALID, "/problem/sheet", "%s", t->doubt);
    rb_warn_of_hidden(t->grid, &t->table);
    if (!t->table.rows)
        rb_fail(file->pool, RB_INVALID, file->place, "the %s has no rows",
                file->settings[RB_RANGE] ? "range"
                : file->sheet            ? "sheet"
                                         : "file");
    if (file->sheet && file->sheet->seems_uncalculated)
        rb_file_warn(
            file, "uncalculated",
            "every formula in the sheet has the value 0, as where a program wrote it without calculating; "
            "open the workbook in a spreadsheet program, and save it");
    if (!t->layout.is_series)
        rb_refuse_product_mix(&t->table);
    if (t->layout.fault)
        rb_file_fail(file, t->layout.fault_at, "%s", t->layout.fault);
}

/* The job's history may be a sheet of this same workbook. */
static bool holds_the_history(const rb_grid *grid)
{
    const rb_file *file = grid->all.file;
    if (file->history != RB_ELSEWHERE)
        return false;
    rb_pool *scratch = rb_pool_open(file->pool);
    rb_problem problem = file->problem;
    problem.unconditioned = &problem;
    rb_matcher matcher = rb_matcher_of(scratch, &problem);
    const rb_history_layout layout = rb_sample_history_layout(&grid->shown, &matcher);
    rb_pool_close(scratch);
    /* Any table with the names and two more columns would pass for a log of one day. */
    return layout.shape && !layout.is_by_position &&
           (layout.shape != RB_FIGURE_A_ROW || grid->shown.rows > 2 * layout.merit + 1);
}

static void account_for_cells(const rb_table_file *t)
{
    enum { MOST_NAMES = 10000 };
    rb_file *file = t->file;
    rb_labels labels = rb_labels_of(file, true);
    for (int v = 0;
         file->graph.labels && v < rb_min(file->graph.nodes + file->graph.second_nodes, MOST_NAMES); v++)
        rb_add_label(&labels, file->graph.labels[v], strlen(file->graph.labels[v]));
    for (int j = 0; file->problem.names && j < rb_min(file->problem.variables, MOST_NAMES); j++)
        rb_add_label(&labels, file->problem.names[j], strlen(file->problem.names[j]));
    const rb_table body = rb_rows_of(&t->table, (int)rb_max(t->layout.header, 0), t->table.rows);
    rb_close_ledger(&t->grid->all, &body, &labels);
    for (const rb_grid *grid = t->grids; grid < t->grids + t->count; grid++)
        if (grid != t->grid && grid->all.rows && (grid->is_apart || holds_the_history(grid)))
            rb_leave_out_rows(&grid->all, 0, grid->all.rows);
        else if (grid != t->grid)
            rb_close_ledger(&grid->all, &body, &labels);
}

/* These come last, so that a file which lacks one still says how it was read. */
static void take_fields(const rb_table_file *t)
{
    rb_file *file = t->file;
    const rb_table_kind *kind = rb_kind_of(file->problem.type);
    if (t->lacks_rate)
        rb_required_setting(file, RB_RATE,
                            "sites with coordinates need to know what a kilometre costs, from this setting "
                            "or a cell \"Cost per km\"");
    if (file->settings[RB_RATE] && !t->takes_rate)
        rb_setting_fail(file, RB_RATE,
                        "\"cost_per_km\" is for coordinates, and for the distances of sites or of a flow");
    if (rb_is_switched_on(file, RB_RETURNS) && !file->past && file->history != RB_ELSEWHERE)
        rb_setting_fail(file, RB_RETURNS,
                        "\"returns\" is for a history of prices, and the table has no history");
    if (kind->has_weights)
        rb_set_field(&file->problem, "capacity",
                     t->words.capacity
                         ? t->capacity
                         : rb_number_setting(file, RB_CAPACITY,
                                             "items with weights make a knapsack, which needs a capacity"));
    if (kind->needs_count)
        rb_set_field(&file->problem, "choose",
                     rb_number_setting(file, RB_CHOOSE, "a table of items needs the number to choose"));
    rb_find_route_ends(file);
}

void rb_read_table_file(rb_file *file)
{
    rb_table_file *t = rb_find_table(file);
    require_table(t);
    file->graph.is_directed = !t->layout.is_places;
    (t->layout.is_places   ? rb_read_places
     : t->layout.is_series ? rb_read_series
     : t->layout.matrix    ? rb_read_matrix
                           : rb_read_list)(t);
    rb_adopt_graph(file);
    account_for_cells(t);
    file->reading.question = rb_question_of(t);
    take_fields(t);
}
