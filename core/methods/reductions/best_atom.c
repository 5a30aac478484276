/* A two-sided ellipsoid: the best solution of the decomposition. If D·Fᵀ >= 0, for D = radius·Σ^½, then
 * |D Fᵀx| lies between 1ᵀD Fᵀx / √k and 1ᵀD Fᵀx, which is linear in x; hence the ratio α√k. */
#include "methods/reductions/reductions.h"

#include <math.h>

static void run_best_atom(rb_run *run)
{
    const rb_decomposed found = rb_decompose_relaxation(run);
    for (int k = 0; k < found.mix.count; k++)
        if (found.mix.weights[k] > 0)
            rb_offer(run, found.mix.points[k]);
    if (rb_is_nonnegative_minimization(run) && !rb_time_is_up(run->limits) &&
        rb_has_nonnegative_root(run->pool, run->instance.set))
        run->method.ratio = found.ratio * sqrt(rb_max(run->instance.set->shape.size, 1));
}

static const char *obstacle(rb_pool *pool, const rb_problem *problem, const rb_set *set)
{
    return set->shape.two_sided ? rb_decomposition_obstacle(pool, problem, set)
                                : "it needs a two-sided ellipsoid";
}

const rb_method rb_best_atom = {"best_atom", false, obstacle, run_best_atom};
