/* The dense algebra of a covariance matrix, through LAPACK. */
#include "base/shared_library.h"
#include "sets/set.h"

#include <math.h>
#include <string.h>

/* Fortran passes each string's length after the other arguments. */
void dpstrf_(const char *triangle, const int *n, double *a, const int *stride, int *pivots, int *rank,
             const double *tolerance, double *work, int *info, size_t);
void dsyev_(const char *job, const char *triangle, const int *n, double *a, const int *stride, double *values,
            double *work, const int *work_size, int *info, size_t, size_t);
#define LAPACK(X) X(dpstrf_) X(dsyev_)
RB_LOADED_ON_DEMAND(lapack, "liblapack.so.3", LAPACK)

double *rb_eigenvalues(rb_pool *pool, const rb_set *set, double **vectors)
{
    const int k = set->size, work_size = 66 * k + 1;
    double *values = RB_NEW(pool, double, k), *work = RB_NEW(pool, double, work_size);
    double *matrix = RB_COPY(pool, set->covariance, (size_t)k * (size_t)k);
    int info = 0;
    rb_require_library(pool, &lapack_library);
    if (k)
        lapack.dsyev_(vectors ? "V" : "N", "L", &k, matrix, &k, values, work, &work_size, &info, 1, 1);
    if (info)
        rb_fail(pool, RB_INTERNAL, "/uncertainty/covariance", "LAPACK found no eigenvalues (code %d)", info);
    rb_free(pool, work);
    if (vectors)
        *vectors = matrix;
    else
        rb_free(pool, matrix);
    return values;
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

static void require_symmetry(rb_pool *pool, const rb_set *set, double tolerance)
{
    const size_t k = (size_t)set->size;
    for (size_t i = 0; i < k; i++) {
        if (set->covariance[i * k + i] < 0)
            rb_fail(pool, RB_INVALID, rb_format(pool, "/uncertainty/covariance/%zu/%zu", i, i),
                    "the variance %.15g is negative", set->covariance[i * k + i]);
        for (size_t j = 0; j < i; j++)
            if (fabs(set->covariance[i * k + j] - set->covariance[j * k + i]) > tolerance)
                rb_fail(pool, RB_INVALID, rb_format(pool, "/uncertainty/covariance/%zu/%zu", i, j),
                        "the covariance is not symmetric: this entry is %.15g, and entry [%zu][%zu] is %.15g",
                        set->covariance[i * k + j], j, i, set->covariance[j * k + i]);
    }
}

/* The largest entry of Σ - L Lᵀ in the rows that were not pivoted on; elsewhere only asymmetry is left. */
static double root_error(const rb_set *set)
{
    const size_t k = (size_t)set->size;
    double error = 0;
    for (size_t a = 0; a < k; a++)
        for (size_t b = 0; b <= a; b++) {
            const size_t i = (size_t)set->pivots[a], j = (size_t)set->pivots[b];
            double rest = b < (size_t)set->rank ? set->covariance[j * k + i] : 0;
            for (int c = 0; b >= (size_t)set->rank && c < set->rank; c++)
                rest += set->root[i * (size_t)set->rank + c] * set->root[j * (size_t)set->rank + c];
            error = rb_max(error, fabs(set->covariance[i * k + j] - rest));
        }
    return error;
}

static void pivoted_cholesky(rb_pool *pool, rb_set *set, double tolerance)
{
    const size_t k = (size_t)set->size;
    double *factor = RB_COPY(pool, set->covariance, k * k), *work = RB_NEW(pool, double, 2 * k);
    int info = 0;
    rb_require_library(pool, &lapack_library);
    lapack.dpstrf_("U", &set->size, factor, &set->size, set->pivots, &set->rank, &tolerance, work, &info, 1);
    rb_free(pool, set->root);
    set->root = RB_NEW(pool, double, k *(size_t)set->rank);
    for (size_t a = 0; a < k; a++) {
        const size_t row = (size_t)--set->pivots[a], rank = (size_t)set->rank;
        memcpy(set->root + row * rank, factor + a * k, (a < rank ? a + 1 : rank) * sizeof(double));
    }
    set->root_error = root_error(set);
    rb_free(pool, factor);
    rb_free(pool, work);
}

void rb_factor_covariance(rb_pool *pool, rb_set *set)
{
    const size_t k = (size_t)set->size;
    double largest = 0;
    for (size_t i = 0; i < k; i++)
        rb_require_numbers(pool, set->covariance + i * k, set->size, -INFINITY,
                           rb_format(pool, "/uncertainty/covariance/%zu", i));
    for (size_t e = 0; e < k * k; e++)
        largest = rb_max(largest, fabs(set->covariance[e]));
    set->pivots = RB_NEW(pool, int, k);
    if (largest == 0) {
        set->root = RB_NEW(pool, double, 0);
        for (int a = 0; a < set->size; a++)
            set->pivots[a] = a;
        return;
    }
    const double rounding = rb_min(export_rounding(set->covariance, k * k, largest), 2e-3 * largest);
    require_symmetry(pool, set, rb_min(2.01 * rounding, 1e-4 * largest));
    pivoted_cholesky(pool, set, 1e-12 * largest);
    if (set->rank == set->size || set->root_error <= 1e-11 * largest)
        return;

    /* Independent errors of this size move an eigenvalue by about 1.2 √k times as much. */
    const double least = rb_eigenvalues(pool, set, NULL)[0];
    if (least < -2 * sqrt((double)k) * rounding)
        rb_fail(pool, RB_INVALID, "/uncertainty/covariance",
                "the covariance is not positive semidefinite: its least eigenvalue is %.6g, and its largest "
                "entry "
                "%.6g; rounding of the entries cannot explain that",
                least, largest);
    /* Pivots that are mere noise magnify the noise in the rest. */
    const double noise = rb_max(fabs(least), 1e-12 * largest);
    for (double tolerance = noise / 16; set->root_error > 50 * noise && tolerance < 50 * noise;
         tolerance *= 4)
        pivoted_cholesky(pool, set, tolerance);
}

double rb_squared_norm(rb_pool *pool, const rb_set *set, rb_sparse scenario)
{
    double sum = 0;
    if (set->std_dev) {
        for (int e = 0; e < scenario.count; e++) {
            const double share =
                scenario.value[e] == 0 ? 0 : scenario.value[e] / set->std_dev[scenario.index[e]];
            sum += share * share;
        }
        return sum;
    }
    double *delta = rb_dense_of(pool, scenario, set->size), *w = RB_NEW(pool, double, set->rank);
    const double longest = set->rank ? set->root[(size_t)set->pivots[0] * (size_t)set->rank] : 0;
    for (int a = 0; a < set->size; a++) {
        const double *row = set->root + (size_t)set->pivots[a] * (size_t)set->rank;
        double rest = delta[set->pivots[a]];
        for (int c = 0; c < a && c < set->rank; c++)
            rest -= row[c] * w[c];
        if (a < set->rank) {
            w[a] = rest / row[a];
            sum += w[a] * w[a];
        } else if (fabs(rest) > 1e-6 * set->radius * longest) {
            sum = INFINITY;
        }
    }
    rb_free(pool, delta);
    rb_free(pool, w);
    return sum;
}

void rb_apply_covariance(rb_pool *pool, const rb_set *set, rb_sparse v, double *out)
{
    const size_t k = (size_t)set->size, rank = (size_t)set->rank;
    memset(out, 0, k * sizeof(double));
    if (set->std_dev) {
        for (int e = 0; e < v.count; e++)
            out[v.index[e]] = v.value[e] * set->std_dev[v.index[e]] * set->std_dev[v.index[e]];
    } else if (rank == k && set->root_error == 0) {
        for (int e = 0; e < v.count; e++)
            for (size_t r = 0; r < k; r++)
                out[r] += v.value[e] * set->covariance[(size_t)v.index[e] * k + r];
    } else {
        double *w = RB_NEW(pool, double, rank);
        for (int e = 0; e < v.count; e++)
            for (size_t c = 0; c < rank; c++)
                w[c] += v.value[e] * set->root[(size_t)v.index[e] * rank + c];
        for (size_t r = 0; r < k; r++)
            for (size_t c = 0; c < rank; c++)
                out[r] += set->root[r * rank + c] * w[c];
        rb_free(pool, w);
    }
}
