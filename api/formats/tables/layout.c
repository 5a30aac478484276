/* Tries the surer readings first: a list by its primary English headers, a list by any known headers, a
 * matrix, and last a list by the positions of its columns. */
#include "formats/tables/layout.h"

#include "formats/tables/dates.h"
#include "formats/tables/units.h"

#include <string.h>

bool rb_suits_settings(const rb_file *file, const rb_layout *layout)
{
    const char *as = file->settings[RB_AS];
    if (!layout->type || (as && strcmp(as, layout->type->name) != 0))
        return false;
    for (int k = 0; k < RB_FILE_SETTINGS; k++)
        if (file->settings[k] && !rb_suits_type(file, (rb_file_setting)k, layout->type))
            return false;
    return !rb_kind_of(layout->type)->needs_count || as || file->settings[RB_CHOOSE];
}

static int count_roles(const rb_layout *layout)
{
    int roles = 0;
    for (int role = 0; role < RB_ROLES; role++)
        roles += layout->columns[role] >= 0;
    return roles;
}

static int merit_of(const rb_table *table, int row, const rb_layout *layout)
{
    const int width = rb_row_width(table, row);
    return (layout->type ? 10000 : 0) + 100 * count_roles(layout) +
           (width < 100 ? width : 99) * !layout->type;
}

static rb_layout find_list(const rb_table *table, bool all_words)
{
    rb_layout best = {0};
    for (int row = 0, best_merit = -1; row < table->rows && row < RB_ROWS_SEARCHED && !best.type; row++) {
        const rb_layout layout = rb_layout_by_headers(table, row, all_words);
        if (merit_of(table, row, &layout) <= best_merit)
            continue;
        best_merit = merit_of(table, row, &layout);
        best = layout;
        best.fault_at =
            layout.fault ? layout.fault_at : rb_cell_at(table, row, rb_first_filled(table, row)).at;
        if (best.type && best.header == row)
            rb_find_spreads(table, &best);
    }
    return best;
}

static bool is_parted(const rb_table *table)
{
    const int rows = (int)rb_min(table->rows, RB_ROWS_SEARCHED);
    int parted = 0;
    for (int row = 0; row < rows; row++)
        parted += rb_row_width(table, row) > 1;
    return parted > 1 && 3 * parted > rows;
}

char rb_find_separator(const rb_file *file)
{
    const char *separators = rb_likely_separators(file);
    char best = *separators;
    int best_merit = 0;
    for (const char *each = separators; separators[1] && *each; each++) {
        rb_file scratch = *file;
        scratch.pool = rb_pool_open(file->pool);
        const rb_table head = rb_read_table(&scratch, *each, 2 * RB_ROWS_SEARCHED);
        const rb_layout first = find_list(&head, false), list = first.type ? first : find_list(&head, true);
        const int merit = list.type ? merit_of(&head, 0, &list) : is_parted(&head);
        rb_pool_close(scratch.pool);
        best = (char)(merit > best_merit ? *each : best);
        best_merit = (int)rb_max(best_merit, merit);
    }
    return best;
}

static bool names_columns(const rb_file *file)
{
    for (int role = 0; role < RB_ROLES; role++)
        if (file->columns[role] && *file->columns[role])
            return true;
    return false;
}

/* A table that no header explains. */
static rb_layout find_by_shape(const rb_table *table, bool may_guess)
{
    const rb_file *file = table->file;
    if (!is_parted(table))
        return (rb_layout){0};
    const rb_layout matrix = names_columns(file) ? (rb_layout){0} : rb_layout_as_matrix(table);
    if (rb_suits_settings(file, &matrix) && !matrix.is_guessed)
        return matrix;
    const rb_layout list = may_guess ? rb_layout_by_positions(table) : (rb_layout){0};
    return !rb_suits_settings(file, &list) && (rb_suits_settings(file, &matrix) || !list.type) ? matrix
                                                                                               : list;
}

/* Elements may be numbers too, so it takes ticks, or the figures of sites or of a transport, to make it one.
 */
static rb_layout list_or_matrix(const rb_table *table, rb_layout list)
{
    const rb_layout matrix = list.may_be_matrix ? find_by_shape(table, false) : (rb_layout){0};
    return matrix.matrix && matrix.matrix->is_plainly_one && rb_suits_settings(table->file, &matrix) ? matrix
                                                                                                     : list;
}

/* Such as a matrix that nobody has filled in. */
static bool has_labels_alone(const rb_table *table, int header)
{
    bool is_bare = header >= 0 && header + 1 < table->rows && rb_row_width(table, header) > 2;
    for (int row = header + 1; is_bare && row < table->rows; row++)
        is_bare = rb_row_width(table, row) == 1;
    return is_bare;
}

/* "Stop", "Lat" and "Lon", or the first few. */
static const char *list_headers(const rb_table *table, int row)
{
    rb_some_words headers = {table->file->pool, .quote = "\""};
    for (int column = table->left; column < rb_row_width(table, row); column++)
        rb_add_word(&headers, rb_cell_at(table, row, column).text);
    return rb_format(headers.pool, "column%s %s", headers.count == 1 ? "" : "s", rb_list_words(&headers));
}

static rb_layout find_list_or_matrix(const rb_table *table)
{
    const rb_file *file = table->file;
    const rb_layout first = find_list(table, false);
    if (rb_suits_settings(file, &first) && !first.fault)
        return list_or_matrix(table, first);
    const rb_layout further = find_list(table, true);
    if (rb_suits_settings(file, &further) && !further.fault)
        return list_or_matrix(table, further);
    rb_layout list = first.type ? first : further;
    if (list.fault && (list.type || names_columns(file)))
        return list;
    const rb_layout shaped = find_by_shape(table, !rb_suits_settings(file, &list));
    if (rb_suits_settings(file, &shaped) || (shaped.type && !list.type))
        return shaped;
    if (!list.type && !list.fault && list.columns[RB_COST] >= 0) {
        rb_find_names(table, &list);
        rb_settle_roles(file, &list);
        if (list.type)
            rb_find_spreads(table, &list);
    }
    if (!list.type && !list.fault && has_labels_alone(table, list.header))
        list.fault = "the rows below this header have labels, but no figures";
    if (!list.type && !list.fault)
        list.fault =
            rb_format(file->pool,
                      "could not tell what to decide from the %s. A route needs the columns from, to and "
                      "cost; a cover, set and element; an assignment, left, right and cost; a choice of "
                      "items, name and cost, and for a knapsack weight. A matrix needs labels along its top "
                      "and its side. Rename the headers, or say which column is which",
                      list_headers(table, (int)rb_max(list.header, 0)));
    return list;
}

/* Dates may be the names of items, so a table whose headers make it a list stays one. But not if it is asked
 * for a history that it has only as a series (a share is called COST), if its costs only sum up the
 * others, or if they are dates under the header Time. */
static bool stays_list(const rb_table *table, const rb_layout *list, const rb_layout *series)
{
    const int names = list->columns[RB_NAME];
    const bool has_own_names = names >= 0 && !rb_has_dates(table, list->header + 1, names);
    const char *cost = rb_cell_at(table, series->header + 1, list->columns[RB_COST]).text;
    if (rb_is_date(cost) && !rb_looks_like_quantity(cost))
        return false;
    return has_own_names || (table->file->history != RB_OWN_COLUMNS &&
                             !rb_is_beside_series(table, series, list->columns[RB_COST]));
}

static rb_layout find_any(const rb_table *table)
{
    const rb_file *file = table->file;
    const rb_layout layout = find_list_or_matrix(table);
    const char *as = file->settings[RB_AS];
    const bool is_choice = as ? !strcmp(as, rb_selection.name) : file->settings[RB_CHOOSE] != NULL,
               is_selection = rb_kind_of(layout.type)->needs_count && !layout.fault,
               is_list = is_selection && !layout.is_guessed;
    if (!is_choice || (is_selection && layout.takes_days) || names_columns(file) ||
        file->history == RB_ELSEWHERE)
        return layout;
    const rb_table head = rb_rows_of(table, 0, (int)rb_min(table->rows, 1000));
    const rb_layout series = rb_layout_as_series(&head);
    return !series.type || (is_list && stays_list(&head, &layout, &series)) ? layout : series;
}

rb_layout rb_find_layout(const rb_table *table)
{
    rb_layout layout = find_any(table);
    if (!layout.is_series && rb_kind_of(layout.type)->list == RB_LIST_OF_ITEMS)
        rb_find_names(table, &layout);
    return layout;
}
