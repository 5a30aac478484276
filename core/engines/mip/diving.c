/* A heuristic: round one column up at a time and solve again, stepping back once where that fails. */
#include "engines/mip/search.h"

#include <math.h>

static int nearest_to_rounding_up(const rb_search *search)
{
    int best = -1;
    double largest = -1;
    for (int j = 0; j < search->model->columns; j++)
        if (rb_is_fractional(search, j) && search->lp->x[j] - floor(search->lp->x[j]) > largest) {
            largest = search->lp->x[j] - floor(search->lp->x[j]);
            best = j;
        }
    return best;
}

static bool step(rb_search *search, int column, double lower, double upper)
{
    const int changes = search->domain.changes;
    if (rb_narrow(&search->domain, column, lower, upper) && rb_propagate(&search->domain) &&
        rb_lp_solve(search->lp, rb_pruning_bound(search), RB_ANY_PIVOTS) == RB_LP_OPTIMAL)
        return true;
    rb_undo(&search->domain, changes);
    return false;
}

void rb_dive(rb_search *search, double work)
{
    const int changes = search->domain.changes;
    rb_lp_save_basis(search->lp);
    for (const double end = search->limits->work + work;
         search->limits->work < end && !rb_search_must_stop(search);) {
        const int j = nearest_to_rounding_up(search);
        if (j < 0) {
            rb_try_point(search);
            break;
        }
        const double x = search->lp->x[j];
        if (!step(search, j, ceil(x), INFINITY) && !step(search, j, -INFINITY, floor(x)))
            break;
    }
    rb_undo(&search->domain, changes);
    rb_lp_restore_basis(search->lp);
}
