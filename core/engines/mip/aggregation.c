/* Chooses the row aggregations for MIR cuts: rows of the simplex tableau, which give Gomory's cuts, and
 * short paths along continuous columns, which give the flow covers of fixed-charge models. */
#include "base/order.h"
#include "engines/mip/combination.h"

#include <math.h>

/* More of either finds a few more cuts for much more time; set on the MIPLIB models. */
enum { MOST_TABLEAU_ROWS = 40, LONGEST_PATH = 6 };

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
    for (int k = 0; k < count && k < MOST_TABLEAU_ROWS && !rb_poll(search->limits); k++) {
        if (!rb_lp_tableau_row(search->lp, order[k].item, weights))
            continue;
        rb_combination_clear(c);
        for (int i = 0; i < m; i++)
            if (fabs(weights[i]) > 1e-11)
                rb_combine(c, i, weights[i]);
        rb_round_combination(c, false);
    }
}

typedef struct {
    rb_combination *c;
    const rb_model *own; /* the model without cuts */
    /* Per continuous column: how far it is from its nearest bound, and if that is a row that ties it to an
     * integer column, the row; else -1. */
    double *distance;
    int *bounding_row;
    int rows[LONGEST_PATH], length;
    double weights[LONGEST_PATH];
} path;

static void find_nearest_bounds(path *p)
{
    const rb_combination *c = p->c;
    const int n = c->model->columns;
    for (int j = 0; j < n; j++) {
        p->distance[j] = rb_slack_of(c, j);
        p->bounding_row[j] = -1;
    }
    for (int i = 0; i < c->model->by_row.lines; i++) {
        const rb_sparse row = rb_line(&c->model->by_row, i);
        if (!rb_is_variable_bound(c, i))
            continue;
        const int e = c->is_integer[row.index[0]], j = row.index[e];
        const double distance = rb_slack_of(c, n + i) / fabs(row.value[e]);
        if (distance <= p->distance[j] + 1e-9) {
            p->distance[j] = distance;
            p->bounding_row[j] = i;
        }
    }
}

static void sum_path(path *p)
{
    rb_combination_clear(p->c);
    for (int k = 0; k < p->length; k++)
        rb_combine(p->c, p->rows[k], p->weights[k]);
}

/* Where a column sits on a plain bound and on a bounding row at once, either may give the better cut. */
static bool round_path(path *p, bool prefers_rows)
{
    rb_combination *c = p->c;
    bool differs = prefers_rows;
    for (int k = c->sum.count - 1; k >= 0; k--) {
        const int j = c->sum.index[k];
        if (j >= c->model->columns || p->bounding_row[j] < 0 || c->sum.value[j] == 0)
            continue;
        if (prefers_rows || rb_slack_of(c, j) > p->distance[j] + 1e-9)
            rb_cancel_column(c, j, p->bounding_row[j]);
        else
            differs = true;
    }
    const bool found = differs && rb_round_combination(c, true);
    sum_path(p);
    return found;
}

/* Cancels the continuous column that is furthest from its bounds, with its shortest tight row. */
static bool extend(path *p)
{
    const rb_combination *c = p->c;
    const int n = c->model->columns;
    double furthest = 1e-6;
    int column = -1, next = -1;
    for (int k = 0; k < c->sum.count; k++) {
        const int j = c->sum.index[k];
        if (j >= n || c->is_integer[j] || fabs(c->sum.value[j]) < 1e-9 || p->distance[j] <= furthest)
            continue;
        const int row = rb_row_to_cancel(c, j, p->rows, p->length);
        if (row >= 0) {
            furthest = p->distance[j];
            column = j;
            next = row;
        }
    }
    if (next >= 0) {
        p->weights[p->length] = rb_cancel_column(p->c, column, next);
        p->rows[p->length++] = next;
    }
    return next >= 0;
}

static void round_paths(rb_combination *c)
{
    rb_search *search = c->round->search;
    const int n = c->model->columns;
    path p = {c, search->model, RB_NEW(c->round->pool, double, n), RB_NEW(c->round->pool, int, n)};
    find_nearest_bounds(&p);
    for (int i = 0; i < p.own->by_row.lines && (i % 64 || !rb_poll(search->limits)); i++) {
        if (!rb_starts_path(c, i))
            continue;
        p.rows[0] = i;
        p.weights[0] = p.length = 1;
        sum_path(&p);
        while (!round_path(&p, true) && !round_path(&p, false) && p.length < LONGEST_PATH && extend(&p))
            continue;
    }
}

void rb_separate_mir_cuts(rb_combination *c)
{
    round_paths(c);
    round_tableau_rows(c);
}
