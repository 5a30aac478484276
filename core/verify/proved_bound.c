#include "verify/exact.h"
#include "verify/verify.h"

#include <math.h>

static void exact_reduced_cost(rb_exact *exact, mpq_ptr reduced, int j, const double *delta, const double *multipliers)
{
    const rb_problem *problem = exact->problem;
    const rb_set *set = exact->set;
    mpq_set_d(reduced, set->scenarios ? 0 : rb_sense(problem) * problem->costs[j]);
    if (set->scenarios) {
        for (size_t r = 0; r < (size_t)set->size; r++)
            rb_add_product(exact, reduced, rb_sense(problem) * set->scenarios[r * (size_t)problem->variables + j], delta[r]);
    } else {
        const rb_sparse loads = rb_loads(set, &j);
        for (int e = 0; e < loads.count; e++)
            rb_add_product(exact, reduced, delta[loads.index[e]], loads.value[e]);
    }
    const rb_sparse column = rb_line(&problem->model.by_column, j);
    for (int e = 0; e < column.count; e++)
        rb_add_product(exact, reduced, -multipliers[column.index[e]], column.value[e]);
}

/* Most columns add nothing: their reduced cost is positive beyond any rounding error, and their bound 0. */
static bool plainly_adds_nothing(const rb_model *model, int j, double cost, double cost_size, const double *multipliers)
{
    const rb_sparse column = rb_line(&model->by_column, j);
    for (int e = 0; e < column.count; e++) {
        cost -= column.value[e] * multipliers[column.index[e]];
        cost_size += fabs(column.value[e] * multipliers[column.index[e]]);
    }
    return model->lower[j] == 0 && cost >= 1e-6 * cost_size;
}

static double lagrangian(rb_exact *exact, rb_sparse scenario, const double *costs, rb_sparse sparse_multipliers)
{
    const rb_problem *problem = exact->problem;
    const rb_model *model = &problem->model;
    const double *multipliers = rb_dense_of(exact->pool, sparse_multipliers, model->by_row.lines);
    const double *delta = rb_dense_of(exact->pool, scenario, exact->set->size);
    mpq_ptr bound = rb_rational(exact->pool), reduced = rb_rational(exact->pool);
    mpq_set_d(bound, rb_sense(problem) * problem->offset);
    for (int i = 0; i < model->by_row.lines; i++) {
        const double side = multipliers[i] > 0 ? model->row_lower[i] : model->row_upper[i];
        if (multipliers[i] != 0 && isinf(side))
            return -INFINITY;
        rb_add_product(exact, bound, multipliers[i], side);
    }
    double noise = 1e-9;
    for (int j = 0; j < model->columns; j++)
        noise = rb_max(noise, 1e-9 * fabs(costs[j]));
    for (int j = 0; j < model->columns; j++) {
        if (plainly_adds_nothing(model, j, costs[j], fabs(costs[j]) + fabs(exact->set->base[j]), multipliers))
            continue;
        exact_reduced_cost(exact, reduced, j, delta, multipliers);
        const double side = mpq_sgn(reduced) > 0 ? model->lower[j] : model->upper[j];
        if (isinf(side) && fabs(mpq_get_d(reduced)) > noise)
            return -INFINITY;
        if (isinf(side) || side == 0)
            continue;
        if (side != 1) {
            mpq_set_d(exact->term, side);
            mpq_mul(reduced, reduced, exact->term);
        }
        mpq_add(bound, bound, reduced);
    }
    mpq_neg(bound, bound);
    return -rb_round_up(bound);
}

double rb_proved_bound(rb_pool *pool, const rb_problem *problem, const rb_set *set, rb_sparse scenario,
                       rb_sparse multipliers)
{
    rb_pool *scratch = rb_pool_open(pool);
    double *costs = RB_NEW(scratch, double, problem->variables), bound = NAN;
    rb_costs_under(set, scenario, costs);
    rb_exact exact = {.pool = scratch, .problem = problem, .set = set, .term = rb_rational(scratch), .factor = rb_rational(scratch)};
    if (problem->type->has_rows)
        bound = lagrangian(&exact, scenario, costs, multipliers);
    else if (problem->type->least_cost)
        bound = problem->type->least_cost(scratch, problem, costs) + rb_sense(problem) * problem->offset;
    rb_pool_close(scratch);
    return bound;
}
