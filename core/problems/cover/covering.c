#include "problems/cover/covering.h"

#include "base/order.h"

#include <math.h>
#include <string.h>

typedef struct {
    rb_pool *pool;
    rb_limits *limits;
    const rb_model *model;
    rb_sparse *x;
    int *times; /* per row: how many chosen columns cover it */
    int uncovered;
} cover;

static cover empty_cover(rb_oracle *oracle)
{
    const rb_model *model = &oracle->problem->model;
    rb_pool *pool = rb_pool_open(oracle->pool);
    oracle->x.count = 0;
    return (cover){
        pool, oracle->limits, model, &oracle->x, RB_NEW(pool, int, model->by_row.lines), model->by_row.lines};
}

static rb_answer finish(rb_oracle *oracle, cover *c)
{
    rb_pool_close(c->pool);
    return c->uncovered ? (rb_answer){.bound = -INFINITY} : rb_heuristic_answer(oracle);
}

static void take(cover *c, int j)
{
    const rb_sparse column = rb_line(&c->model->by_column, j);
    for (int e = 0; e < column.count; e++)
        c->uncovered -= c->times[column.index[e]]++ == 0;
    rb_push(c->x, j, 1);
}

static int rows_covered(const cover *c, int j, int times)
{
    const rb_sparse column = rb_line(&c->model->by_column, j);
    int count = 0;
    for (int e = 0; e < column.count; e++)
        count += c->times[column.index[e]] == times;
    return count;
}

/* Takes the candidate with the least price for each new row, again and again. That ratio only rises, so
 * it is brought up to date when a candidate reaches the top. Once the time is up, a large cover's are not. */
static void take_greedily(cover *c, rb_heap *candidates, const double *prices)
{
    enum { STEPS_BETWEEN_LOOKS = 20000 };
    bool is_hurried = false;
    for (long steps = 1; c->uncovered && candidates->count; steps++) {
        is_hurried |= steps % STEPS_BETWEEN_LOOKS == 0 && rb_time_is_up(c->limits);
        const rb_keyed top = rb_heap_pop(candidates);
        const int gain = rows_covered(c, top.item, 0);
        if (gain && !is_hurried && prices[top.item] / gain > top.key)
            rb_heap_push(candidates, prices[top.item] / gain, top.item);
        else if (gain)
            take(c, top.item);
    }
}

static void add_candidate(const cover *c, rb_heap *candidates, const double *prices, int j)
{
    const int gain = rows_covered(c, j, 0);
    if (gain)
        rb_heap_push(candidates, prices[j] / gain, j);
}

static void take_negative(cover *c, const double *costs)
{
    for (int j = 0; j < c->model->columns; j++)
        if (costs[j] < 0)
            take(c, j);
}

rb_answer rb_cover_greedily(rb_oracle *oracle, const double *costs)
{
    cover c = empty_cover(oracle);
    take_negative(&c, costs);
    rb_heap candidates = {.pool = c.pool};
    for (int j = 0; c.uncovered && j < c.model->columns; j++)
        add_candidate(&c, &candidates, costs, j);
    take_greedily(&c, &candidates, costs);
    return finish(oracle, &c);
}

static void drop_redundant(cover *c, const double *costs)
{
    const int count = c->x->count;
    rb_keyed *order = RB_NEW(c->pool, rb_keyed, count);
    for (int e = 0; e < count; e++)
        order[e] = (rb_keyed){-costs[c->x->index[e]], c->x->index[e]};
    rb_sort(c->pool, order, count);
    c->x->count = 0;
    for (int e = 0; e < count; e++) {
        const int j = order[e].item;
        if (costs[j] < 0 || rows_covered(c, j, 1)) {
            rb_push(c->x, j, 1);
            continue;
        }
        const rb_sparse column = rb_line(&c->model->by_column, j);
        for (int k = 0; k < column.count; k++)
            c->times[column.index[k]]--;
    }
}

/* Greedy over each uncovered row's best column only, which keeps the heap small. */
static void cover_the_rest_quickly(cover *c, const double *costs, double *ratios)
{
    /* For more rows, rating all columns once beats rating each row's. Checked on cover-budget. */
    enum { FEW_ROWS = 10 };
    const rb_model *model = c->model;
    const bool are_many = c->uncovered > FEW_ROWS;
    for (int j = 0; are_many && j < model->columns; j++)
        ratios[j] = costs[j] / (rows_covered(c, j, 0) + 1e-9);
    rb_heap candidates = {.pool = c->pool};
    bool *is_candidate = RB_NEW(c->pool, bool, c->uncovered ? model->columns : 0);
    for (int i = 0; c->uncovered && i < model->by_row.lines; i++) {
        const rb_sparse row = rb_line(&model->by_row, i);
        int best = -1;
        for (int e = 0; !c->times[i] && e < row.count; e++) {
            const int j = row.index[e];
            ratios[j] = are_many ? ratios[j] : costs[j] / rows_covered(c, j, 0);
            best = best < 0 || ratios[j] < ratios[best] ? j : best;
        }
        if (best >= 0 && !is_candidate[best]) {
            is_candidate[best] = true;
            add_candidate(c, &candidates, costs, best);
        }
    }
    take_greedily(c, &candidates, costs);
}

/* Greedy over the point's columns, each made cheaper by its share in the point. */
rb_answer rb_cover_complete(rb_oracle *oracle, const double *costs, rb_sparse point)
{
    cover c = empty_cover(oracle);
    point = rb_sparse_copy(c.pool, point);
    take_negative(&c, costs);
    double *prices = RB_NEW(c.pool, double, c.model->columns);
    rb_heap candidates = {.pool = c.pool};
    for (int e = 0; e < point.count; e++) {
        const int j = point.index[e];
        prices[j] = costs[j] * (1.001 - point.value[e]);
        add_candidate(&c, &candidates, prices, j);
    }
    take_greedily(&c, &candidates, prices);
    cover_the_rest_quickly(&c, costs, prices);
    drop_redundant(&c, costs);
    return finish(oracle, &c);
}

enum { MOST_PER_ROW = 16 };

static void keep_best_of_row(rb_sparse row, const double *ranks, int wanted, bool *kept)
{
    rb_keyed best[MOST_PER_ROW];
    int count = 0;
    double threshold = INFINITY;
    for (int e = 0; e < row.count; e++) {
        const double rank = ranks[row.index[e]];
        if (rank >= threshold)
            continue;
        int at = count < wanted ? count++ : count - 1;
        for (; at > 0 && best[at - 1].key > rank; at--)
            best[at] = best[at - 1];
        best[at] = (rb_keyed){rank, row.index[e]};
        threshold = count == wanted ? best[count - 1].key : INFINITY;
    }
    for (int k = 0; k < count; k++)
        kept[best[k].item] = true;
}

rb_cover_core rb_choose_core(rb_pool *pool, const rb_model *model, const double *costs, const double *ranks,
                             int per_row, bool *kept)
{
    int count = 0, entries = 0;
    for (int i = 0; i < model->by_row.lines; i++)
        keep_best_of_row(rb_line(&model->by_row, i), ranks, per_row < MOST_PER_ROW ? per_row : MOST_PER_ROW,
                         kept);
    for (int j = 0; j < model->columns; j++) {
        count += kept[j];
        entries += kept[j] ? rb_line(&model->by_column, j).count : 0;
    }
    rb_cover_core core = {
        RB_NEW(pool, int, count),
        RB_NEW(pool, double, count),
        {0, 0, RB_NEW(pool, int, count + 1), RB_NEW(pool, int, entries), rb_filled(pool, entries, 1)}};
    rb_matrix *matrix = &core.by_column;
    for (int j = 0; j < model->columns; j++) {
        if (!kept[j])
            continue;
        const rb_sparse column = rb_line(&model->by_column, j);
        memcpy(matrix->index + matrix->entries, column.index, (size_t)column.count * sizeof(int));
        core.columns[matrix->lines] = j;
        core.costs[matrix->lines] = costs[j];
        matrix->start[++matrix->lines] = matrix->entries += column.count;
    }
    return core;
}

double rb_cover_sampling_ratio(int rows)
{
    return rows > 1 ? 6 * log(rows) : 1;
}

/* Each column on its own, with probability min(α·x, 1). */
rb_answer rb_cover_sample(rb_oracle *oracle, const rb_sparse *points, const double *weights, int count)
{
    cover c = empty_cover(oracle);
    double *x = RB_NEW(c.pool, double, c.model->columns);
    for (int k = 0; k < count; k++)
        rb_add_scaled(x, weights[k], points[k]);
    for (int j = 0; j < c.model->columns; j++)
        if (x[j] > 0 && rb_uniform(&oracle->random) < oracle->problem->sampling_ratio * x[j])
            take(&c, j);
    return finish(oracle, &c);
}

int rb_uncoverable_row(const rb_model *model)
{
    for (int i = 0; i < model->by_row.lines; i++)
        if (!rb_line(&model->by_row, i).count)
            return i;
    return -1;
}
