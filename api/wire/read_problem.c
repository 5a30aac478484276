/* A job's "problem": one reader a type. */
#include "wire/wire.h"
#include "json/names.h"

#include <math.h>
#include <string.h>

int rb_largest_count = 20000000;

typedef struct {
    rb_pool *pool;
    const rb_json *value;
    rb_problem *problem;
} reader;

/* Nodes or elements: all numbers below a count, or all strings. */
typedef struct {
    rb_json count;
    rb_names labels;
    bool has_numbers;
} node_space;

static node_space nodes_counted_by(const reader *r, const char *field)
{
    return (node_space){rb_json_member(r->value, field), {.pool = r->pool}, false};
}

static int read_node(node_space *space, const rb_json *value)
{
    const bool is_label = value->kind == RB_JSON_STRING;
    const int node = is_label
                         ? rb_add_name(&space->labels, rb_json_string(value), strlen(rb_json_string(value)))
                         : rb_json_integer(value);
    space->has_numbers |= !is_label;
    if (space->has_numbers && space->labels.count)
        rb_json_fail(value, "numbers and strings are mixed here; use one or the other throughout");
    return node;
}

static int count_nodes(const node_space *space)
{
    if (!rb_json_given(&space->count) && space->has_numbers)
        rb_json_fail(&space->count,
                     "the field \"%s\" is missing; it may be left out only when names are used",
                     space->count.key);
    const int count = rb_json_given(&space->count) ? rb_json_integer(&space->count) : space->labels.count;
    if (count < space->labels.count)
        rb_json_fail(&space->count,
                     count < 0 ? "%d is negative" : "it is %d, and %d different names are used", count,
                     space->labels.count);
    if (count > rb_largest_count)
        rb_json_fail(&space->count, "%d is above the limit of %d", count, rb_largest_count);
    return count;
}

static const char **read_strings(rb_pool *pool, const rb_json *array, int count, const char *things)
{
    rb_json_expect_length(array, count, things);
    const char **strings = RB_NEW(pool, const char *, count);
    for (int k = 0; k < count; k++) {
        const rb_json item = rb_json_item(array, k);
        if (item.kind != RB_JSON_NULL || strcmp(array->key, "labels") != 0)
            strings[k] = RB_COPY(pool, rb_json_string(&item), strlen(rb_json_string(&item)) + 1);
    }
    return strings;
}

/* Counts the nodes, and labels them by their names or by the field "labels". `second` may be NULL. */
static void finish_nodes(const reader *r, const node_space *first, const node_space *second)
{
    rb_problem *problem = r->problem;
    problem->nodes = count_nodes(first);
    problem->right = second ? count_nodes(second) : 0;
    const rb_json labels = rb_json_member(r->value, "labels");
    const bool named = first->labels.count || (second && second->labels.count);
    if (rb_json_given(&labels) && named)
        rb_json_fail(&labels, "\"labels\" is for nodes given as numbers, and these have names already");
    if (rb_json_given(&labels))
        problem->labels = read_strings(r->pool, &labels, problem->nodes + problem->right, first->count.key);
    if (!named)
        return;
    problem->labels = RB_NEW(r->pool, const char *, problem->nodes + problem->right);
    for (int v = 0; v < first->labels.count; v++)
        problem->labels[v] = first->labels.names[v];
    for (int v = 0; second && v < second->labels.count; v++)
        problem->labels[problem->nodes + v] = second->labels.names[v];
}

static void read_links(const reader *r, const char *field, node_space *first, node_space *second)
{
    const rb_json links = rb_json_required(r->value, field);
    r->problem->links = rb_json_length(&links);
    r->problem->ends = RB_NEW(r->pool, int, 2 * (size_t)links.count);
    for (int k = 0; k < links.count; k++) {
        const rb_json link = rb_json_item(&links, k);
        rb_json_expect_length(&link, 2, "ends");
        const rb_json from = rb_json_item(&link, 0), to = rb_json_item(&link, 1);
        r->problem->ends[2 * k] = read_node(first, &from);
        r->problem->ends[2 * k + 1] = read_node(second, &to);
    }
}

static int find_label(const rb_problem *problem, const rb_names *index, const rb_json *place,
                      const char *label)
{
    const int node = index->count ? rb_find_name(index, label, strlen(label)) : rb_find_node(problem, label);
    const char *nearest =
        node < 0 && problem->labels ? rb_nearest_name(label, problem->labels, problem->nodes) : NULL;
    if (node < 0)
        rb_json_fail(place, "no node is named \"%.200s\"%s%.200s%s", label,
                     nearest ? "; the nearest name is \"" : "", nearest ? nearest : "", nearest ? "\"" : "");
    return node;
}

static void read_position(rb_problem *problem, int node, const rb_json *pair)
{
    if (pair->kind == RB_JSON_NULL || pair->kind == RB_JSON_ABSENT)
        return;
    rb_json_expect_length(pair, 2, "coordinates of a point");
    for (int axis = 0; axis < 2; axis++) {
        const rb_json item = rb_json_item(pair, axis);
        problem->coordinates[2 * node + axis] = rb_json_number(&item);
    }
}

static void read_coordinates(const reader *r, const rb_names *index)
{
    const rb_json given = rb_json_member(r->value, "coordinates");
    if (!rb_json_given(&given))
        return;
    r->problem->coordinates = rb_filled(r->pool, 2 * r->problem->nodes, NAN);
    rb_json pair;
    for (void *cursor = NULL; given.kind == RB_JSON_OBJECT && rb_json_next_member(&given, &cursor, &pair);)
        read_position(r->problem, find_label(r->problem, index, &pair, pair.key), &pair);
    if (given.kind != RB_JSON_OBJECT)
        rb_json_expect_length(&given, r->problem->nodes, "nodes");
    for (int v = 0; v < given.count; v++) {
        pair = rb_json_item(&given, v);
        read_position(r->problem, v, &pair);
    }
}

static node_space read_graph(const reader *r, const char *field)
{
    node_space nodes = nodes_counted_by(r, "nodes");
    read_links(r, field, &nodes, &nodes);
    for (int end = 0; !r->problem->links && !strcmp(field, "arcs") && end < 2; end++) {
        const rb_json given = rb_json_required(r->value, end ? "target" : "source");
        read_node(&nodes, &given);
    }
    finish_nodes(r, &nodes, NULL);
    read_coordinates(r, &nodes.labels);
    r->problem->variables = r->problem->links;
    return nodes;
}

static void read_set_cover(const reader *r)
{
    const rb_json sets = rb_json_required(r->value, "sets");
    node_space elements = nodes_counted_by(r, "elements");
    for (int j = 0; j < rb_json_length(&sets); j++) {
        const rb_json set = rb_json_item(&sets, j);
        for (int e = 0, size = rb_json_length(&set); e < size; e++) {
            const rb_json element = rb_json_item(&set, e);
            rb_matrix_add(r->pool, &r->problem->sets, read_node(&elements, &element), 1);
        }
        rb_matrix_end_line(r->pool, &r->problem->sets);
    }
    finish_nodes(r, &elements, NULL);
    r->problem->variables = sets.count;
}

static void read_vertex_cover(const reader *r)
{
    rb_problem *problem = r->problem;
    const node_space nodes = read_graph(r, "edges");
    problem->variables = problem->nodes;
    if (nodes.labels.count == problem->nodes && problem->nodes)
        problem->names = problem->labels;
}

static void read_shortest_path(const reader *r)
{
    const node_space nodes = read_graph(r, "arcs");
    for (int end = 0; end < 2; end++) {
        const rb_json given = rb_json_required(r->value, end ? "target" : "source");
        if (nodes.labels.count && given.kind == RB_JSON_NUMBER)
            rb_json_fail(&given, "the arcs give nodes by name, so this must be a name too");
        *(end ? &r->problem->target : &r->problem->source) =
            given.kind == RB_JSON_STRING
                ? find_label(r->problem, &nodes.labels, &given, rb_json_string(&given))
                : rb_json_integer(&given);
    }
}

static void read_spanning_tree(const reader *r)
{
    read_graph(r, "edges");
}

static void read_assignment(const reader *r)
{
    node_space left = nodes_counted_by(r, "left"), right = nodes_counted_by(r, "right");
    read_links(r, "pairs", &left, &right);
    finish_nodes(r, &left, &right);
    r->problem->variables = r->problem->links;
}

static void read_selection(const reader *r)
{
    const rb_json choose = rb_json_required(r->value, "choose");
    r->problem->choose = rb_json_integer(&choose);
}

static void read_knapsack(const reader *r)
{
    const rb_json weights = rb_json_required(r->value, "weights"),
                  capacity = rb_json_required(r->value, "capacity");
    const int n = r->problem->variables;
    r->problem->weights = rb_dense_of(r->pool, rb_json_vector(r->pool, &weights, n, "costs"), n);
    r->problem->capacity = rb_json_number(&capacity);
}

/* One value for every column, or one each. Null is `none`. */
static void read_per_column(const reader *r, const char *key, double none, double *values)
{
    const rb_json given = rb_json_member(r->value, key);
    const int n = r->problem->variables;
    if (given.kind == RB_JSON_ARRAY)
        rb_json_expect_length(&given, n, "costs");
    for (int j = 0; j < n && (rb_json_given(&given) || given.is_null); j++) {
        const rb_json item = given.kind == RB_JSON_ARRAY ? rb_json_item(&given, j) : given;
        values[j] = item.kind == RB_JSON_NULL || item.is_null ? none : rb_json_number(&item);
    }
}

static void read_row(const reader *r, const rb_json *row)
{
    rb_problem *problem = r->problem;
    rb_model *model = &problem->model;
    rb_json_allow(row, "indices values lower upper name");
    const rb_json lower = rb_json_member(row, "lower"), upper = rb_json_member(row, "upper"),
                  name = rb_json_member(row, "name");
    if (!rb_json_given(&lower) && !rb_json_given(&upper) && !lower.is_null && !upper.is_null)
        rb_json_fail(row, "a row needs \"lower\", \"upper\" or both");
    rb_json_add_line(r->pool, &model->by_row, row, model->columns, "variables");
    model->row_lower[row->index] = rb_json_given(&lower) ? rb_json_number(&lower) : -INFINITY;
    model->row_upper[row->index] = rb_json_given(&upper) ? rb_json_number(&upper) : INFINITY;
    if (rb_json_given(&name)) {
        if (!problem->row_names)
            problem->row_names = RB_NEW(r->pool, const char *, row->parent->count);
        problem->row_names[row->index] = rb_format(r->pool, "%s", rb_json_string(&name));
    }
}

static void read_milp(const reader *r)
{
    rb_model *model = &r->problem->model;
    *model = rb_binary_model(r->pool, r->problem->variables);
    read_per_column(r, "lower", -INFINITY, model->lower);
    read_per_column(r, "upper", INFINITY, model->upper);
    const rb_json integer = rb_json_member(r->value, "integer"), offset = rb_json_member(r->value, "offset");
    if (integer.kind == RB_JSON_ARRAY)
        rb_json_expect_length(&integer, model->columns, "costs");
    for (int j = 0; j < model->columns && rb_json_given(&integer); j++) {
        const rb_json item = integer.kind == RB_JSON_ARRAY ? rb_json_item(&integer, j) : integer;
        const bool is_bit = item.kind == RB_JSON_NUMBER && (item.number == 0 || item.number == 1);
        model->integer[j] = is_bit ? item.number == 1 : rb_json_boolean(&item);
    }
    r->problem->offset = rb_json_given(&offset) ? rb_json_number(&offset) : 0;
    const rb_json rows = rb_json_required(r->value, "rows");
    model->row_lower = RB_NEW(r->pool, double, rb_json_length(&rows));
    model->row_upper = RB_NEW(r->pool, double, rows.count);
    for (int i = 0; i < rows.count; i++) {
        const rb_json row = rb_json_item(&rows, i);
        read_row(r, &row);
    }
}

static const struct {
    const rb_problem_type *type;
    const char *fields, *variables;
    void (*read)(const reader *r);
} TYPES[] = {
    {&rb_set_cover, "elements sets labels", "sets", read_set_cover},
    {&rb_vertex_cover, "nodes edges labels coordinates", "nodes", read_vertex_cover},
    {&rb_shortest_path, "nodes arcs source target labels coordinates", "arcs", read_shortest_path},
    {&rb_spanning_tree, "nodes edges labels coordinates", "edges", read_spanning_tree},
    {&rb_assignment, "left right pairs labels", "pairs", read_assignment},
    {&rb_selection, "choose sense", "costs", read_selection},
    {&rb_knapsack, "weights capacity", "costs", read_knapsack},
    {&rb_milp, "rows lower upper integer sense offset", "costs", read_milp},
};

static const char *const SENSES[] = {"minimize", "maximize"};

static void read_explicit(const reader *r, int type, const rb_sparse *mean)
{
    rb_problem *problem = r->problem;
    rb_json_allow(r->value, rb_format(r->pool, "type costs names %s", TYPES[type].fields));
    const rb_json costs = mean ? (rb_json){0} : rb_json_required(r->value, "costs");
    const rb_json names = rb_json_member(r->value, "names"), sense = rb_json_member(r->value, "sense");
    problem->type = TYPES[type].type;
    problem->costs = mean ? mean->value : rb_json_numbers(r->pool, &costs);
    problem->variables = mean ? mean->count : costs.count;
    problem->maximize = rb_json_given(&sense) && rb_json_choice(&sense, SENSES, RB_COUNT(SENSES));
    TYPES[type].read(r);
    if (!mean)
        rb_json_expect_length(&costs, problem->variables, TYPES[type].variables);
    else if (mean->count != problem->variables)
        rb_fail(r->pool, RB_INVALID, "/uncertainty/scenarios/0",
                "the length is %d; it must be %d, the number of %s", mean->count, problem->variables,
                TYPES[type].variables);
    if (rb_json_given(&names))
        problem->names = read_strings(r->pool, &names, problem->variables, "variables");
    rb_problem_prepare(r->pool, problem);
}

/* A file's own labels are text, even where they look like numbers. */
static const char *read_setting(rb_pool *pool, const rb_json *value)
{
    rb_text text = {.pool = pool};
    if (value->kind == RB_JSON_NUMBER)
        rb_put_number(&text, value->number);
    else if (rb_json_given(value))
        rb_put(&text, rb_json_string(value));
    return text.data;
}

rb_file rb_read_file_fields(rb_pool *pool, const rb_json *value)
{
    const char *keys = "type data encoding columns", *roles = "";
    for (int k = 0; k < RB_FILE_SETTINGS; k++)
        keys = rb_format(pool, "%s %s", keys, rb_file_settings[k].name);
    for (int k = 0; k < RB_ROLES; k++)
        roles = rb_format(pool, "%s%s ", roles, rb_role_names[k]);
    rb_json_allow(value, keys);
    rb_file file = {.pool = pool, .place = "/problem/data"};
    for (int k = 0; k < RB_FILE_SETTINGS; k++) {
        const rb_json setting = rb_json_member(value, rb_file_settings[k].name);
        file.settings[k] = read_setting(pool, &setting);
    }
    const rb_json columns = rb_json_member(value, "columns"), encoding = rb_json_member(value, "encoding");
    if (rb_json_given(&columns))
        rb_json_allow(&columns, roles);
    for (int k = 0; k < RB_ROLES && rb_json_given(&columns); k++) {
        const rb_json column = rb_json_member(&columns, rb_role_names[k]);
        file.columns[k] = column.kind == RB_JSON_NUMBER ? rb_format(pool, "%d", rb_json_integer(&column))
                                                        : read_setting(pool, &column);
    }
    const rb_json data = rb_json_required(value, "data");
    const char *bytes = rb_json_string(&data);
    rb_text decoded = {.pool = pool};
    const bool is_base64 =
        rb_json_given(&encoding) && rb_json_choice(&encoding, (const char *[]){"text", "base64"}, 2);
    if (is_base64 && !rb_decode_base64(&decoded, bytes, strlen(bytes)))
        rb_json_fail(&data, "this is not base64");
    rb_load_file(&file, is_base64 ? decoded.data : bytes, is_base64 ? decoded.length : strlen(bytes));
    rb_free(pool, decoded.data);
    return file;
}

double *rb_read_problem(rb_pool *pool, const rb_json *value, const rb_sparse *mean, rb_problem *problem)
{
    const char *words[RB_COUNT(TYPES) + 1] = {[RB_COUNT(TYPES)] = "file"};
    for (int k = 0; k < RB_COUNT(TYPES); k++)
        words[k] = TYPES[k].type->name;
    const rb_json word = rb_json_required(value, "type");
    const int type = rb_json_choice(&word, words, RB_COUNT(words));
    if (type < RB_COUNT(TYPES)) {
        read_explicit(&(reader){pool, value, problem}, type, mean);
        return NULL;
    }
    rb_file file = rb_read_file_fields(pool, value);
    rb_read_file(&file);
    *problem = file.problem;
    return file.deviations;
}
