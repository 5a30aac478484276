/* The default oracle, for a problem with no algorithm of its own: it has only its linear model. A search
 * makes many queries with similar costs, so they share the cuts that were found for some of them. */
#include "problems/problem.h"

/* Cutting sooner helps more queries, with cuts made for costs further from theirs. Set on binary.* jobs. */
enum { QUERIES_BEFORE_CUTS = 6 };
/* The share of the gap that the first cuts must close, to pay for the slower pivots. */
static const double WORTH_KEEPING = 0.25;

static void cut_for(rb_oracle *oracle, const rb_query *query)
{
    if (oracle->cutter) {
        rb_cut_for_costs(oracle->cutter, query->costs, query->cutoff);
    } else if (!oracle->has_tried_cuts && rb_has_integers(&oracle->problem->model)) {
        rb_pool *pool = rb_pool_open(oracle->pool);
        rb_cutter *cutter = rb_new_cutter(pool, oracle->limits, &oracle->problem->model);
        if (cutter && rb_cut_for_costs(cutter, query->costs, query->cutoff) > WORTH_KEEPING)
            oracle->cutter = cutter;
        else
            rb_pool_close(pool);
    }
    oracle->has_tried_cuts = true;
}

rb_answer rb_general_relax(rb_oracle *oracle, const rb_query *query)
{
    if (!query->rough || query->multipliers)
        return rb_linear_relax(oracle, query);
    if (query->wants_cuts || (++oracle->rough_queries == QUERIES_BEFORE_CUTS && !oracle->cutter))
        cut_for(oracle, query);
    return oracle->cutter ? rb_relax_model(oracle, query, &oracle->cutter->model, oracle->cutter->lp)
                          : rb_linear_relax(oracle, query);
}
