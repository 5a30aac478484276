#include "methods/reductions/reductions.h"

#include <math.h>

rb_width rb_width_of(rb_run *run)
{
    const rb_set *set = run->instance.set;
    rb_width width = {INFINITY, 0};
    for (int r = 0; r < set->size; r++)
        if (set->max_delta[r] > 0) {
            width.least = rb_min(width.least, set->max_delta[r]);
            width.most = rb_max(width.most, set->max_delta[r]);
        }
    if (set->covariance && set->size) {
        const double *eigenvalues = rb_time_is_up(run->limits) ? NULL : rb_eigenvalues(run->pool, set, NULL);
        /* The rounding can do without them, and then proves no ratio. */
        if (!eigenvalues)
            return (rb_width){0, width.most};
        width.least =
            rb_min(width.least, set->rank < set->size ? 0 : set->radius * sqrt(rb_max(eigenvalues[0], 0)));
        if (!set->deviations && !set->rows.lines)
            width.most = set->radius * sqrt(rb_max(eigenvalues[set->size - 1], 0));
    }
    return width;
}

bool rb_is_nonnegative_minimization(const rb_run *run)
{
    bool holds = !run->instance.problem->maximize && run->instance.problem->offset >= 0;
    for (int j = 0; j < run->instance.problem->variables; j++)
        holds &= run->instance.set->base[j] >= 0;
    return holds;
}

void rb_try_without_uncertainty(rb_run *run)
{
    const rb_set *set = run->instance.set;
    double prohibitive = 1, *costs = RB_COPY(run->pool, set->base, set->variables);
    bool any_certain = set->variables == 0;
    for (int j = 0; j < set->variables; j++)
        prohibitive += 2 * run->instance.problem->verifier_ratio * fabs(costs[j]);
    for (int j = 0; j < set->variables; j++) {
        any_certain |= !rb_is_uncertain(set, j);
        costs[j] += rb_is_uncertain(set, j) ? prohibitive : 0;
    }
    if (any_certain || !run->instance.problem->model.by_row.lines)
        rb_offer_answer(run, costs, rb_approximate(run, costs));
}
