#include "methods/dualized.h"

#include <math.h>

void rb_exposure_range(const rb_model *model, const rb_set *set, int r, double *least, double *most)
{
    const rb_sparse factor = set->has_factors ? rb_line(&set->factors, r) : (rb_sparse){1, &r, (double[]){1}};
    *least = rb_dot(factor, model->lower);
    *most = rb_dot(factor, model->upper);
}

static int add_column(rb_pool *pool, rb_dualized *d, double cost, double lower, double upper)
{
    const int j = rb_model_add_column(pool, &d->model, lower, upper, false);
    RB_RESERVE(pool, d->costs, j)[j] = cost;
    return j;
}

static void add_theta(rb_pool *pool, rb_dualized *d, const rb_set *set, int row, bool boxed)
{
    const rb_sparse entries = rb_line(&set->rows, row);
    double lower = set->sums_to_one ? -INFINITY : 0, upper = lower;
    for (int e = 0; e < entries.count; e++) {
        double least = 0, most = 0;
        rb_exposure_range(&d->model, set, entries.index[e], &least, &most);
        if (set->reach[entries.index[e]] > 0)
            upper = rb_max(upper, most / entries.value[e]);
        if (set->sums_to_one)
            lower = rb_max(lower, least);
    }
    add_column(pool, d, set->limits[row], lower, boxed ? upper : INFINITY);
}

rb_dualized rb_dualize(rb_pool *pool, const rb_model *nominal, const rb_set *set, bool boxed)
{
    const int n = nominal->columns;
    rb_dualized d = {rb_model_copy(pool, nominal), RB_COPY(pool, set->base, n), n + set->rows.lines, RB_NEW(pool, int, set->size)};
    rb_matrix *rows = &d.model.by_row;
    for (int i = 0; i < set->rows.lines; i++)
        add_theta(pool, &d, set, i, boxed);
    for (int r = 0; r < set->size; r++) {
        const double reach = set->reach[r];
        double least = 0, most = 0;
        rb_exposure_range(nominal, set, r, &least, &most);
        if (reach == 0 || (most <= 0 && !set->sums_to_one))
            continue;
        const rb_sparse factor = set->has_factors ? rb_line(&set->factors, r) : (rb_sparse){1, &r, (double[]){1}};
        const rb_sparse column = rb_line(&set->columns, r);
        for (int e = 0; e < factor.count; e++)
            rb_matrix_add(pool, rows, factor.index[e], -reach * factor.value[e]);
        for (int e = 0; e < column.count; e++)
            rb_matrix_add(pool, rows, n + column.index[e], set->is_budget ? rb_min(set->gamma, 1) : reach * column.value[e]);
        if (set->deviations && set->deviations[r] == reach)
            rb_matrix_add(pool, rows, add_column(pool, &d, 1, 0, boxed ? reach * most : INFINITY), 1);
        d.coordinate[rows->lines - nominal->by_row.lines] = r;
        rb_model_end_row(pool, &d.model, 0, INFINITY);
    }
    rb_model_finish(pool, &d.model);
    return d;
}
