/* Chooses the search for a job with uncertain rows. */
#include "methods/robust_constraints/robust_constraints.h"

#include <math.h>

static rb_answer respond_within_rows(rb_run *run, const rb_query *query)
{
    rb_oracle *oracle = run->oracle;
    rb_pool *scratch = rb_pool_open(run->pool);
    rb_subsolve sub;
    rb_open_nominal_subsolve(scratch, &sub, run, run->instance, query->costs, (rb_share){0});
    /* The game's own gap needs the rest. */
    sub.job.options.gap /= 10;
    oracle->calls++;
    rb_run_subsolve(&sub, INFINITY);
    rb_sparse_assign(&oracle->x, sub.run.incumbent.x);
    rb_pool_close(scratch);
    return (rb_answer){sub.run.dual.bound, sub.run.dual.unbounded, sub.run.incumbent.found,
                       sub.run.incumbent.found, oracle->x};
}

/* Each solution of the mix keeps the rows, since any of them may be drawn. */
static void find_strategy(rb_run *run)
{
    rb_best_strategy(run, respond_within_rows);
    if (!run->dual.unbounded)
        return;
    /* That was of the rows as given. One solution tells whether it is so in their worst case. */
    rb_pool *pool = rb_pool_open(run->pool);
    rb_subsolve sub;
    rb_open_subsolve(pool, &sub, run, run->instance, (rb_share){0});
    rb_run_subsolve(&sub, INFINITY);
    run->dual.unbounded = sub.run.dual.unbounded;
    if (sub.run.incumbent.found)
        rb_offer(run, sub.run.incumbent.x);
    else
        rb_raise_bound(run, sub.run.dual.bound == INFINITY ? INFINITY : -INFINITY);
    if (run->incumbent.found && !run->dual.unbounded)
        rb_best_strategy_from(run, respond_within_rows,
                              rb_worst_case_of(run->pool, run->instance.set, run->incumbent.x).scenario);
    rb_pool_close(pool);
}

void rb_search_with_rows(rb_run *run)
{
    const rb_sparse nothing = {0};
    rb_pool *scratch = rb_pool_open(run->pool);
    if (!rb_solution_fault(scratch, run->instance.problem, nothing))
        rb_offer(run, nothing);
    rb_pool_close(scratch);
    if (rb_needs_mixing(run))
        find_strategy(run);
    else if (run->limits->barred & RB_BUILTIN || !rb_weight_search(run) || !rb_is_settled(run))
        rb_counterpart_search(run);
}
