/* Covering problems: keep what the relaxation all but chose, and let the verifier finish.
 *
 * The variables at τ or more cost at most 1/τ times the relaxation. The verifier prices the others at their
 * cost plus the set's widest reach, which adds at most α·(z + most·τ·n). The optimum is at least `least`,
 * so the best τ gives the ratio α + 2·√(α·n·most/least). */
#include "methods/reductions/reductions.h"

#include <math.h>

static void run_threshold_rounding(rb_run *run)
{
    const int n = run->instance.problem->variables;
    rb_try_without_uncertainty(run);
    rb_game relaxed;
    if (!rb_solve_relaxation(run, NULL, &relaxed))
        return;

    const rb_width width = rb_width_of(run->pool, run->limits, run->instance.set);
    const double alpha = run->instance.problem->verifier_ratio;
    const double spread = width.most > 0 ? alpha * n * width.most / width.least : 1;
    const double tau = 1 / sqrt(isfinite(spread) ? spread : alpha * n);
    double *x = rb_dense_of(run->pool, rb_mean_of(run->pool, &relaxed.mix, n), n),
           *costs = RB_NEW(run->pool, double, n);
    for (int j = 0; j < n; j++) {
        x[j] = x[j] >= tau;
        costs[j] = x[j] == 1 ? 0
                             : run->instance.set->map.base[j] +
                                   (rb_is_uncertain(run->instance.set, j) ? width.most : 0);
    }
    const rb_answer rest = rb_approximate(run, costs);
    for (int e = 0; e < rest.x.count; e++)
        x[rest.x.index[e]] = 1;
    if (rest.found)
        rb_offer(run, rb_sparse_of(run->pool, x, n));
    if (rb_is_nonnegative_minimization(run) && isfinite(spread))
        run->method.ratio = (alpha + 2 * sqrt(spread)) * rb_relaxation_error(run, &relaxed);
}

static const char *obstacle(rb_pool *pool, const rb_problem *problem, const rb_set *set)
{
    (void)pool;
    if (!problem->is_covering || problem->maximize)
        return "it needs a covering problem, such as set_cover or vertex_cover, without side conditions";
    if (set->map.has_factors)
        return "it needs a set without factors or scenarios";
    return rb_has_signed_correlation(&set->shape)
               ? "it needs an ellipsoid that is one-sided, or given by \"std_dev\""
               : NULL;
}

const rb_method rb_threshold_rounding = {"threshold_rounding", false, obstacle, run_threshold_rounding};
