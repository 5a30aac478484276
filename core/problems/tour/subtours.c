/* The rows against subtours, and finding those that a point violates. Given the degrees, a set of nodes holds
 * too many links just when less than 2 crosses its border, so the violated rows are the small cuts. */
#include "base/max_flow.h"
#include "base/partition.h"
#include "problems/tour/tour.h"

/* A cut this far below 2 violates its row by half as much. */
static const double SMALL_CUT = 2 - 4e-6;

/* Sums the weights of the pairs whose ends are in the same two groups. Those within one group go, unless
 * `group` is NULL: each node is then its own. */
static rb_support merged(rb_pool *pool, rb_support support, const int *group, int groups)
{
    int *first = RB_NEW(pool, int, groups), *next = RB_NEW(pool, int, support.count); /* each from 1 */
    rb_support sums = {groups, 0, RB_NEW(pool, struct rb_weighted_pair, support.count)};
    for (int k = 0; k < support.count; k++) {
        const struct rb_weighted_pair pair = support.pairs[k];
        const int a = group ? group[pair.u] : pair.u, b = group ? group[pair.v] : pair.v;
        const int u = a < b ? a : b, v = a + b - u;
        if (group && u == v)
            continue;
        int at = first[u];
        while (at && sums.pairs[at - 1].v != v)
            at = next[at - 1];
        if (!at) {
            next[sums.count] = first[u];
            sums.pairs[sums.count] = (struct rb_weighted_pair){u, v, 0};
            at = first[u] = ++sums.count;
        }
        sums.pairs[at - 1].weight += pair.weight;
    }
    return sums;
}

rb_support rb_support_of(rb_pool *pool, const rb_graph *graph, rb_sparse x)
{
    rb_support links = {graph->nodes, 0, RB_NEW(pool, struct rb_weighted_pair, x.count)};
    for (int e = 0; e < x.count; e++)
        if (x.value[e] > 1e-11)
            links.pairs[links.count++] = (struct rb_weighted_pair){
                graph->ends[2 * x.index[e]], graph->ends[2 * x.index[e] + 1], x.value[e]};
    return merged(pool, links, NULL, graph->nodes);
}

/* The support, with groups of its nodes shrunk to one. */
typedef struct {
    rb_pool *pool;
    int nodes, *group; /* per node */
    rb_support shrunk;
    rb_matrix found;
    double work;
} shrinking;

/* Joins the groups that so much weight links. False if there are none. */
static bool shrink(shrinking *s, double least_weight)
{
    const int before = s->shrunk.nodes;
    int *parent = RB_NEW(s->pool, int, before), *joined = RB_NEW(s->pool, int, before), groups = 0;
    rb_partition_reset(parent, before);
    for (int k = 0; k < s->shrunk.count; k++)
        if (s->shrunk.pairs[k].weight >= least_weight)
            rb_partition_join(parent, s->shrunk.pairs[k].u, s->shrunk.pairs[k].v);
    for (int g = 0; g < before; g++)
        joined[g] = parent[g] < 0 ? groups++ : 0;
    for (int g = 0; g < before; g++)
        joined[g] = joined[rb_partition_root(parent, g)];
    for (int v = 0; v < s->nodes; v++)
        s->group[v] = joined[s->group[v]];
    s->work += 40.0 * s->shrunk.count + 2.0 * s->nodes;
    s->shrunk = merged(s->pool, s->shrunk, joined, groups);
    return groups < before;
}

/* Either side of a cut gives the same row, and the smaller one has fewer entries. */
static void add_cut(shrinking *s, const bool *has_group)
{
    int size = 0;
    for (int v = 0; v < s->nodes; v++)
        size += has_group[s->group[v]];
    for (int v = 0; v < s->nodes; v++)
        if (has_group[s->group[v]] == (2 * size <= s->nodes))
            rb_matrix_add(s->pool, &s->found, v, 1);
    rb_matrix_end_line(s->pool, &s->found);
    s->work += 3.0 * s->nodes;
}

static void add_small_groups(shrinking *s)
{
    const int groups = s->shrunk.nodes;
    double *border = RB_NEW(s->pool, double, groups);
    bool *has_group = RB_NEW(s->pool, bool, groups);
    for (int k = 0; k < s->shrunk.count; k++) {
        border[s->shrunk.pairs[k].u] += s->shrunk.pairs[k].weight;
        border[s->shrunk.pairs[k].v] += s->shrunk.pairs[k].weight;
    }
    for (int g = groups <= 2; g < groups; g++)
        if (border[g] < SMALL_CUT) {
            has_group[g] = true;
            add_cut(s, has_group);
            has_group[g] = false;
        }
}

/* Each group in turn is the sink, and then joins the sources. The least cut is among those found. */
static void add_minimum_cuts(shrinking *s)
{
    const int groups = s->shrunk.nodes;
    rb_arc *arcs = RB_NEW(s->pool, rb_arc, s->shrunk.count);
    for (int k = 0; k < s->shrunk.count; k++)
        arcs[k] = (rb_arc){s->shrunk.pairs[k].u, s->shrunk.pairs[k].v, s->shrunk.pairs[k].weight};
    rb_flow_network network = rb_new_flow_network(s->pool, groups, arcs, s->shrunk.count, true);
    bool *has_group = RB_NEW(s->pool, bool, groups);
    for (int sink = 1; sink < groups; sink++) {
        network.is_source[sink - 1] = true;
        if (rb_max_flow(&network, sink, SMALL_CUT) >= SMALL_CUT)
            continue;
        for (int k = 0; k < network.sink_side.count; k++)
            has_group[network.sink_side.index[k]] = true;
        add_cut(s, has_group);
        for (int k = 0; k < network.sink_side.count; k++)
            has_group[network.sink_side.index[k]] = false;
    }
    s->work += network.work;
}

static shrinking unshrunk(rb_pool *pool, rb_support support)
{
    return (shrinking){pool, support.nodes, rb_all_indices(pool, support.nodes).index, support};
}

rb_matrix rb_violated_subtours(rb_pool *pool, rb_limits *limits, rb_support support)
{
    shrinking s = unshrunk(pool, support);
    for (int k = 0; k < support.count; k++)
        if (support.pairs[k].u == support.pairs[k].v && support.pairs[k].weight > 1e-6)
            rb_matrix_add_line(pool, &s.found, (rb_sparse){1, &support.pairs[k].u, (double[]){1}});
    if (s.found.lines)
        return s.found;
    shrink(&s, 0);
    add_small_groups(&s);
    if (!s.found.lines) {
        /* A small cut that parts two groups joined by a weight of 1 stays small with both on one side,
         * unless one of them is small itself (Padberg and Rinaldi). */
        s = unshrunk(pool, support);
        while (!s.found.lines && shrink(&s, 1 - 1e-9))
            add_small_groups(&s);
        add_minimum_cuts(&s);
    }
    if (limits)
        limits->work += s.work;
    return s.found;
}

void rb_add_links_inside(rb_pool *pool, const rb_problem *problem, rb_sparse nodes, const double *upper,
                         bool *is_inside, rb_matrix *matrix)
{
    const int *ends = rb_graph_of(problem)->ends;
    for (int k = 0; k < nodes.count; k++)
        is_inside[nodes.index[k]] = true;
    for (int k = 0; k < nodes.count; k++) {
        const rb_sparse links = rb_links_from(problem, nodes.index[k]);
        for (int e = 0; e < links.count; e++) {
            const int j = links.index[e];
            if (ends[2 * j] == nodes.index[k] && is_inside[ends[2 * j + 1]] && !(upper && upper[j] == 0))
                rb_matrix_add(pool, matrix, j, 1);
        }
    }
    for (int k = 0; k < nodes.count; k++)
        is_inside[nodes.index[k]] = false;
}

rb_sparse rb_links_inside(rb_pool *pool, const rb_problem *problem, rb_sparse nodes)
{
    bool *is_inside = RB_NEW(pool, bool, rb_graph_of(problem)->nodes);
    rb_matrix row = {0};
    rb_add_links_inside(pool, problem, nodes, NULL, is_inside, &row);
    rb_free(pool, is_inside);
    return (rb_sparse){row.entries, row.index, row.value};
}

const char *rb_subtour_fault(const rb_problem *problem, rb_sparse nodes)
{
    return !problem->type->has_subtours ? "only a tour has subtours"
           : !nodes.count || nodes.count >= rb_graph_of(problem)->nodes
               ? "a subtour must have some of the nodes, and not all"
               : NULL;
}

void rb_add_subtour_rows(rb_pool *pool, const rb_problem *problem, const rb_matrix *subtours,
                         const double *upper, rb_model *model)
{
    bool *is_inside = RB_NEW(pool, bool, rb_graph_of(problem)->nodes);
    for (int k = 0; k < subtours->lines; k++) {
        rb_add_links_inside(pool, problem, rb_line(subtours, k), upper, is_inside, &model->by_row);
        rb_model_end_row(pool, model, -INFINITY, rb_line(subtours, k).count - 1);
    }
}

rb_model rb_model_with_subtours(rb_pool *pool, const rb_problem *problem, const rb_matrix *subtours)
{
    if (!subtours->lines)
        return problem->model;
    rb_model model = rb_model_copy(pool, &problem->model);
    rb_add_subtour_rows(pool, problem, subtours, NULL, &model);
    rb_model_finish(pool, &model);
    return model;
}
