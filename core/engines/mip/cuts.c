/* Rounds of cutting planes at the root, for as long as they pay. */
#include "engines/mip/inflows.h"

#include <math.h>

/* More rounds raise the root's bound a little, and delay the tree. Checked on model. */
enum { MOST_ROUNDS = 40 };
/* A round must close this share of the gap. Less gives a better root and slower nodes; set on the MIPLIB
 * models and the covers with factors. Until there is a good solution, the gap is guessed from the bound. */
static const double WORTHWHILE = 0.06, USUAL_GAP = 0.025;

rb_lp_status rb_cut_root(rb_search *search)
{
    rb_lp *lp = search->lp;
    const double first_bound = lp->bound;
    rb_lp_status status = RB_LP_OPTIMAL;
    for (int rounds = 0, poor = 0; rounds < 40 && poor < (rounds == 1 ? 1 : 2); rounds++) {
        if (!rb_has_fractions(search) || rb_search_must_stop(search))
            break;
        const double before = lp->bound;
        rb_cut_round round = {.search = search, .pool = rb_pool_open(search->pool)};
        rb_separate_implications(&round);
        rb_separate_covers(&round);
        rb_combination combination = rb_combination_create(&round);
        rb_separate_mir_cuts(&combination);
        rb_separate_fixed_charges(&combination);
        const int added = rb_add_best_cuts(&round);
        rb_pool_close(round.pool);
        if (!added)
            break;
        status = rb_solve_node(search, 1);
        if (status != RB_LP_OPTIMAL)
            break;
        rb_lp_drop_slack_rows(lp, search->model->by_row.lines);
        const double guess = rb_max(lp->bound - first_bound, USUAL_GAP * fabs(before + search->constant));
        const double worthwhile = WORTHWHILE * rb_min(rb_cutoff_bound(search) - before, guess);
        poor = lp->bound - before > worthwhile ? 0 : poor + 1;
    }
    return status;
}
