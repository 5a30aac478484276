/* What the readers of tours share. */
#include "formats/reader.h"
#include "problems/tour/tour.h"

void rb_link_stops_of_file(rb_file *file, rb_metric metric)
{
    rb_problem *problem = &file->problem;
    if (file->graph.nodes < 3 || file->graph.nodes > RB_MOST_STOPS)
        rb_fail(file->pool, RB_INVALID, file->place,
                "a tour of stops needs from 3 to %d, and the file has %d", RB_MOST_STOPS, file->graph.nodes);
    *rb_tour_of(problem) = (rb_tour_data){file->graph, .metric = metric};
    rb_link_stops(file->pool, problem);
    file->graph = *rb_graph_of(problem);
    problem->variables = file->graph.links;
    problem->costs = rb_lengths_of_links(file->pool, problem);
}

static bool are_alike(const rb_file *file, const bool *is_forbidden, int arc, int other)
{
    return file->problem.costs[arc] == file->problem.costs[other] &&
           is_forbidden[arc] == is_forbidden[other] &&
           (!file->deviations || file->deviations[arc] == file->deviations[other]);
}

/* Per arc, a reverse of its own with the same figures; NULL unless every arc has one. */
static int *ways_back(rb_pool *pool, const rb_file *file)
{
    const rb_graph *graph = &file->graph;
    bool *is_forbidden = RB_NEW(pool, bool, graph->links);
    for (int k = 0; k < file->problem.conditions.forbidden.count; k++)
        is_forbidden[file->problem.conditions.forbidden.index[k]] = true;
    rb_keyed *by_ends = RB_NEW(pool, rb_keyed, graph->links);
    for (int arc = 0; arc < graph->links; arc++) {
        const int *ends = graph->ends + 2 * arc;
        by_ends[arc] = (rb_keyed){rb_min(ends[0], ends[1]) * graph->nodes + rb_max(ends[0], ends[1]), arc};
    }
    rb_sort(pool, by_ends, graph->links);
    int *back = RB_NEW(pool, int, graph->links);
    for (int k = 0; k < graph->links; k += 2) {
        const int arc = by_ends[k].item, other = by_ends[k + (k + 1 < graph->links)].item;
        if (arc == other || graph->ends[2 * arc] != graph->ends[2 * other + 1] ||
            graph->ends[2 * arc + 1] != graph->ends[2 * other] || !are_alike(file, is_forbidden, arc, other))
            return NULL;
        back[back[arc] = other] = arc;
    }
    return back;
}

void rb_merge_ways_of_tour(rb_file *file)
{
    rb_graph *graph = &file->graph;
    rb_problem *problem = &file->problem;
    rb_conditions *conditions = &problem->conditions;
    if (problem->type != &rb_tour || !graph->is_directed || graph->nodes < 3 || file->past ||
        file->history == RB_ELSEWHERE || conditions->rows.lines || conditions->required.count)
        return;
    rb_pool *scratch = rb_pool_open(file->pool);
    const int *back = ways_back(scratch, file);
    int *edge_of = RB_NEW(scratch, int, graph->links), edges = 0;
    for (int arc = 0; back && arc < graph->links; arc++) {
        edge_of[arc] = back[arc] < arc ? -1 : edges++;
        if (edge_of[arc] < 0)
            continue;
        const char *name = problem->names[arc];
        problem->names[edge_of[arc]] =
            strcmp(name, rb_link_name(scratch, &rb_tour, graph, arc)) ? name : NULL;
        problem->costs[edge_of[arc]] = problem->costs[arc];
        memmove(graph->ends + 2 * edge_of[arc], graph->ends + 2 * arc, 2 * sizeof(int));
        if (file->deviations)
            file->deviations[edge_of[arc]] = file->deviations[arc];
    }
    if (back) {
        const rb_indices forbidden = conditions->forbidden;
        conditions->forbidden.count = 0;
        for (int k = 0; k < forbidden.count; k++)
            if (edge_of[forbidden.index[k]] >= 0)
                forbidden.index[conditions->forbidden.count++] = edge_of[forbidden.index[k]];
        graph->links = edges;
        graph->is_directed = file->reading.has_ways_back = false;
        rb_finish_links(file);
    }
    rb_pool_close(scratch);
}
