/* An explicit basis inverse, which is fastest for few rows. Its column for a row with a basic slack is
 * minus a unit vector, so only the columns of the tight rows are stored. */
#include "engines/simplex/simplex.h"

#include <math.h>
#include <string.h>

/* Pivots after which rounding error is cleared out, at the cost of an inversion. Checked on cover-factors. */
enum { MOST_AGE = 3000 };

typedef struct {
    int tight;
    int *slot; /* row -> stored column, or -1 */
    int *slot_row;
    double *columns;
    int age;
} matrix;

typedef struct {
    matrix now, saved;
} inverse;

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

static matrix *matrix_of(const rb_simplex *s)
{
    return &((inverse *)s->inverse)->now;
}

static double *stored(const rb_simplex *s, int slot)
{
    return matrix_of(s)->columns + (size_t)slot * (size_t)s->stride;
}

static matrix new_matrix(const rb_simplex *s)
{
    rb_pool *pool = s->lp->pool;
    const size_t slots = (size_t)(s->n < s->stride ? s->n : s->stride) + 1;
    return (matrix){.slot = RB_NEW(pool, int, s->stride),
                    .slot_row = RB_NEW(pool, int, slots),
                    .columns =
                        rb_aligned(rb_resize(pool, NULL, slots * (size_t)s->stride + 3, sizeof(double)))};
}

static void create(rb_simplex *s)
{
    s->inverse = RB_COPY(s->lp->pool, &(inverse){new_matrix(s)}, 1);
    for (int p = 0; p < s->stride; p++)
        s->entering.index[p] = s->change.index[p] = p;
}

static bool is_stale(const rb_simplex *s)
{
    return matrix_of(s)->age > MOST_AGE;
}

static void solve(rb_simplex *s, rb_sparse *out)
{
    const inverse *v = s->inverse;
    double *sum = memset(out->value, 0, (size_t)s->m * sizeof(double));
    for (int w = 0; w < rb_words_for(s->m); w++)
        for (; s->rhs_marks[w]; s->rhs_marks[w] &= s->rhs_marks[w] - 1) {
            const int i = 64 * w + __builtin_ctzll(s->rhs_marks[w]);
            if (v->now.slot[i] < 0)
                sum[s->basis.position[s->n + i]] -= s->rhs[i];
            else if (s->rhs[i] != 0)
                add_multiple(sum, s->rhs[i], stored(s, v->now.slot[i]), s->m);
            s->rhs[i] = 0;
        }
    out->count = s->m;
}

static void extract_row(rb_simplex *s, int position)
{
    const matrix *a = matrix_of(s);
    int count = 0;
    for (int slot = 0; slot < a->tight; slot++) {
        double *entry = stored(s, slot) + position;
        *entry = fabs(*entry) < RB_ZERO_TOLERANCE ? 0 : *entry;
        s->rho.index[count] = a->slot_row[slot];
        s->rho.value[count] = *entry;
        count += *entry != 0;
    }
    s->rho.count = count;
    if (s->basis.head[position] >= s->n)
        rb_push(&s->rho, s->basis.head[position] - s->n, -1);
}

static void solve_transposed(rb_simplex *s)
{
    const matrix *a = matrix_of(s);
    for (int i = 0; i < s->m; i++)
        s->dual[i] = a->slot[i] < 0 ? -s->tau[s->basis.position[s->n + i]]
                                    : inner_product(s->tau, stored(s, a->slot[i]), s->m);
    s->lp->limits->work += 0.2 * s->m * a->tight;
}

static void update(rb_simplex *s, int position, int variable)
{
    matrix *a = matrix_of(s);
    const int leaving = s->basis.head[position];
    const double pivot = s->pivot, *entering = s->entering.value;
    if (leaving >= s->n) {
        double *unit = memset(stored(s, a->tight), 0, (size_t)s->m * sizeof(double));
        unit[position] = -1;
        a->slot_row[a->tight] = leaving - s->n;
        a->slot[leaving - s->n] = a->tight++;
    }
    memset(s->tau, 0, (size_t)s->m * sizeof(double));
    for (int e = 0; e < s->rho.count; e++) {
        const double rho = s->rho.value[e];
        double *column = stored(s, a->slot[s->rho.index[e]]);
        eliminate(column, s->tau, entering, rho, rho / pivot, s->m);
        column[position] = rho / pivot;
    }
    s->lp->limits->work += (4 + 0.2 * s->rho.count) * s->m;
    if (variable >= s->n) {
        const int freed = a->slot[variable - s->n], last = --a->tight;
        memmove(stored(s, freed), stored(s, last), (size_t)s->m * sizeof(double));
        a->slot_row[freed] = a->slot_row[last];
        a->slot[a->slot_row[freed]] = freed;
        a->slot[variable - s->n] = -1;
    }
    a->age++;
}

/* Pivots the basic columns back into the basis of all s. */
static void build(rb_simplex *s)
{
    matrix *a = matrix_of(s);
    rb_pool *scratch = rb_pool_open(s->lp->pool);
    const rb_indices basic = {s->m, RB_COPY(scratch, s->basis.head, s->m)};
    signed char *statuses = RB_NEW(scratch, signed char, s->n + s->m);
    for (int p = 0; p < s->m; p++)
        statuses[basic.index[p]] = RB_BASIC;
    rb_simplex_clear_basis(s);
    a->tight = 0;
    for (int i = 0; i < s->m; i++)
        a->slot[i] = -1;
    rb_simplex_pivot_in(s, basic, statuses);
    a->age = 0;
    rb_pool_close(scratch);
}

static void add_row(rb_simplex *s)
{
    matrix *a = matrix_of(s);
    const int i = s->m;
    const rb_sparse row = rb_line(&s->rows, i);
    memset(s->tau, 0, (size_t)s->m * sizeof(double));
    for (int e = 0; e < row.count; e++)
        if (s->basis.position[row.index[e]] >= 0)
            s->tau[s->basis.position[row.index[e]]] = row.value[e];
    for (int slot = 0; slot < a->tight; slot++) {
        double *column = stored(s, slot);
        column[i] = inner_product(s->tau, column, s->m);
        s->basis.weight[i] += column[i] * column[i];
    }
    a->slot[i] = -1;
}

static void drop_rows(rb_simplex *s, const int *renumbered, const int *source)
{
    matrix *a = matrix_of(s);
    for (int p = 0; p < s->m; p++) {
        for (int slot = 0; source[p] != p && slot < a->tight; slot++)
            stored(s, slot)[p] = stored(s, slot)[source[p]];
        a->slot[p] = -1;
    }
    for (int slot = 0; slot < a->tight; slot++) {
        a->slot_row[slot] = renumbered[a->slot_row[slot]];
        a->slot[a->slot_row[slot]] = slot;
    }
}

static void copy_matrix(const rb_simplex *s, matrix *to, const matrix *from)
{
    const size_t m = (size_t)s->m, stride = (size_t)s->stride;
    to->tight = from->tight;
    to->age = from->age;
    memcpy(to->slot, from->slot, m * sizeof(int));
    memcpy(to->slot_row, from->slot_row, (size_t)from->tight * sizeof(int));
    for (size_t slot = 0; slot < (size_t)from->tight; slot++)
        memcpy(to->columns + slot * stride, from->columns + slot * stride, m * sizeof(double));
    s->lp->limits->work += 0.2 * s->m * from->tight;
}

static void save(rb_simplex *s)
{
    inverse *both = s->inverse;
    if (!both->saved.slot)
        both->saved = new_matrix(s);
    copy_matrix(s, &both->saved, &both->now);
}

static void restore(rb_simplex *s)
{
    inverse *both = s->inverse;
    copy_matrix(s, &both->now, &both->saved);
}

const rb_inverse_form rb_dense_inverse = {true,        create,           is_stale, build,   solve,
                                          extract_row, solve_transposed, update,   add_row, drop_rows,
                                          save,        restore};
