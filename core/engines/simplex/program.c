/* Loads and scales the simplex's copy of the program, and keeps its basis valid as rows are added and
 * dropped. */
#include "engines/simplex/simplex.h"

#include <math.h>
#include <string.h>

static rb_basis new_basis(const rb_simplex *s)
{
    rb_pool *pool = s->lp->pool;
    return (rb_basis){.head = RB_NEW(pool, int, s->stride),
                      .position = RB_NEW(pool, int, s->n + s->stride),
                      .weight = RB_NEW(pool, double, s->stride),
                      .at_upper = RB_NEW(pool, bool, s->n + s->stride)};
}

static double power_of_two_near(double value)
{
    return ldexp(1, ilogb(value));
}

/* Scales row i, and bounds its s by what the columns allow where the row does not. */
static void load_row(rb_simplex *s, int i)
{
    const rb_model *model = &s->lp->model;
    const rb_sparse row = rb_line(&model->by_row, i);
    double largest = 0, smallest = INFINITY, least = 0, most = 0;
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        const double a = row.value[e], size = fabs(a) * s->column_scale[j];
        if (a == 0)
            continue;
        largest = rb_max(largest, size);
        smallest = rb_min(smallest, size);
        least += a * (a > 0 ? s->widest_lower[j] : s->widest_upper[j]);
        most += a * (a > 0 ? s->widest_upper[j] : s->widest_lower[j]);
    }
    const double scale = s->row_scale[i] =
        largest > 0 ? 1 / power_of_two_near(rb_max(sqrt(largest) * sqrt(smallest), largest / 1024)) : 1;
    for (int e = 0; e < row.count; e++)
        rb_matrix_add(s->lp->pool, &s->rows, row.index[e],
                      row.value[e] * scale * s->column_scale[row.index[e]]);
    rb_matrix_end_line(s->lp->pool, &s->rows);
    const double lower = model->row_lower[i], upper = model->row_upper[i];
    s->row_low[i] = isinf(lower) ? rb_min(least, upper) * scale - 1 : lower * scale;
    s->row_high[i] = isinf(upper) ? rb_max(most, lower) * scale + 1 : upper * scale;
    s->columns_stale = true;
    s->lp->limits->work += 20 + 8.0 * row.count;
}

void rb_simplex_refresh(rb_simplex *s)
{
    if (s->columns_stale) {
        rb_matrix_free(s->lp->pool, &s->columns);
        s->columns = rb_transpose(s->lp->pool, &s->rows, s->n);
        s->columns_stale = false;
        s->lp->limits->work += 4.0 * s->rows.entries + 2.0 * s->n;
    }
    if (s->needs_building || s->form->is_stale(s))
        s->form->build(s);
    s->needs_building = false;
}

void rb_simplex_reset(rb_simplex *s)
{
    rb_simplex_clear_basis(s);
    for (int j = 0; j < s->n; j++)
        s->basis.at_upper[j] = fabs(s->widest_upper[j]) < fabs(s->widest_lower[j]);
    memset(s->alpha, 0, (size_t)s->n * sizeof(double));
    s->needs_building = true;
}

void rb_simplex_set_basis(rb_simplex *s, const signed char *statuses)
{
    int basic = 0;
    for (int v = 0; v < s->n + s->m; v++)
        basic += statuses[v] == RB_BASIC;
    if (basic != s->m)
        return;
    rb_basis *basis = &s->basis;
    rb_indices newcomers = {0, s->touched};
    for (int v = 0; v < s->n + s->m; v++) {
        basis->at_upper[v] = statuses[v] == RB_NONBASIC_UPPER;
        if (statuses[v] == RB_BASIC && basis->position[v] < 0)
            newcomers.index[newcomers.count++] = v;
    }
    if (s->form->is_dense && !s->needs_building) {
        rb_simplex_refresh(s);
        rb_simplex_pivot_in(s, newcomers, statuses);
        return;
    }
    /* Those that stay keep their weights, which are better guesses than 1. */
    for (int p = 0, k = 0; p < s->m; p++)
        if (statuses[basis->head[p]] != RB_BASIC) {
            basis->position[basis->head[p]] = -1;
            basis->position[basis->head[p] = newcomers.index[k++]] = p;
            basis->weight[p] = 1;
        }
    s->needs_building |= newcomers.count > 0;
}

void rb_simplex_get_basis(const rb_simplex *s, signed char *statuses)
{
    const bool *at_upper = s->basis.at_upper;
    for (int v = 0, variables = s->n + s->m; v < variables; v++)
        statuses[v] = at_upper[v] ? RB_NONBASIC_UPPER : RB_NONBASIC_LOWER;
    for (int p = 0; p < s->m; p++)
        statuses[s->basis.head[p]] = RB_BASIC;
}

/* A continuous column is measured in its range. Where that says little, as when it has no bound, it is
 * measured so that its entries are like their neighbours. */
static void scale_columns(rb_simplex *s)
{
    const rb_model *model = &s->lp->model;
    rb_pool *scratch = rb_pool_open(s->lp->pool);
    double *logs = RB_NEW(scratch, double, s->n), *counts = RB_NEW(scratch, double, s->n);
    bool *is_open = RB_NEW(scratch, bool, s->n), any_open = false;
    for (int j = 0; j < s->n; j++) {
        const double range = model->upper[j] - model->lower[j];
        const double unit = rb_max(range, 1e-3 * rb_min(fabs(model->lower[j]), fabs(model->upper[j])));
        s->column_scale[j] = model->integer[j] || !(unit > 1e-30) ? 1 : power_of_two_near(rb_min(unit, 256));
        any_open |= is_open[j] = !model->integer[j] && range > 256;
    }
    for (int i = 0; any_open && i < s->m; i++) {
        const rb_sparse row = rb_line(&model->by_row, i);
        double sum = 0, count = 0;
        for (int e = 0; e < row.count; e++)
            if (!is_open[row.index[e]] && row.value[e] != 0) {
                sum += ilogb(row.value[e] * s->column_scale[row.index[e]]);
                count++;
            }
        for (int e = 0; count > 0 && e < row.count; e++)
            if (row.value[e] != 0) {
                logs[row.index[e]] += sum / count - ilogb(row.value[e]);
                counts[row.index[e]]++;
            }
    }
    for (int j = 0; j < s->n; j++) {
        if (!is_open[j] || counts[j] == 0)
            continue;
        /* Tiny neighbours must not blow its range up until no digits are left for the tolerance. */
        const double range = model->upper[j] - model->lower[j];
        const double least = isfinite(range) ? rb_min(ilogb(range) - 20, 8) : -20;
        s->column_scale[j] = ldexp(1, (int)rb_min(rb_max(logs[j] / counts[j], least), 20));
    }
    rb_pool_close(scratch);
}

rb_simplex *rb_simplex_create(rb_lp *lp, bool dense)
{
    const rb_model *model = &lp->model;
    rb_pool *pool = lp->pool;
    const int n = model->columns, stride = (lp->row_capacity + 3) & ~3;
    rb_simplex *s = RB_NEW(pool, rb_simplex, 1);
    *s = (rb_simplex){.lp = lp,
                      .n = n,
                      .m = model->by_row.lines,
                      .stride = stride,
                      .columns_stale = true,
                      .form = dense ? &rb_dense_inverse : &rb_sparse_inverse,
                      .column_scale = RB_NEW(pool, double, n),
                      .widest_lower = RB_COPY(pool, model->lower, n),
                      .widest_upper = RB_COPY(pool, model->upper, n),
                      .movable = RB_NEW(pool, int, n),
                      .touched = RB_NEW(pool, int, n + stride + 1),
                      .skipped = RB_NEW(pool, bool, n),
                      .unbounded = RB_NEW(pool, int, n + stride),
                      .parked = RB_NEW(pool, bool, n + stride),
                      .rhs_marks = rb_new_marks(pool, stride),
                      .suspects = rb_new_marks(pool, stride),
                      .rho = rb_sparse_new(pool, stride + 1),
                      .entering = rb_sparse_new(pool, stride + 4),
                      .change = rb_sparse_new(pool, stride + 4),
                      .candidates = RB_NEW(pool, rb_candidate, n + stride + 1)};
    double **per_variable[] = {&s->lower, &s->upper, &s->cost, &s->reduced, &s->alpha};
    double **per_row[] = {&s->value, &s->basic_lower, &s->basic_upper, &s->dual,    &s->rhs,
                          &s->tau,   &s->row_scale,   &s->row_low,     &s->row_high};
    for (int a = 0; a < RB_COUNT(per_variable); a++)
        *per_variable[a] = RB_NEW(pool, double, n + stride);
    for (int a = 0; a < RB_COUNT(per_row); a++)
        *per_row[a] = rb_aligned(RB_NEW(pool, double, stride + 3));
    s->entering.value = rb_aligned(s->entering.value);
    s->change.value = rb_aligned(s->change.value);
    scale_columns(s);
    for (int i = 0; i < s->m; i++)
        load_row(s, i);
    s->basis = new_basis(s);
    s->form->create(s);
    rb_simplex_reset(s);
    return s;
}

rb_simplex *rb_simplex_regrown(rb_simplex *old, bool dense)
{
    rb_lp *lp = old->lp;
    double *lower = lp->model.lower, *upper = lp->model.upper;
    /* The caller may widen the bounds back to those. */
    lp->model.lower = old->widest_lower;
    lp->model.upper = old->widest_upper;
    rb_simplex *s = rb_simplex_create(lp, dense);
    lp->model.lower = lower;
    lp->model.upper = upper;
    signed char *statuses = RB_NEW(lp->pool, signed char, s->n + s->m);
    rb_simplex_get_basis(old, statuses);
    rb_simplex_set_basis(s, statuses);
    rb_free(lp->pool, statuses);
    return s;
}

void rb_simplex_add_row(rb_simplex *s)
{
    const int i = s->m;
    load_row(s, i);
    s->basis.weight[i] = 1;
    if (!s->needs_building)
        s->form->add_row(s);
    s->basis.head[i] = s->n + i;
    s->basis.position[s->n + i] = i;
    s->m++;
}

bool rb_simplex_is_slack(const rb_simplex *s, int row)
{
    return s->basis.position[s->n + row] >= 0;
}

static void drop_scaled_rows(rb_simplex *s, const int *renumbered)
{
    rb_matrix *rows = &s->rows;
    rows->lines = rows->entries = 0;
    for (int i = 0, from = 0; i < s->m; i++) {
        const int to = rows->start[i + 1], kept = renumbered[i];
        if (kept >= 0) {
            for (int e = from; e < to; e++) {
                rows->index[rows->entries] = rows->index[e];
                rows->value[rows->entries++] = rows->value[e];
            }
            rows->start[++rows->lines] = rows->entries;
            s->row_scale[kept] = s->row_scale[i];
            s->row_low[kept] = s->row_low[i];
            s->row_high[kept] = s->row_high[i];
            s->basis.at_upper[s->n + kept] = s->basis.at_upper[s->n + i];
        }
        from = to;
    }
    s->m = rows->lines;
    s->columns_stale = true;
    s->lp->limits->work += 3.0 * rows->entries;
}

void rb_simplex_drop_rows(rb_simplex *s, const int *renumbered)
{
    rb_basis *basis = &s->basis;
    int *source = RB_NEW(s->lp->pool, int, s->m);
    for (int p = s->m - 1, last = s->m - 1; p >= 0; p--) {
        source[p] = p;
        if (basis->head[p] < s->n)
            continue;
        if (renumbered[basis->head[p] - s->n] >= 0) {
            basis->head[p] = s->n + renumbered[basis->head[p] - s->n];
            continue;
        }
        basis->head[p] = basis->head[last];
        basis->weight[p] = basis->weight[last];
        source[p] = source[last--];
    }
    drop_scaled_rows(s, renumbered);
    for (int i = 0; i < s->m; i++)
        basis->position[s->n + i] = -1;
    for (int p = 0; p < s->m; p++)
        basis->position[basis->head[p]] = p;
    if (!s->needs_building)
        s->form->drop_rows(s, renumbered, source);
    rb_free(s->lp->pool, source);
}

static void copy_basis(const rb_simplex *s, rb_basis *to, const rb_basis *from)
{
    const size_t m = (size_t)s->m, variables = m + (size_t)s->n;
    memcpy(to->head, from->head, m * sizeof(int));
    memcpy(to->position, from->position, variables * sizeof(int));
    memcpy(to->weight, from->weight, m * sizeof(double));
    memcpy(to->at_upper, from->at_upper, variables * sizeof(bool));
}

void rb_simplex_save(rb_simplex *s)
{
    if (!s->saved.head)
        s->saved = new_basis(s);
    rb_simplex_refresh(s);
    s->form->save(s);
    copy_basis(s, &s->saved, &s->basis);
}

void rb_simplex_restore(rb_simplex *s)
{
    copy_basis(s, &s->basis, &s->saved);
    s->needs_building = false;
    s->form->restore(s);
}

bool rb_simplex_tableau_row(rb_simplex *s, int column, double *weights)
{
    rb_simplex_refresh(s);
    if (s->basis.position[column] < 0)
        return false;
    s->form->extract_row(s, s->basis.position[column]);
    memset(weights, 0, (size_t)s->m * sizeof(double));
    for (int e = 0; e < s->rho.count; e++)
        weights[s->rho.index[e]] = s->rho.value[e] * s->row_scale[s->rho.index[e]] * s->column_scale[column];
    return true;
}
