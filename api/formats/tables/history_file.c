/* Reads a file of past costs, for a problem that was given separately. */
#include "formats/tables/dates.h"
#include "formats/tables/figures.h"
#include "formats/tables/history_layout.h"
#include "formats/tables/ledger.h"
#include "formats/tables/summaries.h"
#include "formats/tables/table_file.h"

#include <string.h>

typedef struct {
    rb_file *file;
    rb_matcher matcher;
    rb_table table;
    rb_history_layout layout;
    rb_figures figures;
    rb_names labels; /* met so far */
    int *variables;  /* of each, or -1 */
    rb_indices unmatched;
    rb_text label; /* of the day at hand */
} reader;

static const char *text_at(const reader *r, int row, int column)
{
    return row < 0 || column < 0 ? "" : rb_cell_at(&r->table, row, column).text;
}

static const char *use_text_at(const reader *r, int row, int column)
{
    return row < 0 || column < 0 ? "" : rb_use(rb_cell_at(&r->table, row, column)).text;
}

static int variable_named(reader *r, const char *label, const char *other_end)
{
    rb_pool *pool = r->file->pool;
    char *pair = other_end ? rb_format(pool, "%s -> %s", label, other_end) : NULL;
    const int known = r->labels.count,
              k = rb_add_name(&r->labels, pair ? pair : label, strlen(pair ? pair : label));
    rb_free(pool, pair);
    if (k == known) {
        RB_RESERVE(pool, r->variables, k)[k] = rb_match_variable(&r->matcher, label, other_end);
        if (r->variables[k] < 0)
            rb_add_index(pool, &r->unmatched, k);
    }
    return r->variables[k];
}

static bool skips_repeated_header(const reader *r, int row)
{
    const bool repeats = rb_repeats_row(&r->table, row, r->layout.header);
    if (repeats)
        rb_use_row(&r->table, row);
    return repeats;
}

/* A repeated header, a summary or a note. */
static bool is_left_out(const reader *r, int row, int label_column)
{
    if (skips_repeated_header(r, row))
        return true;
    const char *label = text_at(r, row, label_column);
    const bool is_other = !rb_looks_like_number(label) && !rb_is_date(label) &&
                          (rb_is_note(&r->table, row) || rb_names_summary(r->file->pool, label));
    if (is_other)
        rb_warn_of_skipped_row(&r->table, row);
    return is_other;
}

static int day_of_row(reader *r, int row, const char *date, bool is_new)
{
    const char *time = use_text_at(r, row, r->layout.time);
    use_text_at(r, row, r->layout.date);
    r->label.length = 0;
    rb_put(&r->label, date);
    for (int k = 1; k <= r->layout.date_parts; k++)
        rb_print(&r->label, "-%s", use_text_at(r, row, r->layout.date + k));
    if (*time)
        rb_print(&r->label, " %s", time);
    return rb_add_day(&r->figures, r->label.data, is_new);
}

/* -1 for a column that is left out. */
static int variable_of_column(reader *r, int first, int column)
{
    const char *header = text_at(r, r->layout.header, column);
    if (rb_match_variable(&r->matcher, header, NULL) < 0) {
        if (!rb_is_numeric(&r->table, first, column))
            return -1;
        if (rb_names_summary(r->file->pool, header)) {
            rb_warn_of_skipped_column(&r->table, r->layout.header, column);
            return -1;
        }
    }
    const int variable =
        variable_named(r, *header ? header : rb_format(r->file->pool, "column %d", column + 1), NULL);
    if (variable < 0)
        rb_leave_out_columns(&r->table, r->layout.header, column, column + 1);
    return variable;
}

/* Below dated rows, those with no digit in their label are no days, whatever they are called. */
static int end_of_days(const reader *r, int first)
{
    const int date = r->layout.date;
    int end = r->table.rows;
    while (!rb_is_date(text_at(r, end - 1, date)) && !strpbrk(text_at(r, end - 1, date), "0123456789"))
        end--;
    /* Unless a date stands only in the first row of its day. */
    for (int row = first; row < end; row++)
        while (!*text_at(r, row, date) && end < r->table.rows && !*text_at(r, end, date))
            end++;
    return end;
}

static void warn_of_undated(const reader *r, int row)
{
    rb_file_warn(
        r->file, "undated_row",
        "no date can be read at %s; the row is taken as a day all the same, and the days stay in the "
        "file's order",
        rb_place_in_file(
            r->file,
            rb_cell_at(&r->table, row, (int)rb_min(r->layout.date, rb_row_width(&r->table, row) - 1)).at));
}

static void read_wide(reader *r, int first, int units)
{
    const rb_history_layout *layout = &r->layout;
    rb_pool *pool = r->file->pool;
    const int width = layout->is_by_position ? layout->date + 1 + r->matcher.problem->variables
                                             : rb_row_width(&r->table, layout->header);
    int *variables = RB_NEW(pool, int, width);
    r->figures.units = RB_NEW(pool, rb_unit, width);
    for (int c = 0; c < width; c++) {
        const char *header = text_at(r, layout->header, c);
        const bool is_label =
            rb_labels_day(layout, c) || (c == r->table.left && !*header && rb_counts_on(&r->table, first, c));
        variables[c] = layout->is_by_position ? c - layout->date - 1
                       : is_label             ? -1
                                              : variable_of_column(r, first, c);
        /* A bare header is a name, even if that is "km". */
        if (variables[c] >= 0)
            r->figures.units[c] =
                rb_start_measure(&r->table, "", header + strcspn(header, "(["), text_at(r, units, c)).stated;
        if (r->figures.units[c].dimension == RB_UNKNOWN)
            r->figures.units[c] = (rb_unit){RB_NO_UNIT};
        if (!r->figures.measure.stated.dimension)
            r->figures.measure.stated = r->figures.units[c];
    }
    bool expects_date = !layout->date_parts && rb_has_dates(&r->table, first, layout->date);
    const int end = expects_date ? end_of_days(r, first) : r->table.rows;
    for (int row = first; row < end; row++) {
        if (is_left_out(r, row, (int)rb_max(layout->date, 0)))
            continue;
        if (layout->header >= 0)
            rb_require_within(&r->table, row, width);
        const char *date = text_at(r, row, layout->date);
        if (expects_date && !rb_is_date(date)) {
            warn_of_undated(r, row);
            expects_date = false;
        }
        const int day = day_of_row(r, row, *date ? date : rb_format(pool, "row %d", row - first + 1), true);
        for (int c = 0; c < width && c < rb_row_width(&r->table, row); c++)
            if (variables[c] >= 0)
                rb_add_figure(&r->figures, (rb_figure_at){day, variables[c], row, c});
    }
    for (int row = end; row < r->table.rows; row++)
        if (!skips_repeated_header(r, row))
            rb_warn_of_skipped_row(&r->table, row);
    if (layout->is_by_position)
        rb_file_warn(r->file, "guessed_layout",
                     "no header of the history names a variable, so its columns are taken as the variables "
                     "in their order");
}

/* -1 for a row that is left out. */
static int variable_of_row(reader *r, int row)
{
    const rb_history_layout *layout = &r->layout;
    const char *name = use_text_at(r, row, layout->name),
               *other_end = layout->other_end < 0 ? NULL : use_text_at(r, row, layout->other_end);
    const int unmatched = r->unmatched.count, variable = variable_named(r, name, other_end);
    if (variable < 0 && is_left_out(r, row, rb_first_filled(&r->table, row))) {
        r->unmatched.count = unmatched;
        return -1;
    }
    if (!*name)
        rb_refuse_cell(r->file, rb_cell_at(&r->table, row, layout->name), "a name");
    if (layout->header >= 0)
        rb_require_within(&r->table, row, rb_row_width(&r->table, layout->header));
    if (variable < 0)
        rb_leave_out_rows(&r->table, row, row + 1);
    return variable;
}

static void read_long(reader *r, int first)
{
    const rb_history_layout *layout = &r->layout;
    const char *date = "";
    r->figures.is_log = true;
    for (int row = first; row < r->table.rows; row++) {
        /* A date may stand only in the first row of its day. */
        date = *text_at(r, row, layout->date) ? text_at(r, row, layout->date) : date;
        const int variable = variable_of_row(r, row);
        if (variable >= 0 && !*date)
            rb_refuse_cell(r->file, rb_cell_at(&r->table, row, layout->date), "a date");
        if (variable >= 0)
            rb_add_figure(&r->figures,
                          (rb_figure_at){day_of_row(r, row, date, false), variable, row, layout->value});
    }
    if (layout->rival < 0)
        return;
    rb_leave_out_columns(&r->table, layout->header, layout->rival, layout->rival + 1);
    rb_file_warn(r->file, "guessed_column",
                 "the history's figures are taken from its column %d (\"%.60s\"), and not from column %d "
                 "(\"%.60s\"); if that is wrong, delete the column",
                 layout->value + 1, text_at(r, layout->header, layout->value), layout->rival + 1,
                 text_at(r, layout->header, layout->rival));
}

static void read_by_name(reader *r, int first)
{
    const rb_indices days = r->layout.days;
    for (int k = 0; k < days.count; k++)
        rb_add_day(&r->figures, text_at(r, r->layout.header, days.index[k]), true);
    for (int row = first; row < r->table.rows; row++) {
        const int variable = variable_of_row(r, row);
        for (int k = 0; variable >= 0 && k < days.count && days.index[k] < rb_row_width(&r->table, row); k++)
            rb_add_figure(&r->figures, (rb_figure_at){k, variable, row, days.index[k]});
    }
}

static void warn_of_unmatched(const reader *r)
{
    enum { MOST_NAMED = 5 };
    const rb_names *names = &r->matcher.exact;
    for (int k = 0; k < r->unmatched.count && k < MOST_NAMED; k++) {
        const char *label = r->labels.names[r->unmatched.index[k]],
                   *nearest = rb_nearest_name(label, names->names, names->count);
        const int more = k + 1 == MOST_NAMED ? r->unmatched.count - MOST_NAMED : 0;
        nearest = nearest && 2 * rb_edit_distance(label, nearest) <= (int)strlen(label) ? nearest : NULL;
        rb_file_warn(
            r->file, "unknown_name",
            "the history's \"%.80s\" is not the name of one variable, so its figures are left out%s%s", label,
            nearest ? rb_format(r->file->pool, "; the nearest name is \"%.80s\"", nearest) : "",
            more ? rb_format(r->file->pool, "; the same goes for %d more", more) : "");
    }
}

static double merit_of(reader *r, const rb_table *table)
{
    const rb_history_layout layout = rb_sample_history_layout(table, &r->matcher);
    return layout.shape ? 1e9 + layout.merit : layout.merit;
}

static char find_separator(reader *r)
{
    const char *separators = rb_likely_separators(r->file);
    char best = *separators;
    double best_merit = -1;
    for (const char *each = separators; separators[1] && *each; each++) {
        rb_file scratch = *r->file;
        scratch.pool = rb_pool_open(r->file->pool);
        const rb_table head = rb_read_table(&scratch, *each, RB_HISTORY_SAMPLE);
        const double merit = merit_of(r, &head);
        rb_pool_close(scratch.pool);
        best = (char)(merit > best_merit ? *each : best);
        best_merit = rb_max(best_merit, merit);
    }
    return best;
}

/* The first of the best blocks, unless the whole of a sheet is better. Gives the sheet's cells. */
static rb_grid find_table(reader *r)
{
    rb_file *file = r->file;
    const rb_workbook *workbook = file->workbook;
    rb_grid best_grid = {0};
    double best = -1;
    for (int k = 0; k < (workbook ? workbook->count : 1); k++) {
        if (workbook && !(rb_may_be_meant(file, k) && rb_open_sheet(file, k)))
            continue;
        const rb_grid grid = rb_read_grid(file, find_separator(r));
        for (int b = 0; b < grid.count + (grid.count != 1); b++) {
            const rb_table *each = b < grid.count ? &grid.blocks[b] : &grid.shown;
            const double merit = merit_of(r, each);
            if (merit > best) {
                best = merit;
                best_grid = grid;
                r->table = *each;
            }
        }
    }
    if (best < 0)
        rb_setting_fail(file, RB_SHEET, "the workbook has no sheet %s",
                        file->settings[RB_SHEET]
                            ? rb_format(file->pool, "\"%.80s\"", file->settings[RB_SHEET])
                            : "that is not hidden");
    if (workbook)
        rb_open_sheet(file, (int)(r->table.sheet - workbook->sheets));
    return best_grid;
}

static _Noreturn void refuse_layout(const reader *r)
{
    const rb_problem *problem = r->matcher.problem;
    rb_file *file = r->file;
    if (!r->table.rows)
        rb_fail(file->pool, RB_INVALID, file->place, "the history has no rows");
    if (r->layout.name >= 0)
        rb_file_fail(file, rb_cell_at(&r->table, 0, 0).at,
                     "column %d has the variables' names, but beside it there is no date with a figure, and "
                     "there are no dated or numbered columns",
                     r->layout.name + 1);
    rb_file_fail(
        file, rb_cell_at(&r->table, 0, 0).at,
        "expected a row for each day and a column for each variable, or rows of a date, a name and "
        "a figure; but %s",
        problem->names && problem->variables
            ? rb_format(file->pool, "no header or column has a variable's name, such as \"%.80s\"",
                        problem->names[0])
            : rb_format(file->pool,
                        "the %d variables have no names, and the table does not have one column for each",
                        problem->variables));
}

/* The arc itself if neither of its neighbours is its reverse. */
static int way_back_of(const rb_problem *problem, int arc)
{
    const int *ends = rb_graph_of(problem)->ends, neighbours[] = {arc ^ 1, arc % 2 ? arc + 1 : arc - 1};
    for (int k = 0; k < RB_COUNT(neighbours); k++) {
        const int other = neighbours[k];
        if (other >= 0 && other < problem->variables && ends[2 * other] == ends[2 * arc + 1] &&
            ends[2 * other + 1] == ends[2 * arc])
            return other;
    }
    return arc;
}

/* Variables of one name have the same figures, and so have the two ways of a road, unless each has its own.
 */
static void share_figures(const reader *r, rb_observations *past, bool has_ways_back)
{
    const rb_problem *problem = r->matcher.problem;
    const bool *is_observed = rb_observed_variables(r->file->pool, past);
    for (int j = 0; j < problem->variables; j++) {
        const int namesake = rb_namesake(&r->matcher, j);
        if (!is_observed[j])
            rb_copy_figures(past,
                            is_observed[namesake] || !has_ways_back ? namesake : way_back_of(problem, j), j);
    }
}

/* A header counts as used with its column. A further column of dates or weekdays only describes the day. */
static void account_for_columns(const reader *r, int first, int units)
{
    const rb_table *table = &r->table;
    const int header = r->layout.header;
    for (int c = table->left; header >= 0 && c < rb_row_width(table, header); c++) {
        int row = first;
        while (row < table->rows && !*text_at(r, row, c))
            row++;
        if (row == table->rows || !rb_is_unaccounted(rb_cell_at(table, row, c))) {
            use_text_at(r, header, c);
            use_text_at(r, units, c);
        } else if (rb_has_dates(table, row, c) ||
                   rb_names_part_of_date(r->file->pool, text_at(r, header, c))) {
            rb_leave_out_columns(table, header, c, c + 1);
        }
    }
}

static rb_observations *read_table(reader *r, bool has_ways_back)
{
    const rb_problem *problem = r->matcher.problem;
    r->layout = rb_find_history_layout(&r->table, &r->matcher);
    const rb_history_layout *layout = &r->layout;
    if (!layout->shape)
        refuse_layout(r);
    int first = layout->header + 1;
    const int units = first && first < r->table.rows && rb_is_row_of_units(&r->table, first) ? first++ : -1;
    r->figures = rb_start_figures(&r->table, text_at(r, layout->header, layout->value),
                                  text_at(r, units, layout->value));
    if (layout->shape == RB_DAY_A_ROW)
        read_wide(r, first, units);
    else
        (layout->shape == RB_FIGURE_A_ROW ? read_long : read_by_name)(r, first);
    warn_of_unmatched(r);
    account_for_columns(r, first, units);
    rb_observations *past = rb_finish_figures(&r->figures, problem);
    share_figures(r, past, has_ways_back);
    rb_fill_with_own_costs(r->file, problem, past);
    return past;
}

static reader reader_for(rb_file *file, const rb_problem *problem)
{
    return (reader){file, rb_matcher_of(file->pool, problem), .labels = {.pool = file->pool},
                    .label = {.pool = file->pool}};
}

rb_observations *rb_read_history_file(rb_file *file, const rb_problem *problem, bool has_ways_back)
{
    if (file->settings[RB_SHEET] && !file->workbook)
        rb_setting_fail(file, RB_SHEET, "a sheet is named, but the history is not a workbook");
    reader r = reader_for(file, problem);
    const rb_grid grid = find_table(&r);
    rb_warn_of_hidden(&grid, &r.table);
    rb_observations *past = read_table(&r, has_ways_back);
    rb_close_ledger(&grid.all, &r.table, NULL);
    rb_free(file->pool, grid.all.cells);
    return past;
}

void rb_read_own_history(const rb_table *table)
{
    rb_file *file = table->file;
    rb_adopt_graph(file);
    rb_problem problem = file->problem;
    problem.unconditioned = &problem;
    reader r = reader_for(file, &problem);
    r.table = *table;
    file->past = read_table(&r, file->reading.has_ways_back);
}
