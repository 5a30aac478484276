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
        RB_RESERVE(linear->file->pool, linear->marks, j)[j] = (rb_column_marks){0};
    }
    return j;
}

int rb_declared_column(rb_linear_file *linear, rb_word name)
{
    const int known = linear->model.columns, j = rb_linear_column(linear, name);
    if (j == known)
        rb_file_warn(linear->file, "unused_variable",
                     "\"%.*s\" is declared, and is in neither the objective nor a row; it is taken as a "
                     "variable that nothing uses",
                     RB_SHOWN(name));
    return j;
}

static void set_bound(rb_linear_file *linear, int column, bool is_upper, double value)
{
    double *bound = &(is_upper ? linear->model.upper : linear->model.lower)[column];
    bool *is_stated = is_upper ? &linear->marks[column].has_upper : &linear->marks[column].has_lower;
    if (isnan(value))
        return;
    if (*is_stated && *bound != value && isfinite(*bound))
        rb_file_warn(linear->file, "solvers_differ",
                     "\"%.80s\" has two %s bounds, %.15g and %.15g; the later one is taken, and some solvers "
                     "take the first",
                     linear->columns.names[column], is_upper ? "upper" : "lower", *bound, value);
    *bound = value;
    *is_stated = true;
}

void rb_linear_bounds(rb_linear_file *linear, int column, double lower, double upper)
{
    set_bound(linear, column, false, lower);
    set_bound(linear, column, true, upper);
}

int rb_linear_row(rb_linear_file *linear, const char *name, double lower, double upper)
{
    rb_problem *problem = &linear->file->problem;
    const int i = linear->model.by_row.lines;
    RB_RESERVE(linear->file->pool, problem->conditions.row_names, i)[i] = name;
    RB_RESERVE(linear->file->pool, linear->indicators, i)[i] = 0;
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

void rb_linear_indicator(rb_linear_file *linear, int row, int column, double value, const char *at)
{
    rb_logic *logic = &linear->file->problem.conditions.logic;
    if (value != 0 && value != 1)
        rb_file_fail(linear->file, at, "an indicator's value must be 0 or 1, and this is %.15g", value);
    if (linear->indicators[row])
        rb_file_fail(linear->file, at, "this row has an indicator already");
    rb_add_indicator(linear->file->pool, logic, (rb_indicator){column, (int)value});
    linear->indicators[row] = logic->indicator_count;
}

/* The weights only put the members in order. */
static void finish_sos(rb_linear_file *linear)
{
    const rb_logic *logic = &linear->file->problem.conditions.logic;
    if (!logic->sos_count)
        return;
    const rb_sos *sos = &logic->sos[logic->sos_count - 1];
    const rb_keyed *members = linear->sos_members;
    rb_sort(linear->file->pool, linear->sos_members, sos->members.count);
    for (int k = 0; k < sos->members.count; k++) {
        if (k && sos->type == 2 && members[k].key == members[k - 1].key)
            rb_file_fail(linear->file, linear->sos_place,
                         "two members of this SOS have the weight %.15g, so their order is not known",
                         members[k].key);
        sos->members.index[k] = members[k].item;
    }
}

void rb_linear_sos(rb_linear_file *linear, int type, rb_word name)
{
    rb_pool *pool = linear->file->pool;
    finish_sos(linear);
    rb_add_sos(pool, &linear->file->problem.conditions.logic,
               (rb_sos){type, .name = name.length ? rb_format(pool, "%.*s", name.length, name.start) : NULL});
    linear->sos_place = name.start;
}

void rb_linear_sos_member(rb_linear_file *linear, int column, double weight, const char *at)
{
    const rb_logic *logic = &linear->file->problem.conditions.logic;
    if (!logic->sos_count)
        rb_file_fail(linear->file, at, "expected S1 or S2, which starts an SOS");
    if (linear->marks[column].last_sos == logic->sos_count)
        rb_file_fail(linear->file, at, "this variable is in the SOS already");
    linear->marks[column].last_sos = logic->sos_count;
    rb_indices *members = &logic->sos[logic->sos_count - 1].members;
    const int k = members->count;
    RB_RESERVE(linear->file->pool, linear->sos_members, k)
    [k] = (rb_keyed){isnan(weight) ? k : weight, column};
    rb_add_index(linear->file->pool, members, column);
}

static void finish_column(rb_linear_file *linear, int j, rb_sparse *least)
{
    const rb_column_marks *marks = &linear->marks[j];
    double *lower = &linear->model.lower[j], *upper = &linear->model.upper[j];
    if (marks->is_binary && (*lower < 0 || (*upper > 1 && marks->has_upper)))
        rb_file_warn(
            linear->file, "solvers_differ",
            "\"%.80s\" is binary, and has a bound beyond 0 and 1; it stays binary, and some solvers let "
            "the bound win",
            linear->columns.names[j]);
    if (marks->is_binary) {
        linear->model.integer[j] = true;
        *lower = rb_max(*lower, 0);
        *upper = rb_min(*upper, 1);
    }
    if (marks->is_semicontinuous && *lower > *upper) {
        *lower = *upper = 0;
    } else if (marks->is_semicontinuous && (*lower > 0 || *upper < 0)) {
        double *near = *lower > 0 ? lower : upper;
        rb_push(least, j, *near);
        *near = 0;
    }
}

/* Each row joins the problem's, or else an indicator constraint. */
static void finish_rows(rb_linear_file *linear)
{
    rb_pool *pool = linear->file->pool, *scratch = rb_pool_open(pool);
    rb_conditions *conditions = &linear->file->problem.conditions;
    const int rows = linear->model.by_row.lines, count = linear->entries.count;
    /* With each entry as a line of its own, the transpose lists each row's entries. */
    rb_matrix entries = {count, count, RB_NEW(scratch, int, count + 1), linear->entries.index,
                         linear->entries.value};
    for (int e = 0; e <= count; e++)
        entries.start[e] = e;
    const rb_matrix grouped = rb_transpose(scratch, &entries, rows);
    int *place = RB_NEW(scratch, int, linear->model.columns);
    rb_sparse merged = rb_sparse_new(scratch, linear->model.columns);
    double *lower = conditions->row_lower = linear->model.row_lower,
           *upper = conditions->row_upper = linear->model.row_upper;
    for (int i = 0; i < rows; i++) {
        const rb_sparse row = rb_line(&grouped, i);
        merged.count = 0;
        for (int e = 0; e < row.count; e++) {
            const int j = linear->entry_columns[row.index[e]];
            if (place[j] >= merged.count || merged.index[place[j]] != j) {
                place[j] = merged.count;
                rb_push(&merged, j, 0);
            }
            merged.value[place[j]] += row.value[e];
        }
        if (linear->indicators[i]) {
            rb_indicator *indicator = &conditions->logic.indicators[linear->indicators[i] - 1];
            *indicator = (rb_indicator){
                indicator->variable,     indicator->value, rb_sparse_copy(pool, merged), lower[i], upper[i],
                conditions->row_names[i]};
            continue;
        }
        const int kept = conditions->rows.lines;
        rb_matrix_add_line(pool, &conditions->rows, merged);
        lower[kept] = lower[i];
        upper[kept] = upper[i];
        conditions->row_names[kept] = conditions->row_names[i];
    }
    rb_pool_close(scratch);
}

void rb_finish_linear_file(rb_linear_file *linear)
{
    rb_problem *problem = &linear->file->problem;
    finish_sos(linear);
    finish_rows(linear);
    problem->conditions.logic.least = rb_sparse_new(linear->file->pool, linear->model.columns);
    for (int j = 0; j < linear->model.columns; j++)
        finish_column(linear, j, &problem->conditions.logic.least);
    *(double **)rb_field_value(problem, "lower") = linear->model.lower;
    *(double **)rb_field_value(problem, "upper") = linear->model.upper;
    *(bool **)rb_field_value(problem, "integer") = linear->model.integer;
    problem->variables = linear->model.columns;
    problem->names = linear->columns.names;
}

void rb_refuse_part(const rb_file *file, const char *at, const char *part)
{
    rb_file_fail(
        file, at,
        "the model has %s, and only linear models with continuous and integer variables can be solved", part);
}
