/* What the readers of graphs share. */
#include "formats/reader.h"

#include <string.h>

void rb_add_link(rb_file *file, int from, int to, double cost)
{
    rb_problem *problem = &file->problem;
    const int k = file->graph.links++;
    RB_RESERVE(file->pool, file->graph.ends, 2 * k + 1);
    file->graph.ends[2 * k] = from;
    file->graph.ends[2 * k + 1] = to;
    RB_RESERVE(file->pool, problem->costs, k)[k] = cost;
}

void rb_number_nodes(rb_file *file)
{
    file->graph.labels = RB_NEW(file->pool, const char *, file->graph.nodes);
    for (int v = 0; v < file->graph.nodes; v++)
        file->graph.labels[v] = rb_format(file->pool, "%d", v + 1);
}

void rb_take_labels(rb_file *file, const rb_labels *first, const rb_labels *second)
{
    rb_graph *graph = &file->graph;
    graph->nodes = first->count;
    graph->second_nodes = second ? second->count : 0;
    graph->labels = RB_NEW(file->pool, const char *, graph->nodes + graph->second_nodes);
    for (int v = 0; v < graph->nodes + graph->second_nodes; v++)
        graph->labels[v] =
            second && v >= graph->nodes ? second->spellings[v - graph->nodes] : first->spellings[v];
    rb_warn_of_similar_labels(first);
    if (second)
        rb_warn_of_similar_labels(second);
}

/* Each item twice. */
static void *doubled(rb_pool *pool, const void *items, int count, size_t size)
{
    char *twice = items ? rb_alloc(pool, 2 * (size_t)count, size) : NULL;
    for (size_t k = 0; twice && k < 2 * (size_t)count; k++)
        memcpy(twice + k * size, (const char *)items + k / 2 * size, size);
    return twice;
}

void rb_add_ways_back(rb_file *file)
{
    rb_graph *graph = &file->graph;
    rb_problem *problem = &file->problem;
    if (!rb_is_two_way(file) ||
        !(problem->type == &rb_shortest_path || (problem->type == &rb_tour && graph->is_directed)))
        return;
    problem->costs = doubled(file->pool, problem->costs, graph->links, sizeof(double));
    problem->names = doubled(file->pool, problem->names, graph->links, sizeof(char *));
    file->deviations = doubled(file->pool, file->deviations, graph->links, sizeof(double));
    graph->ends = doubled(file->pool, graph->ends, graph->links, 2 * sizeof(int));
    for (int k = 0; k < graph->links; k++) {
        graph->ends[4 * k + 2] = graph->ends[4 * k + 1];
        graph->ends[4 * k + 3] = graph->ends[4 * k];
    }
    graph->links *= 2;
    file->reading.has_ways_back = true;
}

static int find_node(const rb_file *file, const char *label)
{
    const rb_graph *graph = &file->graph;
    for (int v = 0; graph->labels && v < graph->nodes; v++)
        if (!strcmp(graph->labels[v], label))
            return v;
    for (int v = 0, is_loose = rb_has_loose_labels(file); graph->labels && v < graph->nodes; v++)
        if (rb_is_same_label(file->pool, graph->labels[v], label, is_loose))
            return v;
    return -1;
}

static int route_end(const rb_file *file, rb_file_setting end)
{
    const char *label = rb_required_setting(
        file, end,
        "a route needs a source and a target (or read the graph \"as\" a tour or a spanning_tree)");
    const int node = find_node(file, label);
    if (node < 0)
        rb_setting_fail(file, end, "the file has no node \"%.200s\"; the nearest label is \"%.200s\"", label,
                        file->graph.nodes ? rb_nearest_name(label, file->graph.labels, file->graph.nodes)
                                          : "");
    return node;
}

void rb_finish_links(rb_file *file)
{
    rb_problem *problem = &file->problem;
    problem->variables = file->graph.links;
    if (!problem->names)
        problem->names = RB_NEW(file->pool, const char *, file->graph.links);
    for (int k = 0; k < file->graph.links; k++)
        if (!problem->names[k])
            problem->names[k] = rb_link_name(file->pool, problem->type, &file->graph, k);
}

void rb_find_route_ends(rb_file *file)
{
    if (file->problem.type == &rb_shortest_path) {
        rb_set_field(&file->problem, "source", route_end(file, RB_SOURCE));
        rb_set_field(&file->problem, "target", route_end(file, RB_TARGET));
    } else if (file->problem.type == &rb_tour && rb_start_of_tour(file)) {
        rb_set_field(&file->problem, "start",
                     route_end(file, file->settings[RB_START] ? RB_START : RB_SOURCE));
    }
}

void rb_adopt_graph(rb_file *file)
{
    file->graph.is_named = true;
    if (rb_field_of_kind(file->problem.type, RB_FIELD_NODES))
        *rb_graph_of(&file->problem) = file->graph;
    rb_name_by_labels(file->pool, &file->problem);
}
