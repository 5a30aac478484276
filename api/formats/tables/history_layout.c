#include "formats/tables/history_layout.h"

#include "formats/tables/dates.h"
#include "formats/tables/layout.h"
#include "formats/tables/units.h"

#include <string.h>

enum { MOST_LABEL_COLUMNS = 12, ROWS_SAMPLED = 3000 };

/* A line of labels is worth the variables that it names, times the share of its cells that name one: names
 * may be numbers, and so turn up among the figures. */
typedef struct {
    int *stamps, stamp;
    int distinct, matched, filled;
} tally;

static void restart(tally *t)
{
    *t = (tally){t->stamps, t->stamp + 1};
}

static void count_label(tally *t, const char *label, int variable)
{
    t->filled += *label != '\0';
    if (variable < 0)
        return;
    t->matched++;
    t->distinct += t->stamps[variable] != t->stamp;
    t->stamps[variable] = t->stamp;
}

static double merit_of(const tally *t)
{
    return (double)t->distinct * t->matched / rb_max(t->filled - 1, rb_max(t->matched, 1));
}

static bool has_clock(const rb_table *table, int row, int column)
{
    const char *text = rb_cell_at(table, row, column).text;
    return strchr(text, ':') && strlen(text) <= strlen("12:00:00 pm") && rb_is_date(text);
}

static bool is_part_of_date(const rb_table *table, const rb_history_layout *layout, int column)
{
    return layout->header >= 0 &&
           rb_names_part_of_date(table->file->pool, rb_cell_at(table, layout->header, column).text);
}

static void find_date_in_parts(const rb_table *table, rb_history_layout *layout, int width)
{
    for (int c = 0; c + 1 < width && c < MOST_LABEL_COLUMNS && !layout->date_parts; c++)
        while (is_part_of_date(table, layout, c) &&
               is_part_of_date(table, layout, c + layout->date_parts + 1)) {
            layout->date = c;
            layout->date_parts++;
        }
}

/* The first with dates that are more than times, or else the first that is free; and a time right after it.
 */
static void find_dates(const rb_table *table, rb_history_layout *layout, const bool *is_taken, int width)
{
    const int first = layout->header + 1;
    for (int c = width - 1; c >= 0; c--)
        layout->date =
            !is_taken[c] && !has_clock(table, first, c) && rb_has_dates(table, first, c) ? c : layout->date;
    const int next = layout->date + 1;
    if (layout->date >= 0 && next < width && !is_taken[next] && has_clock(table, first, next))
        layout->time = next;
    if (layout->date < 0 || is_part_of_date(table, layout, layout->date))
        find_date_in_parts(table, layout, width);
    for (int c = 0; layout->date < 0 && c < width; c++)
        layout->date = !is_taken[c] && *rb_cell_at(table, first, c).text ? c : -1;
}

/* Seconds or milliseconds since 1970, from 2001 to 2033. */
static bool is_unix_time(const char *text)
{
    const size_t digits = strspn(text, "0123456789");
    return *text == '1' && !text[digits] && (digits == 10 || digits == 13);
}

static rb_history_layout no_layout(void)
{
    return (rb_history_layout){RB_NO_HISTORY, 0, -1, -1, -1, -1, -1, 0, -1, -1};
}

static rb_history_layout wide_layout(const rb_table *table, rb_matcher *matcher, tally *t)
{
    rb_history_layout best = no_layout();
    for (int row = 0; row + 1 < table->rows && row < RB_ROWS_SEARCHED; row++) {
        restart(t);
        for (int c = 0; c < rb_row_width(table, row); c++) {
            const char *label = rb_cell_at(table, row, c).text;
            count_label(t, label, rb_match_variable(matcher, label, NULL));
        }
        if (merit_of(t) > best.merit) {
            best.merit = merit_of(t);
            best.header = row;
        }
    }
    if (best.header < 0)
        return best;
    best.shape = RB_DAY_A_ROW;
    const int width = rb_row_width(table, best.header);
    bool *is_taken = RB_NEW(table->file->pool, bool, width);
    /* Past the first column, numbers under an unknown name are figures. */
    for (int c = 0; c < width; c++)
        is_taken[c] =
            rb_match_variable(matcher, rb_cell_at(table, best.header, c).text, NULL) >= 0 ||
            (c > rb_first_filled(table, best.header + 1) && !rb_has_dates(table, best.header + 1, c));
    find_dates(table, &best, is_taken, width);
    const rb_cell header = rb_cell_at(table, best.header, best.date);
    if (best.date >= 0 && *header.text && !is_part_of_date(table, &best, best.date) &&
        rb_is_numeric(table, best.header + 1, best.date) &&
        !is_unix_time(rb_cell_at(table, best.header + 1, best.date).text) &&
        !rb_has_dates(table, best.header + 1, best.date) && !rb_counts_on(table, best.header + 1, best.date))
        best.date = -1;
    return best;
}

static int variable_in(const rb_table *table, rb_matcher *matcher, int row, int name, int other_end)
{
    return rb_match_variable(matcher, rb_cell_at(table, row, name).text,
                             other_end < 0 ? NULL : rb_cell_at(table, row, other_end).text);
}

/* The rows sampled are spread over the table, which may be sorted by name. */
static rb_history_layout column_of_names(const rb_table *table, rb_matcher *matcher, tally *t)
{
    rb_history_layout best = no_layout();
    const uint64_t rows = (uint64_t)table->rows;
    for (int c = 0; c < 2 * MOST_LABEL_COLUMNS; c++) {
        const int name = c % MOST_LABEL_COLUMNS, other_end = c < MOST_LABEL_COLUMNS ? -1 : name + 1;
        restart(t);
        for (uint64_t k = 0; k < rows && k < ROWS_SAMPLED; k++) {
            const int row = (int)(rows <= ROWS_SAMPLED ? k : k * 2654435761U % rows);
            if (name < rb_row_width(table, row))
                count_label(t, rb_cell_at(table, row, name).text,
                            variable_in(table, matcher, row, name, other_end));
        }
        if (merit_of(t) > best.merit) {
            best.merit = merit_of(t);
            best.name = name;
            best.other_end = other_end;
        }
    }
    return best;
}

/* Rows with names that match nothing may come before the first that matches; a header has no figure. */
static int header_above(const rb_table *table, int row, int name)
{
    for (row--; row >= 0; row--) {
        bool has_figure = false;
        for (int c = 0; c < rb_row_width(table, row); c++)
            has_figure |= c != name && (rb_looks_like_quantity(rb_cell_at(table, row, c).text) ||
                                        rb_is_date(rb_cell_at(table, row, c).text));
        if (!has_figure || rb_day_columns(table, row, 3).count)
            break;
    }
    return row;
}

/* Of several columns of numbers, one that is headed as a cost; else the last. */
static void find_value(const rb_table *table, rb_history_layout *layout, const bool *is_taken, int width)
{
    bool is_sure = false;
    for (int c = 0; c < width; c++) {
        if (is_taken[c] || rb_labels_day(layout, c) || !rb_is_numeric(table, layout->header + 1, c))
            continue;
        const char *header = layout->header < 0 ? "" : rb_cell_at(table, layout->header, c).text;
        const int meaning = rb_meaning_of(table->file->pool, header);
        const bool is_cost = meaning == RB_COST || rb_rank_of_header(header, RB_COST) >= 0;
        if (meaning == RB_NUMBERING || (is_sure && !is_cost))
            continue;
        layout->rival = is_cost == is_sure ? layout->value : -1;
        layout->value = c;
        is_sure = is_cost;
    }
    if (layout->value < 0 && layout->time >= 0) {
        layout->value = layout->time;
        layout->time = -1;
    }
}

static rb_history_layout tall_layout(const rb_table *table, rb_matcher *matcher, tally *t)
{
    rb_history_layout layout = column_of_names(table, matcher, t);
    if (layout.name < 0)
        return layout;
    int first = 0;
    while (variable_in(table, matcher, first, layout.name, layout.other_end) < 0)
        first++;
    layout.header = header_above(table, first, layout.name);
    layout.days = layout.header < 0 ? layout.days : rb_day_columns(table, layout.header, 3);
    layout.shape = RB_NAME_A_ROW;
    if (layout.days.count)
        return layout;
    const int width =
        (int)rb_max(rb_row_width(table, first), rb_row_width(table, (int)rb_max(layout.header, 0)));
    bool *is_taken = RB_NEW(table->file->pool, bool, width);
    is_taken[layout.name] = is_taken[layout.other_end < 0 ? layout.name : layout.other_end] = true;
    find_dates(table, &layout, is_taken, width);
    find_value(table, &layout, is_taken, width);
    layout.shape = layout.date >= 0 && layout.value >= 0 ? RB_FIGURE_A_ROW : RB_NO_HISTORY;
    return layout;
}

/* Without names, the table must have a column of numbers for each variable, and at most a label before them.
 */
static rb_history_layout layout_by_position(const rb_table *table, const rb_problem *problem)
{
    rb_history_layout layout = no_layout();
    int width = 0;
    for (int row = 0; row < table->rows; row++)
        width = (int)rb_max(width, rb_row_width(table, row));
    const int first = width - problem->variables;
    if (table->rows < 2 || first < 0 || first > 1 || !rb_is_numeric(table, 1, first))
        return layout;
    const char *top = rb_cell_at(table, 0, width - 1).text;
    const bool has_header = (*top && !rb_looks_like_quantity(top)) ||
                            rb_day_columns(table, 0, (int)rb_max(problem->variables, 4)).count;
    if (has_header && problem->names)
        return layout;
    layout.shape = RB_DAY_A_ROW;
    layout.is_by_position = true;
    layout.header = has_header ? 0 : -1;
    layout.date = first - 1;
    layout.merit = 0.5;
    return layout;
}

rb_history_layout rb_find_history_layout(const rb_table *table, rb_matcher *matcher)
{
    tally t = {RB_NEW(table->file->pool, int, matcher->problem->variables)};
    const rb_history_layout wide = wide_layout(table, matcher, &t), tall = tall_layout(table, matcher, &t);
    if (wide.shape || tall.name >= 0)
        return wide.merit > tall.merit || (wide.merit == tall.merit && !tall.shape) ? wide : tall;
    return layout_by_position(table, matcher->problem);
}

rb_history_layout rb_sample_history_layout(const rb_table *table, rb_matcher *matcher)
{
    rb_file scratch = *table->file;
    scratch.pool = rb_pool_open(scratch.pool);
    rb_table head = rb_rows_of(table, 0, (int)rb_min(table->rows, RB_HISTORY_SAMPLE));
    head.file = &scratch;
    const rb_history_layout layout = rb_find_history_layout(&head, matcher);
    rb_pool_close(scratch.pool);
    return layout;
}
