/* Van Roy and Wolsey's path inequalities, which for lot sizing are the (l, S) inequalities.
 *
 * We follow a flow from one row into the next, and sum the rows so far. Each sum says that the inflows
 * must cover some demand b, which grows along the path. An inflow with a variable upper bound carries
 * nothing while its 0/1 switch is off. So in the cut it may be replaced by that switch, times the growth
 * of b over the sums that contain it. The cut says that all inflows together cover the last b. */
#include "engines/mip/combination.h"

#include "base/rounding.h"

/* Longer paths give denser cuts that gain little; set on the MIPLIB models. */
enum { LONGEST_PATH = 12 };

typedef struct {
    rb_combination *c;
    const rb_model *own;
    int *switch_of; /* per column: an integer one that holds it at its lower bound by being at 0; or -1 */
    rb_accumulator entries; /* per variable: its largest as an inflow, */
    double *growth;         /* and the growth of b in the sums where it was one */
    double demand;
    int rows[LONGEST_PATH], length;
} path;

/* A row a·x - u·y <= 0, for x >= 0 and an integer y >= 0. */
static bool find_switches(path *p)
{
    const rb_combination *c = p->c;
    bool any = false;
    for (int j = 0; j < c->model->columns; j++)
        p->switch_of[j] = c->is_integer[j] && c->lower[j] == 0 ? j : -1;
    for (int i = 0; i < p->own->by_row.lines; i++) {
        const rb_sparse row = rb_line(&p->own->by_row, i);
        if (!rb_is_variable_bound(c, i))
            continue;
        const int e = c->is_integer[row.index[0]], x = row.index[e], y = row.index[1 - e];
        if (c->lower[x] == 0 && c->lower[y] == 0 &&
            (row.value[e] > 0 ? p->own->row_upper : p->own->row_lower)[i] == 0 &&
            (p->switch_of[x] < 0 || c->x[y] < c->x[p->switch_of[x]])) {
            p->switch_of[x] = y;
            any = true;
        }
    }
    return any;
}

static int switch_of(const path *p, int v)
{
    return v < p->c->model->columns ? p->switch_of[v] : -1;
}

/* 1 if the variable is measured up from its lower bound, -1 if down from its upper one. */
static double side_of(const path *p, int v)
{
    const rb_combination *c = p->c;
    return switch_of(p, v) >= 0 || c->x[v] - c->lower[v] <= c->upper[v] - c->x[v] ? 1 : -1;
}

static double origin_of(const path *p, int v)
{
    return side_of(p, v) > 0 ? p->c->lower[v] : p->c->upper[v];
}

/* False if the demand has not grown. */
static bool take_sum(path *p)
{
    const rb_combination *c = p->c;
    double demand = -c->error;
    for (int k = 0; k < c->sum.count; k++) {
        const int v = c->sum.index[k];
        const double term = c->sum.value[v] == 0 ? 0 : c->sum.value[v] * origin_of(p, v);
        demand -= term + RB_ROUNDING * fabs(term);
    }
    if (!(demand > p->demand + 1e-6 * fabs(demand)))
        return false;
    for (int k = 0; k < c->sum.count; k++) {
        const int v = c->sum.index[k];
        const double entry = side_of(p, v) * c->sum.value[v];
        if (entry > 0 && c->lower[v] < c->upper[v]) {
            rb_accumulate(&p->entries, v, rb_max(entry - p->entries.value[v], 0));
            p->growth[v] += demand - p->demand;
        }
    }
    p->demand = demand;
    return true;
}

static double as_itself(const path *p, int v)
{
    return p->entries.value[v] * side_of(p, v) * (p->c->x[v] - origin_of(p, v));
}

static double as_switch(const path *p, int v)
{
    return switch_of(p, v) < 0 ? INFINITY : p->growth[v] * p->c->x[switch_of(p, v)];
}

static void propose(path *p)
{
    double reached = 0;
    for (int k = 0; k < p->entries.count; k++)
        reached += rb_min(as_itself(p, p->entries.index[k]), as_switch(p, p->entries.index[k]));
    p->c->round->search->limits->work += 12.0 * (p->entries.count + p->c->sum.count);
    if (reached > 0.999 * p->demand)
        return;
    rb_begin_cut(p->c, p->demand);
    for (int k = 0; k < p->entries.count; k++) {
        const int v = p->entries.index[k];
        if (as_switch(p, v) < as_itself(p, v) + 1e-9 * p->demand)
            rb_add_to_cut(p->c, switch_of(p, v), p->growth[v], 0);
        else
            rb_add_to_cut(p->c, v, side_of(p, v) * p->entries.value[v], origin_of(p, v));
    }
    rb_end_cut(p->c);
}

/* The largest continuous outflow leads on, to its shortest tight row that is not on the path yet. */
static bool extend(path *p)
{
    const rb_combination *c = p->c;
    int column = -1, next = -1;
    double largest = 1e-6;
    for (int k = 0; k < c->sum.count; k++) {
        const int j = c->sum.index[k];
        if (j >= c->model->columns || c->is_integer[j] ||
            !(-c->sum.value[j] * (c->x[j] - origin_of(p, j)) > largest))
            continue;
        const int row = rb_row_to_cancel(c, j, p->rows, p->length);
        if (row >= 0) {
            largest = -c->sum.value[j] * (c->x[j] - origin_of(p, j));
            column = j;
            next = row;
        }
    }
    if (next >= 0)
        rb_cancel_column(p->c, column, p->rows[p->length++] = next);
    return next >= 0;
}

static void follow(path *p, int row, double sign)
{
    for (int k = 0; k < p->entries.count; k++)
        p->growth[p->entries.index[k]] = 0;
    rb_clear_accumulator(&p->entries);
    rb_combination_clear(p->c);
    rb_combine(p->c, p->rows[0] = row, sign);
    p->length = 1;
    p->demand = 0;
    do {
        if (take_sum(p))
            propose(p);
        else if (p->demand == 0 && p->length > 2)
            return;
    } while (p->length < LONGEST_PATH && extend(p));
}

void rb_separate_flow_paths(rb_combination *c)
{
    rb_pool *pool = c->round->pool;
    const int variables = c->model->columns + c->model->by_row.lines;
    path p = {c, c->round->search->model, RB_NEW(pool, int, c->model->columns),
              rb_new_accumulator(pool, variables), RB_NEW(pool, double, variables)};
    if (!find_switches(&p))
        return;
    for (int i = 0; i < p.own->by_row.lines && (i % 64 || !rb_poll(c->round->search->limits)); i++)
        for (int sign = -1; sign <= 1 && rb_starts_path(c, i); sign += 2)
            follow(&p, i, sign);
}
