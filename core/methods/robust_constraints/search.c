/* Chooses the search for a job with uncertain rows. */
#include "methods/robust_constraints/robust_constraints.h"

#include <math.h>

/* The problem's table, with a `solve` that keeps the rows. */
typedef struct {
    rb_problem_type type;
    rb_run *run;
    const rb_problem_type *own_type;
} robust_table;

static rb_answer solve_with_rows(rb_oracle *oracle, const rb_query *query)
{
    const robust_table *table = (const robust_table *)oracle->problem->type;
    rb_pool *scratch = rb_pool_open(oracle->pool);
    rb_inner inner;
    rb_problem problem = *oracle->problem;
    problem.type = table->own_type;
    rb_open_certain_inner(scratch, &inner, table->run, &problem, query->costs, table->run->rows);
    /* The game's own gap needs the rest. */
    inner.job.options.gap /= 10;
    rb_run_inner(&inner);
    const rb_run *run = &inner.run;
    rb_sparse_assign(&oracle->x, run->best);
    rb_pool_close(scratch);
    return (rb_answer){run->bound, run->unbounded, run->found, run->found, oracle->x};
}

/* Each solution of the mix keeps the rows, since any of them may be drawn. */
static void find_strategy(rb_run *run)
{
    const rb_problem *problem = run->problem;
    rb_oracle *oracle = run->oracle;
    rb_pool *pool = rb_pool_open(run->pool);
    robust_table table = {*problem->type, run, problem->type};
    table.type.solve = solve_with_rows;
    rb_problem robust = *problem;
    robust.type = &table.type;
    run->problem = &robust;
    run->oracle = rb_oracle_create(pool, run->limits, &robust, rb_seed_of(run->options));
    rb_best_strategy(run);
    if (run->unbounded) {
        /* That was of the rows as given. One solution tells whether it is so in their worst case. */
        rb_inner inner;
        rb_open_inner(pool, &inner, run, problem, run->set, run->rows);
        rb_run_inner(&inner);
        run->unbounded = inner.run.unbounded;
        if (inner.run.found)
            rb_offer(run, inner.run.best);
        else
            rb_raise_bound(run, inner.run.bound == INFINITY ? INFINITY : -INFINITY);
        if (run->found && !run->unbounded)
            rb_best_strategy_from(run, rb_worst_case_of(run->pool, run->set, run->best).scenario);
    }
    oracle->calls += run->oracle->calls;
    run->problem = problem;
    run->oracle = oracle;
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
