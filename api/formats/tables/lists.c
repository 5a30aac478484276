/* A spreadsheet of arcs, sets, pairs or items. */
#include "formats/tables/layout.h"

#include <limits.h>
#include <math.h>
#include <string.h>

typedef struct {
    rb_file *file;
    rb_csv_layout layout;
    rb_table table;
    int row;
    rb_names first, second; /* the nodes; or the left and the right ones; or the sets and the elements */
} reader;

static rb_cell cell_of(const reader *r, rb_role role)
{
    return rb_cell_at(&r->table, r->row, r->layout.columns[role]);
}

/* False after the last row. Skips the header where an export repeats it. */
static bool next_row(reader *r)
{
    const int header = r->layout.header;
    while (++r->row < r->table.rows) {
        const int width = rb_row_width(&r->table, r->row),
                  columns = header < 0 ? width : rb_row_width(&r->table, header);
        bool repeats = header >= 0 && width == columns;
        for (int c = 0; repeats && c < width; c++)
            repeats = !strcmp(rb_cell_at(&r->table, r->row, c).text, rb_cell_at(&r->table, header, c).text);
        if (width > columns && rb_looks_like_number(rb_cell_at(&r->table, r->row, columns).text))
            rb_file_fail(
                r->file, rb_cell_at(&r->table, r->row, columns).at,
                "the row has more cells than the header; put quotes around a cell that holds a \"%c\"",
                r->table.separator);
        if (!repeats)
            return true;
    }
    return false;
}

static int read_label(const reader *r, rb_names *names, rb_role role)
{
    const rb_cell cell = cell_of(r, role);
    if (!*cell.text)
        rb_file_fail(r->file, cell.at, "the column \"%s\" is empty in this row", rb_role_names[role]);
    return rb_add_name(names, cell.text, strlen(cell.text));
}

static double read_number(const reader *r, rb_role role, bool may_be_negative, bool *is_share)
{
    const rb_cell cell = cell_of(r, role);
    const double value = rb_cell_number(&r->table, cell,
                                        role == RB_COST     ? "a cost"
                                        : role == RB_WEIGHT ? "a weight"
                                                            : "a deviation",
                                        is_share);
    if (value < 0 && !may_be_negative)
        rb_file_fail(r->file, cell.at, "the %s is negative; it must be 0 or more", rb_role_names[role]);
    return value;
}

static double read_cost(const reader *r)
{
    bool is_share = false;
    return read_number(r, RB_COST, !r->layout.type->is_nonnegative, &is_share);
}

/* An empty cell is no deviation. A percentage is of the cost, unless the cost is a percentage too. */
static double read_deviation(const reader *r, double cost)
{
    if (!*cell_of(r, RB_DEVIATION).text)
        return 0;
    bool is_share = false;
    const double value = read_number(r, RB_DEVIATION, false, &is_share);
    if (is_share)
        return strchr(cell_of(r, RB_COST).text, '%') ? value : value * fabs(cost);
    const bool in_percent =
        r->layout.header >= 0 &&
        strchr(rb_cell_at(&r->table, r->layout.header, r->layout.columns[RB_DEVIATION]).text, '%');
    return in_percent ? value / 100 * fabs(cost) : value;
}

/* The deviation and the name of variable j. */
static void read_extras(const reader *r, int j)
{
    rb_file *file = r->file;
    if (r->layout.columns[RB_DEVIATION] >= 0)
        RB_RESERVE(file->pool, file->deviations, j)[j] = read_deviation(r, file->problem.costs[j]);
    const char *name = cell_of(r, RB_NAME).text;
    RB_RESERVE(file->pool, file->problem.names, j)[j] = *name ? name : NULL;
}

static void read_graph(reader *r)
{
    rb_file *file = r->file;
    rb_problem *problem = &file->problem;
    const bool is_cover = problem->type == &rb_vertex_cover, two_sided = problem->type == &rb_assignment;
    while (next_row(r)) {
        const int from = read_label(r, &r->first, two_sided ? RB_LEFT : RB_FROM);
        const int to = two_sided ? read_label(r, &r->second, RB_RIGHT) : read_label(r, &r->first, RB_TO);
        rb_add_link(r->file, from, to, is_cover ? 1 : read_cost(r));
        if (!is_cover)
            read_extras(r, file->graph.links - 1);
    }
    file->graph.nodes = r->first.count;
    file->graph.second_nodes = r->second.count;
    file->graph.labels = RB_NEW(r->file->pool, const char *, file->graph.nodes + file->graph.second_nodes);
    for (int v = 0; v < file->graph.nodes + file->graph.second_nodes; v++)
        file->graph.labels[v] =
            v < file->graph.nodes ? r->first.names[v] : r->second.names[v - file->graph.nodes];
    if (!is_cover) {
        rb_finish_links(r->file);
        return;
    }
    problem->variables = file->graph.nodes;
    problem->costs = rb_filled(r->file->pool, file->graph.nodes, 1);
}

/* A set's cost and deviation may stand in each of its rows, or in one only. */
static void merge_value(const reader *r, rb_role role, double *known, double value)
{
    if (!isnan(*known) && *known != value)
        rb_file_fail(r->file, cell_of(r, role).at, "an earlier row gives this set the %s %.15g",
                     rb_role_names[role], *known);
    *known = value;
}

/* One element, or with `is_list` several between commas, semicolons or bars. */
static void read_members(reader *r, rb_matrix *members, bool is_list)
{
    const char *at = cell_of(r, RB_ELEMENT).text;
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
            rb_matrix_add(r->file->pool, members, rb_add_name(&r->second, at, length), 1);
        at = next;
    }
    rb_matrix_end_line(r->file->pool, members);
}

/* Either each row is one membership, or each set has one row that lists its elements. */
static void read_sets(reader *r)
{
    rb_file *file = r->file;
    rb_problem *problem = &file->problem;
    rb_matrix set_of_row = {0}, *members = RB_NEW(file->pool, rb_matrix, 1);
    while (next_row(r)) {
        rb_matrix_add(file->pool, &set_of_row, read_label(r, &r->first, RB_SET), 1);
        rb_matrix_end_line(file->pool, &set_of_row);
    }
    const int n = problem->variables = r->first.count;
    problem->costs = rb_filled(file->pool, n, r->layout.columns[RB_COST] < 0 ? 1 : NAN);
    double *deviations = rb_filled(file->pool, n, NAN);
    r->row = r->layout.header;
    for (int k = 0; k < set_of_row.lines && next_row(r); k++) {
        const int j = set_of_row.index[k];
        if (*cell_of(r, RB_COST).text || isnan(problem->costs[j]))
            merge_value(r, RB_COST, &problem->costs[j], read_cost(r));
        if (*cell_of(r, RB_DEVIATION).text)
            merge_value(r, RB_DEVIATION, &deviations[j], read_deviation(r, problem->costs[j]));
        read_members(r, members, set_of_row.lines == n);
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
    file->deviations = r->layout.columns[RB_DEVIATION] < 0 ? NULL : deviations;
    problem->names = r->first.names;
    file->graph.nodes = r->second.count;
    file->graph.labels = r->second.names;
}

static void read_items(reader *r)
{
    rb_file *file = r->file;
    rb_problem *problem = &file->problem;
    double **weights = rb_find_field(problem->type, "weights") ? rb_field_value(problem, "weights") : NULL;
    while (next_row(r)) {
        const int j = problem->variables++;
        if (rb_word_is((rb_word){cell_of(r, RB_NAME).text, (int)strlen(cell_of(r, RB_NAME).text)},
                       "total|totals|sum|grand total") &&
            r->row == r->table.rows - 1)
            rb_file_fail(file, cell_of(r, RB_NAME).at,
                         "the last row looks like a total, not an item; delete it or rename it");
        RB_RESERVE(file->pool, problem->costs, j)[j] = read_cost(r);
        if (weights)
            RB_RESERVE(file->pool, *weights, j)[j] = read_number(r, RB_WEIGHT, false, NULL);
        read_extras(r, j);
        if (!problem->names[j])
            problem->names[j] = rb_format(file->pool, "item %d", j + 1);
    }
    if (weights) {
        rb_set_field(
            problem, "capacity",
            rb_number_setting(file, RB_CAPACITY, "items with weights make a knapsack, which needs one"));
        return;
    }
    rb_set_field(problem, "choose",
                 rb_number_setting(file, RB_CHOOSE, "a table of items needs the number to choose"));
}

static bool is_column_empty(reader r, rb_role role)
{
    while (next_row(&r))
        if (*cell_of(&r, role).text)
            return false;
    return true;
}

void rb_read_csv(rb_file *file)
{
    reader r = {file, rb_find_layout(file), .first = {.pool = file->pool}, .second = {.pool = file->pool}};
    if (r.layout.fault)
        rb_file_fail(file, r.layout.fault_at, "%s", r.layout.fault);
    r.table = rb_read_table(file, r.layout.separator, INT_MAX);
    r.row = r.layout.header;
    if (r.row + 1 == r.table.rows)
        rb_file_fail(file, file->text + file->length, "there are no rows below the header");
    if (is_column_empty(r, RB_DEVIATION)) /* or a budget on it would quietly protect against nothing */
        r.layout.columns[RB_DEVIATION] = -1;
    for (int role = RB_COST; role <= RB_DEVIATION; role++)
        rb_learn_decimal_mark(&r.table, r.row + 1, r.layout.columns[role]);
    const rb_problem_type *type = r.layout.type;
    rb_choose_type(file->pool, &file->problem, type);
    const rb_cell costs =
        r.row < 0 ? (rb_cell){"", ""} : rb_cell_at(&r.table, r.row, r.layout.columns[RB_COST]);
    const bool is_items = type == &rb_selection || type == &rb_knapsack,
               has_sense = rb_find_field(type, "sense");
    /* An assignment whose gains were named as its column of costs minimizes them. */
    file->problem.maximize =
        has_sense && rb_is_header_of_gains(costs.text) && (is_items || !file->columns[RB_COST]);
    if (!is_items && !has_sense && !file->columns[RB_COST] && rb_is_header_of_gains(costs.text))
        rb_file_fail(file, costs.at,
                     "\"%.80s\" sounds like a gain, and a %s minimizes; if it is a cost, name it as the "
                     "column \"cost\"",
                     costs.text, type->name);
    (is_items ? read_items : type == &rb_set_cover ? read_sets : read_graph)(&r);
}

static void describe_row(rb_text *text, const char *key, const rb_table *table, int row, int width)
{
    rb_put_key(text, key);
    rb_put(text, "[");
    for (int c = 0; c < width; c++)
        rb_put_string_field(text, NULL, row < 0 ? "" : rb_cell_at(table, row, c).text);
    rb_put(text, "]");
}

void rb_describe_csv(rb_text *text, rb_file *file)
{
    enum { ROWS_SHOWN = 5, WIDEST = 200 };
    const rb_csv_layout layout = rb_find_layout(file);
    const rb_table table = rb_read_table(file, layout.separator, layout.header + 1 + ROWS_SHOWN);
    const int width = (int)rb_min(rb_row_width(&table, layout.header < 0 ? 0 : layout.header), WIDEST);
    rb_put_string_field(text, "as", layout.type ? layout.type->name : NULL);
    describe_row(text, "headers", &table, layout.header, width);
    rb_put(text, ",\"rows\":[");
    for (int row = layout.header + 1; row < table.rows; row++)
        describe_row(text, NULL, &table, row, width);
    rb_put(text, "],\"columns\":{");
    for (int role = 0; role < RB_ROLES; role++)
        if (layout.columns[role] >= 0)
            rb_put_number_field(text, rb_role_names[role], layout.columns[role] + 1);
    rb_put(text, "}");
}
