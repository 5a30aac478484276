#include "engines/mip/inflows.h"

#include "base/rounding.h"

/* For a row a·x - Σ u·y <= 0 with x >= 0, y >= 0 and u > 0, the sum of its y; otherwise infinity. */
static double use_of_switches(const rb_combination *c, int i, int place)
{
    const rb_sparse row = rb_line(&c->model->by_row, i);
    const double a = row.value[place];
    double use = (a > 0 ? c->model->row_upper : c->model->row_lower)[i] == 0 ? 0 : INFINITY;
    for (int e = 0; e < row.count; e++)
        if (c->lower[row.index[e]] != 0 || (e != place && !(row.value[e] * a < 0)))
            return INFINITY;
        else if (e != place)
            use += c->x[row.index[e]];
    return use;
}

static void find_switches(rb_inflows *in)
{
    const rb_combination *c = in->c;
    rb_pool *pool = c->round->pool;
    const int n = c->model->columns;
    int *bounding_row = RB_NEW(pool, int, n);
    double *least_use = rb_filled(pool, n, INFINITY);
    for (int i = 0; i < c->round->search->model->by_row.lines; i++) {
        const int place = c->bounded_place[i], j = place < 0 ? 0 : rb_line(&c->model->by_row, i).index[place];
        const double use = place < 0 ? INFINITY : use_of_switches(c, i, place);
        if (use < least_use[j]) {
            least_use[j] = use;
            bounding_row[j] = i;
            in->has_variable_bounds = true;
        }
    }
    for (int j = 0; j < n; j++) {
        if (c->is_integer[j] && c->lower[j] == 0)
            rb_matrix_add(pool, &in->switches, j, 1);
        const rb_sparse row =
            isinf(least_use[j]) ? (rb_sparse){0} : rb_line(&c->model->by_row, bounding_row[j]);
        for (int e = 0; e < row.count; e++)
            if (row.index[e] != j)
                rb_matrix_add(pool, &in->switches, row.index[e],
                              -row.value[e] / row.value[c->bounded_place[bounding_row[j]]]);
        rb_matrix_end_line(pool, &in->switches);
    }
}

rb_inflows rb_new_inflows(rb_combination *c)
{
    rb_pool *pool = c->round->pool;
    const int variables = c->model->columns + c->model->by_row.lines;
    rb_inflows in = {c, .entries = rb_new_accumulator(pool, variables), RB_NEW(pool, double, variables)};
    find_switches(&in);
    return in;
}

static rb_sparse switches_of(const rb_inflows *in, int v)
{
    return v < in->switches.lines ? rb_line(&in->switches, v) : (rb_sparse){0};
}

double rb_side_of(const rb_inflows *in, int v)
{
    const rb_combination *c = in->c;
    return switches_of(in, v).count || c->x[v] - c->lower[v] <= c->upper[v] - c->x[v] ? 1 : -1;
}

double rb_origin_of(const rb_inflows *in, int v)
{
    return rb_side_of(in, v) > 0 ? in->c->lower[v] : in->c->upper[v];
}

void rb_clear_inflows(rb_inflows *in)
{
    for (int k = 0; k < in->entries.count; k++)
        in->growth[in->entries.index[k]] = 0;
    rb_clear_accumulator(&in->entries);
    rb_combination_clear(in->c);
    in->demand = 0;
}

bool rb_take_inflows(rb_inflows *in)
{
    const rb_combination *c = in->c;
    double demand = -c->error;
    for (int k = 0; k < c->sum.count; k++) {
        const int v = c->sum.index[k];
        const double term = c->sum.value[v] == 0 ? 0 : c->sum.value[v] * rb_origin_of(in, v);
        demand -= term + RB_ROUNDING * fabs(term);
    }
    if (!(demand > in->demand + 1e-6 * fabs(demand)))
        return false;
    for (int k = 0; k < c->sum.count; k++) {
        const int v = c->sum.index[k];
        const double entry = rb_side_of(in, v) * c->sum.value[v];
        if (entry > 0 && c->lower[v] < c->upper[v]) {
            rb_accumulate(&in->entries, v, rb_max(entry - in->entries.value[v], 0));
            in->growth[v] += demand - in->demand;
        }
    }
    in->demand = demand;
    return true;
}

static double as_itself(const rb_inflows *in, int v, double entry)
{
    return entry * rb_side_of(in, v) * (in->c->x[v] - rb_origin_of(in, v));
}

static double as_switches(const rb_inflows *in, int v, double entry, double growth)
{
    const rb_sparse switches = switches_of(in, v);
    double sum = switches.count ? 0 : INFINITY;
    for (int e = 0; e < switches.count; e++)
        sum += rb_min(growth, entry * switches.value[e]) * in->c->x[switches.index[e]];
    return sum;
}

double rb_share_of_inflow(const rb_inflows *in, int v, double entry, double growth)
{
    return rb_min(as_itself(in, v, entry), as_switches(in, v, entry, growth));
}

void rb_propose_inflows(rb_inflows *in)
{
    rb_combination *c = in->c;
    double reached = 0;
    for (int k = 0; k < in->entries.count; k++) {
        const int v = in->entries.index[k];
        reached += rb_share_of_inflow(in, v, in->entries.value[v], in->growth[v]);
    }
    c->round->search->limits->work += 12.0 * (in->entries.count + c->sum.count);
    if (reached > 0.999 * in->demand)
        return;
    rb_begin_cut(c, in->demand);
    for (int k = 0; k < in->entries.count; k++) {
        const int v = in->entries.index[k];
        const double entry = in->entries.value[v], growth = in->growth[v];
        const rb_sparse switches = switches_of(in, v);
        if (as_switches(in, v, entry, growth) < as_itself(in, v, entry) + 1e-9 * in->demand)
            for (int e = 0; e < switches.count; e++)
                rb_add_to_cut(c, switches.index[e], rb_min(growth, entry * switches.value[e]), 0);
        else
            rb_add_to_cut(c, v, rb_side_of(in, v) * entry, rb_origin_of(in, v));
    }
    rb_end_cut(c);
}
