/* The network's root feeds each supply node by an arc. Bounds and infeasibility are proved on the linear
 * model, with the node potentials for multipliers. If such a proof fails, the query goes to the LP solver. */
#include "problems/flow/oracle.h"

#include "problems/flow/network_simplex.h"

#include <math.h>

/* Variable j is arc j of the network; with kinks, what it carries beyond its kink is arc j + variables. The
 * supplies' arcs follow. */
typedef struct {
    rb_network *plain, *kinked;
} networks;

static rb_network *new_network(rb_pool *pool, const rb_problem *problem, int copies)
{
    const rb_graph *graph = rb_graph_of(problem);
    const rb_model *model = &problem->model;
    int arcs = copies * graph->links, supplies = 0;
    for (int v = 0; v < graph->nodes; v++)
        supplies += model->row_upper[v] > 0;
    rb_network *network = rb_network_create(pool, graph->nodes, arcs + supplies);
    for (int a = 0; a < arcs; a++)
        network->arc[a] =
            (rb_arc){graph->ends[2 * (a % graph->links)], graph->ends[2 * (a % graph->links) + 1]};
    for (int v = 0; v < graph->nodes; v++) {
        network->needs[v] = rb_dot(rb_line(&model->by_row, v), model->lower) - model->row_lower[v];
        if (model->row_upper[v] > 0)
            network->arc[arcs++] = (rb_arc){graph->nodes, v, 0, model->row_upper[v]};
    }
    return network;
}

static rb_network *network_of(rb_oracle *oracle, bool has_kinks)
{
    networks *both = oracle->state = oracle->state ? oracle->state : RB_NEW(oracle->pool, networks, 1);
    rb_network **network = has_kinks ? &both->kinked : &both->plain;
    return *network = *network ? *network : new_network(oracle->pool, oracle->problem, 1 + has_kinks);
}

/* The nodes that the flow fails need more than can reach them, or those that hold too much cannot be rid of
 * it. */
static bool proves_shortage(rb_pool *pool, const rb_model *model, const rb_network *network, double far)
{
    const double *nothing = RB_NEW(pool, double, model->columns);
    double *multipliers = RB_NEW(pool, double, network->nodes),
           *reduced = RB_NEW(pool, double, model->columns), size = 1;
    for (int v = 0; v < network->nodes; v++) {
        multipliers[v] = (network->potentials[v] < -far) - (network->potentials[v] > far);
        size += fabs(multipliers[v]) * rb_max(fabs(model->row_upper[v]), 1);
    }
    return rb_lagrangian_bound(model, nothing, multipliers, reduced) > 1e-9 * size;
}

/* More than any arc carries at a vertex. It stands in for a missing capacity, so only a cycle that pays
 * without end fills it, and the potentials then prove no bound. */
static double ample_capacity(const rb_model *model, const rb_kinked_costs *kinked)
{
    double total = 0;
    for (int v = 0; v < model->by_row.lines; v++)
        total += fabs(model->row_upper[v]);
    for (int j = 0; j < model->columns; j++)
        total += model->lower[j] + (isfinite(model->upper[j])              ? model->upper[j]
                                    : kinked && isfinite(kinked->kinks[j]) ? kinked->kinks[j]
                                                                           : 0);
    return ceil(2 * total) + 1;
}

/* Leaves the point in the oracle's x. False if it is none of the relaxation's. */
static bool read_point(rb_pool *pool, rb_oracle *oracle, const rb_network *network, int copies,
                       bool *is_integral)
{
    const rb_model *model = &oracle->problem->model;
    double *x = RB_COPY(pool, model->lower, model->columns);
    double largest = 0;
    for (int a = 0; a < network->arcs; a++)
        largest = rb_max(largest, network->arc[a].flow);
    *is_integral = true;
    for (int j = 0; j < model->columns; j++) {
        x[j] += network->arc[j].flow + (copies > 1 ? network->arc[model->columns + j].flow : 0);
        /* Sums of decimals leave dust. */
        const double tidy = floor(x[j] * 1e6 + 0.5) / 1e6;
        x[j] = rb_min(fabs(tidy - x[j]) <= 1e-14 * rb_min(model->upper[j], largest) ? tidy : x[j],
                      model->upper[j]);
        *is_integral &= !model->integer[j] || x[j] == floor(x[j]);
    }
    rb_sparse_gather(&oracle->x, x, model->columns);
    rb_model relaxed = *model;
    relaxed.integer = RB_NEW(pool, bool, model->columns);
    return rb_broken_row(&relaxed, x, 1e-9) < 0;
}

/* Without `found`, a bound of -INFINITY says that it came to nothing. `kinked` and `multipliers` may be NULL.
 */
static rb_answer ship(rb_oracle *oracle, const double *costs, const rb_kinked_costs *kinked,
                      double *multipliers)
{
    const rb_model *model = &oracle->problem->model;
    const int n = model->columns;
    if (oracle->problem->conditions.rows.lines)
        return (rb_answer){.bound = -INFINITY};
    rb_network *network = network_of(oracle, kinked);
    rb_arc *arcs = network->arc;
    const double ample = oracle->problem->stated_upper ? INFINITY : ample_capacity(model, kinked);
    for (int j = 0; j < n; j++) {
        const double range = rb_min(model->upper[j] - model->lower[j], ample);
        arcs[j].cost = costs[j];
        arcs[j].capacity = kinked ? rb_min(rb_max(kinked->kinks[j] - model->lower[j], 0), range) : range;
        if (kinked) {
            arcs[n + j].cost = costs[j] + kinked->slopes[j];
            arcs[n + j].capacity = range - arcs[j].capacity;
        }
    }
    double far = 0;
    const rb_flow_status status = rb_network_solve(network, oracle->limits, &far);
    oracle->limits->work += 60.0 * n;
    rb_pool *pool = rb_pool_open(oracle->pool);
    rb_answer answer = {.bound = status == RB_FLOW_SHORT && proves_shortage(pool, model, network, far)
                                     ? INFINITY
                                     : -INFINITY};
    if (status == RB_FLOW_OPTIMAL && read_point(pool, oracle, network, kinked ? 2 : 1, &answer.is_integral)) {
        double *raised = RB_COPY(pool, costs, n);
        for (int j = 0; kinked && j < n; j++) {
            const double worth =
                network->potentials[arcs[j].head] - network->potentials[arcs[j].tail] - costs[j];
            const bool is_forced_past = kinked->kinks[j] < model->lower[j],
                       cannot_pass = kinked->kinks[j] >= model->upper[j];
            raised[j] += kinked->raises[j] = cannot_pass      ? 0
                                             : is_forced_past ? kinked->slopes[j]
                                                              : rb_min(rb_max(worth, 0), kinked->slopes[j]);
        }
        multipliers = multipliers ? multipliers : RB_NEW(pool, double, network->nodes);
        for (int v = 0; v < network->nodes; v++)
            multipliers[v] = 0 - network->potentials[v];
        answer.bound = rb_lagrangian_bound(model, raised, multipliers, RB_NEW(pool, double, n));
        /* A bound above the flow's own cost rests on reduced costs that only look like 0. */
        const rb_sum cost = rb_sum_of(oracle->x, raised);
        answer.bound = answer.bound > cost.sum + 1e-10 * cost.size ? -INFINITY : answer.bound;
        answer.found = answer.bound > -INFINITY;
        answer.x = oracle->x;
    }
    rb_pool_close(pool);
    return answer;
}

/* Costs of very different sizes can leave the potentials too coarse for the bound to meet the cost. */
static bool is_settled(rb_oracle *oracle, const rb_query *query, rb_answer answer)
{
    if (!answer.found)
        return answer.bound == INFINITY || rb_poll(oracle->limits);
    double size = 0;
    for (int e = 0; e < answer.x.count; e++)
        size += fabs(answer.x.value[e] * query->costs[answer.x.index[e]]);
    return rb_dot(answer.x, query->costs) - answer.bound <= 1e-10 * size;
}

rb_answer rb_flow_relax(rb_oracle *oracle, const rb_query *query)
{
    const rb_answer answer = ship(oracle, query->costs, NULL, query->multipliers);
    return is_settled(oracle, query, answer) ? answer : rb_general_relax(oracle, query);
}

rb_answer rb_flow_solve(rb_oracle *oracle, const rb_query *query)
{
    const rb_answer answer = ship(oracle, query->costs, NULL, NULL);
    return is_settled(oracle, query, answer) && answer.found == answer.is_integral
               ? answer
               : rb_linear_solve(oracle, query);
}

rb_answer rb_flow_relax_kinked(rb_oracle *oracle, const rb_kinked_costs *kinked)
{
    return ship(oracle, kinked->costs, kinked, NULL);
}
