/* The default oracle, for a problem with no algorithm of its own: it has only its linear model. */
#include "problems/problem.h"

/* A search makes many queries with similar costs, so they share the cuts found for some of them. */
typedef struct rb_shared_cuts {
    int queries;
    rb_model model;
    rb_lp *lp;
} shared_cuts;

static shared_cuts *cuts_for(rb_oracle *oracle, const double *costs)
{
    /* Cutting sooner helps more queries, with cuts made for costs further from theirs. Set on binary.* jobs.
     */
    enum { QUERIES_BEFORE_CUTS = 6 };
    if (!oracle->cuts)
        oracle->cuts = RB_COPY(oracle->pool, &(shared_cuts){.model = oracle->problem->model}, 1);
    shared_cuts *shared = oracle->cuts;
    if (++shared->queries == QUERIES_BEFORE_CUTS) {
        shared->model = rb_mip_strengthen(oracle->pool, oracle->limits, &shared->model, costs);
        if (shared->model.lower != oracle->problem->model.lower)
            shared->lp = rb_lp_create(oracle->pool, oracle->limits, &shared->model, 0);
    }
    return shared;
}

rb_answer rb_general_relax(rb_oracle *oracle, const rb_query *query)
{
    const shared_cuts *shared = query->rough && !query->multipliers ? cuts_for(oracle, query->costs) : NULL;
    return shared && shared->lp ? rb_relax_model(oracle, query, &shared->model, shared->lp)
                                : rb_linear_relax(oracle, query);
}

const rb_model *rb_tightest_model(const rb_oracle *oracle)
{
    const shared_cuts *shared = oracle->cuts;
    return shared ? &shared->model : &oracle->problem->model;
}

rb_answer rb_general_solve(rb_oracle *oracle, const rb_query *query)
{
    return rb_solve_model(oracle, query, rb_tightest_model(oracle));
}
