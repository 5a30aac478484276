/* An example of a problem type with lazy rows: the cheapest cycle through all nodes of a graph. Its model
 * only gives each node two edges. The rows that rule out shorter cycles are generated as they are needed. */
#include "problems/problem.h"

static const rb_field FIELDS[] = {{"nodes", RB_FIELD_NODES}, {"edges", RB_FIELD_LINKS}, {0}};

static void prepare(rb_pool *pool, rb_problem *problem)
{
    const rb_graph *graph = rb_graph_of(problem);
    rb_matrix edges = {0};
    for (int edge = 0; edge < graph->links; edge++)
        rb_matrix_add_line(pool, &edges, (rb_sparse){2, graph->ends + 2 * edge, (double[]){1, 1}});
    problem->model = rb_binary_model(pool, graph->links);
    rb_model_set_columns(pool, &problem->model, edges, graph->nodes, 2, 2);
}

/* Two edges must leave each connected component of the edges that x uses. */
static void separate(rb_pool *pool, const rb_model *model, const double *x, rb_model *cuts)
{
    const rb_graph *graph = rb_graph_of(model->lazy.context);
    int *component = RB_NEW(pool, int, graph->nodes), components = graph->nodes;
    for (int v = 0; v < graph->nodes; v++)
        component[v] = v;
    for (int edge = 0; edge < graph->links; edge++) {
        const int kept = component[graph->ends[2 * edge]], merged = component[graph->ends[2 * edge + 1]];
        if (x[edge] < 1e-6 || kept == merged)
            continue;
        components--;
        for (int v = 0; v < graph->nodes; v++)
            component[v] = component[v] == merged ? kept : component[v];
    }
    for (int c = 0; components > 1 && c < graph->nodes; c++) {
        if (component[c] != c)
            continue;
        for (int edge = 0; edge < graph->links; edge++)
            if ((component[graph->ends[2 * edge]] == c) != (component[graph->ends[2 * edge + 1]] == c))
                rb_matrix_add(pool, &cuts->by_row, edge, 1);
        rb_model_end_row(pool, cuts, 2, INFINITY);
    }
}

static const char *describe_row(rb_pool *pool, const rb_problem *problem, int row)
{
    return rb_format(pool, "node %s must have two edges", rb_node_label(pool, problem, row));
}

const rb_problem_type rb_cycle = {
    .name = "cycle",
    .fields = FIELDS,
    .data_size = sizeof(rb_graph),
    .count_variables = rb_count_links,
    .has_rows = true,
    .prepare = prepare,
    .algorithms = {.relax = rb_linear_relax, .solve = rb_linear_solve},
    .presentation = {.variables_are = "edges", .describe_row = describe_row},
    .separate = separate,
};
