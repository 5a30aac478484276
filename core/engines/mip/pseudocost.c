#include "engines/mip/pseudocost.h"

#include "base/order.h"

/* The probes after which a column's record is trusted, the candidates to try without finding a better one,
 * and the most probes at a node. More of each, as of a probe's pivots, gives a smaller tree of slower nodes.
 * Checked on milp-budget, and for the prover on the grid and on binary.*. */
enum { RELIABLE = 2, LOOKAHEAD = 4, MOST_PROBES = 16 };

void rb_update_pseudocost(rb_pseudocosts known, int column, bool up, double distance, double gain)
{
    if (!isfinite(gain) || distance < 1e-4)
        return;
    rb_pseudocost *records[] = {&known.records[known.variable_of[column]], &known.records[known.variables]};
    for (int k = 0; k < 2; k++) {
        records[k]->sum[up] += rb_max(gain, 0) / distance;
        records[k]->count[up]++;
    }
}

static double expected_gain(rb_pseudocosts known, int column, bool up, double x)
{
    const rb_pseudocost *own = &known.records[known.variable_of[column]],
                        *record = own->count[up] ? own : &known.records[known.variables];
    return (up ? ceil(x) - x : x - floor(x)) * (record->count[up] ? record->sum[up] / record->count[up] : 1);
}

static double product_score(double down, double up)
{
    const double least = 1e-4 * rb_max(down, up) + 1e-30;
    return rb_max(down, least) * rb_max(up, least);
}

int rb_reliability_branching(rb_pool *pool, rb_pseudocosts known, rb_sparse candidates,
                             rb_strong_branching *probe, void *context)
{
    rb_keyed *order = RB_NEW(pool, rb_keyed, candidates.count);
    for (int k = 0; k < candidates.count; k++) {
        const int j = candidates.index[k];
        const double x = candidates.value[k];
        order[k] = (rb_keyed){
            -product_score(expected_gain(known, j, false, x), expected_gain(known, j, true, x)), k};
    }
    rb_sort(pool, order, candidates.count);
    int best = order[0].item;
    double best_score = -1;
    for (int k = 0, probes = 0, fruitless = 0;
         k < candidates.count && fruitless < LOOKAHEAD && best_score < INFINITY; k++) {
        const int *samples = known.records[known.variable_of[candidates.index[order[k].item]]].count;
        double score = -order[k].key, gains[2];
        if (candidates.count > 1 && (samples[0] < RELIABLE || samples[1] < RELIABLE) &&
            probes < MOST_PROBES && probe(context, order[k].item, !probes, gains)) {
            probes++;
            score = product_score(gains[0], gains[1]);
        }
        fruitless = score > best_score ? 0 : fruitless + 1;
        if (score > best_score) {
            best_score = score;
            best = order[k].item;
        }
    }
    rb_free(pool, order);
    return best;
}
