/* What all oracles share. */
#include "problems/problem.h"

#include <math.h>

rb_oracle *rb_oracle_create(rb_pool *pool, rb_limits *limits, const rb_problem *problem, uint64_t seed)
{
    rb_oracle *oracle = RB_NEW(pool, rb_oracle, 1);
    *oracle = (rb_oracle){.pool = pool,
                          .limits = limits,
                          .problem = problem,
                          .random = {seed},
                          .x = rb_sparse_new(pool, problem->variables),
                          .cut_pool = {pool}};
    return oracle;
}

rb_answer rb_optimal_answer(const rb_oracle *oracle, const double *costs)
{
    return (rb_answer){.bound = rb_dot(oracle->x, costs), .found = true, .is_integral = true, .x = oracle->x};
}

rb_answer rb_heuristic_answer(const rb_oracle *oracle)
{
    return (rb_answer){.bound = -INFINITY, .found = true, .is_integral = true, .x = oracle->x};
}

rb_answer rb_approximate_exactly(rb_oracle *oracle, const double *costs)
{
    return oracle->problem->algorithms->solve(oracle, &(rb_query){.costs = costs, .cutoff = INFINITY});
}

void rb_fix_by_reduced_cost(const rb_query *query, double bound, int variable, double reduced)
{
    if (query->fixed[variable] == RB_FREE && reduced != 0 &&
        bound + fabs(reduced) > query->cutoff + 1e-11 * (fabs(bound) + fabs(reduced)))
        query->fixed[variable] = reduced > 0 ? RB_AT_LOWER : RB_AT_UPPER;
}
