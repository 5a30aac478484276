#include "engines/cone/standard_form.h"

#include <math.h>

enum { EQUILIBRATIONS = 6 };

static void add_row(rb_pool *pool, rb_standard_form *form, const rb_model *model, rb_sparse row, double sign,
                    double side)
{
    for (int e = 0; e < row.count; e++)
        if (form->column_of[row.index[e]] < 0)
            side -= row.value[e] * model->lower[row.index[e]];
        else if (row.value[e] != 0)
            rb_matrix_add(pool, &form->rows, form->column_of[row.index[e]], sign * row.value[e]);
    RB_RESERVE(pool, form->sides, form->rows.lines)[form->rows.lines] = sign * side;
    rb_matrix_end_line(pool, &form->rows);
}

static bool has_free_column(const rb_standard_form *form, rb_sparse row)
{
    for (int e = 0; e < row.count; e++)
        if (form->column_of[row.index[e]] >= 0 && row.value[e] != 0)
            return true;
    return false;
}

static void add_linear_rows(rb_pool *pool, rb_standard_form *form, const rb_model *model,
                            bool takes_equations)
{
    const int n = model->columns;
    for (int v = 0; v < n + model->by_row.lines; v++) {
        const rb_sparse row = v < n ? (rb_sparse){1, &v, (double[]){1}} : rb_line(&model->by_row, v - n);
        const double lower = v < n ? model->lower[v] : model->row_lower[v - n],
                     upper = v < n ? model->upper[v] : model->row_upper[v - n];
        if ((lower == upper) != takes_equations || !has_free_column(form, row))
            continue;
        for (int sign = 1; sign >= (takes_equations ? 1 : -1); sign -= 2)
            if (isfinite(sign > 0 ? upper : lower)) {
                add_row(pool, form, model, row, sign, sign > 0 ? upper : lower);
                rb_push(&form->origins, v, sign);
            }
    }
}

/* One round of Ruiz's method. A cone's rows must share their factor, and a bound says nothing of its column's
 * size. */
static void equilibrate(rb_standard_form *form, int program_columns, double *by_column, double *by_row)
{
    const rb_cones *k = &form->cones;
    for (int j = 0; j < form->columns; j++)
        by_column[j] = 0;
    for (int i = 0; i < form->rows.lines; i++) {
        const rb_sparse row = rb_line(&form->rows, i);
        const bool is_bound = i < k->linear && form->origins.index[i] < program_columns;
        by_row[i] = rb_largest_entry(row);
        for (int e = 0; e < row.count && !is_bound; e++)
            by_column[row.index[e]] = rb_max(by_column[row.index[e]], fabs(row.value[e]));
    }
    for (int c = 0; c < k->count; c++) {
        const double largest = rb_largest_of(by_row + k->start[c], k->start[c + 1] - k->start[c]);
        for (int i = k->start[c]; i < k->start[c + 1]; i++)
            by_row[i] = largest;
    }
    for (int j = 0; j < form->columns; j++)
        form->column_scale[j] *= by_column[j] = by_column[j] > 0 ? 1 / sqrt(by_column[j]) : 1;
    for (int i = 0; i < form->rows.lines; i++) {
        const rb_sparse row = rb_line(&form->rows, i);
        const double factor = by_row[i] > 0 ? 1 / sqrt(by_row[i]) : 1;
        form->row_scale[i] *= factor;
        for (int e = 0; e < row.count; e++)
            row.value[e] *= factor * by_column[row.index[e]];
    }
}

static void scale(rb_pool *pool, rb_standard_form *form, int program_columns)
{
    const int n = form->columns, m = form->rows.lines;
    double *by_column = RB_NEW(pool, double, n), *by_row = RB_NEW(pool, double, m);
    form->column_scale = rb_filled(pool, n, 1);
    form->row_scale = rb_filled(pool, m, 1);
    for (int round = 0; round < EQUILIBRATIONS; round++)
        equilibrate(form, program_columns, by_column, by_row);
    for (int j = 0; j < n; j++)
        form->costs[j] *= form->column_scale[j];
    bool has_side = false;
    for (int i = 0; i < m; i++) {
        form->sides[i] *= form->row_scale[i];
        by_row[i] = i < form->cones.linear && form->origins.index[i] < program_columns ? 0 : form->sides[i];
        has_side |= by_row[i] != 0;
    }
    /* Bounds are often far out, so the rows' sides tell better how large a solution is. */
    form->side_scale = ldexp(1, rb_typical_exponent(has_side ? by_row : form->sides, m));
    form->cost_scale = ldexp(1, rb_typical_exponent(form->costs, n));
    for (int j = 0; j < n; j++)
        form->costs[j] /= form->cost_scale;
    for (int i = 0; i < m; i++)
        form->sides[i] /= form->side_scale;
}

rb_standard_form rb_standard_form_of(rb_pool *pool, const rb_cone_program *program)
{
    const rb_model *model = &program->model;
    const rb_matrix *cones = &program->cones;
    const int n = model->columns;
    rb_standard_form form = {.costs = RB_NEW(pool, double, n),
                             .cones = {.count = cones->lines, RB_NEW(pool, int, cones->lines + 1)},
                             .column_of = RB_NEW(pool, int, n),
                             .origins = rb_sparse_new(pool, 2 * (n + model->by_row.lines))};
    for (int j = 0; j < n; j++) {
        form.column_of[j] = model->lower[j] < model->upper[j] ? form.columns++ : -1;
        if (form.column_of[j] >= 0)
            form.costs[form.column_of[j]] = program->costs[j];
    }
    add_linear_rows(pool, &form, model, true);
    form.cones.equations = form.rows.lines;
    add_linear_rows(pool, &form, model, false);
    form.cones.linear = form.rows.lines;
    for (int e = 0; e < cones->entries; e++)
        add_row(pool, &form, model, (rb_sparse){1, cones->index + e, cones->value + e}, -1, 0);
    for (int c = 0; c <= cones->lines; c++)
        form.cones.start[c] = form.cones.linear + cones->start[c];
    form.cones.w = RB_NEW(pool, double, form.rows.lines);
    form.cones.eta = RB_NEW(pool, double, cones->lines);
    scale(pool, &form, n);
    return form;
}

rb_cone_solution rb_unscaled_solution(rb_pool *pool, const rb_cone_program *program,
                                      const rb_standard_form *form, const double *x, const double *s,
                                      const double *z)
{
    const rb_model *model = &program->model;
    const int n = model->columns;
    rb_cone_solution found = {RB_COPY(pool, model->lower, n), NULL, RB_NEW(pool, double, model->by_row.lines),
                              RB_NEW(pool, double, program->cones.entries)};
    for (int j = 0; j < n; j++) {
        const int k = form->column_of[j];
        if (k >= 0)
            found.x[j] = rb_min(rb_max(x[k] * form->column_scale[k] * form->side_scale, model->lower[j]),
                                model->upper[j]);
    }
    found.snapped = RB_COPY(pool, found.x, n);
    for (int i = 0; i < form->rows.lines; i++) {
        const double multiplier = z[i] * form->row_scale[i] * form->cost_scale;
        const int v = i < form->cones.linear ? form->origins.index[i] : -1;
        if (v < 0)
            found.normals[i - form->cones.linear] = multiplier;
        else if (v >= n)
            found.multipliers[v - n] -= form->origins.value[i] * multiplier;
        else if (s[i] < z[i] && s[i] < 1e-5)
            found.snapped[v] = (form->origins.value[i] > 0 ? model->upper : model->lower)[v];
    }
    return found;
}
