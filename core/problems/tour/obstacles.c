/* Why a graph has no tour. Whether it has one is hard to tell, so some graphs get no more than the search's
 * word. Each test gives its reason, or NULL. */
#include "problems/tour/tour.h"

static bool is_usable(const rb_problem *problem, int link)
{
    const int *ends = rb_graph_of(problem)->ends + 2 * link;
    return problem->model.upper[link] > 0 && ends[0] != ends[1];
}

static const char *wrong_degree(rb_pool *pool, const rb_problem *problem, int row)
{
    const rb_graph *graph = rb_graph_of(problem);
    const rb_sparse links = rb_line(&problem->model.by_row, row);
    const int node = row % graph->nodes;
    int neighbour = -1, usable = 0, required = 0;
    for (int e = 0; e < links.count; e++) {
        const int j = links.index[e], other = rb_other_end(graph, j, node);
        required += problem->model.lower[j] > 0;
        if (is_usable(problem, j) && (other != neighbour || graph->nodes == 2)) {
            neighbour = other;
            usable++;
        }
    }
    const char *label = rb_node_label(pool, problem, node);
    if (required > problem->model.row_upper[row])
        return rb_format(pool, "%d links at node %s are required, and %s", required, label,
                         rb_describe_row(pool, problem, row));
    if (usable >= problem->model.row_lower[row])
        return NULL;
    if (graph->is_directed)
        return rb_format(
            pool, "no usable arc %s node %s; if a file's roads run both ways, set \"two_way\" (--two-way)",
            row < graph->nodes ? "leaves" : "enters", label);
    return usable
               ? rb_format(pool, "node %s is a dead end: a tour cannot come and go by way of node %s alone",
                           label, rb_node_label(pool, problem, neighbour))
               : rb_format(pool, "node %s has no usable edge", label);
}

/* A node that cannot be reached from the first without passing `avoided`, or -1. Rows from `first_row` on
 * give the links to follow. */
static int unreached_node(rb_pool *pool, const rb_problem *problem, int first, int avoided, int first_row)
{
    const rb_graph *graph = rb_graph_of(problem);
    bool *is_reached = RB_NEW(pool, bool, graph->nodes);
    int *queue = RB_NEW(pool, int, graph->nodes), queued = 0, unreached = -1;
    is_reached[queue[queued++] = first] = true;
    for (int k = 0; k < queued; k++) {
        const rb_sparse links = rb_line(&problem->model.by_row, first_row + queue[k]);
        for (int e = 0; queue[k] != avoided && e < links.count; e++) {
            const int v = rb_other_end(graph, links.index[e], queue[k]);
            if (is_usable(problem, links.index[e]) && !is_reached[v])
                is_reached[queue[queued++] = v] = true;
        }
    }
    for (int v = graph->nodes - 1; v >= 0; v--)
        unreached = is_reached[v] ? unreached : v;
    rb_free(pool, is_reached);
    rb_free(pool, queue);
    return unreached;
}

static const char *missing_route(rb_pool *pool, const rb_problem *problem)
{
    const int start = rb_tour_of(problem)->start;
    for (int first_row = 0; first_row < problem->own_rows; first_row += rb_graph_of(problem)->nodes) {
        const int v = unreached_node(pool, problem, start, -1, first_row);
        if (v >= 0)
            return rb_format(pool, "no route leads from node %s to node %s",
                             rb_node_label(pool, problem, first_row ? v : start),
                             rb_node_label(pool, problem, first_row ? start : v));
    }
    return NULL;
}

/* Without any one of its nodes, a tour is still a route through the rest. */
static const char *bottleneck(rb_pool *pool, const rb_problem *problem)
{
    static const double MOST_WORK = 2e8;
    const rb_graph *graph = rb_graph_of(problem);
    for (int v = 0; !graph->is_directed && v < graph->nodes && (double)v * graph->links < MOST_WORK; v++) {
        const int first = !v, beyond = unreached_node(pool, problem, first, v, 0);
        if (beyond >= 0)
            return rb_format(
                pool, "every route between nodes %s and %s passes node %s, which a tour would visit twice",
                rb_node_label(pool, problem, first), rb_node_label(pool, problem, beyond),
                rb_node_label(pool, problem, v));
    }
    return NULL;
}

const char *rb_why_no_tour(rb_pool *pool, const rb_problem *problem, rb_indices rows)
{
    (void)rows;
    const char *reason = NULL;
    for (int row = 0; !reason && row < problem->own_rows; row++)
        reason = wrong_degree(pool, problem, row);
    reason = reason ? reason : missing_route(pool, problem);
    reason = reason ? reason : bottleneck(pool, problem);
    if (reason)
        return reason;
    const rb_indices side_rows = rb_all_indices(pool, problem->conditions.rows.lines);
    for (int k = 0; k < side_rows.count; k++)
        side_rows.index[k] += problem->own_rows;
    return rb_format(pool, "no order of the nodes has a usable link from each to the next%s%s%s",
                     rb_requires_any(problem) ? ", takes all the required ones" : "",
                     side_rows.count ? side_rows.count > 1 ? ", and meets rows " : ", and meets row " : "",
                     side_rows.count ? rb_list_some(pool, side_rows, problem, rb_row_label) : "");
}
