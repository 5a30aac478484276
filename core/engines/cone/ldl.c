/* Up-looking factorization along the elimination tree, in the order of SuiteSparse's approximate minimum
 * degree. The pivots are moved away from 0, and iterative refinement takes out what that changes. */
#include "engines/cone/ldl.h"

#include <math.h>
#include <string.h>
#include <suitesparse/amd.h>

/* What is added to each pivot; and what takes the place of one that rounding has still left too small. */
static const double REGULARIZATION = 1e-9, LEAST_PIVOT = 1e-13, SPARE_PIVOT = 1e-7;
enum { MOST_REFINEMENTS = 6, NONE = -1 };

struct rb_ldl {
    rb_limits *limits;
    const rb_matrix *below;
    const double *diagonal, *signs;
    int size;
    int *order; /* per step: its row */
    rb_matrix
        wanted; /* per step: the earlier steps where it has an entry; the values are places in `below` */
    int *parent, *visited_by, *path, *pattern, *filled;
    rb_matrix lower; /* by columns */
    double *reciprocal, *work, *side, *residual, *trial;
};

static bool choose_order(rb_pool *pool, rb_ldl *f)
{
    const rb_matrix *below = f->below;
    if (amd_order(f->size, below->start, below->index, f->order, NULL, NULL) < AMD_OK)
        return false;
    int *step_of = f->path;
    for (int step = 0; step < f->size; step++)
        step_of[f->order[step]] = step;
    rb_matrix later = {0};
    int *earlier = RB_NEW(pool, int, below->entries);
    for (int i = 0; i < f->size; i++)
        for (int e = below->start[i]; e < below->start[i + 1]; e++) {
            const int a = step_of[i], b = step_of[below->index[e]];
            rb_matrix_add(pool, &later, a > b ? a : b, e);
            earlier[e] = a > b ? b : a;
        }
    rb_matrix_end_line(pool, &later);
    f->wanted = rb_transpose(pool, &later, f->size);
    for (int e = 0; e < below->entries; e++)
        f->wanted.index[e] = earlier[(int)f->wanted.value[e]];
    rb_matrix_free(pool, &later);
    rb_free(pool, earlier);
    return true;
}

/* Builds the elimination tree and counts each column's entries. False once the work passes the limit. */
static bool count_fill(rb_ldl *f, double most_work)
{
    double work = 0;
    for (int step = 0; step < f->size && work <= most_work; step++) {
        const rb_sparse row = rb_line(&f->wanted, step);
        f->parent[step] = NONE;
        f->visited_by[step] = step;
        for (int e = 0; e < row.count; e++)
            for (int k = row.index[e]; f->visited_by[k] != step; k = f->parent[k]) {
                f->parent[k] = f->parent[k] == NONE ? step : f->parent[k];
                f->visited_by[k] = step;
                work += f->filled[k]++;
            }
    }
    return work <= most_work;
}

rb_ldl *rb_new_ldl(rb_pool *pool, rb_limits *limits, const rb_matrix *below, const double *diagonal,
                   const double *signs, double most_work)
{
    const int n = below->lines;
    rb_ldl *f = RB_COPY(pool, (&(rb_ldl){limits, below, diagonal, signs, n}), 1);
    int **integers[] = {&f->order, &f->parent, &f->visited_by, &f->path, &f->pattern, &f->filled};
    double **reals[] = {&f->reciprocal, &f->work, &f->side, &f->residual, &f->trial};
    for (int k = 0; k < RB_COUNT(integers); k++)
        *integers[k] = RB_NEW(pool, int, n);
    for (int k = 0; k < RB_COUNT(reals); k++)
        *reals[k] = RB_NEW(pool, double, n);
    if (!choose_order(pool, f) || !count_fill(f, most_work))
        return NULL;
    double entries = 0;
    for (int step = 0; step < n; step++)
        entries += f->filled[step];
    if (entries > 1e9 || 24 * entries > (double)rb_pool_room(pool))
        return NULL;
    f->lower = (rb_matrix){n, (int)entries, RB_NEW(pool, int, n + 1), RB_NEW(pool, int, entries),
                           RB_NEW(pool, double, entries)};
    for (int step = 0; step < n; step++)
        f->lower.start[step + 1] = f->lower.start[step] + f->filled[step];
    return f;
}

/* Scatters the step's row, and lists the columns of L that it meets, children first. Gives where that list
 * starts; it ends with the array. */
static int find_pattern(rb_ldl *f, int step)
{
    const rb_sparse row = rb_line(&f->wanted, step);
    int first = f->size;
    f->visited_by[step] = step;
    for (int e = 0; e < row.count; e++) {
        int length = 0;
        f->work[row.index[e]] += f->below->value[(int)row.value[e]];
        for (int k = row.index[e]; f->visited_by[k] != step; k = f->parent[k]) {
            f->path[length++] = k;
            f->visited_by[k] = step;
        }
        while (length)
            f->pattern[--first] = f->path[--length];
    }
    return first;
}

/* Much of the work is in the last, dense block, where a column's rows follow each other. */
static void subtract_column(double *restrict work, double amount, const int *restrict index,
                            const double *restrict value, int count)
{
    if (count > 4 && index[count - 1] - index[0] == count - 1) {
        work += index[0];
        for (int e = 0; e < count; e++)
            work[e] -= amount * value[e];
    } else {
        for (int e = 0; e < count; e++)
            work[index[e]] -= amount * value[e];
    }
}

bool rb_factor_ldl(rb_ldl *f)
{
    const rb_matrix *lower = &f->lower;
    for (int step = 0; step < f->size; step++) {
        const double sign = f->signs[f->order[step]];
        double pivot = f->diagonal[f->order[step]] + sign * REGULARIZATION, work = 20;
        f->filled[step] = 0;
        for (int at = find_pattern(f, step); at < f->size; at++) {
            const int k = f->pattern[at], start = lower->start[k], end = start + f->filled[k]++;
            const double entry = f->work[k];
            f->work[k] = 0;
            subtract_column(f->work, entry, lower->index + start, lower->value + start, end - start);
            lower->index[end] = step;
            lower->value[end] = entry * f->reciprocal[k];
            pivot -= entry * lower->value[end];
            work += 10 + 0.5 * (end - start);
        }
        f->reciprocal[step] = 1 / (sign * pivot > LEAST_PIVOT ? pivot : sign * SPARE_PIVOT);
        f->limits->work += work;
        if (step % 256 == 255 && rb_poll(f->limits))
            return false;
    }
    return true;
}

/* out = base + the regularized inverse times `residual`. */
static void add_correction(rb_ldl *f, const double *base, double *out)
{
    double *x = f->work;
    for (int step = 0; step < f->size; step++)
        x[step] = f->residual[f->order[step]];
    for (int step = 0; step < f->size; step++) {
        const rb_sparse column = rb_line(&f->lower, step);
        subtract_column(x, x[step], column.index, column.value, column.count);
    }
    for (int step = f->size - 1; step >= 0; step--) {
        x[step] = x[step] * f->reciprocal[step] - rb_dot(rb_line(&f->lower, step), x);
        out[f->order[step]] = base[f->order[step]] + x[step];
    }
    memset(x, 0, (size_t)f->size * sizeof(double));
    f->limits->work += 2.0 * (f->lower.entries + f->below->entries) + 15.0 * f->size;
}

static double residual_of(rb_ldl *f, const double *x)
{
    for (int i = 0; i < f->size; i++) {
        const rb_sparse row = rb_line(f->below, i);
        f->residual[i] = f->side[i] - f->diagonal[i] * x[i] - rb_dot(row, x);
        rb_add_scaled(f->residual, -x[i], row);
    }
    return rb_largest_of(f->residual, f->size);
}

void rb_solve_ldl(rb_ldl *f, double *side)
{
    const size_t bytes = (size_t)f->size * sizeof(double);
    const double enough = 1e-10 * rb_largest_of(side, f->size);
    memcpy(f->side, side, bytes);
    memcpy(f->residual, side, bytes);
    memset(side, 0, bytes);
    double error = INFINITY;
    for (int k = 0; k <= MOST_REFINEMENTS && error > enough; k++) {
        add_correction(f, side, f->trial);
        const double before = error;
        error = residual_of(f, f->trial);
        if (error < before || !k)
            memcpy(side, f->trial, bytes);
        if (!(error < before / 4))
            return;
    }
}
