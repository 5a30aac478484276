/* A job's "uncertain_rows". */
#include "wire/wire.h"

#include <string.h>

static void index_names(rb_row_finder *finder)
{
    const rb_problem *problem = finder->problem;
    const char *const *names = problem->conditions.row_names;
    rb_matrix name_of = {0};
    finder->names.pool = finder->pool;
    for (int i = 0; i < problem->model.by_row.lines; i++) {
        const char *name = rb_is_capacity(problem, i)        ? "capacity"
                           : i >= problem->own_rows && names ? names[i - problem->own_rows]
                                                             : NULL;
        if (name)
            rb_matrix_add(finder->pool, &name_of, rb_add_name(&finder->names, name, strlen(name)), 1);
        rb_matrix_end_line(finder->pool, &name_of);
    }
    finder->rows = rb_transpose(finder->pool, &name_of, finder->names.count);
}

const char *rb_add_named_rows(rb_row_finder *finder, const char *name, rb_indices *list)
{
    if (!finder->names.pool)
        index_names(finder);
    if (!finder->names.count)
        return "the problem's rows have no names, so this one needs its index";
    const int k = rb_find_name(&finder->names, name, strlen(name));
    if (k < 0)
        return rb_format(finder->pool, "no row is named \"%.200s\"; the nearest name is \"%.200s\"", name,
                         rb_nearest_name(name, finder->names.names, finder->names.count));
    const rb_sparse rows = rb_line(&finder->rows, k);
    for (int e = 0; e < rows.count; e++)
        rb_add_index(finder->pool, list, rows.index[e]);
    return NULL;
}

static int read_row(rb_row_finder *finder, const rb_json *given)
{
    if (given->kind != RB_JSON_STRING)
        return rb_json_integer(given);
    rb_indices rows = {0};
    const char *fault = rb_add_named_rows(finder, rb_json_string(given), &rows);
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
    rb_row_finder finder = {pool, problem};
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
