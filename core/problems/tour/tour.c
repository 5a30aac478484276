/* The type: its fields, its model and its lazy rows. */
#include "problems/tour/tour.h"

static const char *const METRICS[] = {"euclidean", "geographic", "EUC_2D", "CEIL_2D", "ATT", "GEO", NULL};

static const rb_field FIELDS[] = {
    {"nodes", RB_FIELD_NODES},
    {"edges", RB_FIELD_LINKS, .is_optional = true},
    {"arcs", RB_FIELD_LINKS, .is_optional = true},
    {"start", RB_FIELD_NODE, offsetof(rb_tour_data, start), true},
    {"labels", RB_FIELD_LABELS},
    {"coordinates", RB_FIELD_COORDINATES},
    {"metric", RB_FIELD_WORD, offsetof(rb_tour_data, metric), true, .words = METRICS},
    {"unlisted_edges", RB_FIELD_TRUTH, offsetof(rb_tour_data, has_unlisted_edges), true},
    {0},
};

static void prepare(rb_pool *pool, rb_problem *problem)
{
    const rb_graph *graph = rb_graph_of(problem);
    if (graph->nodes < 2)
        rb_fail(pool, RB_INVALID, "/problem", "a tour needs at least two nodes, and this one has %d",
                graph->nodes);
    if (rb_has_unlisted_edges(problem) && graph->is_directed)
        rb_fail(pool, RB_INVALID, "/problem/unlisted_edges",
                "this is for a tour with \"edges\", not \"arcs\"");
    if (rb_has_unlisted_edges(problem))
        rb_free(pool, rb_places_of_stops(pool, problem));
    const int entering = graph->is_directed ? graph->nodes : 0, degree = graph->is_directed ? 1 : 2;
    rb_matrix links = {0};
    for (int link = 0; link < graph->links; link++) {
        int rows[] = {graph->ends[2 * link], entering + graph->ends[2 * link + 1]};
        rb_matrix_add_line(pool, &links, (rb_sparse){rows[0] == rows[1] ? 1 : 2, rows, (double[]){1, 1}});
    }
    problem->model = rb_binary_model(pool, graph->links);
    rb_model_set_columns(pool, &problem->model, links, graph->nodes + entering, degree, degree);
    problem->verifier_ratio = 1.5;
}

static void separate(rb_pool *pool, const rb_model *model, const double *x, rb_model *cuts)
{
    const rb_problem *problem = model->lazy.context;
    const rb_support support =
        rb_support_of(pool, rb_graph_of(problem), rb_sparse_of(pool, x, problem->variables));
    const rb_matrix subtours = rb_violated_subtours(pool, NULL, support);
    rb_add_subtour_rows(pool, problem, &subtours, model->upper, cuts);
    if (!subtours.lines)
        rb_separate_blossoms(pool, problem, support, model->upper, cuts);
}

static void arrange(rb_pool *pool, const rb_problem *problem, rb_sparse *x)
{
    rb_put_in_order(pool, problem, x);
}

static const char *fault(rb_pool *pool, const rb_problem *problem, rb_sparse x)
{
    rb_pool *scratch = rb_pool_open(pool);
    rb_sparse copy = rb_sparse_copy(scratch, x);
    const bool is_tour = rb_put_in_order(scratch, problem, &copy);
    rb_pool_close(scratch);
    return is_tour ? NULL : "the links make several cycles, not one";
}

/* It is the end that two links in a row share. */
static int node_after(const rb_problem *problem, rb_sparse x, int steps)
{
    const rb_tour_data *tour = rb_tour_of(problem);
    if (steps == 0 || steps == x.count)
        return tour->start;
    const int *last = tour->graph.ends + 2 * x.index[steps - 1],
              *next = tour->graph.ends + 2 * x.index[steps];
    return last[0] != tour->start && (last[0] == next[0] || last[0] == next[1]) ? last[0] : last[1];
}

static const char *describe_row(rb_pool *pool, const rb_problem *problem, int row)
{
    const rb_graph *graph = rb_graph_of(problem);
    return rb_format(pool, "the tour must %s node %s once",
                     !graph->is_directed  ? "pass through"
                     : row < graph->nodes ? "leave"
                                          : "enter",
                     rb_node_label(pool, problem, row % graph->nodes));
}

const rb_problem_type rb_tour = {
    .name = "tour",
    .fields = FIELDS,
    .data_size = sizeof(rb_tour_data),
    .count_variables = rb_count_links,
    .has_rows = true,
    .has_subtours = true,
    .has_equal_sizes = true,
    .prepare = prepare,
    .algorithms = {.is_branch_and_cut = true,
                   .relax = rb_tour_relax,
                   .solve = rb_linear_solve,
                   .approximate = rb_tour_approximate,
                   .complete = rb_tour_complete,
                   .improve = rb_tour_improve},
    .presentation = {.variables_are = "links",
                     .name_variables = rb_name_links,
                     .node_after = node_after,
                     .describe_row = describe_row,
                     .why_infeasible = rb_why_no_tour},
    .separate = separate,
    .arrange = arrange,
    .fault = fault,
};
