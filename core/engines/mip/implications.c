/* Implied-bound cuts, found by propagating each value of a 0/1 column. */
#include "engines/mip/cut_round.h"

#include <math.h>

/* Where a 0/1 column y at `value` narrows x, the narrower bound holds in proportion to y. */
static void propose_implications(rb_cut_round *round, int y, int value, rb_bounds *implied)
{
    rb_domain *domain = &round->search->domain;
    const int first = domain->changes;
    int count = 0;
    if (rb_narrow(domain, y, value, value) && rb_propagate(domain))
        for (int k = first + 1; k < domain->changes && count < domain->model->columns; k++) {
            const int j = domain->trail[k].column;
            implied[count++] = (rb_bounds){j, domain->lower[j], domain->upper[j]};
        }
    rb_undo(domain, first);
    for (int k = 0; k < 2 * count; k++) {
        const rb_bounds bounds = implied[k / 2];
        const int j = bounds.column;
        const double sign = k % 2 ? -1 : 1, wide = k % 2 ? -domain->upper[j] : domain->lower[j];
        const double narrow = k % 2 ? -bounds.upper : bounds.lower, gain = narrow - wide;
        if (isfinite(gain) && gain > 0)
            rb_propose_cut(round, (rb_sparse){2, (int[]){j, y}, (double[]){sign, value ? -gain : gain}},
                           value ? wide : narrow);
    }
}

void rb_separate_implications(rb_cut_round *round)
{
    rb_search *search = round->search;
    rb_bounds *implied = RB_NEW(round->pool, rb_bounds, search->model->columns);
    for (int y = 0; y < search->model->columns && !rb_poll(search->limits); y++)
        if (rb_is_fractional(search, y) && search->domain.lower[y] == 0 && search->domain.upper[y] == 1)
            for (int value = 0; value < 2; value++)
                propose_implications(round, y, value, implied);
}
