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

static int find_node(const rb_graph *graph, const char *label)
{
    for (int v = 0; graph->labels && v < graph->nodes; v++)
        if (graph->labels[v] && !strcmp(graph->labels[v], label))
            return v;
    return -1;
}

static int route_end(const rb_file *file, rb_file_setting end)
{
    const char *label = rb_required_setting(
        file, end, "a route needs a source and a target (or read the graph \"as\" a spanning_tree)");
    const int node = find_node(&file->graph, label);
    if (node < 0)
        rb_fail(file->pool, RB_INVALID, rb_format(file->pool, "/problem/%s", rb_file_settings[end].name),
                "the file has no node \"%.200s\"; the nearest label is \"%.200s\"", label,
                file->graph.nodes ? rb_nearest_name(label, file->graph.labels, file->graph.nodes) : "");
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
    if (problem->type == &rb_shortest_path) {
        rb_set_field(problem, "source", route_end(file, RB_SOURCE));
        rb_set_field(problem, "target", route_end(file, RB_TARGET));
    }
}
