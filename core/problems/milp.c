/* Any mixed-integer linear program. */
#include "problems/problem.h"

#include <math.h>

typedef struct {
    double *lower, *upper;
    bool *integer;
} columns;

static const rb_field FIELDS[] = {
    {"sense", RB_FIELD_SENSE},
    {"offset", RB_FIELD_OFFSET},
    {"lower", RB_FIELD_LOWER_BOUNDS, offsetof(columns, lower), .is_optional = true},
    {"upper", RB_FIELD_UPPER_BOUNDS, offsetof(columns, upper), .is_optional = true},
    {"integer", RB_FIELD_TRUTHS, offsetof(columns, integer), .is_optional = true},
    {0},
};

/* Other solvers' files write "no bound" as a number this large. */
static void check_range(rb_pool *pool, double *lower, double *upper, const char *field, int index)
{
    *lower = *lower <= -1e20 ? -INFINITY : *lower;
    *upper = *upper >= 1e20 ? INFINITY : *upper;
    if (!(*lower < 1e20 && *upper > -1e20))
        rb_fail(pool, RB_INVALID, rb_format(pool, "/problem/%s/%d", field, index),
                "the bounds %g and %g leave no finite value", *lower, *upper);
}

static void prepare(rb_pool *pool, rb_problem *problem)
{
    columns *given = problem->data;
    rb_conditions *conditions = &problem->conditions;
    rb_model *model = &problem->model;
    *model = rb_binary_model(pool, problem->variables);
    model->lower = given->lower = given->lower ? given->lower : model->lower;
    model->upper = given->upper = given->upper ? given->upper : model->upper;
    model->integer = given->integer = given->integer ? given->integer : model->integer;
    rb_require_lines(pool, &conditions->rows, model->columns, -INFINITY, "/problem/rows");
    model->by_row = conditions->rows;
    model->row_lower = conditions->row_lower;
    model->row_upper = conditions->row_upper;
    for (int j = 0; j < model->columns; j++)
        check_range(pool, &model->lower[j], &model->upper[j], "lower", j);
    for (int i = 0; i < model->by_row.lines; i++)
        check_range(pool, &model->row_lower[i], &model->row_upper[i], "rows", i);
    rb_model_finish(pool, model);
}

static const char *describe_row(rb_pool *pool, const rb_problem *problem, int row)
{
    return problem->conditions.row_names && problem->conditions.row_names[row]
               ? rb_format(pool, "\"%.200s\"", problem->conditions.row_names[row])
               : NULL;
}

/* A variable or a row that cannot be satisfied even alone, or NULL. */
static const char *lone_conflict(rb_pool *pool, const rb_problem *problem)
{
    const rb_model *model = &problem->model;
    for (int j = 0; j < model->columns; j++) {
        const double lower = model->lower[j], upper = model->upper[j];
        if (rb_is_column_empty(model, j))
            return rb_format(pool, "variable %s has no %svalue between its bounds %.15g and %.15g",
                             rb_variable_label(pool, problem, j), model->integer[j] ? "whole " : "", lower,
                             upper);
    }
    for (int i = 0; i < model->by_row.lines; i++) {
        const rb_sparse row = rb_line(&model->by_row, i);
        double least = 0, most = 0;
        for (int e = 0; e < row.count; e++) {
            least += row.value[e] * (row.value[e] > 0 ? model->lower : model->upper)[row.index[e]];
            most += row.value[e] * (row.value[e] > 0 ? model->upper : model->lower)[row.index[e]];
        }
        if (rb_max(least, model->row_lower[i]) <= rb_min(most, model->row_upper[i]))
            continue;
        const char *name = describe_row(pool, problem, i);
        return rb_format(pool,
                         "row %s must lie between %.15g and %.15g, and its variables' bounds keep it between "
                         "%.15g and %.15g",
                         name ? name : rb_format(pool, "%d", i), model->row_lower[i], model->row_upper[i],
                         least, most);
    }
    return NULL;
}

static const char *why_infeasible(rb_pool *pool, const rb_problem *problem)
{
    const char *conflict = lone_conflict(pool, problem);
    return conflict ? conflict
                    : "the rows contradict each other: no values within the variables' bounds, whole where "
                      "required, satisfy them all";
}

/* A search makes many queries with similar costs, so they share the cuts found for some of them. */
typedef struct {
    int queries;
    rb_model model;
    rb_lp *lp;
} shared_cuts;

static shared_cuts *cuts_for(rb_oracle *oracle, const double *costs)
{
    enum { QUERIES_BEFORE_CUTS = 6 };
    if (!oracle->state)
        oracle->state = RB_COPY(oracle->pool, &(shared_cuts){.model = oracle->problem->model}, 1);
    shared_cuts *shared = oracle->state;
    /* The first queries of a search are far from its last. */
    if (++shared->queries == QUERIES_BEFORE_CUTS) {
        shared->model = rb_mip_strengthen(oracle->pool, oracle->clock, &shared->model, costs);
        if (shared->model.lower != oracle->problem->model.lower)
            shared->lp = rb_lp_create(oracle->pool, oracle->clock, &shared->model, 0);
    }
    return shared;
}

static rb_answer relax(rb_oracle *oracle, const rb_query *query)
{
    /* The LP engines take it for granted that each range holds a value. */
    if (rb_has_empty_range(&oracle->problem->model))
        return (rb_answer){.bound = INFINITY};
    const shared_cuts *shared = query->rough && !query->multipliers ? cuts_for(oracle, query->costs) : NULL;
    return shared && shared->lp ? rb_relax_model(oracle, query, &shared->model, shared->lp)
                                : rb_linear_relax(oracle, query);
}

static const rb_model *tightest_model(const rb_oracle *oracle)
{
    const shared_cuts *shared = oracle->state;
    return shared ? &shared->model : &oracle->problem->model;
}

static rb_answer solve(rb_oracle *oracle, const rb_query *query)
{
    return rb_solve_model(oracle, query, tightest_model(oracle));
}

const rb_problem_type rb_milp = {
    .name = "milp",
    .fields = FIELDS,
    .data_size = sizeof(columns),
    .has_rows = true,
    .is_general = true,
    .prepare = prepare,
    .relax = relax,
    .solve = solve,
    .tightest_model = tightest_model,
    .describe_row = describe_row,
    .why_infeasible = why_infeasible,
};
