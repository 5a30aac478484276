/* A milp with logical conditions is solved as the larger model that states them in rows. */
#include "methods/portfolio/portfolio.h"
#include "methods/robust_constraints/robust_constraints.h"

#include <math.h>

static void open_as_rows(rb_pool *pool, rb_subsolve *sub, rb_run *run, bool *leans_on_rows)
{
    const rb_model model = rb_logic_as_rows(pool, run->instance.problem, leans_on_rows);
    rb_open_reformulation(pool, sub, run, &model);
    sub->job.rows = *run->instance.rows;
}

void rb_search_with_logic(rb_run *run)
{
    rb_pool *pool = rb_pool_open(run->pool);
    rb_subsolve sub;
    open_as_rows(pool, &sub, run, NULL);
    sub.job.options.expected = run->instance.options->expected;
    rb_run_subsolve(&sub, INFINITY);
    const rb_mixture *mix = &sub.run.incumbent.strategy;
    for (int k = 0; k < mix->count; k++)
        mix->points[k] = rb_leading_entries(pool, mix->points[k], run->instance.problem->variables);
    rb_offer_strategy(run, mix);
    rb_raise_bound(run, rb_min(sub.run.dual.bound, run->incumbent.value));
    run->method.name = sub.run.method.name;
    run->dual.unbounded = sub.run.dual.unbounded;
    run->dual.is_confirmed = sub.run.dual.is_confirmed;
    run->dual.external_bound = -INFINITY;
    rb_pool_close(pool);
}

const char *rb_confirm_verdict_with_logic(rb_run *run, rb_conflict *conflict)
{
    if (!run->dual.unbounded && (run->incumbent.found || run->dual.bound < INFINITY))
        return NULL;
    rb_pool *pool = rb_pool_open(run->pool);
    rb_subsolve sub;
    bool leans_on_rows = false;
    open_as_rows(pool, &sub, run, &leans_on_rows);
    sub.run.dual.unbounded = run->dual.unbounded;
    sub.run.dual.bound = run->dual.unbounded ? -INFINITY : INFINITY;
    sub.run.dual.is_confirmed = run->dual.is_confirmed;
    rb_conflict all = {0};
    if (run->instance.rows->count)
        rb_confirm_verdict_with_rows(&sub.run, &all);
    else
        rb_confirm_verdict(&sub.run, &all, RB_CONFLICT_WORK);
    rb_charge_parent(&sub);
    run->dual.unbounded = sub.run.dual.unbounded;
    run->incumbent.found |= sub.run.dual.unbounded && sub.run.incumbent.found;
    run->dual.bound = rb_min(sub.run.dual.bound, run->incumbent.value);
    for (int k = 0; k < all.rows.count && all.rows.index[k] < run->instance.problem->model.by_row.lines; k++)
        rb_add_index(run->pool, &conflict->rows, all.rows.index[k]);
    const bool is_cause = conflict->rows.count < all.rows.count;
    conflict->is_irreducible = all.is_irreducible && !is_cause;
    if (is_cause && leans_on_rows)
        *conflict = rb_all_rows(run->pool, &run->instance.problem->model);
    rb_pool_close(pool);
    if (run->incumbent.found || run->dual.bound < INFINITY || !(is_cause || run->instance.rows->count))
        return NULL;
    return rb_format(run->pool,
                     "the semi-continuous variables, SOS and indicator constraints cannot hold%s%s%s",
                     conflict->rows.count ? " together with these rows: " : " within the bounds",
                     rb_list_some(run->pool, conflict->rows, run->instance.problem, rb_row_label),
                     run->instance.rows->count ? ", the uncertain ones in their worst case" : "");
}
