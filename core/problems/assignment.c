/* The assignment problem, by shortest augmenting paths. Each node of one side (a "seeker") gets a node of
 * its own on the other (a "place"). */
#include "base/order.h"
#include "problems/problem.h"

#include <math.h>

typedef struct {
    rb_graph graph;
    int match; /* the seekers' side: 0 or 1 */
} assignment;

static const char *const SIDES[] = {"left", "right", NULL};

static const rb_field FIELDS[] = {
    {"left", RB_FIELD_NODES},
    {"right", RB_FIELD_SECOND_NODES},
    {"pairs", RB_FIELD_LINKS},
    {"labels", RB_FIELD_LABELS},
    {"sense", RB_FIELD_SENSE},
    {"match", RB_FIELD_WORD, offsetof(assignment, match), .is_optional = true, .words = SIDES},
    {0},
};

static int matched_side(const rb_problem *problem)
{
    return ((const assignment *)problem->data)->match;
}

static int seekers(const rb_problem *problem)
{
    return matched_side(problem) ? rb_graph_of(problem)->second_nodes : rb_graph_of(problem)->nodes;
}

static int places(const rb_problem *problem)
{
    return matched_side(problem) ? rb_graph_of(problem)->nodes : rb_graph_of(problem)->second_nodes;
}

static int seeker_of(const rb_problem *problem, int pair)
{
    return rb_graph_of(problem)->ends[2 * pair + matched_side(problem)];
}

static int place_of(const rb_problem *problem, int pair)
{
    return rb_graph_of(problem)->ends[2 * pair + !matched_side(problem)];
}

/* Rows and labels have the left nodes first. */
static int row_of_seeker(const rb_problem *problem, int seeker)
{
    return matched_side(problem) ? places(problem) + seeker : seeker;
}

static int row_of_place(const rb_problem *problem, int place)
{
    return matched_side(problem) ? place : seekers(problem) + place;
}

static void prepare(rb_pool *pool, rb_problem *problem)
{
    const rb_graph *graph = rb_graph_of(problem);
    rb_matrix pairs = {0};
    for (int pair = 0; pair < graph->links; pair++) {
        rb_matrix_add(pool, &pairs, graph->ends[2 * pair], 1);
        rb_matrix_add(pool, &pairs, graph->nodes + graph->ends[2 * pair + 1], 1);
        rb_matrix_end_line(pool, &pairs);
    }
    rb_model *model = &problem->model;
    *model = rb_binary_model(pool, problem->variables);
    rb_model_set_columns(pool, model, pairs, graph->nodes + graph->second_nodes, 1, 1);
    for (int p = 0; p < places(problem); p++)
        model->row_lower[row_of_place(problem, p)] = -INFINITY;
    problem->verifier_ratio = 1;
}

typedef struct {
    double cost;
    int place, pair;
} option;

/* A pair's reduced cost, cost - seeker_price - place_price, is never negative, and 0 on the matching. A
 * place's price is negative only where it is taken. */
typedef struct {
    const rb_problem *problem;
    int *first; /* per seeker, into `options` */
    option *options;
    double *seeker_price, *place_price, *distance;
    int *pair_of_seeker, *seeker_of_place, *via;
    int *reached, reached_count;
    bool *settled;
    rb_heap heap;
} matching;

static matching *new_matching(rb_pool *pool, const rb_problem *problem)
{
    matching *m = RB_NEW(pool, matching, 1);
    const int seeker = seekers(problem), place = places(problem);
    *m = (matching){.problem = problem,
                    .first = RB_NEW(pool, int, (size_t)seeker + 1),
                    .options = RB_NEW(pool, option, problem->variables),
                    .seeker_price = RB_NEW(pool, double, seeker),
                    .place_price = RB_NEW(pool, double, place),
                    .distance = rb_filled(pool, place, INFINITY),
                    .pair_of_seeker = RB_NEW(pool, int, seeker),
                    .seeker_of_place = RB_NEW(pool, int, place),
                    .via = RB_NEW(pool, int, place),
                    .reached = RB_NEW(pool, int, place),
                    .settled = RB_NEW(pool, bool, place),
                    .heap = {.pool = pool}};
    return m;
}

static void load(matching *m, const rb_query *query)
{
    const rb_problem *problem = m->problem;
    int count = 0;
    for (int s = 0; s < seekers(problem); s++) {
        const rb_sparse pairs = rb_line(&problem->model.by_row, row_of_seeker(problem, s));
        int forced = 0;
        for (int e = 0; query->fixed && e < pairs.count; e++)
            forced += query->fixed[pairs.index[e]] == RB_AT_UPPER;
        for (int e = 0; e < pairs.count; e++) {
            const int pair = pairs.index[e];
            m->options[count] = (option){query->costs[pair], place_of(problem, pair), pair};
            count += forced ? forced == 1 && rb_is_fixed(query, pair, RB_AT_UPPER)
                            : !rb_is_fixed(query, pair, RB_AT_LOWER);
        }
        m->first[s + 1] = count;
        m->seeker_price[s] = 0;
    }
    for (int p = 0; p < places(problem); p++) {
        m->place_price[p] = 0;
        m->seeker_of_place[p] = -1;
    }
}

/* Nothing beyond the nearest free place matters, so `horizon` keeps most pairs off the heap. */
static void scan(matching *m, int s, double base, double *horizon)
{
    for (int k = m->first[s]; k < m->first[s + 1]; k++) {
        const int p = m->options[k].place;
        const double distance = base + m->options[k].cost - m->place_price[p];
        if (distance >= *horizon || distance >= m->distance[p] || m->settled[p])
            continue;
        if (isinf(m->distance[p]))
            m->reached[m->reached_count++] = p;
        m->distance[p] = distance;
        m->via[p] = m->options[k].pair;
        if (m->seeker_of_place[p] < 0)
            *horizon = distance;
        rb_heap_push(&m->heap, distance, p);
    }
}

/* Matches one more seeker. If it cannot, `reached` holds the places that it competes for. */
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
        const int p = rb_heap_pop(&m->heap).item, s = m->seeker_of_place[p];
        if (s < 0) {
            end = p;
        } else if (!m->settled[p]) {
            m->settled[p] = true;
            scan(m, s, m->distance[p] - m->seeker_price[s], &horizon);
        }
    }
    if (end < 0)
        return false;
    m->seeker_price[start] = m->distance[end];
    for (int k = 0; k < m->reached_count; k++) {
        const int p = m->reached[k];
        if (m->settled[p]) {
            m->place_price[p] -= m->distance[end] - m->distance[p];
            m->seeker_price[m->seeker_of_place[p]] += m->distance[end] - m->distance[p];
        }
    }
    for (int p = end, s = -1; s != start;) {
        const int pair = m->via[p];
        s = m->seeker_of_place[p] = seeker_of(m->problem, pair);
        p = place_of(m->problem, m->pair_of_seeker[s]);
        m->pair_of_seeker[s] = pair;
    }
    return true;
}

static rb_answer solve(rb_oracle *oracle, const rb_query *query)
{
    const rb_problem *problem = oracle->problem;
    if (!oracle->state)
        oracle->state = new_matching(oracle->pool, problem);
    matching *m = oracle->state;
    load(m, query);
    for (int s = 0; s < seekers(problem); s++) {
        if (s % 64 == 63 && rb_poll(oracle->limits))
            return (rb_answer){.bound = -INFINITY};
        if (!augment(m, s))
            return (rb_answer){.bound = INFINITY};
    }
    oracle->x.count = 0;
    for (int s = 0; s < seekers(problem); s++)
        rb_push(&oracle->x, m->pair_of_seeker[s], 1);
    const rb_answer answer = rb_optimal_answer(oracle, query->costs);

    for (int s = 0; query->multipliers && s < seekers(problem); s++)
        query->multipliers[row_of_seeker(problem, s)] = m->seeker_price[s];
    for (int p = 0; query->multipliers && p < places(problem); p++)
        query->multipliers[row_of_place(problem, p)] = m->place_price[p];
    for (int s = 0; query->fixed && answer.bound < query->cutoff && s < seekers(problem); s++)
        for (int k = m->first[s]; k < m->first[s + 1]; k++) {
            const double reduced =
                m->options[k].cost - m->seeker_price[s] - m->place_price[m->options[k].place];
            if (answer.bound + reduced > query->cutoff && m->options[k].pair != m->pair_of_seeker[s])
                rb_fix_by_reduced_cost(query, answer.bound, m->options[k].pair, reduced);
        }
    return answer;
}

static const char *node_of_row(rb_pool *pool, const rb_problem *problem, int row)
{
    const int side = row >= rb_graph_of(problem)->nodes;
    return rb_format(pool, "%s node %s", SIDES[side],
                     rb_label_in_group(pool, problem, side, row - side * rb_graph_of(problem)->nodes));
}

static const char *describe_row(rb_pool *pool, const rb_problem *problem, int row)
{
    return rb_format(pool, "%s %s", node_of_row(pool, problem, row),
                     problem->model.row_lower[row] > 0 ? "needs exactly one pair"
                                                       : "may have one pair at most");
}

/* Hall's: the first seeker that finds no place, the places that it competes for, and those who have them. */
static bool find_conflict(rb_pool *pool, const rb_problem *problem, rb_conflict *conflict)
{
    if (rb_requires_any(problem))
        return false;
    matching *m = new_matching(pool, problem);
    load(m, &(rb_query){.costs = RB_NEW(pool, double, problem->variables), .fixed = problem->unusable});
    int s = 0;
    while (s < seekers(problem) && augment(m, s))
        s++;
    if (s == seekers(problem))
        return false;
    bool *is_in = RB_NEW(pool, bool, problem->own_rows);
    is_in[row_of_seeker(problem, s)] = true;
    for (int k = 0; k < m->reached_count; k++)
        is_in[row_of_place(problem, m->reached[k])] =
            is_in[row_of_seeker(problem, m->seeker_of_place[m->reached[k]])] = true;
    for (int i = 0; i < problem->own_rows; i++)
        if (is_in[i])
            rb_add_index(pool, &conflict->rows, i);
    return conflict->is_irreducible = true;
}

static const char *why_infeasible(rb_pool *pool, const rb_problem *problem, rb_indices rows)
{
    if (rb_requires_any(problem))
        return NULL;
    const int side = matched_side(problem), contested = rows.count / 2;
    const char *last = node_of_row(pool, problem, rows.index[side ? rows.count - 1 : contested]);
    if (!contested)
        return rb_format(pool, "%s is in no pair%s", last,
                         rb_line(&problem->model.by_row, rows.index[0]).count ? " that may be chosen" : "");
    return rb_format(
        pool, "%s and %d more can only be paired with the same %d %s node%s%s", last, contested, contested,
        SIDES[!side], contested == 1 ? "" : "s",
        seekers(problem) > places(problem)
            ? rb_format(pool, "; to let some of them go without, set \"match\" to \"%s\"", SIDES[!side])
            : "");
}

const rb_problem_type rb_assignment = {
    .name = "assignment",
    .fields = FIELDS,
    .data_size = sizeof(assignment),
    .count_variables = rb_count_links,
    .has_rows = true,
    .has_equal_sizes = true,
    .prepare = prepare,
    .algorithms = {.is_integral = true,
                   .relax = solve,
                   .solve = solve,
                   .approximate = rb_approximate_exactly},
    .presentation = {.variables_are = "pairs",
                     .describe_row = describe_row,
                     .why_infeasible = why_infeasible},
    .find_conflict = find_conflict,
};
