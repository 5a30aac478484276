/* The basis inverse as sparse LU factors, with Forrest and Tomlin's update.
 *
 * An exchange retires the leaving column's step, and appends a step with a row transformation and a new
 * column of U, the spike. A retired step's reciprocal is 0, so the entries that still name it do no harm.
 * Nothing is ever deleted, and restoring a saved basis just drops the later steps.
 *
 * A solve whose result is likely to be sparse marks the steps that its vector reaches, and visits only those.
 * Any other sweeps over all entries in one loop, since most columns are too short for a loop of their own. */
#include "engines/simplex/factors.h"

#include <math.h>
#include <string.h>

/* Pivots between two factorizations at most, and those after a save in which none is due. More save
 * factorizations, and slow each solve. Checked on model. */
enum { MOST_UPDATES = 150, SPARED_UPDATES = 25, MORE_STEPS = MOST_UPDATES + SPARED_UPDATES + 1 };
static const double DUST = 1e-18;

typedef struct {
    int step;
    double reciprocal;
} retired_step;

/* Solves of one kind have results of like size. */
typedef enum { FOR_ENTERING, FOR_CHANGE, FOR_TAU, FOR_RHO, KINDS } solve_kind;

typedef struct {
    rb_factors factors;
    int *lower_column, *upper_column; /* the step of each entry */
    double usual_count[KINDS];
    uint64_t *has_lower;       /* marks the steps whose column of L is not empty */
    rb_matrix transformations; /* per update: the multiples of other rows that are added to the retired one */
    retired_step retired[MORE_STEPS];
    bool is_void;
    double cost, spent; /* the work of a factorization, and what the updates have added to solves since */
    int saved_updates;  /* -1 if the saved basis is not among those that the updates led through */

    double *x; /* per step: the vector of the solve under way, which is 0 between solves */
    uint64_t *marks;
    rb_sparse spike, multiples; /* halfway results of the last solves for `entering` and for `rho` */
    rb_sparse result;
} inverse;

static void create(rb_simplex *s)
{
    rb_pool *pool = s->lp->pool;
    const int steps = s->stride + MORE_STEPS;
    const inverse made = {.factors = {.row_at = RB_NEW(pool, int, s->stride),
                                      .position_at = RB_NEW(pool, int, steps),
                                      .step_of_row = RB_NEW(pool, int, s->stride),
                                      .step_of_position = RB_NEW(pool, int, s->stride),
                                      .reciprocal = RB_NEW(pool, double, steps)},
                          .has_lower = rb_new_marks(pool, steps),
                          .x = RB_NEW(pool, double, steps + 8),
                          .marks = rb_new_marks(pool, steps),
                          .spike = rb_sparse_new(pool, steps + 8),
                          .multiples = rb_sparse_new(pool, steps + 8),
                          .result = rb_sparse_new(pool, steps)};
    s->inverse = RB_COPY(pool, &made, 1);
}

static bool is_stale(const rb_simplex *s)
{
    const inverse *v = s->inverse;
    const int updates = v->transformations.lines;
    const bool is_spared = v->saved_updates >= 0 && updates < v->saved_updates + SPARED_UPDATES;
    return v->is_void || (!is_spared && (updates >= MOST_UPDATES || v->spent > v->cost));
}

static void list_columns(rb_pool *pool, const rb_matrix *matrix, int first, int **column)
{
    RB_RESERVE(pool, *column, matrix->entries);
    for (int step = first; step < matrix->lines; step++)
        for (int e = matrix->start[step]; e < matrix->start[step + 1]; e++)
            (*column)[e] = step;
}

static void build(rb_simplex *s)
{
    inverse *v = s->inverse;
    const double before = s->lp->limits->work;
    rb_factor_basis(s, &v->factors);
    memset(v->has_lower, 0, rb_words_for(s->m) * sizeof(uint64_t));
    for (int step = v->factors.slack_steps; step < s->m; step++)
        if (rb_line(&v->factors.lower, step).count)
            rb_mark(v->has_lower, step);
    list_columns(s->lp->pool, &v->factors.lower, v->factors.slack_steps, &v->lower_column);
    list_columns(s->lp->pool, &v->factors.upper, v->factors.slack_steps, &v->upper_column);
    v->cost = s->lp->limits->work - before + 2.0 * s->rows.entries;
    v->transformations.lines = v->transformations.entries = 0;
    v->spent = 0;
    v->is_void = false;
    v->saved_updates = -1;
}

/* Gives its work. */
static inline int add_line(const inverse *v, double scale, rb_sparse line)
{
    double *restrict x = v->x;
    uint64_t *restrict marks = v->marks;
    for (int e = 0; e < line.count; e++) {
        x[line.index[e]] += scale * line.value[e];
        rb_mark(marks, line.index[e]);
    }
    return line.count + 6;
}

static inline void set_entry(const inverse *v, int step, double value)
{
    v->x[step] = value;
    rb_mark(v->marks, step);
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

static void gather(const inverse *v, bool is_swept, rb_sparse *out)
{
    const int steps = v->factors.upper.lines;
    int count = 0;
    /* A sweep sets no marks, but most of its vector is still 0 halfway. */
    for (int first = 0; is_swept && first < steps; first += 8) {
        uint64_t bits[8], any = 0;
        memcpy(bits, v->x + first, sizeof bits);
        for (int k = 0; k < 8; k++)
            any |= bits[k];
        v->marks[first / 64] |= (uint64_t)(any << 1 ? 255 : 0) << first % 64;
    }
    for (int w = 0; w < rb_words_for(steps); w++)
        for (uint64_t left = v->marks[w]; left; left &= left - 1) {
            const int step = out->index[count] = 64 * w + __builtin_ctzll(left);
            out->value[count] = v->x[step];
            count += fabs(v->x[step]) > DUST;
        }
    out->count = count;
}

/* Moves the first so many steps to `out`, each times its scale if there are any, and under its name. */
static void sweep_out(const inverse *v, int steps, const double *scales, const int *names, double dust,
                      rb_sparse *out)
{
    double *restrict x = v->x, *restrict value = out->value;
    int *restrict index = out->index, count = 0;
    for (int step = 0; step < steps; step++) {
        const double entry = value[count] = scales ? x[step] * scales[step] : x[step];
        index[count] = names[step];
        count += fabs(entry) > dust;
    }
    out->count = count;
    memset(x, 0, (size_t)steps * sizeof(double));
    memset(v->marks, 0, rb_words_for(steps) * sizeof(uint64_t));
}

static bool sweeps(const inverse *v, solve_kind kind)
{
    const rb_factors *f = &v->factors;
    return 15 * v->usual_count[kind] > f->lower.entries + f->upper.entries + f->upper.lines;
}

static void note_result(inverse *v, solve_kind kind, rb_sparse result)
{
    v->usual_count[kind] += 0.1 * (result.count - v->usual_count[kind]);
}

static void sweep_lower(rb_simplex *s, const inverse *v)
{
    const rb_matrix lower = v->factors.lower;
    double *x = v->x;
    for (int e = 0; e < lower.entries; e++)
        x[lower.index[e]] -= lower.value[e] * x[v->lower_column[e]];
    s->lp->limits->work += lower.entries;
}

static void visit_lower(rb_simplex *s, const inverse *v)
{
    long work = 0;
    for (int w = 0; w < rb_words_for(s->m); w++)
        for (uint64_t ahead = v->has_lower[w], left; (left = v->marks[w] & ahead);) {
            const int step = 64 * w + __builtin_ctzll(left);
            ahead &= ~(left ^ (left - 1));
            if (fabs(v->x[step]) > DUST)
                work += add_line(v, -v->x[step], rb_line(&v->factors.lower, step));
        }
    s->lp->limits->work += (double)work;
}

static void transform_rows(rb_simplex *s, inverse *v)
{
    double *x = v->x;
    for (int k = 0; k < v->transformations.lines; k++) {
        const double value = x[v->retired[k].step] + dot(rb_line(&v->transformations, k), x);
        x[v->retired[k].step] = 0;
        x[s->m + k] = value;
        v->marks[(s->m + k) / 64] |= (uint64_t)(value != 0) << (s->m + k) % 64;
    }
    const double added = 0.6 * v->transformations.entries + 3.0 * v->transformations.lines;
    v->spent += added;
    s->lp->limits->work += added;
}

static void sweep_upper(rb_simplex *s, inverse *v, rb_sparse *out)
{
    const rb_factors *f = &v->factors;
    const rb_matrix upper = f->upper;
    double *x = v->x;
    for (int e = upper.entries - 1; e >= 0; e--)
        x[upper.index[e]] -= upper.value[e] * f->reciprocal[v->upper_column[e]] * x[v->upper_column[e]];
    sweep_out(v, upper.lines, f->reciprocal, f->position_at, DUST, out);
    v->spent += upper.entries - f->upper_by_row.entries;
    s->lp->limits->work += upper.entries + upper.lines;
}

static void visit_upper(rb_simplex *s, const inverse *v, rb_sparse *out)
{
    const rb_factors *f = &v->factors;
    double *x = v->x;
    long work = 0;
    int count = 0;
    for (int w = rb_words_for(f->upper.lines) - 1; w >= f->slack_steps / 64; w--)
        while (v->marks[w]) {
            const int bit = 63 - __builtin_clzll(v->marks[w]), step = 64 * w + bit;
            const double value = x[step] * f->reciprocal[step];
            v->marks[w] ^= 1ULL << bit;
            x[step] = 0;
            if (fabs(value) > DUST) {
                out->index[count] = f->position_at[step];
                out->value[count++] = value;
                work += add_line(v, -value, rb_line(&f->upper, step));
            }
        }
    for (int w = 0; w < f->slack_steps / 64; w++)
        for (; v->marks[w]; v->marks[w] &= v->marks[w] - 1) {
            const int step = 64 * w + __builtin_ctzll(v->marks[w]);
            out->index[count] = f->position_at[step];
            out->value[count] = x[step] * f->reciprocal[step];
            count += fabs(out->value[count]) > DUST;
            x[step] = 0;
        }
    out->count = count;
    s->lp->limits->work += (double)work + 3.0 * count + s->m / 16.0;
}

/* Multiplies the vector by the inverse, and moves it to `out`, by position. */
static void solve_from_right(rb_simplex *s, inverse *v, solve_kind kind, rb_sparse *out)
{
    const bool is_swept = sweeps(v, kind);
    (is_swept ? sweep_lower : visit_lower)(s, v);
    transform_rows(s, v);
    if (kind == FOR_ENTERING)
        gather(v, is_swept, &v->spike);
    if (is_swept)
        sweep_upper(s, v, out);
    else
        visit_upper(s, v, out);
    note_result(v, kind, *out);
}

static void solve(rb_simplex *s, rb_sparse *out)
{
    inverse *v = s->inverse;
    for (int w = 0; w < rb_words_for(s->m); w++)
        for (; s->rhs_marks[w]; s->rhs_marks[w] &= s->rhs_marks[w] - 1) {
            const int i = 64 * w + __builtin_ctzll(s->rhs_marks[w]);
            set_entry(v, v->factors.step_of_row[i], s->rhs[i]);
            s->rhs[i] = 0;
        }
    solve_from_right(s, v, out == &s->entering ? FOR_ENTERING : FOR_CHANGE, out);
}

/* The same steps, transposed. Entries up to `dust` count as 0. */

static void apply_upper_from_left(rb_simplex *s, inverse *v, double dust)
{
    const rb_factors *f = &v->factors;
    double *x = v->x;
    long work = 0;
    for (int w = 0; w < rb_words_for(s->m); w++) {
        uint64_t ahead = 64 * (w + 1) <= s->m ? ~0ULL : (1ULL << s->m % 64) - 1;
        for (uint64_t left; (left = v->marks[w] & ahead);) {
            const int step = 64 * w + __builtin_ctzll(left);
            ahead &= ~(left ^ (left - 1));
            x[step] = fabs(x[step]) > dust ? x[step] * f->reciprocal[step] : 0;
            if (x[step] != 0)
                work += add_line(v, -x[step], rb_line(&f->upper_by_row, step));
        }
    }
    double added = 0;
    for (int step = s->m; step < f->upper.lines; step++) {
        if (f->reciprocal[step] == 0)
            continue;
        const double value = x[step] - dot(rb_line(&f->upper, step), x);
        x[step] = 0;
        if (fabs(value) > dust)
            set_entry(v, step, value * f->reciprocal[step]);
        added += 4 + 0.6 * rb_line(&f->upper, step).count;
    }
    v->spent += 1.5 * added;
    s->lp->limits->work += (double)work + added;
}

static void apply_lower_from_left(rb_simplex *s, inverse *v, bool is_swept, double dust, rb_sparse *out)
{
    const rb_factors *f = &v->factors;
    double *x = v->x;
    long work = 0;
    for (int k = v->transformations.lines - 1; k >= 0; k--) {
        const double value = x[s->m + k];
        if (value != 0) {
            x[s->m + k] = 0;
            set_entry(v, v->retired[k].step, value);
            work += add_line(v, value, rb_line(&v->transformations, k));
        }
    }
    v->spent += (double)work;
    if (is_swept) {
        for (int e = f->lower.entries - 1; e >= 0; e--)
            x[v->lower_column[e]] -= f->lower.value[e] * x[f->lower.index[e]];
        memset(v->marks, 0, rb_words_for(f->upper.lines) * sizeof(uint64_t));
        sweep_out(v, s->m, NULL, f->row_at, dust, out);
        s->lp->limits->work += (double)work + f->lower.entries + s->m;
        return;
    }
    int count = 0;
    for (int w = rb_words_for(f->upper.lines) - 1; w >= 0; w--)
        while (v->marks[w]) {
            const int bit = 63 - __builtin_clzll(v->marks[w]), step = 64 * w + bit;
            const double value = x[step];
            v->marks[w] ^= 1ULL << bit;
            x[step] = 0;
            if (fabs(value) > dust) {
                out->index[count] = f->row_at[step];
                out->value[count++] = value;
                work += add_line(v, -value, rb_line(&f->lower_by_row, step));
            }
        }
    out->count = count;
    s->lp->limits->work += (double)work + s->m / 16.0;
}

static void extract_row(rb_simplex *s, int position)
{
    inverse *v = s->inverse;
    set_entry(v, v->factors.step_of_position[position], 1);
    apply_upper_from_left(s, v, RB_ZERO_TOLERANCE / 10);
    gather(v, false, &v->multiples);
    apply_lower_from_left(s, v, sweeps(v, FOR_RHO), RB_ZERO_TOLERANCE / 10, &s->rho);
    note_result(v, FOR_RHO, s->rho);
}

static void solve_transposed(rb_simplex *s)
{
    inverse *v = s->inverse;
    for (int p = 0; p < s->m; p++)
        if (s->tau[p] != 0)
            set_entry(v, v->factors.step_of_position[p], s->tau[p]);
    apply_upper_from_left(s, v, 0);
    apply_lower_from_left(s, v, true, 0, &v->result);
    memset(s->dual, 0, (size_t)s->m * sizeof(double));
    rb_add_scaled(s->dual, 1, v->result);
    s->lp->limits->work += s->m;
}

static void compute_tau(rb_simplex *s, inverse *v)
{
    for (int e = 0; e < s->rho.count; e++)
        set_entry(v, v->factors.step_of_row[s->rho.index[e]], s->rho.value[e]);
    solve_from_right(s, v, FOR_TAU, &v->result);
    for (int e = 0; e < s->entering.count; e++)
        s->tau[s->entering.index[e]] = 0;
    for (int e = 0; e < v->result.count; e++)
        s->tau[v->result.index[e]] = v->result.value[e];
}

/* Ends a line with the scaled entries of all steps but one. */
static void append_without(rb_pool *pool, rb_matrix *matrix, rb_sparse entries, double scale, int left_out)
{
    rb_matrix_reserve(pool, matrix, entries.count);
    int count = matrix->entries;
    for (int e = 0; e < entries.count; e++) {
        matrix->index[count] = entries.index[e];
        matrix->value[count] = scale * entries.value[e];
        count += entries.index[e] != left_out;
    }
    matrix->entries = count;
    rb_matrix_end_line(pool, matrix);
}

static void update(rb_simplex *s, int position, int variable)
{
    inverse *v = s->inverse;
    rb_factors *f = &v->factors;
    (void)variable;
    compute_tau(s, v);
    const int old = f->step_of_position[position], step = f->step_of_position[position] = f->upper.lines;
    v->retired[v->transformations.lines] = (retired_step){old, f->reciprocal[old]};
    append_without(s->lp->pool, &v->transformations, v->multiples, 1 / f->reciprocal[old], old);
    append_without(s->lp->pool, &f->upper, v->spike, 1, old);
    list_columns(s->lp->pool, &f->upper, step, &v->upper_column);
    f->position_at[step] = position;
    f->reciprocal[step] = f->reciprocal[old] / s->pivot;
    f->reciprocal[old] = 0;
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
    if (3 * v->spent > v->cost || v->transformations.lines > MOST_UPDATES)
        build(s);
    v->saved_updates = v->transformations.lines;
}

static void restore(rb_simplex *s)
{
    inverse *v = s->inverse;
    rb_factors *f = &v->factors;
    if (v->saved_updates < 0) {
        build(s);
        v->saved_updates = 0;
    }
    while (v->transformations.lines > v->saved_updates) {
        const retired_step old = v->retired[--v->transformations.lines];
        f->step_of_position[f->position_at[--f->upper.lines]] = old.step;
        f->reciprocal[old.step] = old.reciprocal;
        f->upper.entries = f->upper.start[f->upper.lines];
        v->transformations.entries = v->transformations.start[v->transformations.lines];
    }
}

const rb_inverse_form rb_sparse_inverse = {false,       create,           is_stale, build,     solve,
                                           extract_row, solve_transposed, update,   make_void, drop_rows,
                                           save,        restore};
