/* Computes, exactly, the bound that a result's `relaxation` proves. */
#include "base/rounding.h"
#include "problems/tour/tour.h"
#include "verify/dyadic.h"
#include "verify/verify.h"

#include <math.h>

typedef struct {
    rb_pool *pool;
    const rb_problem *problem;
    const rb_set *set;
    const rb_matrix *subtours;
    const double *delta, *multipliers;
    double *costs, *sizes; /* under the scenario, as doubles give them; and the sizes of their terms */
} relaxation;

static void exact_cost(const relaxation *r, int j, rb_dyadic *cost)
{
    const rb_set *set = r->set;
    const rb_sparse loads = set->map.scenarios ? (rb_sparse){0} : rb_loads(set, &j);
    rb_dyadic_set(cost, set->map.scenarios ? 0 : set->map.base[j]);
    for (int k = 0; set->map.scenarios && k < set->shape.size; k++)
        rb_add_product(cost, set->map.sense * rb_stated_scenario(set, k)[j], r->delta[k]);
    for (int e = 0; e < loads.count; e++)
        rb_add_product(cost, r->delta[loads.index[e]], loads.value[e]);
}

static double rounded_down(rb_dyadic *number)
{
    rb_dyadic_scale(number, -1);
    return -rb_round_up(number);
}

static rb_relaxed_bound lagrangian(const relaxation *r)
{
    const rb_model whole = rb_model_with_subtours(r->pool, r->problem, r->subtours), *model = &whole;
    const rb_relaxed_bound none = {-INFINITY};
    rb_relaxed_bound proved = {0};
    rb_dyadic *bound = rb_dyadic_new(r->pool), *reduced = rb_dyadic_new(r->pool);
    rb_dyadic_set(bound, rb_sense(r->problem) * r->problem->offset);
    for (int i = 0; i < model->by_row.lines; i++) {
        const double side = r->multipliers[i] > 0 ? model->row_lower[i] : model->row_upper[i];
        if (r->multipliers[i] != 0 && isinf(side))
            return none;
        rb_add_product(bound, r->multipliers[i], side);
    }
    const double largest = rb_largest_of(r->sizes, model->columns);
    for (int j = 0; j < model->columns; j++) {
        const rb_sparse column = rb_line(&model->by_column, j);
        const rb_sum priced = rb_sum_of(column, r->multipliers);
        /* Most columns add nothing: their reduced cost is positive beyond any rounding, and their bound 0. */
        if (model->lower[j] == 0 && r->costs[j] - priced.sum >= 1e-6 * (r->sizes[j] + priced.size))
            continue;
        exact_cost(r, j, reduced);
        for (int e = 0; e < column.count; e++)
            rb_add_product(reduced, -r->multipliers[column.index[e]], column.value[e]);
        const double side = rb_dyadic_sign(reduced) > 0 ? model->lower[j] : model->upper[j];
        if (isfinite(side)) {
            rb_add_multiple(bound, side, reduced);
            continue;
        }
        const double residue = fabs(rb_round_up(reduced));
        if (!rb_counts_as_zero(residue, r->sizes[j], priced.size, r->set->map.least_cost, largest))
            return none;
        proved.residue = rb_max(proved.residue, residue);
    }
    if (rb_has_unlisted_edges(r->problem)) {
        const double gain = rb_gain_of_unlisted_edges(r->pool, r->problem, r->multipliers, r->subtours);
        if (!isfinite(gain))
            return none;
        rb_add_product(bound, gain, 1);
    }
    proved.bound = rounded_down(bound);
    return proved;
}

/* With the required variables first, and the forbidden ones last. Lower costs can only lower the bound. */
static double cheapest_basis(const relaxation *r)
{
    const rb_model *model = &r->problem->model;
    rb_dyadic *sum = rb_dyadic_new(r->pool);
    rb_keyed *order = RB_NEW(r->pool, rb_keyed, model->columns);
    for (int j = 0; j < model->columns; j++) {
        if (r->sizes[j] != fabs(r->set->map.base[j]) || r->set->map.scenarios) {
            exact_cost(r, j, sum);
            r->costs[j] = rounded_down(sum);
        }
        order[j] = (rb_keyed){model->lower[j] > 0   ? -INFINITY
                              : model->upper[j] < 1 ? INFINITY
                                                    : r->costs[j],
                              j};
    }
    rb_sort(r->pool, order, model->columns);
    rb_indices basis = {0, RB_NEW(r->pool, int, model->columns)};
    r->problem->type->take_greedily(r->pool, r->problem, order, model->columns, &basis);
    rb_dyadic_set(sum, rb_sense(r->problem) * r->problem->offset);
    for (int k = 0; k < basis.count; k++)
        rb_add_product(sum, r->costs[basis.index[k]], 1);
    return rounded_down(sum);
}

rb_relaxed_bound rb_proved_bound(rb_pool *pool, const rb_problem *problem, const rb_set *set,
                                 rb_sparse scenario, rb_sparse multipliers, const rb_matrix *subtours)
{
    if (!rb_can_be_checked(problem))
        return (rb_relaxed_bound){NAN};
    rb_pool *scratch = rb_pool_open(pool);
    const relaxation r = {scratch,
                          problem,
                          set,
                          subtours,
                          rb_dense_of(scratch, scenario, set->shape.size),
                          rb_dense_of(scratch, multipliers, problem->model.by_row.lines + subtours->lines),
                          RB_NEW(scratch, double, problem->variables),
                          RB_NEW(scratch, double, problem->variables)};
    rb_costs_under(set, scenario, r.costs);
    rb_cost_sizes_under(set, scenario, r.sizes);
    const rb_relaxed_bound proved =
        problem->type->has_rows ? lagrangian(&r) : (rb_relaxed_bound){cheapest_basis(&r)};
    rb_pool_close(scratch);
    return proved;
}
