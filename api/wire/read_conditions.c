/* A problem's "rows", "require" and "forbid". */
#include "wire/wire.h"

#include <math.h>
#include <string.h>

static void read_row(rb_pool *pool, const rb_json *row, rb_problem *problem)
{
    rb_conditions *conditions = &problem->conditions;
    rb_json_allow(row, "indices values lower upper name");
    const rb_json lower = rb_json_member(row, "lower"), upper = rb_json_member(row, "upper"),
                  name = rb_json_member(row, "name");
    if (!rb_json_given(&lower) && !rb_json_given(&upper) && !lower.is_null && !upper.is_null)
        rb_json_fail(row, "a row needs \"lower\", \"upper\" or both");
    const int i = conditions->rows.lines;
    rb_json_add_line(pool, &conditions->rows, row, problem->variables, "variables");
    RB_RESERVE(pool, conditions->row_lower, i)
    [i] = rb_json_given(&lower) ? rb_json_number(&lower) : -INFINITY;
    RB_RESERVE(pool, conditions->row_upper, i)[i] = rb_json_given(&upper) ? rb_json_number(&upper) : INFINITY;
    RB_RESERVE(pool, conditions->row_names, i)
    [i] = rb_json_given(&name) ? rb_format(pool, "%s", rb_json_string(&name)) : NULL;
}

/* Links without names of their own go by their ends. */
static void index_names(rb_variable_finder *finder)
{
    const rb_problem *problem = finder->problem;
    const bool by_ends =
        !problem->names && problem->type->count_variables == rb_count_links && rb_is_labelled(problem);
    const char *const *names = by_ends ? rb_name_links(finder->pool, problem) : problem->names;
    rb_matrix name_of = {0};
    finder->names.pool = finder->pool;
    for (int j = 0; names && j < problem->variables; j++) {
        rb_matrix_add(finder->pool, &name_of, rb_add_name(&finder->names, names[j], strlen(names[j])), 1);
        rb_matrix_end_line(finder->pool, &name_of);
    }
    finder->variables = rb_transpose(finder->pool, &name_of, finder->names.count);
}

const char *rb_add_named(rb_variable_finder *finder, const char *name, bool takes_all, rb_indices *list)
{
    if (!finder->names.pool)
        index_names(finder);
    if (!finder->names.count)
        return "the problem's variables have no names, so this one needs its index";
    const int k = rb_find_name(&finder->names, name, strlen(name));
    if (k < 0)
        return rb_format(finder->pool, "no variable is named \"%.200s\"; the nearest name is \"%.200s\"",
                         name, rb_nearest_name(name, finder->names.names, finder->names.count));
    const rb_sparse variables = rb_line(&finder->variables, k);
    if (variables.count > 1 && !takes_all)
        return rb_format(finder->pool,
                         "variables %d and %d are both named \"%.200s\"; give the index of the one meant",
                         variables.index[0], variables.index[1], name);
    for (int e = 0; e < variables.count; e++)
        rb_add_index(finder->pool, list, variables.index[e]);
    return NULL;
}

static void read_variables(rb_variable_finder *finder, const rb_json *given, bool takes_all, rb_indices *list)
{
    for (int k = 0; rb_json_given(given) && k < rb_json_length(given); k++) {
        const rb_json item = rb_json_item(given, k);
        const char *fault = NULL;
        if (item.kind == RB_JSON_STRING)
            fault = rb_add_named(finder, rb_json_string(&item), takes_all, list);
        else
            rb_add_index(finder->pool, list, rb_json_integer(&item));
        if (fault)
            rb_json_fail(&item, "%s", fault);
    }
}

void rb_read_conditions(rb_pool *pool, const rb_json *value, rb_problem *problem)
{
    const rb_json rows = rb_json_member(value, "rows"), required = rb_json_member(value, "require"),
                  forbidden = rb_json_member(value, "forbid");
    for (int i = 0; rb_json_given(&rows) && i < rb_json_length(&rows); i++) {
        const rb_json row = rb_json_item(&rows, i);
        read_row(pool, &row, problem);
    }
    rb_variable_finder finder = {pool, problem};
    read_variables(&finder, &required, false, &problem->conditions.required);
    read_variables(&finder, &forbidden, true, &problem->conditions.forbidden);
}
