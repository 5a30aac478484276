/* A route from the source to the target. A* finds it, led by the nominal distances to the target; a search
 * back from the target then finds the arcs that no good route can use. */
#include "base/order.h"
#include "base/partition.h"
#include "problems/problem.h"

#include <math.h>

typedef struct {
    rb_graph graph;
    int source, target;
} trip;

static const rb_field FIELDS[] = {
    {"nodes", RB_FIELD_NODES},
    {"arcs", RB_FIELD_LINKS},
    {"source", RB_FIELD_NODE, offsetof(trip, source)},
    {"target", RB_FIELD_NODE, offsetof(trip, target)},
    {"labels", RB_FIELD_LABELS},
    {"coordinates", RB_FIELD_COORDINATES},
    {0},
};

static int source(const rb_problem *problem)
{
    return ((const trip *)problem->data)->source;
}

static int target(const rb_problem *problem)
{
    return ((const trip *)problem->data)->target;
}

static int tail(const rb_problem *problem, int arc)
{
    return rb_graph_of(problem)->ends[2 * arc];
}

static int head(const rb_problem *problem, int arc)
{
    return rb_graph_of(problem)->ends[2 * arc + 1];
}

static void prepare(rb_pool *pool, rb_problem *problem)
{
    rb_model *model = &problem->model;
    *model = rb_network_model(pool, rb_graph_of(problem));
    if (source(problem) != target(problem)) {
        model->row_lower[source(problem)] = model->row_upper[source(problem)] = 1;
        model->row_lower[target(problem)] = model->row_upper[target(problem)] = -1;
    }
    problem->verifier_ratio = 1;
}

/* The model's integer points are a route plus cycles, so no condition may be one that a cycle can help to
 * meet.
 */
static void check_conditions(rb_pool *pool, const rb_conditions *conditions)
{
    const char *why = "a detached cycle could meet it";
    if (conditions->required.count)
        rb_fail(pool, RB_INVALID, "/problem/require",
                "a route takes no \"require\", since %s; find a route to that arc, and one from it", why);
    for (int i = 0; i < conditions->rows.lines; i++) {
        const rb_sparse row = rb_line(&conditions->rows, i);
        if (conditions->row_lower[i] > 0)
            rb_fail(pool, RB_INVALID, rb_format(pool, "/problem/rows/%d/lower", i),
                    "a route's row may have only an \"upper\"; with a \"lower\", %s", why);
        for (int e = 0; e < row.count; e++)
            if (row.value[e] < 0)
                rb_fail(pool, RB_INVALID, rb_format(pool, "/problem/rows/%d/values/%d", i, e),
                        "%.15g is negative, and a route's row may have no such entry, since %s", row.value[e],
                        why);
    }
}

/* For the same reason, arcs can be fixed at 1 only as a whole route, which leaves no other arc a use. */
static void follow_fixed(rb_pool *pool, rb_problem *problem)
{
    rb_model *model = &problem->model;
    int *leaving = RB_NEW(pool, int, rb_graph_of(problem)->nodes), left = 0; /* the arc + 1 */
    for (int arc = 0; arc < problem->variables; arc++)
        if (model->lower[arc] > 0) {
            leaving[tail(problem, arc)] = arc + 1;
            left++;
        }
    const bool has_any = left;
    int at = source(problem);
    for (int arc; at != target(problem) && (arc = leaving[at]); at = head(problem, arc - 1), left--)
        leaving[at] = 0;
    if (has_any && (left || at != target(problem)))
        rb_fail(
            pool, RB_INVALID, "/problem/fix",
            "a route's arcs can be fixed at 1 only as one whole route, since a detached cycle could supply "
            "a part; these %s node %s",
            at == target(problem) ? "have some to spare on reaching" : "lead no further than",
            rb_node_label(pool, problem, at));
    for (int arc = 0; has_any && arc < problem->variables; arc++)
        model->upper[arc] = model->lower[arc];
    rb_free(pool, leaving);
}

typedef struct {
    int arc, node;
} step;

/* One direction of travel. */
typedef struct {
    int *first; /* per node, into `steps` */
    step *steps;
    double *distance; /* infinite but for the nodes in `reached` */
    int *via, *reached, reached_count;
} sweep;

typedef struct {
    sweep forward, backward;
    double *usual;     /* the problem's costs, or 0 where a method has made one negative */
    double *to_target; /* under those, and capped at the source's */
    rb_heap heap;
} roads;

static sweep new_sweep(rb_pool *pool, const rb_problem *problem, int from_end)
{
    const rb_graph *graph = rb_graph_of(problem);
    sweep s = {RB_NEW(pool, int, (size_t)graph->nodes + 2),
               RB_NEW(pool, step, graph->links),
               rb_filled(pool, graph->nodes, INFINITY),
               RB_NEW(pool, int, graph->nodes),
               RB_NEW(pool, int, graph->nodes),
               0};
    for (int arc = 0; arc < graph->links; arc++)
        s.first[graph->ends[2 * arc + from_end] + 2]++;
    for (int v = 2; v <= graph->nodes; v++)
        s.first[v] += s.first[v - 1];
    for (int arc = 0; arc < graph->links; arc++)
        s.steps[s.first[graph->ends[2 * arc + from_end] + 1]++] =
            (step){arc, graph->ends[2 * arc + 1 - from_end]};
    return s;
}

/* Settles nodes by distance + estimate (NULL for none) until that reaches `limit`, or `goal` is settled.
 * No cost may be negative: a cycle of them would be followed for ever. */
static void explore(sweep *s, rb_heap *heap, const rb_query *query, int start, int goal,
                    const double *estimate, double limit)
{
    while (s->reached_count)
        s->distance[s->reached[--s->reached_count]] = INFINITY;
    s->distance[start] = 0;
    s->reached[s->reached_count++] = start;
    heap->count = 0;
    rb_heap_push(heap, estimate ? estimate[start] : 0, start);
    while (heap->count) {
        const rb_keyed top = rb_heap_pop(heap);
        const int u = top.item;
        if (u == goal)
            return;
        if (top.key > s->distance[u] + (estimate ? estimate[u] : 0))
            continue;
        for (int k = s->first[u]; k < s->first[u + 1]; k++) {
            const step next = s->steps[k];
            const double distance = s->distance[u] + query->costs[next.arc];
            if (distance >= s->distance[next.node] || rb_is_fixed(query, next.arc, RB_AT_LOWER))
                continue;
            if (!(query->costs[next.arc] >= 0))
                rb_fail(heap->pool, RB_INTERNAL, "", "Dijkstra's algorithm was given a cost of %g",
                        query->costs[next.arc]);
            const double key = distance + (estimate ? estimate[next.node] : 0);
            if (key >= limit)
                continue;
            if (isinf(s->distance[next.node]))
                s->reached[s->reached_count++] = next.node;
            s->distance[next.node] = distance;
            s->via[next.node] = next.arc;
            rb_heap_push(heap, key, next.node);
        }
    }
}

/* Node potentials that prove the shortest distance. */
static void distances_to_target(roads *r, const rb_problem *problem, const rb_query *query,
                                double *potentials)
{
    explore(&r->backward, &r->heap, query, target(problem), source(problem), NULL, INFINITY);
    for (int v = 0; v < rb_graph_of(problem)->nodes; v++)
        potentials[v] = rb_min(r->backward.distance[v], r->backward.distance[source(problem)]);
}

static roads *roads_of(rb_oracle *oracle)
{
    const rb_problem *problem = oracle->problem;
    if (!oracle->state) {
        roads *r = oracle->state = RB_NEW(oracle->pool, roads, 1);
        *r = (roads){new_sweep(oracle->pool, problem, 0),
                     new_sweep(oracle->pool, problem, 1),
                     RB_NEW(oracle->pool, double, problem->variables),
                     RB_NEW(oracle->pool, double, rb_graph_of(problem)->nodes),
                     {.pool = oracle->pool}};
        for (int arc = 0; arc < problem->variables; arc++)
            r->usual[arc] = rb_max(problem->costs[arc], 0);
        distances_to_target(r, problem, &(rb_query){.costs = r->usual}, r->to_target);
    }
    return oracle->state;
}

static void read_route(const rb_problem *problem, const sweep *forward, rb_sparse *x)
{
    x->count = 0;
    for (int v = target(problem); v != source(problem); v = tail(problem, forward->via[v]))
        x->count++;
    for (int v = target(problem), e = x->count; v != source(problem); v = tail(problem, forward->via[v])) {
        x->index[--e] = forward->via[v];
        x->value[e] = 1;
    }
}

static void drop_useless_arcs(roads *r, const rb_problem *problem, const rb_query *query, double limit)
{
    const double *from_source = r->forward.distance, *to_target = r->backward.distance;
    explore(&r->backward, &r->heap, query, target(problem), -1, from_source, limit);
    for (int arc = 0; arc < rb_graph_of(problem)->links; arc++)
        if (query->fixed[arc] == RB_FREE &&
            from_source[tail(problem, arc)] + query->costs[arc] + to_target[head(problem, arc)] >= limit)
            query->fixed[arc] = RB_AT_LOWER;
}

/* Whether every arc costs at least this share of its usual cost. */
static bool all_at_least(rb_oracle *oracle, const rb_query *query, double share)
{
    const double *usual = roads_of(oracle)->usual;
    bool holds = true;
    for (int arc = 0; arc < oracle->problem->variables; arc++)
        holds &= query->costs[arc] >= share * usual[arc];
    return holds;
}

static rb_answer find_route(rb_oracle *oracle, const rb_query *query, bool above_nominal)
{
    const rb_problem *problem = oracle->problem;
    roads *r = roads_of(oracle);
    if (query->multipliers)
        distances_to_target(r, problem, query, query->multipliers);
    const bool fixing = query->fixed && isfinite(query->cutoff);
    const double limit = query->cutoff + 1e-11 * fabs(query->cutoff) + 1e-300;
    explore(&r->forward, &r->heap, query, source(problem), fixing ? -1 : target(problem),
            above_nominal ? r->to_target : NULL, limit);
    if (isinf(r->forward.distance[target(problem)]))
        return (rb_answer){.bound = query->cutoff};
    read_route(problem, &r->forward, &oracle->x);
    if (fixing)
        drop_useless_arcs(r, problem, query, limit);
    return rb_optimal_answer(oracle, query->costs);
}

/* A two-sided set can make an arc's cost negative, which Dijkstra's algorithm cannot take. */
static rb_answer route_or(rb_oracle *oracle, const rb_query *query,
                          rb_answer (*fallback)(rb_oracle *, const rb_query *))
{
    const bool above_nominal = all_at_least(oracle, query, 1);
    if (above_nominal || all_at_least(oracle, query, 0))
        return find_route(oracle, query, above_nominal);
    rb_answer answer = fallback(oracle, query);
    rb_pool *scratch = rb_pool_open(oracle->pool);
    answer.is_integral = answer.is_integral && !rb_solution_fault(scratch, oracle->problem, answer.x);
    if (answer.is_integral)
        oracle->problem->type->arrange(scratch, oracle->problem, &answer.x);
    rb_pool_close(scratch);
    return answer;
}

static rb_answer relax(rb_oracle *oracle, const rb_query *query)
{
    return route_or(oracle, query, rb_linear_relax);
}

static rb_answer solve(rb_oracle *oracle, const rb_query *query)
{
    return route_or(oracle, query, rb_linear_solve);
}

/* Whether x is a walk from the source to the target, in this order, that visits no node twice. */
static bool is_route(rb_pool *pool, const rb_problem *problem, rb_sparse x)
{
    bool *visited = RB_NEW(pool, bool, rb_graph_of(problem)->nodes);
    int at = source(problem), e = 0;
    for (; e < x.count && tail(problem, x.index[e]) == at && !visited[at]; e++) {
        visited[at] = true;
        at = head(problem, x.index[e]);
    }
    const bool arrived = e == x.count && at == target(problem) && !visited[at];
    rb_free(pool, visited);
    return arrived;
}

/* An integer flow is a route plus cycles. Keeps a route, in travel order. */
static void arrange(rb_pool *pool, const rb_problem *problem, rb_sparse *x)
{
    const rb_graph *graph = rb_graph_of(problem);
    if (is_route(pool, problem, *x))
        return;
    rb_pool *scratch = rb_pool_open(pool);
    int *first_out = RB_NEW(scratch, int, graph->nodes), *next_out = RB_NEW(scratch, int, x->count);
    int *queue = RB_NEW(scratch, int, x->count + 1), queued = 0;
    bool *seen = RB_NEW(scratch, bool, graph->nodes);
    sweep found = {.via = RB_NEW(scratch, int, graph->nodes)};
    for (int e = 0; e < x->count; e++) {
        next_out[e] = first_out[tail(problem, x->index[e])];
        first_out[tail(problem, x->index[e])] = e + 1;
    }
    seen[queue[queued++] = source(problem)] = true;
    for (int k = 0; k < queued; k++)
        for (int e = first_out[queue[k]]; e; e = next_out[e - 1]) {
            const int v = head(problem, x->index[e - 1]);
            if (!seen[v]) {
                seen[queue[queued++] = v] = true;
                found.via[v] = x->index[e - 1];
            }
        }
    if (seen[target(problem)])
        read_route(problem, &found, x);
    rb_pool_close(scratch);
}

static rb_indices rivals_of(rb_pool *pool, const rb_problem *problem, int arc)
{
    const rb_sparse at_tail = rb_line(&problem->model.by_row, tail(problem, arc));
    rb_indices leaving = {0};
    for (int e = 0; e < at_tail.count; e++)
        if (at_tail.value[e] > 0 && at_tail.index[e] != arc)
            rb_add_index(pool, &leaving, at_tail.index[e]);
    return leaving;
}

static int node_after(const rb_problem *problem, rb_sparse x, int steps)
{
    return steps ? head(problem, x.index[steps - 1]) : source(problem);
}

static const char *fault(rb_pool *pool, const rb_problem *problem, rb_sparse x)
{
    rb_sparse route = rb_sparse_copy(pool, x);
    arrange(pool, problem, &route);
    return route.count == x.count ? NULL : "the arcs hold a cycle besides the route";
}

static const char *describe_row(rb_pool *pool, const rb_problem *problem, int row)
{
    const double out = problem->model.row_lower[row];
    return rb_format(pool, "the route %s node %s",
                     out > 0   ? "must start at"
                     : out < 0 ? "must end at"
                               : "may only pass through",
                     rb_node_label(pool, problem, row));
}

/* The nodes that the source reaches, or those that reach the target: whichever are fewer. */
static bool find_conflict(rb_pool *pool, const rb_problem *problem, rb_conflict *conflict)
{
    const rb_query query = {.costs = RB_NEW(pool, double, problem->variables), .fixed = problem->unusable};
    sweep forward = new_sweep(pool, problem, 0), backward = new_sweep(pool, problem, 1);
    explore(&forward, &(rb_heap){.pool = pool}, &query, source(problem), -1, NULL, INFINITY);
    if (isfinite(forward.distance[target(problem)]))
        return false;
    explore(&backward, &(rb_heap){.pool = pool}, &query, target(problem), -1, NULL, INFINITY);
    const sweep *fewer = backward.reached_count < forward.reached_count ? &backward : &forward;
    *conflict = (rb_conflict){{0, fewer->reached}, true};
    for (int v = 0; v < rb_graph_of(problem)->nodes; v++)
        if (isfinite(fewer->distance[v]))
            conflict->rows.index[conflict->rows.count++] = v;
    return true;
}

static bool are_joined_either_way(rb_pool *pool, const rb_problem *problem)
{
    const rb_graph *graph = rb_graph_of(problem);
    int *parent = RB_NEW(pool, int, graph->nodes);
    rb_partition_reset(parent, graph->nodes);
    for (int arc = 0; arc < graph->links; arc++)
        if (problem->model.upper[arc] > 0)
            rb_partition_join(parent, tail(problem, arc), head(problem, arc));
    return rb_partition_root(parent, source(problem)) == rb_partition_root(parent, target(problem));
}

static const char *why_infeasible(rb_pool *pool, const rb_problem *problem, rb_indices rows)
{
    (void)rows;
    return rb_format(
        pool, "no route leads from node %s to node %s%s", rb_node_label(pool, problem, source(problem)),
        rb_node_label(pool, problem, target(problem)),
        are_joined_either_way(pool, problem) ? ", but only because the arcs are one-way; if a file's roads "
                                               "run both ways, set \"two_way\" (--two-way)"
                                             : "");
}

const rb_problem_type rb_shortest_path = {
    .name = "shortest_path",
    .fields = FIELDS,
    .data_size = sizeof(trip),
    .count_variables = rb_count_links,
    .has_rows = true,
    .is_nonnegative = true,
    .prepare = prepare,
    .algorithms = {.is_integral = true,
                   .relax = relax,
                   .solve = solve,
                   .approximate = rb_approximate_exactly},
    .presentation = {.variables_are = "arcs",
                     .node_after = node_after,
                     .describe_row = describe_row,
                     .why_infeasible = why_infeasible},
    .check_conditions = check_conditions,
    .follow_fixed = follow_fixed,
    .arrange = arrange,
    .rivals_of = rivals_of,
    .fault = fault,
    .find_conflict = find_conflict,
};
