/* Sets a search up, and hands its cuts on to another. */
#include "engines/mip/search.h"

#include <math.h>

/* Cuts do little for rows that only ask for one of their columns, and slow every node. Nor does a side row
 * among a hundred of them change that; set on side.cover. Where most rows are pairs, they form odd
 * cycles, which cuts do find; set on grid.vertices. */
static bool is_worth_cutting(const rb_model *model)
{
    int others = 0, pairs = 0;
    for (int i = 0; i < model->by_row.lines; i++) {
        const rb_sparse row = rb_line(&model->by_row, i);
        bool covers = model->row_lower[i] == 1 && isinf(model->row_upper[i]);
        for (int e = 0; covers && e < row.count; e++)
            covers = row.value[e] == 1;
        others += !covers;
        pairs += row.count == 2;
    }
    return 50 * others > model->by_row.lines || 2 * pairs > model->by_row.lines;
}

static void add_buffers(rb_search *search)
{
    const rb_model *model = search->model;
    const int n = model->columns;
    search->domain = rb_domain_create(search->pool, search->limits, model, search->lp->model.lower,
                                      search->lp->model.upper);

    search->point = rb_sparse_new(search->pool, search->original->columns);
    search->row = rb_sparse_new(search->pool, n);
    search->shown = RB_NEW(search->pool, double, n);
}

void rb_set_up_search(rb_search *search, const double *costs, const rb_model *cuts)
{
    const rb_model *model = search->model = &search->presolved.model;
    const int n = model->columns;
    search->is_worth_cutting = is_worth_cutting(model);
    const int room_for_cuts = search->is_worth_cutting ? 200 + 3 * model->by_row.lines : 0;
    const int spare_rows =
        room_for_cuts + (cuts ? cuts->by_row.lines : 0) + (search->callbacks->separate ? 100 + n : 0);
    search->lp = rb_lp_create(search->pool, search->limits, model, spare_rows);
    search->fixed_rows = model->by_row.lines;
    search->costs = costs;
    search->judged = search->callbacks->judged ? search->callbacks->judged : search->original;
    search->is_pure = true;
    for (int j = 0; j < n; j++) {
        search->lp->costs[j] = costs[search->presolved.original[j]];
        search->is_pure &= model->integer[j] || search->presolved.original[j] >= search->judged->columns;
    }
    for (int j = 0; j < search->original->columns; j++)
        search->constant += costs[j] * search->presolved.full[j];
    search->cost_step = rb_step_of(model, (rb_sparse){n, NULL, search->lp->costs});
    add_buffers(search);
    for (int i = 0; cuts && i < cuts->by_row.lines; i++)
        rb_add_original_row(search, rb_line(&cuts->by_row, i), cuts->row_lower[i], cuts->row_upper[i]);
}

rb_search rb_copy_of_search(rb_pool *pool, rb_limits *limits, const rb_search *search,
                            rb_mip_callbacks *callbacks)
{
    const rb_lp *lp = search->lp;
    const int n = search->original->columns;
    rb_search copy = *search;
    copy.pool = pool;
    copy.limits = limits;
    copy.callbacks = callbacks;
    copy.presolved.full = RB_COPY(pool, search->presolved.full, n);
    copy.lp = rb_lp_create_like(pool, limits, lp);
    copy.lp->costs = lp->costs;
    copy.lp->patience = INFINITY;
    copy.pseudocosts = RB_NEW(pool, rb_pseudocost, n + 1);
    copy.cut_pool = RB_COPY(pool, &(rb_cut_pool){pool}, 1);
    copy.lp->pivots = lp->pivots;
    copy.has_shown = false;
    add_buffers(&copy);
    signed char *statuses = RB_NEW(pool, signed char, lp->model.columns + lp->model.by_row.lines);
    rb_lp_get_basis(lp, statuses);
    rb_lp_set_basis(copy.lp, statuses);
    return copy;
}

rb_model rb_cuts_of_search(rb_pool *pool, const rb_search *search)
{
    const rb_model *all = &search->lp->model;
    rb_model cuts = {0};
    for (int i = search->fixed_rows; i < all->by_row.lines; i++)
        rb_model_add_row(pool, &cuts, rb_line(&all->by_row, i), all->row_lower[i], all->row_upper[i]);
    for (int e = 0; e < cuts.by_row.entries; e++)
        cuts.by_row.index[e] = search->presolved.original[cuts.by_row.index[e]];
    return cuts;
}

void rb_rest_slack_rows(rb_search *search)
{
    /* With fewer, fetching rows back costs more than the pivots save. Set on model and grid.facility. */
    enum { MANY_ROWS = 600 };
    static const double MOSTLY = 0.75;
    rb_lp *lp = search->lp;
    const rb_model *model = search->model;
    const int rows = model->by_row.lines;
    rb_pool *scratch = rb_pool_open(search->pool);
    signed char *statuses = RB_NEW(scratch, signed char, model->columns + lp->model.by_row.lines);
    rb_lp_get_basis(lp, statuses);
    int slack = 0;
    for (int i = 0; i < rows; i++)
        slack += statuses[model->columns + i] == RB_BASIC;
    if (rows > MANY_ROWS && slack > MOSTLY * rows) {
        for (int i = 0; i < rows; i++)
            if (statuses[model->columns + i] == RB_BASIC)
                rb_model_add_row(search->pool, &search->resting, rb_line(&model->by_row, i),
                                 model->row_lower[i], model->row_upper[i]);
        rb_lp_drop_slack_rows(lp, 0);
        search->fixed_rows = rows - slack;
    }
    rb_pool_close(scratch);
}
