/* A problem's "rows", "require" and "forbid". */
#include "wire/wire.h"

#include <math.h>

static void read_row(rb_finder *finder, const rb_json *row, rb_problem *problem)
{
    rb_pool *pool = finder->pool;
    rb_conditions *conditions = &problem->conditions;
    rb_json_allow(row, "indices values by_name lower upper name");
    const rb_json lower = rb_json_member(row, "lower"), upper = rb_json_member(row, "upper"),
                  name = rb_json_member(row, "name");
    if (!rb_json_given(&lower) && !rb_json_given(&upper) && !lower.is_null && !upper.is_null)
        rb_json_fail(row, "a row needs \"lower\", \"upper\" or both");
    const int i = conditions->rows.lines;
    if (!rb_add_line_by_name(finder, row, true, &conditions->rows))
        rb_json_add_line(pool, &conditions->rows, row, problem->variables, "variables");
    RB_RESERVE(pool, conditions->row_lower, i)
    [i] = rb_json_given(&lower) ? rb_json_number(&lower) : -INFINITY;
    RB_RESERVE(pool, conditions->row_upper, i)[i] = rb_json_given(&upper) ? rb_json_number(&upper) : INFINITY;
    RB_RESERVE(pool, conditions->row_names, i)
    [i] = rb_json_given(&name) ? rb_format(pool, "%s", rb_json_string(&name)) : NULL;
}

static void read_variables(rb_finder *finder, const rb_json *given, bool takes_all, rb_indices *list)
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
    rb_finder finder = {pool, problem};
    for (int i = 0; rb_json_given(&rows) && i < rb_json_length(&rows); i++) {
        const rb_json row = rb_json_item(&rows, i);
        read_row(&finder, &row, problem);
    }
    read_variables(&finder, &required, false, &problem->conditions.required);
    read_variables(&finder, &forbidden, true, &problem->conditions.forbidden);
}
