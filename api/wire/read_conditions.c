/* A problem's "rows". */
#include "wire/wire.h"

#include <math.h>

static void read_row(rb_pool *pool, const rb_json *row, rb_problem *problem)
{
    rb_conditions *conditions = &problem->conditions;
    rb_json_allow(row, "indices values lower upper name");
    const rb_json lower = rb_json_member(row, "lower"), upper = rb_json_member(row, "upper"),
                  name = rb_json_member(row, "name");
    if (!rb_json_given(&lower) && !rb_json_given(&upper) && !lower.is_null && !upper.is_null)
        rb_json_fail(row, "a row needs \"lower\", \"upper\" or both");
    rb_json_add_line(pool, &conditions->rows, row, problem->variables, "variables");
    conditions->row_lower[row->index] = rb_json_given(&lower) ? rb_json_number(&lower) : -INFINITY;
    conditions->row_upper[row->index] = rb_json_given(&upper) ? rb_json_number(&upper) : INFINITY;
    if (rb_json_given(&name)) {
        if (!conditions->row_names)
            conditions->row_names = RB_NEW(pool, const char *, row->parent->count);
        conditions->row_names[row->index] = rb_format(pool, "%s", rb_json_string(&name));
    }
}

void rb_read_conditions(rb_pool *pool, const rb_json *value, rb_problem *problem)
{
    const rb_json rows = rb_json_required(value, "rows");
    problem->conditions.row_lower = RB_NEW(pool, double, rb_json_length(&rows));
    problem->conditions.row_upper = RB_NEW(pool, double, rows.count);
    for (int i = 0; i < rows.count; i++) {
        const rb_json row = rb_json_item(&rows, i);
        read_row(pool, &row, problem);
    }
}
