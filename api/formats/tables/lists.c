/* A list of arcs, sets, pairs or items. */
#include "formats/tables/figures.h"
#include "formats/tables/rows.h"

#include <math.h>
#include <string.h>

typedef struct {
    rb_list list;
    rb_file *file;
    rb_labels first, second; /* the nodes; or the left and the right ones; or the sets and the elements */
    rb_table_file *tables;
} reader;

static rb_cell text_in(const reader *r, int row, rb_role role)
{
    const rb_cell cell = rb_list_cell(&r->list, row, role);
    if (rb_is_faulty(r->file, cell))
        rb_refuse_cell(r->file, cell, "a label");
    return rb_use(cell);
}

static int read_label(const reader *r, int row, rb_labels *labels, rb_role role)
{
    const rb_cell cell = text_in(r, row, role);
    if (!*cell.text)
        rb_file_fail_beside(
            r->file, cell.at, cell.beyond,
            rb_format(r->file->pool, "the column \"%s\" is empty in this row", rb_role_names[role]));
    return rb_add_label(labels, cell.text, strlen(cell.text));
}

static void add_source(reader *r, int place, int variable, bool is_barred)
{
    rb_list *list = &r->list;
    RB_RESERVE(r->file->pool, list->sources, list->source_count);
    list->sources[list->source_count++] = (rb_source){place, variable, is_barred};
}

/* The deviation and the name of variable j. */
static void read_extras(const reader *r, int row, int j, rb_amount cost)
{
    rb_file *file = r->file;
    if (r->list.spread >= 0)
        RB_RESERVE(file->pool, file->deviations, j)[j] = rb_deviation_in(&r->list, row, cost);
    const char *name = text_in(r, row, RB_NAME).text;
    RB_RESERVE(file->pool, file->problem.names, j)[j] = *name ? name : NULL;
}

/* A worst case is that of the way there, so the way back has the same deviation. */
static void read_way_back(reader *r, int place, int from, int to, rb_amount there)
{
    const rb_list *list = &r->list;
    const int row = list->rows.index[place], j = r->file->graph.links;
    const bool has_own = *rb_list_cell(list, row, RB_REVERSE_COST).text && !list->layout.lacks_costs;
    const rb_amount cost = has_own ? rb_reverse_cost_in(list, row) : there;
    rb_add_link(r->file, to, from, cost.value);
    rb_note_origin(r->file->tables,
                   (rb_origin){rb_list_cell(list, row, has_own ? RB_REVERSE_COST : RB_COST), RB_OWN_COST, j});
    read_extras(r, row, j, list->spread == RB_COST || list->spread == RB_DEVIATION ? cost : there);
    add_source(r, place, j, !has_own && list->is_barred[row]);
    r->file->reading.has_ways_back |= !has_own;
}

static void read_graph(reader *r)
{
    rb_file *file = r->file;
    rb_problem *problem = &file->problem;
    const rb_table_kind *kind = rb_kind_of(problem->type);
    rb_labels *heads = kind->has_two_groups ? &r->second : &r->first;
    const bool *has_way_back = rb_find_ways_back(&r->list);
    for (int k = 0; k < r->list.rows.count; k++) {
        const int row = r->list.rows.index[k], j = file->graph.links;
        const int from = read_label(r, row, &r->first, kind->label),
                  to = read_label(r, row, heads, kind->label + 1);
        const rb_amount cost = kind->has_unit_costs ? (rb_amount){1} : rb_cost_in(&r->list, row);
        rb_add_link(file, from, to, cost.value);
        if (kind->has_unit_costs)
            continue;
        rb_note_origin(file->tables, (rb_origin){rb_list_cell(&r->list, row, RB_COST), RB_OWN_COST, j});
        read_extras(r, row, j, cost);
        add_source(r, k, j, r->list.is_barred[row]);
        if (has_way_back[k])
            read_way_back(r, k, from, to, cost);
    }
    rb_take_labels(file, &r->first, kind->has_two_groups ? heads : NULL);
    if (!kind->has_unit_costs) {
        rb_finish_links(file);
        return;
    }
    problem->variables = file->graph.nodes;
    problem->costs = rb_filled(file->pool, file->graph.nodes, 1);
}

/* A set's cost and deviation may stand in each of its rows, or in one only. */
static void merge_value(const reader *r, int row, rb_role role, double *known, double value)
{
    if (!isnan(*known) && *known != value)
        rb_file_fail(r->file, rb_list_cell(&r->list, row, role).at,
                     "an earlier row gives this set the %s %.15g", role == RB_COST ? "cost" : "deviation",
                     *known);
    *known = value;
}

/* One element, or with `is_list` several between commas, semicolons or bars. */
static void read_members(reader *r, int row, rb_matrix *members, bool is_list)
{
    const char *at = text_in(r, row, RB_ELEMENT).text;
    const char *separators = !is_list                        ? ""
                             : strpbrk(at, ";|")             ? ";|"
                             : at[strspn(at, "0123456789 ")] ? ","
                                                             : " ";
    while (*(at += strspn(at, " "))) {
        size_t length = strcspn(at, separators);
        const char *next = at + length + (at[length] != '\0');
        while (length && at[length - 1] == ' ')
            length--;
        if (length)
            rb_matrix_add(r->file->pool, members, rb_add_label(&r->second, at, length), 1);
        at = next;
    }
    rb_matrix_end_line(r->file->pool, members);
}

static void read_set_amounts(const reader *r, int row, double *cost, double *deviation)
{
    const rb_list *list = &r->list;
    const rb_role priced = list->layout.columns[RB_COST] < 0 ? RB_HIGH : RB_COST;
    rb_amount own = {*cost};
    if (*rb_list_cell(list, row, priced).text || isnan(*cost)) {
        own = rb_cost_in(list, row);
        merge_value(r, row, RB_COST, cost, own.value);
    }
    if (list->spread >= 0 && *rb_list_cell(list, row, (rb_role)list->spread).text)
        merge_value(r, row, (rb_role)list->spread, deviation, rb_deviation_in(list, row, own));
}

/* Either each row is one membership, or each set has one row that lists its elements. */
static void read_sets(reader *r)
{
    rb_file *file = r->file;
    rb_problem *problem = &file->problem;
    const rb_indices data = r->list.rows;
    rb_matrix set_of_row = {0}, *members = RB_NEW(file->pool, rb_matrix, 1);
    for (int k = 0; k < data.count; k++) {
        rb_matrix_add(file->pool, &set_of_row, read_label(r, data.index[k], &r->first, RB_SET), 1);
        rb_matrix_end_line(file->pool, &set_of_row);
    }
    const int n = problem->variables = r->first.count, *columns = r->list.layout.columns;
    problem->costs = rb_filled(file->pool, n, columns[RB_COST] < 0 && columns[RB_HIGH] < 0 ? 1 : NAN);
    double *deviations = rb_filled(file->pool, n, NAN);
    for (int k = 0; k < data.count; k++) {
        read_set_amounts(r, data.index[k], &problem->costs[set_of_row.index[k]],
                         &deviations[set_of_row.index[k]]);
        read_members(r, data.index[k], members, data.count == n);
        add_source(r, k, set_of_row.index[k], r->list.is_barred[data.index[k]]);
    }
    rb_matrix *sets = rb_field_value(problem, "sets");
    const rb_matrix rows_of_set = rb_transpose(file->pool, &set_of_row, n);
    for (int j = 0; j < n; j++) {
        const rb_sparse rows = rb_line(&rows_of_set, j);
        for (int k = 0; k < rows.count; k++) {
            const rb_sparse listed = rb_line(members, rows.index[k]);
            for (int e = 0; e < listed.count; e++)
                rb_matrix_add(file->pool, sets, listed.index[e], 1);
        }
        rb_matrix_end_line(file->pool, sets);
        deviations[j] = isnan(deviations[j]) ? 0 : deviations[j];
    }
    file->deviations = r->list.spread < 0 ? NULL : deviations;
    problem->names = r->first.spellings;
    rb_warn_of_similar_labels(&r->first);
    rb_take_labels(file, &r->second, NULL);
    if (columns[RB_COST] < 0 && columns[RB_HIGH] < 0 && r->list.spread < 0 && !r->list.layout.takes_days) {
        rb_side side = rb_side_of_labels(&r->first);
        rb_price_sets(r->tables, &side);
    }
}

/* Its deviation stands in a column of its own, or after a ±. */
static double read_weight(const reader *r, int row, int j)
{
    const rb_list *list = &r->list;
    const rb_measure *measure = &list->measures[RB_WEIGHT];
    const rb_cell cell = rb_use(rb_list_cell(list, row, RB_WEIGHT));
    const rb_amount weight = rb_read_amount(measure, cell);
    const int role = list->weight_spread;
    if (weight.is_share || (weight.spread.text && role >= 0))
        rb_refuse_cell(r->file, cell, "a weight");
    if (weight.value < 0)
        rb_file_fail(r->file, cell.at, "the weight is negative; it must be 0 or more");
    if (role >= 0) {
        const rb_cell spread = rb_use(rb_list_cell(list, row, (rb_role)role));
        r->file->weight_deviations[j] = role == RB_WEIGHT_WORST
                                            ? rb_read_worst(&list->measures[role], spread, weight, false)
                                            : rb_read_deviation(&list->measures[role], spread, weight);
    } else if (weight.spread.text) {
        r->file->weight_deviations[j] = rb_read_deviation(measure, weight.spread, weight);
    }
    return weight.value;
}

static void read_items(reader *r)
{
    rb_file *file = r->file;
    rb_problem *problem = &file->problem;
    double **weights = rb_find_field(problem->type, "weights") ? rb_field_value(problem, "weights") : NULL;
    if (r->list.weight_spread >= 0 || r->list.measures[RB_WEIGHT].has_spreads)
        file->weight_deviations = RB_NEW(file->pool, double, r->list.rows.count);
    for (int j = 0; j < r->list.rows.count; j++, problem->variables++) {
        const int row = r->list.rows.index[j];
        const rb_amount cost = rb_cost_in(&r->list, row);
        RB_RESERVE(file->pool, problem->costs, j)[j] = cost.value;
        if (weights)
            RB_RESERVE(file->pool, *weights, j)[j] = read_weight(r, row, j);
        read_extras(r, row, j, cost);
        add_source(r, j, j, r->list.is_barred[row]);
        if (!problem->names[j])
            problem->names[j] = rb_format(file->pool, "item %d", j + 1);
    }
}

/* An assignment whose gains were named as its column of costs minimizes them. */
static void find_sense(const rb_list *list)
{
    rb_file *file = list->file;
    const rb_problem_type *type = list->layout.type;
    const int column = list->layout.columns[list->layout.columns[RB_COST] < 0 ? RB_HIGH : RB_COST];
    const char *header = rb_header_over(list, column), *sense = file->settings[RB_SENSE];
    const bool is_items = rb_kind_of(type)->list == RB_LIST_OF_ITEMS,
               has_sense = rb_find_field(type, "sense");
    /* Where the user names the column, only the first words overrule the minimizing. */
    const bool are_gains = rb_is_header_of_gains(file->pool, header) &&
                           (!file->columns[RB_COST] || (is_items && rb_rank_of_header(header, RB_COST) >= 0));
    file->problem.maximize = has_sense && (sense ? !strcmp(sense, "maximize") : are_gains);
    if (!is_items && !has_sense && are_gains)
        rb_file_fail(file, rb_cell_at(&list->table, list->layout.header, column).at,
                     "\"%.80s\" sounds like a gain, and a %s minimizes; if it is a cost, name it as the "
                     "column \"cost\"",
                     header, type->name);
    if (has_sense && !sense && !are_gains && (list->layout.is_guessed || list->layout.lacks_costs) &&
        rb_meaning_of(file->pool, header) != RB_COST)
        rb_warn_of_guessed_sense(file);
}

static void read_days(reader *r)
{
    rb_list *list = &r->list;
    rb_file *file = r->file;
    const rb_indices days = rb_days_of(&list->table, &list->layout, list->layout.header);
    rb_figures figures = rb_start_figures(
        &list->table,
        rb_header_over(list, days.index[0]) + strcspn(rb_header_over(list, days.index[0]), "(["), "");
    for (int day = 0; day < days.count; day++)
        rb_add_day(&figures, rb_header_over(list, days.index[day]), true);
    for (int e = 0; e < list->source_count; e++) {
        const rb_source *each = &list->sources[e];
        const int row = list->rows.index[each->place];
        for (int day = 0; day < days.count && days.index[day] < rb_row_width(&list->table, row); day++)
            rb_add_figure(&figures, (rb_figure_at){day, each->variable, row, days.index[day]});
    }
    file->past = rb_finish_figures(&figures, &file->problem);
    rb_fill_with_own_costs(file, &file->problem, file->past);
}

static const char *ways_of(const rb_list *list)
{
    const int *columns = list->layout.columns,
              column = columns[columns[RB_ONE_WAY] < 0 ? RB_REVERSE_COST : RB_ONE_WAY];
    return column >= 0
               ? rb_format(list->file->pool, "going back along a link where the column \"%.40s\" allows it",
                           rb_header_over(list, column))
           : rb_is_two_way(list->file) ? "going either way along each link"
                                       : "going along each link only as it is listed";
}

/* Those that other tables gave stay. */
static void note_words(const rb_list *list, rb_wording *words)
{
    const int *columns = list->layout.columns;
    const rb_table_kind *kind = rb_kind_of(list->layout.type);
    const char *cost = rb_header_over(list, columns[RB_COST]);
    words->first = rb_header_over(list, columns[kind->label]);
    words->second = rb_header_over(list, columns[kind->label + 1]);
    if (!words->cost && (columns[RB_COST] >= 0 || columns[RB_HIGH] >= 0))
        words->cost = *cost ? cost : "cost";
    if (!words->spread && list->spread > RB_COST)
        words->spread = rb_header_over(list, columns[list->spread]);
    words->weight = rb_header_over(list, columns[RB_WEIGHT]);
    words->weight_spread =
        list->weight_spread < 0 ? NULL : rb_header_over(list, columns[list->weight_spread]);
    words->ways = ways_of(list);
}

void rb_read_list(rb_table_file *tables)
{
    rb_file *file = tables->file;
    const bool is_loose = rb_has_loose_labels(file);
    reader r = {{file, tables->layout, tables->table},
                file,
                rb_labels_of(file, is_loose),
                rb_labels_of(file, is_loose),
                tables};
    const rb_layout *layout = &r.list.layout;
    rb_find_rows(&r.list);
    rb_join_list(tables, &r.list);
    const rb_table_kind *kind = rb_kind_of(layout->type);
    rb_choose_type(file->pool, &file->problem, layout->type);
    find_sense(&r.list);
    rb_find_conditions(&r.list);
    rb_fold_log(&r.list);
    rb_find_barred_rows(&r.list);
    rb_measure_columns(&r.list);
    static void (*const READERS[])(reader *) = {
        [RB_LIST_OF_ITEMS] = read_items, [RB_LIST_OF_SETS] = read_sets, [RB_LIST_OF_LINKS] = read_graph};
    READERS[kind->list](&r);
    if (kind->is_joined)
        rb_finish_joined_list(tables, &r.list, &r.first);
    if (kind->has_weights)
        rb_read_budget(tables, &r.list);
    rb_read_list_conditions(&r.list);
    file->problem.lacks_costs = layout->lacks_costs && !tables->words.cost && !kind->has_unit_costs;
    if (layout->takes_days)
        read_days(&r);
    if (r.list.is_own_history)
        rb_read_own_history(&r.list.table);
    rb_account_for_columns(&r.list);
    tables->layout = *layout;
    note_words(&r.list, &tables->words);
}
