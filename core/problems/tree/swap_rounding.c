#include "problems/tree/swap_rounding.h"

/* Fills `toward` with each node's edge on the tree's way to `root`. */
static void orient(const rb_graph *graph, const rb_matrix *incident, const bool *in_tree, int root,
                   int *toward, int *queue)
{
    int queued = 0;
    toward[queue[queued++] = root] = -1;
    for (int k = 0; k < queued; k++) {
        const rb_sparse edges = rb_line(incident, queue[k]);
        for (int e = 0; e < edges.count; e++) {
            const int edge = edges.index[e];
            if (in_tree[edge] && edge != toward[queue[k]])
                toward[queue[queued++] = graph->ends[2 * edge] + graph->ends[2 * edge + 1] - queue[k]] = edge;
        }
    }
}

/* The edge that `other` can trade for `edge` of `kept`, so that both stay trees: the one on other's path
 * between the edge's ends that leaves the first end's side of `kept`. `work` holds three ints per node. */
static int exchange_partner(const rb_graph *graph, const rb_matrix *incident, bool *kept, const bool *other,
                            int edge, int *work)
{
    int *side = work, *toward = work + graph->nodes, *queue = toward + graph->nodes;
    const int u = graph->ends[2 * edge], v = graph->ends[2 * edge + 1];
    for (int node = 0; node < graph->nodes; node++)
        side[node] = -2;
    kept[edge] = false;
    orient(graph, incident, kept, u, side, queue);
    kept[edge] = true;
    orient(graph, incident, other, v, toward, queue);
    for (int at = u;;) {
        const int next = graph->ends[2 * toward[at]] + graph->ends[2 * toward[at] + 1] - at;
        if (side[next] == -2)
            return toward[at];
        at = next;
    }
}

rb_answer rb_swap_round(rb_oracle *oracle, const rb_sparse *trees, const double *weights, int count)
{
    const rb_graph *graph = rb_graph_of(oracle->problem);
    rb_pool *scratch = rb_pool_open(oracle->pool);
    rb_matrix ends = {0};
    for (int edge = 0; edge < graph->links; edge++)
        rb_matrix_add_line(scratch, &ends, (rb_sparse){2, graph->ends + 2 * edge, (double[]){1, 1}});
    const rb_matrix incident = rb_transpose(scratch, &ends, graph->nodes);
    bool *merged = RB_NEW(scratch, bool, graph->links);
    int *work = RB_NEW(scratch, int, 3 * (size_t)graph->nodes);
    double merged_weight = 0;
    for (int k = 0; k < count; merged_weight += weights[k++]) {
        bool *next = k ? RB_NEW(scratch, bool, graph->links) : merged;
        for (int e = 0; e < trees[k].count; e++)
            next[trees[k].index[e]] = true;
        for (int edge = 0; edge < graph->links; edge++) {
            if (!merged[edge] || next[edge] || rb_poll(oracle->limits))
                continue;
            const int partner = exchange_partner(graph, &incident, merged, next, edge, work);
            const bool keep = rb_uniform(&oracle->random) * (merged_weight + weights[k]) < merged_weight;
            merged[edge] = next[edge] = keep;
            merged[partner] = next[partner] = !keep;
        }
    }
    oracle->x.count = 0;
    for (int edge = 0; edge < graph->links; edge++)
        if (merged[edge])
            rb_push(&oracle->x, edge, 1);
    rb_pool_close(scratch);
    return rb_heuristic_answer(oracle);
}
