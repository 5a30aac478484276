/* Edges that join all nodes without a cycle, by Kruskal's algorithm. */
#include "base/order.h"
#include "base/partition.h"
#include "problems/problem.h"

#include <math.h>

static void prepare(rb_pool *pool, rb_problem *problem)
{
    rb_require_ends(pool, problem, "edges", problem->nodes, problem->nodes);
    if (!problem->nodes)
        rb_fail(pool, RB_INVALID, "/problem/nodes", "a spanning tree needs at least one node");
    problem->model = rb_binary_model(pool, problem->variables);
    rb_model_finish(pool, &problem->model);
    problem->verifier_ratio = problem->sampling_ratio = 1;
    problem->obeys_fixings = true;
}

static int *new_forest(rb_pool *pool, const rb_problem *problem)
{
    int *parent = RB_NEW(pool, int, problem->nodes);
    rb_partition_reset(parent, problem->nodes);
    return parent;
}

static bool join(int *parent, const rb_problem *problem, int edge)
{
    return rb_partition_join(parent, problem->ends[2 * edge], problem->ends[2 * edge + 1]);
}

/* An edge outside the tree would replace the dearest one on the tree's path between its ends. In a forest
 * merged by size, without shortcuts, that is the last merge on the way up from both ends. */
static void fix_dear_edges(rb_pool *pool, const rb_problem *problem, const rb_query *query, rb_sparse tree)
{
    int *parent = new_forest(pool, problem), *merged_at = RB_NEW(pool, int, problem->nodes);
    for (int v = 0; v < problem->nodes; v++)
        merged_at[v] = tree.count;
    for (int e = 0; e < tree.count; e++) {
        int u = problem->ends[2 * tree.index[e]], v = problem->ends[2 * tree.index[e] + 1];
        while (parent[u] >= 0)
            u = parent[u];
        while (parent[v] >= 0)
            v = parent[v];
        rb_partition_join(parent, u, v);
        merged_at[parent[u] >= 0 ? u : v] = e;
    }
    const double bound = rb_dot(tree, query->costs);
    for (int edge = 0; edge < problem->links; edge++) {
        int u = problem->ends[2 * edge], v = problem->ends[2 * edge + 1], last = -1;
        while (query->fixed[edge] == RB_FREE && u != v) {
            int *earlier = merged_at[u] < merged_at[v] ? &u : &v;
            last = merged_at[*earlier];
            *earlier = parent[*earlier];
        }
        if (last >= 0 && query->fixed[tree.index[last]] == RB_FREE)
            rb_fix_if_useless(query, bound, edge, query->costs[edge] - query->costs[tree.index[last]]);
    }
}

/* Fills `tree`; false if the fixings or the graph allow none. */
static bool kruskal(rb_pool *pool, const rb_problem *problem, const rb_query *query, rb_sparse *tree)
{
    int *parent = new_forest(pool, problem), count = 0;
    rb_keyed *order = RB_NEW(pool, rb_keyed, problem->links);
    tree->count = 0;
    for (int edge = 0; edge < problem->links; edge++) {
        if (rb_is_fixed(query, edge, RB_AT_UPPER)) {
            if (!join(parent, problem, edge))
                return false;
            rb_push(tree, edge, 1);
        } else if (!rb_is_fixed(query, edge, RB_AT_LOWER)) {
            order[count++] = (rb_keyed){query->costs[edge], edge};
        }
    }
    rb_sort(pool, order, count);
    for (int k = 0; k < count && tree->count < problem->nodes - 1; k++)
        if (join(parent, problem, order[k].item))
            rb_push(tree, order[k].item, 1);
    return tree->count == problem->nodes - 1;
}

static rb_answer solve(rb_oracle *oracle, const rb_query *query)
{
    const rb_problem *problem = oracle->problem;
    rb_pool *scratch = rb_pool_open(oracle->pool);
    rb_answer answer = {.bound = INFINITY};
    if (kruskal(scratch, problem, query, &oracle->x)) {
        answer = rb_optimal_answer(oracle, query->costs);
        /* Nothing is fixed while the gap is many edges wide. */
        const double gap = query->cutoff - answer.bound;
        if (query->fixed && gap > 0 && gap * problem->nodes < 4 * fabs(answer.bound))
            fix_dear_edges(scratch, problem, query, oracle->x);
    }
    rb_pool_close(scratch);
    return answer;
}

static double least_cost(rb_pool *pool, const rb_problem *problem, const double *costs)
{
    rb_pool *scratch = rb_pool_open(pool);
    rb_sparse tree = rb_sparse_new(scratch, problem->nodes);
    long double total = kruskal(scratch, problem, &(rb_query){.costs = costs}, &tree) ? 0 : INFINITY;
    for (int e = 0; e < tree.count; e++)
        total += costs[tree.index[e]];
    rb_pool_close(scratch);
    return (double)total;
}

/* Fills `toward` with each node's edge on the tree's way to `root`. */
static void orient(const rb_problem *problem, const rb_matrix *incident, const bool *in_tree, int root, int *toward,
                   int *queue)
{
    int queued = 0;
    toward[queue[queued++] = root] = -1;
    for (int k = 0; k < queued; k++) {
        const rb_sparse edges = rb_line(incident, queue[k]);
        for (int e = 0; e < edges.count; e++) {
            const int edge = edges.index[e];
            if (in_tree[edge] && edge != toward[queue[k]])
                toward[queue[queued++] = problem->ends[2 * edge] + problem->ends[2 * edge + 1] - queue[k]] = edge;
        }
    }
}

/* The edge that `other` can trade for `edge` of `kept`, so that both stay trees: the one on other's path
 * between the edge's ends that leaves the first end's side of `kept`. `work` holds three ints per node. */
static int exchange_partner(const rb_problem *problem, const rb_matrix *incident, bool *kept, const bool *other,
                            int edge, int *work)
{
    int *side = work, *toward = work + problem->nodes, *queue = toward + problem->nodes;
    const int u = problem->ends[2 * edge], v = problem->ends[2 * edge + 1];
    for (int node = 0; node < problem->nodes; node++)
        side[node] = -2;
    kept[edge] = false;
    orient(problem, incident, kept, u, side, queue);
    kept[edge] = true;
    orient(problem, incident, other, v, toward, queue);
    for (int at = u;;) {
        const int next = problem->ends[2 * toward[at]] + problem->ends[2 * toward[at] + 1] - at;
        if (side[next] == -2)
            return toward[at];
        at = next;
    }
}

/* Swap rounding (Chekuri, Vondrák and Zenklusen): merges the trees one by one, settling each difference by
 * a coin that favours the heavier side. */
static rb_answer sample(rb_oracle *oracle, const rb_sparse *trees, const double *weights, int count)
{
    const rb_problem *problem = oracle->problem;
    rb_pool *scratch = rb_pool_open(oracle->pool);
    rb_matrix ends = {0};
    for (int edge = 0; edge < problem->links; edge++)
        rb_matrix_add_line(scratch, &ends, (rb_sparse){2, problem->ends + 2 * edge, (double[]){1, 1}});
    const rb_matrix incident = rb_transpose(scratch, &ends, problem->nodes);
    bool *merged = RB_NEW(scratch, bool, problem->links);
    int *work = RB_NEW(scratch, int, 3 * (size_t)problem->nodes);
    double merged_weight = 0;
    for (int k = 0; k < count; merged_weight += weights[k++]) {
        bool *next = k ? RB_NEW(scratch, bool, problem->links) : merged;
        for (int e = 0; e < trees[k].count; e++)
            next[trees[k].index[e]] = true;
        for (int edge = 0; edge < problem->links; edge++) {
            if (!merged[edge] || next[edge] || rb_stopped(oracle->clock))
                continue;
            const int partner = exchange_partner(problem, &incident, merged, next, edge, work);
            const bool keep = rb_uniform(&oracle->random) * (merged_weight + weights[k]) < merged_weight;
            merged[edge] = next[edge] = keep;
            merged[partner] = next[partner] = !keep;
        }
    }
    oracle->x.count = 0;
    for (int edge = 0; edge < problem->links; edge++)
        if (merged[edge])
            rb_push(&oracle->x, edge, 1);
    rb_pool_close(scratch);
    return rb_heuristic_answer(oracle);
}

static const char *first_node_apart(rb_pool *pool, const rb_problem *problem, int *parent)
{
    for (int v = 1; v < problem->nodes; v++)
        if (rb_partition_root(parent, v) != rb_partition_root(parent, 0))
            return rb_format(pool, "no edges join node %s to node %s", rb_node_label(pool, problem, v),
                             rb_node_label(pool, problem, 0));
    return NULL;
}

static const char *fault(rb_pool *pool, const rb_problem *problem, rb_sparse x)
{
    int *parent = new_forest(pool, problem);
    for (int e = 0; e < x.count; e++)
        if (!join(parent, problem, x.index[e]))
            return rb_format(pool, "edge %s closes a cycle", rb_variable_label(pool, problem, x.index[e]));
    return x.count == problem->nodes - 1 ? NULL : first_node_apart(pool, problem, parent);
}

static const char *why_infeasible(rb_pool *pool, const rb_problem *problem)
{
    int *parent = new_forest(pool, problem);
    for (int edge = 0; edge < problem->links; edge++)
        join(parent, problem, edge);
    return first_node_apart(pool, problem, parent);
}

const rb_problem_type rb_spanning_tree = {
    .name = "spanning_tree",
    .is_integral = true,
    .has_equal_sizes = true,
    .prepare = prepare,
    .relax = solve,
    .solve = solve,
    .approximate = rb_approximate_exactly,
    .sample = sample,
    .fault = fault,
    .why_infeasible = why_infeasible,
    .least_cost = least_cost,
};
