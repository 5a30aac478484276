/* Reads a file of past costs, for a problem that was given separately. */
#include "formats/tables/dates.h"
#include "formats/tables/figures.h"
#include "formats/tables/history_layout.h"
#include "formats/tables/layout.h"
#include "formats/tables/summaries.h"

#include <limits.h>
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

static bool repeats_header(const reader *r, int row)
{
    bool repeats = r->layout.header >= 0;
    for (int c = 0; repeats && c < rb_row_width(&r->table, row); c++)
        repeats = !strcmp(text_at(r, row, c), text_at(r, r->layout.header, c));
    return repeats;
}

/* A repeated header, a summary or a note. */
static bool is_left_out(const reader *r, int row, int label_column)
{
    if (repeats_header(r, row))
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
    const char *time = text_at(r, row, r->layout.time);
    r->label.length = 0;
    rb_put(&r->label, date);
    for (int k = 1; k <= r->layout.date_parts; k++)
        rb_print(&r->label, "-%s", text_at(r, row, r->layout.date + k));
    if (*time)
        rb_print(&r->label, " %s", time);
    return rb_add_day(&r->figures, r->label.data, is_new);
}

static bool is_row_of_units(const reader *r, int row)
{
    bool has_unit = false;
    for (int c = 0; c < rb_row_width(&r->table, row); c++) {
        if (strpbrk(text_at(r, row, c), "0123456789"))
            return false;
        has_unit |= rb_start_measure((rb_table *)&r->table, "", "", text_at(r, row, c)).stated.dimension ||
                    strchr(text_at(r, row, c), '%');
    }
    return has_unit;
}

/* -1 for a column that is left out. */
static int variable_of_column(reader *r, int first, int column)
{
    const char *header = text_at(r, r->layout.header, column);
    if (rb_match_variable(&r->matcher, header, NULL) < 0) {
        if (!rb_is_numeric(&r->table, first, column))
            return -1;
        if (rb_names_summary(r->file->pool, header)) {
            rb_warn_of_skipped_column(r->file, header);
            return -1;
        }
    }
    return variable_named(r, *header ? header : rb_format(r->file->pool, "column %d", column + 1), NULL);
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
            rb_labels_day(layout, c) || (!c && !*header && rb_counts_on(&r->table, first, c));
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
        if (!repeats_header(r, row))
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
    const char *name = text_at(r, row, layout->name),
               *other_end = layout->other_end < 0 ? NULL : text_at(r, row, layout->other_end);
    const int unmatched = r->unmatched.count, variable = variable_named(r, name, other_end);
    if (variable < 0 && is_left_out(r, row, rb_first_filled(&r->table, row))) {
        r->unmatched.count = unmatched;
        return -1;
    }
    if (!*name)
        rb_refuse_cell(r->file, rb_cell_at(&r->table, row, layout->name), "a name");
    if (layout->header >= 0)
        rb_require_within(&r->table, row, rb_row_width(&r->table, layout->header));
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
    if (layout->rival >= 0)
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

/* Its first rows tell the separator and the layout well enough to compare sheets. */
static void find_table(reader *r)
{
    rb_file *file = r->file;
    const rb_workbook *workbook = file->workbook;
    int best_sheet = -1;
    char best_separator = '\0';
    double best = -1;
    for (int k = 0; k < (workbook ? workbook->count : 1); k++) {
        if (workbook && !rb_open_sheet(file, k))
            continue;
        for (const char *separator = rb_likely_separators(file); *separator; separator++) {
            rb_file head = *file;
            head.pool = rb_pool_open(file->pool);
            const rb_table table = rb_read_table(&head, *separator, 1000);
            const rb_history_layout layout = rb_find_history_layout(&table, &r->matcher);
            const double merit = layout.shape ? 1e9 + layout.merit : layout.merit;
            if (merit > best) {
                best = merit;
                best_sheet = k;
                best_separator = *separator;
            }
            rb_pool_close(head.pool);
        }
    }
    if (best_sheet < 0)
        rb_fail(file->pool, RB_INVALID, rb_setting_pointer(file, RB_SHEET), "the workbook has no sheet %s",
                file->settings[RB_SHEET] ? rb_format(file->pool, "\"%.80s\"", file->settings[RB_SHEET])
                                         : "that is not hidden");
    if (workbook)
        rb_open_sheet(file, best_sheet);
    r->table = rb_read_table(file, best_separator, INT_MAX);
    r->layout = rb_find_history_layout(&r->table, &r->matcher);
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

/* Variables of one name have the same figures, and so have the two ways of a road, unless each has its own.
 */
static void share_figures(const reader *r, rb_observations *past, bool is_two_way)
{
    const rb_problem *problem = r->matcher.problem;
    const bool *is_observed = rb_observed_variables(r->file->pool, past);
    for (int j = 0; j < problem->variables; j++) {
        const int namesake = rb_namesake(&r->matcher, j);
        const int other = is_observed[namesake] || !is_two_way || !rb_find_field(problem->type, "source")
                              ? namesake
                              : j ^ 1;
        if (!is_observed[j])
            rb_copy_figures(past, other, j);
    }
}

rb_observations *rb_read_history_file(rb_file *file, const rb_problem *problem, bool is_two_way)
{
    rb_pool *pool = file->pool;
    if (file->settings[RB_SHEET] && !file->workbook)
        rb_fail(pool, RB_INVALID, rb_setting_pointer(file, RB_SHEET),
                "a sheet is named, but the history is not a workbook");
    reader r = {file, rb_matcher_of(pool, problem), .labels = {.pool = pool}, .label = {.pool = pool}};
    find_table(&r);
    const rb_history_layout *layout = &r.layout;
    if (!layout->shape)
        refuse_layout(&r);
    int first = layout->header + 1;
    const int units = first && first < r.table.rows && is_row_of_units(&r, first) ? first++ : -1;
    r.figures = rb_start_figures(&r.table, text_at(&r, layout->header, layout->value),
                                 text_at(&r, units, layout->value));
    if (layout->shape == RB_DAY_A_ROW)
        read_wide(&r, first, units);
    else
        (layout->shape == RB_FIGURE_A_ROW ? read_long : read_by_name)(&r, first);
    warn_of_unmatched(&r);
    rb_observations *past = rb_finish_figures(&r.figures, problem);
    share_figures(&r, past, is_two_way);
    rb_fill_with_own_costs(file, problem, past);
    rb_free(pool, r.table.cells);
    return past;
}
