/* Reliability branching: pseudocosts, started by probing both children with a few pivots. */
#include "base/order.h"
#include "base/rounding.h"
#include "engines/mip/search.h"

#include <math.h>

/* Strong branching: probes until a column's record is trusted, columns tried without a better one, probes a
 * node, and pivots a probe. More of each gives a smaller tree of slower nodes. Checked on milp-budget. */
enum { RELIABLE = 2, LOOKAHEAD = 4, MOST_PROBES = 16, PROBE_PIVOTS = 20 };

static rb_pseudocost *pseudocost_of(const rb_search *search, int column)
{
    return &search->pseudocosts[search->presolved.original[column]];
}

static rb_pseudocost *mean_pseudocost(const rb_search *search)
{
    return &search->pseudocosts[search->original->columns];
}

void rb_learn_pseudocost(rb_search *search, int column, bool up, double distance, double gain)
{
    if (!isfinite(gain) || distance < 1e-4)
        return;
    rb_pseudocost *learners[] = {pseudocost_of(search, column), mean_pseudocost(search)};
    for (int k = 0; k < 2; k++) {
        learners[k]->sum[up] += rb_max(gain, 0) / distance;
        learners[k]->count[up]++;
    }
}

static double expected_gain(const rb_search *search, int column, bool up, double x)
{
    const rb_pseudocost *known =
        pseudocost_of(search, column)->count[up] ? pseudocost_of(search, column) : mean_pseudocost(search);
    return (up ? ceil(x) - x : x - floor(x)) * (known->count[up] ? known->sum[up] / known->count[up] : 1);
}

static double score(double down, double up)
{
    const double floor = 1e-4 * rb_max(down, up) + 1e-30;
    return rb_max(down, floor) * rb_max(up, floor);
}

/* The bound of one child. */
static double probe(rb_search *search, int column, double x, bool up, double bound)
{
    rb_lp *lp = search->lp;
    const int changes = search->domain.changes;
    const long pivots = lp->pivots;
    double reached = INFINITY;
    if (rb_narrow(&search->domain, column, up ? ceil(x) : -INFINITY, up ? INFINITY : floor(x)) &&
        rb_propagate(&search->domain)) {
        const rb_lp_status status = rb_lp_solve(lp, rb_pruning_bound(search), PROBE_PIVOTS);
        reached = rb_max(lp->bound, bound);
        if (status == RB_LP_OPTIMAL && !rb_has_fractions(search))
            rb_try_point(search);
        rb_learn_pseudocost(search, column, up, up ? ceil(x) - x : x - floor(x), reached - bound);
        rb_lp_restore_basis(lp);
    }
    rb_undo(&search->domain, changes);
    search->probing_pivots += lp->pivots - pivots + 3;
    return reached;
}

/* The point is whole within the tolerance, yet did not settle the node: it breaks a row once rounded, or
 * the caller judged it worse than its cost. Any split that moves it will do, and a wide range is halved. */
static rb_branching split_integral_point(const rb_search *search, double bound)
{
    const rb_domain *domain = &search->domain;
    rb_branching choice = {.column = -1, .bound = {bound, bound}};
    double best = -1;
    for (int j = 0; j < search->model->columns; j++) {
        const double x = search->lp->x[j], nearest = floor(x + 0.5);
        if (!search->model->integer[j] || domain->lower[j] == domain->upper[j] || fabs(x) >= RB_ALL_INTEGERS)
            continue;
        const double merit = fabs(x - nearest) > 1e-10                    ? 2 + fabs(x - nearest)
                             : isinf(domain->upper[j] - domain->lower[j]) ? -0.5
                                                                          : nearest > domain->lower[j];
        if (merit > best) {
            best = merit;
            choice.column = j;
            choice.up_first = merit < 2 ? nearest == domain->lower[j] : x < nearest;
            choice.value = merit >= 2 ? x : nearest + (choice.up_first ? 0.5 : -0.5);
            const double range = domain->upper[j] - domain->lower[j];
            if (merit < 2 && range > RB_WIDE_RANGE &&
                rb_max(-domain->lower[j], domain->upper[j]) < RB_ALL_INTEGERS) {
                choice.value = floor(domain->lower[j] + range / 2) + 0.5;
                choice.up_first = x < choice.value;
            }
        }
    }
    return choice;
}

rb_branching rb_choose_branching(rb_search *search, double bound)
{
    rb_lp *lp = search->lp;
    const int n = search->model->columns;
    int count = 0;
    for (int j = 0; j < n; j++)
        count += rb_is_fractional(search, j);
    if (!count)
        return split_integral_point(search, bound);

    rb_pool *scratch = rb_pool_open(search->pool);
    rb_keyed *order = RB_NEW(scratch, rb_keyed, count);
    rb_sparse fractional = rb_sparse_new(scratch, count);
    for (int j = 0; j < n; j++)
        if (rb_is_fractional(search, j)) {
            const double x = lp->x[j];
            order[fractional.count] =
                (rb_keyed){-score(expected_gain(search, j, false, x), expected_gain(search, j, true, x)),
                           fractional.count};
            rb_push(&fractional, j, x);
        }
    rb_sort(scratch, order, count);

    rb_branching best = {.column = -1};
    double best_score = -1;
    const bool may_probe = count > 1 && 2 * search->probing_pivots < lp->pivots + 1000;
    for (int k = 0, probes = 0, fruitless = 0; k < count && fruitless < LOOKAHEAD; k++) {
        const int j = fractional.index[order[k].item];
        const double x = fractional.value[order[k].item];
        const int *samples = pseudocost_of(search, j)->count;
        rb_branching choice = {j, x, {bound, bound}, x - floor(x) > 0.3, true};
        double merit = -order[k].key;
        if (may_probe && (samples[0] < RELIABLE || samples[1] < RELIABLE) && probes < MOST_PROBES &&
            !rb_search_must_stop(search)) {
            if (!probes++)
                rb_lp_save_basis(lp);
            for (int up = 0; up < 2; up++)
                choice.bound[up] = probe(search, j, x, up, bound);
            const bool settles = rb_max(choice.bound[0], choice.bound[1]) >= rb_pruning_bound(search);
            merit = settles ? INFINITY : score(choice.bound[0] - bound, choice.bound[1] - bound);
        }
        fruitless = merit > best_score ? 0 : fruitless + 1;
        if (merit > best_score) {
            best_score = merit;
            best = choice;
        }
        if (isinf(merit))
            break;
    }
    rb_pool_close(scratch);
    return best;
}
