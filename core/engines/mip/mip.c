/* The root of the search: presolve, relax, cut, dive, and start again while that shrinks the model. */
#include "engines/mip/tree.h"

#include <math.h>

/* More rounds raise the root's bound a little, and delay the tree. Checked on model. */
enum { CUTTING_ROUNDS = 100 };

struct rb_mip {
    rb_pool *pool;
    rb_limits *limits;
    rb_mip_callbacks *callbacks;
    const double *costs;
    rb_model narrowed;
    rb_pseudocost *pseudocosts;
    rb_cut_pool own_lazy_rows;
    const rb_model *cuts;
    double known;     /* a bound from before the last restart */
    double paused_at; /* in work */
    rb_search search;
    rb_mip_tree *tree;
};

/* Makes what it can of the root's relaxation as it stands. */
static rb_search_state review_root(rb_search *search, rb_lp_status status, double *bound)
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
        return RB_SEARCH_ENDS;
    }
    if (!rb_fix_by_reduced_costs(search, lp->bound, lp->reduced, search->domain.lower,
                                 search->domain.upper) ||
        !rb_propagate(&search->domain))
        return RB_SEARCH_ENDS;
    return rb_restart_pays(search) ? RB_SEARCH_RESTARTS : RB_SEARCH_GOES_ON;
}

static rb_search_state search_root(rb_search *search, double *bound)
{
    rb_lp *lp = search->lp;
    rb_search_state next = review_root(search, rb_solve_node(search, 60), bound);
    if (next == RB_SEARCH_GOES_ON && search->is_worth_cutting && rb_solve_node(search, 0) == RB_LP_OPTIMAL)
        next = review_root(search, rb_cut_root(search, CUTTING_ROUNDS), bound);
    if (next != RB_SEARCH_GOES_ON)
        return next;
    if (rb_solve_node(search, 0) == RB_LP_OPTIMAL && rb_has_fractions(search))
        rb_run_root_heuristics(search, *bound);
    next = review_root(search, rb_lp_solve(lp, rb_pruning_bound(search), RB_ANY_PIVOTS), bound);
    if (next != RB_SEARCH_GOES_ON)
        return next;
    /* The tree keeps the root's reduced costs, which must belong to the bounds as they are now. */
    if (rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) == RB_LP_INFEASIBLE)
        return RB_SEARCH_ENDS;
    return RB_SEARCH_GOES_ON;
}

static rb_search_state start(rb_mip *mip)
{
    rb_search *search = &mip->search;
    *search =
        (rb_search){.pool = rb_pool_open(mip->pool),
                    .limits = mip->limits,
                    .callbacks = mip->callbacks,
                    .solve_part = rb_mip_solve,
                    .original = &mip->narrowed,
                    .pseudocosts = mip->pseudocosts,
                    .cut_pool = mip->callbacks->cut_pool ? mip->callbacks->cut_pool : &mip->own_lazy_rows,
                    .started_at = mip->limits->work,
                    .abandoned = INFINITY};
    if (!rb_presolve(search->pool, mip->limits, &mip->narrowed, &search->presolved))
        return RB_SEARCH_ENDS;
    rb_set_up_search(search, mip->costs, mip->cuts);
    double bound = mip->known - search->constant;
    const rb_search_state next = search_root(search, &bound);
    mip->known = bound + search->constant;
    if (next == RB_SEARCH_GOES_ON)
        rb_rest_slack_rows(search);
    mip->tree = next == RB_SEARCH_GOES_ON ? rb_open_mip_tree(search, bound) : NULL;
    return next;
}

/* Keeps the root's bounds and cuts for the next start. */
static void end_for_restart(rb_mip *mip)
{
    const rb_search *search = &mip->search;
    for (int j = 0; j < search->model->columns; j++) {
        mip->narrowed.lower[search->presolved.original[j]] = search->domain.lower[j];
        mip->narrowed.upper[search->presolved.original[j]] = search->domain.upper[j];
    }
    const rb_model cuts = rb_cuts_of_search(mip->pool, search);
    mip->cuts = RB_COPY(mip->pool, &cuts, 1);
    mip->tree = NULL;
    rb_pool_close(search->pool);
}

rb_mip *rb_open_mip(rb_pool *pool, rb_limits *limits, const rb_model *model, const double *costs,
                    rb_mip_callbacks *callbacks)
{
    const rb_mip mip = {pool,
                        limits,
                        callbacks,
                        costs,
                        rb_with_own_bounds(pool, model),
                        callbacks->pseudocosts ? callbacks->pseudocosts
                                               : RB_NEW(pool, rb_pseudocost, model->columns + 1),
                        {pool},
                        callbacks->cuts,
                        -INFINITY};
    return RB_COPY(pool, &mip, 1);
}

bool rb_resume_mip(rb_mip *mip, double *bound)
{
    rb_search *search = &mip->search;
    rb_search_state next;
    mip->callbacks->pauses = false;
    search->started_at += mip->limits->work - mip->paused_at;
    do {
        next = mip->tree ? RB_SEARCH_GOES_ON : start(mip);
        if (next == RB_SEARCH_GOES_ON)
            next = rb_branch_and_bound(mip->tree);
        if (next == RB_SEARCH_RESTARTS)
            end_for_restart(mip);
        else if (next == RB_SEARCH_GOES_ON && !mip->callbacks->pauses)
            rb_share_tree(mip->tree);
    } while (next == RB_SEARCH_RESTARTS || (next == RB_SEARCH_GOES_ON && !mip->callbacks->pauses));
    mip->paused_at = mip->limits->work;
    *bound = next == RB_SEARCH_ENDS ? rb_min(search->abandoned + search->constant, mip->callbacks->cutoff)
                                    : rb_bound_of_mip_tree(mip->tree);
    return next == RB_SEARCH_ENDS;
}

double rb_mip_solve(rb_pool *pool, rb_limits *limits, const rb_model *model, const double *costs,
                    rb_mip_callbacks *callbacks)
{
    rb_pool *scratch = rb_pool_open(pool);
    double bound = 0;
    rb_resume_mip(rb_open_mip(scratch, limits, model, costs, callbacks), &bound);
    rb_pool_close(scratch);
    return bound;
}
