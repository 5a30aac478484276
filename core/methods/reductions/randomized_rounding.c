/* Rounds the relaxation with negative correlation, and draws again until the proved bound holds.
 *
 * By Chernoff's bound, with ρ = 6·ln(2k)/τ, each factor's load stays within (1 + ρ)·α of its relaxed load
 * if that is at least τ·c_max. By Markov's, the other factors together add at most
 * (1 + ε)·α·τ·c_max·k·most. The optimum is at least c_min·least. */
#include "methods/reductions/reductions.h"

#include <math.h>

/* Fills the least and the largest of the factors' non-zero entries. */
static void load_range(const rb_set *set, double *least, double *most)
{
    *least = set->map.factors.entries ? INFINITY : 1;
    *most = set->map.factors.entries ? 0 : 1;
    for (int e = 0; e < set->map.factors.entries; e++) {
        *least = rb_min(*least, set->map.factors.value[e]);
        *most = rb_max(*most, set->map.factors.value[e]);
    }
}

static void run_randomized_rounding(rb_run *run)
{
    enum { DRAWS_WITHOUT_A_BOUND = 20 };
    const rb_set *set = run->instance.set;
    rb_try_without_uncertainty(run);
    rb_game relaxed;
    if (!rb_solve_relaxation(run, NULL, &relaxed))
        return;

    const rb_width width = rb_width_of(run->pool, run->limits, run->instance.set);
    double least_load = 0, most_load = 0;
    load_range(set, &least_load, &most_load);
    const double k = rb_max(set->shape.size, 1), alpha = run->instance.problem->sampling_ratio,
                 chernoff = 6 * log(2 * k);
    const double floor = width.most > 0 ? least_load * width.least : 0;
    const double spread =
        (1 + run->instance.options->epsilon) * k * (width.most > 0 ? most_load * width.most / floor : 1);
    const double tau = rb_min(sqrt(chernoff / (alpha * spread)), 1);
    const double ratio = alpha * (1 + chernoff / tau + spread * tau) * rb_relaxation_error(run, &relaxed);
    const bool proved = rb_is_nonnegative_minimization(run) && isfinite(ratio);

    const double target =
        proved ? ratio * rb_max(relaxed.lower, floor) + 1e-12 * fabs(relaxed.upper) : INFINITY;
    int draws = 0;
    for (bool drawn = false;
         !(drawn && run->incumbent.value <= target && (proved || draws >= DRAWS_WITHOUT_A_BOUND)); draws++) {
        if (draws && rb_poll(run->limits))
            return;
        run->oracle->calls++;
        const rb_answer draw = run->instance.problem->algorithms->sample(
            run->oracle, relaxed.mix.points, relaxed.mix.weights, relaxed.mix.count);
        if (draw.found)
            rb_offer(run, draw.x);
        drawn |= draw.found;
    }
    if (proved)
        run->method.ratio = ratio;
}

static const char *obstacle(rb_pool *pool, const rb_problem *problem, const rb_set *set)
{
    (void)pool;
    if (!problem->algorithms->sample)
        return "it needs a negatively correlated rounding, which set_cover, vertex_cover, spanning_tree and "
               "selection have; a cover only without side conditions, and a selection only without rows";
    if (rb_has_negative_factors(set))
        return "it needs factors with no negative entry";
    return rb_has_signed_correlation(&set->shape)
               ? "it needs an ellipsoid that is one-sided, or given by \"std_dev\""
               : NULL;
}

const rb_method rb_randomized_rounding = {"randomized_rounding", false, obstacle, run_randomized_rounding};
