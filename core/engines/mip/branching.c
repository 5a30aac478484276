/* Chooses how to split a node: on a fractional column by reliability branching, and otherwise so as to cut
 * off an integer point. */
#include "base/rounding.h"
#include "engines/mip/search.h"

#include <math.h>

static rb_pseudocosts pseudocosts_of(const rb_search *search)
{
    return (rb_pseudocosts){search->pseudocosts, search->original->columns, search->presolved.original};
}

void rb_learn_pseudocost(rb_search *search, int column, bool up, double distance, double gain)
{
    rb_update_pseudocost(pseudocosts_of(search), column, up, distance, gain);
}

/* The bound of one child. */
static double probe_child(rb_search *search, int column, double x, bool up, double bound)
{
    rb_lp *lp = search->lp;
    const int changes = search->domain.changes;
    const long pivots = lp->pivots;
    double reached = INFINITY;
    if (rb_narrow(&search->domain, column, up ? ceil(x) : -INFINITY, up ? INFINITY : floor(x)) &&
        rb_propagate(&search->domain)) {
        const rb_lp_status status = rb_lp_solve(lp, rb_pruning_bound(search), RB_PROBE_PIVOTS);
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

/* The point is integer within the tolerance, yet did not settle the node: it breaks a row once rounded, or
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

typedef struct {
    rb_search *search;
    double bound;
    bool may_probe;
    rb_branching *choices; /* per candidate */
} prober;

static bool probe(void *context, int candidate, bool is_first, double gains[2])
{
    const prober *p = context;
    rb_branching *choice = &p->choices[candidate];
    if (!p->may_probe || rb_search_must_stop(p->search))
        return false;
    if (is_first)
        rb_lp_save_basis(p->search->lp);
    for (int up = 0; up < 2; up++)
        choice->bound[up] = probe_child(p->search, choice->column, choice->value, up, p->bound);
    if (choice->bound[0] != choice->bound[1])
        choice->up_first = choice->bound[1] < choice->bound[0];
    for (int up = 0; up < 2; up++)
        gains[up] =
            choice->bound[up] >= rb_pruning_bound(p->search) ? INFINITY : choice->bound[up] - p->bound;
    return true;
}

rb_branching rb_choose_branching(rb_search *search, double bound)
{
    const rb_lp *lp = search->lp;
    const int n = search->model->columns;
    const int count = rb_count_fractions(search);
    if (!count)
        return split_integral_point(search, bound);

    rb_pool *scratch = rb_pool_open(search->pool);
    prober p = {search, bound, 2 * search->probing_pivots < lp->pivots + 1000,
                RB_NEW(scratch, rb_branching, count)};
    rb_sparse fractional = rb_sparse_new(scratch, count);
    for (int j = 0; j < n; j++)
        if (rb_is_fractional(search, j)) {
            const double x = lp->x[j];
            p.choices[fractional.count] = (rb_branching){j, x, {bound, bound}, x - floor(x) > 0.3, true};
            rb_push(&fractional, j, x);
        }
    const rb_branching best =
        p.choices[rb_reliability_branching(scratch, pseudocosts_of(search), fractional, probe, &p)];
    rb_pool_close(scratch);
    return best;
}
