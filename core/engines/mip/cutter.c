#include "engines/mip/cutter.h"

#include "engines/mip/search.h"

#include <math.h>
#include <string.h>

/* With fewer, the trees are likely to be so small that the first cuts will do. */
enum { MANY_FRACTIONS = 30 };
/* The costs at hand may be far from those that matter, and all others wait for the cuts. Set on binary and
 * recent. */
enum { ROUNDS_AT_A_TIME = 10 };

typedef struct {
    rb_cutter cutter;
    rb_search search;
    rb_mip_callbacks callbacks;
    rb_pool *cuts_pool;
} state;

rb_cutter *rb_new_cutter(rb_pool *pool, rb_limits *limits, const rb_model *model)
{
    const int n = model->columns;
    rb_model strong = rb_with_own_bounds(pool, model);
    rb_presolved small;
    if (!rb_presolve(pool, limits, &strong, &small))
        return NULL;
    strong.by_row = small.model.by_row;
    strong.row_lower = small.model.row_lower;
    strong.row_upper = small.model.row_upper;
    for (int e = 0; e < strong.by_row.entries; e++)
        strong.by_row.index[e] = small.original[strong.by_row.index[e]];
    rb_model_finish(pool, &strong);

    state *s = RB_NEW(pool, state, 1);
    int *same = rb_all_indices(pool, n).index;
    s->cutter.model = strong;
    s->search = (rb_search){.pool = pool,
                            .limits = limits,
                            .callbacks = &s->callbacks,
                            .original = &s->cutter.model,
                            .presolved = {strong, same, same, RB_NEW(pool, double, n)},
                            .cut_pool = RB_COPY(pool, &(rb_cut_pool){pool}, 1)};
    rb_set_up_search(&s->search, RB_NEW(pool, double, n), NULL);
    s->cutter.lp = s->search.lp;
    return &s->cutter;
}

double rb_cut_for_costs(rb_cutter *cutter, const double *costs, double cutoff)
{
    state *s = (state *)cutter;
    rb_search *search = &s->search;
    rb_lp *lp = cutter->lp;
    const size_t bytes = (size_t)lp->model.columns * sizeof(double);
    memcpy(lp->costs, costs, bytes);
    memcpy(lp->model.lower, cutter->model.lower, bytes);
    memcpy(lp->model.upper, cutter->model.upper, bytes);
    s->callbacks.cutoff = cutoff;
    if (!search->is_worth_cutting || rb_solve_node(search, 0) != RB_LP_OPTIMAL)
        return 0;
    if (s->cuts_pool && rb_count_fractions(search) < MANY_FRACTIONS)
        return 0;
    const double uncut = lp->bound;
    rb_lp_drop_slack_rows(lp, search->model->by_row.lines);
    rb_cut_root(search, ROUNDS_AT_A_TIME);
    rb_pool_close(s->cuts_pool);
    s->cuts_pool = rb_pool_open(search->pool);
    cutter->cuts = rb_cuts_of_search(s->cuts_pool, search);
    return rb_share_of_gap(search, uncut, lp->bound - uncut);
}
