/* Prepares a set, and derives other sets from a prepared one. */
#include "sets/set.h"

#include <math.h>
#include <string.h>

static void compute_max_delta(rb_pool *pool, rb_set *set)
{
    const size_t k = (size_t)set->shape.size;
    set->shape.max_delta = set->shape.deviations ? RB_COPY(pool, set->shape.deviations, k)
                                                 : rb_filled(pool, set->shape.size, INFINITY);
    for (int i = 0; i < set->shape.rows.lines; i++) {
        const rb_sparse row = rb_line(&set->shape.rows, i);
        for (int e = 0; e < row.count; e++) {
            double *reach = &set->shape.max_delta[row.index[e]];
            *reach = set->shape.is_budget ? *reach * rb_min(set->shape.gamma, 1)
                                          : rb_min(*reach, set->shape.limits[i] / row.value[e]);
        }
    }
    for (int r = 0; set->shape.has_ellipsoid && r < set->shape.size; r++)
        set->shape.max_delta[r] =
            rb_min(set->shape.max_delta[r], set->shape.radius * rb_std_dev_of(&set->shape, r));
}

static double lesser_size(double least, double value)
{
    return value != 0 ? rb_min(least, fabs(value)) : least;
}

static double least_cost_of(const rb_model *model, const rb_set *set)
{
    double least = INFINITY;
    for (int j = 0; j < model->columns; j++) {
        double own = lesser_size(INFINITY, set->map.base[j]);
        const rb_sparse loads = set->map.scenarios ? (rb_sparse){0} : rb_loads(set, &j);
        for (int e = 0; e < loads.count; e++)
            own = lesser_size(own, loads.value[e] * set->shape.max_delta[loads.index[e]]);
        for (int r = 0; set->map.scenarios && r < set->shape.size; r++)
            own = lesser_size(own, rb_stated_scenario(set, r)[j]);
        if (isfinite(own))
            least = lesser_size(least, own * rb_min(rb_max(-model->lower[j], model->upper[j]), 1));
    }
    return isfinite(least) ? least : 1;
}

void rb_lower_least_cost(const rb_problem *problem, rb_set *set)
{
    set->map.least_cost = rb_min(set->map.least_cost, least_cost_of(&problem->model, set));
}

void rb_set_prepare(rb_pool *pool, const rb_problem *problem, rb_set *set)
{
    set->map.variables = problem->variables;
    set->map.base = RB_NEW(pool, double, problem->variables);
    for (int j = 0; j < problem->variables; j++)
        set->map.base[j] = rb_sense(problem) * problem->costs[j];
    if (set->map.has_factors)
        rb_require_lines(pool, &set->map.factors, problem->variables, set->shape.two_sided ? -INFINITY : 0,
                         "/uncertainty/factors");
    if (!set->map.scenarios)
        set->shape.size = set->map.has_factors ? set->map.factors.lines : problem->variables;
    if (set->shape.deviations)
        rb_require_numbers(pool, set->shape.deviations, set->shape.size, 0, "/uncertainty/deviations");
    if (set->shape.rows.lines)
        rb_require_lines(pool, &set->shape.rows, set->shape.size, 0, "/uncertainty/constraints");
    for (int i = 0; i < set->shape.rows.lines; i++)
        rb_require_numbers(pool, &set->shape.limits[i], -1, 0,
                           rb_format(pool, "/uncertainty/constraints/%d/limit", i));

    set->shape.geometry = set->type->geometry;
    set->shape.has_ellipsoid = set->shape.geometry == &rb_ellipsoid_geometry;
    if (set->type->prepare)
        set->type->prepare(pool, problem, set);
    set->shape.columns = rb_transpose(pool, &set->shape.rows, set->shape.size);
    if (set->map.has_factors)
        set->map.loads = rb_transpose(pool, &set->map.factors, problem->variables);
    compute_max_delta(pool, set);
    set->map.least_cost = least_cost_of(&problem->model, set);
    for (int r = 0; r < set->shape.size; r++)
        if (isinf(set->shape.max_delta[r]))
            rb_fail(pool, RB_INVALID, "/uncertainty/constraints",
                    "the set is unbounded: nothing limits the rise of %s %s; put it in a constraint, or give "
                    "\"deviations\"",
                    set->map.has_factors ? "factor" : "the cost of variable",
                    set->map.has_factors ? rb_format(pool, "%d", r) : rb_variable_label(pool, problem, r));
}

rb_set rb_certain_set(rb_pool *pool, const rb_problem *problem)
{
    rb_set certain = {.type = &rb_certain};
    rb_set_prepare(pool, problem, &certain);
    return certain;
}

rb_set rb_set_for_thread(const rb_set *set)
{
    rb_set copy = *set;
    copy.shape.memo = NULL;
    return copy;
}

bool rb_can_be_swept(const rb_set *set)
{
    return rb_has_field(set->type, "gamma") || rb_has_field(set->type, "radius");
}

rb_set rb_set_resized(rb_pool *pool, const rb_set *set, double size)
{
    rb_set resized = *set;
    set->type->resize(pool, &resized.shape, size);
    compute_max_delta(pool, &resized);
    return resized;
}

rb_set rb_set_with_costs_added(rb_pool *pool, const rb_set *set, double weight, const double *costs)
{
    const size_t width = (size_t)set->map.stated_width,
                 stated = set->map.scenarios ? (size_t)set->shape.size * width : 0;
    rb_set moved = *set;
    moved.map.base = RB_NEW(pool, double, set->map.variables);
    for (int j = 0; j < set->map.variables; j++)
        moved.map.base[j] = set->map.base[j] + weight * costs[j];
    moved.map.scenarios = stated ? RB_COPY(pool, set->map.scenarios, stated) : set->map.scenarios;
    for (size_t e = 0; e < stated; e++)
        moved.map.scenarios[e] += set->map.sense * weight * costs[e % width];
    return moved;
}

static double *without_entry(rb_pool *pool, const double *numbers, int count, int j)
{
    double *rest = numbers ? RB_COPY(pool, numbers, count) : NULL;
    if (rest)
        rest[j] = 0;
    return rest;
}

static rb_set without_loads(rb_pool *pool, const rb_set *set, int j)
{
    rb_set rest = *set;
    rest.map.has_factors = true;
    rest.map.factors = (rb_matrix){0};
    for (int r = 0; r < set->shape.size; r++) {
        const rb_sparse factor = rb_factor(set, &r);
        for (int e = 0; e < factor.count; e++)
            if (factor.index[e] != j)
                rb_matrix_add(pool, &rest.map.factors, factor.index[e], factor.value[e]);
        rb_matrix_end_line(pool, &rest.map.factors);
    }
    rest.map.loads = rb_transpose(pool, &rest.map.factors, set->map.variables);
    return rest;
}

/* A set without factors stays so where it can, since the fastest searches need that. */
rb_set rb_set_with_certain_cost(rb_pool *pool, const rb_problem *problem, const rb_set *set, int j)
{
    const rb_shape *shape = &set->shape;
    const int n = problem->variables;
    if (!set->map.scenarios && (set->map.has_factors || shape->covariance))
        return without_loads(pool, set, j);
    rb_set rest = {
        set->type,
        {shape->size, .gamma = shape->gamma, .radius = shape->radius, shape->two_sided, shape->tail}};
    if (set->map.scenarios) {
        rest.map.scenarios = RB_COPY(pool, set->map.scenarios, (size_t)shape->size * n);
        for (size_t r = 0; r < (size_t)shape->size; r++)
            rest.map.scenarios[r * n + j] = problem->costs[j];
    } else {
        rest.shape.std_dev = without_entry(pool, shape->std_dev, n, j);
        rest.shape.deviations = without_entry(
            pool, shape->deviations || shape->std_dev ? shape->deviations : shape->max_delta, n, j);
        rest.shape.rows = shape->is_budget ? (rb_matrix){0} : rb_matrix_copy(pool, &shape->rows);
        rest.shape.limits = shape->limits;
    }
    rb_set_prepare(pool, problem, &rest);
    return rest;
}

static double *padded(rb_pool *pool, const double *numbers, int count, int size)
{
    return memcpy(RB_NEW(pool, double, size), numbers, (size_t)count * sizeof(double));
}

rb_set rb_set_widened(rb_pool *pool, const rb_set *set, int variables)
{
    rb_set wide = *set;
    wide.map.variables = variables;
    wide.map.base = padded(pool, set->map.base, set->map.variables, variables);
    if (set->shape.covariance && !set->map.has_factors) {
        wide.map.has_factors = true;
        for (int r = 0; r < set->shape.size; r++)
            rb_matrix_add_line(pool, &wide.map.factors, rb_factor(set, &r));
    }
    if (wide.map.has_factors) {
        wide.map.loads = rb_transpose(pool, &wide.map.factors, variables);
        return wide;
    }
    wide.shape.size = variables;
    wide.shape.max_delta = padded(pool, set->shape.max_delta, set->shape.size, variables);
    wide.shape.std_dev =
        set->shape.std_dev ? padded(pool, set->shape.std_dev, set->shape.size, variables) : NULL;
    /* No constraint of a polyhedron holds the new ones down. */
    if (set->shape.deviations || !set->shape.has_ellipsoid)
        wide.shape.deviations =
            padded(pool, set->shape.deviations ? set->shape.deviations : set->shape.max_delta,
                   set->shape.size, variables);
    wide.shape.columns = rb_transpose(pool, &set->shape.rows, variables);
    return wide;
}

/* A gamma or a radius of 0 is meant so, and one scenario is no set to speak of. */
bool rb_is_idle(const rb_set *set)
{
    if (set->past || set->type == &rb_certain || (set->shape.is_budget && set->shape.gamma == 0) ||
        (set->shape.has_ellipsoid && set->shape.radius == 0) ||
        (set->map.scenarios && set->shape.size == 1) || !set->map.variables)
        return false;
    for (int j = 0; j < set->map.variables; j++)
        if (rb_is_uncertain(set, j))
            return false;
    return true;
}
