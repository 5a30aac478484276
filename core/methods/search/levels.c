/* Solves the level subproblem of nesting.h by dynamic programming over the tree of budgets. */
#include "methods/search/nesting.h"

#include <math.h>
#include <string.h>

static int first_at_or_above(const double *points, int from, int end, double value)
{
    for (int count = end - from; count > 0;) {
        const int half = count / 2;
        const bool is_below = points[from + half] < value;
        from += is_below ? half + 1 : 0;
        count = is_below ? count - half - 1 : half;
    }
    return from;
}

static double *line_of(const rb_levels *levels, double *table, int v)
{
    return table + (size_t)v * (size_t)(levels->size + 1);
}

static void list_points(rb_levels *levels, const signed char *fixed)
{
    const rb_nesting *nesting = levels->nesting;
    levels->size = 1;
    for (int k = 0; k < nesting->count; k++) {
        const rb_hinge *hinge = &nesting->hinges[k];
        const rb_interval range = levels->box[hinge->budget];
        if (fixed[hinge->variable] != RB_AT_LOWER && hinge->kink >= range.low && hinge->kink <= range.high &&
            hinge->kink > levels->points[levels->size - 1])
            levels->points[levels->size++] = hinge->kink;
    }
}

/* Moves the box's ends onto points, with no level below that of the budget around it. */
static bool fit_box(rb_levels *levels)
{
    const rb_nesting *nesting = levels->nesting;
    for (int v = 0; v < nesting->budgets; v++) {
        const int parent = nesting->parent[v];
        levels->first[v] = first_at_or_above(levels->points, parent < 0 ? 0 : levels->first[parent],
                                             levels->size, levels->box[v].low);
        levels->last[v] =
            first_at_or_above(levels->points, 0, levels->size, nextafter(levels->box[v].high, INFINITY)) - 1;
    }
    for (int v = nesting->budgets - 1; v >= 0; v--) {
        const int parent = nesting->parent[v];
        if (levels->first[v] > levels->last[v])
            return false;
        if (parent >= 0 && levels->last[parent] > levels->last[v])
            levels->last[parent] = levels->last[v];
        levels->box[v] = (rb_interval){levels->points[levels->first[v]], levels->points[levels->last[v]]};
    }
    return true;
}

/* While a budget's line is filled, `total` holds the changes in a constant and `least` those in a slope. */
static void add_ramp(rb_levels *levels, const rb_hinge *hinge, int from, int to, double multiplier)
{
    double *constant = line_of(levels, levels->total, hinge->budget),
           *slope = line_of(levels, levels->least, hinge->budget);
    constant[from] += hinge->slope * hinge->kink - multiplier;
    slope[from] -= hinge->slope;
    constant[to] -= hinge->slope * hinge->kink;
    slope[to] += hinge->slope;
}

static void clear_ramps(rb_levels *levels)
{
    for (int v = 0; v < levels->nesting->budgets; v++) {
        const size_t bytes = (size_t)(levels->last[v] - levels->first[v] + 2) * sizeof(double);
        memset(line_of(levels, levels->total, v) + levels->first[v], 0, bytes);
        memset(line_of(levels, levels->least, v) + levels->first[v], 0, bytes);
    }
}

/* out = settled + the ramps, for one budget. */
static void sum_ramps(rb_levels *levels, int v, double *out)
{
    const double *constants = line_of(levels, levels->total, v), *slopes = line_of(levels, levels->least, v),
                 *settled = line_of(levels, levels->settled, v);
    double constant = 0, slope = 0;
    for (int k = levels->first[v]; k <= levels->last[v]; k++) {
        constant += constants[k];
        slope += slopes[k];
        out[k] = settled[k] + constant + slope * levels->points[k];
    }
}

bool rb_prepare_levels(rb_pool *pool, const rb_nesting *nesting, rb_interval *box, const signed char *fixed,
                       rb_levels *levels)
{
    *levels =
        (rb_levels){nesting, box, RB_NEW(pool, double, nesting->count + 1),
                    .open = RB_NEW(pool, int, nesting->count), .kink_at = RB_NEW(pool, int, nesting->count)};
    list_points(levels, fixed);
    if (!fit_box(levels))
        return false;
    const size_t cells = (size_t)nesting->budgets * (size_t)(levels->size + 1);
    levels->settled = RB_NEW(pool, double, cells);
    levels->total = RB_NEW(pool, double, cells);
    levels->least = RB_NEW(pool, double, cells);
    for (int k = 0; k < nesting->count; k++) {
        const rb_hinge *hinge = &nesting->hinges[k];
        const int v = hinge->budget;
        if (fixed[hinge->variable] == RB_AT_LOWER || hinge->kink <= box[v].low)
            continue;
        const int kink_at =
            first_at_or_above(levels->points, levels->first[v], levels->last[v] + 1, hinge->kink);
        if (fixed[hinge->variable] == RB_AT_UPPER) {
            add_ramp(levels, hinge, levels->first[v], kink_at, 0);
        } else {
            levels->kink_at[levels->open_count] = kink_at;
            levels->open[levels->open_count++] = k;
        }
    }
    for (int v = 0; v < nesting->budgets; v++) {
        line_of(levels, levels->least, v)[levels->first[v]] += nesting->price[v];
        sum_ramps(levels, v, line_of(levels, levels->settled, v));
    }
    return true;
}

static double least_from(const rb_levels *levels, int v, int k)
{
    return line_of(levels, levels->least, v)[k > levels->first[v] ? k : levels->first[v]];
}

double rb_best_levels(rb_levels *levels, const double *multipliers)
{
    const rb_nesting *nesting = levels->nesting;
    clear_ramps(levels);
    for (int k = 0; k < levels->open_count; k++) {
        const rb_hinge *hinge = &nesting->hinges[levels->open[k]];
        const int to = levels->kink_at[k];
        add_ramp(levels, hinge,
                 first_at_or_above(levels->points, levels->first[hinge->budget], to,
                                   hinge->kink - multipliers[k] / hinge->slope),
                 to, multipliers[k]);
    }
    for (int v = 0; v < nesting->budgets; v++)
        sum_ramps(levels, v, line_of(levels, levels->total, v));
    double sum = 0;
    for (int v = nesting->budgets - 1; v >= 0; v--) {
        const double *total = line_of(levels, levels->total, v);
        double *least = line_of(levels, levels->least, v), so_far = INFINITY;
        const int parent = nesting->parent[v];
        for (int k = levels->last[v]; k >= levels->first[v]; k--)
            least[k] = so_far = rb_min(so_far, total[k]);
        sum += parent < 0 ? so_far : 0;
        for (int k = parent < 0 ? 0 : levels->first[parent]; parent >= 0 && k <= levels->last[parent]; k++)
            line_of(levels, levels->total, parent)[k] += least_from(levels, v, k);
    }
    int chosen[RB_MOST_NESTED];
    for (int v = 0; v < nesting->budgets; v++) {
        const int floor = nesting->parent[v] < 0 ? 0 : chosen[nesting->parent[v]];
        const double wanted = least_from(levels, v, floor), *total = line_of(levels, levels->total, v);
        chosen[v] = floor > levels->first[v] ? floor : levels->first[v];
        while (total[chosen[v]] > wanted)
            chosen[v]++;
        levels->level[v] = levels->points[chosen[v]];
    }
    return sum;
}

/* Turns each total into the excess of the best sum that has this level. */
void rb_trim_levels(rb_levels *levels, double room)
{
    const rb_nesting *nesting = levels->nesting;
    for (int v = 0; v < nesting->budgets; v++) {
        const int parent = nesting->parent[v];
        double *total = line_of(levels, levels->total, v),
               outside = parent < 0 ? -least_from(levels, v, 0) : INFINITY;
        rb_interval kept = {INFINITY, -INFINITY};
        for (int k = levels->first[v], outer = parent < 0 ? 0 : levels->first[parent]; k <= levels->last[v];
             k++) {
            for (; parent >= 0 && outer <= k && outer <= levels->last[parent]; outer++)
                outside = rb_min(outside, line_of(levels, levels->total, parent)[outer] -
                                              least_from(levels, v, outer));
            total[k] += outside;
            if (total[k] <= room)
                kept = (rb_interval){rb_min(kept.low, levels->points[k]), levels->points[k]};
        }
        levels->box[v] = kept;
    }
}
