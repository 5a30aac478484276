/* A list whose headers say too little: labels come first, then the cost, then what else the type needs, and
 * last the deviation. */
#include "formats/tables/dates.h"
#include "formats/tables/flags.h"
#include "formats/tables/layout.h"
#include "formats/tables/units.h"

#include <string.h>

/* More columns than these leave many readings. */
enum { MOST_LABELS = 2, MOST_AMOUNTS = 3, ROWS_SAMPLED = 2000 };

typedef struct {
    const rb_table *table;
    rb_layout layout;
    int first;                  /* row of data */
    rb_indices labels, amounts; /* the columns without a role */
} guess;

static bool has_amount(const rb_table *table, int row)
{
    for (int c = 0; c < rb_row_width(table, row) && c < RB_COLUMNS_SEARCHED; c++)
        if (rb_looks_like_quantity(rb_cell_at(table, row, c).text))
            return true;
    return false;
}

/* Numbered days look like amounts. Without a history, a list has too few columns for so many. */
static bool heads_days(const rb_table *table, int row)
{
    return rb_day_columns(table, row, MOST_LABELS + MOST_AMOUNTS + 1).count;
}

/* Data has an amount, and nearly as many cells as the row after it. The header is the full row before. */
static bool find_data(guess *g)
{
    const rb_table *table = g->table;
    int row = 0;
    while (row < table->rows && row < RB_ROWS_SEARCHED &&
           !(has_amount(table, row) && !heads_days(table, row) && rb_count_filled(table, row) > 1 &&
             (row + 1 == table->rows || rb_count_filled(table, row) + 1 >= rb_count_filled(table, row + 1))))
        row++;
    if (row == table->rows || row == RB_ROWS_SEARCHED)
        return false;
    g->first = row;
    int header = row - 1;
    if (header > 0 && rb_count_filled(table, header) < rb_count_filled(table, header - 1))
        header--;
    const bool has_header = header >= 0 &&
                            rb_count_filled(table, header) >= rb_count_filled(table, row) - 1 &&
                            rb_count_filled(table, header) > 1;
    g->layout = rb_layout_by_headers(table, has_header ? header : row, has_header);
    for (int role = 0; !has_header && role < RB_ROLES; role++)
        g->layout.columns[role] = table->file->columns[role] ? g->layout.columns[role] : -1;
    g->layout.header = has_header ? header : row - 1;
    g->layout.lacks_header = !has_header;
    g->layout.takes_days &= has_header;
    g->layout.first_day *= has_header;
    return !g->layout.fault;
}

static void list_columns(guess *g)
{
    rb_pool *pool = g->table->file->pool;
    int width = 0;
    for (int row = g->first; row < g->table->rows && row < g->first + RB_ROWS_SEARCHED; row++)
        width = (int)rb_max(width, rb_row_width(g->table, row));
    width = g->layout.takes_days ? g->layout.first_day : width;
    for (int c = 0; c < width && c < RB_COLUMNS_SEARCHED; c++) {
        const int meaning = g->layout.lacks_header
                                ? RB_NO_MEANING
                                : rb_meaning_of(pool, rb_cell_at(g->table, g->layout.header, c).text);
        if (rb_has_role(&g->layout, c) || meaning == RB_NUMBERING || meaning == RB_REMARK ||
            (!g->layout.lacks_header && rb_condition_of(g->table, g->layout.header, c) >= 0))
            continue;
        if (rb_is_numeric(g->table, g->first, c))
            rb_add_index(pool, &g->amounts, c);
        else if (*rb_cell_at(g->table, g->first, c).text)
            rb_add_index(pool, &g->labels, c);
    }
}

/* Gives the role, unless it has one, the first column left. Nodes may be numbers. */
static bool fill(guess *g, rb_role role, bool is_label)
{
    rb_indices *columns = is_label && g->labels.count ? &g->labels : &g->amounts;
    if (g->layout.columns[role] >= 0 || g->table->file->columns[role])
        return g->layout.columns[role] >= 0;
    if (!columns->count)
        return false;
    g->layout.columns[role] = *columns->index++;
    columns->count--;
    return true;
}

/* By two columns of labels: arcs share them; sets have one cost each; an assignment is neither. */
static const rb_problem_type *type_of_pairs(const guess *g)
{
    rb_pool *scratch = rb_pool_open(g->table->file->pool);
    rb_names firsts = {.pool = scratch};
    const char **costs = RB_NEW(scratch, const char *, ROWS_SAMPLED);
    const int last = (int)rb_min(g->table->rows, g->first + ROWS_SAMPLED);
    const int cost_column = g->layout.columns[RB_COST] >= 0 ? g->layout.columns[RB_COST]
                            : g->amounts.count              ? g->amounts.index[0]
                                                            : -1;
    bool has_one_cost_each = true, shares = false;
    for (int row = g->first; row < last; row++) {
        const char *label = rb_cell_at(g->table, row, g->labels.index[0]).text,
                   *cost = rb_cell_at(g->table, row, cost_column).text;
        const int k = rb_add_name(&firsts, label, strlen(label));
        has_one_cost_each &= cost_column >= 0 || !g->layout.takes_days;
        has_one_cost_each &= !costs[k] || !*cost || !strcmp(costs[k], cost);
        costs[k] = costs[k] ? costs[k] : cost;
    }
    for (int row = g->first; row < last; row++) {
        const char *label = rb_cell_at(g->table, row, g->labels.index[1]).text;
        shares |= rb_find_name(&firsts, label, strlen(label)) >= 0;
    }
    const bool repeats = firsts.count < last - g->first;
    rb_pool_close(scratch);
    return shares ? &rb_shortest_path : !repeats ? NULL : has_one_cost_each ? &rb_set_cover : &rb_assignment;
}

static const rb_problem_type *type_meant(const guess *g)
{
    const rb_file *file = g->table->file;
    const int *columns = g->layout.columns;
    if (file->settings[RB_AS] && !rb_kind_named(file->settings[RB_AS])->is_joined)
        return rb_kind_named(file->settings[RB_AS])->type;
    if (file->settings[RB_SOURCE] || file->settings[RB_TARGET] ||
        (columns[RB_FROM] >= 0 && columns[RB_TO] >= 0))
        return &rb_shortest_path;
    if (file->settings[RB_CAPACITY] || file->settings[RB_CHOOSE])
        return file->settings[RB_CHOOSE] ? &rb_selection : &rb_knapsack;
    if (columns[RB_LEFT] >= 0 || columns[RB_RIGHT] >= 0)
        return g->labels.count + (columns[RB_LEFT] >= 0) + (columns[RB_RIGHT] >= 0) == 2 ? &rb_assignment
                                                                                         : NULL;
    return g->labels.count == 2 ? type_of_pairs(g) : NULL;
}

static bool fill_labels(guess *g, const rb_problem_type *type)
{
    if (rb_kind_of(type)->list == RB_LIST_OF_ITEMS) {
        rb_settle_roles(g->table->file, &g->layout);
        return !g->labels.count || fill(g, RB_NAME, true);
    }
    const rb_role first = rb_kind_of(type)->label;
    return fill(g, first, true) && fill(g, first + 1, true);
}

/* Whether the three columns left rise from left to right in every row. */
static bool has_three_points(const guess *g)
{
    rb_table table = *g->table;
    const rb_measure plain = {&table, "an amount"};
    for (int row = g->first; g->amounts.count == 3 && row < table.rows && row < g->first + ROWS_SAMPLED;
         row++) {
        double before = -1e300;
        for (int k = 0; k < 3; k++) {
            const rb_cell cell = rb_cell_at(&table, row, g->amounts.index[k]);
            table.decimal = table.separator == ';' ? ',' : '.';
            if (!rb_looks_like_quantity(cell.text) || rb_read_amount(&plain, cell).value < before)
                return false;
            before = rb_read_amount(&plain, cell).value;
        }
    }
    return g->amounts.count == 3;
}

static bool fill_amounts(guess *g, const rb_problem_type *type)
{
    const int *columns = g->layout.columns;
    if (rb_kind_of(type)->has_unit_costs)
        return true;
    const bool had_cost = columns[RB_COST] >= 0;
    const int needed = rb_kind_of(type)->has_weights && columns[RB_WEIGHT] < 0;
    if ((g->layout.takes_days || g->table->file->history == RB_ELSEWHERE) && g->amounts.count == needed)
        return !needed || fill(g, RB_WEIGHT, false);
    if (!had_cost && !rb_kind_of(type)->has_weights && has_three_points(g))
        return fill(g, RB_LOW, false) && fill(g, RB_COST, false) && fill(g, RB_HIGH, false);
    if (!fill(g, RB_COST, false) || (rb_kind_of(type)->has_weights && !fill(g, RB_WEIGHT, false)))
        return false;
    /* Beside a cost that is named, a further column may be anything. */
    if (had_cost || columns[RB_DEVIATION] >= 0 || columns[RB_WORST] >= 0 || columns[RB_HIGH] >= 0)
        return had_cost || !g->amounts.count;
    fill(g, RB_DEVIATION, false);
    return !g->amounts.count;
}

rb_layout rb_layout_by_positions(const rb_table *table)
{
    guess g = {table};
    if (!find_data(&g))
        return (rb_layout){0};
    list_columns(&g);
    const rb_problem_type *type = g.labels.count <= MOST_LABELS + 1 ? type_meant(&g) : NULL;
    if (!type || !fill_labels(&g, type) || g.amounts.count > MOST_AMOUNTS || !fill_amounts(&g, type))
        return (rb_layout){0};
    rb_settle_roles(table->file, &g.layout);
    g.layout.is_guessed = true;
    return g.layout.type == type ? g.layout : (rb_layout){0};
}
