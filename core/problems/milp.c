/* Any mixed-integer linear program. */
#include "problems/problem.h"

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
    {"rows", RB_FIELD_ROWS},
    {"semicontinuous", RB_FIELD_LOGIC},
    {"sos", RB_FIELD_LOGIC},
    {"indicators", RB_FIELD_LOGIC},
    {0},
};

static void prepare(rb_pool *pool, rb_problem *problem)
{
    columns *given = problem->data;
    rb_model *model = &problem->model;
    *model = rb_binary_model(pool, problem->variables);
    model->lower = given->lower = given->lower ? given->lower : model->lower;
    model->upper = given->upper = given->upper ? given->upper : model->upper;
    model->integer = given->integer = given->integer ? given->integer : model->integer;
    for (int j = 0; j < model->columns; j++)
        rb_require_range(pool, &model->lower[j], &model->upper[j], "/problem/lower", j);
    rb_model_finish(pool, model);
}

const rb_problem_type rb_milp = {
    .name = "milp",
    .fields = FIELDS,
    .data_size = sizeof(columns),
    .has_rows = true,
    .prepare = prepare,
    .algorithms = {.is_general = true,
                   .relax = rb_general_relax,
                   .solve = rb_linear_solve,
                   .is_branch_and_cut = true},
};

rb_problem rb_problem_of_model(rb_pool *pool, const rb_problem *other, const rb_model *model)
{
    rb_problem *problem = RB_NEW(pool, rb_problem, 1);
    *problem = (rb_problem){&rb_milp,
                            model->columns,
                            RB_NEW(pool, double, model->columns),
                            .maximize = other->maximize,
                            .offset = other->offset,
                            .model = *model,
                            .algorithms = &rb_milp.algorithms,
                            .unconditioned = problem,
                            .oracle_ratio = 1};
    for (int j = 0; j < other->variables; j++)
        problem->costs[j] = other->costs[j];
    return *problem;
}
