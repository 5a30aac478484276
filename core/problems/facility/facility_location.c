/* Open sites, and serve each customer from one of them. */
#include "problems/facility/facility.h"

#include <math.h>

static const rb_field FIELDS[] = {
    {"sites", RB_FIELD_NODES},
    {"customers", RB_FIELD_SECOND_NODES},
    {"links", RB_FIELD_LINKS},
    {"capacities", RB_FIELD_NUMBERS, offsetof(rb_facilities, capacities), .is_optional = true, RB_PER_NODE},
    {"demands", RB_FIELD_NUMBERS, offsetof(rb_facilities, demands), .is_optional = true, RB_PER_SECOND_NODE},
    {"labels", RB_FIELD_LABELS},
    {"coordinates", RB_FIELD_COORDINATES},
    {0},
};

static int count_variables(const rb_problem *problem)
{
    return rb_graph_of(problem)->nodes + rb_graph_of(problem)->links;
}

static int count_sites(const rb_problem *problem)
{
    return rb_graph_of(problem)->nodes;
}

static const char **name_variables(rb_pool *pool, const rb_problem *problem)
{
    const rb_graph *graph = rb_graph_of(problem);
    const char **names = RB_NEW(pool, const char *, problem->variables);
    for (int j = 0; j < problem->variables; j++)
        names[j] =
            j < graph->nodes ? graph->labels[j] : rb_link_name(pool, problem->type, graph, j - graph->nodes);
    return names;
}

static void build_model(rb_pool *pool, rb_problem *problem)
{
    const rb_facilities *data = problem->data;
    const rb_graph *graph = &data->graph;
    const int sites = graph->nodes, customers = graph->second_nodes,
              first_capacity = customers + graph->links;
    rb_matrix site_of_link = {0}, columns = {0};
    for (int j = sites; j < problem->variables; j++) {
        rb_matrix_add(pool, &site_of_link, rb_site_of(graph, j), -1);
        rb_matrix_end_line(pool, &site_of_link);
    }
    rb_matrix links_of_site = rb_transpose(pool, &site_of_link, sites);
    for (int site = 0; site < sites; site++) {
        const rb_sparse links = rb_line(&links_of_site, site);
        for (int e = 0; e < links.count; e++)
            rb_matrix_add(pool, &columns, customers + links.index[e], -1);
        if (data->capacities && data->capacities[site] > 0)
            rb_matrix_add(pool, &columns, first_capacity + site, -data->capacities[site]);
        rb_matrix_end_line(pool, &columns);
    }
    for (int j = sites; j < problem->variables; j++) {
        const int customer = rb_customer_of(graph, j);
        rb_matrix_add(pool, &columns, customer, 1);
        rb_matrix_add(pool, &columns, customers + j - sites, 1);
        if (data->capacities && data->demands[customer] > 0)
            rb_matrix_add(pool, &columns, first_capacity + rb_site_of(graph, j), data->demands[customer]);
        rb_matrix_end_line(pool, &columns);
    }
    rb_matrix_free(pool, &site_of_link);
    rb_matrix_free(pool, &links_of_site);
    rb_model *model = &problem->model;
    *model = rb_binary_model(pool, problem->variables);
    rb_model_set_columns(pool, model, columns, first_capacity + (data->capacities ? sites : 0), -INFINITY, 0);
    for (int customer = 0; customer < customers; customer++)
        model->row_lower[customer] = model->row_upper[customer] = 1;
}

/* Capacities make each customer's choice depend on the others', so the model is solved as it stands. */
static const rb_algorithms WITH_CAPACITIES = {.is_general = true,
                                              .relax = rb_general_relax,
                                              .solve = rb_linear_solve,
                                              .complete = rb_fill_sites,
                                              .is_branch_and_cut = true};

static void prepare(rb_pool *pool, rb_problem *problem)
{
    const rb_facilities *data = problem->data;
    if (!data->capacities != !data->demands)
        rb_fail(pool, RB_INVALID, data->demands ? "/problem/capacities" : "/problem/demands",
                "the field \"%s\" is missing; the sites' \"capacities\" and the customers' \"demands\" go "
                "together",
                data->demands ? "capacities" : "demands");
    if (data->capacities) {
        rb_require_numbers(pool, data->capacities, data->graph.nodes, 0, "/problem/capacities");
        rb_require_numbers(pool, data->demands, data->graph.second_nodes, 0, "/problem/demands");
        problem->algorithms = &WITH_CAPACITIES;
    }
    build_model(pool, problem);
    int most_customers = 1;
    for (int site = 0; site < data->graph.nodes; site++)
        most_customers = (int)rb_max(
            most_customers, rb_min(rb_line(&problem->model.by_column, site).count, data->graph.second_nodes));
    for (int size = 1; !data->capacities && size <= most_customers; size++)
        problem->verifier_ratio += 1.0 / size;
}

static const char *customer_label(rb_pool *pool, const rb_problem *problem, int customer)
{
    return rb_label_in_group(pool, problem, 1, customer);
}

static bool is_capacity(const rb_problem *problem, int row)
{
    return row >= rb_graph_of(problem)->second_nodes + rb_graph_of(problem)->links;
}

static const char *describe_row(rb_pool *pool, const rb_problem *problem, int row)
{
    const rb_graph *graph = rb_graph_of(problem);
    const int link = row - graph->second_nodes, j = graph->nodes + link;
    if (link < 0)
        return rb_format(pool, "customer %s must be served by one site", customer_label(pool, problem, row));
    if (is_capacity(problem, row))
        return rb_format(pool, "site %s can serve a demand of %.15g at most",
                         rb_node_label(pool, problem, link - graph->links),
                         ((const rb_facilities *)problem->data)->capacities[link - graph->links]);
    return rb_format(pool, "site %s must be open to serve customer %s",
                     rb_node_label(pool, problem, rb_site_of(graph, j)),
                     customer_label(pool, problem, rb_customer_of(graph, j)));
}

static const char *why_infeasible(rb_pool *pool, const rb_problem *problem, rb_indices rows)
{
    const rb_facilities *data = problem->data;
    const int first_capacity = data->graph.second_nodes + data->graph.links;
    rb_indices customers = {0}, full = {0};
    double demand = 0, capacity = 0;
    for (int k = 0; k < rows.count; k++) {
        const int row = rows.index[k];
        if (row < data->graph.second_nodes) {
            rb_add_index(pool, &customers, row);
            demand += data->demands ? data->demands[row] : 0;
        } else if (row >= first_capacity) {
            rb_add_index(pool, &full, row - first_capacity);
            capacity += data->capacities[row - first_capacity];
        }
    }
    if (rb_requires_any(problem) || !customers.count)
        return NULL;
    const char *who = rb_list_some(pool, customers, problem, customer_label);
    if (!full.count)
        return rb_format(pool, "customer %s has no link%s", who,
                         rb_line(&problem->model.by_row, rows.index[0]).count ? " to a site that may serve it"
                                                                              : "");
    const char *where = rb_list_some(pool, full, problem, rb_node_label);
    if (customers.count == 1)
        return rb_format(pool,
                         "the demand of customer %s, %.15g, fits none of its sites (%s), and one site must "
                         "serve all of it",
                         who, demand, where);
    return rb_format(pool,
                     "customers %s need %.15g in all, and that cannot be divided, customer by customer, "
                     "among the sites %s with a capacity of %.15g",
                     who, demand, where, capacity);
}

const rb_problem_type rb_facility_location = {
    .name = "facility_location",
    .fields = FIELDS,
    .data_size = sizeof(rb_facilities),
    .count_variables = count_variables,
    .has_rows = true,
    .prepare = prepare,
    .algorithms = {.is_quick = true,
                   .relax = rb_facility_relax,
                   .solve = rb_facility_solve,
                   .approximate = rb_open_greedily,
                   .complete = rb_facility_complete,
                   .improve = rb_facility_improve},
    .presentation = {.variables_are = "sites and links",
                     .kinds = {"sites", "links"},
                     .count_first_kind = count_sites,
                     .name_variables = name_variables,
                     .describe_row = describe_row,
                     .is_capacity = is_capacity,
                     .why_infeasible = why_infeasible},
};
