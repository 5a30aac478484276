/* Edges that join all nodes without a cycle. */
#include "base/order.h"
#include "base/partition.h"
#include "problems/tree/swap_rounding.h"

#include <math.h>

static const rb_field FIELDS[] = {
    {"nodes", RB_FIELD_NODES},
    {"edges", RB_FIELD_LINKS},
    {"labels", RB_FIELD_LABELS},
    {"coordinates", RB_FIELD_COORDINATES},
    {0},
};

static void prepare(rb_pool *pool, rb_problem *problem)
{
    if (!rb_graph_of(problem)->nodes)
        rb_fail(pool, RB_INVALID, "/problem/nodes", "a spanning tree needs at least one node");
    problem->model = rb_binary_model(pool, problem->variables);
    rb_model_finish(pool, &problem->model);
    problem->verifier_ratio = problem->sampling_ratio = 1;
    problem->obeys_fixings = true;
}

static int *new_forest(rb_pool *pool, const rb_problem *problem)
{
    const rb_graph *graph = rb_graph_of(problem);
    int *parent = RB_NEW(pool, int, graph->nodes);
    rb_partition_reset(parent, graph->nodes);
    return parent;
}

static bool join(int *parent, const rb_problem *problem, int edge)
{
    const rb_graph *graph = rb_graph_of(problem);
    return rb_partition_join(parent, graph->ends[2 * edge], graph->ends[2 * edge + 1]);
}

/* An edge outside the tree would replace the dearest one on the tree's path between its ends. In a forest
 * merged by size, without shortcuts, that is the last merge on the way up from both ends. */
static void fix_dear_edges(rb_pool *pool, const rb_problem *problem, const rb_query *query, rb_sparse tree)
{
    const rb_graph *graph = rb_graph_of(problem);
    int *parent = new_forest(pool, problem), *merged_at = RB_NEW(pool, int, graph->nodes);
    rb_keyed *order = RB_NEW(pool, rb_keyed, tree.count);
    for (int e = 0; e < tree.count; e++)
        order[e] =
            (rb_keyed){query->fixed[tree.index[e]] == RB_AT_UPPER ? -INFINITY : query->costs[tree.index[e]],
                       tree.index[e]};
    rb_sort(pool, order, tree.count);
    for (int v = 0; v < graph->nodes; v++)
        merged_at[v] = tree.count;
    for (int e = 0; e < tree.count; e++) {
        int u = graph->ends[2 * order[e].item], v = graph->ends[2 * order[e].item + 1];
        while (parent[u] >= 0)
            u = parent[u];
        while (parent[v] >= 0)
            v = parent[v];
        rb_partition_join(parent, u, v);
        merged_at[parent[u] >= 0 ? u : v] = e;
    }
    const double bound = rb_dot(tree, query->costs);
    for (int edge = 0; edge < graph->links; edge++) {
        int u = graph->ends[2 * edge], v = graph->ends[2 * edge + 1], last = -1;
        while (query->fixed[edge] == RB_FREE && u != v) {
            int *earlier = merged_at[u] < merged_at[v] ? &u : &v;
            last = merged_at[*earlier];
            *earlier = parent[*earlier];
        }
        if (last >= 0 && isfinite(order[last].key))
            rb_fix_by_reduced_cost(query, bound, edge, query->costs[edge] - order[last].key);
    }
}

/* An edge between two of the components so far. */
typedef struct {
    double cost;
    int edge, ends[2];
} crossing;

typedef struct {
    crossing *edges;
    int count, nodes;
    int *parent, *cheapest; /* per component; a partition, and scratch */
    bool *chosen;           /* per edge */
} contraction;

/* Renumbers the components that were joined, and drops the edges that now lie within one. */
static void contract(contraction *c)
{
    int *number = c->cheapest, nodes = 0, kept = 0;
    for (int v = 0; v < c->nodes; v++) {
        number[v] = nodes;
        nodes += c->parent[v] < 0;
    }
    for (int v = 0; v < c->nodes; v++)
        number[v] = number[rb_partition_root(c->parent, v)];
    for (int k = 0; k < c->count; k++) {
        const crossing old = c->edges[k];
        c->edges[kept] = (crossing){old.cost, old.edge, {number[old.ends[0]], number[old.ends[1]]}};
        kept += number[old.ends[0]] != number[old.ends[1]];
    }
    c->count = kept;
    rb_partition_reset(c->parent, c->nodes = nodes);
}

static void take(contraction *c, const crossing *edge)
{
    c->chosen[edge->edge] |= rb_partition_join(c->parent, edge->ends[0], edge->ends[1]);
}

/* Borůvka's step: every component takes its cheapest edge. It needs no sort, and on a sparse graph it leaves
 * little for Kruskal's algorithm to do. */
static void join_nearest(contraction *c, double *least)
{
    for (int v = 0; v < c->nodes; v++)
        least[v] = INFINITY;
    for (int k = 0; k < c->count; k++)
        for (int end = 0; end < 2; end++) {
            const int v = c->edges[k].ends[end];
            c->cheapest[v] += (k - c->cheapest[v]) & -(c->edges[k].cost < least[v]);
            least[v] = rb_min(c->edges[k].cost, least[v]);
        }
    /* Ties go to the earlier edge, so the only cycles are two components that take the same one. */
    for (int v = 0; v < c->nodes; v++)
        if (least[v] < INFINITY) {
            const crossing *edge = &c->edges[c->cheapest[v]];
            const int other = edge->ends[0] + edge->ends[1] - v;
            c->parent[v] = other | -((c->cheapest[other] == c->cheapest[v]) & (v < other));
            c->chosen[edge->edge] = true;
        }
}

static void kruskal(rb_pool *pool, contraction *c)
{
    rb_keyed *order = RB_NEW(pool, rb_keyed, c->count);
    for (int k = 0; k < c->count; k++)
        order[k] = (rb_keyed){c->edges[k].cost, k};
    rb_sort(pool, order, c->count);
    for (int k = 0; k < c->count; k++)
        take(c, &c->edges[order[k].item]);
}

/* Fills `tree`, by ascending edge; false if the fixings or the graph allow none. */
static bool find_tree(rb_pool *pool, const rb_problem *problem, const rb_query *query, rb_sparse *tree)
{
    const rb_graph *graph = rb_graph_of(problem);
    contraction c = {rb_resize(pool, NULL, (size_t)graph->links, sizeof(crossing)),
                     0,
                     graph->nodes,
                     new_forest(pool, problem),
                     RB_NEW(pool, int, graph->nodes),
                     RB_NEW(pool, bool, graph->links)};
    bool needs_contracting = false;
    for (int edge = 0; edge < graph->links; edge++) {
        const crossing *added = &c.edges[c.count];
        c.edges[c.count] =
            (crossing){query->costs[edge], edge, {graph->ends[2 * edge], graph->ends[2 * edge + 1]}};
        c.count += !rb_is_fixed(query, edge, RB_AT_LOWER) && added->ends[0] != added->ends[1];
        if (rb_is_fixed(query, edge, RB_AT_UPPER)) {
            take(&c, added);
            if (!c.chosen[edge])
                return false;
            needs_contracting = true;
        }
    }
    if (needs_contracting)
        contract(&c);
    double *least = RB_NEW(pool, double, c.nodes);
    for (double before = INFINITY; c.count && c.count < 0.8 * before;) {
        before = c.count;
        join_nearest(&c, least);
        contract(&c);
    }
    kruskal(pool, &c);
    tree->count = 0;
    for (int edge = 0; edge < graph->links && tree->count < graph->nodes - 1; edge++) {
        rb_push(tree, edge, 1);
        tree->count -= !c.chosen[edge];
    }
    return tree->count == graph->nodes - 1;
}

static rb_answer solve(rb_oracle *oracle, const rb_query *query)
{
    const rb_problem *problem = oracle->problem;
    rb_pool *scratch = rb_pool_open(oracle->pool);
    rb_answer answer = {.bound = INFINITY};
    if (find_tree(scratch, problem, query, &oracle->x)) {
        answer = rb_optimal_answer(oracle, query->costs);
        /* Nothing is fixed while the gap is many edges wide, and it is too late once it is all but closed. */
        const double gap = query->cutoff - answer.bound;
        if (query->fixed && gap > 8 * query->slack &&
            gap * rb_graph_of(problem)->nodes < 4 * fabs(answer.bound))
            fix_dear_edges(scratch, problem, query, oracle->x);
    }
    rb_pool_close(scratch);
    return answer;
}

/* Kruskal's algorithm alone, so that a checker relies on as little as can be. */
static bool take_greedily(rb_pool *pool, const rb_problem *problem, const rb_keyed *order, int count,
                          rb_indices *taken)
{
    const rb_graph *graph = rb_graph_of(problem);
    int *parent = new_forest(pool, problem);
    for (int k = 0; k < count; k++) {
        __builtin_prefetch(&graph->ends[2 * order[k + 32 < count ? k + 32 : k].item]);
        __builtin_prefetch(&parent[graph->ends[2 * order[k + 16 < count ? k + 16 : k].item]]);
        if (join(parent, problem, order[k].item))
            taken->index[taken->count++] = order[k].item;
    }
    return taken->count == graph->nodes - 1;
}

static const char *first_node_apart(rb_pool *pool, const rb_problem *problem, int *parent)
{
    for (int v = 1; v < rb_graph_of(problem)->nodes; v++)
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
    return x.count == rb_graph_of(problem)->nodes - 1 ? NULL : first_node_apart(pool, problem, parent);
}

static const char *why_infeasible(rb_pool *pool, const rb_problem *problem, rb_indices rows)
{
    (void)rows;
    int *parent = new_forest(pool, problem);
    for (int edge = 0; edge < problem->variables; edge++)
        if (problem->model.lower[edge] > 0 && !join(parent, problem, edge))
            return rb_format(pool, "edge %s closes a cycle", rb_variable_label(pool, problem, edge));
    for (int edge = 0; edge < problem->variables; edge++)
        if (problem->model.upper[edge] > 0)
            join(parent, problem, edge);
    return first_node_apart(pool, problem, parent);
}

const rb_problem_type rb_spanning_tree = {
    .name = "spanning_tree",
    .fields = FIELDS,
    .data_size = sizeof(rb_graph),
    .count_variables = rb_count_links,
    .has_equal_sizes = true,
    .prepare = prepare,
    .algorithms = {.is_integral = true,
                   .relax = solve,
                   .solve = solve,
                   .approximate = rb_approximate_exactly,
                   .sample = rb_swap_round},
    .presentation = {.variables_are = "edges", .why_infeasible = why_infeasible},
    .fault = fault,
    .take_greedily = take_greedily,
};
