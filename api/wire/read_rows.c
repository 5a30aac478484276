/* A job's "uncertain_rows". */
#include "wire/wire.h"

static int read_row(rb_finder *finder, const rb_json *given)
{
    if (given->kind != RB_JSON_STRING)
        return rb_json_integer(given);
    rb_indices rows = {0};
    const char *fault = rb_add_named(finder, rb_json_string(given), true, &rows);
    if (fault || !rows.count)
        rb_json_fail(given, "%s", fault ? fault : "no row has this name");
    /* A user's own name comes before ours, and the user's rows are the last. */
    const int last = rows.index[rows.count - 1], own = finder->problem->own_rows;
    if (rows.count > 1 && (last < own || rows.index[rows.count - 2] >= own))
        rb_json_fail(given, "rows %d and %d are both named \"%.200s\"; give the index of the one meant",
                     rows.index[rows.count - 2], last, rb_json_string(given));
    return last;
}

void rb_read_uncertain_rows(rb_pool *pool, const rb_json *value, const rb_file *file, rb_job *job)
{
    const rb_problem *problem = &job->problem;
    rb_finder finder = {pool, problem, .finds_rows = true};
    double *unused = file ? file->weight_deviations : NULL;
    for (int k = 0; rb_json_given(value) && k < rb_json_length(value); k++) {
        const rb_json item = rb_json_item(value, k);
        rb_json_allow(&item, "row uncertainty");
        const rb_json given = rb_json_required(&item, "row"), set = rb_json_required(&item, "uncertainty");
        const int row = problem->type->has_rows ? read_row(&finder, &given) : 0;
        rb_require_inequality(pool, problem, row, rb_json_pointer(&given));
        rb_read_row_set(pool, &set, problem, row, row ? NULL : unused, &job->rows);
        unused = row ? unused : NULL;
    }
    if (unused)
        rb_warn(pool, &job->warnings, "unused_column",
                "the table's deviations of the weights are not used; to guard against them, list row 0 in "
                "\"uncertain_rows\" with a box, a budget or an ellipsoid");
}
