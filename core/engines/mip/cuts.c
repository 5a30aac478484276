/* Rounds of cutting planes: at the root for as long as they pay, and now and then in a thin tree. */
#include "engines/mip/inflows.h"

#include <math.h>
#include <string.h>

/* A branching closes about the share of the gap that is due to one fraction, and doubles the work. A round
 * must close this many times as much. Less gives a better root and slower nodes; set on the MIPLIB models and
 * the covers with factors. Until there is a good solution, the gap is guessed from the bound. */
static const double WORTHWHILE = 1, MOST_WORTHWHILE = 0.1, USUAL_GAP = 0.025;
/* From so many on, the dearer ways to find cuts pay too. */
enum { FRACTIONS_FOR_THOROUGHNESS = 30 };

double rb_share_of_gap(const rb_search *search, double bound, double gain)
{
    const double guess = rb_max(gain, USUAL_GAP * fabs(bound + search->constant));
    return gain > 0 ? gain / rb_max(rb_min(rb_cutoff_bound(search) - bound, guess), gain) : 0;
}

static int add_round(rb_search *search, bool is_thorough)
{
    rb_cut_round round = {.search = search, .pool = rb_pool_open(search->pool), is_thorough};
    rb_separate_implications(&round);
    rb_separate_covers(&round);
    rb_combination combination = rb_combination_create(&round);
    rb_separate_mir_cuts(&combination);
    rb_separate_fixed_charges(&combination);
    const int added = rb_add_best_cuts(&round);
    rb_pool_close(round.pool);
    return added;
}

rb_lp_status rb_cut_root(rb_search *search, int most_rounds)
{
    rb_lp *lp = search->lp;
    const double first_bound = lp->bound;
    rb_lp_status status = RB_LP_OPTIMAL;
    for (int rounds = 0, poor = 0; rounds < most_rounds && poor < (rounds == 1 ? 1 : 2); rounds++) {
        const int fractions = rb_count_fractions(search);
        if (!fractions || rb_search_must_stop(search))
            break;
        const double before = lp->bound;
        const int added = add_round(search, fractions >= FRACTIONS_FOR_THOROUGHNESS);
        if (!added)
            break;
        status = rb_solve_node(search, 1);
        if (status != RB_LP_OPTIMAL)
            break;
        rb_lp_drop_slack_rows(lp, search->model->by_row.lines);
        if (search->callbacks->bounded)
            search->callbacks->bounded(search->callbacks,
                                       rb_min(lp->bound + search->constant, search->callbacks->cutoff));
        const double guess =
            rb_max(0.2 * (lp->bound - first_bound), USUAL_GAP * fabs(before + search->constant));
        const double worthwhile =
            rb_min(WORTHWHILE / fractions, MOST_WORTHWHILE) * rb_min(rb_cutoff_bound(search) - before, guess);
        poor = lp->bound - before > worthwhile ? 0 : poor + 1;
    }
    return status;
}

/* In a thin tree, each point has only a fraction or two. The root's point then showed few of the cuts that
 * matter, and one cut does the work of a branching in every subtree. In other trees, cuts slow the nodes more
 * than they help. Set on model, and on covers and expansion plans with general integers. */
static bool is_due_for_cuts(const rb_search *search)
{
    /* Fractions in the mean; the work before the first cuts, in roots; and the cuts' share of the rest. */
    static const double THIN = 5, ROOTS_FIRST = 10, SHARE = 0.1;
    const double spare = search->limits->work - search->started_at - ROOTS_FIRST * search->root_work;
    return (double)search->fractions < THIN * (double)search->nodes && search->cutting_work < SHARE * spare &&
           !search->resting.by_row.lines && search->is_worth_cutting;
}

/* The separators read their bounds from the relaxation, and propagate in the domain. */
static int add_round_within(rb_search *search, const double *lower, const double *upper)
{
    rb_model *model = &search->lp->model;
    const size_t bytes = (size_t)model->columns * sizeof(double);
    rb_pool *scratch = rb_pool_open(search->pool);
    const rb_domain domain = search->domain;
    const rb_model node = rb_with_own_bounds(scratch, model);
    memcpy(model->lower, lower, bytes);
    memcpy(model->upper, upper, bytes);
    search->domain = rb_domain_create(scratch, search->limits, search->model, model->lower, model->upper);
    const int added = add_round(search, false);
    search->domain = domain;
    memcpy(model->lower, node.lower, bytes);
    memcpy(model->upper, node.upper, bytes);
    rb_pool_close(scratch);
    return added;
}

rb_lp_status rb_cut_node(rb_search *search, const double *root_lower, const double *root_upper)
{
    /* Dropping rows costs the open nodes their bases, so slack ones may pile up for a while. */
    enum { MOST_NEW_ROWS = 30 };
    rb_lp *lp = search->lp;
    const int fractions = rb_count_fractions(search);
    search->fractions += fractions;
    if (!fractions || !is_due_for_cuts(search))
        return RB_LP_OPTIMAL;
    const double before = search->limits->work;
    if (lp->model.by_row.lines > search->rows_after_drop + MOST_NEW_ROWS) {
        rb_lp_drop_slack_rows(lp, search->fixed_rows);
        search->rows_after_drop = lp->model.by_row.lines;
    }
    const rb_lp_status status =
        add_round_within(search, root_lower, root_upper) ? rb_solve_node(search, 1) : RB_LP_OPTIMAL;
    search->cutting_work += search->limits->work - before;
    return status;
}
