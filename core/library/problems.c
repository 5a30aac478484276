/* The public header's functions for a problem and its side conditions. */
#include "library/handle.h"

#include <limits.h>

/* The value of one of a type's fields. */
typedef struct {
    const char *field;
    double number;
    const double *numbers;
    const int *truths;
    robustd_matrix lists;
} argument;

/* A problem in the caller's memory. */
typedef struct rb_definition {
    const rb_problem_type *type;
    int variables;
    const double *costs;
    int nodes, second_nodes, links;
    const int *ends;
    argument arguments[5];
    bool maximize;
    double offset;
    const robustd_model *model; /* for its rows */
    const robustd_oracle *oracle;
    bool is_directed;
    const double *matrix; /* of a tour's costs, in place of its links */
} definition;

static void take_argument(rb_pool *pool, rb_problem *problem, const argument *given)
{
    const rb_field *field = rb_find_field(problem->type, given->field);
    void *value = rb_field_value(problem, field->name);
    const int length = rb_field_length(problem, field);
    switch (field->kind) {
    case RB_FIELD_NODE_LISTS:
        *(rb_matrix *)value = rb_matrix_given(
            pool, (robustd_matrix){given->lists.lines, given->lists.start, given->lists.indices, NULL},
            field->name);
        break;
    case RB_FIELD_NUMBERS:
    case RB_FIELD_LOWER_BOUNDS:
    case RB_FIELD_UPPER_BOUNDS:
        if (given->numbers || !field->is_optional)
            *(double **)value = rb_copy_given(pool, given->numbers, length, sizeof(double), field->name);
        break;
    case RB_FIELD_TRUTHS:
        *(bool **)value = given->truths ? RB_NEW(pool, bool, length) : NULL;
        for (int j = 0; given->truths && j < length; j++)
            (*(bool **)value)[j] = given->truths[j];
        break;
    default:
        rb_set_field(problem, field->name, given->number);
    }
}

static rb_conditions rows_of(rb_pool *pool, robustd_matrix rows, const double *lower, const double *upper)
{
    rb_conditions conditions = {rb_matrix_given(pool, rows, "rows")};
    conditions.row_lower = rb_copy_given(pool, lower, rows.lines, sizeof(double), "the rows' lower bounds");
    conditions.row_upper = rb_copy_given(pool, upper, rows.lines, sizeof(double), "the rows' upper bounds");
    return conditions;
}

static definition with_links_of_matrix(rb_pool *pool, definition tour)
{
    const long n = tour.nodes;
    if (n * n > INT_MAX / 2)
        rb_fail(pool, RB_TOO_LARGE, "/problem", "a matrix of %ld nodes is too large", n);
    int *ends = RB_NEW(pool, int, 2 * n * n);
    double *costs = RB_NEW(pool, double, n *n);
    for (int u = 0; u < n; u++)
        for (int v = tour.is_directed ? 0 : u; v < n; v++) {
            if (u == v)
                continue;
            if (!tour.is_directed && tour.matrix[u * n + v] != tour.matrix[v * n + u])
                rb_fail(pool, RB_INVALID, "/problem/costs",
                        "the costs from %d to %d and back differ, so the tour must be directed", u, v);
            ends[2 * tour.links] = u;
            ends[2 * tour.links + 1] = v;
            costs[tour.links++] = tour.matrix[u * n + v];
        }
    tour.variables = tour.links;
    tour.ends = ends;
    tour.costs = costs;
    return tour;
}

static void take_problem(void *context)
{
    const rb_call *c = context;
    const definition *given = c->problem;
    rb_pool *pool = c->handle->pool;
    rb_job *job = &c->handle->job;
    if (job->problem.type)
        rb_fail(pool, RB_INVALID, "/problem", "the job has a problem already");
    if (given->nodes < 0 || given->second_nodes < 0)
        rb_fail(pool, RB_INVALID, "/problem", "the number of nodes or elements is negative");
    const definition linked = given->matrix ? with_links_of_matrix(pool, *given) : *given;
    given = &linked;
    rb_problem problem = {
        .variables = given->variables, .maximize = given->maximize, .offset = given->offset};
    rb_choose_type(pool, &problem, given->type);
    problem.costs = rb_copy_given(pool, given->costs, problem.variables, sizeof(double), "costs");
    if (rb_field_of_kind(given->type, RB_FIELD_NODES))
        *rb_graph_of(&problem) = (rb_graph){
            given->nodes, given->second_nodes, .links = given->links, .is_directed = given->is_directed,
            .ends = rb_copy_given(pool, given->ends, 2L * given->links, sizeof(int), "ends")};
    for (const argument *each = given->arguments; each->field; each++)
        take_argument(pool, &problem, each);
    if (given->model)
        problem.conditions =
            rows_of(pool, given->model->rows, given->model->row_lower, given->model->row_upper);
    if (given->oracle)
        rb_give_solver(&problem, given->oracle->solve, given->oracle->context);
    if (rb_lacks_solver(&problem))
        rb_fail(pool, RB_INVALID, "/problem/oracle", "the oracle has no function \"solve\"");
    rb_problem_prepare(pool, &problem);
    rb_set certain = {.type = &rb_certain};
    rb_set_prepare(pool, &problem, &certain);
    job->problem = problem;
    job->set = certain;
}

static int define(robustd_job *job, definition problem)
{
    return rb_attempt(take_problem, &(rb_call){job, &problem});
}

int robustd_set_cover(robustd_job *job, int elements, robustd_matrix sets, const double *costs)
{
    return define(job, (definition){&rb_set_cover, sets.lines, costs, elements,
                                    .arguments = {{"sets", .lists = sets}}});
}

int robustd_vertex_cover(robustd_job *job, int nodes, int edges, const int *ends, const double *costs)
{
    return define(job, (definition){&rb_vertex_cover, nodes, costs, nodes, .links = edges, ends});
}

int robustd_shortest_path(robustd_job *job, int nodes, int arcs, const int *ends, const double *costs,
                          int source, int target)
{
    return define(job, (definition){&rb_shortest_path,
                                    arcs,
                                    costs,
                                    nodes,
                                    .links = arcs,
                                    ends,
                                    {{"source", source}, {"target", target}}});
}

int robustd_spanning_tree(robustd_job *job, int nodes, int edges, const int *ends, const double *costs)
{
    return define(job, (definition){&rb_spanning_tree, edges, costs, nodes, .links = edges, ends});
}

int robustd_matching(robustd_job *job, int left, int right, int pairs, const int *ends, const double *costs,
                     int maximize, int match_right)
{
    return define(
        job,
        (definition){
            &rb_assignment, pairs, costs, left, right, pairs, ends, {{"match", match_right != 0}}, maximize});
}

int robustd_tour(robustd_job *job, int nodes, int links, const int *ends, const double *costs,
                 int is_directed, int start)
{
    return define(job, (definition){&rb_tour,
                                    links,
                                    costs,
                                    nodes,
                                    .links = links,
                                    ends,
                                    {{"start", start}},
                                    .is_directed = is_directed});
}

int robustd_tour_of_matrix(robustd_job *job, int nodes, const double *costs, int is_directed, int start)
{
    /* One variable, so that a missing array is reported as missing costs. */
    return define(job, (definition){&rb_tour, 1, costs, nodes, .arguments = {{"start", start}},
                                    .is_directed = is_directed, .matrix = costs});
}

int robustd_assignment(robustd_job *job, int left, int right, int pairs, const int *ends, const double *costs)
{
    return robustd_matching(job, left, right, pairs, ends, costs, 0, 0);
}

int robustd_selection(robustd_job *job, int items, const double *costs, int choose, int maximize)
{
    return define(job,
                  (definition){&rb_selection, items, costs, .arguments = {{"choose", choose}}, maximize});
}

int robustd_knapsack(robustd_job *job, int items, const double *values, const double *weights,
                     double capacity)
{
    return define(job, (definition){&rb_knapsack, items, values,
                                    .arguments = {{"weights", .numbers = weights}, {"capacity", capacity}}});
}

int robustd_facility_location(robustd_job *job, int sites, int customers, int links, const int *ends,
                              const double *costs, const double *capacities, const double *demands)
{
    const int variables = (long)sites + links > INT_MAX ? -1 : (int)((long)sites + links);
    return define(job,
                  (definition){&rb_facility_location,
                               variables,
                               costs,
                               sites,
                               customers,
                               links,
                               ends,
                               {{"capacities", .numbers = capacities}, {"demands", .numbers = demands}}});
}

int robustd_flow(robustd_job *job, int nodes, int arcs, const int *ends, const double *costs,
                 const double *supplies, const double *capacities, int integer)
{
    return define(job, (definition){&rb_flow,
                                    arcs,
                                    costs,
                                    nodes,
                                    .links = arcs,
                                    ends,
                                    {{"supplies", .numbers = supplies},
                                     {"capacities", .numbers = capacities},
                                     {"integer", integer}}});
}

int robustd_milp(robustd_job *job, const robustd_model *model)
{
    return define(job, (definition){&rb_milp, model->columns, model->costs,
                                    .arguments = {{"lower", .numbers = model->lower},
                                                  {"upper", .numbers = model->upper},
                                                  {"integer", .truths = model->integer}},
                                    model->maximize, model->offset, model});
}

int robustd_own_problem(robustd_job *job, int variables, const double *costs, const robustd_oracle *oracle)
{
    return define(job, (definition){&rb_user_problem, variables, costs,
                                    .arguments = {{"ratio", oracle->ratio},
                                                  {"takes_any_costs", oracle->takes_any_costs},
                                                  {"is_covering", oracle->is_covering},
                                                  {"is_packing", oracle->is_packing}},
                                    .maximize = oracle->maximize, .oracle = oracle});
}

static rb_indices joined(rb_pool *pool, rb_indices known, int count, const int *more)
{
    const int *added = rb_copy_given(pool, more, count, sizeof(int), "variables");
    rb_indices all = {known.count, RB_COPY(pool, known.index, known.count)};
    for (int k = 0; k < count; k++)
        rb_add_index(pool, &all, added[k]);
    return all;
}

/* On copies, so that a refusal leaves the job as it was. */
static void take_conditions(void *context)
{
    const rb_call *c = context;
    rb_pool *pool = c->handle->pool;
    const rb_problem *problem = rb_required_problem(c);
    rb_conditions conditions = problem->conditions;
    conditions.required = joined(pool, conditions.required, c->required, c->variables);
    conditions.forbidden = joined(pool, conditions.forbidden, c->forbidden, c->variables);
    if (c->rows) {
        const rb_conditions more = rows_of(pool, c->rows->rows, c->rows->row_lower, c->rows->row_upper);
        conditions = rb_with_more_rows(pool, conditions, &more);
    }
    c->handle->job.problem = rb_with_conditions(pool, problem, conditions);
}

int robustd_rows(robustd_job *job, robustd_matrix rows, const double *lower, const double *upper)
{
    return rb_attempt(take_conditions, &(rb_call){job, .rows = &(robustd_model){.rows = rows, lower, upper}});
}

int robustd_require(robustd_job *job, int count, const int *variables)
{
    return rb_attempt(take_conditions, &(rb_call){job, .required = count, .variables = variables});
}

int robustd_forbid(robustd_job *job, int count, const int *variables)
{
    return rb_attempt(take_conditions, &(rb_call){job, .forbidden = count, .variables = variables});
}

static void take_fixed(void *context)
{
    const rb_call *c = context;
    rb_pool *pool = c->handle->pool;
    const rb_problem *problem = rb_required_problem(c);
    double *fixed = rb_fixed_values(pool, problem);
    rb_vector_given(c, -INFINITY, "the fixed values", "/problem/fix");
    for (int e = 0; e < c->vector.count; e++)
        fixed[c->vector.indices[e]] = c->vector.values ? c->vector.values[e] : 1;
    c->handle->job = rb_job_with_fixed(pool, &c->handle->job, fixed);
}

int robustd_fix(robustd_job *job, robustd_vector values)
{
    return rb_attempt(take_fixed, &(rb_call){job, .vector = values});
}
