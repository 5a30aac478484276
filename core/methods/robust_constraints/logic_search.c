/* A milp with logical conditions is solved as the larger model that states them in rows. */
#include "methods/portfolio/portfolio.h"
#include "methods/robust_constraints/robust_constraints.h"

#include <math.h>

static void open_as_rows(rb_pool *pool, rb_inner *inner, rb_run *run, bool *leans_on_rows)
{
    const rb_model model = rb_logic_as_rows(pool, run->problem, leans_on_rows);
    rb_open_model_inner(pool, inner, run, &model);
    inner->job.rows = *run->rows;
}

void rb_search_with_logic(rb_run *run)
{
    rb_pool *pool = rb_pool_open(run->pool);
    rb_inner inner;
    open_as_rows(pool, &inner, run, NULL);
    inner.job.options.expected = run->options->expected;
    rb_run_inner(&inner);
    const rb_mixture *mix = &inner.run.strategy;
    for (int k = 0; k < mix->count; k++)
        mix->points[k] = rb_leading_entries(pool, mix->points[k], run->problem->variables);
    rb_offer_strategy(run, mix);
    rb_raise_bound(run, rb_min(inner.run.bound, run->value));
    run->name = inner.run.name;
    run->unbounded = inner.run.unbounded;
    run->is_confirmed = inner.run.is_confirmed;
    run->external_bound = -INFINITY;
    rb_pool_close(pool);
}

const char *rb_confirm_verdict_with_logic(rb_run *run, rb_conflict *conflict)
{
    if (!run->unbounded && (run->found || run->bound < INFINITY))
        return NULL;
    rb_pool *pool = rb_pool_open(run->pool);
    rb_inner inner;
    bool leans_on_rows = false;
    open_as_rows(pool, &inner, run, &leans_on_rows);
    inner.run.unbounded = run->unbounded;
    inner.run.bound = run->unbounded ? -INFINITY : INFINITY;
    inner.run.is_confirmed = run->is_confirmed;
    rb_conflict all = {0};
    if (run->rows->count)
        rb_confirm_verdict_with_rows(&inner.run, &all);
    else
        rb_confirm_verdict(&inner.run, &all, RB_CONFLICT_WORK);
    rb_account_for(&inner);
    run->unbounded = inner.run.unbounded;
    run->found |= inner.run.unbounded && inner.run.found;
    run->bound = rb_min(inner.run.bound, run->value);
    for (int k = 0; k < all.rows.count && all.rows.index[k] < run->problem->model.by_row.lines; k++)
        rb_add_index(run->pool, &conflict->rows, all.rows.index[k]);
    const bool is_cause = conflict->rows.count < all.rows.count;
    conflict->is_irreducible = all.is_irreducible && !is_cause;
    if (is_cause && leans_on_rows)
        *conflict = rb_all_rows(run->pool, &run->problem->model);
    rb_pool_close(pool);
    if (run->found || run->bound < INFINITY || !(is_cause || run->rows->count))
        return NULL;
    return rb_format(run->pool,
                     "the semi-continuous variables, SOS and indicator constraints cannot hold%s%s%s",
                     conflict->rows.count ? " together with these rows: " : " within the bounds",
                     rb_list_some(run->pool, conflict->rows, run->problem, rb_row_label),
                     run->rows->count ? ", the uncertain ones in their worst case" : "");
}
