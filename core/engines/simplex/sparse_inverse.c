/* The basis inverse as sparse LU factors, plus an eta matrix for each pivot since (the product form).
 * Restoring a saved basis just drops the later etas. */
#include "engines/simplex/factors.h"

#include <math.h>
#include <string.h>

/* Pivots between two factorizations at most, and those after a save in which none is due. More save
 * factorizations, and slow each solve. Checked on model. */
enum { MOST_UPDATES = 120, SPARED_UPDATES = 25 };

typedef struct {
    rb_factors factors;
    rb_matrix updates; /* each entering column, without its pivot */
    int *update_position;
    double *update_reciprocal;
    bool is_void;
    double cost, spent; /* the work of a factorization, and what the updates have added to solves since */
    int saved_updates;  /* -1 if the saved basis is not among those that the updates led through */
    double *work;       /* per position */
} inverse;

static void create(rb_simplex *s)
{
    rb_pool *pool = s->lp->pool;
    const inverse made = {.factors = {.row_at = RB_NEW(pool, int, s->stride),
                                      .position_at = RB_NEW(pool, int, s->stride),
                                      .reciprocal = RB_NEW(pool, double, s->stride),
                                      .lower_row = RB_NEW(pool, int, s->stride)},
                          .work = RB_NEW(pool, double, s->stride)};
    s->inverse = RB_COPY(pool, &made, 1);
}

static bool is_stale(const rb_simplex *s)
{
    const inverse *v = s->inverse;
    const bool is_spared = v->saved_updates >= 0 && v->updates.lines < v->saved_updates + SPARED_UPDATES;
    return v->is_void || (!is_spared && (v->updates.lines >= MOST_UPDATES || v->spent > v->cost));
}

static void build(rb_simplex *s)
{
    inverse *v = s->inverse;
    const double before = s->lp->limits->work;
    rb_factor_basis(s, &v->factors);
    v->cost = s->lp->limits->work - before + 2.0 * s->rows.entries;
    v->updates.lines = v->updates.entries = 0;
    v->spent = 0;
    v->is_void = false;
    v->saved_updates = -1;
}

static void count_solve(rb_simplex *s, inverse *v, long entries, long update_entries)
{
    v->spent += 0.7 * (double)update_entries;
    s->lp->limits->work += 1.2 * s->m + 0.7 * (double)(entries + update_entries);
}

static void solve(rb_simplex *s, double *out)
{
    inverse *v = s->inverse;
    const rb_factors *f = &v->factors;
    double *rhs = s->rhs, *x = v->work;
    long entries = 0, update_entries = 0;
    for (int line = 0; line < f->lower.lines; line++) {
        const double value = rhs[f->lower_row[line]];
        if (fabs(value) > 1e-18) {
            rb_add_scaled(rhs, -value, rb_line(&f->lower, line));
            entries += rb_line(&f->lower, line).count + 8;
        }
    }
    for (int step = s->m - 1; step >= f->slack_steps; step--) {
        double value = rhs[f->row_at[step]];
        if (fabs(value) > 1e-18) {
            value *= f->reciprocal[step];
            rb_add_scaled(rhs, -value, rb_line(&f->upper, step - f->slack_steps));
            entries += rb_line(&f->upper, step - f->slack_steps).count + 8;
        }
        x[f->position_at[step]] = value;
    }
    for (int step = 0; step < f->slack_steps; step++)
        x[f->position_at[step]] = -rhs[f->row_at[step]];
    memset(rhs, 0, (size_t)s->m * sizeof(double));
    for (int k = 0; k < v->updates.lines; k++) {
        const double value = x[v->update_position[k]] *= v->update_reciprocal[k];
        if (fabs(value) > 1e-18) {
            rb_add_scaled(x, -value, rb_line(&v->updates, k));
            update_entries += rb_line(&v->updates, k).count + 8;
        }
    }
    for (int p = 0; p < s->m; p++)
        out[p] += x[p];
    count_solve(s, v, entries, update_entries);
}

/* Two sums, since each addition waits for the last. */
static inline double dot(rb_sparse vector, const double *dense)
{
    double even = 0, odd = 0;
    int e = 0;
    for (; e + 1 < vector.count; e += 2) {
        even += vector.value[e] * dense[vector.index[e]];
        odd += vector.value[e + 1] * dense[vector.index[e + 1]];
    }
    return even + odd + (e < vector.count ? vector.value[e] * dense[vector.index[e]] : 0);
}

/* out = c times the inverse, where entries up to `dust` count as 0. Changes c. */
static void multiply_from_left(rb_simplex *s, double *c, double *out, double dust)
{
    inverse *v = s->inverse;
    const rb_factors *f = &v->factors;
    long entries = f->lower.entries;
    for (int k = v->updates.lines - 1; k >= 0; k--) {
        double *entry = &c[v->update_position[k]];
        *entry = (*entry - dot(rb_line(&v->updates, k), c)) * v->update_reciprocal[k];
    }
    memset(out, 0, (size_t)s->m * sizeof(double));
    for (int step = 0; step < s->m; step++) {
        const double value = c[f->position_at[step]];
        if (fabs(value) > dust) {
            const int row = f->row_at[step];
            out[row] = value * f->reciprocal[step];
            rb_add_scaled(c, -out[row], rb_line(&f->upper_by_row, row));
            entries += rb_line(&f->upper_by_row, row).count + 8;
        }
    }
    for (int line = f->lower.lines - 1; line >= 0; line--) {
        const double value = out[f->lower_row[line]] - dot(rb_line(&f->lower, line), out);
        out[f->lower_row[line]] = fabs(value) > dust ? value : 0;
    }
    count_solve(s, v, entries, v->updates.entries);
}

static void extract_row(rb_simplex *s, int position)
{
    double *unit = memset(((inverse *)s->inverse)->work, 0, (size_t)s->m * sizeof(double));
    unit[position] = 1;
    multiply_from_left(s, unit, s->rho, RB_ZERO_TOLERANCE / 10);
}

static void solve_transposed(rb_simplex *s)
{
    multiply_from_left(s, s->tau, s->dual, 0);
}

static void update(rb_simplex *s, int position, int variable)
{
    inverse *v = s->inverse;
    rb_pool *pool = s->lp->pool;
    rb_matrix *updates = &v->updates;
    (void)variable;
    memcpy(s->rhs, s->rho, (size_t)s->m * sizeof(double));
    solve(s, memset(s->tau, 0, (size_t)s->m * sizeof(double)));

    RB_RESERVE(pool, v->update_position, updates->lines)[updates->lines] = position;
    RB_RESERVE(pool, v->update_reciprocal, updates->lines)[updates->lines] = 1 / s->entering[position];
    rb_matrix_reserve(pool, updates, s->m);
    int *index = updates->index, count = updates->entries;
    double *value = updates->value;
    for (int p = 0; p < s->m; p++) {
        index[count] = p;
        value[count] = s->entering[p];
        count += (fabs(s->entering[p]) > RB_ZERO_TOLERANCE / 10) & (p != position);
    }
    updates->entries = count;
    rb_matrix_end_line(pool, updates);
}

static void make_void(rb_simplex *s)
{
    ((inverse *)s->inverse)->is_void = true;
}

static void drop_rows(rb_simplex *s, const int *renumbered, const int *source)
{
    (void)renumbered, (void)source;
    make_void(s);
}

static void save(rb_simplex *s)
{
    inverse *v = s->inverse;
    /* The updates would weigh on each of the solves that start from here. */
    if (3 * v->spent > v->cost || v->updates.lines > MOST_UPDATES)
        build(s);
    v->saved_updates = v->updates.lines;
}

static void restore(rb_simplex *s)
{
    inverse *v = s->inverse;
    if (v->saved_updates < 0) {
        build(s);
        v->saved_updates = 0;
    } else if (v->updates.lines) {
        v->updates.lines = v->saved_updates;
        v->updates.entries = v->updates.start[v->saved_updates];
    }
}

const rb_inverse_form rb_sparse_inverse = {create, is_stale,  build,     solve, extract_row, solve_transposed,
                                           update, make_void, drop_rows, save,  restore};
