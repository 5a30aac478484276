/* Give each left node its own right node, by shortest augmenting paths. */
#include "base/order.h"
#include "problems/problem.h"

#include <math.h>

static const rb_field FIELDS[] = {
    {"left", RB_FIELD_NODES},
    {"right", RB_FIELD_SECOND_NODES},
    {"pairs", RB_FIELD_LINKS},
    {"labels", RB_FIELD_LABELS},
    {0},
};

static int left_of(const rb_problem *problem, int pair)
{
    return rb_graph_of(problem)->ends[2 * pair];
}

static int right_of(const rb_problem *problem, int pair)
{
    return rb_graph_of(problem)->ends[2 * pair + 1];
}

static void prepare(rb_pool *pool, rb_problem *problem)
{
    const rb_graph *graph = rb_graph_of(problem);
    rb_matrix pairs = {0};
    for (int pair = 0; pair < graph->links; pair++) {
        rb_matrix_add(pool, &pairs, left_of(problem, pair), 1);
        rb_matrix_add(pool, &pairs, graph->nodes + right_of(problem, pair), 1);
        rb_matrix_end_line(pool, &pairs);
    }
    rb_model *model = &problem->model;
    *model = rb_binary_model(pool, problem->variables);
    rb_model_set_columns(pool, model, pairs, graph->nodes + graph->second_nodes, 1, 1);
    for (int r = 0; r < graph->second_nodes; r++)
        model->row_lower[graph->nodes + r] = -INFINITY;
    problem->verifier_ratio = 1;
}

typedef struct {
    double cost;
    int right, pair;
} option;

/* A pair's reduced cost, cost - left_price - right_price, is never negative, and 0 on the matching. A right
 * price is negative only where the node is taken. */
typedef struct {
    const rb_problem *problem;
    int *first; /* per left node, into `options` */
    option *options;
    double *left_price, *right_price, *distance;
    int *pair_of_left, *left_of_right, *via;
    int *reached, reached_count;
    bool *settled;
    rb_heap heap;
} matching;

static matching *new_matching(rb_pool *pool, const rb_problem *problem)
{
    const rb_graph *graph = rb_graph_of(problem);
    matching *m = RB_NEW(pool, matching, 1);
    const int left = graph->nodes, right = graph->second_nodes;
    *m = (matching){.problem = problem,
                    .first = RB_NEW(pool, int, (size_t)left + 1),
                    .options = RB_NEW(pool, option, graph->links),
                    .left_price = RB_NEW(pool, double, left),
                    .right_price = RB_NEW(pool, double, right),
                    .distance = rb_filled(pool, right, INFINITY),
                    .pair_of_left = RB_NEW(pool, int, left),
                    .left_of_right = RB_NEW(pool, int, right),
                    .via = RB_NEW(pool, int, right),
                    .reached = RB_NEW(pool, int, right),
                    .settled = RB_NEW(pool, bool, right),
                    .heap = {.pool = pool}};
    return m;
}

static void load(matching *m, const rb_query *query)
{
    const rb_problem *problem = m->problem;
    const rb_graph *graph = rb_graph_of(problem);
    int count = 0;
    for (int l = 0; l < graph->nodes; l++) {
        const rb_sparse pairs = rb_line(&problem->model.by_row, l);
        for (int e = 0; e < pairs.count; e++) {
            const int pair = pairs.index[e];
            m->options[count] = (option){query->costs[pair], right_of(problem, pair), pair};
            count += !rb_is_fixed(query, pair, RB_AT_LOWER);
        }
        m->first[l + 1] = count;
        m->left_price[l] = 0;
    }
    for (int r = 0; r < graph->second_nodes; r++) {
        m->right_price[r] = 0;
        m->left_of_right[r] = -1;
    }
}

/* Nothing beyond the nearest free right node matters, so `horizon` keeps most pairs off the heap. */
static void scan(matching *m, int l, double base, double *horizon)
{
    for (int k = m->first[l]; k < m->first[l + 1]; k++) {
        const int r = m->options[k].right;
        const double distance = base + m->options[k].cost - m->right_price[r];
        if (distance >= *horizon || distance >= m->distance[r] || m->settled[r])
            continue;
        if (isinf(m->distance[r]))
            m->reached[m->reached_count++] = r;
        m->distance[r] = distance;
        m->via[r] = m->options[k].pair;
        if (m->left_of_right[r] < 0)
            *horizon = distance;
        rb_heap_push(&m->heap, distance, r);
    }
}

/* Matches one more left node. If it cannot, `reached` holds the right nodes that it competes for. */
static bool augment(matching *m, int start)
{
    for (; m->reached_count; m->reached_count--) {
        m->distance[m->reached[m->reached_count - 1]] = INFINITY;
        m->settled[m->reached[m->reached_count - 1]] = false;
    }
    m->heap.count = 0;
    double horizon = INFINITY;
    scan(m, start, 0, &horizon);
    int end = -1;
    while (end < 0 && m->heap.count) {
        const int r = rb_heap_pop(&m->heap).item, l = m->left_of_right[r];
        if (l < 0) {
            end = r;
        } else if (!m->settled[r]) {
            m->settled[r] = true;
            scan(m, l, m->distance[r] - m->left_price[l], &horizon);
        }
    }
    if (end < 0)
        return false;
    m->left_price[start] = m->distance[end];
    for (int k = 0; k < m->reached_count; k++) {
        const int r = m->reached[k];
        if (m->settled[r]) {
            m->right_price[r] -= m->distance[end] - m->distance[r];
            m->left_price[m->left_of_right[r]] += m->distance[end] - m->distance[r];
        }
    }
    for (int r = end, l = -1; l != start;) {
        const int pair = m->via[r];
        l = m->left_of_right[r] = left_of(m->problem, pair);
        r = right_of(m->problem, m->pair_of_left[l]);
        m->pair_of_left[l] = pair;
    }
    return true;
}

static rb_answer solve(rb_oracle *oracle, const rb_query *query)
{
    const rb_problem *problem = oracle->problem;
    const rb_graph *graph = rb_graph_of(problem);
    if (!oracle->state)
        oracle->state = new_matching(oracle->pool, problem);
    matching *m = oracle->state;
    load(m, query);
    for (int l = 0; l < graph->nodes; l++) {
        if (l % 64 == 63 && rb_stopped(oracle->clock))
            return (rb_answer){.bound = -INFINITY};
        if (!augment(m, l))
            return (rb_answer){.bound = INFINITY};
    }
    oracle->x.count = 0;
    for (int l = 0; l < graph->nodes; l++)
        rb_push(&oracle->x, m->pair_of_left[l], 1);
    const rb_answer answer = rb_optimal_answer(oracle, query->costs);

    for (int i = 0; query->multipliers && i < graph->nodes + graph->second_nodes; i++)
        query->multipliers[i] = i < graph->nodes ? m->left_price[i] : m->right_price[i - graph->nodes];
    for (int l = 0; query->fixed && answer.bound < query->cutoff && l < graph->nodes; l++)
        for (int k = m->first[l]; k < m->first[l + 1]; k++) {
            const double reduced =
                m->options[k].cost - m->left_price[l] - m->right_price[m->options[k].right];
            if (answer.bound + reduced > query->cutoff && m->options[k].pair != m->pair_of_left[l])
                rb_fix_if_useless(query, answer.bound, m->options[k].pair, reduced);
        }
    return answer;
}

static const char *describe_row(rb_pool *pool, const rb_problem *problem, int row)
{
    const rb_graph *graph = rb_graph_of(problem);
    const bool left = row < graph->nodes;
    return rb_format(pool, "the chosen pairs of %s node %s", left ? "left" : "right",
                     graph->labels ? rb_node_label(pool, problem, row)
                                   : rb_format(pool, "%d", left ? row : row - graph->nodes));
}

static const char *why_infeasible(rb_pool *pool, const rb_problem *problem)
{
    const rb_graph *graph = rb_graph_of(problem);
    matching *m = new_matching(pool, problem);
    load(m, &(rb_query){.costs = RB_NEW(pool, double, graph->links)});
    int l = 0;
    while (l < graph->nodes - 1 && augment(m, l))
        l++;
    if (l == graph->nodes - 1)
        augment(m, l);
    if (!m->reached_count)
        return rb_format(pool, "left node %s is in no pair", rb_node_label(pool, problem, l));
    return rb_format(pool, "left node %s and %d more can only be paired with the same %d right node%s",
                     rb_node_label(pool, problem, l), m->reached_count, m->reached_count,
                     m->reached_count == 1 ? "" : "s");
}

const rb_problem_type rb_assignment = {
    .name = "assignment",
    .fields = FIELDS,
    .data_size = sizeof(rb_graph),
    .variables_are = "pairs",
    .count_variables = rb_count_links,
    .has_rows = true,
    .is_integral = true,
    .has_equal_sizes = true,
    .prepare = prepare,
    .relax = solve,
    .solve = solve,
    .approximate = rb_approximate_exactly,
    .describe_row = describe_row,
    .why_infeasible = why_infeasible,
};
