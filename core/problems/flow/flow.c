/* Ship amounts along arcs, from supplies that may be used to demands that must be met. */
#include "problems/flow/oracle.h"

#include <math.h>

typedef struct {
    rb_graph graph;
    double *supplies, *capacities;
    bool integer;
} network;

static const rb_field FIELDS[] = {
    {"nodes", RB_FIELD_NODES},
    {"arcs", RB_FIELD_LINKS},
    {"supplies", RB_FIELD_NUMBERS, offsetof(network, supplies), .per = RB_PER_NODE},
    {"capacities", RB_FIELD_UPPER_BOUNDS, offsetof(network, capacities), .is_optional = true},
    {"integer", RB_FIELD_TRUTH, offsetof(network, integer), .is_optional = true},
    {"labels", RB_FIELD_LABELS},
    {"coordinates", RB_FIELD_COORDINATES},
    {0},
};

static void prepare(rb_pool *pool, rb_problem *problem)
{
    const network *data = problem->data;
    rb_model *model = &problem->model;
    rb_require_numbers(pool, data->supplies, data->graph.nodes, -INFINITY, "/problem/supplies");
    *model = rb_network_model(pool, &data->graph);
    double total = 0;
    for (int node = 0; node < data->graph.nodes; node++) {
        model->row_lower[node] = rb_min(data->supplies[node], 0);
        model->row_upper[node] = data->supplies[node];
        total += rb_max(data->supplies[node], 0);
    }
    problem->stated_upper = RB_NEW(pool, double, problem->variables);
    for (int arc = 0; arc < problem->variables; arc++) {
        const double capacity = data->capacities ? data->capacities[arc] : INFINITY;
        if (!(capacity >= 0))
            rb_fail(pool, RB_INVALID, rb_format(pool, "/problem/capacities/%d", arc),
                    "%.15g is negative; it must be 0 or more, or null for no limit", capacity);
        problem->stated_upper[arc] = capacity >= 1e20 ? INFINITY : capacity;
        /* Only a cycle can put more on an arc. */
        model->upper[arc] = rb_min(capacity, total);
        model->integer[arc] = data->integer;
    }
}

static const char *describe_row(rb_pool *pool, const rb_problem *problem, int row)
{
    const double supply = problem->model.row_upper[row];
    const char *node = rb_node_label(pool, problem, row);
    return supply == 0 ? rb_format(pool, "what enters node %s must leave it", node)
                       : rb_format(pool, "node %s %s %.15g", node, supply > 0 ? "can supply up to" : "needs",
                                   fabs(supply));
}

/* The rows are a set of nodes. Its demand is beyond its own supply and what the arcs into it can carry. */
static const char *why_infeasible(rb_pool *pool, const rb_problem *problem, rb_indices rows)
{
    const network *data = problem->data;
    bool *is_in = RB_NEW(pool, bool, data->graph.nodes);
    rb_indices needy = {0};
    double demand = 0, available = 0, total = 0;
    for (int k = 0; k < rows.count; k++) {
        const double supply = data->supplies[rows.index[k]];
        is_in[rows.index[k]] = true;
        demand -= rb_min(supply, 0);
        available += rb_max(supply, 0);
        if (supply < 0)
            rb_add_index(pool, &needy, rows.index[k]);
    }
    for (int node = 0; node < data->graph.nodes; node++)
        total += rb_max(data->supplies[node], 0);
    for (int arc = 0; arc < problem->variables; arc++)
        if (!is_in[data->graph.ends[2 * arc]] && is_in[data->graph.ends[2 * arc + 1]])
            available += problem->model.upper[arc];
    if (available >= demand)
        return NULL;
    return rb_format(pool, "the demand at node%s %s is %.15g, and %s %.15g", needy.count > 1 ? "s" : "",
                     rb_list_some(pool, needy, problem, rb_node_label), demand,
                     demand > total ? "all supplies come to" : "what can get there is at most",
                     demand > total ? total : available);
}

const rb_problem_type rb_flow = {
    .name = "flow",
    .fields = FIELDS,
    .data_size = sizeof(network),
    .count_variables = rb_count_links,
    .has_rows = true,
    .prepare = prepare,
    .algorithms = {.is_general = true,
                   .relax = rb_flow_relax,
                   .solve = rb_flow_solve,
                   .relax_kinked = rb_flow_relax_kinked,
                   .is_branch_and_cut = true},
    .presentation = {.variables_are = "arcs",
                     .name_variables = rb_name_links,
                     .describe_row = describe_row,
                     .why_infeasible = why_infeasible},
};
