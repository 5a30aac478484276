/* Finds flat rays (see game.h), along which the worst case takes back exactly what the variables earn. Far
 * out on one, the adversary has spent its whole set on the ray, and cannot hurt any other variable. But a
 * scenario that rounding has left just outside the set still can. A search's bound rests on such
 * scenarios, and so may miss that variable's whole gain. */
#include "base/rounding.h"
#include "methods/game.h"

#include <math.h>

/* In turn, a variable that can go this far counts as having no bound. */
static const double FAR[] = {1e6, 1e8, 1e10, 1e13, 1e16, 1e20};
/* A ray is flat if it would pay with nominal costs larger by this share. */
static const double TILT = 1e-6;

/* An ellipsoid's norm takes the square of a move, so its tolerance frees this share of each. */
static const double FREE_SHARE = 4e-6;

/* As a multiple of the least cost. */
static double largest_move(const rb_set *set)
{
    double most = 0;
    for (int r = 0; r < set->shape.size; r++) {
        const rb_sparse factor = rb_factor(set, &r);
        for (int e = 0; e < factor.count; e++)
            most = rb_max(most, fabs(factor.value[e]) * set->shape.max_delta[r]);
    }
    return most / set->map.least_cost;
}

static bool can_pay_beyond(const rb_model *model, const double *costs, double far)
{
    for (int j = 0; j < model->columns; j++)
        if (costs[j] != 0 && (costs[j] < 0 ? model->upper[j] : -model->lower[j]) >= far)
            return true;
    return false;
}

/* Also drops a row's side if it lets a variable go far, with the help of those that cannot. */
static rb_model without_far_limits(rb_pool *pool, const rb_model *model, double far)
{
    rb_model open = rb_model_copy(pool, model);
    open.by_column = model->by_column;
    for (int j = 0; j < model->columns; j++) {
        open.lower[j] = model->lower[j] <= -far ? -INFINITY : model->lower[j];
        open.upper[j] = model->upper[j] >= far ? INFINITY : model->upper[j];
    }
    for (int i = 0; i < model->by_row.lines; i++) {
        const rb_sparse row = rb_line(&model->by_row, i);
        double least = 0, most = 0, room = INFINITY;
        for (int e = 0; e < row.count; e++) {
            const double a = row.value[e], lower = open.lower[row.index[e]], upper = open.upper[row.index[e]];
            if (isfinite(upper - lower)) {
                least += rb_min(a * lower, a * upper);
                most += rb_max(a * lower, a * upper);
            } else if (a != 0) {
                room = rb_min(room, far * fabs(a));
            }
        }
        open.row_lower[i] = model->row_lower[i] - most <= -room ? -INFINITY : model->row_lower[i];
        open.row_upper[i] = model->row_upper[i] - least >= room ? INFINITY : model->row_upper[i];
    }
    return open;
}

/* Empty if no ray pays even under the tilted costs. */
static rb_sparse paying_ray(rb_pool *pool, rb_run *run, double far)
{
    const rb_model open = without_far_limits(pool, &run->instance.problem->model, far);
    const rb_set tilted = rb_set_with_costs_added(pool, run->instance.set, TILT, run->instance.set->map.base);
    /* A type's own oracle takes its rows for granted. */
    const rb_problem general = rb_problem_of_model(pool, run->instance.problem, &open);
    rb_game game = {.tolerance = 0.5, .loose_tolerance = 0.5};
    const rb_sparse ray = rb_best_ray(pool, run, (rb_instance){&general, &tilted}, &game);
    return game.upper < 0 ? ray : (rb_sparse){0};
}

static rb_sparse without_specks(rb_pool *pool, rb_sparse ray)
{
    const double largest = rb_largest_entry(ray);
    rb_sparse clean = rb_sparse_new(pool, ray.count);
    for (int e = 0; e < ray.count; e++)
        if (fabs(ray.value[e]) > 1e-9 * largest)
            rb_push(&clean, ray.index[e], ray.value[e]);
    return clean;
}

/* A ray of certain costs that cancel can seem to pay by rounding, but it uses up nothing of the set. */
static bool uses_the_set(const rb_set *set, rb_sparse ray)
{
    for (int e = 0; e < ray.count; e++)
        if (rb_is_uncertain(set, ray.index[e]))
            return true;
    return false;
}

/* A ray that truly pays can hide a flat one that goes further, so it asks again with more of the limits. */
rb_sparse rb_find_flat_ray(rb_run *run)
{
    const rb_set *set = run->instance.set;
    rb_sparse flat = {0};
    bool may_hide_one = !rb_is_box(&set->shape);
    for (int k = 0; k < RB_COUNT(FAR) && may_hide_one; k++) {
        if (!can_pay_beyond(&run->instance.problem->model, set->map.base, FAR[k]) ||
            largest_move(set) <= (!rb_has_linear_dual(&set->shape) ? 1e-2 : 1e6))
            break;
        rb_pool *scratch = rb_pool_open(run->pool);
        const rb_sparse ray = paying_ray(scratch, run, FAR[k]);
        may_hide_one = ray.count && rb_does_worst_case_fall(scratch, set, ray);
        if (!may_hide_one && uses_the_set(set, ray))
            flat = without_specks(run->pool, ray);
        rb_pool_close(scratch);
    }
    return flat;
}

double rb_gain_hidden_by_flat_ray(const rb_run *run, rb_sparse flat_ray)
{
    const rb_set *set = run->instance.set;
    if (!flat_ray.count)
        return 0;
    if (largest_move(set) > 1e3)
        return INFINITY;
    const rb_model *model = &run->instance.problem->model;
    rb_pool *scratch = rb_pool_open(run->pool);
    const double *ray = rb_dense_of(scratch, flat_ray, model->columns),
                 *x = rb_dense_of(scratch, run->incumbent.x, model->columns);
    double moves = 0;
    for (int j = 0; j < model->columns; j++) {
        const rb_sparse loads = ray[j] == 0 ? rb_loads(set, &j) : (rb_sparse){0};
        moves +=
            rb_sum_of(loads, set->shape.max_delta).size * rb_extent(model->lower[j], model->upper[j], x[j]);
    }
    rb_pool_close(scratch);
    return FREE_SHARE * moves;
}
