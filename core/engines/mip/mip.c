/* The root of the search: presolve, relax, cut, dive, and start again while that shrinks the model. */
#include "engines/mip/tree.h"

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

static void set_up(rb_search *search, const double *costs)
{
    const rb_model *model = search->model = &search->presolved.model;
    const int n = model->columns;
    const int room_for_cuts = is_worth_cutting(model) ? 200 + 1 * model->by_row.lines : 0;
    const int spare_rows = room_for_cuts + (search->callbacks->separate ? 100 + n : 0);
    search->lp = rb_lp_create(search->pool, search->limits, model, spare_rows);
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
    search->domain = rb_domain_create(search->pool, search->limits, model, search->lp->model.lower,
                                      search->lp->model.upper);

    search->point = rb_sparse_new(search->pool, search->original->columns);
    search->row = rb_sparse_new(search->pool, n);
    search->shown = RB_NEW(search->pool, double, n);
}

typedef enum { GO_ON, DONE, RESTART } outcome;

/* Makes what it can of the root's relaxation as it stands. */
static outcome review_root(rb_search *search, rb_lp_status status, double *bound)
{
    rb_lp *lp = search->lp;
    *bound = rb_max(*bound, lp->bound);
    search->callbacks->unbounded = status == RB_LP_UNBOUNDED;
    if (status == RB_LP_OPTIMAL && rb_has_fractions(search))
        rb_guide_caller(search);
    else if (status == RB_LP_OPTIMAL)
        rb_try_point(search);
    if (status == RB_LP_UNBOUNDED || *bound >= rb_pruning_bound(search) || rb_search_must_stop(search)) {
        rb_abandon(search, *bound);
        return DONE;
    }
    if (!rb_fix_by_reduced_costs(search, lp->bound, lp->reduced, search->domain.lower,
                                 search->domain.upper) ||
        !rb_propagate(&search->domain))
        return DONE;
    return rb_restart_pays(search) ? RESTART : GO_ON;
}

static outcome search_from_root(rb_search *search, double *bound)
{
    rb_lp *lp = search->lp;
    outcome next = review_root(search, rb_solve_node(search, 60), bound);
    if (next == GO_ON && is_worth_cutting(search->model) && rb_solve_node(search, 0) == RB_LP_OPTIMAL)
        next = review_root(search, rb_cut_root(search), bound);
    if (next != GO_ON)
        return next;
    if (rb_solve_node(search, 0) == RB_LP_OPTIMAL && rb_has_fractions(search))
        rb_run_root_heuristics(search, *bound);
    next = review_root(search, rb_lp_solve(lp, rb_pruning_bound(search), RB_ANY_PIVOTS), bound);
    if (next != GO_ON)
        return next;
    /* The tree keeps the root's reduced costs, which must belong to the bounds as they are now. */
    if (rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) == RB_LP_INFEASIBLE)
        return DONE;
    return rb_branch_and_bound(search, *bound) ? RESTART : DONE;
}

rb_model rb_mip_strengthen(rb_pool *pool, rb_limits *limits, const rb_model *model, const double *costs)
{
    rb_model strong = rb_with_own_bounds(pool, model);
    rb_search search = {.pool = rb_pool_open(pool),
                        .limits = limits,
                        .callbacks = &(rb_mip_callbacks){.cutoff = INFINITY},
                        .original = &strong};
    search.cut_pool = &(rb_cut_pool){search.pool};
    bool pays = rb_presolve(search.pool, limits, &strong, &search.presolved);
    if (pays) {
        set_up(&search, costs);
        pays = rb_solve_node(&search, 0) == RB_LP_OPTIMAL;
        const double uncut = search.lp->bound;
        pays = pays && rb_cut_root(&search) == RB_LP_OPTIMAL && search.lp->bound - uncut > 0.01 * fabs(uncut);
    }
    if (pays) {
        const rb_model *cut = &search.lp->model;
        strong.by_row = rb_matrix_copy(pool, &cut->by_row);
        strong.row_lower = RB_COPY(pool, cut->row_lower, cut->by_row.lines);
        strong.row_upper = RB_COPY(pool, cut->row_upper, cut->by_row.lines);
        for (int e = 0; e < strong.by_row.entries; e++)
            strong.by_row.index[e] = search.presolved.original[strong.by_row.index[e]];
        rb_model_finish(pool, &strong);
    }
    rb_pool_close(search.pool);
    return pays ? strong : *model;
}

double rb_mip_solve(rb_pool *pool, rb_limits *limits, const rb_model *model, const double *costs,
                    rb_mip_callbacks *callbacks)
{
    rb_pool *scratch = rb_pool_open(pool);
    const rb_model narrowed = rb_with_own_bounds(scratch, model);
    rb_pseudocost *pseudocosts =
        callbacks->pseudocosts ? callbacks->pseudocosts : RB_NEW(scratch, rb_pseudocost, model->columns + 1);
    rb_cut_pool own_cuts = {scratch};
    double known = -INFINITY, abandoned = INFINITY;
    for (outcome next = RESTART; next == RESTART;) {
        rb_search search = {.pool = rb_pool_open(scratch),
                            .limits = limits,
                            .callbacks = callbacks,
                            .solve_part = rb_mip_solve,
                            .original = &narrowed,
                            .pseudocosts = pseudocosts,
                            .cut_pool = callbacks->cut_pool ? callbacks->cut_pool : &own_cuts,
                            .started_at = limits->work,
                            .abandoned = INFINITY};
        if (!rb_presolve(search.pool, limits, &narrowed, &search.presolved))
            break;
        set_up(&search, costs);
        double bound = known - search.constant;
        next = search_from_root(&search, &bound);
        known = bound + search.constant;
        if (next == DONE)
            abandoned = search.abandoned + search.constant;
        for (int j = 0; j < search.model->columns; j++) {
            narrowed.lower[search.presolved.original[j]] = search.domain.lower[j];
            narrowed.upper[search.presolved.original[j]] = search.domain.upper[j];
        }
        rb_pool_close(search.pool);
    }
    rb_pool_close(scratch);
    return rb_min(abandoned, callbacks->cutoff);
}
