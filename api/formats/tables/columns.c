/* What became of each of a list's columns. */
#include "formats/tables/ledger.h"
#include "formats/tables/rows.h"

#include <math.h>

static const char *name_of_column(const rb_list *list, int column)
{
    const char *header = rb_header_over(list, column);
    return *header ? rb_format(list->file->pool, "\"%.80s\"", header)
                   : rb_format(list->file->pool, "%d", column + 1);
}

/* It has cells in the rows of data, and none of them was read. */
static bool is_idle(const rb_list *list, int column)
{
    bool is_filled = false;
    for (int k = 0; k < list->rows.count; k++) {
        const rb_cell cell = rb_cell_at(&list->table, list->rows.index[k], column);
        if (*cell.text && !rb_is_unaccounted(cell))
            return false;
        is_filled |= *cell.text != '\0';
    }
    return is_filled;
}

/* Such a column more likely holds worst cases than deviations. */
static bool exceeds_costs(const rb_list *list, int column)
{
    enum { ROWS_SAMPLED = 50 };
    bool exceeds = !list->file->problem.maximize && !rb_kind_of(list->layout.type)->has_weights;
    for (int k = 0; exceeds && k < list->rows.count && k < ROWS_SAMPLED; k++) {
        double value = NAN, cost = NAN;
        rb_parse_decimal(rb_cell_at(&list->table, list->rows.index[k], column).text, &value);
        rb_parse_decimal(rb_list_cell(list, list->rows.index[k], RB_COST).text, &cost);
        exceeds = value >= cost;
    }
    return exceeds;
}

static void offer_role(const rb_list *list, rb_warning *warning, int column)
{
    const rb_table_kind *kind = rb_kind_of(list->layout.type);
    if (list->layout.lacks_costs || kind->has_unit_costs)
        return;
    if (kind->list == RB_LIST_OF_SETS && !rb_list_has(list, RB_COST))
        rb_offer_column(list->file, warning, RB_COST, column, "take it as the cost");
    else if (list->spread < 0 && exceeds_costs(list, column))
        rb_offer_column(list->file, warning, RB_WORST, column, "take it as the worst case");
    else if (list->spread < 0)
        rb_offer_column(list->file, warning, RB_DEVIATION, column, "take it as the deviation");
}

static void leave_out_days(const rb_list *list)
{
    const rb_indices days = rb_days_of(&list->table, &list->layout, list->layout.header);
    rb_some_words ranges = {list->file->pool};
    for (int k = 0, first = 0; k < days.count; k++)
        if (k + 1 == days.count || days.index[k + 1] > days.index[k] + 1) {
            rb_add_word(&ranges, rb_leave_out_columns(&list->table, list->layout.header, days.index[first],
                                                      days.index[k] + 1));
            first = k + 1;
        }
    if (days.count)
        rb_file_warn(list->file, "unused_history",
                     "the %d columns from %s on, %s, look like past figures, and are not used; to learn from "
                     "them, give the job an uncertainty of type history (--fit auto)",
                     days.count, name_of_column(list, days.index[0]), rb_list_words(&ranges));
}

/* The ledger reports the rest, but it cannot offer a role for a column of numbers. */
static void account_for_idle(const rb_list *list, int column, int *warned)
{
    enum { MOST_WARNINGS = 5 };
    const rb_table *table = &list->table;
    const int header = list->layout.header + list->layout.lacks_header, *columns = list->layout.columns;
    const bool has_range = list->spread == RB_LOW || list->spread == RB_HIGH || list->spread == RB_WORST;
    /* The good end of a range cannot make anything worse. */
    if (has_range && (column == columns[RB_LOW] || column == columns[RB_HIGH])) {
        rb_leave_out_columns(table, header, column, column + 1);
        return;
    }
    if (*warned == MOST_WARNINGS || !rb_is_numeric(table, list->rows.index[0], column) ||
        rb_meaning_of(list->file->pool, rb_header_over(list, column)) == RB_NUMBERING ||
        (column == rb_first_filled(table, list->rows.index[0]) &&
         rb_counts_on(table, list->rows.index[0], column)))
        return;
    ++*warned;
    offer_role(list,
               rb_file_warn(list->file, "unused_column", "the column %s, %s, holds numbers, and is not used",
                            name_of_column(list, column),
                            rb_leave_out_columns(table, header, column, column + 1)),
               column);
}

static void account_for_each(rb_list *list)
{
    const rb_table *table = &list->table;
    const int header = list->layout.header + list->layout.lacks_header;
    if (list->layout.first_day && !list->layout.takes_days)
        leave_out_days(list);
    for (int c = table->left, warned = 0; c < rb_row_width(table, header); c++) {
        if (!is_idle(list, c)) {
            rb_use(rb_cell_at(table, header, c));
            if (list->units >= 0)
                rb_use(rb_cell_at(table, list->units, c));
            continue;
        }
        account_for_idle(list, c, &warned);
        for (int role = 0; role < RB_ROLES; role++)
            list->layout.columns[role] = list->layout.columns[role] == c ? -1 : list->layout.columns[role];
    }
}

static void warn_of_guess(const rb_list *list)
{
    rb_file *file = list->file;
    rb_text reading = {.pool = file->pool};
    for (int c = 0; c < RB_COLUMNS_SEARCHED; c++)
        for (int role = 0; role < RB_ROLES; role++)
            if (list->layout.columns[role] == c)
                rb_print(&reading, "%s%s as %s", reading.length ? ", " : "", name_of_column(list, c),
                         rb_role_names[role]);
    rb_file_warn(file, "guessed_layout",
                 "%s, so the columns are taken by their position: %s; if that is wrong, set \"columns\"",
                 list->layout.lacks_header ? "the table has no header" : "not all headers are known",
                 reading.data);
}

void rb_account_for_columns(rb_list *list)
{
    rb_file *file = list->file;
    if (list->layout.is_guessed)
        warn_of_guess(list);
    else if (rb_is_lone_end(list))
        rb_offer_column(file,
                        rb_file_warn(file, "guessed_column", "the column %s is taken as the worst case",
                                     name_of_column(list, list->layout.columns[list->spread])),
                        (rb_role)list->spread, -1, "leave it out");
    if (!rb_list_has(list, RB_COST) && rb_list_has(list, RB_HIGH) &&
        !rb_kind_of(list->layout.type)->has_unit_costs && !list->layout.lacks_costs)
        rb_file_warn(file, "guessed_column",
                     "no column has the usual cost, so it is taken as halfway between %s and %s",
                     name_of_column(list, list->layout.columns[RB_LOW]),
                     name_of_column(list, list->layout.columns[RB_HIGH]));
    const int worst = list->layout.columns[RB_WEIGHT_WORST];
    if (worst >= 0 && !file->columns[RB_WEIGHT_WORST] &&
        !rb_speaks_of_spending(file->pool, rb_header_over(list, worst)))
        rb_offer_column(file,
                        rb_file_warn(file, "guessed_column", "the column %s is taken as the worst case of %s",
                                     name_of_column(list, worst),
                                     name_of_column(list, list->layout.columns[RB_WEIGHT])),
                        RB_WORST, worst, "take it as that of the value");
    account_for_each(list);
}
