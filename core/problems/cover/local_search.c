/* Row-weighting local search, after Gao, Yao, Weise and Li. It keeps a set of columns that is cheaper than
 * the best cover, and trades columns until nothing is uncovered; rows that stay uncovered gain weight. */
#include "problems/cover/covering.h"

#include <math.h>

/* A larger core and sample give better moves, and slower ones; heavier first weights trust the multipliers
 * for longer. Checked on cover-large. */
enum { CORE_PER_ROW = 8, SAMPLED_FOR_REMOVAL = 200, MEAN_WEIGHT = 30 };
/* Columns are rated with an allowance's price raised by up to this multiple. More finds covers that fit
 * sooner, and dearer ones. Set on side.cover. */
static const double MOST_MARKUP = 8;
/* A column that costs nothing is never worth removing. */
static const double FREE = 1e100;

/* A list that knows where its members are. */
typedef struct {
    int *items, *place, count;
} roster;

typedef struct {
    rb_cover_core core;
    rb_matrix by_row;
    rb_random *random;
    double *per_cost;
    long *weight;          /* per row */
    int *times, *coverers; /* per row: how many chosen columns cover it, and their numbers' exclusive or */
    long *score;           /* per column: the weight that adding it would cover, or removing it uncover */
    long *moved_at;
    bool *may_enter; /* false from its removal until one of its rows changes */
    roster chosen, uncovered;
    rb_allowance allowance;
    double cost; /* without the allowance's price */
    double used, work;
    long step;
} search;

static roster new_roster(rb_pool *pool, int size)
{
    return (roster){RB_NEW(pool, int, size), RB_NEW(pool, int, size), 0};
}

static void enrol(roster *list, int item)
{
    list->items[list->place[item] = list->count++] = item;
}

static void strike(roster *list, int item)
{
    const int last = list->items[--list->count];
    list->items[list->place[last] = list->place[item]] = last;
}

static void credit_row(search *s, int i, long amount, bool frees)
{
    for (int e = s->by_row.start[i]; e < s->by_row.start[i + 1]; e++) {
        s->score[s->by_row.index[e]] += amount;
        s->may_enter[s->by_row.index[e]] |= frees;
    }
    s->work += 2 * (s->by_row.start[i + 1] - s->by_row.start[i]);
}

static double use_of(const search *s, int j)
{
    return s->allowance.use ? s->allowance.use[s->core.columns[j]] : 0;
}

static void toggle(search *s, int j, bool adds)
{
    const rb_sparse column = rb_line(&s->core.by_column, j);
    const long score = s->score[j], sign = adds ? -1 : 1;
    for (int e = 0; e < column.count; e++) {
        const int i = column.index[e], others = s->times[i] - !adds;
        if (others == 0) {
            (adds ? strike : enrol)(&s->uncovered, i);
            credit_row(s, i, sign * s->weight[i], true);
        } else if (others == 1) {
            s->score[adds ? s->coverers[i] : s->coverers[i] ^ j] += sign * s->weight[i];
        }
        s->times[i] = others + adds;
        s->coverers[i] ^= j;
    }
    (adds ? enrol : strike)(&s->chosen, j);
    s->score[j] = score;
    s->may_enter[j] = false;
    s->moved_at[j] = s->step;
    const double use = use_of(s, j);
    s->used += adds ? use : -use;
    s->cost += (adds ? 1 : -1) * (s->core.costs[j] - s->allowance.price * use);
    s->work += 6 * column.count;
}

/* The column that covers least for its cost, and of equals the one that moved longest ago. */
static int least_useful(search *s, int spared)
{
    const bool samples = s->chosen.count > 2 * SAMPLED_FOR_REMOVAL;
    const int count = samples ? SAMPLED_FOR_REMOVAL : s->chosen.count;
    int best = -1;
    double least = INFINITY;
    for (int k = 0; k < count; k++) {
        const int j = s->chosen.items[samples ? rb_random_below(s->random, s->chosen.count) : k];
        const double loss = (double)s->score[j] * s->per_cost[j];
        if (loss <= least && j != spared && s->per_cost[j] < FREE &&
            (loss < least || s->moved_at[j] < s->moved_at[best])) {
            least = loss;
            best = j;
        }
    }
    s->work += 2 * count;
    return best < 0 ? spared : best;
}

static int most_useful(search *s, int row)
{
    const rb_sparse columns = rb_line(&s->by_row, row);
    int best = columns.index[rb_random_below(s->random, columns.count)];
    double most = -1;
    for (int e = 0; e < columns.count; e++) {
        const int j = columns.index[e];
        const double gain = (double)s->score[j] * s->per_cost[j];
        if (gain >= most && s->may_enter[j] && (gain > most || s->moved_at[j] < s->moved_at[best])) {
            most = gain;
            best = j;
        }
    }
    s->work += 3 * columns.count;
    return best;
}

static search start_search(rb_pool *pool, rb_oracle *oracle, const double *costs, rb_sparse solution,
                           const double *multipliers)
{
    const rb_model *model = &oracle->problem->model;
    const int rows = model->by_row.lines;
    double *ranks = RB_NEW(pool, double, model->columns), mean = 0;
    bool *kept = RB_NEW(pool, bool, model->columns);
    for (int j = 0; j < model->columns; j++)
        ranks[j] = costs[j] * (1 + 0.02 * rb_uniform(&oracle->random)) -
                   rb_dot(rb_line(&model->by_column, j), multipliers);
    for (int e = 0; e < solution.count; e++)
        kept[solution.index[e]] = true;
    search s = {rb_choose_core(pool, model, costs, ranks, CORE_PER_ROW, kept), .random = &oracle->random,
                .allowance = oracle->allowance};
    const int n = s.core.by_column.lines;
    s.by_row = rb_transpose(pool, &s.core.by_column, rows);
    s.per_cost = RB_NEW(pool, double, n);
    s.weight = RB_NEW(pool, long, rows);
    s.times = RB_NEW(pool, int, rows);
    s.coverers = RB_NEW(pool, int, rows);
    s.score = RB_NEW(pool, long, n);
    s.moved_at = RB_NEW(pool, long, n);
    s.may_enter = RB_NEW(pool, bool, n);
    s.chosen = new_roster(pool, n);
    s.uncovered = new_roster(pool, rows);
    for (int i = 0; i < rows; i++)
        mean += multipliers[i] / rows;
    for (int i = 0; i < rows; i++) {
        s.weight[i] = 1 + (mean > 0 ? (long)(MEAN_WEIGHT * multipliers[i] / mean) : 0);
        enrol(&s.uncovered, i);
        credit_row(&s, i, s.weight[i], true);
    }
    const double *x = rb_dense_of(pool, solution, model->columns);
    const double markup = s.allowance.use ? MOST_MARKUP * rb_uniform(s.random) * s.allowance.price : 0;
    for (int k = 0; k < n; k++) {
        s.per_cost[k] = s.core.costs[k] > 0 ? 1 / (s.core.costs[k] + markup * use_of(&s, k)) : FREE;
        if (x[s.core.columns[k]] == 1)
            toggle(&s, k, true);
    }
    return s;
}

/* False if the columns that are left cost nothing, so that no cover can be cheaper. */
static bool shed_to(search *s, double target, int spared)
{
    while (s->cost > target || s->used > s->allowance.limit) {
        const int removed = least_useful(s, spared);
        if (removed < 0)
            return false;
        spared = removed == spared ? -1 : spared;
        toggle(s, removed, false);
    }
    return true;
}

/* Leaves the best cover in the oracle's x. */
static void search_locally(rb_oracle *oracle, const double *costs, rb_sparse solution, double work)
{
    rb_pool *pool = rb_pool_open(oracle->pool);
    search s = start_search(pool, oracle, costs, solution, rb_cover_multipliers(oracle));
    double target = INFINITY;
    for (int added = -1; s.work < work && (++s.step % 256 || !rb_poll(oracle->limits));) {
        if (!s.uncovered.count && s.used <= s.allowance.limit) {
            oracle->x.count = 0;
            for (int k = 0; k < s.chosen.count; k++)
                rb_push(&oracle->x, s.core.columns[s.chosen.items[k]], 1);
            s.work += s.chosen.count;
            target = s.cost - 1e-9 * fabs(s.cost) - 1e-200;
            added = -1;
        } else if (s.uncovered.count) {
            added = most_useful(&s, s.uncovered.items[rb_random_below(s.random, s.uncovered.count)]);
            toggle(&s, added, true);
        }
        if (!shed_to(&s, target, added))
            break;
        for (int k = 0; k < s.uncovered.count; k++) {
            s.weight[s.uncovered.items[k]]++;
            credit_row(&s, s.uncovered.items[k], 1, false);
        }
    }
    oracle->limits->work += s.work;
    rb_pool_close(pool);
}

/* A large cover first gets dives, each keeping a random part of the best cover so far. */
rb_answer rb_cover_improve(rb_oracle *oracle, const double *costs, rb_sparse solution, double work)
{
    if (!rb_cover_multipliers(oracle))
        return (rb_answer){.bound = -INFINITY};
    rb_pool *pool = rb_pool_open(oracle->pool);
    rb_sparse best = rb_sparse_new(pool, oracle->problem->variables),
              kept = rb_sparse_new(pool, oracle->problem->variables);
    rb_sparse_assign(&best, solution);
    const double end = oracle->limits->work + work / 2;
    for (int round = 0; oracle->state && oracle->limits->work < end && !rb_poll(oracle->limits); round++) {
        const double share = 0.7 * rb_uniform(&oracle->random);
        kept.count = 0;
        for (int e = 0; round && e < best.count; e++)
            if (rb_uniform(&oracle->random) < share)
                rb_push(&kept, best.index[e], 1);
        const rb_answer dived = rb_cover_dive(oracle, costs, kept);
        if (rb_dot(dived.x, costs) <= rb_dot(best, costs))
            rb_sparse_assign(&best, dived.x);
    }
    rb_sparse_assign(&oracle->x, best);
    search_locally(oracle, costs, best, work / 2);
    rb_pool_close(pool);
    return rb_heuristic_answer(oracle);
}
