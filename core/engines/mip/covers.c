/* Lifted cover inequalities of knapsack rows, in the lifting order of Gu, Nemhauser and Savelsbergh. */
#include "base/order.h"
#include "engines/mip/cut_round.h"

#include <math.h>

/* A longer table lifts larger covers exactly, and each lifting walks it. Checked on milp-budget. */
enum { MOST_PROFIT = 200 };
typedef enum { OUTSIDE, IN_COVER, HELD_AT_ONE, LIFTED } item_role;

/* A 0/1 column, complemented if that makes its weight positive. */
typedef struct {
    int column, profit;
    double weight, x;
    bool complemented;
    item_role role;
} item;

typedef struct {
    item *items;
    rb_keyed *order;
    int count;
    double capacity;
    int limit, top;                   /* the inequality's right side; the sum of its coefficients so far */
    double lightest[MOST_PROFIT + 1]; /* the least weight that reaches each profit */
} knapsack;

/* Reads sign·row·x <= limit with all but the 0/1 columns at their most favourable bounds. */
static bool read_knapsack(const rb_search *search, rb_sparse row, double sign, double limit, knapsack *k)
{
    const rb_domain *domain = &search->domain;
    bool fractional = false, uneven = false;
    double magnitude = fabs(limit);
    k->count = 0;
    k->capacity = limit;
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        const double a = sign * row.value[e], x = search->lp->x[j];
        const double least = a * (a > 0 ? domain->lower[j] : domain->upper[j]);
        k->capacity -= least;
        magnitude += fabs(least);
        if (!search->model->integer[j] || domain->lower[j] != 0 || domain->upper[j] != 1)
            continue;
        k->items[k->count++] = (item){j, 0, fabs(a), a > 0 ? x : 1 - x, a < 0, OUTSIDE};
        fractional |= rb_is_fractional(search, j);
        uneven |= fabs(a) != k->items[0].weight;
    }
    k->capacity += 1e-7 + 1e-9 * magnitude;
    return fractional && uneven && isfinite(k->capacity) && k->capacity > 0;
}

static int best_profit(const knapsack *k, double room)
{
    int profit = k->top;
    while (profit > 0 && k->lightest[profit] > room)
        profit--;
    return profit;
}

static void include(knapsack *k, item *added, int profit)
{
    added->profit = profit;
    added->role = LIFTED;
    if (!profit)
        return;
    const int top = k->top + profit < MOST_PROFIT ? k->top + profit : MOST_PROFIT;
    for (int p = top; p > 0; p--)
        k->lightest[p] = rb_min(p <= k->top ? k->lightest[p] : INFINITY,
                                k->lightest[p > profit ? p - profit : 0] + added->weight);
    k->top = top;
}

/* Chooses a minimal cover among the items that the point uses, and leaves in `capacity` what the items held
 * at 1 do not take. */
static bool choose_cover(knapsack *k)
{
    double weight = 0;
    int taken = 0;
    for (; taken < k->count && weight <= k->capacity && k->items[k->order[taken].item].x > 1e-9; taken++)
        weight += k->items[k->order[taken].item].weight;
    if (weight <= k->capacity)
        return false;
    int size = 0;
    double held = 0;
    for (int rank = taken - 1; rank >= 0; rank--) {
        item *each = &k->items[k->order[rank].item];
        if (weight - each->weight > k->capacity) {
            weight -= each->weight;
        } else if (each->x > 1 - 1e-9 && size >= 2) {
            each->role = HELD_AT_ONE;
            held += each->weight;
        } else {
            each->role = IN_COVER;
            size++;
        }
    }
    k->capacity -= held;
    k->limit = size - 1;
    return k->capacity >= 0 && size < MOST_PROFIT;
}

static void lift_up(knapsack *k, double least_x)
{
    for (int rank = 0; rank < k->count; rank++) {
        item *each = &k->items[k->order[rank].item];
        if (each->role == OUTSIDE && each->x >= least_x && each->weight <= k->capacity)
            include(k, each, k->limit - best_profit(k, k->capacity - each->weight));
    }
}

static bool lift(knapsack *k)
{
    k->top = 0;
    k->lightest[0] = 0;
    for (int e = 0; e < k->count; e++)
        if (k->items[e].role == IN_COVER)
            include(k, &k->items[e], 1);
    lift_up(k, 1e-9);
    for (int e = 0; e < k->count; e++)
        if (k->items[e].role == HELD_AT_ONE) {
            k->capacity += k->items[e].weight;
            const int reached = best_profit(k, k->capacity),
                      gain = reached > k->limit ? reached - k->limit : 0;
            if (reached == MOST_PROFIT)
                return false;
            include(k, &k->items[e], gain);
            k->limit += gain;
        }
    lift_up(k, -1);
    return true;
}

static void separate_side(rb_cut_round *round, knapsack *k, rb_sparse row, double sign, double limit)
{
    if (isinf(limit) || !read_knapsack(round->search, row, sign, limit, k))
        return;
    for (int e = 0; e < k->count; e++)
        k->order[e] = (rb_keyed){-k->items[e].x - 1e-9 * k->items[e].weight / k->capacity, e};
    rb_sort(round->pool, k->order, k->count);
    if (!choose_cover(k) || !lift(k))
        return;
    rb_sparse cut = {0, round->search->row.index, round->search->row.value};
    double lower = -k->limit;
    for (int e = 0; e < k->count; e++) {
        const item each = k->items[e];
        rb_push(&cut, each.column, each.complemented ? each.profit : -each.profit);
        lower += each.complemented ? each.profit : 0;
    }
    rb_propose_cut(round, cut, lower);
}

void rb_separate_covers(rb_cut_round *round)
{
    const rb_model *model = round->search->model;
    knapsack k = {.items = RB_NEW(round->pool, item, model->columns),
                  .order = RB_NEW(round->pool, rb_keyed, model->columns)};
    round->search->limits->work += 12.0 * model->by_row.entries;
    for (int i = 0; i < model->by_row.lines; i++) {
        separate_side(round, &k, rb_line(&model->by_row, i), 1, model->row_upper[i]);
        separate_side(round, &k, rb_line(&model->by_row, i), -1, -model->row_lower[i]);
    }
}
