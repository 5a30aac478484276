#include "methods/reductions/reductions.h"

#include <math.h>

bool rb_is_nonnegative_minimization(const rb_run *run)
{
    bool holds = !run->instance.problem->maximize && run->instance.problem->offset >= 0;
    for (int j = 0; j < run->instance.problem->variables; j++)
        holds &= run->instance.set->map.base[j] >= 0;
    return holds;
}

void rb_try_without_uncertainty(rb_run *run)
{
    const rb_set *set = run->instance.set;
    double prohibitive = 1, *costs = RB_COPY(run->pool, set->map.base, set->map.variables);
    bool any_certain = set->map.variables == 0;
    for (int j = 0; j < set->map.variables; j++)
        prohibitive += 2 * run->instance.problem->verifier_ratio * fabs(costs[j]);
    for (int j = 0; j < set->map.variables; j++) {
        any_certain |= !rb_is_uncertain(set, j);
        costs[j] += rb_is_uncertain(set, j) ? prohibitive : 0;
    }
    if (any_certain || !run->instance.problem->model.by_row.lines)
        rb_offer_answer(run, costs, rb_approximate(run, costs));
}
