#include "wire/read_graph.h"

#include "wire/wire.h"

#include <math.h>
#include <string.h>

int rb_largest_count = 20000000;

static int read_node(rb_node_group *group, const rb_json *value)
{
    const bool is_label = value->kind == RB_JSON_STRING;
    const int node = is_label
                         ? rb_add_name(&group->names, rb_json_string(value), strlen(rb_json_string(value)))
                         : rb_json_integer(value);
    group->has_numbers |= !is_label;
    if (group->has_numbers && group->names.count)
        rb_json_fail(value, "numbers and strings are mixed here; use one or the other throughout");
    return node;
}

static int count_nodes(const rb_node_group *group)
{
    if (!rb_json_given(&group->count) && group->has_numbers)
        rb_json_fail(&group->count,
                     "the field \"%s\" is missing; it may be left out only when names are used",
                     group->count.key);
    const int count = rb_json_given(&group->count) ? rb_json_integer(&group->count) : group->names.count;
    if (count < group->names.count)
        rb_json_fail(&group->count,
                     count < 0 ? "%d is negative" : "it is %d, and %d different names are used", count,
                     group->names.count);
    if (count > rb_largest_count)
        rb_json_fail(&group->count, "%d is above the limit of %d", count, rb_largest_count);
    return count;
}

static void read_links(rb_graph_reader *r, const rb_json *links, bool has_two_groups)
{
    rb_graph *graph = r->graph;
    graph->links = rb_json_length(links);
    graph->ends = RB_NEW(r->pool, int, 2 * (size_t)links->count);
    for (int k = 0; k < links->count; k++) {
        const rb_json link = rb_json_item(links, k);
        rb_json_expect_length(&link, 2, "ends");
        const rb_json from = rb_json_item(&link, 0), to = rb_json_item(&link, 1);
        graph->ends[2 * k] = read_node(&r->groups[0], &from);
        graph->ends[2 * k + 1] = read_node(&r->groups[has_two_groups], &to);
    }
}

static void read_lists(rb_graph_reader *r, const rb_json *lists, rb_matrix *matrix)
{
    for (int j = 0; j < rb_json_length(lists); j++) {
        const rb_json list = rb_json_item(lists, j);
        for (int e = 0, size = rb_json_length(&list); e < size; e++) {
            const rb_json member = rb_json_item(&list, e);
            rb_matrix_add(r->pool, matrix, read_node(&r->groups[0], &member), 1);
        }
        rb_matrix_end_line(r->pool, matrix);
    }
}

static void index_labels(rb_pool *pool, rb_node_group *group, const char *const *labels, int count)
{
    group->labels.pool = pool;
    for (int v = 0; v < count; v++)
        if (labels[v] && rb_add_name(&group->labels, labels[v], strlen(labels[v])) == group->labelled.count)
            rb_add_index(pool, &group->labelled, v);
}

/* By the nodes' names, or by the field "labels". */
static void label_nodes(rb_graph_reader *r, const rb_json *labels)
{
    rb_graph *graph = r->graph;
    const int all = graph->nodes + graph->second_nodes,
              named = r->groups[0].names.count + r->groups[1].names.count;
    const char *things = r->groups[1].count.key
                             ? rb_format(r->pool, "%s and %s", r->groups[0].count.key, r->groups[1].count.key)
                             : r->groups[0].count.key;
    if (rb_json_given(labels) && named)
        rb_json_fail(labels, "\"labels\" is for nodes given as numbers, and these have names already");
    if (rb_json_given(labels)) {
        graph->labels = rb_json_strings(r->pool, labels, all, things, true);
        index_labels(r->pool, &r->groups[0], graph->labels, graph->nodes);
        index_labels(r->pool, &r->groups[1], graph->labels + graph->nodes, graph->second_nodes);
    }
    if (!named)
        return;
    graph->is_named = true;
    graph->labels = RB_NEW(r->pool, const char *, all);
    for (int group = 0; group < 2; group++)
        for (int v = 0; v < r->groups[group].names.count; v++)
            graph->labels[group * graph->nodes + v] = r->groups[group].names.names[v];
}

/* Within the group, or -1. */
static int look_up(const rb_graph_reader *r, int group, const char *label)
{
    const rb_node_group *g = &r->groups[group];
    if (!g->labelled.index)
        return rb_find_name(&g->names, label, strlen(label));
    const int k = rb_find_name(&g->labels, label, strlen(label));
    return k < 0 ? -1 : g->labelled.index[k];
}

/* Among `count` nodes from `first` on. */
static _Noreturn void refuse_label(const rb_graph *graph, int first, int count, const rb_json *place,
                                   const char *label)
{
    const char *nearest = graph->labels ? rb_nearest_name(label, graph->labels + first, count) : NULL;
    rb_json_fail(place, "no node is named \"%.200s\"%s%.200s%s", label,
                 nearest ? "; the nearest name is \"" : "", nearest ? nearest : "", nearest ? "\"" : "");
}

static void read_position(rb_graph *graph, int node, const rb_json *pair)
{
    if (pair->kind == RB_JSON_NULL || pair->kind == RB_JSON_ABSENT)
        return;
    rb_json_expect_length(pair, 2, "coordinates of a point");
    for (int axis = 0; axis < 2; axis++) {
        const rb_json item = rb_json_item(pair, axis);
        graph->coordinates[2 * node + axis] = rb_json_number(&item);
    }
}

/* A name that both groups have is one place. */
static void read_coordinates(const rb_graph_reader *r, const rb_json *given)
{
    rb_graph *graph = r->graph;
    const int all = graph->nodes + graph->second_nodes;
    graph->coordinates = rb_filled(r->pool, 2 * all, NAN);
    rb_json pair;
    for (void *cursor = NULL; given->kind == RB_JSON_OBJECT && rb_json_next_member(given, &cursor, &pair);) {
        const int first = look_up(r, 0, pair.key), second = look_up(r, 1, pair.key);
        if (first < 0 && second < 0)
            refuse_label(graph, 0, all, &pair, pair.key);
        if (first >= 0)
            read_position(graph, first, &pair);
        if (second >= 0)
            read_position(graph, graph->nodes + second, &pair);
    }
    if (given->kind != RB_JSON_OBJECT)
        rb_json_expect_length(given, all, "nodes");
    for (int v = 0; v < given->count; v++) {
        pair = rb_json_item(given, v);
        read_position(graph, v, &pair);
    }
}

/* A tour without links has the nodes that its coordinates list or name. */
static int count_stops(rb_graph_reader *r, const rb_json *problem, const rb_json *coordinates)
{
    rb_node_group *stops = &r->groups[0];
    if (!rb_json_given(coordinates))
        rb_json_fail(problem, "a tour needs \"edges\", \"arcs\" or \"coordinates\"");
    const bool are_names = coordinates->kind == RB_JSON_OBJECT && !rb_json_member(problem, "labels").kind;
    rb_json stop;
    for (void *cursor = NULL; are_names && rb_json_next_member(coordinates, &cursor, &stop);)
        rb_add_name(&stops->names, stop.key, strlen(stop.key));
    if (are_names || rb_json_given(&stops->count))
        return count_nodes(stops);
    const rb_json labels = rb_json_member(problem, "labels");
    return rb_json_length(coordinates->kind == RB_JSON_OBJECT ? &labels : coordinates);
}

rb_graph_reader rb_read_graph(rb_pool *pool, const rb_json *value, rb_problem *problem)
{
    const rb_problem_type *type = problem->type;
    const rb_field *second = rb_field_of_kind(type, RB_FIELD_SECOND_NODES);
    rb_graph_reader r = {pool, rb_graph_of(problem), {{.names = {pool}}, {.names = {pool}}}};
    r.groups[0].count = rb_json_member(value, rb_field_of_kind(type, RB_FIELD_NODES)->name);
    if (second)
        r.groups[1].count = rb_json_member(value, second->name);
    for (const rb_field *field = type->fields; field->name; field++) {
        /* Without links, a route's ends are all the nodes that there are. */
        const bool brings_node = field->kind == RB_FIELD_NODE && !field->is_optional && !r.graph->links;
        if (field->kind != RB_FIELD_LINKS && field->kind != RB_FIELD_NODE_LISTS && !brings_node)
            continue;
        const rb_json given = (field->is_optional ? rb_json_member : rb_json_required)(value, field->name);
        if (!rb_json_given(&given))
            continue;
        if (field->is_optional && r.graph->ends)
            rb_json_fail(&given, "give \"edges\", which run both ways, or \"arcs\", and not both");
        r.graph->is_directed |= field->is_optional && !strcmp(field->name, "arcs");
        if (brings_node)
            read_node(&r.groups[0], &given);
        else if (field->kind == RB_FIELD_LINKS)
            read_links(&r, &given, second);
        else
            read_lists(&r, &given, rb_field_value(problem, field->name));
    }
    const rb_json labels = rb_json_member(value, "labels"),
                  coordinates = rb_json_member(value, "coordinates");
    const bool has_only_stops = type == &rb_tour && !r.graph->ends;
    r.graph->nodes = has_only_stops ? count_stops(&r, value, &coordinates) : count_nodes(&r.groups[0]);
    r.graph->second_nodes = count_nodes(&r.groups[1]);
    label_nodes(&r, &labels);
    if (rb_json_given(&coordinates))
        read_coordinates(&r, &coordinates);
    return r;
}

static int find_label(const rb_graph_reader *r, int group, const rb_json *place, const char *label)
{
    const int node = look_up(r, group, label);
    if (node < 0)
        refuse_label(r->graph, group * r->graph->nodes, group ? r->graph->second_nodes : r->graph->nodes,
                     place, label);
    return node;
}

int rb_read_known_node(const rb_graph_reader *r, const rb_json *value)
{
    if (r->groups[0].names.count && value->kind == RB_JSON_NUMBER)
        rb_json_fail(value, "the nodes are given by name, so this must be a name too");
    return value->kind == RB_JSON_STRING ? find_label(r, 0, value, rb_json_string(value))
                                         : rb_json_integer(value);
}

double *rb_read_per_node(const rb_graph_reader *r, int group, const rb_json *value)
{
    const int count = group ? r->graph->second_nodes : r->graph->nodes;
    if (value->kind != RB_JSON_OBJECT || rb_json_member(value, "indices").kind == RB_JSON_ARRAY)
        return rb_dense_of(r->pool, rb_json_vector(r->pool, value, count, r->groups[group].count.key), count);
    double *numbers = RB_NEW(r->pool, double, count);
    rb_json member;
    for (void *cursor = NULL; rb_json_next_member(value, &cursor, &member);)
        numbers[find_label(r, group, &member, member.key)] = rb_json_number(&member);
    return numbers;
}
