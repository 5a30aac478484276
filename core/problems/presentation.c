/* Nodes, variables, rows and conflicts in the user's terms. */
#include "problems/problem.h"

#include <math.h>

enum { MOST_NAMED = 6, MOST_TERMS = 6 };

static const char *label_or_index(rb_pool *pool, const char *const *labels, int index)
{
    return labels && labels[index] ? rb_format(pool, "\"%.200s\"", labels[index])
                                   : rb_format(pool, "%d", index);
}

const char *rb_node_label(rb_pool *pool, const rb_problem *problem, int node)
{
    return label_or_index(pool, rb_graph_of(problem)->labels, node);
}

const char *rb_label_in_group(rb_pool *pool, const rb_problem *problem, int group, int node)
{
    const rb_graph *graph = rb_graph_of(problem);
    return label_or_index(pool, graph->labels ? graph->labels + group * graph->nodes : NULL, node);
}

const char *rb_variable_label(rb_pool *pool, const rb_problem *problem, int variable)
{
    return label_or_index(pool, problem->names, variable);
}

static const char *name_of(const rb_problem *problem, int row)
{
    const char *const *names = problem->conditions.row_names;
    return row >= problem->own_rows && names ? names[row - problem->own_rows] : NULL;
}

const char *rb_describe_row(rb_pool *pool, const rb_problem *problem, int row)
{
    if (row < problem->own_rows)
        return problem->type->presentation.describe_row(pool, problem, row);
    if (name_of(problem, row))
        return rb_format(pool, "\"%.200s\"", name_of(problem, row));
    return problem->own_rows ? rb_format(pool, "number %d of \"rows\"", row - problem->own_rows) : NULL;
}

const char *rb_row_label(rb_pool *pool, const rb_problem *problem, int row)
{
    const char *meaning = rb_describe_row(pool, problem, row);
    return name_of(problem, row) ? meaning
           : meaning             ? rb_format(pool, "%d (%s)", row, meaning)
                                 : rb_format(pool, "%d", row);
}

static const char *demand_of(rb_pool *pool, const rb_model *model, int row)
{
    const double lower = model->row_lower[row], upper = model->row_upper[row];
    return lower == upper ? rb_format(pool, "must be %.15g", lower)
           : isinf(lower) ? rb_format(pool, "must be at most %.15g", upper)
           : isinf(upper) ? rb_format(pool, "must be at least %.15g", lower)
                          : rb_format(pool, "must lie between %.15g and %.15g", lower, upper);
}

static const char *formula_of(rb_pool *pool, const rb_problem *problem, rb_sparse row)
{
    const char *sum = row.count ? "" : "0";
    for (int e = 0; e < row.count && e < MOST_TERMS; e++) {
        const double size = fabs(row.value[e]);
        const int j = row.index[e];
        sum = rb_format(pool, "%s%s%s%.200s", sum,
                        row.value[e] < 0 ? (e ? " - " : "-")
                        : e              ? " + "
                                         : "",
                        size == 1 ? "" : rb_format(pool, "%.15g ", size),
                        problem->names ? problem->names[j] : rb_format(pool, "x%d", j));
    }
    return row.count > MOST_TERMS ? rb_format(pool, "%s and %d more terms", sum, row.count - MOST_TERMS)
                                  : sum;
}

const char *rb_state_row(rb_pool *pool, const rb_problem *problem, int row)
{
    if (row < problem->own_rows)
        return rb_describe_row(pool, problem, row);
    return rb_format(pool, "row %s: %s %s", rb_row_label(pool, problem, row),
                     formula_of(pool, problem, rb_line(&problem->model.by_row, row)),
                     demand_of(pool, &problem->model, row));
}

const char *rb_list_some(rb_pool *pool, rb_indices items, const rb_problem *problem,
                         const char *(*label)(rb_pool *, const rb_problem *, int))
{
    const int shown = items.count <= MOST_NAMED ? items.count : MOST_NAMED - 1;
    const char *list = "";
    for (int k = 0; k < shown; k++)
        list = rb_format(pool, "%s%s%s", list,
                         !k                     ? ""
                         : k == items.count - 1 ? " and "
                                                : ", ",
                         label(pool, problem, items.index[k]));
    return shown < items.count ? rb_format(pool, "%s and %d more", list, items.count - shown) : list;
}

static const char *explain_one(rb_pool *pool, const rb_problem *problem, int row)
{
    const rb_model *model = &problem->model;
    if (row < problem->own_rows)
        return rb_format(pool, "%s, and no values within the variables' bounds achieve that",
                         rb_describe_row(pool, problem, row));
    const double miss = rb_miss_of_row(model, row);
    const char *why = "no values of its variables, whole where required, achieve that";
    if (model->row_lower[row] > model->row_upper[row])
        why = "no number does";
    else if (miss != 0)
        why = rb_format(pool, "its variables' bounds keep it at %.15g or %s",
                        (miss < 0 ? model->row_lower : model->row_upper)[row] + miss,
                        miss < 0 ? "less" : "more");
    return rb_format(pool, "row %s %s, and %s", rb_row_label(pool, problem, row), demand_of(pool, model, row),
                     why);
}

/* The user's own rows come first, since those are the ones to change. */
static const char *explain_rows(rb_pool *pool, const rb_problem *problem, rb_indices rows)
{
    int own = 0;
    while (own < rows.count && rows.index[own] < problem->own_rows)
        own++;
    /* A search that errs can reduce a conflict to no rows at all. */
    const bool is_the_types =
        own == rows.count && (own || !problem->type->has_rows || rb_has_lazy_rows(problem));
    const char *reason = is_the_types && problem->type->presentation.why_infeasible
                             ? problem->type->presentation.why_infeasible(pool, problem, rows)
                             : NULL;
    if (reason || !rows.count)
        return reason ? reason : "the oracle says that there is no solution";
    if (rows.count == 1)
        return explain_one(pool, problem, rows.index[0]);
    const char *given = rb_list_some(pool, (rb_indices){own, rows.index}, problem, rb_describe_row);
    const char *asked =
        rb_list_some(pool, (rb_indices){rows.count - own, rows.index + own}, problem, rb_row_label);
    return !own                ? rb_format(pool, "rows %s contradict each other", asked)
           : own == rows.count ? rb_format(pool, "these cannot all hold: %s", given)
                               : rb_format(pool,
                                           rows.count - own == 1 ? "row %s cannot hold, given that %s"
                                                                 : "rows %s cannot all hold, given that %s",
                                           asked, given);
}

/* Those of the variables that are in the rows; all, for a type without rows. */
static const char *with_held(rb_pool *pool, const rb_problem *problem, const char *reason,
                             const bool *is_involved, rb_indices variables, const char *how)
{
    rb_indices held = {0, RB_NEW(pool, int, variables.count)};
    for (int k = 0; k < variables.count; k++)
        if (is_involved[variables.index[k]] || !problem->type->has_rows)
            held.index[held.count++] = variables.index[k];
    return !held.count ? reason
                       : rb_format(pool, "%s; %s%s %s %s", reason,
                                   problem->names    ? ""
                                   : held.count == 1 ? "variable "
                                                     : "variables ",
                                   rb_list_some(pool, held, problem, rb_variable_label),
                                   held.count == 1 ? "is" : "are", how);
}

const char *rb_with_held_variables(rb_pool *pool, const rb_problem *problem, rb_indices rows,
                                   const char *reason)
{
    const rb_model *model = &problem->model;
    bool *is_involved = RB_NEW(pool, bool, problem->variables);
    for (int k = 0; k < rows.count; k++) {
        const rb_sparse row = rb_line(&model->by_row, rows.index[k]);
        for (int e = 0; e < row.count; e++)
            is_involved[row.index[e]] = true;
    }
    const int j = rb_empty_column(model);
    if (j >= 0)
        is_involved[j] = true;
    reason = with_held(pool, problem, reason, is_involved, problem->conditions.required, "required");
    reason = with_held(pool, problem, reason, is_involved, problem->conditions.forbidden, "forbidden");
    rb_indices fixed = {0};
    for (int k = 0; k < problem->variables; k++)
        if (rb_is_fixed_by_user(problem, k))
            rb_add_index(pool, &fixed, k);
    return with_held(pool, problem, reason, is_involved, fixed, "fixed");
}

const char *rb_explain_conflict(rb_pool *pool, const rb_problem *problem, rb_indices rows)
{
    const rb_model *model = &problem->model;
    const int j = rb_empty_column(model);
    const char *reason =
        j < 0 ? explain_rows(pool, problem, rows)
              : rb_format(pool, "variable %s has no %svalue between its bounds %.15g and %.15g",
                          rb_variable_label(pool, problem, j), model->integer[j] ? "whole " : "",
                          model->lower[j], model->upper[j]);
    return rb_with_held_variables(pool, problem, rows, reason);
}
