/* Choose nodes so that every edge has one at an end. */
#include "problems/cover/covering.h"

#include <math.h>

static const rb_field FIELDS[] = {
    {"nodes", RB_FIELD_NODES},
    {"edges", RB_FIELD_LINKS},
    {"labels", RB_FIELD_LABELS},
    {"coordinates", RB_FIELD_COORDINATES},
    {0},
};

static int count_nodes(const rb_problem *problem)
{
    return rb_graph_of(problem)->nodes;
}

static const char **name_variables(rb_pool *pool, const rb_problem *problem)
{
    (void)pool;
    return rb_graph_of(problem)->is_named ? rb_graph_of(problem)->labels : NULL;
}

static void prepare(rb_pool *pool, rb_problem *problem)
{
    const rb_graph *graph = rb_graph_of(problem);
    rb_model *model = &problem->model;
    *model = rb_binary_model(pool, problem->variables);
    for (int i = 0; i < graph->links; i++) {
        const int u = graph->ends[2 * i], v = graph->ends[2 * i + 1];
        rb_matrix_add(pool, &model->by_row, u, 1);
        if (v != u)
            rb_matrix_add(pool, &model->by_row, v, 1);
        rb_model_end_row(pool, model, 1, INFINITY);
    }
    rb_model_finish(pool, model);
    problem->verifier_ratio = 2;
    problem->is_covering = true;
    problem->sampling_ratio = rb_cover_sampling_ratio(graph->links);
}

/* Bar-Yehuda and Even: each edge pays down both its ends, and the nodes that are paid off cover all edges.
 * The payments are a dual solution, so the cover costs at most twice the relaxation, with no LP solved. */
static rb_answer approximate(rb_oracle *oracle, const double *costs)
{
    const rb_problem *problem = oracle->problem;
    const rb_graph *graph = rb_graph_of(problem);
    double *owed = RB_COPY(oracle->pool, costs, problem->variables);
    for (int i = 0; i < graph->links; i++) {
        const int u = graph->ends[2 * i], v = graph->ends[2 * i + 1];
        if (owed[u] < 0 || owed[v] < 0)
            continue;
        const int paid_off = owed[u] <= owed[v] ? u : v;
        owed[u + v - paid_off] -= owed[paid_off];
        owed[paid_off] = -1;
    }
    oracle->x.count = 0;
    for (int v = 0; v < problem->variables; v++)
        if (owed[v] < 0)
            rb_push(&oracle->x, v, 1);
    rb_free(oracle->pool, owed);
    return rb_heuristic_answer(oracle);
}

static const char *describe_row(rb_pool *pool, const rb_problem *problem, int row)
{
    const rb_graph *graph = rb_graph_of(problem);
    return rb_format(pool, "the edge from %s to %s needs a chosen end",
                     rb_node_label(pool, problem, graph->ends[2 * row]),
                     rb_node_label(pool, problem, graph->ends[2 * row + 1]));
}

const rb_problem_type rb_vertex_cover = {
    .name = "vertex_cover",
    .fields = FIELDS,
    .data_size = sizeof(rb_graph),
    .count_variables = count_nodes,
    .has_rows = true,
    .prepare = prepare,
    .algorithms = {.needs_cuts = true,
                   .relax = rb_cover_relax,
                   .solve = rb_linear_solve,
                   .approximate = approximate,
                   .complete = rb_cover_complete,
                   .improve = rb_cover_improve,
                   .sample = rb_cover_sample},
    .presentation = {.variables_are = "nodes",
                     .name_variables = name_variables,
                     .describe_row = describe_row},
};
