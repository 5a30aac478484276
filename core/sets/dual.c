#include "sets/dual.h"

#include "base/rounding.h"
#include "sets/dualized.h"

#include <math.h>

static int add_column(const rb_dual_builder *b, double lower, double upper)
{
    return rb_model_add_column(b->pool, b->model, lower, upper, false);
}

/* The line is over the set's variables, and beyond them over the columns from `first` on. */
static void add_translated(const rb_dual_builder *b, rb_pool *pool, rb_matrix *matrix, rb_sparse line,
                           int first)
{
    const rb_sparse amounts = b->amounts;
    for (int e = 0; e < line.count; e++) {
        const int k = line.index[e];
        rb_matrix_add(pool, matrix, k < amounts.count ? amounts.index[k] : first + k - amounts.count,
                      (k < amounts.count ? amounts.value[k] : 1) * line.value[e]);
    }
}

static void add_box(rb_dual_builder *b, const rb_set *set)
{
    double *moves = RB_NEW(b->scratch, double, set->map.variables);
    rb_costs_under(set, rb_sparse_of(b->scratch, set->shape.max_delta, set->shape.size), moves);
    add_translated(b, b->pool, &b->objective, rb_sparse_of(b->scratch, moves, set->map.variables), 0);
}

void rb_add_linear_dual(rb_dual_builder *b, const rb_set *set)
{
    const rb_model *model = b->model;
    rb_model sizes = {0};
    for (int e = 0; e < b->amounts.count; e++) {
        const double lower = model->lower[b->amounts.index[e]], upper = model->upper[b->amounts.index[e]];
        rb_model_add_column(b->scratch, &sizes, 0, rb_max(-lower, upper), false);
    }
    const rb_dualized dual = rb_dualize(b->scratch, &sizes, set, b->for_solving);
    const int first = model->columns;
    for (int k = sizes.columns; k < dual.model.columns; k++) {
        const int column = add_column(b, dual.model.lower[k], dual.model.upper[k]);
        if (dual.costs[k] != 0)
            rb_matrix_add(b->pool, &b->objective, column, dual.costs[k]);
    }
    for (int i = 0; i < dual.model.by_row.lines; i++) {
        add_translated(b, b->pool, &b->helpers->by_row, rb_line(&dual.model.by_row, i), first);
        rb_model_end_row(b->pool, b->helpers, 0, INFINITY);
    }
}

static int add_multiplier(rb_dual_builder *b, double price)
{
    const int column = add_column(b, 0, INFINITY);
    if (price != 0)
        rb_matrix_add(b->pool, &b->objective, column, price);
    return column;
}

/* The lines of  v = Fᵀx - Aᵀθ - y + s,  as a certificate has it. With std_dev, s is left to the cone. */
static rb_matrix excesses_of(rb_dual_builder *b, const rb_set *set)
{
    const int first_theta = b->model->columns;
    for (int i = 0; i < set->shape.rows.lines; i++)
        if (rb_can_bind(&set->shape, i))
            add_multiplier(b, set->shape.limits[i]);
        else
            add_column(b, 0, 0);
    rb_matrix v = {0};
    for (int r = 0; r < set->shape.size; r++) {
        if (set->shape.covariance || set->shape.max_delta[r] > 0) {
            const rb_sparse column = rb_line(&set->shape.columns, r);
            add_translated(b, b->scratch, &v, rb_factor(set, &r), 0);
            for (int e = 0; e < column.count; e++)
                rb_matrix_add(b->scratch, &v, first_theta + column.index[e], -column.value[e]);
            if (set->shape.deviations)
                rb_matrix_add(b->scratch, &v, add_multiplier(b, set->shape.deviations[r]), -1);
            if (set->shape.covariance && !set->shape.two_sided)
                rb_matrix_add(b->scratch, &v, add_multiplier(b, 0), 1);
        }
        rb_matrix_end_line(b->scratch, &v);
    }
    return v;
}

/* The lines of z, whose norm is √(vᵀ Σ v). None is empty. */
static rb_matrix whitened(const rb_dual_builder *b, const rb_set *set, const rb_matrix *v, int *sources)
{
    const int columns = b->model->columns;
    rb_matrix z = {0};
    for (int r = 0; set->shape.std_dev && r < set->shape.size; r++)
        if (rb_line(v, r).count) {
            sources[z.lines] = r;
            rb_matrix_add_scaled(b->scratch, &z, set->shape.std_dev[r], rb_line(v, r));
            rb_matrix_end_line(b->scratch, &z);
        }
    for (size_t c = 0; set->shape.covariance && c < (size_t)set->shape.rank; c++) {
        double *line = RB_NEW(b->scratch, double, columns);
        for (int r = 0; r < set->shape.size; r++) {
            /* What rounding leaves of a 0 would give a multiplier without a bound a way to pay. */
            const double entry = set->shape.root[(size_t)r * (size_t)set->shape.rank + c];
            if (fabs(entry) > RB_ROUNDING * rb_std_dev_of(&set->shape, r))
                rb_add_scaled(line, entry, rb_line(v, r));
        }
        const rb_sparse entries = rb_sparse_of(b->scratch, line, columns);
        sources[z.lines] = (int)c;
        if (entries.count)
            rb_matrix_add_line(b->scratch, &z, entries);
        rb_free(b->scratch, line);
    }
    return z;
}

static double largest_size(const rb_model *model, rb_sparse line)
{
    double size = 0;
    for (int e = 0; e < line.count; e++)
        size += fabs(line.value[e]) * rb_max(-model->lower[line.index[e]], model->upper[line.index[e]]);
    return size;
}

void rb_add_conic_dual(rb_dual_builder *b, const rb_set *set)
{
    int *sources = RB_NEW(b->pool, int, set->shape.size);
    const rb_matrix v = excesses_of(b, set), z = whitened(b, set, &v, sources);
    if (!z.lines)
        return;
    const double unit = ldexp(1, rb_typical_exponent(z.value, z.entries));
    rb_cone cone = {-1,
                    0,
                    rb_sparse_new(b->pool, z.lines),
                    set->shape.two_sided || set->shape.covariance,
                    set->shape.radius * unit,
                    sources};
    double most = 1;
    for (int r = 0; r < z.lines; r++) {
        const rb_sparse line = rb_line(&z, r);
        const double size = largest_size(b->model, line) / unit;
        most += size;
        if (line.count == 1) {
            rb_push(&cone.z, line.index[0], line.value[0] / unit);
            continue;
        }
        rb_push(&cone.z, add_column(b, cone.is_signed ? -size - 1 : 0, size + 1), 1);
        rb_matrix_add_scaled(b->pool, &b->helpers->by_row, -1 / unit, line);
        rb_matrix_add(b->pool, &b->helpers->by_row, cone.z.index[r], 1);
        rb_model_end_row(b->pool, b->helpers, 0, cone.is_signed ? 0 : INFINITY);
    }
    cone.norm = b->model->columns;
    for (int r = 0; r <= z.lines; r++)
        rb_matrix_add(b->pool, &b->helpers->by_row, add_column(b, 0, most), r ? -1 : 1);
    rb_model_end_row(b->pool, b->helpers, 0, INFINITY);
    rb_matrix_add(b->pool, &b->objective, cone.norm, cone.weight);
    b->cone = cone;
}

rb_sparse rb_scenario_of_tangent(rb_pool *pool, const rb_shape *shape, const rb_cone *cone, const double *u)
{
    double *delta = RB_NEW(pool, double, shape->size);
    for (int k = 0; k < cone->z.count; k++) {
        const int source = cone->sources[k];
        if (shape->std_dev)
            delta[source] = shape->radius * shape->std_dev[source] * u[k];
        for (size_t r = 0; shape->covariance && r < (size_t)shape->size; r++)
            delta[r] += shape->radius * shape->root[r * (size_t)shape->rank + (size_t)source] * u[k];
    }
    rb_sparse scenario = rb_sparse_of(pool, delta, shape->size);
    rb_free(pool, delta);
    rb_pull_inside(pool, shape, &scenario);
    return scenario;
}

void rb_add_dual(rb_dual_builder *b, const rb_set *set)
{
    b->cone = (rb_cone){0};
    if (rb_is_box(&set->shape))
        add_box(b, set);
    else
        set->shape.geometry->add_dual(b, set);
}
