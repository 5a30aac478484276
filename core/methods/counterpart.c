#include "methods/counterpart.h"

#include "base/rounding.h"
#include "sets/dualized.h"

#include <math.h>

typedef struct {
    rb_dual_builder dual; /* each line of its objective is one row's reach */
    rb_counterpart *counterpart;
    int *size_of; /* per variable of either sign: the column of |x|, once it has one */
} builder;

static int column_of_size(const builder *b, int j)
{
    const rb_model *model = &b->counterpart->model;
    if (b->size_of[j])
        return b->size_of[j];
    const int size = b->size_of[j] =
        rb_model_add_column(b->dual.pool, b->dual.model, 0, rb_max(-model->lower[j], model->upper[j]), false);
    for (int sign = -1; sign <= 1; sign += 2)
        rb_model_add_row(b->dual.pool, b->dual.helpers, (rb_sparse){2, (int[]){j, size}, (double[]){sign, 1}},
                         0, INFINITY);
    return size;
}

static rb_sparse amounts_of(const builder *b, const rb_uncertain_row *row)
{
    const rb_model *model = &b->counterpart->model;
    rb_sparse amounts = rb_sparse_new(b->dual.scratch, row->terms.count);
    for (int e = 0; e < row->terms.count; e++) {
        const int j = row->terms.index[e];
        if (row->set.shape.two_sided || model->lower[j] >= 0 || !rb_is_uncertain(&row->set, e))
            rb_push(&amounts, j, 1);
        else if (model->upper[j] <= 0)
            rb_push(&amounts, j, -1);
        else
            rb_push(&amounts, column_of_size(b, j), 1);
    }
    return amounts;
}

static void add_dual(builder *b, const rb_set *set, int place)
{
    rb_counterpart *c = b->counterpart;
    rb_add_dual(&b->dual, set);
    b->dual.cone.place = place;
    if (b->dual.cone.z.count) {
        RB_RESERVE(b->dual.pool, c->cones, c->cone_count);
        c->cones[c->cone_count++] = b->dual.cone;
    }
}

static void add_reach(builder *b, const rb_uncertain_row *row, int place)
{
    b->dual.scratch = rb_pool_open(b->dual.pool);
    b->dual.amounts = amounts_of(b, row);
    add_dual(b, &row->set, place);
    if (b->dual.for_solving)
        rb_matrix_add(b->dual.pool, &b->dual.objective, b->counterpart->first_pad + place, 1);
    rb_pool_close(b->dual.scratch);
}

/* a·x + sign·reach. A box's reach lies on the row's own variables, in their order. */
static void add_side(const builder *b, const rb_uncertain_row *row, rb_sparse reach, double sign, double side)
{
    rb_model *model = &b->counterpart->model;
    rb_pool *scratch = rb_pool_open(b->dual.pool);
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
    rb_matrix_add_scaled(b->dual.pool, &model->by_row, 1, rb_shifted_row(scratch, row, shift, sign));
    rb_matrix_add_scaled(b->dual.pool, &model->by_row, sign, rest);
    rb_model_end_row(b->dual.pool, model, sign > 0 ? -INFINITY : side, sign > 0 ? side : INFINITY);
    rb_pool_close(scratch);
}

rb_counterpart rb_counterpart_of(rb_pool *pool, const rb_model *nominal, const rb_uncertain_rows *rows,
                                 bool for_solving)
{
    const int n = nominal->columns;
    rb_counterpart c = {.model = {.columns = n,
                                  .lower = RB_COPY(pool, nominal->lower, n),
                                  .upper = RB_COPY(pool, nominal->upper, n),
                                  .integer = RB_COPY(pool, nominal->integer, n),
                                  .lazy = nominal->lazy},
                        .first_pad = n};
    builder b = {
        {pool, NULL, &c.model, &(rb_model){0}, .for_solving = for_solving}, &c, RB_NEW(pool, int, n)};
    for (int k = 0; for_solving && k < rows->count; k++)
        rb_model_add_column(pool, &c.model, 0, 0, false);
    int *place_of = RB_NEW(pool, int, nominal->by_row.lines); /* + 1 */
    for (int k = 0; k < rows->count; k++) {
        if (rb_is_inequality(nominal, rows->items[k].row)) {
            add_reach(&b, &rows->items[k], k);
            place_of[rows->items[k].row] = k + 1;
        }
        rb_matrix_end_line(pool, &b.dual.objective);
    }
    rb_matrix_end_line(pool, &b.dual.objective); /* so that it has its arrays even without rows */
    for (int i = 0; i < nominal->by_row.lines; i++) {
        const double lower = nominal->row_lower[i], upper = nominal->row_upper[i];
        const int k = place_of[i] - 1;
        if (k < 0) {
            rb_model_add_row(pool, &c.model, rb_line(&nominal->by_row, i), lower, upper);
            continue;
        }
        add_side(&b, &rows->items[k], rb_line(&b.dual.objective, k), isinf(upper) ? -1 : 1,
                 isinf(upper) ? lower : upper);
        if (isfinite(upper - lower))
            rb_add_index(pool, &c.ranges, i);
    }
    for (int r = 0; r < c.ranges.count; r++) {
        const int i = c.ranges.index[r], k = place_of[i] - 1;
        add_side(&b, &rows->items[k], rb_line(&b.dual.objective, k), -1, nominal->row_lower[i]);
    }
    /* Two sides limit the reach. If it is slight they look parallel, and would let a ray through. */
    const int limits = for_solving && !rb_is_boxed(nominal) ? c.ranges.count : 0;
    c.range_rows = c.ranges.count + limits;
    for (int r = 0; r < limits; r++) {
        const int i = c.ranges.index[r];
        const double lower = nominal->row_lower[i], upper = nominal->row_upper[i];
        rb_model_add_row(pool, &c.model, rb_line(&b.dual.objective, place_of[i] - 1), -INFINITY,
                         (upper - lower) / 2 + RB_ROUNDING * (fabs(lower) + fabs(upper)));
    }
    c.model = rb_model_with_rows(pool, &c.model, b.dual.helpers);
    return c;
}

double *rb_price_counterpart(rb_pool *pool, rb_counterpart *c, const rb_set *set)
{
    if (rb_has_linear_dual(&set->shape)) {
        const rb_set wide = rb_set_widened(pool, set, c->model.columns);
        const rb_dualized dualized = rb_dualize(pool, &c->model, &wide, true);
        c->model = dualized.model;
        return dualized.costs;
    }
    c->model = rb_model_copy(pool, &c->model);
    c->cones = RB_COPY(pool, c->cones, c->cone_count);
    builder b = {{pool, rb_pool_open(pool), &c->model, &c->model}, c};
    b.dual.amounts = rb_sparse_new(b.dual.scratch, set->map.variables);
    for (int j = 0; j < set->map.variables; j++)
        rb_push(&b.dual.amounts, j, 1);
    add_dual(&b, set, -1);
    rb_matrix_end_line(pool, &b.dual.objective);
    rb_model_finish(pool, &c->model);
    double *costs = rb_dense_of(pool, rb_line(&b.dual.objective, 0), c->model.columns);
    for (int j = 0; j < set->map.variables; j++)
        costs[j] = set->map.base[j];
    rb_pool_close(b.dual.scratch);
    return costs;
}
