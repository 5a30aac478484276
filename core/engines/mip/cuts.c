#include "engines/mip/cuts.h"

#include "base/order.h"

#include <math.h>

enum { MOST_ROUNDS = 25, MOST_PER_ROUND = 50 };

void rb_propose_cut(rb_cut_round *round, rb_sparse row, double lower)
{
    const rb_domain *domain = &round->search->domain;
    double largest = 0, norm = 0;
    for (int e = 0; e < row.count; e++)
        largest = rb_max(largest, fabs(row.value[e]));
    rb_sparse kept = {0, row.index, row.value};
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        const double a = row.value[e];
        if (a == 0)
            continue;
        if (fabs(a) >= 1e-6 * largest && domain->lower[j] < domain->upper[j]) {
            rb_push(&kept, j, a);
            norm += a * a;
        } else {
            lower -= a * (a > 0 ? domain->upper[j] : domain->lower[j]);
        }
    }
    const double violation = lower - rb_dot(kept, round->search->lp->x);
    if (!kept.count || !(violation > 1e-5 * sqrt(norm)))
        return;
    const int k = round->rows.lines;
    RB_RESERVE(round->pool, round->lower, k)[k] = lower;
    RB_RESERVE(round->pool, round->efficacy, k)[k] = violation / sqrt(norm);
    rb_matrix_add_line(round->pool, &round->rows, kept);
}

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
        const double gain = (k % 2 ? -bounds.upper : bounds.lower) - wide;
        if (isfinite(gain) && gain > 0)
            rb_propose_cut(round, (rb_sparse){2, (int[]){j, y}, (double[]){sign, value ? -gain : gain}},
                           value ? wide : wide + gain);
    }
}

static void separate_implications(rb_cut_round *round)
{
    rb_search *search = round->search;
    rb_bounds *implied = RB_NEW(round->pool, rb_bounds, search->model->columns);
    for (int y = 0; y < search->model->columns && !rb_stopped(search->clock); y++)
        if (rb_is_fractional(search, y) && search->domain.lower[y] == 0 && search->domain.upper[y] == 1)
            for (int value = 0; value < 2; value++)
                propose_implications(round, y, value, implied);
}

static double norm_of(rb_sparse row)
{
    double sum = 0;
    for (int e = 0; e < row.count; e++)
        sum += row.value[e] * row.value[e];
    return sqrt(sum);
}

/* Adds the deepest cuts, sparse ones first, that are not nearly parallel to each other. */
static int add_best_cuts(rb_cut_round *round)
{
    rb_lp *lp = round->search->lp;
    const int count = round->rows.lines, n = lp->model.columns;
    rb_keyed *order = RB_NEW(round->pool, rb_keyed, count);
    double *dense = RB_NEW(round->pool, double, n), *norms = RB_NEW(round->pool, double, count);
    for (int k = 0; k < count; k++) {
        const rb_sparse row = rb_line(&round->rows, k);
        order[k] = (rb_keyed){-round->efficacy[k] / (1 + 2.0 * row.count / n), k};
        norms[k] = norm_of(row);
    }
    rb_sort(round->pool, order, count);
    int chosen[MOST_PER_ROUND], added = 0;
    long entries_left = round->search->model->by_row.entries / 2 + 500;
    for (int k = 0; k < count && added < MOST_PER_ROUND && lp->model.by_row.lines < lp->row_capacity; k++) {
        const int cut = order[k].item;
        const rb_sparse row = rb_line(&round->rows, cut);
        bool wanted = row.count <= entries_left;
        rb_add_scaled(dense, 1, row);
        for (int c = 0; wanted && c < added; c++)
            wanted = rb_dot(rb_line(&round->rows, chosen[c]), dense) < 0.9 * norms[cut] * norms[chosen[c]];
        rb_add_scaled(dense, -1, row);
        if (wanted) {
            rb_lp_add_row(lp, row, round->lower[cut], INFINITY);
            chosen[added++] = cut;
            entries_left -= row.count;
        }
    }
    return added;
}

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
        separate_implications(&round);
        rb_separate_covers(&round);
        rb_separate_gomory(&round);
        const int added = add_best_cuts(&round);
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
