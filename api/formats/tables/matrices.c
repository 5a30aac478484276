/* A matrix as a problem. Its variables come row by row of its first axis. */
#include "formats/tables/table_file.h"
#include "formats/tables/units.h"

#include <math.h>
#include <string.h>

typedef struct {
    rb_file *file;
    rb_matrix_layout m;
    rb_labels first, second;
    rb_measure body;
} reader;

static const char *const FIGURE_NAMES[] = {"a cost", "a deviation", "a worst case", "a supply", "a demand"};

/* The cell of a member of the axis, in a line of the other kind. */
static rb_cell cell_beside(const reader *r, const rb_axis *axis, int member, int line)
{
    const int own = axis->lines.index[member];
    return rb_use(axis == &r->m.first ? rb_matrix_cell(&r->m, own, line) : rb_matrix_cell(&r->m, line, own));
}

static rb_cell body_cell(const reader *r, int i, int k)
{
    return cell_beside(r, &r->m.first, i, r->m.second.lines.index[k]);
}

static const char *corner_of(const reader *r)
{
    return r->m.first.labels < 0 ? ""
                                 : rb_use(rb_matrix_cell(&r->m, r->m.second.labels, r->m.first.labels)).text;
}

static const char *header_of(const reader *r, const rb_axis *axis, rb_figure figure)
{
    const int line = axis->figures[figure];
    return rb_use(axis == &r->m.first ? rb_matrix_cell(&r->m, r->m.second.labels, line)
                                      : rb_matrix_cell(&r->m, line, r->m.first.labels))
        .text;
}

/* Gives each member's number among the labels. */
static int *read_labels(reader *r, const rb_axis *axis, rb_labels *labels)
{
    rb_pool *pool = r->file->pool;
    int *numbers = RB_NEW(pool, int, axis->lines.count);
    bool *is_taken = RB_NEW(pool, bool, labels->count + axis->lines.count);
    for (int k = 0; k < axis->lines.count; k++) {
        const rb_cell cell = axis->labels < 0 ? (rb_cell){rb_format(pool, "%d", k + 1), r->file->text}
                                              : cell_beside(r, axis, k, axis->labels);
        if (!*cell.text || rb_is_faulty(r->file, cell))
            rb_refuse_cell(r->file, cell, "a label");
        numbers[k] = rb_add_label(labels, cell.text, strlen(cell.text));
        if (is_taken[numbers[k]])
            rb_file_fail(r->file, cell.at, "the matrix has the label \"%.80s\" twice", cell.text);
        is_taken[numbers[k]] = true;
    }
    return numbers;
}

static void read_both_labels(reader *r)
{
    read_labels(r, &r->m.first, &r->first);
    read_labels(r, &r->m.second, &r->second);
    rb_take_labels(r->file, &r->first, &r->second);
}

static rb_measure measure_figures(reader *r, const rb_axis *axis, rb_figure figure, const rb_measure *leader)
{
    rb_measure measure = rb_start_measure(&r->m.table, FIGURE_NAMES[figure], header_of(r, axis, figure), "");
    for (int k = 0; k < axis->lines.count; k++)
        rb_survey_cell(&measure, cell_beside(r, axis, k, axis->figures[figure]));
    rb_settle_measure(&measure, leader);
    return measure;
}

/* It comes first, since its cells may be the ones that show the decimal mark. */
static void survey_body(reader *r)
{
    const char *corner = corner_of(r);
    r->body = rb_start_measure(&r->m.table, "a number, or nothing, a dash, x or inf for no pair",
                               strpbrk(corner, "/\\") ? "" : corner, "");
    for (int i = 0; i < r->m.first.lines.count; i++)
        for (int k = 0; k < r->m.second.lines.count; k++)
            rb_survey_cell(&r->body, body_cell(r, i, k));
}

static void set_deviation(const reader *r, int j, double deviation)
{
    rb_file *file = r->file;
    RB_RESERVE(file->pool, file->deviations, j)[j] = deviation;
}

/* Adds the link, unless the cell bars it. `before` counts the variables that come before the links. */
static void read_link(reader *r, rb_cell cell, int from, int to, int before)
{
    rb_file *file = r->file;
    if (rb_is_bar(cell.text))
        return;
    const rb_amount amount = rb_read_amount(&r->body, cell);
    if (amount.value < 0 && file->problem.type->is_nonnegative)
        rb_file_fail(file, cell.at, "the cost is negative; it must be 0 or more");
    const int link = file->graph.links++, j = before + link;
    RB_RESERVE(file->pool, file->graph.ends, 2 * link + 1)[2 * link] = from;
    file->graph.ends[2 * link + 1] = to;
    RB_RESERVE(file->pool, file->problem.costs, j)[j] = amount.value;
    if (r->body.has_spreads || file->deviations)
        set_deviation(r, j, amount.spread.text ? rb_read_deviation(&r->body, amount.spread, amount) : 0);
}

static void read_pairs(reader *r, int second_from, int before)
{
    for (int i = 0; i < r->m.first.lines.count; i++)
        for (int k = 0; k < r->m.second.lines.count; k++)
            read_link(r, body_cell(r, i, k), i, second_from + k, before);
    r->file->problem.variables = before + r->file->graph.links;
}

/* The first axis's own costs, as the first variables. Gives their measure. */
static rb_measure read_own_costs(reader *r)
{
    rb_file *file = r->file;
    const rb_axis *axis = &r->m.first;
    const rb_figure spread = axis->figures[RB_OWN_DEVIATION] >= 0 ? RB_OWN_DEVIATION : RB_OWN_WORST;
    const rb_measure costs = measure_figures(r, axis, RB_OWN_COST, NULL);
    const rb_measure spreads = axis->figures[spread] >= 0 ? measure_figures(r, axis, spread, &costs) : costs;
    bool has_any = costs.has_spreads;
    for (int i = 0; i < axis->lines.count; i++) {
        const rb_amount cost = rb_read_amount(&costs, cell_beside(r, axis, i, axis->figures[RB_OWN_COST]));
        const rb_cell cell =
            axis->figures[spread] >= 0 ? cell_beside(r, axis, i, axis->figures[spread]) : (rb_cell){""};
        RB_RESERVE(file->pool, file->problem.costs, i)[i] = cost.value;
        set_deviation(r, i,
                      cost.spread.text         ? rb_read_deviation(&costs, cost.spread, cost)
                      : spread == RB_OWN_WORST ? rb_read_worst(&spreads, cell, cost, false)
                                               : rb_read_deviation(&spreads, cell, cost));
        has_any |= *cell.text != '\0';
    }
    file->deviations = has_any ? file->deviations : NULL;
    return costs;
}

/* Supplies, capacities or demands. One without limit is `unlimited`. */
static double *read_quantities(reader *r, const rb_axis *axis, rb_figure figure, const rb_measure *measure,
                               double unlimited)
{
    double *amounts = RB_NEW(r->file->pool, double, axis->lines.count);
    for (int k = 0; k < axis->lines.count; k++) {
        const rb_cell cell = cell_beside(r, axis, k, axis->figures[figure]);
        const bool is_unlimited =
            figure == RB_OWN_SUPPLY && rb_is_one_of(cell.text, "inf|infinity|∞|unlimited");
        amounts[k] = is_unlimited ? unlimited : rb_read_amount(measure, cell).value;
        if (amounts[k] < 0)
            rb_file_fail(r->file, cell.at, "this is negative; %s must be 0 or more", FIGURE_NAMES[figure]);
    }
    return amounts;
}

static void read_supplies_and_demands(reader *r, double **supplies, double **demands)
{
    const rb_axis *first = &r->m.first, *second = &r->m.second;
    if (first->figures[RB_OWN_SUPPLY] < 0 || second->figures[RB_OWN_DEMAND] < 0)
        rb_file_fail(r->file, body_cell(r, 0, 0).at,
                     "a matrix with supplies or capacities along one edge needs demands along the other, and "
                     "the other way round: "
                     "a column \"supply\" and a row \"demand\"");
    const rb_measure of_demands = measure_figures(r, second, RB_OWN_DEMAND, NULL);
    const rb_measure of_supplies = measure_figures(r, first, RB_OWN_SUPPLY, &of_demands);
    *demands = read_quantities(r, second, RB_OWN_DEMAND, &of_demands, 0);
    double total = 0;
    for (int k = 0; k < second->lines.count; k++)
        total += (*demands)[k];
    *supplies = read_quantities(r, first, RB_OWN_SUPPLY, &of_supplies, total);
}

static void read_transport(reader *r)
{
    rb_graph *graph = &r->file->graph;
    double *supplies = NULL, *demands = NULL;
    read_both_labels(r);
    read_supplies_and_demands(r, &supplies, &demands);
    rb_settle_measure(&r->body, NULL);
    read_pairs(r, graph->nodes, 0);
    supplies = rb_resize(r->file->pool, supplies, (size_t)graph->nodes + (size_t)graph->second_nodes,
                         sizeof(double));
    for (int k = 0; k < graph->second_nodes; k++)
        supplies[graph->nodes + k] = 0 - demands[k];
    graph->nodes += graph->second_nodes;
    graph->second_nodes = 0;
    *(double **)rb_field_value(&r->file->problem, "supplies") = supplies;
}

static void read_sites(reader *r)
{
    rb_file *file = r->file;
    read_both_labels(r);
    const rb_measure opening = read_own_costs(r);
    rb_settle_measure(&r->body, &opening);
    if (r->body.has_spreads && !file->deviations)
        file->deviations = RB_NEW(file->pool, double, file->graph.nodes);
    read_pairs(r, 0, file->graph.nodes);
    if (r->m.first.figures[RB_OWN_SUPPLY] >= 0)
        read_supplies_and_demands(r, rb_field_value(&file->problem, "capacities"),
                                  rb_field_value(&file->problem, "demands"));
    if (r->m.second.figures[RB_OWN_DEMAND] >= 0)
        rb_file_warn(file, "whole_demands",
                     "each cell is taken as the cost of serving all of a customer's demand from that one "
                     "site, not as a cost for each unit");
}

static void read_ticks(reader *r)
{
    rb_file *file = r->file;
    rb_problem *problem = &file->problem;
    read_labels(r, &r->m.first, &r->first);
    read_labels(r, &r->m.second, &r->second);
    rb_take_labels(file, &r->second, NULL);
    rb_warn_of_similar_labels(&r->first);
    problem->variables = r->first.count;
    problem->names = r->first.spellings;
    if (r->m.first.figures[RB_OWN_COST] >= 0)
        read_own_costs(r);
    else
        problem->costs = rb_filled(file->pool, problem->variables, 1);
    rb_matrix *sets = rb_field_value(problem, "sets");
    for (int i = 0; i < r->first.count; i++) {
        for (int k = 0; k < r->second.count; k++) {
            const rb_cell cell = body_cell(r, i, k);
            if (rb_is_tick(cell.text))
                rb_matrix_add(file->pool, sets, k, 1);
            else if (!rb_is_no_tick(cell.text))
                rb_refuse_cell(file, cell, "a tick, such as x or 1, or nothing");
        }
        rb_matrix_end_line(file->pool, sets);
    }
}

/* What the matrix has for the way back; `row_of` and `column_of` are by node, and 1 more than the member. */
static const char *mirror_of(const reader *r, const int *row_of, const int *column_of, int from, int to)
{
    return row_of[to] && column_of[from] ? body_cell(r, row_of[to] - 1, column_of[from] - 1).text : "";
}

static void read_distances(reader *r)
{
    rb_file *file = r->file;
    const int *tails = read_labels(r, &r->m.first, &r->first),
              *heads = read_labels(r, &r->m.second, &r->first);
    int *row_of = RB_NEW(file->pool, int, r->first.count),
        *column_of = RB_NEW(file->pool, int, r->first.count);
    for (int i = 0; i < r->m.first.lines.count; i++)
        row_of[tails[i]] = i + 1;
    for (int k = 0; k < r->m.second.lines.count; k++)
        column_of[heads[k]] = k + 1;
    rb_take_labels(file, &r->first, NULL);
    const int rows = r->m.first.lines.count;
    for (int i = 0; i < rows && rows == r->m.second.lines.count && rows < r->first.count; i++)
        if (!column_of[tails[i]] && !row_of[heads[i]])
            rb_file_warn(file, "unmatched_label",
                         "\"%.80s\" heads a row and no column, and \"%.80s\" a column and no row",
                         r->first.spellings[tails[i]], r->first.spellings[heads[i]]);
    rb_settle_measure(&r->body, NULL);
    const bool is_tree = rb_kind_of(file->problem.type)->is_undirected, is_two_way = rb_is_two_way(file);
    const char *zero = NULL;
    for (int i = 0; i < r->m.first.lines.count; i++)
        for (int k = 0; k < r->m.second.lines.count; k++) {
            const rb_cell cell = body_cell(r, i, k);
            const char *mirror = mirror_of(r, row_of, column_of, tails[i], heads[k]);
            if (tails[i] == heads[k] || (is_tree && tails[i] > heads[k] && !strcmp(cell.text, mirror)))
                continue;
            zero = zero || strcmp(cell.text, "0") != 0 ? zero : cell.at;
            read_link(r, cell, tails[i], heads[k], 0);
            if (is_two_way && !is_tree && !*mirror)
                read_link(r, cell, heads[k], tails[i], 0);
        }
    if (zero)
        rb_file_warn(file, "zero_distance",
                     "a 0 between two places, as at %s, is taken as a road that costs nothing; for no road, "
                     "leave the cell empty",
                     rb_place_in_file(file, zero));
    rb_finish_links(file);
}

/* The corner may say that they are scores, and so may a title above or the sheet's name. */
static void find_sense(reader *r)
{
    rb_file *file = r->file;
    const char *title =
        file->sheet && rb_speaks_of_gains(file->pool, file->sheet->name) ? file->sheet->name : NULL;
    for (int row = 0; row < r->m.second.labels; row++) {
        const char *text = rb_cell_at(&r->m.table, row, rb_first_filled(&r->m.table, row)).text;
        title = rb_speaks_of_gains(file->pool, text) ? text : title;
    }
    const bool corner_says = rb_is_header_of_gains(file->pool, corner_of(r));
    file->problem.maximize = corner_says || (title && rb_meaning_of(file->pool, corner_of(r)) != RB_COST);
    if (file->problem.maximize && !corner_says && !file->settings[RB_SENSE])
        rb_offer_setting(file,
                         rb_file_warn(file, "guessed_sense",
                                      "by the title \"%.80s\", high numbers are taken as good", title),
                         RB_SENSE, "minimize", "prefer low ones");
}

static void read_assignment(reader *r)
{
    read_both_labels(r);
    find_sense(r);
    rb_settle_measure(&r->body, NULL);
    read_pairs(r, 0, 0);
    rb_finish_links(r->file);
}

static void warn_of_layout(const reader *r, const rb_layout *layout)
{
    rb_file *file = r->file;
    const rb_table *table = &r->m.table;
    const int side = (r->m.is_transposed ? r->m.second : r->m.first).labels;
    for (int k = 0; k < r->m.totals[0].count; k++)
        rb_warn_of_skipped_row(table, r->m.totals[0].index[k]);
    for (int k = 0; k < r->m.totals[1].count; k++)
        rb_warn_of_skipped_column(table, layout->header, r->m.totals[1].index[k]);
    const char *reading = rb_kind_of(layout->type)->matrix_holds;
    if (layout->is_guessed)
        rb_file_warn(
            file, "guessed_layout", "%s; it is read as a matrix of %s",
            side < 0 ? "the table has no header and no labels, so its rows and columns are numbered from 1"
                     : "the headers do not say what the table is",
            reading);
}

/* A number beyond the last label belongs to nothing. */
static void require_labelled(const reader *r, int header)
{
    const rb_table *table = &r->m.table;
    for (int row = header + 1, width = header < 0 ? 0 : rb_row_width(table, header);
         width && row < table->rows; row++)
        if (rb_looks_like_quantity(rb_cell_at(table, row, width).text))
            rb_file_fail(r->file, rb_cell_at(table, row, width).at,
                         "this number is in a column without a label");
}

void rb_read_matrix(rb_table_file *tables)
{
    rb_file *file = tables->file;
    const rb_layout *layout = &tables->layout;
    const bool is_loose = rb_has_loose_labels(file);
    reader r = {file, *layout->matrix, rb_labels_of(file, is_loose), rb_labels_of(file, is_loose)};
    const rb_problem_type *type = layout->type;
    corner_of(&r);
    rb_choose_type(file->pool, &file->problem, type);
    require_labelled(&r, layout->header);
    warn_of_layout(&r, layout);
    static void (*const READERS[])(reader *) = {[RB_TICKS] = read_ticks,
                                                [RB_SITE_COSTS] = read_sites,
                                                [RB_SHIPPING_COSTS] = read_transport,
                                                [RB_PAIR_COSTS] = read_assignment,
                                                [RB_DISTANCES] = read_distances};
    const rb_matrix_form form = rb_kind_of(type)->matrix;
    if (form != RB_TICKS)
        survey_body(&r);
    READERS[form](&r);
    /* Where the supplies and the demands meet stands their total. */
    if (r.m.first.figures[RB_OWN_SUPPLY] >= 0 && r.m.second.figures[RB_OWN_DEMAND] >= 0)
        rb_use(rb_matrix_cell(&r.m, r.m.second.figures[RB_OWN_DEMAND], r.m.first.figures[RB_OWN_SUPPLY]));
}
