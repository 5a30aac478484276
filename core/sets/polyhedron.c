/* The sets without an ellipsoid: none, a box, a budget, and any polyhedron. */
#include "base/order.h"
#include "sets/set.h"

#include <math.h>

static double deviation(const rb_set *set, int r)
{
    return set->deviations ? set->deviations[r] : INFINITY;
}

/* A fractional knapsack: raise first what costs most for each unit of the row that it uses. */
static void fill_one_row(rb_pool *pool, const rb_set *set, rb_sparse exposure, rb_worst_case *worst)
{
    rb_keyed *order = RB_NEW(pool, rb_keyed, exposure.count);
    int count = 0;
    for (int e = 0; e < exposure.count; e++) {
        const int r = exposure.index[e];
        const rb_sparse column = rb_line(&set->columns, r);
        if (exposure.value[e] <= 0 || deviation(set, r) == 0)
            continue;
        if (column.count)
            order[count++] = (rb_keyed){set->is_budget ? -exposure.value[e] * set->deviations[r]
                                                       : -exposure.value[e] / column.value[0],
                                        r};
        else
            rb_push(&worst->scenario, r, deviation(set, r));
    }
    if (set->is_budget && set->gamma + 1 < count) {
        rb_select(order, count, (int)set->gamma);
        count = (int)set->gamma + 1;
    }
    rb_sort(pool, order, count);
    double room = count ? set->limits[0] : 0;
    for (int k = 0; k < count; k++) {
        const int r = order[k].item;
        const double weight = rb_line(&set->columns, r).value[0];
        const double needed = set->is_budget ? 1 : weight * deviation(set, r);
        if (needed > room || (needed == room && k + 1 < count)) {
            if (room > 0)
                rb_push(&worst->scenario, r,
                        set->is_budget ? room * set->deviations[r]
                                       : rb_min(room / weight, deviation(set, r)));
            worst->theta[0] = -order[k].key;
            return;
        }
        rb_push(&worst->scenario, r, deviation(set, r));
        room -= needed;
    }
}

/* The LP's variables are shares of each δ's reach. A bound that the rows imply is doubled, so that it is
 * never tight and the rows get the multipliers. */
static void solve_many_rows(rb_pool *pool, const rb_set *set, rb_sparse exposure, rb_worst_case *worst)
{
    rb_model model = {0};
    rb_matrix columns = {0};
    rb_sparse gains = rb_sparse_new(pool, exposure.count);
    for (int e = 0; e < exposure.count; e++) {
        const int r = exposure.index[e];
        if (exposure.value[e] <= 0 || set->max_delta[r] == 0)
            continue;
        const rb_sparse column = rb_line(&set->columns, r);
        for (int k = 0; k < column.count; k++)
            rb_matrix_add(pool, &columns, column.index[k],
                          column.value[k] * set->max_delta[r] / set->limits[column.index[k]]);
        rb_matrix_end_line(pool, &columns);
        rb_model_add_column(pool, &model, 0, rb_min(deviation(set, r) / set->max_delta[r], 2), false);
        rb_push(&gains, r, exposure.value[e] * set->max_delta[r]);
    }
    rb_model_set_columns(pool, &model, columns, set->rows.lines, -INFINITY, 1);
    rb_limits unhurried = {.deadline = INFINITY, .barred = RB_HIGHS};
    rb_lp *lp = rb_lp_create(pool, &unhurried, &model, 0);
    for (int k = 0; k < gains.count; k++)
        lp->costs[k] = -gains.value[k];
    if (rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) != RB_LP_OPTIMAL)
        rb_fail(pool, RB_INTERNAL, "/uncertainty/constraints",
                "the worst case could not be computed: the "
                "constraints are numerically too difficult");
    for (int k = 0; k < gains.count; k++)
        rb_push(&worst->scenario, gains.index[k], lp->x[k] * set->max_delta[gains.index[k]]);
    for (int i = 0; i < set->rows.lines; i++)
        worst->theta[i] = lp->multipliers[i] < 0 ? -lp->multipliers[i] / set->limits[i] : 0;
    for (int k = 0; k < gains.count; k++)
        worst->value += lp->x[k] * gains.value[k];
    rb_pull_inside(pool, set, &worst->scenario);
}

/* The scenario's indices are among the exposure's, in any order. */
static double value_of(rb_pool *pool, const rb_set *set, rb_sparse exposure, rb_sparse scenario)
{
    bool all_ones = true;
    for (int e = 0; e < exposure.count; e++)
        all_ones &= exposure.value[e] == 1;
    if (!all_ones)
        return rb_dot(scenario, rb_dense_of(pool, exposure, set->size));
    double sum = 0;
    for (int e = 0; e < scenario.count; e++)
        sum += scenario.value[e];
    return sum;
}

rb_worst_case rb_polyhedron_worst_case(rb_pool *pool, const rb_set *set, rb_sparse exposure)
{
    rb_worst_case worst = {.scenario = rb_sparse_new(pool, exposure.count),
                           .theta = RB_NEW(pool, double, set->rows.lines)};
    if (set->rows.lines > 1) {
        solve_many_rows(pool, set, exposure, &worst);
    } else {
        fill_one_row(pool, set, exposure, &worst);
        worst.value = value_of(pool, set, exposure, worst.scenario);
    }
    return worst;
}

static void prepare_as_given(rb_pool *pool, const rb_problem *problem, rb_set *set)
{
    (void)pool, (void)problem, (void)set;
}

static void prepare_certain(rb_pool *pool, const rb_problem *problem, rb_set *set)
{
    set->deviations = RB_NEW(pool, double, problem->variables);
}

static void resize_budget(rb_pool *pool, rb_set *set, double gamma)
{
    set->gamma = gamma;
    set->limits = rb_filled(pool, 1, gamma);
}

static void prepare_budget(rb_pool *pool, const rb_problem *problem, rb_set *set)
{
    rb_require_numbers(pool, &set->gamma, -1, 0, "/uncertainty/gamma");
    for (int j = 0; j < problem->variables; j++)
        if (set->deviations[j] > 0)
            rb_matrix_add(pool, &set->rows, j, 1 / set->deviations[j]);
    rb_matrix_end_line(pool, &set->rows);
    set->is_budget = true;
    resize_budget(pool, set, set->gamma);
}

const rb_set_type rb_certain = {"none", prepare_certain, rb_polyhedron_worst_case, NULL};
const rb_set_type rb_history = {"history", prepare_certain, rb_polyhedron_worst_case, NULL};
const rb_set_type rb_box = {"box", prepare_as_given, rb_polyhedron_worst_case, NULL};
const rb_set_type rb_budget = {"budget", prepare_budget, rb_polyhedron_worst_case, resize_budget};
const rb_set_type rb_polyhedral = {"polyhedral", prepare_as_given, rb_polyhedron_worst_case, NULL};
