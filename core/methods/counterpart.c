#include "methods/counterpart.h"

#include "base/rounding.h"
#include "methods/dualized.h"

#include <math.h>

typedef struct {
    rb_pool *pool, *scratch; /* the second lasts for one set */
    rb_counterpart *counterpart;
    rb_model *helpers; /* takes the rows that the duals need */
    int *size_of;      /* per variable of either sign: the column of |x|, once it has one */
    rb_sparse amounts; /* per variable of the set: the column and the sign that give x or |x| */
    rb_matrix reach;   /* its open line is the set's */
} builder;

static int add_column(const builder *b, double lower, double upper)
{
    return rb_model_add_column(b->pool, &b->counterpart->model, lower, upper, false);
}

static void add_entries(rb_pool *pool, rb_matrix *matrix, double scale, rb_sparse entries)
{
    for (int e = 0; e < entries.count; e++)
        rb_matrix_add(pool, matrix, entries.index[e], scale * entries.value[e]);
}

static int column_of_size(const builder *b, int j)
{
    const rb_model *model = &b->counterpart->model;
    if (b->size_of[j])
        return b->size_of[j];
    const int size = b->size_of[j] = add_column(b, 0, rb_max(-model->lower[j], model->upper[j]));
    for (int sign = -1; sign <= 1; sign += 2)
        rb_model_add_row(b->pool, b->helpers, (rb_sparse){2, (int[]){j, size}, (double[]){sign, 1}}, 0,
                         INFINITY);
    return size;
}

static rb_sparse amounts_of(const builder *b, const rb_uncertain_row *row)
{
    const rb_model *model = &b->counterpart->model;
    rb_sparse amounts = rb_sparse_new(b->scratch, row->terms.count);
    for (int e = 0; e < row->terms.count; e++) {
        const int j = row->terms.index[e];
        if (row->set.two_sided || model->lower[j] >= 0 || !rb_is_uncertain(&row->set, e))
            rb_push(&amounts, j, 1);
        else if (model->upper[j] <= 0)
            rb_push(&amounts, j, -1);
        else
            rb_push(&amounts, column_of_size(b, j), 1);
    }
    return amounts;
}

/* The line is over the set's variables, and beyond them over the columns from `first` on. */
static void add_translated(const builder *b, rb_pool *pool, rb_matrix *matrix, rb_sparse line, int first)
{
    const rb_sparse amounts = b->amounts;
    for (int e = 0; e < line.count; e++) {
        const int k = line.index[e];
        rb_matrix_add(pool, matrix, k < amounts.count ? amounts.index[k] : first + k - amounts.count,
                      (k < amounts.count ? amounts.value[k] : 1) * line.value[e]);
    }
}

static void add_box(builder *b, const rb_set *set)
{
    double *moves = RB_NEW(b->scratch, double, set->variables);
    rb_costs_under(set, rb_sparse_of(b->scratch, set->max_delta, set->size), moves);
    add_translated(b, b->pool, &b->reach, rb_sparse_of(b->scratch, moves, set->variables), 0);
}

static void add_polyhedron(builder *b, const rb_set *set, bool for_solving)
{
    const rb_model *model = &b->counterpart->model;
    rb_model sizes = {0};
    for (int e = 0; e < b->amounts.count; e++) {
        const double lower = model->lower[b->amounts.index[e]], upper = model->upper[b->amounts.index[e]];
        rb_model_add_column(b->scratch, &sizes, 0, rb_max(-lower, upper), false);
    }
    const rb_dualized dual = rb_dualize(b->scratch, &sizes, set, for_solving);
    const int first = model->columns;
    for (int k = sizes.columns; k < dual.model.columns; k++) {
        const int column = add_column(b, dual.model.lower[k], dual.model.upper[k]);
        if (dual.costs[k] != 0)
            rb_matrix_add(b->pool, &b->reach, column, dual.costs[k]);
    }
    for (int i = 0; i < dual.model.by_row.lines; i++) {
        add_translated(b, b->pool, &b->helpers->by_row, rb_line(&dual.model.by_row, i), first);
        rb_model_end_row(b->pool, b->helpers, 0, INFINITY);
    }
}

static int add_multiplier(builder *b, double price)
{
    const int column = add_column(b, 0, INFINITY);
    if (price != 0)
        rb_matrix_add(b->pool, &b->reach, column, price);
    return column;
}

/* The lines of  v = Fᵀx - Aᵀθ - y + s,  as a certificate has it. With std_dev, s is left to the cone. */
static rb_matrix excesses_of(builder *b, const rb_set *set)
{
    const int first_theta = b->counterpart->model.columns;
    for (int i = 0; i < set->rows.lines; i++)
        if (rb_can_bind(set, i))
            add_multiplier(b, set->limits[i]);
        else
            add_column(b, 0, 0);
    rb_matrix v = {0};
    for (int r = 0; r < set->size; r++) {
        if (set->covariance || set->max_delta[r] > 0) {
            const rb_sparse column = rb_line(&set->columns, r);
            add_translated(b, b->scratch, &v, rb_factor(set, &r), 0);
            for (int e = 0; e < column.count; e++)
                rb_matrix_add(b->scratch, &v, first_theta + column.index[e], -column.value[e]);
            if (set->deviations)
                rb_matrix_add(b->scratch, &v, add_multiplier(b, set->deviations[r]), -1);
            if (set->covariance && !set->two_sided)
                rb_matrix_add(b->scratch, &v, add_multiplier(b, 0), 1);
        }
        rb_matrix_end_line(b->scratch, &v);
    }
    return v;
}

/* The lines of z, whose norm is √(vᵀ Σ v). None is empty. */
static rb_matrix whitened(const builder *b, const rb_set *set, const rb_matrix *v)
{
    const int columns = b->counterpart->model.columns;
    rb_matrix z = {0};
    for (int r = 0; set->std_dev && r < set->size; r++)
        if (rb_line(v, r).count) {
            add_entries(b->scratch, &z, set->std_dev[r], rb_line(v, r));
            rb_matrix_end_line(b->scratch, &z);
        }
    for (size_t c = 0; set->covariance && c < (size_t)set->rank; c++) {
        double *line = RB_NEW(b->scratch, double, columns);
        for (int r = 0; r < set->size; r++) {
            /* What rounding leaves of a 0 would give a multiplier without a bound a way to pay. */
            const double entry = set->root[(size_t)r * (size_t)set->rank + c];
            if (fabs(entry) > RB_ROUNDING * rb_std_dev_of(set, r))
                rb_add_scaled(line, entry, rb_line(v, r));
        }
        const rb_sparse entries = rb_sparse_of(b->scratch, line, columns);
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

static void add_cone(builder *b, const rb_set *set, int place)
{
    rb_counterpart *c = b->counterpart;
    const rb_matrix v = excesses_of(b, set), z = whitened(b, set, &v);
    if (!z.lines)
        return;
    const double unit = ldexp(1, rb_typical_exponent(z.value, z.entries));
    rb_cone cone = {place, 0, rb_sparse_new(b->pool, z.lines), set->two_sided || set->covariance,
                    set->radius * unit};
    double most = 1;
    for (int r = 0; r < z.lines; r++) {
        const rb_sparse line = rb_line(&z, r);
        const double size = largest_size(&c->model, line) / unit;
        most += size;
        if (line.count == 1) {
            rb_push(&cone.z, line.index[0], line.value[0] / unit);
            continue;
        }
        rb_push(&cone.z, add_column(b, cone.is_signed ? -size - 1 : 0, size + 1), 1);
        add_entries(b->pool, &b->helpers->by_row, -1 / unit, line);
        rb_matrix_add(b->pool, &b->helpers->by_row, cone.z.index[r], 1);
        rb_model_end_row(b->pool, b->helpers, 0, cone.is_signed ? 0 : INFINITY);
    }
    cone.norm = c->model.columns;
    for (int r = 0; r <= z.lines; r++)
        rb_matrix_add(b->pool, &b->helpers->by_row, add_column(b, 0, most), r ? -1 : 1);
    rb_model_end_row(b->pool, b->helpers, 0, INFINITY);
    rb_matrix_add(b->pool, &b->reach, cone.norm, cone.weight);
    RB_RESERVE(b->pool, c->cones, c->cone_count);
    c->cones[c->cone_count++] = cone;
}

static void add_reach(builder *b, const rb_uncertain_row *row, int place, bool for_solving)
{
    const rb_set *set = &row->set;
    b->scratch = rb_pool_open(b->pool);
    b->amounts = amounts_of(b, row);
    if (rb_is_box(set))
        add_box(b, set);
    else if (set->has_ellipsoid)
        add_cone(b, set, place);
    else
        add_polyhedron(b, set, for_solving);
    if (for_solving)
        rb_matrix_add(b->pool, &b->reach, b->counterpart->first_pad + place, 1);
    rb_pool_close(b->scratch);
}

/* a·x + sign·reach. A box's reach lies on the row's own variables, in their order. */
static void add_side(const builder *b, const rb_uncertain_row *row, rb_sparse reach, double sign, double side)
{
    rb_model *model = &b->counterpart->model;
    rb_pool *scratch = rb_pool_open(b->pool);
    double *shift = RB_NEW(scratch, double, row->terms.count);
    rb_sparse rest = rb_sparse_new(scratch, reach.count);
    for (int e = 0, term = 0; e < reach.count; e++) {
        if (reach.index[e] >= b->counterpart->first_pad) {
            rb_push(&rest, reach.index[e], reach.value[e]);
            continue;
        }
        while (row->terms.index[term] != reach.index[e])
            term++;
        shift[term] = reach.value[e];
    }
    add_entries(b->pool, &model->by_row, 1, rb_shifted_row(scratch, row, shift, sign));
    add_entries(b->pool, &model->by_row, sign, rest);
    rb_model_end_row(b->pool, model, sign > 0 ? -INFINITY : side, sign > 0 ? side : INFINITY);
    rb_pool_close(scratch);
}

rb_counterpart rb_counterpart_of(rb_pool *pool, const rb_model *nominal, const rb_uncertain_rows *rows,
                                 bool for_solving)
{
    const int n = nominal->columns;
    rb_counterpart c = {.model = {.columns = n,
                                  .lower = RB_COPY(pool, nominal->lower, n),
                                  .upper = RB_COPY(pool, nominal->upper, n),
                                  .integer = RB_COPY(pool, nominal->integer, n)},
                        .first_pad = n};
    builder b = {pool, NULL, &c, &(rb_model){0}, RB_NEW(pool, int, n)};
    for (int k = 0; for_solving && k < rows->count; k++)
        add_column(&b, 0, 0);
    int *place_of = RB_NEW(pool, int, nominal->by_row.lines); /* + 1 */
    for (int k = 0; k < rows->count; k++) {
        if (rb_is_inequality(nominal, rows->items[k].row)) {
            add_reach(&b, &rows->items[k], k, for_solving);
            place_of[rows->items[k].row] = k + 1;
        }
        rb_matrix_end_line(pool, &b.reach);
    }
    rb_matrix_end_line(pool, &b.reach); /* so that it has its arrays even without rows */
    for (int i = 0; i < nominal->by_row.lines; i++) {
        const double lower = nominal->row_lower[i], upper = nominal->row_upper[i];
        const int k = place_of[i] - 1;
        if (k < 0) {
            rb_model_add_row(pool, &c.model, rb_line(&nominal->by_row, i), lower, upper);
            continue;
        }
        add_side(&b, &rows->items[k], rb_line(&b.reach, k), isinf(upper) ? -1 : 1,
                 isinf(upper) ? lower : upper);
        if (isfinite(upper - lower))
            rb_add_index(pool, &c.ranges, i);
    }
    for (int r = 0; r < c.ranges.count; r++) {
        const int i = c.ranges.index[r], k = place_of[i] - 1;
        add_side(&b, &rows->items[k], rb_line(&b.reach, k), -1, nominal->row_lower[i]);
    }
    /* Two sides limit the reach. If it is slight they look parallel, and would let a ray through. */
    const int limits = for_solving && !rb_is_boxed(nominal) ? c.ranges.count : 0;
    c.range_rows = c.ranges.count + limits;
    for (int r = 0; r < limits; r++) {
        const int i = c.ranges.index[r];
        const double lower = nominal->row_lower[i], upper = nominal->row_upper[i];
        rb_model_add_row(pool, &c.model, rb_line(&b.reach, place_of[i] - 1), -INFINITY,
                         (upper - lower) / 2 + RB_ROUNDING * (fabs(lower) + fabs(upper)));
    }
    c.model = rb_model_with_rows(pool, &c.model, b.helpers);
    return c;
}

double *rb_price_counterpart(rb_pool *pool, rb_counterpart *c, const rb_set *set)
{
    if (!set->has_ellipsoid) {
        const rb_set wide = rb_set_widened(pool, set, c->model.columns);
        const rb_dualized dualized = rb_dualize(pool, &c->model, &wide, true);
        c->model = dualized.model;
        return dualized.costs;
    }
    c->model = rb_model_copy(pool, &c->model);
    c->cones = RB_COPY(pool, c->cones, c->cone_count);
    builder b = {pool, rb_pool_open(pool), c, &c->model};
    b.amounts = rb_sparse_new(b.scratch, set->variables);
    for (int j = 0; j < set->variables; j++)
        rb_push(&b.amounts, j, 1);
    if (set->radius > 0)
        add_cone(&b, set, -1);
    rb_matrix_end_line(pool, &b.reach);
    rb_model_finish(pool, &c->model);
    double *costs = rb_dense_of(pool, rb_line(&b.reach, 0), c->model.columns);
    for (int j = 0; j < set->variables; j++)
        costs[j] = set->base[j];
    rb_pool_close(b.scratch);
    return costs;
}
