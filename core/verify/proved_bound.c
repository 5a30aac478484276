#include "verify/dyadic.h"
#include "verify/verify.h"

#include <math.h>

static void exact_reduced_cost(const rb_problem *problem, const rb_set *set, rb_dyadic *reduced, int j,
                               const double *delta, const double *multipliers)
{
    rb_dyadic_set(reduced, set->scenarios ? 0 : rb_sense(problem) * problem->costs[j]);
    if (set->scenarios) {
        for (size_t r = 0; r < (size_t)set->size; r++)
            rb_add_product(reduced, rb_sense(problem) * set->scenarios[r * (size_t)problem->variables + j],
                           delta[r]);
    } else {
        const rb_sparse loads = rb_loads(set, &j);
        for (int e = 0; e < loads.count; e++)
            rb_add_product(reduced, delta[loads.index[e]], loads.value[e]);
    }
    const rb_sparse column = rb_line(&problem->model.by_column, j);
    for (int e = 0; e < column.count; e++)
        rb_add_product(reduced, -multipliers[column.index[e]], column.value[e]);
}

/* Most columns add nothing: their reduced cost is positive beyond any rounding error, and their bound 0. */
static bool plainly_adds_nothing(const rb_model *model, int j, double cost, double cost_size,
                                 const double *multipliers)
{
    const rb_sparse column = rb_line(&model->by_column, j);
    for (int e = 0; e < column.count; e++) {
        cost -= column.value[e] * multipliers[column.index[e]];
        cost_size += fabs(column.value[e] * multipliers[column.index[e]]);
    }
    return model->lower[j] == 0 && cost >= 1e-6 * cost_size;
}

static double lagrangian(rb_pool *pool, const rb_problem *problem, const rb_set *set, rb_sparse scenario,
                         const double *costs, rb_sparse sparse_multipliers)
{
    const rb_model *model = &problem->model;
    const double *multipliers = rb_dense_of(pool, sparse_multipliers, model->by_row.lines);
    const double *delta = rb_dense_of(pool, scenario, set->size);
    rb_dyadic *bound = rb_dyadic_new(pool), *reduced = rb_dyadic_new(pool);
    rb_dyadic_set(bound, rb_sense(problem) * problem->offset);
    for (int i = 0; i < model->by_row.lines; i++) {
        const double side = multipliers[i] > 0 ? model->row_lower[i] : model->row_upper[i];
        if (multipliers[i] != 0 && isinf(side))
            return -INFINITY;
        rb_add_product(bound, multipliers[i], side);
    }
    double noise = 1e-9;
    for (int j = 0; j < model->columns; j++)
        noise = rb_max(noise, 1e-9 * fabs(costs[j]));
    for (int j = 0; j < model->columns; j++) {
        if (plainly_adds_nothing(model, j, costs[j], fabs(costs[j]) + fabs(set->base[j]), multipliers))
            continue;
        exact_reduced_cost(problem, set, reduced, j, delta, multipliers);
        const double side = rb_dyadic_sign(reduced) > 0 ? model->lower[j] : model->upper[j];
        if (isinf(side) && fabs(rb_round_up(reduced)) > noise)
            return -INFINITY;
        rb_add_multiple(bound, isinf(side) ? 0 : side, reduced);
    }
    rb_dyadic_scale(bound, -1);
    return -rb_round_up(bound);
}

/* With the required variables first, and the forbidden ones last. */
static double cheapest_basis(rb_pool *pool, const rb_problem *problem, const double *costs)
{
    const rb_model *model = &problem->model;
    rb_keyed *order = RB_NEW(pool, rb_keyed, model->columns);
    for (int j = 0; j < model->columns; j++)
        order[j] = (rb_keyed){model->lower[j] > 0 ? -INFINITY : model->upper[j] < 1 ? INFINITY : costs[j], j};
    rb_sort(pool, order, model->columns);
    rb_indices basis = {0, RB_NEW(pool, int, model->columns)};
    problem->type->take_greedily(pool, problem, order, model->columns, &basis);
    long double total = 0;
    for (int k = 0; k < basis.count; k++)
        total += costs[basis.index[k]];
    return (double)total;
}

double rb_proved_bound(rb_pool *pool, const rb_problem *problem, const rb_set *set, rb_sparse scenario,
                       rb_sparse multipliers)
{
    rb_pool *scratch = rb_pool_open(pool);
    double *costs = RB_NEW(scratch, double, problem->variables), bound = NAN;
    rb_costs_under(set, scenario, costs);
    if (problem->type->has_rows)
        bound = lagrangian(scratch, problem, set, scenario, costs, multipliers);
    else if (problem->type->take_greedily)
        bound = cheapest_basis(scratch, problem, costs) + rb_sense(problem) * problem->offset;
    rb_pool_close(scratch);
    return bound;
}
