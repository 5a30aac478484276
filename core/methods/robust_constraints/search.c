/* Chooses the search for a job with uncertain rows. */
#include "methods/robust_constraints/robust_constraints.h"

#include <math.h>

static rb_answer respond_within_rows(rb_run *run, const rb_query *query)
{
    rb_oracle *oracle = run->oracle;
    rb_pool *scratch = rb_pool_open(run->pool);
    rb_inner inner;
    rb_open_certain_inner(scratch, &inner, run, run->problem, query->costs, run->rows);
    /* The game's own gap needs the rest. */
    inner.job.options.gap /= 10;
    oracle->calls++;
    rb_run_inner(&inner);
    rb_sparse_assign(&oracle->x, inner.run.best);
    rb_pool_close(scratch);
    return (rb_answer){inner.run.bound, inner.run.unbounded, inner.run.found, inner.run.found, oracle->x};
}

/* Each solution of the mix keeps the rows, since any of them may be drawn. */
static void find_strategy(rb_run *run)
{
    rb_best_strategy(run, respond_within_rows);
    if (!run->unbounded)
        return;
    /* That was of the rows as given. One solution tells whether it is so in their worst case. */
    rb_pool *pool = rb_pool_open(run->pool);
    rb_inner inner;
    rb_open_inner(pool, &inner, run, run->problem, run->set, run->rows);
    rb_run_inner(&inner);
    run->unbounded = inner.run.unbounded;
    if (inner.run.found)
        rb_offer(run, inner.run.best);
    else
        rb_raise_bound(run, inner.run.bound == INFINITY ? INFINITY : -INFINITY);
    if (run->found && !run->unbounded)
        rb_best_strategy_from(run, respond_within_rows,
                              rb_worst_case_of(run->pool, run->set, run->best).scenario);
    rb_pool_close(pool);
}

void rb_search_with_rows(rb_run *run)
{
    const rb_sparse nothing = {0};
    rb_pool *scratch = rb_pool_open(run->pool);
    if (!rb_solution_fault(scratch, run->problem, nothing))
        rb_offer(run, nothing);
    rb_pool_close(scratch);
    if (rb_needs_mixing(run))
        find_strategy(run);
    else if (run->limits->barred & RB_BUILTIN || !rb_weight_search(run) || !rb_is_settled(run))
        rb_counterpart_search(run);
}
