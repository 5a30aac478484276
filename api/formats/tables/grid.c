#include "formats/tables/grid.h"

#include "formats/tables/ledger.h"

#include <string.h>

/* Per row or column, up to `count`. */
static bool *hidden_among(const rb_table *table, rb_range_kind kind, long count)
{
    bool *is_hidden = RB_NEW(table->file->pool, bool, count);
    const rb_ranges ranges = table->sheet->marked[kind];
    for (int k = 0; k < ranges.count; k++) {
        const rb_range *each = &ranges.items[k];
        const long first = kind == RB_HIDDEN_ROWS ? each->row : each->column,
                   end = first + (kind == RB_HIDDEN_ROWS ? each->rows : each->columns);
        if (first < count && first < end)
            memset(is_hidden + first, true, (size_t)((end < count ? end : count) - first));
    }
    return is_hidden;
}

static rb_table without_hidden_rows(const rb_table *all)
{
    rb_table shown = *all;
    if (!all->rows || !all->sheet || !all->sheet->marked[RB_HIDDEN_ROWS].count ||
        rb_is_switched_on(all->file, RB_HIDDEN))
        return shown;
    const bool *is_hidden = hidden_among(all, RB_HIDDEN_ROWS, all->row[all->rows - 1].line + 1);
    shown.row = RB_NEW(all->file->pool, rb_table_row, all->rows);
    shown.rows = 0;
    for (int k = 0, line = 0, hidden = 0; k < all->rows; k++) {
        for (; line < all->row[k].line; line++)
            hidden += is_hidden[line];
        shown.row[shown.rows] = all->row[k];
        shown.row[shown.rows].shown_line -= hidden;
        shown.rows += !is_hidden[line];
    }
    return shown;
}

static bool starts_with(const rb_table *block, int row, const char *words)
{
    return rb_is_one_of(rb_cell_at(block, row, block->left).text, words);
}

static int count_fields(const rb_table *block, int row, const char *words)
{
    int count = 0;
    for (int c = block->left + 1; c < rb_row_width(block, row); c++)
        count += rb_is_one_of(rb_cell_at(block, row, c).text, words);
    return count;
}

/* yfinance heads each column with both a field and a ticker. This keeps the tickers, and their closing
 * prices. */
static rb_table with_one_header(const rb_table *shown)
{
    static const char TICKERS[] = "ticker|symbols", FIELDS[] = "price|attributes";
    int top = 0;
    while (top < shown->rows && rb_count_filled(shown, top) == 1)
        top++;
    if (shown->rows - top < 4)
        return *shown;
    rb_table below = rb_rows_of(shown, top, shown->rows);
    const rb_table *block = &below;
    below.left = rb_first_filled(block, 0);
    const int tickers = starts_with(block, 1, TICKERS), fields = !tickers;
    if (!starts_with(block, tickers, TICKERS) || !starts_with(block, fields, FIELDS))
        return *shown;
    const char *kept = count_fields(block, fields, "adj close") ? "adj close"
                       : count_fields(block, fields, "close")
                           ? "close"
                           : rb_cell_at(block, fields, block->left + 1).text;
    const rb_range around = rb_range_around(shown);
    bool *is_masked = RB_NEW(block->file->pool, bool, around.column + around.columns);
    for (int c = block->left + 1; c < rb_row_width(block, fields); c++)
        is_masked[c] = !rb_is_one_of(rb_cell_at(block, fields, c).text, kept);
    rb_table part = *block;
    part.is_masked = is_masked;
    part = rb_part_of(&part, around);
    if (part.rows < 4)
        return *shown;
    /* The row below names the column of dates, and nothing else. */
    const int header = 1 + (rb_count_filled(&part, 2) == 1);
    rb_use_row(&part, fields);
    if (header == 2)
        rb_use_row(&part, header);
    part.row[header] = part.row[tickers];
    return rb_rows_of(&part, header, part.rows);
}

rb_grid rb_read_grid(rb_file *file, char separator)
{
    rb_grid grid = {rb_read_table(file, separator, RB_ALL_ROWS)};
    const rb_table shown = without_hidden_rows(&grid.all);
    grid.shown = with_one_header(&shown);
    rb_find_blocks(&grid);
    return grid;
}

bool rb_may_be_meant(const rb_file *file, int sheet)
{
    const rb_workbook *workbook = file->workbook;
    const char *name = file->settings[RB_SHEET];
    /* Two names may differ only in their punctuation. */
    for (int k = 0; name && k < workbook->count; k++)
        if (!strcmp(workbook->sheets[k].name, name))
            return k == sheet;
    return workbook->sheets[sheet].text &&
           (!name || rb_is_same_label(file->pool, workbook->sheets[sheet].name, name, true));
}

static void warn_of_hidden_rows(const rb_grid *grid)
{
    const rb_table *all = &grid->all, rest = without_hidden_rows(all), *shown = &rest;
    rb_file *file = all->file;
    rb_some_words ranges = {file->pool};
    for (int k = 0, next = 0; k < all->rows; k++, next++) {
        const int first = k;
        while (k < all->rows && (next == shown->rows || all->row[k].line < shown->row[next].line))
            k++;
        if (k > first)
            rb_add_word(&ranges, rb_leave_out_rows(all, first, k));
    }
    if (!ranges.count)
        return;
    rb_warning *warning =
        rb_file_warn(file, "hidden_cells", "the rows %s are hidden or filtered out, and are not used",
                     rb_list_words(&ranges));
    if (file->tables)
        rb_offer_setting(file, warning, RB_HIDDEN, "true", "use them");
}

void rb_warn_of_hidden(const rb_grid *grid, const rb_table *table)
{
    warn_of_hidden_rows(grid);
    if (!table->rows || !table->sheet || !table->sheet->marked[RB_HIDDEN_COLUMNS].count)
        return;
    const rb_range around = rb_range_around(table);
    const bool *is_hidden = hidden_among(table, RB_HIDDEN_COLUMNS, around.column + around.columns);
    rb_some_words headers = {table->file->pool, .quote = "\""};
    for (int c = (int)around.column; c < around.column + around.columns; c++) {
        int row = 0;
        while (is_hidden[c] && row + 1 < table->rows && !*rb_cell_at(table, row, c).text)
            row++;
        rb_add_word(&headers, is_hidden[c] ? rb_cell_at(table, row, c).text : "");
    }
    if (headers.count)
        rb_file_warn(table->file, "hidden_cells", "a hidden column is read as any other is, such as %s",
                     rb_list_words(&headers));
}
