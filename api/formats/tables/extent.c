/* Where a table ends. People part tables by empty rows and columns, but also space out one table with them.
 * So what follows a gap starts a new block only if it does not fit what came before. */
#include "formats/tables/grid.h"
#include "formats/tables/layout.h"
#include "formats/tables/summaries.h"
#include "formats/tables/units.h"

#include <math.h>
#include <string.h>

enum { MOST_BLOCKS = 100, MOST_CUTS_DEEP = 4, ROWS_SAMPLED = 50 };

static const char *text_at(const rb_table *table, int row, int column)
{
    return rb_cell_at(table, row, column).text;
}

static bool is_figure(const char *text)
{
    return *text && rb_is_entry(text);
}

static bool is_word(const char *text)
{
    return !rb_is_entry(text) && (*text < '0' || *text > '9');
}

/* The figure of a row that has a label, that figure and at most its unit; else NaN. */
static double lone_figure(const rb_table *table, int row)
{
    const int label = rb_first_filled(table, row);
    int column = label + 1;
    while (column < rb_row_width(table, row) && !*text_at(table, row, column))
        column++;
    const char *text = text_at(table, row, column);
    const bool is_lone = rb_row_width(table, row) <= column + 2 && is_word(text_at(table, row, label)) &&
                         !rb_looks_like_quantity(text_at(table, row, column + 1));
    /* A longer one is a code, and too large to be read. */
    return is_lone && strlen(text) < 16 && !strpbrk(text, "e+") ? rb_rough_amount(table, row, column) : NAN;
}

static rb_setting_share setting_in(const rb_table *table, int row)
{
    return isnan(lone_figure(table, row))
               ? RB_NO_SETTING
               : rb_names_setting(table->file->pool, text_at(table, row, rb_first_filled(table, row)));
}

bool rb_holds_settings(const rb_table *block)
{
    const int rows = (int)rb_min(block->rows, ROWS_SAMPLED);
    const bool has_header =
        rows > 1 && !rb_looks_like_quantity(text_at(block, 0, rb_row_width(block, 0) - 1));
    if (has_header &&
        rb_header_is(block->file->pool, text_at(block, 0, rb_first_filled(block, 0)),
                     "setting|parameter|assumption|input|einstellung|annahme|annahmen|parametre|parametro"))
        return rb_count_filled(block, 0) <= 3;
    int settings = 0;
    for (int row = 0; row < rows; row++)
        settings += setting_in(block, row) != RB_NO_SETTING;
    return settings && 2 * settings >= rows - has_header;
}

/* What the first rows of a block hold. */
typedef struct {
    int header; /* its first row with several cells, or -1 */
    int rows;   /* of data */
    int gaps, widest_gap;
    int lone_figures; /* rows that have just one */
    rb_interval span; /* of those figures */
    struct {
        int figures, words;
    } columns[RB_COLUMNS_SEARCHED];
} profile;

static void add_row(profile *p, const rb_table *table, int row)
{
    if (p->rows == ROWS_SAMPLED || rb_count_filled(table, row) < 2)
        return;
    if (p->header < 0) {
        p->header = row;
        if (isnan(lone_figure(table, row)))
            return;
    }
    p->rows++;
    for (int c = 0; c < RB_COLUMNS_SEARCHED && table->left + c < rb_row_width(table, row); c++) {
        const char *text = text_at(table, row, table->left + c);
        p->columns[c].figures += is_figure(text);
        p->columns[c].words += *text && !is_figure(text);
    }
    const double size = fabs(lone_figure(table, row));
    if (!isnan(size))
        p->span = p->lone_figures++ ? (rb_interval){rb_min(p->span.low, size), rb_max(p->span.high, size)}
                                    : (rb_interval){size, size};
}

/* Whether the row is another table's header, or has its figures elsewhere than those above. */
static bool is_misfit(const profile *p, const rb_table *table, int row)
{
    int figures = 0, words = 0, strays = 0, full_columns = 0;
    for (int c = 0; c < RB_COLUMNS_SEARCHED; c++) {
        const char *text = text_at(table, row, table->left + c);
        if (p->columns[c].figures > p->columns[c].words) {
            full_columns += p->columns[c].figures == p->rows;
            figures += *text && !is_word(text);
            words += is_word(text);
        } else if (p->columns[c].words && !p->columns[c].figures) {
            strays += rb_looks_like_quantity(text);
        }
    }
    return !figures && (words || strays || full_columns);
}

static bool is_out_of_scale(const profile *p, const rb_table *run)
{
    enum { FACTOR = 50 };
    bool is_out = p->lone_figures == p->rows && p->rows > 2;
    for (int row = 0; is_out && row < run->rows; row++) {
        const double size = fabs(lone_figure(run, row));
        is_out = (size > 0 && size < p->span.low / FACTOR) || size > FACTOR * p->span.high;
    }
    return is_out;
}

static int gap_above(const rb_table *table, int row)
{
    return row ? table->row[row].shown_line - table->row[row - 1].shown_line - 1 : 0;
}

static bool starts_block(const profile *p, const rb_table *table, int row)
{
    /* In a table that is spaced out, one more gap says nothing. */
    const bool is_usual = p->gaps > 1 && gap_above(table, row) <= p->widest_gap;
    if (!p->rows || rb_repeats_row(table, row, p->header))
        return false;
    if (rb_count_filled(table, row) == 1)
        return !is_usual || rb_is_sentence(text_at(table, row, rb_first_filled(table, row)));
    int end = row + 1;
    while (end < table->rows && !gap_above(table, end))
        end++;
    const rb_table run = rb_rows_of(table, row, end);
    return is_misfit(p, table, row) || (!is_usual && (rb_holds_settings(&run) || is_out_of_scale(p, &run)));
}

/* Settings may also follow a table with no gap. But a firm may be called Budget, so one word in a row like
 * the others is not enough. */
static int end_of_data(const profile *p, const rb_table *table, int first, int end)
{
    while (end > first + 2 && setting_in(table, end - 1) == RB_WHOLLY_SETTING) {
        const double size = fabs(lone_figure(table, end - 1));
        const bool stands_out = 2 * p->lone_figures <= p->rows || size >= p->span.high || size < 1 ||
                                strchr(text_at(table, end - 1, rb_first_filled(table, end - 1)), ' ');
        if (!stands_out)
            break;
        end--;
    }
    return end;
}

/* Gives the rows at which blocks start. */
static rb_indices cut_rows(const rb_table *table)
{
    rb_indices starts = {0};
    for (int first = 0, end = 0; first < table->rows; first = end) {
        profile p = {-1};
        for (; end < table->rows; end++) {
            const int gap = end > first ? gap_above(table, end) : 0;
            if (gap && starts.count < MOST_BLOCKS && starts_block(&p, table, end))
                break;
            p.gaps += gap && p.rows;
            p.widest_gap = p.rows ? (int)rb_max(p.widest_gap, gap) : 0;
            add_row(&p, table, end);
        }
        const rb_table block = rb_rows_of(table, first, end);
        const int last = rb_holds_settings(&block) ? end : end_of_data(&p, table, first, end);
        rb_add_index(table->file->pool, &starts, first);
        if (last < end)
            rb_add_index(table->file->pool, &starts, last);
    }
    return starts;
}

/* The first filled one of the row's columns from `first` up to `end`, or -1. */
static int first_between(const rb_table *table, int row, int first, int end)
{
    for (int c = first; c < end && c < rb_row_width(table, row); c++)
        if (*text_at(table, row, c))
            return c;
    return -1;
}

static bool heads_figures_of_a_list(const rb_table *table, int row, int first, int end)
{
    for (int c = first; c < end && c < first + RB_COLUMNS_SEARCHED; c++) {
        const int meaning = rb_meaning_of(table->file->pool, text_at(table, row, c));
        if (meaning == RB_WEIGHT || meaning == RB_DEVIATION || (meaning >= RB_WORST && meaning < RB_ROLES))
            return true;
    }
    return false;
}

/* Whether the columns from `first` up to `end` go on with the table that starts at `left`: they are filled in
 * the same rows, and have no labels of their own. */
static bool continues(const rb_table *table, int left, int first, int end)
{
    int top = -1, both = 0, alone = 0, lefts = 0, pairs = 0, labelled = 0, left_figures = 0;
    bool starts_late = false;
    for (int row = 0; row < table->rows && both + alone + lefts < 4 * ROWS_SAMPLED; row++) {
        const int label = first_between(table, row, left, first), own = first_between(table, row, first, end),
                  second = label < 0 ? -1 : first_between(table, row, label + 1, first);
        starts_late |= top < 0 && own < 0 && second >= 0;
        top = top < 0 && own >= 0 ? row : top;
        lefts += label >= 0 && top >= 0;
        both += label >= 0 && own >= 0;
        alone += label < 0 && own >= 0;
        pairs += second >= 0;
        for (int c = second; c >= 0 && c < first && c < left + RB_COLUMNS_SEARCHED && !left_figures; c++)
            left_figures += rb_looks_like_quantity(text_at(table, row, c));
        labelled += own >= 0 && own + 1 < end && is_word(text_at(table, row, own)) &&
                    rb_looks_like_quantity(text_at(table, row, own + 1));
    }
    if (!pairs)
        return both > alone;
    if (top < 0 || alone > 1 || (starts_late && left_figures && both + 1 < pairs))
        return false;
    const bool has_role = heads_figures_of_a_list(table, top, first, end);
    return labelled && left_figures ? has_role && both == lefts && labelled < both
                                    : has_role || 2 * both > lefts;
}

/* Gives the columns at which blocks start. */
static rb_indices cut_columns(const rb_table *table)
{
    rb_pool *pool = table->file->pool;
    const rb_range around = rb_range_around(table);
    const int width = (int)(around.column + around.columns);
    bool *is_filled = RB_NEW(pool, bool, width + 1);
    for (int row = 0; row < table->rows; row++)
        for (int c = table->left; c < rb_row_width(table, row); c++)
            is_filled[c] = is_filled[c] || *text_at(table, row, c);
    rb_indices starts = {0};
    rb_add_index(pool, &starts, (int)around.column);
    for (int c = (int)around.column + 1, bands = 0; c < width && bands < MOST_BLOCKS; c++) {
        if (!is_filled[c] || is_filled[c - 1])
            continue;
        int end = c;
        while (is_filled[end])
            end++;
        bands++;
        if (!continues(table, starts.index[starts.count - 1], c, end))
            rb_add_index(pool, &starts, c);
    }
    rb_free(pool, is_filled);
    return starts;
}

static void cut(rb_grid *grid, const rb_table *table, int depth)
{
    const bool may_cut = depth < MOST_CUTS_DEEP && grid->count < MOST_BLOCKS;
    const rb_indices columns = may_cut ? cut_columns(table) : (rb_indices){0},
                     rows = columns.count == 1 ? cut_rows(table) : (rb_indices){0};
    for (int k = 0; columns.count > 1 && k < columns.count; k++) {
        const int first = columns.index[k], end = k + 1 < columns.count ? columns.index[k + 1] : RB_ALL_ROWS;
        const rb_table part = rb_part_of(table, (rb_range){0, first, RB_ALL_ROWS, end - first});
        cut(grid, &part, depth + 1);
    }
    for (int k = 0; rows.count > 1 && k < rows.count; k++) {
        const rb_table part =
            rb_rows_of(table, rows.index[k], k + 1 < rows.count ? rows.index[k + 1] : table->rows);
        cut(grid, &part, depth + 1);
    }
    if (columns.count <= 1 && rows.count <= 1) {
        RB_RESERVE(table->file->pool, grid->blocks, grid->count);
        grid->blocks[grid->count++] = *table;
    }
}

void rb_find_blocks(rb_grid *grid)
{
    if (grid->shown.rows)
        cut(grid, &grid->shown, 0);
}
