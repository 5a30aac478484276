/* Which of a list's rows are data. */
#include "formats/tables/rows.h"

#include "formats/tables/ledger.h"
#include "formats/tables/summaries.h"

#include <math.h>
#include <string.h>

static bool is_label(const rb_list *list, rb_role role)
{
    const rb_table_kind *kind = rb_kind_of(list->layout.type);
    return role == kind->label || (kind->list != RB_LIST_OF_ITEMS && role == kind->label + 1);
}

/* It has no amount, and under the labels nothing, or the headers again where those are merged downward. */
static bool is_row_of_units(const rb_list *list, int row)
{
    bool has_unit = false, has_label = false;
    for (int c = 0; c < rb_row_width(&list->table, row); c++) {
        const char *text = rb_cell_at(&list->table, row, c).text;
        if (strpbrk(text, "0123456789") && strcmp(text, rb_header_over(list, c)) != 0)
            return false;
        has_unit |= c != list->layout.columns[RB_NAME] && rb_states_unit(list->file->pool, text);
    }
    for (int role = 0; role < RB_ROLES; role++) {
        const char *text = rb_list_cell(list, row, (rb_role)role).text;
        has_label |= is_label(list, (rb_role)role) && *text && !rb_is_dash(text) &&
                     strcmp(text, rb_header_over(list, list->layout.columns[role])) != 0;
    }
    return !list->layout.lacks_header && *rb_cell_at(&list->table, row, rb_priced_column(list)).text &&
           (has_unit || !has_label);
}

/* Of the rows of data from the `first` on. */
static bool is_their_sum(const rb_list *list, int row, int first)
{
    const int column = rb_priced_column(list);
    double sum = 0;
    for (int k = first; k < list->rows.count; k++) {
        const double cost = rb_rough_amount(&list->table, list->rows.index[k], column);
        sum += isnan(cost) ? 0 : cost;
    }
    return list->rows.count - first > 1 &&
           fabs(rb_rough_amount(&list->table, row, column) - sum) <= 1e-3 * fabs(sum);
}

/* Gives how many a row should have. */
static int count_labels(const rb_list *list, int row, int *missing)
{
    int labels = 0;
    *missing = 0;
    for (int role = 0; role < RB_ROLES; role++) {
        labels += is_label(list, (rb_role)role);
        *missing += is_label(list, (rb_role)role) && !*rb_list_cell(list, row, (rb_role)role).text;
    }
    return labels;
}

/* A firm may be called Total. So the word needs a label missing beside it, or the sum in its row; and without
 * the word it takes both. */
static bool is_total(const rb_list *list, int row, int since, bool is_last)
{
    int missing = 0;
    const int labels = count_labels(list, row, &missing);
    bool has_word = false;
    if (!missing && !is_last && labels > 1)
        return false;
    for (int c = 0; c < rb_row_width(&list->table, row) && c < RB_COLUMNS_SEARCHED; c++) {
        const char *text = rb_cell_at(&list->table, row, c).text;
        has_word |= strchr("TtSsGgIiZz\xce", *text) && *text && rb_starts_with_total(list->file->pool, text);
    }
    const char *name = rb_list_cell(list, row, RB_NAME).text;
    if (has_word &&
        (missing || (is_last && labels == 1 && rb_meaning_of(list->file->pool, name) == RB_TOTAL)))
        return true;
    return (has_word ||
            (missing == labels && is_last && (labels > 1 || list->layout.columns[RB_NAME] >= 0))) &&
           (is_their_sum(list, row, since) || (is_last && is_their_sum(list, row, 0)));
}

/* A row with both ends of a link is that link. */
static void cut_summaries(rb_list *list)
{
    rb_indices *rows = &list->rows;
    int most = 0, missing = 0;
    while (most < rows->count && most < RB_MOST_SUMMARIES &&
           (count_labels(list, rows->index[rows->count - 1 - most], &missing) == 1 || missing))
        most++;
    const int cut =
        rb_cut_summaries((rb_lines_of){&list->table, false, list->layout.columns[RB_NAME]}, rows, most);
    for (int k = 0; k < cut; k++)
        rb_warn_of_skipped_row(&list->table, rows->index[rows->count + k]);
}

/* Nothing but the gap, and their size, tells a few settings from items that have one figure each. */
static void warn_of_odd_tail(const rb_list *list)
{
    enum { MOST_SETTINGS = 5, FEWEST_ITEMS = 3, MOST_ITEMS = 1000 };
    const rb_table *table = &list->table;
    const rb_indices rows = list->rows;
    int tail = 0;
    for (int k = 0; k < rows.count; k++) {
        const bool follows_gap =
            k && table->row[rows.index[k]].shown_line > table->row[rows.index[k] - 1].shown_line + 1;
        if (rb_count_filled(table, rows.index[k]) != 2 || (follows_gap && tail) || k == MOST_ITEMS)
            return;
        tail = follows_gap ? k : tail;
    }
    if (tail < FEWEST_ITEMS || rows.count - tail > MOST_SETTINGS || list->file->settings[RB_RANGE])
        return;
    rb_interval span = {INFINITY, -INFINITY};
    for (int k = 0; k < rows.count; k++) {
        const double cost = rb_rough_amount(table, rows.index[k], rb_priced_column(list));
        if (isnan(cost) || (k >= tail && cost >= span.low && cost <= span.high))
            return;
        span = k < tail ? (rb_interval){rb_min(span.low, cost), rb_max(span.high, cost)} : span;
    }
    const rb_table head = rb_rows_of(table, 0, rows.index[tail]);
    rb_offer_setting(
        list->file,
        rb_file_warn(list->file, "guessed_layout",
                     "the rows from \"%.80s\" on follow a gap, and are taken as items like those above",
                     rb_cell_at(table, rows.index[tail], rb_first_filled(table, rows.index[tail])).text),
        RB_RANGE, rb_name_cells(list->file->pool, NULL, rb_range_around(&head)), "leave them out");
}

void rb_find_rows(rb_list *list)
{
    const rb_table *table = &list->table;
    int first = list->layout.header + 1, end = table->rows;
    list->units = first < end && is_row_of_units(list, first) ? first++ : -1;
    const bool needs_one_cell = rb_priced_column(list) < 0 &&
                                (rb_kind_of(list->layout.type)->list == RB_LIST_OF_SETS ||
                                 (rb_kind_of(list->layout.type)->needs_count && list->layout.lacks_costs));
    while (end > first + 1 && !needs_one_cell && rb_is_note(table, end - 1))
        end--;
    for (int row = first, since = 0; row < end; row++) {
        if (!list->layout.lacks_header)
            rb_require_within(table, row, rb_row_width(table, list->layout.header));
        if (!list->layout.lacks_header && rb_repeats_row(table, row, list->layout.header)) {
            rb_use_row(table, row);
            continue;
        }
        /* A test of a sum passes over the rows since the last total, so a subtotal may have only so many. */
        enum { MOST_SUMMED = 100 };
        if (is_total(list, row, (int)rb_max(since, list->rows.count - MOST_SUMMED), row == end - 1)) {
            rb_warn_of_skipped_row(table, row);
            since = list->rows.count;
        } else {
            rb_add_index(list->file->pool, &list->rows, row);
        }
    }
    cut_summaries(list);
    warn_of_odd_tail(list);
    for (int row = end; row < table->rows; row++)
        rb_warn_of_skipped_row(table, row);
    if (!list->rows.count)
        rb_file_fail(list->file, list->file->text + list->file->length, "there are no rows below the header");
}
