/* Rounds of cutting planes at the root, for as long as they pay. */
#include "engines/mip/cut_round.h"

#include <math.h>

enum { MOST_ROUNDS = 40 };

rb_lp_status rb_cut_root(rb_search *search)
{
    rb_lp *lp = search->lp;
    const double first_bound = lp->bound;
    rb_lp_status status = RB_LP_OPTIMAL;
    for (int rounds = 0, poor = 0; rounds < MOST_ROUNDS && poor < (rounds == 1 ? 1 : 2); rounds++) {
        if (!rb_has_fractions(search) || rb_search_stopped(search))
            break;
        const double before = lp->bound;
        rb_cut_round round = {.search = search, .pool = rb_pool_open(search->pool)};
        rb_separate_implications(&round);
        rb_separate_covers(&round);
        rb_separate_roundings(&round);
        const int added = rb_add_best_cuts(&round);
        rb_pool_close(round.pool);
        if (!added)
            break;
        status = rb_solve_node(search, 1);
        if (status != RB_LP_OPTIMAL)
            break;
        rb_lp_drop_slack_rows(lp, search->model->by_row.lines);
        const double gap = rb_useless_from(search) - before;
        const double worthwhile =
            isfinite(gap) ? 0.04 * gap : rb_max(0.05 * (lp->bound - first_bound), 1e-3 * fabs(before));
        poor = lp->bound - before > worthwhile ? 0 : poor + 1;
    }
    return status;
}
