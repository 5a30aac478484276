/* Gomory's mixed-integer cuts. Each comes from a combination of rows, summed here from the rows
 * themselves, so it is valid whatever errors the basis inverse has. */
#include "base/order.h"
#include "engines/mip/cuts.h"

#include <math.h>
#include <string.h>

enum { MOST_TABLEAU_ROWS = 40 };

/* Variable n + i is the activity of row i. Each is measured from its nearer bound: x = origin + side·t. */
typedef struct {
    double origin, side;
    bool whole, fixed;
} shift;

typedef struct {
    rb_cut_round *round;
    const rb_model *model;
    shift *shifts;
    double *equation, *cut;
    rb_sparse row;
} workspace;

static shift shift_of(double value, double lower, double upper, bool whole)
{
    const bool from_upper = upper - value < value - lower;
    const double origin = from_upper ? upper : lower;
    return (shift){origin, from_upper ? -1 : 1, whole && origin == floor(origin), lower == upper};
}

static void measure_from_bounds(workspace *w)
{
    const rb_model *model = w->model;
    const double *x = w->round->search->lp->x;
    for (int j = 0; j < model->columns; j++)
        w->shifts[j] = shift_of(x[j], model->lower[j], model->upper[j], model->integer[j]);
    for (int i = 0; i < model->by_row.lines; i++) {
        const rb_sparse row = rb_line(&model->by_row, i);
        bool whole = true;
        for (int e = 0; whole && e < row.count; e++)
            whole = model->integer[row.index[e]] && row.value[e] == floor(row.value[e]);
        w->shifts[model->columns + i] =
            shift_of(rb_dot(row, x), model->row_lower[i], model->row_upper[i], whole);
    }
}

static void cut_from_weights(workspace *w, const double *weights)
{
    const rb_model *model = w->model;
    const int n = model->columns, variables = n + model->by_row.lines;
    memset(w->equation, 0, (size_t)variables * sizeof(double));
    for (int i = 0; i < model->by_row.lines; i++)
        if (fabs(weights[i]) > 1e-11) {
            rb_add_scaled(w->equation, weights[i], rb_line(&model->by_row, i));
            w->equation[n + i] = -weights[i];
        }
    double target = 0, magnitude = 0;
    for (int v = 0; v < variables; v++)
        if (w->equation[v] != 0) {
            target -= w->equation[v] * w->shifts[v].origin;
            magnitude += fabs(w->equation[v] * w->shifts[v].origin);
        }
    const double fraction = target - floor(target);
    if (!(magnitude < 1e6) || fraction < 0.02 || fraction > 0.98)
        return;

    double lower = 1;
    memset(w->cut, 0, (size_t)n * sizeof(double));
    for (int v = 0; v < variables; v++) {
        const shift from = w->shifts[v];
        if (w->equation[v] == 0 || from.fixed)
            continue;
        double a = from.side * w->equation[v];
        if (fabs(a) > 1e6)
            return;
        if (from.whole)
            a -= a - floor(a) <= fraction ? floor(a) : ceil(a);
        const double coefficient = from.side * (a >= 0 ? a / fraction : -a / (1 - fraction));
        lower += coefficient * from.origin;
        if (v < n)
            w->cut[v] += coefficient;
        else
            rb_add_scaled(w->cut, coefficient, rb_line(&model->by_row, v - n));
    }
    rb_sparse_gather(&w->row, w->cut, n);
    rb_propose_cut(w->round, w->row, lower - 1e-7 - 1e-10 * (fabs(lower) + magnitude));
}

void rb_separate_gomory(rb_cut_round *round)
{
    rb_search *search = round->search;
    const rb_model *model = &search->lp->model;
    const int n = model->columns, m = model->by_row.lines;
    workspace w = {round,
                   model,
                   RB_NEW(round->pool, shift, n + m),
                   RB_NEW(round->pool, double, n + m),
                   RB_NEW(round->pool, double, n),
                   rb_sparse_new(round->pool, n)};
    measure_from_bounds(&w);
    rb_keyed *order = RB_NEW(round->pool, rb_keyed, n);
    int count = 0;
    for (int j = 0; j < n; j++)
        if (rb_is_fractional(search, j))
            order[count++] = (rb_keyed){fabs(search->lp->x[j] - floor(search->lp->x[j]) - 0.5), j};
    rb_sort(round->pool, order, count);
    double *weights = RB_NEW(round->pool, double, m);
    for (int k = 0; k < count && k < MOST_TABLEAU_ROWS && !rb_stopped(search->clock); k++)
        if (rb_lp_tableau_row(search->lp, order[k].item, weights))
            cut_from_weights(&w, weights);
}
