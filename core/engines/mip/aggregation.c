/* Chooses the row aggregations for MIR cuts: rows of the simplex tableau, which give Gomory's cuts, and
 * short paths along continuous columns, which give the flow covers of fixed-charge models. */
#include "base/order.h"
#include "engines/mip/combination.h"

#include <math.h>

/* More of either finds a few more cuts for much more time; set on the MIPLIB models. */
enum { MOST_TABLEAU_ROWS = 20, LONGEST_PATH = 6 };

static void round_tableau_rows(rb_combination *c)
{
    rb_search *search = c->round->search;
    const int n = c->model->columns, m = c->model->by_row.lines;
    rb_keyed *order = RB_NEW(c->round->pool, rb_keyed, n);
    int count = 0;
    for (int j = 0; j < n; j++)
        if (rb_is_fractional(search, j))
            order[count++] = (rb_keyed){fabs(c->x[j] - floor(c->x[j]) - 0.5), j};
    rb_sort(c->round->pool, order, count);
    double *weights = RB_NEW(c->round->pool, double, m);
    for (int k = 0;
         k < count && k < (c->round->is_thorough ? 2 : 1) * MOST_TABLEAU_ROWS && !rb_poll(search->limits);
         k++) {
        if (!rb_lp_tableau_row(search->lp, order[k].item, weights))
            continue;
        rb_combination_clear(c);
        for (int i = 0; i < m; i++)
            if (fabs(weights[i]) > 1e-11)
                rb_combine(c, i, weights[i]);
        rb_round_combination(c, false);
    }
}

/* Where a column sits on a plain bound and on a bounding row at once, either may give the better cut. */
static bool round_from_bounds(rb_combination *c, bool prefers_rows)
{
    bool differs = prefers_rows;
    for (int k = c->sum.count - 1; k >= 0; k--) {
        const int j = c->sum.index[k];
        if (j >= c->model->columns || c->bounding_row[j] < 0 || c->sum.value[j] == 0)
            continue;
        if (prefers_rows || rb_slack_of(c, j) > c->distance[j] + 1e-9)
            rb_cancel_column(c, j, c->bounding_row[j]);
        else
            differs = true;
    }
    return differs && rb_round_combination(c, true);
}

bool rb_round_with_variable_bounds(rb_combination *c)
{
    rb_accumulator *sum = &c->sum;
    const int count = sum->count;
    const double error = c->error;
    double *values = RB_NEW(c->round->pool, double, count);
    for (int k = 0; k < count; k++)
        values[k] = sum->value[sum->index[k]];
    bool found = false;
    for (int prefers_rows = 1; prefers_rows >= 0 && !found; prefers_rows--) {
        found = round_from_bounds(c, prefers_rows);
        rb_clear_accumulator(sum);
        for (int k = 0; k < count; k++)
            rb_accumulate(sum, sum->index[k], values[k]);
        c->error = error;
    }
    rb_free(c->round->pool, values);
    return found;
}

typedef struct {
    rb_combination *c;
    int rows[LONGEST_PATH], length;
} path;

/* Cancels the continuous column that is furthest from its bounds, with its shortest tight row. */
static bool extend(path *p)
{
    const rb_combination *c = p->c;
    const int n = c->model->columns;
    double furthest = 1e-6;
    int column = -1, next = -1;
    for (int k = 0; k < c->sum.count; k++) {
        const int j = c->sum.index[k];
        if (j >= n || c->is_integer[j] || fabs(c->sum.value[j]) < 1e-9 || c->distance[j] <= furthest)
            continue;
        const int row = rb_row_to_cancel(c, j, p->rows, p->length);
        if (row >= 0) {
            furthest = c->distance[j];
            column = j;
            next = row;
        }
    }
    if (next >= 0) {
        rb_cancel_column(p->c, column, next);
        p->rows[p->length++] = next;
    }
    return next >= 0;
}

static void round_paths(rb_combination *c)
{
    rb_search *search = c->round->search;
    for (int i = 0; i < (c->round->is_thorough ? c->model : search->model)->by_row.lines &&
                    (i % 64 || !rb_poll(search->limits));
         i++) {
        if (!rb_starts_path(c, i))
            continue;
        path p = {c, {i}, 1};
        rb_combination_clear(c);
        rb_combine(c, i, 1);
        while (!rb_round_with_variable_bounds(c) && i < search->model->by_row.lines &&
               p.length < LONGEST_PATH && extend(&p))
            continue;
    }
}

void rb_separate_mir_cuts(rb_combination *c)
{
    round_paths(c);
    round_tableau_rows(c);
}
