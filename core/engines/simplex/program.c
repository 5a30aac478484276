/* The dense engine's scaled copy of the program, and its basis inverse. */
#include "engines/simplex/simplex.h"

#include <math.h>
#include <string.h>

enum { MOST_ROWS = 2000 };
static const double LARGEST_BOUND = 1e9, DUST = 1e-13;

/* The loader picks the widest version that the processor has. Sanitizers start too late for that. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_THREAD__) && !defined(__clang__)
#define VECTORIZED __attribute__((target_clones("avx2", "default")))
#else
#define VECTORIZED
#endif

VECTORIZED static void add_multiple(double *restrict out, double amount, const double *restrict in, int count)
{
    for (int p = 0; p < count; p++)
        out[p] += amount * in[p];
}

VECTORIZED static void eliminate(double *restrict column, double *restrict tau,
                                 const double *restrict entering, double rho, double ratio, int count)
{
    for (int p = 0; p < count; p++) {
        tau[p] += rho * column[p];
        column[p] -= ratio * entering[p];
    }
}

VECTORIZED static double inner_product(const double *restrict a, const double *restrict b, int count)
{
    double lanes[8] = {0}, sum = 0;
    int p = 0;
    for (; p + 8 <= count; p += 8)
        for (int lane = 0; lane < 8; lane++)
            lanes[lane] += a[p + lane] * b[p + lane];
    for (; p < count; p++)
        sum += a[p] * b[p];
    for (int lane = 0; lane < 8; lane++)
        sum += lanes[lane];
    return sum;
}

static rb_basis new_basis(const rb_dense *s)
{
    rb_pool *pool = s->lp->pool;
    const int slots = (s->n < s->stride ? s->n : s->stride) + 1;
    return (rb_basis){.head = RB_NEW(pool, int, s->stride),
                      .position = RB_NEW(pool, int, s->n + s->stride),
                      .slot = RB_NEW(pool, int, s->stride),
                      .slot_row = RB_NEW(pool, int, slots),
                      .inverse = RB_NEW(pool, double, (size_t)slots *(size_t)s->stride),
                      .weight = RB_NEW(pool, double, s->stride),
                      .at_upper = RB_NEW(pool, bool, s->n + s->stride)};
}

static double power_of_two_near(double value)
{
    return ldexp(1, ilogb(value));
}

/* Scales row i by a power of two, and bounds its s by what the columns allow where the row does not. */
static void load_row(rb_dense *s, int i)
{
    const rb_model *model = &s->lp->model;
    const rb_sparse row = rb_line(&model->by_row, i);
    double largest = 0, smallest = INFINITY, least = 0, most = 0;
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        const double a = row.value[e], size = fabs(a) * s->column_scale[j];
        largest = rb_max(largest, size);
        smallest = size > 0 ? rb_min(smallest, size) : smallest;
        least += a * (a > 0 ? s->widest_lower[j] : s->widest_upper[j]);
        most += a * (a > 0 ? s->widest_upper[j] : s->widest_lower[j]);
    }
    const double typical = rb_max(sqrt(largest) * sqrt(smallest), largest / 1024);
    const double scale = s->row_scale[i] = largest > 0 ? 1 / power_of_two_near(typical) : 1;
    for (int e = 0; e < row.count; e++)
        rb_matrix_add(s->lp->pool, &s->rows, row.index[e],
                      row.value[e] * scale * s->column_scale[row.index[e]]);
    rb_matrix_end_line(s->lp->pool, &s->rows);
    s->lower[s->n + i] = rb_max(model->row_lower[i] * scale, rb_min(least, model->row_upper[i]) * scale - 1);
    s->upper[s->n + i] = rb_min(model->row_upper[i] * scale, rb_max(most, model->row_lower[i]) * scale + 1);
    s->columns_stale = true;
}

void rb_dense_refresh_columns(rb_dense *s)
{
    if (!s->columns_stale)
        return;
    rb_matrix_free(s->lp->pool, &s->columns);
    s->columns = rb_transpose(s->lp->pool, &s->rows, s->n);
    s->columns_stale = false;
}

void rb_dense_reset(rb_dense *s)
{
    rb_basis *basis = &s->basis;
    basis->tight = basis->age = 0;
    for (int j = 0; j < s->n; j++)
        basis->position[j] = -1;
    for (int i = 0; i < s->m; i++) {
        basis->head[i] = s->n + i;
        basis->position[s->n + i] = i;
        basis->slot[i] = -1;
        basis->weight[i] = 1;
    }
}

rb_dense *rb_dense_create(rb_lp *lp)
{
    const rb_model *model = &lp->model;
    rb_pool *pool = lp->pool;
    const int n = model->columns, stride = (lp->row_capacity + 3) & ~3;
    if (lp->row_capacity > MOST_ROWS)
        return NULL;
    for (int j = 0; j < n; j++)
        if (model->lower[j] < -LARGEST_BOUND || model->upper[j] > LARGEST_BOUND)
            return NULL;

    rb_dense *s = RB_NEW(pool, rb_dense, 1);
    *s = (rb_dense){.lp = lp, .n = n, .m = model->by_row.lines, .stride = stride, .columns_stale = true};
    double **per_variable[] = {&s->lower, &s->upper, &s->cost, &s->reduced, &s->alpha};
    double **per_row[] = {&s->value, &s->basic_lower, &s->basic_upper, &s->rho,      &s->dual,
                          &s->rhs,   &s->entering,    &s->tau,         &s->row_scale};
    for (int a = 0; a < RB_COUNT(per_variable); a++)
        *per_variable[a] = RB_NEW(pool, double, n + stride);
    for (int a = 0; a < RB_COUNT(per_row); a++)
        *per_row[a] = RB_NEW(pool, double, stride);
    s->movable = RB_NEW(pool, int, n);
    s->candidates = RB_NEW(pool, rb_candidate, n + stride);
    s->widest_lower = RB_COPY(pool, model->lower, n);
    s->widest_upper = RB_COPY(pool, model->upper, n);
    s->column_scale = rb_filled(pool, n, 1);
    for (int j = 0; j < n; j++) {
        const double range = model->upper[j] - model->lower[j];
        if (!model->integer[j] && range > 1e-30)
            s->column_scale[j] = power_of_two_near(range > 256 ? 256 : range);
    }
    for (int i = 0; i < s->m; i++)
        load_row(s, i);
    s->basis = new_basis(s);
    rb_dense_reset(s);
    return s;
}

void rb_dense_add_inverse(const rb_dense *s, int row, double amount, double *out)
{
    if (s->basis.slot[row] >= 0)
        add_multiple(out, amount, rb_inverse_column(s, s->basis.slot[row]), s->m);
    else
        out[s->basis.position[s->n + row]] -= amount;
}

void rb_dense_express(rb_dense *s, int variable)
{
    memset(s->entering, 0, (size_t)s->m * sizeof(double));
    if (variable >= s->n) {
        rb_dense_add_inverse(s, variable - s->n, -1, s->entering);
        return;
    }
    const rb_sparse column = rb_line(&s->columns, variable);
    for (int e = 0; e < column.count; e++)
        rb_dense_add_inverse(s, column.index[e], column.value[e], s->entering);
}

void rb_dense_extract_row(rb_dense *s, int position)
{
    memset(s->rho, 0, (size_t)s->m * sizeof(double));
    for (int slot = 0; slot < s->basis.tight; slot++) {
        double *entry = rb_inverse_column(s, slot) + position;
        if (fabs(*entry) < DUST)
            *entry = 0;
        s->rho[s->basis.slot_row[slot]] = *entry;
    }
    if (s->basis.head[position] >= s->n)
        s->rho[s->basis.head[position] - s->n] = -1;
}

void rb_dense_compute_duals(rb_dense *s)
{
    for (int p = 0; p < s->m; p++)
        s->tau[p] = s->cost[s->basis.head[p]];
    for (int i = 0; i < s->m; i++) {
        const int slot = s->basis.slot[i];
        s->dual[i] = slot < 0 ? -s->cost[s->n + i] : inner_product(s->tau, rb_inverse_column(s, slot), s->m);
    }
}

void rb_dense_pivot(rb_dense *s, int position, int variable)
{
    rb_basis *basis = &s->basis;
    const int leaving = basis->head[position];
    const double pivot = s->entering[position];
    if (leaving >= s->n) {
        double *unit = memset(rb_inverse_column(s, basis->tight), 0, (size_t)s->m * sizeof(double));
        unit[position] = -1;
        basis->slot_row[basis->tight] = leaving - s->n;
        basis->slot[leaving - s->n] = basis->tight++;
    }
    double norm = 0;
    memset(s->tau, 0, (size_t)s->m * sizeof(double));
    for (int slot = 0; slot < basis->tight; slot++) {
        const double rho = s->rho[basis->slot_row[slot]];
        if (rho != 0) {
            double *column = rb_inverse_column(s, slot);
            eliminate(column, s->tau, s->entering, rho, rho / pivot, s->m);
            column[position] = rho / pivot;
            norm += rho * rho;
        }
    }
    const double reciprocal = 1 / pivot;
    for (int p = 0; p < s->m; p++) {
        const double ratio = s->entering[p] * reciprocal;
        basis->weight[p] = rb_max(basis->weight[p] + ratio * (ratio * norm - 2 * s->tau[p]), 1e-6);
    }
    basis->weight[position] = rb_max(norm * reciprocal * reciprocal, 1e-6);
    if (variable >= s->n) {
        const int freed = basis->slot[variable - s->n], last = --basis->tight;
        memmove(rb_inverse_column(s, freed), rb_inverse_column(s, last), (size_t)s->m * sizeof(double));
        basis->slot_row[freed] = basis->slot_row[last];
        basis->slot[basis->slot_row[freed]] = freed;
        basis->slot[variable - s->n] = -1;
    }
    basis->position[leaving] = -1;
    basis->position[variable] = position;
    basis->head[position] = variable;
    basis->age++;
}

/* Pivots the basic columns back into an all-slack basis. One that depends on the others stays out. */
void rb_dense_rebuild(rb_dense *s)
{
    rb_pool *scratch = rb_pool_open(s->lp->pool);
    const int *head = RB_COPY(scratch, s->basis.head, s->m),
              *was_tight = RB_COPY(scratch, s->basis.slot, s->m);
    rb_dense_reset(s);
    for (int k = 0; k < s->m; k++) {
        if (head[k] >= s->n)
            continue;
        rb_dense_express(s, head[k]);
        int best = -1;
        double largest = 1e-9;
        for (int p = 0; p < s->m; p++)
            if (was_tight[p] >= 0 && s->basis.head[p] >= s->n && fabs(s->entering[p]) > largest)
                largest = fabs(s->entering[best = p]);
        if (best >= 0) {
            rb_dense_extract_row(s, best);
            rb_dense_pivot(s, best, head[k]);
        }
    }
    s->basis.age = 0;
    rb_pool_close(scratch);
}

void rb_dense_add_row(rb_dense *s)
{
    rb_basis *basis = &s->basis;
    const int i = s->m;
    load_row(s, i);
    const rb_sparse row = rb_line(&s->rows, i);
    memset(s->tau, 0, (size_t)s->m * sizeof(double));
    for (int e = 0; e < row.count; e++)
        if (basis->position[row.index[e]] >= 0)
            s->tau[basis->position[row.index[e]]] = row.value[e];
    basis->weight[i] = 1;
    for (int slot = 0; slot < basis->tight; slot++) {
        double *column = rb_inverse_column(s, slot);
        column[i] = inner_product(s->tau, column, s->m);
        basis->weight[i] += column[i] * column[i];
    }
    basis->head[i] = s->n + i;
    basis->position[s->n + i] = i;
    basis->slot[i] = -1;
    s->m++;
}

bool rb_dense_is_slack(const rb_dense *s, int row)
{
    return s->basis.slot[row] < 0;
}

void rb_dense_drop_rows(rb_dense *s, const int *renumbered)
{
    rb_basis *basis = &s->basis;
    for (int p = s->m - 1, last = s->m - 1; p >= 0; p--) {
        if (basis->head[p] < s->n)
            continue;
        if (renumbered[basis->head[p] - s->n] >= 0) {
            basis->head[p] = s->n + renumbered[basis->head[p] - s->n];
            continue;
        }
        basis->head[p] = basis->head[last];
        basis->weight[p] = basis->weight[last];
        for (int slot = 0; slot < basis->tight; slot++)
            rb_inverse_column(s, slot)[p] = rb_inverse_column(s, slot)[last];
        last--;
    }
    for (int i = 0; i < s->m; i++)
        if (renumbered[i] >= 0)
            basis->at_upper[s->n + renumbered[i]] = basis->at_upper[s->n + i];
    s->m = s->lp->model.by_row.lines;
    s->rows.lines = s->rows.entries = 0;
    s->columns_stale = true;
    for (int i = 0; i < s->m; i++) {
        load_row(s, i);
        basis->slot[i] = basis->position[s->n + i] = -1;
    }
    for (int slot = 0; slot < basis->tight; slot++) {
        basis->slot_row[slot] = renumbered[basis->slot_row[slot]];
        basis->slot[basis->slot_row[slot]] = slot;
    }
    for (int p = 0; p < s->m; p++)
        basis->position[basis->head[p]] = p;
}

static void copy_basis(const rb_dense *s, rb_basis *to, const rb_basis *from)
{
    const size_t m = (size_t)s->m, variables = m + (size_t)s->n, stride = (size_t)s->stride;
    to->tight = from->tight;
    to->age = from->age;
    memcpy(to->head, from->head, m * sizeof(int));
    memcpy(to->position, from->position, variables * sizeof(int));
    memcpy(to->slot, from->slot, m * sizeof(int));
    memcpy(to->slot_row, from->slot_row, (size_t)from->tight * sizeof(int));
    memcpy(to->weight, from->weight, m * sizeof(double));
    memcpy(to->at_upper, from->at_upper, variables * sizeof(bool));
    for (size_t slot = 0; slot < (size_t)from->tight; slot++)
        memcpy(to->inverse + slot * stride, from->inverse + slot * stride, m * sizeof(double));
}

void rb_dense_save(rb_dense *s)
{
    if (!s->saved.head)
        s->saved = new_basis(s);
    copy_basis(s, &s->saved, &s->basis);
}

void rb_dense_restore(rb_dense *s)
{
    copy_basis(s, &s->basis, &s->saved);
}

bool rb_dense_tableau_row(rb_dense *s, int column, double *weights)
{
    if (s->basis.position[column] < 0)
        return false;
    rb_dense_extract_row(s, s->basis.position[column]);
    for (int i = 0; i < s->m; i++)
        weights[i] = s->rho[i] * s->row_scale[i] * s->column_scale[column];
    return true;
}
