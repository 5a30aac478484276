/* Schedules the primal heuristics: when each runs, and with how much work. */
#include "engines/mip/search.h"

#include <math.h>

/* The heuristics' share of the work in the tree, while they bear fruit. Set on the MIPLIB models. */
static const double SHARE = 0.3;
/* Neighbourhoods that the root tries, each wider than the last. */
enum { MOST_AT_ROOT = 4 };

static void search_around(rb_search *search, bool around_best)
{
    const double cutoff = search->callbacks->cutoff, before = search->limits->work;
    const double so_far = before - search->started_at;
    rb_search_neighbourhood(search, around_best, rb_max(search->root_work, 0.1 * so_far) + 1e6);
    search->heuristic_work += search->limits->work - before + 1e5;
    search->neighbourhoods++;
    search->fruitful += search->callbacks->cutoff < cutoff;
}

void rb_run_root_heuristics(rb_search *search, double bound)
{
    search->root_work = search->limits->work - search->started_at;
    /* These seldom beat a cutoff that is close to the bound. */
    if (rb_cutoff_bound(search) - bound < 0.03 * fabs(bound + search->constant))
        return;
    for (int k = 0; search->callbacks->best && k < MOST_AT_ROOT; k++) {
        const int spared = search->spared;
        search_around(search, false);
        if (search->fruitful || search->spared <= spared)
            break;
    }
    if (!search->fruitful)
        rb_dive(search, 2 * search->root_work + 1e6);
}

void rb_run_tree_heuristics(rb_search *search)
{
    const double luck = (1.0 + 2 * search->fruitful) / (1 + search->neighbourhoods);
    const double in_tree = rb_work_in_tree(search);
    if (search->callbacks->best && in_tree > search->root_work &&
        search->heuristic_work < SHARE * rb_min(luck, 1) * in_tree)
        search_around(search, isfinite(search->callbacks->cutoff) && search->neighbourhoods % 4 != 3);
}
