/* Rounds of cutting planes at the root, for as long as they pay. */
#include "engines/mip/inflows.h"

#include <math.h>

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
