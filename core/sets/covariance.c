/* The dense algebra of a covariance matrix, through LAPACK. */
typedef double real;

#include "base/dense.h"
#include "base/order.h"
#include "base/require.h"
#include "base/shared_library.h"
#include "base/watchdog.h"
#include "sets/shape.h"

#include <math.h>
#include <string.h>

/* Fortran passes each string's length after the other arguments. */
void dpstrf_(const char *triangle, const int *n, double *a, const int *stride, int *pivots, int *rank,
             const double *tolerance, double *work, int *info, size_t);
void dsyev_(const char *job, const char *triangle, const int *n, double *a, const int *stride, double *values,
            double *work, const int *work_size, int *info, size_t, size_t);
#define LAPACK(X) X(dpstrf_) X(dsyev_)
RB_LOADED_ON_DEMAND(lapack, "liblapack.so.3", LAPACK)

/* The error of an entry that was summed and stored in 32 bits, for variances of about 1. */
static const double SINGLE_PRECISION = 1e-6;

/* One call of LAPACK, in one block. After the matrix come `size` further numbers, and room to work. */
typedef struct {
    int size, rank, info;
    bool with_vectors;
    double tolerance;
    double matrix[];
} call;

enum { WORK_PER_ROW = 66 };

static size_t bytes_of_call(size_t k)
{
    return sizeof(call) + (k * k + k + WORK_PER_ROW * k + 1) * sizeof(double);
}

static call *new_call(rb_pool *pool, int k)
{
    rb_require_library(pool, &lapack_library);
    call *c = rb_alloc(pool, 1, bytes_of_call((size_t)k));
    c->size = k;
    return c;
}

static double *beyond_matrix(call *c)
{
    return c->matrix + (size_t)c->size * (size_t)c->size;
}

/* `work` is in rough nanoseconds for each cube of the size. False if it was given up. */
static bool run(rb_pool *pool, void (*routine)(void *), call *c, double work)
{
    return rb_run_watched(pool, work * pow(c->size, 3), routine, c, bytes_of_call((size_t)c->size));
}

/* Leaves the eigenvalues beyond the matrix, and the vectors in it. */
static void call_dsyev(void *block)
{
    call *c = block;
    const int work_size = WORK_PER_ROW * c->size + 1;
    lapack.dsyev_(c->with_vectors ? "V" : "N", "L", &c->size, c->matrix, &c->size, beyond_matrix(c),
                  beyond_matrix(c) + c->size, &work_size, &c->info, 1, 1);
}

/* Leaves the pivots beyond the matrix, and the factor in it. */
static void call_dpstrf(void *block)
{
    call *c = block;
    lapack.dpstrf_("U", &c->size, c->matrix, &c->size, (int *)beyond_matrix(c), &c->rank, &c->tolerance,
                   beyond_matrix(c) + c->size, &c->info, 1);
}

static double *eigenvalues_of(rb_pool *pool, call *c)
{
    if (c->size && !run(pool, call_dsyev, c, c->with_vectors ? 3 : 0.5))
        return NULL;
    if (c->info)
        rb_fail(pool, RB_INTERNAL, "/uncertainty/covariance", "LAPACK found no eigenvalues (code %d)",
                c->info);
    return beyond_matrix(c);
}

double *rb_eigenvalues(rb_pool *pool, const rb_shape *shape, double **vectors)
{
    call *c = new_call(pool, shape->size);
    c->with_vectors = vectors;
    memcpy(c->matrix, shape->covariance, (size_t)shape->size * (size_t)shape->size * sizeof(double));
    if (vectors)
        *vectors = c->matrix;
    return eigenvalues_of(pool, c);
}

/* The most that an entry can have moved when the matrix was written with as few digits as it shows:
 * to a number of decimal places, or of significant digits. Short numbers like 0.5 are taken as exact. */
static double export_rounding(const double *entries, size_t count, double largest)
{
    double unit = pow(10, floor(log10(largest)) - 2);
    for (size_t e = 0; e < count && unit > 1e-12 * largest; e++) {
        const double size = fabs(entries[e]);
        while (size > 0.1 * largest && unit > 1e-12 * largest &&
               fabs(size / unit - round(size / unit)) > 1e-3)
            unit /= 10;
    }
    return rb_max(unit / 2, 1e-12 * largest);
}

/* Σ, with each coordinate measured in a unit of its own. */
typedef struct {
    rb_pool *pool;
    rb_shape *shape;
    double *units;
    double error; /* the largest entry of Σ - L Lᵀ, in those units */
} factoring;

static call *call_on_scaled(const factoring *f)
{
    const size_t k = (size_t)f->shape->size;
    call *c = new_call(f->pool, f->shape->size);
    for (size_t i = 0; i < k; i++)
        for (size_t j = 0; j < k; j++)
            c->matrix[i * k + j] = f->shape->covariance[i * k + j] / f->units[i] / f->units[j];
    return c;
}

/* Powers of two. Those of like size share the largest's; a far smaller one must not be taken for noise. */
static double *own_units(rb_pool *pool, const rb_shape *shape, double common)
{
    const size_t k = (size_t)shape->size;
    double *units = rb_filled(pool, shape->size, common);
    for (size_t i = 0; i < k; i++)
        if (shape->covariance[i * k + i] > 0)
            units[i] = rb_min(common, ldexp(32, ilogb(sqrt(shape->covariance[i * k + i]))));
    return units;
}

static void require_symmetry(const factoring *f, double tolerance)
{
    const size_t k = (size_t)f->shape->size;
    const double *entries = f->shape->covariance;
    for (size_t i = 0; i < k; i++) {
        if (entries[i * k + i] < 0)
            rb_fail(f->pool, RB_INVALID, rb_format(f->pool, "/uncertainty/covariance/%zu/%zu", i, i),
                    "the variance %.15g is negative", entries[i * k + i]);
        for (size_t j = 0; j < i; j++)
            if (fabs(entries[i * k + j] - entries[j * k + i]) >
                rb_max(tolerance, SINGLE_PRECISION * f->units[i] * f->units[j]))
                rb_fail(f->pool, RB_INVALID, rb_format(f->pool, "/uncertainty/covariance/%zu/%zu", i, j),
                        "the covariance is not symmetric: this entry is %.15g, and entry [%zu][%zu] is %.15g",
                        entries[i * k + j], j, i, entries[j * k + i]);
    }
}

/* It lies in the rows that were not pivoted on; elsewhere only asymmetry is left. */
static double error_of_root(const factoring *f)
{
    const rb_shape *shape = f->shape;
    const size_t k = (size_t)shape->size, rank = (size_t)shape->rank;
    double error = 0;
    for (size_t a = 0; a < k; a++) {
        for (size_t b = 0; b <= a; b++) {
            const size_t i = (size_t)shape->pivots[a], j = (size_t)shape->pivots[b];
            const double product = b < rank ? shape->covariance[j * k + i]
                                            : dot(shape->root + i * rank, shape->root + j * rank, rank);
            error = rb_max(error, fabs(shape->covariance[i * k + j] - product) / f->units[i] / f->units[j]);
        }
        if (a > rank && rb_is_overdue(f->pool, 0.2 * (double)((a - rank) * rank)))
            rb_fail_as_overdue(f->pool);
    }
    return error;
}

static void pivoted_cholesky(factoring *f, double tolerance)
{
    rb_shape *shape = f->shape;
    const size_t k = (size_t)shape->size;
    call *done = call_on_scaled(f);
    done->tolerance = tolerance;
    if (!run(f->pool, call_dpstrf, done, 0.15))
        rb_fail_as_overdue(f->pool);
    shape->rank = done->rank;
    memcpy(shape->pivots, beyond_matrix(done), k * sizeof(int));
    const size_t rank = (size_t)shape->rank;
    rb_free(f->pool, shape->root);
    shape->root = RB_NEW(f->pool, double, k *rank);
    for (size_t a = 0; a < k; a++) {
        const size_t row = (size_t)--shape->pivots[a];
        for (size_t c = 0; c <= a && c < rank; c++)
            shape->root[row * rank + c] = done->matrix[a * k + c] * f->units[row];
    }
    f->error = error_of_root(f);
    shape->is_root_exact = rank == k && f->error == 0;
    for (size_t i = 0; i < k; i++)
        shape->root_errors[i] = sqrt(f->error) * f->units[i];
    rb_free(f->pool, done);
}

/* False if errors of this size in the entries cannot explain why the matrix is not semidefinite. Leaves its
 * least eigenvalue in `least`, if it needed that. */
static bool factor_despite(factoring *f, double rounding, double *least)
{
    pivoted_cholesky(f, 1e-12);
    if (f->shape->rank == f->shape->size || f->error <= 1e-11)
        return true;
    f->shape->is_rounded = true;
    call *c = call_on_scaled(f);
    const double *eigenvalues = eigenvalues_of(f->pool, c);
    if (!eigenvalues)
        rb_fail_as_overdue(f->pool);
    *least = eigenvalues[0];
    rb_free(f->pool, c);
    /* Independent errors move an eigenvalue by about 1.2 √k times their size. */
    if (*least < -2 * sqrt(f->shape->size) * rounding)
        return false;
    /* Pivots that are mere noise magnify the noise in the rest. A scenario is checked against the root, so
     * with another rule for the rank, results that users have kept would no longer verify. */
    const double noise = rb_max(fabs(*least), 1e-12);
    for (double tolerance = noise / 16; f->error > 50 * noise && tolerance < 50 * noise; tolerance *= 4)
        pivoted_cholesky(f, tolerance);
    return true;
}

static void make_root_empty(rb_pool *pool, rb_shape *shape)
{
    shape->rank = 0;
    shape->is_root_exact = false;
    shape->root = RB_NEW(pool, double, 0);
    for (int a = 0; a < shape->size; a++)
        shape->pivots[a] = a;
}

static void factor(void *context)
{
    factoring f = *(factoring *)context;
    rb_pool *pool = f.pool;
    rb_shape *shape = f.shape;
    const size_t k = (size_t)shape->size;
    double largest = 0, least = 0;
    for (size_t i = 0; i < k; i++)
        rb_require_numbers(pool, shape->covariance + i * k, shape->size, -INFINITY,
                           rb_format(pool, "/uncertainty/covariance/%zu", i));
    for (size_t e = 0; e < k * k; e++)
        largest = rb_max(largest, fabs(shape->covariance[e]));
    shape->pivots = RB_NEW(pool, int, k);
    shape->root_errors = RB_NEW(pool, double, k);
    if (largest == 0) {
        make_root_empty(pool, shape);
        return;
    }
    const double rounding = rb_min(export_rounding(shape->covariance, k * k, largest), 2e-3 * largest),
                 common = ldexp(1, ilogb(sqrt(largest)));
    f.units = own_units(pool, shape, common);
    require_symmetry(&f, rb_min(2.01 * rounding, 1e-4 * largest));
    bool is_uniform = true;
    for (size_t i = 0; i < k; i++)
        is_uniform &= f.units[i] == common;
    if (!is_uniform && !shape->is_coarse && factor_despite(&f, SINGLE_PRECISION, &least))
        return;
    /* A fixed number of decimals leaves errors of one size everywhere. */
    f.units = rb_filled(pool, shape->size, common);
    if (!factor_despite(&f, rb_max(rounding / common / common, is_uniform ? SINGLE_PRECISION : 0), &least))
        rb_fail(pool, RB_INVALID, "/uncertainty/covariance",
                "the covariance is not positive semidefinite: its least eigenvalue is %.6g, and its largest "
                "entry %.6g; rounding of the entries cannot explain that",
                least * common * common, largest);
}

void rb_factor_covariance(rb_pool *pool, rb_shape *shape)
{
    rb_error error;
    if (rb_guard(pool, factor, &(factoring){pool, shape}, &error))
        return;
    if (error.code != RB_OVERDUE)
        rb_raise(pool, &error);
    make_root_empty(pool, shape);
    shape->is_unprepared = true;
}

rb_shape rb_coarsely_factored(rb_pool *pool, const rb_shape *shape)
{
    rb_shape coarse = *shape;
    coarse.root = NULL;
    coarse.memo = NULL;
    coarse.is_coarse = true;
    factor(&(factoring){pool, &coarse});
    return coarse;
}

double rb_std_dev_of(const rb_shape *shape, int r)
{
    return shape->std_dev ? shape->std_dev[r]
                          : hypot(sqrt(shape->covariance[(size_t)r * (size_t)shape->size + (size_t)r]),
                                  shape->root_errors[r]);
}

double rb_squared_norm(rb_pool *pool, const rb_shape *shape, rb_sparse scenario)
{
    double sum = 0;
    if (shape->std_dev) {
        for (int e = 0; e < scenario.count; e++) {
            const double share =
                scenario.value[e] == 0 ? 0 : scenario.value[e] / shape->std_dev[scenario.index[e]];
            sum += share * share;
        }
        return sum;
    }
    double *delta = rb_dense_of(pool, scenario, shape->size), *w = RB_NEW(pool, double, shape->rank);
    for (int a = 0; a < shape->size; a++) {
        const double *row = shape->root + (size_t)shape->pivots[a] * (size_t)shape->rank;
        const double rest =
            delta[shape->pivots[a]] - dot(row, w, (size_t)(a < shape->rank ? a : shape->rank));
        if (a < shape->rank) {
            w[a] = rest / row[a];
            sum += w[a] * w[a];
        } else if (fabs(rest) > 1e-6 * shape->radius * rb_std_dev_of(shape, shape->pivots[a])) {
            sum = INFINITY;
        }
    }
    rb_free(pool, delta);
    rb_free(pool, w);
    return sum;
}

void rb_apply_covariance(rb_pool *pool, const rb_shape *shape, rb_sparse v, double *out)
{
    const size_t k = (size_t)shape->size, rank = (size_t)shape->rank;
    memset(out, 0, k * sizeof(double));
    if (shape->std_dev) {
        for (int e = 0; e < v.count; e++)
            out[v.index[e]] = v.value[e] * shape->std_dev[v.index[e]] * shape->std_dev[v.index[e]];
    } else if (shape->is_root_exact) {
        for (int e = 0; e < v.count; e++)
            add(out, v.value[e], shape->covariance + (size_t)v.index[e] * k, k);
    } else {
        double *w = RB_NEW(pool, double, rank);
        for (int e = 0; e < v.count; e++)
            add(w, v.value[e], shape->root + (size_t)v.index[e] * rank, rank);
        for (size_t r = 0; r < k; r++)
            out[r] = dot(shape->root + r * rank, w, rank);
        rb_free(pool, w);
    }
}
