/* What all problem types share: validation, and the check of a solution. */
#include "problems/problem.h"

#include "base/rounding.h"

#include <math.h>

void rb_require_costs(rb_pool *pool, const rb_problem *problem, const double *costs, bool may_be_missing,
                      const char *pointer)
{
    for (int j = 0; j < problem->variables; j++) {
        const char *fault =
            may_be_missing && isnan(costs[j]) ? NULL : rb_number_fault(pool, costs[j], -INFINITY);
        if (!fault && costs[j] < 0 && problem->type->is_nonnegative)
            fault = rb_format(
                pool, "%.15g is negative; a %s needs costs of 0 or more (state it as a milp otherwise)",
                costs[j], problem->type->name);
        if (fault)
            rb_fail(pool, RB_INVALID, rb_format(pool, "%s/%d", pointer, j), "%s", fault);
    }
}

static bool has_negative_cost(const rb_problem *problem)
{
    for (int j = 0; j < problem->variables; j++)
        if (problem->costs[j] < 0)
            return true;
    return false;
}

rb_problem rb_with_stated_bounds(rb_pool *pool, const rb_problem *problem)
{
    if (!problem->stated_upper)
        return *problem;
    return rb_with_conditions(pool, rb_unconditioned_as_stated(pool, problem), problem->conditions);
}

rb_problem rb_with_costs(rb_pool *pool, const rb_problem *problem, double *costs)
{
    rb_problem priced = *problem, *unconditioned = RB_COPY(pool, problem->unconditioned, 1);
    priced.costs = unconditioned->costs = costs;
    priced.lacks_costs = unconditioned->lacks_costs = false;
    priced.unconditioned = unconditioned->unconditioned = unconditioned;
    return priced.stated_upper && has_negative_cost(&priced) ? rb_with_stated_bounds(pool, &priced) : priced;
}

void rb_problem_prepare(rb_pool *pool, rb_problem *problem)
{
    rb_require_costs(pool, problem, problem->costs, false, "/problem/costs");
    rb_require_numbers(pool, &problem->offset, -1, -INFINITY, "/problem/offset");
    rb_require_nodes(pool, problem);
    problem->oracle_ratio = 1;
    problem->algorithms = &problem->type->algorithms;
    problem->type->prepare(pool, problem);
    problem->own_rows = problem->model.by_row.lines;
    rb_problem *unconditioned = RB_COPY(pool, problem, 1);
    unconditioned->conditions = (rb_conditions){0};
    unconditioned->unconditioned = unconditioned;
    unconditioned->model.lazy = (rb_separator){problem->type->separate, unconditioned};
    if (problem->type->separate && !rb_is_boxed(&problem->model))
        rb_fail(pool, RB_INTERNAL, "/problem", "a type with lazy rows has left a variable without a bound");
    *problem = rb_with_conditions(
        pool,
        has_negative_cost(unconditioned) ? rb_unconditioned_as_stated(pool, unconditioned) : unconditioned,
        problem->conditions);
}

rb_model rb_network_model(rb_pool *pool, const rb_graph *graph)
{
    rb_matrix arcs = {0};
    for (int arc = 0; arc < graph->links; arc++) {
        const int *ends = graph->ends + 2 * arc;
        if (ends[0] != ends[1]) {
            rb_matrix_add(pool, &arcs, ends[0], 1);
            rb_matrix_add(pool, &arcs, ends[1], -1);
        }
        rb_matrix_end_line(pool, &arcs);
    }
    rb_model model = rb_binary_model(pool, graph->links);
    rb_model_set_columns(pool, &model, arcs, graph->nodes, 0, 0);
    return model;
}

void rb_arrange(rb_pool *pool, const rb_problem *problem, rb_sparse *x)
{
    if (problem->type->arrange)
        problem->type->arrange(pool, problem, x);
    else
        rb_sparse_sort(pool, x);
}

static const char *variable_fault(rb_pool *pool, const rb_problem *problem, int j, double x)
{
    const rb_model *model = &problem->model;
    const double tolerance = model->integer[j] ? 1e-9 : RB_ROUNDING * fabs(x);
    const bool low = (x < model->lower[j] - tolerance), high = (x > model->upper[j] + tolerance);
    if (low || high)
        return rb_format(pool, "variable %s is %.15g, %s its bound of %.15g",
                         rb_variable_label(pool, problem, j), x, low ? "below" : "above",
                         low ? model->lower[j] : model->upper[j]);
    if (model->integer[j] && x != floor(x))
        return rb_format(pool, "variable %s is %.15g, not a whole number",
                         rb_variable_label(pool, problem, j), x);
    return NULL;
}

const char *rb_solution_fault(rb_pool *pool, const rb_problem *problem, rb_sparse x)
{
    const rb_model *model = &problem->model;
    double *dense = rb_dense_of(pool, x, problem->variables);
    const char *fault = NULL;
    for (int j = 0; !fault && j < problem->variables; j++)
        fault = variable_fault(pool, problem, j, dense[j]);
    const int row = fault ? -1 : rb_broken_row(model, dense, 1e-6);
    if (row >= 0) {
        const double activity = rb_dot(rb_line(&model->by_row, row), dense);
        const bool low = activity < model->row_lower[row];
        const char *meaning = rb_describe_row(pool, problem, row);
        fault = rb_format(pool, "row %d%s is %.15g, %s %.15g", row,
                          meaning ? rb_format(pool, " (%s)", meaning) : "", activity, low ? "below" : "above",
                          low ? model->row_lower[row] : model->row_upper[row]);
    }
    if (!fault && !problem->type->fault && rb_breaks_lazy_row(pool, model, dense))
        fault = rb_format(pool, "it breaks a row that every %s must meet", problem->type->name);
    fault = fault ? fault : rb_logic_fault(pool, problem, dense);
    rb_free(pool, dense);
    return !fault && problem->type->fault ? problem->type->fault(pool, problem, x) : fault;
}
