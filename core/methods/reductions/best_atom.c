/* A two-sided ellipsoid: the best solution of the decomposition. If D·Fᵀ >= 0, for D = radius·Σ^½, then
 * |D Fᵀx| lies between 1ᵀD Fᵀx / √k and 1ᵀD Fᵀx, which is linear in x; hence the ratio α√k. */
#include "base/watchdog.h"
#include "methods/reductions/reductions.h"

#include <math.h>

static bool loads_are_nonnegative(rb_pool *pool, const rb_set *set)
{
    if (set->std_dev)
        return !rb_has_negative_factors(set);
    const size_t k = (size_t)set->size;
    double *vectors = NULL, *root = RB_NEW(pool, double, k *k), largest = 0;
    const double *values = rb_eigenvalues(pool, set, &vectors);
    for (size_t v = 0; v < k; v++) {
        if (!values || rb_is_overdue(pool, 0.3 * (double)(k * k)))
            return false;
        const double size = values[v] > 1e-13 * values[k - 1] ? sqrt(values[v]) : 0;
        largest = rb_max(largest, size);
        for (size_t a = 0; size > 0 && a < k; a++)
            for (size_t b = 0; b < k; b++)
                root[a * k + b] += size * vectors[v * k + a] * vectors[v * k + b];
    }
    for (int j = 0; j < set->variables; j++) {
        const rb_sparse loads = rb_loads(set, &j);
        double total = 0;
        for (int e = 0; e < loads.count; e++)
            total += fabs(loads.value[e]);
        for (size_t a = 0; a < k; a++)
            if (rb_dot(loads, root + a * k) < -1e-12 * largest * total)
                return false;
    }
    return true;
}

static void run_best_atom(rb_run *run)
{
    const rb_decomposed found = rb_decompose_relaxation(run);
    for (int k = 0; k < found.mix.count; k++)
        if (found.mix.weights[k] > 0)
            rb_offer(run, found.mix.points[k]);
    if (rb_is_nonnegative_minimization(run) && !rb_time_is_up(run->limits) &&
        loads_are_nonnegative(run->pool, run->instance.set))
        run->method.ratio = found.ratio * sqrt(rb_max(run->instance.set->size, 1));
}

static const char *obstacle(rb_pool *pool, const rb_problem *problem, const rb_set *set)
{
    return set->two_sided ? rb_decomposition_obstacle(pool, problem, set) : "it needs a two-sided ellipsoid";
}

const rb_method rb_best_atom = {"best_atom", false, obstacle, run_best_atom};
