/* Checks a problem's side conditions, and adds them to its model: side rows after the type's own, and
 * required, forbidden or fixed variables as bounds. */
#include "base/rounding.h"
#include "problems/conditions/conditioned.h"

#include <math.h>

static void require_variables(rb_pool *pool, const rb_problem *problem, rb_indices list, const char *field)
{
    for (int k = 0; k < list.count; k++)
        if (list.index[k] < 0 || list.index[k] >= problem->variables)
            rb_fail_out_of_range(pool, rb_format(pool, "/problem/%s/%d", field, k), "variable", list.index[k],
                                 "the number of variables", problem->variables);
}

static void require_apart(rb_pool *pool, const rb_problem *problem)
{
    const rb_conditions *conditions = &problem->conditions;
    bool *is_required = RB_NEW(pool, bool, conditions->forbidden.count ? problem->variables : 0);
    for (int k = 0; conditions->forbidden.count && k < conditions->required.count; k++)
        is_required[conditions->required.index[k]] = true;
    for (int k = 0; k < conditions->forbidden.count; k++)
        if (is_required[conditions->forbidden.index[k]])
            rb_fail(pool, RB_INVALID, rb_format(pool, "/problem/forbid/%d", k),
                    "variable %s is both required and forbidden",
                    rb_variable_label(pool, problem, conditions->forbidden.index[k]));
    rb_free(pool, is_required);
}

static void validate(rb_pool *pool, rb_problem *problem)
{
    rb_conditions *conditions = &problem->conditions;
    const rb_problem_type *type = problem->type;
    if (conditions->rows.lines && !type->has_rows)
        rb_fail(pool, RB_INVALID, "/problem/rows",
                "a problem of type %s takes no rows, since it has no linear model for them to join",
                type->name);
    if (!type->has_rows && !problem->obeys_fixings)
        rb_fail(pool, RB_INVALID,
                conditions->required.count ? "/problem/require"
                : conditions->fixed        ? "/problem/fix"
                                           : "/problem/forbid",
                "this needs an exact oracle that takes any costs");
    require_variables(pool, problem, conditions->required, "require");
    require_variables(pool, problem, conditions->forbidden, "forbid");
    require_apart(pool, problem);
    for (int i = 0; i < conditions->rows.lines; i++)
        rb_require_range(pool, &conditions->row_lower[i], &conditions->row_upper[i], "/problem/rows", i);
    for (int k = 0; k < conditions->logic.indicator_count; k++) {
        rb_indicator *indicator = &conditions->logic.indicators[k];
        rb_require_range(pool, &indicator->lower, &indicator->upper, "/problem/indicators", k);
    }
    /* Before the zeros go, so that it can count its way to an entry. */
    if (type->check_conditions)
        type->check_conditions(pool, conditions);
    rb_require_lines(pool, &conditions->rows, problem->variables, -INFINITY, "/problem/rows");
}

static void add_rows(rb_pool *pool, rb_model *model, const rb_conditions *conditions)
{
    if (model->by_row.lines) {
        *model = rb_model_with_rows(pool, model,
                                    &(rb_model){.by_row = conditions->rows,
                                                .row_lower = conditions->row_lower,
                                                .row_upper = conditions->row_upper});
        return;
    }
    model->by_row = conditions->rows;
    model->row_lower = conditions->row_lower;
    model->row_upper = conditions->row_upper;
    rb_model_finish(pool, model);
}

static void add_bounds(rb_pool *pool, rb_model *model, const rb_conditions *conditions)
{
    model->lower = RB_COPY(pool, model->lower, model->columns);
    model->upper = RB_COPY(pool, model->upper, model->columns);
    for (int k = 0; k < conditions->required.count; k++) {
        const int j = conditions->required.index[k];
        model->lower[j] = rb_max(model->lower[j], 1);
    }
    for (int k = 0; k < conditions->forbidden.count; k++) {
        const int j = conditions->forbidden.index[k];
        model->lower[j] = rb_max(model->lower[j], 0);
        model->upper[j] = rb_min(model->upper[j], 0);
    }
}

static const char *fixing_fault(rb_pool *pool, const rb_model *model, int j, double value)
{
    const bool is_low = value < model->lower[j];
    const double bound = (is_low ? model->lower : model->upper)[j];
    const char *fault = rb_number_fault(pool, value, -INFINITY);
    if (fault)
        return fault;
    if ((is_low ? bound - value : value - bound) > RB_ROUNDING * fabs(value))
        return rb_format(pool, "that is %.10g %s its bound of %.15g", fabs(value - bound),
                         is_low ? "below" : "above", bound);
    return model->integer[j] && value != floor(value) ? "it must be a whole number" : NULL;
}

static void add_fixed_bounds(rb_pool *pool, rb_problem *problem)
{
    rb_model *model = &problem->model;
    for (int j = 0; j < model->columns; j++) {
        const double value = problem->conditions.fixed[j];
        if (isnan(value))
            continue;
        const char *fault = fixing_fault(pool, model, j, value);
        if (fault)
            rb_fail(pool, RB_INVALID, "/problem/fix", "variable %s cannot be %.15g: %s",
                    rb_variable_label(pool, problem, j), value, fault);
        model->lower[j] = model->upper[j] = value;
    }
    if (problem->type->follow_fixed)
        problem->type->follow_fixed(pool, problem);
}

static void require_bounds_for_logic(rb_pool *pool, const rb_problem *problem)
{
    rb_pool *scratch = rb_pool_open(pool);
    rb_logic_as_rows(scratch, problem, NULL);
    rb_pool_close(scratch);
}

const rb_problem *rb_unconditioned_as_stated(rb_pool *pool, const rb_problem *problem)
{
    if (!problem->stated_upper)
        return problem->unconditioned;
    rb_problem *unconditioned = RB_COPY(pool, problem->unconditioned, 1);
    unconditioned->model.upper = unconditioned->stated_upper;
    unconditioned->stated_upper = NULL;
    unconditioned->unconditioned = unconditioned;
    return unconditioned;
}

rb_problem rb_with_conditions(rb_pool *pool, const rb_problem *problem, rb_conditions conditions)
{
    const bool can_call_for_more =
        conditions.rows.lines || rb_keeps_any_from_zero(&conditions, problem->variables);
    rb_problem held =
        *(can_call_for_more ? rb_unconditioned_as_stated(pool, problem) : problem->unconditioned);
    held.conditions = conditions;
    const bool has_bounds = conditions.required.count || conditions.forbidden.count || conditions.fixed;
    if (!conditions.rows.lines && !has_bounds && !rb_has_logic(&held))
        return held;
    validate(pool, &held);
    if (conditions.rows.lines)
        add_rows(pool, &held.model, &held.conditions);
    if (has_bounds)
        add_bounds(pool, &held.model, &held.conditions);
    if (conditions.fixed)
        add_fixed_bounds(pool, &held);
    require_bounds_for_logic(pool, &held);
    if (!held.algorithms->is_general)
        rb_wrap_in_conditions(pool, &held, has_bounds);
    return held;
}

rb_conditions rb_with_more_rows(rb_pool *pool, rb_conditions conditions, const rb_conditions *more)
{
    const int known = conditions.rows.lines;
    conditions.rows = rb_matrix_copy(pool, &conditions.rows);
    conditions.row_lower = RB_COPY(pool, conditions.row_lower, known);
    conditions.row_upper = RB_COPY(pool, conditions.row_upper, known);
    conditions.row_names = conditions.row_names ? RB_COPY(pool, conditions.row_names, known) : NULL;
    for (int i = 0; i < more->rows.lines; i++) {
        rb_matrix_add_line(pool, &conditions.rows, rb_line(&more->rows, i));
        RB_RESERVE(pool, conditions.row_lower, known + i)[known + i] = more->row_lower[i];
        RB_RESERVE(pool, conditions.row_upper, known + i)[known + i] = more->row_upper[i];
        if (conditions.row_names)
            RB_RESERVE(pool, conditions.row_names, known + i)[known + i] = NULL;
    }
    return conditions;
}

double *rb_fixed_values(rb_pool *pool, const rb_problem *problem)
{
    return problem->conditions.fixed ? RB_COPY(pool, problem->conditions.fixed, problem->variables)
                                     : rb_filled(pool, problem->variables, NAN);
}

rb_problem rb_with_fixed(rb_pool *pool, const rb_problem *problem, const double *fixed)
{
    rb_conditions conditions = problem->conditions;
    conditions.fixed = fixed;
    return rb_with_conditions(pool, problem, conditions);
}
