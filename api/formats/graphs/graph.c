/* What the readers of graphs share. */
#include "formats/reader.h"

#include <string.h>

void rb_add_link(rb_file *file, int from, int to, double cost)
{
    rb_problem *problem = &file->problem;
    const int k = problem->links++;
    RB_RESERVE(file->pool, problem->ends, 2 * k + 1);
    problem->ends[2 * k] = from;
    problem->ends[2 * k + 1] = to;
    RB_RESERVE(file->pool, problem->costs, k)[k] = cost;
}

void rb_number_nodes(rb_file *file)
{
    rb_problem *problem = &file->problem;
    problem->labels = RB_NEW(file->pool, const char *, problem->nodes);
    for (int v = 0; v < problem->nodes; v++)
        problem->labels[v] = rb_format(file->pool, "%d", v + 1);
}

int rb_find_node(const rb_problem *problem, const char *label)
{
    for (int v = 0; problem->labels && v < problem->nodes; v++)
        if (problem->labels[v] && !strcmp(problem->labels[v], label))
            return v;
    return -1;
}

static int route_end(const rb_file *file, rb_file_setting end)
{
    const rb_problem *problem = &file->problem;
    const char *label = rb_required_setting(
        file, end, "a route needs a source and a target (or read the graph \"as\" a spanning_tree)");
    const int node = rb_find_node(problem, label);
    if (node < 0)
        rb_fail(file->pool, RB_INVALID, rb_format(file->pool, "/problem/%s", rb_file_settings[end].name),
                "the file has no node \"%.200s\"; the nearest label is \"%.200s\"", label,
                problem->nodes ? rb_nearest_name(label, problem->labels, problem->nodes) : "");
    return node;
}

void rb_finish_links(rb_file *file)
{
    rb_problem *problem = &file->problem;
    const int second_side = problem->right ? problem->nodes : 0;
    problem->variables = problem->links;
    if (!problem->names)
        problem->names = RB_NEW(file->pool, const char *, problem->links);
    for (int k = 0; k < problem->links; k++)
        if (!problem->names[k])
            problem->names[k] = rb_format(file->pool, "%s %s %s", problem->labels[problem->ends[2 * k]],
                                          problem->type == &rb_spanning_tree ? "--" : "->",
                                          problem->labels[second_side + problem->ends[2 * k + 1]]);
    if (problem->type == &rb_shortest_path) {
        problem->source = route_end(file, RB_SOURCE);
        problem->target = route_end(file, RB_TARGET);
    }
}
