/* Sparse LU factorization. Most of a basis is triangular already, so singleton columns and rows are peeled
 * off first. The rest is eliminated column by column, shortest first, each on a short row with a large
 * enough pivot. */
#include "engines/simplex/factors.h"

#include "base/order.h"

#include <math.h>

/* A smaller share of the column's largest entry would allow sparser, less stable pivots. */
static const double THRESHOLD = 0.1, SINGULAR = 1e-10;

typedef struct {
    rb_simplex *s;
    rb_factors *f;
    rb_pool *pool;
    int steps;
    bool *row_done, *position_done;
    int *row_count, *column_count; /* of the entries in the columns and rows that are not done */
    int *row_sum;     /* the positions of a row's entries, xored: the last one's when it is alone */
    rb_matrix by_row; /* the basic columns' entries in the tight rows */
    int *queue, queued;
} elimination;

static rb_sparse column_at(const elimination *e, int position)
{
    return rb_line(&e->s->columns, e->s->basis.head[position]);
}

static void take_step(elimination *e, int row, int position, double pivot)
{
    e->f->row_at[e->steps] = row;
    e->f->position_at[e->steps] = position;
    e->f->step_of_row[row] = e->f->step_of_position[position] = e->steps;
    e->f->reciprocal[e->steps++] = 1 / pivot;
    e->f->lower.start[e->steps] = e->f->lower.entries;
    e->f->upper.start[e->steps] = e->f->upper.entries;
    e->row_done[row] = e->position_done[position] = true;
}

/* The column, with all earlier steps applied, becomes a column of U and one of L, which names rows for now.
 */
static void split_column(elimination *e, rb_sparse column, int row, int position, double pivot)
{
    rb_pool *pool = e->s->lp->pool;
    rb_factors *f = e->f;
    rb_matrix *lower = &f->lower, *upper = &f->upper;
    rb_matrix_reserve(pool, lower, column.count);
    rb_matrix_reserve(pool, upper, column.count);
    for (int k = 0; k < column.count; k++) {
        const int i = column.index[k];
        if (e->row_done[i]) {
            upper->index[upper->entries] = f->step_of_row[i];
            upper->value[upper->entries++] = column.value[k];
        } else if (i != row) {
            lower->index[lower->entries] = i;
            lower->value[lower->entries++] = column.value[k] / pivot;
        }
    }
    take_step(e, row, position, pivot);
}

static void count_entries(elimination *e)
{
    const int m = e->s->m;
    rb_matrix *by_row = &e->by_row;
    by_row->start = RB_NEW(e->pool, int, m + 2);
    for (int p = 0; p < m; p++) {
        const rb_sparse column = e->position_done[p] ? (rb_sparse){0} : column_at(e, p);
        for (int k = 0; k < column.count; k++)
            if (!e->row_done[column.index[k]]) {
                e->column_count[p]++;
                e->row_count[column.index[k]]++;
                e->row_sum[column.index[k]] ^= p;
            }
    }
    for (int i = 0; i < m; i++)
        by_row->start[i + 2] = by_row->start[i + 1] + e->row_count[i];
    by_row->index = rb_resize(e->pool, NULL, (size_t)by_row->start[m + 1], sizeof(int));
    for (int p = 0; p < m; p++) {
        const rb_sparse column = e->position_done[p] ? (rb_sparse){0} : column_at(e, p);
        for (int k = 0; k < column.count; k++)
            if (!e->row_done[column.index[k]])
                by_row->index[by_row->start[column.index[k] + 1]++] = p;
    }
}

static void peel_columns(elimination *e)
{
    for (int p = 0; p < e->s->m; p++)
        if (e->column_count[p] == 1)
            e->queue[e->queued++] = p;
    while (e->queued) {
        const int p = e->queue[--e->queued];
        const rb_sparse column = column_at(e, p);
        int k = 0;
        while (k < column.count && e->row_done[column.index[k]])
            k++;
        if (k == column.count || fabs(column.value[k]) < SINGULAR)
            continue;
        const int row = column.index[k];
        split_column(e, column, row, p, column.value[k]);
        for (k = e->by_row.start[row]; k < e->by_row.start[row + 1]; k++)
            if (--e->column_count[e->by_row.index[k]] == 1)
                e->queue[e->queued++] = e->by_row.index[k];
    }
}

static void peel_rows(elimination *e)
{
    for (int i = 0; i < e->s->m; i++)
        if (!e->row_done[i] && e->row_count[i] == 1)
            e->queue[e->queued++] = i;
    while (e->queued) {
        const int row = e->queue[--e->queued], p = e->row_sum[row];
        if (e->row_count[row] != 1)
            continue;
        const rb_sparse column = column_at(e, p);
        int k = 0;
        while (column.index[k] != row)
            k++;
        if (fabs(column.value[k]) < SINGULAR)
            continue;
        split_column(e, column, row, p, column.value[k]);
        for (k = 0; k < column.count; k++) {
            const int i = column.index[k];
            e->row_sum[i] ^= p;
            if (--e->row_count[i] == 1 && !e->row_done[i])
                e->queue[e->queued++] = i;
        }
    }
}

/* A column of the kernel while the kernel's earlier steps are applied to it. */
typedef struct {
    double *dense;
    bool *listed;
    rb_sparse entries;
    int first_step;    /* of the kernel */
    int *line_of_row;  /* its step, counted from there and from 1, if that has a column of L */
    uint64_t *pending; /* marks each such step whose row has an entry */
} accumulator;

static void accumulate(accumulator *a, rb_sparse column, double scale)
{
    for (int k = 0; k < column.count; k++) {
        const int i = column.index[k], line = a->line_of_row[i] - 1;
        a->dense[i] += scale * column.value[k];
        if (a->listed[i])
            continue;
        a->listed[i] = true;
        a->entries.index[a->entries.count++] = i;
        if (line >= 0)
            rb_mark(a->pending, line);
    }
}

static rb_sparse transformed_column(elimination *e, accumulator *a, int position)
{
    const rb_factors *f = e->f;
    a->entries.count = 0;
    accumulate(a, column_at(e, position), 1);
    for (int word = 0; 64 * word < e->steps - a->first_step; word++)
        while (a->pending[word]) {
            const int line = a->first_step + 64 * word + __builtin_ctzll(a->pending[word]);
            a->pending[word] &= a->pending[word] - 1;
            accumulate(a, rb_line(&f->lower, line), -a->dense[f->row_at[line]]);
            e->s->lp->limits->work += 2.0 * rb_line(&f->lower, line).count;
        }
    rb_sparse kept = {0, a->entries.index, a->entries.value};
    for (int k = 0; k < a->entries.count; k++) {
        const int i = a->entries.index[k];
        if (fabs(a->dense[i]) > 1e-14)
            rb_push(&kept, i, a->dense[i]);
        a->dense[i] = 0;
        a->listed[i] = false;
    }
    return kept;
}

/* The entry to pivot on, or -1. */
static int choose_pivot(const elimination *e, rb_sparse column)
{
    double largest = 0, best_merit = INFINITY;
    int best = -1;
    for (int k = 0; k < column.count; k++)
        if (!e->row_done[column.index[k]])
            largest = rb_max(largest, fabs(column.value[k]));
    for (int k = 0; largest > SINGULAR && k < column.count; k++) {
        const double share = fabs(column.value[k]) / largest, merit = e->row_count[column.index[k]] - share;
        if (!e->row_done[column.index[k]] && share >= THRESHOLD && merit < best_merit) {
            best_merit = merit;
            best = k;
        }
    }
    return best;
}

static void eliminate_kernel(elimination *e)
{
    const int m = e->s->m;
    rb_keyed *order = RB_NEW(e->pool, rb_keyed, m - e->steps);
    int count = 0;
    for (int p = 0; p < m; p++)
        if (!e->position_done[p])
            order[count++] = (rb_keyed){e->column_count[p], p};
    rb_sort(e->pool, order, count);
    accumulator a = {RB_NEW(e->pool, double, m), RB_NEW(e->pool, bool, m),
                     rb_sparse_new(e->pool, m),  e->steps,
                     RB_NEW(e->pool, int, m),    rb_new_marks(e->pool, count)};
    for (int rank = 0; rank < count; rank++) {
        const int p = order[rank].item;
        const rb_sparse column = transformed_column(e, &a, p), given = column_at(e, p);
        for (int k = 0; k < given.count; k++)
            e->row_count[given.index[k]]--;
        const int k = choose_pivot(e, column);
        if (k < 0)
            continue;
        const int row = column.index[k];
        /* The other rows fill in with this one's entries. */
        for (int other = 0; other < column.count; other++)
            if (other != k && e->row_count[column.index[other]] < e->row_count[row])
                e->row_count[column.index[other]] = e->row_count[row];
        split_column(e, column, row, p, column.value[k]);
        if (rb_line(&e->f->lower, e->steps - 1).count)
            a.line_of_row[row] = e->steps - a.first_step;
    }
}

static void replace_dependent_columns(elimination *e)
{
    rb_basis *basis = &e->s->basis;
    for (int p = 0, row = 0; e->steps < e->s->m; p++) {
        if (e->position_done[p])
            continue;
        while (e->row_done[row])
            row++;
        basis->position[basis->head[p]] = -1;
        basis->head[p] = e->s->n + row;
        basis->position[e->s->n + row] = p;
        basis->weight[p] = 1;
        split_column(e, (rb_sparse){0}, row, p, -1);
    }
}

void rb_factor_basis(rb_simplex *s, rb_factors *f)
{
    rb_pool *pool = rb_pool_open(s->lp->pool);
    const int m = s->m;
    elimination e = {.s = s,
                     .f = f,
                     .pool = pool,
                     .row_done = RB_NEW(pool, bool, m),
                     .position_done = RB_NEW(pool, bool, m),
                     .row_count = RB_NEW(pool, int, m),
                     .column_count = RB_NEW(pool, int, m),
                     .row_sum = RB_NEW(pool, int, m),
                     .queue = RB_NEW(pool, int, m)};
    rb_matrix *both[] = {&f->lower, &f->upper};
    for (int k = 0; k < RB_COUNT(both); k++) {
        RB_RESERVE(s->lp->pool, both[k]->start, m)[0] = both[k]->entries = 0;
        rb_matrix_reserve(s->lp->pool, both[k], 0);
        both[k]->lines = m;
    }
    for (int p = 0; p < m; p++)
        if (s->basis.head[p] >= s->n)
            take_step(&e, s->basis.head[p] - s->n, p, -1);
    f->slack_steps = e.steps;
    count_entries(&e);
    peel_columns(&e);
    peel_rows(&e);
    if (e.steps < m)
        eliminate_kernel(&e);
    replace_dependent_columns(&e);
    rb_pool_close(pool);

    for (int k = 0; k < f->lower.entries; k++)
        f->lower.index[k] = f->step_of_row[f->lower.index[k]];
    rb_matrix_free(s->lp->pool, &f->lower_by_row);
    rb_matrix_free(s->lp->pool, &f->upper_by_row);
    f->lower_by_row = rb_transpose(s->lp->pool, &f->lower, m);
    f->upper_by_row = rb_transpose(s->lp->pool, &f->upper, m);
    s->lp->limits->work += 15.0 * m + 15.0 * (f->lower.entries + f->upper.entries);
}
