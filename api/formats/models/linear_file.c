/* What the MPS and LP readers share. */
#include "formats/reader.h"

#include <math.h>

rb_linear_file rb_start_linear_file(rb_file *file)
{
    file->problem = (rb_problem){0};
    rb_choose_type(file->pool, &file->problem, &rb_milp);
    return (rb_linear_file){.file = file, .columns = {.pool = file->pool}};
}

int rb_linear_column(rb_linear_file *linear, rb_word name)
{
    rb_problem *problem = &linear->file->problem;
    const int j = rb_add_name(&linear->columns, name.start, (size_t)name.length);
    if (j == linear->model.columns) {
        rb_model_add_column(linear->file->pool, &linear->model, 0, INFINITY, false);
        RB_RESERVE(linear->file->pool, problem->costs, j)[j] = 0;
    }
    return j;
}

int rb_linear_row(rb_linear_file *linear, const char *name, double lower, double upper)
{
    rb_problem *problem = &linear->file->problem;
    const int i = linear->model.by_row.lines;
    RB_RESERVE(linear->file->pool, problem->conditions.row_names, i)[i] = name;
    rb_model_end_row(linear->file->pool, &linear->model, lower, upper);
    return i;
}

void rb_linear_entry(rb_linear_file *linear, int row, int column, double value)
{
    rb_pool *pool = linear->file->pool;
    const int e = linear->entries.count;
    RB_RESERVE(pool, linear->entries.index, e);
    RB_RESERVE(pool, linear->entries.value, e);
    RB_RESERVE(pool, linear->entry_columns, e)[e] = column;
    rb_push(&linear->entries, row, value);
}

void rb_finish_linear_file(rb_linear_file *linear)
{
    rb_pool *pool = linear->file->pool, *scratch = rb_pool_open(pool);
    rb_problem *problem = &linear->file->problem;
    const int rows = linear->model.by_row.lines, count = linear->entries.count;
    /* With each entry as a line of its own, the transpose lists each row's entries. */
    rb_matrix entries = {count, count, RB_NEW(scratch, int, count + 1), linear->entries.index,
                         linear->entries.value};
    for (int e = 0; e <= count; e++)
        entries.start[e] = e;
    const rb_matrix grouped = rb_transpose(scratch, &entries, rows);
    int *place = RB_NEW(scratch, int, linear->model.columns);
    rb_matrix *matrix = &linear->model.by_row;
    rb_matrix_free(pool, matrix);
    for (int i = 0; i < rows; i++) {
        const rb_sparse row = rb_line(&grouped, i);
        for (int e = 0, first = matrix->entries; e < row.count; e++) {
            const int j = linear->entry_columns[row.index[e]];
            if (place[j] <= first) {
                rb_matrix_add(pool, matrix, j, 0);
                place[j] = matrix->entries;
            }
            matrix->value[place[j] - 1] += row.value[e];
        }
        rb_matrix_end_line(pool, matrix);
    }
    problem->conditions.rows = *matrix;
    problem->conditions.row_lower = linear->model.row_lower;
    problem->conditions.row_upper = linear->model.row_upper;
    *(double **)rb_field_value(problem, "lower") = linear->model.lower;
    *(double **)rb_field_value(problem, "upper") = linear->model.upper;
    *(bool **)rb_field_value(problem, "integer") = linear->model.integer;
    problem->variables = linear->model.columns;
    problem->names = linear->columns.names;
    rb_pool_close(scratch);
}

void rb_refuse_part(const rb_file *file, const char *at, const char *part)
{
    rb_file_fail(
        file, at,
        "the model has %s, and only linear models with continuous and integer variables can be solved", part);
}
