/* Between a tour's links and the order of its nodes, and a first such order. */
#include "base/partition.h"
#include "problems/tour/tour.h"

#include <string.h>

/* Paths that share no node. With arcs, a node's first neighbour is its successor. */
typedef struct {
    const rb_graph *graph;
    int *parent, (*beside)[2]; /* a neighbour from 1, or 0 */
    int links;
} paths;

static bool is_free(const paths *p, int node, int end)
{
    return !p->beside[node][p->graph->is_directed ? end : 1];
}

static void take_if_it_fits(paths *p, int link)
{
    const int *ends = p->graph->ends + 2 * link;
    if (!is_free(p, ends[0], 0) || !is_free(p, ends[1], 1) || !rb_partition_join(p->parent, ends[0], ends[1]))
        return;
    for (int end = 0; end < 2; end++)
        p->beside[ends[end]][p->graph->is_directed ? end : p->beside[ends[end]][0] != 0] = ends[1 - end] + 1;
    p->links++;
}

/* In batches, since the first ones leave few of the others a place. */
static void take_cheapest(rb_pool *pool, paths *p, const double *costs)
{
    const rb_graph *graph = p->graph;
    rb_keyed *left = RB_NEW(pool, rb_keyed, graph->links);
    for (int j = 0; j < graph->links; j++)
        left[j] = (rb_keyed){costs[j], j};
    for (int count = graph->links, batch = 0; p->links < graph->nodes - 1;) {
        int kept = 0;
        for (int k = batch; k < count; k++)
            if (is_free(p, graph->ends[2 * left[k].item], 0) &&
                is_free(p, graph->ends[2 * left[k].item + 1], 1))
                left[kept++] = left[k];
        if (!kept)
            break;
        count = kept;
        batch = (int)rb_min(count, 4.0 * graph->nodes);
        if (batch < count)
            rb_select(left, count, batch);
        rb_sort(pool, left, batch);
        for (int k = 0; k < batch; k++)
            take_if_it_fits(p, left[k].item);
    }
}

int *rb_greedy_order(rb_pool *pool, const rb_problem *problem, const double *costs, rb_sparse point)
{
    const rb_graph *graph = rb_graph_of(problem);
    rb_pool *scratch = rb_pool_open(pool);
    paths p = {graph, RB_NEW(scratch, int, graph->nodes),
               rb_alloc(scratch, (size_t)graph->nodes, sizeof *p.beside)};
    rb_partition_reset(p.parent, graph->nodes);
    rb_keyed *favoured = RB_NEW(scratch, rb_keyed, point.count);
    for (int e = 0; e < point.count; e++)
        favoured[e] = (rb_keyed){-point.value[e], point.index[e]};
    rb_sort(scratch, favoured, point.count);
    for (int e = 0; e < point.count; e++)
        take_if_it_fits(&p, favoured[e].item);
    take_cheapest(scratch, &p, costs);
    int *order = RB_NEW(pool, int, graph->nodes), count = 0;
    bool *is_placed = RB_NEW(scratch, bool, graph->nodes);
    for (int first = 0; first < graph->nodes; first++)
        for (int v = p.beside[first][1] ? -1 : first; v >= 0 && !is_placed[v];) {
            is_placed[order[count++] = v] = true;
            v = p.beside[v][p.beside[v][0] && is_placed[p.beside[v][0] - 1]] - 1;
        }
    rb_pool_close(scratch);
    return order;
}

bool rb_links_along(const rb_problem *problem, const double *costs, const int *order, rb_sparse *x)
{
    const rb_graph *graph = rb_graph_of(problem);
    x->count = 0;
    for (int k = 0; k < graph->nodes; k++) {
        const rb_sparse links = rb_links_from(problem, order[k]);
        int best = -1;
        for (int e = 0; e < links.count; e++) {
            const int j = links.index[e];
            /* Two nodes need two edges. */
            if (rb_other_end(graph, j, order[k]) == order[(k + 1) % graph->nodes] &&
                (best < 0 || costs[j] < costs[best]) && !(x->count && x->index[0] == j))
                best = j;
        }
        if (best >= 0)
            rb_push(x, best, 1);
    }
    return x->count == graph->nodes;
}

int *rb_order_of_tour(rb_pool *pool, const rb_problem *problem, rb_sparse x)
{
    int *order = RB_NEW(pool, int, x.count);
    order[0] = rb_tour_of(problem)->start;
    for (int k = 1; k < x.count; k++)
        order[k] = rb_other_end(rb_graph_of(problem), x.index[k - 1], order[k - 1]);
    return order;
}

/* Of the two ways round, it takes the one whose first link is listed first. */
bool rb_put_in_order(rb_pool *pool, const rb_problem *problem, rb_sparse *x)
{
    const rb_graph *graph = rb_graph_of(problem);
    const int nodes = graph->nodes, start = rb_tour_of(problem)->start;
    if (x->count != nodes)
        return false;
    int *links = RB_NEW(pool, int, 3 * (size_t)nodes),
        (*leaving)[2] = (int(*)[2])(links + nodes); /* from 1 */
    bool is_crowded = false;
    for (int e = 0; e < nodes; e++)
        for (int end = 0; end < 2 - graph->is_directed; end++) {
            int *at = leaving[graph->ends[2 * x->index[e] + end]];
            is_crowded |= at[!graph->is_directed] != 0;
            at[at[0] != 0] = x->index[e] + 1;
        }
    int at = start, count = 0;
    int last = graph->is_directed ? 0 : (int)rb_max(leaving[start][0], leaving[start][1]);
    do {
        last = leaving[at][leaving[at][0] == last];
        if (!last)
            break;
        links[count++] = last - 1;
        at = rb_other_end(graph, last - 1, at);
    } while (at != start && count < nodes);
    const bool is_tour = !is_crowded && at == start && count == nodes;
    if (is_tour)
        memcpy(x->index, links, (size_t)nodes * sizeof *links);
    rb_free(pool, links);
    return is_tour;
}
