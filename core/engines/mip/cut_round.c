#include "engines/mip/cut_round.h"

#include "base/order.h"
#include "base/rounding.h"

/* A wider spread of entries would cut a little deeper, and make the simplex stumble. */
static const double LEAST_SHARE = 1e-6;

/* A cut on a larger share of the columns slows each node more than it helps; set on the covers with
 * scenarios. */
static const double DENSEST = 0.15;

bool rb_propose_cut(rb_cut_round *round, rb_sparse row, double lower)
{
    const rb_domain *domain = &round->search->domain;
    const double largest = rb_largest_entry(row);
    double moved = 0;
    rb_sparse kept = {0, row.index, row.value};
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        double a = row.value[e];
        if (a == 0)
            continue;
        if (fabs(a) < LEAST_SHARE * largest || domain->lower[j] == domain->upper[j]) {
            /* The entry goes to 0 against one bound, or failing that grows against the other. */
            const bool grows = isinf(a > 0 ? domain->upper[j] : domain->lower[j]);
            const double change = (grows ? copysign(LEAST_SHARE * largest, a) : 0) - a;
            const double term = change * (change > 0 ? domain->lower[j] : domain->upper[j]);
            lower += term;
            moved += fabs(term);
            a += change;
        }
        if (a != 0)
            rb_push(&kept, j, a);
    }
    if (!rb_is_integer(lower) || !rb_is_integer(moved))
        lower -= RB_ROUNDING * moved;
    const double norm = rb_norm_of(kept), violation = lower - rb_dot(kept, round->search->lp->x);
    if (!kept.count || !(violation > 1e-5 * norm))
        return false;
    const int k = round->rows.lines;
    RB_RESERVE(round->pool, round->lower, k)[k] = lower;
    RB_RESERVE(round->pool, round->efficacy, k)[k] = violation / norm;
    rb_matrix_add_line(round->pool, &round->rows, kept);
    return true;
}

/* The deepest, sparse ones first, that are not nearly parallel to each other. */
int rb_add_best_cuts(rb_cut_round *round)
{
    rb_lp *lp = round->search->lp;
    const rb_matrix *own = &round->search->model->by_row;
    const int count = round->rows.lines, n = lp->model.columns,
              most = (int)rb_min(50 + own->lines / 3.0, 500);
    rb_keyed *order = RB_NEW(round->pool, rb_keyed, count);
    double *dense = RB_NEW(round->pool, double, n), *norms = RB_NEW(round->pool, double, count);
    for (int k = 0; k < count; k++) {
        const rb_sparse row = rb_line(&round->rows, k);
        order[k] = (rb_keyed){-round->efficacy[k] / (1 + 2.0 * row.count / n), k};
        norms[k] = rb_norm_of(row);
    }
    rb_sort(round->pool, order, count);
    int *chosen = round->chosen = RB_NEW(round->pool, int, most), added = 0;
    long entries_left = own->entries / 2 + 1000, entries = 0;
    for (int k = 0; k < count && added < most && lp->model.by_row.lines < lp->row_capacity; k++) {
        const int cut = order[k].item;
        const rb_sparse row = rb_line(&round->rows, cut);
        if (k % 64 == 63 && rb_poll(lp->limits))
            break;
        if (row.count > entries_left || row.count > 100 + DENSEST * n)
            continue;
        bool wanted = true;
        rb_add_scaled(dense, 1, row);
        for (int c = 0; wanted && c < added; c++)
            wanted = rb_dot(rb_line(&round->rows, chosen[c]), dense) < 0.9 * norms[cut] * norms[chosen[c]];
        rb_add_scaled(dense, -1, row);
        lp->limits->work += (double)entries + 3.0 * added;
        if (wanted) {
            rb_lp_add_row(lp, row, round->lower[cut], INFINITY);
            chosen[added++] = cut;
            entries_left -= row.count;
            entries += row.count;
        }
    }
    return added;
}
