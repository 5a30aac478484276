#include "engines/mip/combination.h"

#include "base/rounding.h"

rb_accumulator rb_new_accumulator(rb_pool *pool, int size)
{
    return (rb_accumulator){RB_NEW(pool, double, size), RB_NEW(pool, bool, size), RB_NEW(pool, int, size + 1),
                            0};
}

void rb_clear_accumulator(rb_accumulator *a)
{
    for (int k = 0; k < a->count; k++) {
        a->value[a->index[k]] = 0;
        a->listed[a->index[k]] = false;
    }
    a->count = 0;
}

static void describe_row(rb_combination *c, int i)
{
    const rb_model *model = c->model;
    const rb_sparse row = rb_line(&model->by_row, i);
    const int v = model->columns + i;
    c->is_integer[v] = true;
    for (int e = 0; e < row.count; e++) {
        c->x[v] += row.value[e] * c->x[row.index[e]];
        c->is_integer[v] &= model->integer[row.index[e]] && rb_is_integer(row.value[e]);
        c->uncertainty[v] += fabs(row.value[e]) * c->uncertainty[row.index[e]];
    }
    c->uncertainty[v] += c->is_integer[v] ? 0 : rb_near_miss(rb_largest_entry(row));
    c->lower[v] = model->row_lower[i];
    c->upper[v] = model->row_upper[i];
}

static int find_bounded_place(const rb_combination *c, int i)
{
    enum { MOST_SWITCHES = 8 };
    const rb_sparse row = rb_line(&c->model->by_row, i);
    const bool is_own_inequality =
        i < c->round->search->model->by_row.lines && c->model->row_lower[i] < c->model->row_upper[i];
    int place = -1, continuous = 0;
    for (int e = 0;
         row.count > 1 && row.count <= 1 + (is_own_inequality ? MOST_SWITCHES : 1) && e < row.count; e++)
        if (!c->is_integer[row.index[e]]) {
            place = e;
            continuous++;
        }
    return continuous == 1 ? place : -1;
}

static void note_variable_bound(rb_combination *c, int i)
{
    const rb_sparse row = rb_line(&c->model->by_row, i);
    const int e = c->bounded_place[i] = find_bounded_place(c, i);
    const double distance = e < 0 ? NAN : rb_slack_of(c, c->model->columns + i) / fabs(row.value[e]);
    if (e >= 0 && distance <= c->distance[row.index[e]] + 1e-9) {
        c->distance[row.index[e]] = distance;
        c->bounding_row[row.index[e]] = i;
    }
    for (int k = 0; e >= 0 && k < row.count; k++)
        c->is_near_fraction[row.index[e]] |= rb_is_fractional(c->round->search, row.index[k]);
}

rb_combination rb_combination_create(rb_cut_round *round)
{
    rb_pool *pool = round->pool;
    const rb_lp *lp = round->search->lp;
    const rb_model *model = &lp->model;
    const int variables = model->columns + model->by_row.lines;
    rb_combination c = {.round = round,
                        .model = model,
                        .sum = rb_new_accumulator(pool, variables),
                        .cut = rb_new_accumulator(pool, model->columns),
                        .x = RB_NEW(pool, double, variables),
                        .lower = RB_NEW(pool, double, variables),
                        .upper = RB_NEW(pool, double, variables),
                        .uncertainty = RB_NEW(pool, double, variables),
                        .is_integer = RB_NEW(pool, bool, variables),
                        .is_near_fraction = RB_NEW(pool, bool, model->columns),
                        .bounded_place = RB_NEW(pool, int, model->by_row.lines),
                        .distance = RB_NEW(pool, double, model->columns),
                        .bounding_row = RB_NEW(pool, int, model->columns)};
    for (int j = 0; j < model->columns; j++) {
        c.x[j] = lp->x[j];
        c.lower[j] = model->lower[j];
        c.upper[j] = model->upper[j];
        c.is_integer[j] = model->integer[j];
        c.uncertainty[j] = 2 * RB_ROUNDING * rb_extent(c.lower[j], c.upper[j], c.x[j]);
        c.distance[j] = rb_slack_of(&c, j);
        c.bounding_row[j] = -1;
        c.is_near_fraction[j] = rb_is_fractional(round->search, j);
    }
    for (int i = 0; i < model->by_row.lines; i++) {
        describe_row(&c, i);
        note_variable_bound(&c, i);
    }
    lp->limits->work += 5.0 * model->by_row.entries + 20.0 * variables;
    return c;
}

void rb_combination_clear(rb_combination *c)
{
    rb_clear_accumulator(&c->sum);
    c->error = 0;
}

void rb_combine(rb_combination *c, int i, double weight)
{
    if (c->round->is_barred && c->round->is_barred[i])
        return;
    const rb_sparse row = rb_line(&c->model->by_row, i);
    for (int e = 0; e < row.count; e++)
        rb_accumulate(&c->sum, row.index[e], weight * row.value[e]);
    rb_accumulate(&c->sum, c->model->columns + i, -weight);
    c->error += fabs(weight) * c->uncertainty[c->model->columns + i];
    c->round->search->limits->work += 10 + 2.0 * row.count;
}

double rb_cancel_column(rb_combination *c, int column, int i)
{
    const rb_sparse row = rb_line(&c->model->by_row, i);
    int e = 0;
    while (row.index[e] != column)
        e++;
    const double weight = -c->sum.value[column] / row.value[e];
    rb_combine(c, i, weight);
    c->sum.value[column] = 0;
    return weight;
}

double rb_slack_of(const rb_combination *c, int v)
{
    return rb_max(rb_min(c->x[v] - c->lower[v], c->upper[v] - c->x[v]), 0);
}

/* Whether the row only bounds a continuous column by one integer column. */
static bool is_simple_bound(const rb_combination *c, int i)
{
    return c->bounded_place[i] >= 0 && rb_line(&c->model->by_row, i).count == 2;
}

bool rb_starts_path(const rb_combination *c, int row)
{
    const rb_sparse entries = rb_line(&c->model->by_row, row);
    bool meets_fraction = false;
    for (int e = 0; e < entries.count && !meets_fraction; e++)
        meets_fraction = c->is_near_fraction[entries.index[e]];
    return meets_fraction && rb_slack_of(c, c->model->columns + row) <= 1e-6 && !is_simple_bound(c, row);
}

int rb_row_to_cancel(const rb_combination *c, int j, const int *used, int count)
{
    const rb_sparse column = rb_line(&c->round->search->model->by_column, j);
    int best = -1, shortest = c->model->columns + 1;
    for (int e = 0; e < column.count; e++) {
        const int i = column.index[e], length = rb_line(&c->model->by_row, i).count;
        const double weight = fabs(c->sum.value[j] / column.value[e]);
        bool fits = length < shortest && c->bounded_place[i] < 0 &&
                    rb_slack_of(c, c->model->columns + i) <= 1e-6 && weight < 1e4 && weight > 1e-4;
        for (int k = 0; fits && k < count; k++)
            fits = used[k] != i;
        if (fits) {
            shortest = length;
            best = i;
        }
    }
    return best;
}

void rb_begin_cut(rb_combination *c, double lower)
{
    rb_clear_accumulator(&c->cut);
    c->cut_lower = lower;
    c->cut_error = 0;
}

void rb_add_to_cut(rb_combination *c, int v, double entry, double origin)
{
    const int n = c->model->columns;
    const rb_sparse row = v < n ? (rb_sparse){1, &v, (double[]){1}} : rb_line(&c->model->by_row, v - n);
    c->cut_lower += entry * origin;
    c->cut_error += fabs(entry) * (c->uncertainty[v] + RB_ROUNDING * fabs(origin));
    for (int e = 0; e < row.count; e++)
        rb_accumulate(&c->cut, row.index[e], entry * row.value[e]);
    c->round->search->limits->work += 10 + 2.0 * row.count;
}

bool rb_end_cut(rb_combination *c)
{
    rb_sparse cut = {0, c->round->search->row.index, c->round->search->row.value};
    /* Entries that are no more than what cancelling left behind go. */
    double dust = 0;
    for (int k = 0; k < c->cut.count; k++) {
        const int j = c->cut.index[k];
        const double size = fabs(c->cut.value[j]) * c->uncertainty[j];
        if (size <= 2 * RB_ROUNDING * c->cut_error)
            dust += size / RB_ROUNDING;
        else
            rb_push(&cut, j, c->cut.value[j]);
    }
    c->round->search->limits->work += 15.0 * c->cut.count;
    return rb_propose_cut(c->round, cut, c->cut_lower - c->cut_error - dust);
}
