/* The sets without an ellipsoid: none, a box, a budget, and any polyhedron. */
#include "base/order.h"
#include "sets/dual.h"

#include <math.h>

static double deviation(const rb_shape *shape, int r)
{
    return shape->deviations ? shape->deviations[r] : INFINITY;
}

/* A fractional knapsack: raise first what costs most for each unit of the row that it uses. */
static void fill_one_row(rb_pool *pool, const rb_shape *shape, rb_sparse exposure, rb_worst_case *worst)
{
    rb_keyed *order = RB_NEW(pool, rb_keyed, exposure.count);
    int count = 0;
    for (int e = 0; e < exposure.count; e++) {
        const int r = exposure.index[e];
        const rb_sparse column = rb_line(&shape->columns, r);
        if (exposure.value[e] <= 0 || deviation(shape, r) == 0)
            continue;
        if (column.count)
            order[count++] = (rb_keyed){shape->is_budget ? -exposure.value[e] * shape->deviations[r]
                                                         : -exposure.value[e] / column.value[0],
                                        r};
        else
            rb_push(&worst->scenario, r, deviation(shape, r));
    }
    if (shape->is_budget && shape->gamma + 1 < count) {
        rb_select(order, count, (int)shape->gamma);
        count = (int)shape->gamma + 1;
    }
    rb_sort(pool, order, count);
    double room = count ? shape->limits[0] : 0;
    for (int k = 0; k < count; k++) {
        const int r = order[k].item;
        const double weight = rb_line(&shape->columns, r).value[0];
        const double needed = shape->is_budget ? 1 : weight * deviation(shape, r);
        if (needed > room || (needed == room && k + 1 < count)) {
            if (room > 0)
                rb_push(&worst->scenario, r,
                        shape->is_budget ? room * shape->deviations[r]
                                         : rb_min(room / weight, deviation(shape, r)));
            worst->theta[0] = -order[k].key;
            return;
        }
        rb_push(&worst->scenario, r, deviation(shape, r));
        room -= needed;
    }
}

/* The LP's variables are shares of each δ's reach. A bound that the rows imply is doubled, so that it is
 * never tight and the rows get the multipliers. */
static void solve_many_rows(rb_pool *pool, const rb_shape *shape, rb_sparse exposure, rb_worst_case *worst)
{
    rb_model model = {0};
    rb_matrix columns = {0};
    rb_sparse gains = rb_sparse_new(pool, exposure.count);
    for (int e = 0; e < exposure.count; e++) {
        const int r = exposure.index[e];
        if (exposure.value[e] <= 0 || shape->max_delta[r] == 0)
            continue;
        const rb_sparse column = rb_line(&shape->columns, r);
        for (int k = 0; k < column.count; k++)
            rb_matrix_add(pool, &columns, column.index[k],
                          column.value[k] * shape->max_delta[r] / shape->limits[column.index[k]]);
        rb_matrix_end_line(pool, &columns);
        rb_model_add_column(pool, &model, 0, rb_min(deviation(shape, r) / shape->max_delta[r], 2), false);
        rb_push(&gains, r, exposure.value[e] * shape->max_delta[r]);
    }
    rb_model_set_columns(pool, &model, columns, shape->rows.lines, -INFINITY, 1);
    rb_limits unhurried = {.deadline = INFINITY, .barred = RB_HIGHS};
    rb_lp *lp = rb_lp_create(pool, &unhurried, &model, 0);
    for (int k = 0; k < gains.count; k++)
        lp->costs[k] = -gains.value[k];
    if (rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) != RB_LP_OPTIMAL)
        rb_fail(pool, RB_INTERNAL, "/uncertainty/constraints",
                "the worst case could not be computed: the "
                "constraints are numerically too difficult");
    for (int k = 0; k < gains.count; k++)
        rb_push(&worst->scenario, gains.index[k], lp->x[k] * shape->max_delta[gains.index[k]]);
    for (int i = 0; i < shape->rows.lines; i++)
        worst->theta[i] = lp->multipliers[i] < 0 ? -lp->multipliers[i] / shape->limits[i] : 0;
    for (int k = 0; k < gains.count; k++)
        worst->value += lp->x[k] * gains.value[k];
    rb_pull_inside(pool, shape, &worst->scenario);
}

/* The scenario's indices are among the exposure's, in any order. */
static double value_of(rb_pool *pool, const rb_shape *shape, rb_sparse exposure, rb_sparse scenario)
{
    bool all_ones = true;
    for (int e = 0; e < exposure.count; e++)
        all_ones &= exposure.value[e] == 1;
    if (!all_ones)
        return rb_dot(scenario, rb_dense_of(pool, exposure, shape->size));
    double sum = 0;
    for (int e = 0; e < scenario.count; e++)
        sum += scenario.value[e];
    return sum;
}

static rb_worst_case maximize(rb_pool *pool, const rb_shape *shape, rb_sparse exposure)
{
    rb_worst_case worst = {.scenario = rb_sparse_new(pool, exposure.count),
                           .theta = RB_NEW(pool, double, shape->rows.lines)};
    if (shape->rows.lines > 1) {
        solve_many_rows(pool, shape, exposure, &worst);
    } else {
        fill_one_row(pool, shape, exposure, &worst);
        worst.value = value_of(pool, shape, exposure, worst.scenario);
    }
    return worst;
}

static void prepare_certain(rb_pool *pool, const rb_problem *problem, rb_set *set)
{
    set->shape.deviations = RB_NEW(pool, double, problem->variables);
}

static void resize_budget(rb_pool *pool, rb_shape *shape, double gamma)
{
    shape->gamma = gamma;
    shape->limits = rb_filled(pool, 1, gamma);
}

static void prepare_budget(rb_pool *pool, const rb_problem *problem, rb_set *set)
{
    rb_shape *shape = &set->shape;
    rb_require_numbers(pool, &shape->gamma, -1, 0, "/uncertainty/gamma");
    for (int j = 0; j < problem->variables; j++)
        if (shape->deviations[j] > 0)
            rb_matrix_add(pool, &shape->rows, j, 1 / shape->deviations[j]);
    rb_matrix_end_line(pool, &shape->rows);
    shape->is_budget = true;
    resize_budget(pool, shape, shape->gamma);
}

const rb_geometry rb_polyhedron_geometry = {maximize, rb_add_linear_dual, .has_linear_dual = true};

const rb_set_type rb_certain = {"none", "", NULL, &rb_polyhedron_geometry, prepare_certain};
const rb_set_type rb_history = {"history", "", NULL, &rb_polyhedron_geometry, prepare_certain};
const rb_set_type rb_box = {"box", "deviations", "deviations", &rb_polyhedron_geometry};
const rb_set_type rb_budget = {"budget",       "deviations gamma", "deviations", &rb_polyhedron_geometry,
                               prepare_budget, resize_budget};
const rb_set_type rb_polyhedral = {"polyhedral", "constraints deviations factors", NULL,
                                   &rb_polyhedron_geometry};
