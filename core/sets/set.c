/* What all sets share, through their normal form. */
#include "sets/set.h"

#include <math.h>
#include <string.h>

static void compute_max_delta(rb_pool *pool, rb_set *set)
{
    const size_t k = (size_t)set->size;
    set->max_delta =
        set->deviations ? RB_COPY(pool, set->deviations, k) : rb_filled(pool, set->size, INFINITY);
    for (int i = 0; i < set->rows.lines; i++) {
        const rb_sparse row = rb_line(&set->rows, i);
        for (int e = 0; e < row.count; e++) {
            double *reach = &set->max_delta[row.index[e]];
            *reach = set->is_budget ? *reach * rb_min(set->gamma, 1)
                                    : rb_min(*reach, set->limits[i] / row.value[e]);
        }
    }
    for (int r = 0; set->has_ellipsoid && r < set->size; r++)
        set->max_delta[r] = rb_min(set->max_delta[r], set->radius * rb_std_dev_of(set, r));
}

static double lesser_size(double least, double value)
{
    return value != 0 ? rb_min(least, fabs(value)) : least;
}

static double least_cost_of(const rb_model *model, const rb_set *set)
{
    double least = INFINITY;
    for (int j = 0; j < model->columns; j++) {
        double own = lesser_size(INFINITY, set->base[j]);
        const rb_sparse loads = set->scenarios ? (rb_sparse){0} : rb_loads(set, &j);
        for (int e = 0; e < loads.count; e++)
            own = lesser_size(own, loads.value[e] * set->max_delta[loads.index[e]]);
        for (int r = 0; set->scenarios && r < set->size; r++)
            own = lesser_size(own, rb_stated_scenario(set, r)[j]);
        if (isfinite(own))
            least = lesser_size(least, own * rb_min(rb_max(-model->lower[j], model->upper[j]), 1));
    }
    return isfinite(least) ? least : 1;
}

void rb_set_prepare(rb_pool *pool, const rb_problem *problem, rb_set *set)
{
    set->variables = problem->variables;
    set->base = RB_NEW(pool, double, problem->variables);
    for (int j = 0; j < problem->variables; j++)
        set->base[j] = rb_sense(problem) * problem->costs[j];
    if (set->has_factors)
        rb_require_lines(pool, &set->factors, problem->variables, set->two_sided ? -INFINITY : 0,
                         "/uncertainty/factors");
    if (!set->scenarios)
        set->size = set->has_factors ? set->factors.lines : problem->variables;
    if (set->deviations)
        rb_require_numbers(pool, set->deviations, set->size, 0, "/uncertainty/deviations");
    if (set->rows.lines)
        rb_require_lines(pool, &set->rows, set->size, 0, "/uncertainty/constraints");
    for (int i = 0; i < set->rows.lines; i++)
        rb_require_numbers(pool, &set->limits[i], -1, 0,
                           rb_format(pool, "/uncertainty/constraints/%d/limit", i));

    set->type->prepare(pool, problem, set);
    set->columns = rb_transpose(pool, &set->rows, set->size);
    if (set->has_factors)
        set->loads = rb_transpose(pool, &set->factors, problem->variables);
    compute_max_delta(pool, set);
    set->least_cost = least_cost_of(&problem->model, set);
    for (int r = 0; r < set->size; r++)
        if (isinf(set->max_delta[r]))
            rb_fail(pool, RB_INVALID, "/uncertainty/constraints",
                    "the set is unbounded: nothing limits the rise of %s %s; put it in a constraint, or give "
                    "\"deviations\"",
                    set->has_factors ? "factor" : "the cost of variable",
                    set->has_factors ? rb_format(pool, "%d", r) : rb_variable_label(pool, problem, r));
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
    copy.memo = NULL;
    return copy;
}

rb_set rb_set_resized(rb_pool *pool, const rb_set *set, double size)
{
    rb_set resized = *set;
    set->type->resize(pool, &resized, size);
    compute_max_delta(pool, &resized);
    return resized;
}

rb_set rb_set_with_base_scaled(rb_pool *pool, const rb_set *set, double factor)
{
    const size_t width = (size_t)set->stated_width, stated = set->scenarios ? (size_t)set->size * width : 0;
    rb_set scaled = *set;
    scaled.base = RB_NEW(pool, double, set->variables);
    for (int j = 0; j < set->variables; j++)
        scaled.base[j] = factor * set->base[j];
    scaled.scenarios = stated ? RB_COPY(pool, set->scenarios, stated) : set->scenarios;
    for (size_t e = 0; e < stated; e++)
        scaled.scenarios[e] += set->sense * (factor - 1) * set->base[e % width];
    return scaled;
}

static double *padded(rb_pool *pool, const double *numbers, int count, int size)
{
    return memcpy(RB_NEW(pool, double, size), numbers, (size_t)count * sizeof(double));
}

rb_set rb_set_widened(rb_pool *pool, const rb_set *set, int variables)
{
    rb_set wide = *set;
    wide.variables = variables;
    wide.base = padded(pool, set->base, set->variables, variables);
    if (set->covariance && !set->has_factors) {
        wide.has_factors = true;
        for (int r = 0; r < set->size; r++)
            rb_matrix_add_line(pool, &wide.factors, rb_factor(set, &r));
    }
    if (wide.has_factors) {
        wide.loads = rb_transpose(pool, &wide.factors, variables);
        return wide;
    }
    wide.size = variables;
    wide.max_delta = padded(pool, set->max_delta, set->size, variables);
    wide.std_dev = set->std_dev ? padded(pool, set->std_dev, set->size, variables) : NULL;
    /* No constraint of a polyhedron holds the new ones down. */
    if (set->deviations || !set->has_ellipsoid)
        wide.deviations =
            padded(pool, set->deviations ? set->deviations : set->max_delta, set->size, variables);
    wide.columns = rb_transpose(pool, &set->rows, variables);
    return wide;
}

bool rb_can_bind(const rb_set *set, int row)
{
    return set->sums_to_one ||
           rb_dot(rb_line(&set->rows, row), set->max_delta) >= (1 - 1e-9) * set->limits[row];
}

static rb_sparse line_or_unit(const rb_set *set, const rb_matrix *matrix, int *index)
{
    static double one = 1;
    return set->has_factors ? rb_line(matrix, *index) : (rb_sparse){1, index, &one};
}

rb_sparse rb_factor(const rb_set *set, int *r)
{
    return line_or_unit(set, &set->factors, r);
}

rb_sparse rb_loads(const rb_set *set, int *j)
{
    return line_or_unit(set, &set->loads, j);
}

rb_sparse rb_exposure(rb_pool *pool, const rb_set *set, rb_sparse x)
{
    if (!set->has_factors)
        return x;
    double *dense = RB_NEW(pool, double, set->size);
    for (int e = 0; e < x.count; e++)
        rb_add_scaled(dense, x.value[e], rb_line(&set->loads, x.index[e]));
    const rb_sparse exposure = rb_sparse_of(pool, dense, set->size);
    rb_free(pool, dense);
    return exposure;
}

rb_worst_case rb_worst_case_of(rb_pool *pool, const rb_set *set, rb_sparse x)
{
    if (!set->scenarios) {
        rb_worst_case worst = set->type->worst_case(pool, set, rb_exposure(pool, set, x));
        worst.value = (double)(rb_sum_of(x, set->base).sum + worst.value);
        return worst;
    }
    /* The weights sum to 1, so whole costs serve as well as their excess over the base. */
    rb_sparse costs = rb_sparse_new(pool, set->size);
    for (int r = 0; r < set->size; r++)
        rb_push(&costs, r, (double)rb_cost_in_scenario(set, r, x).sum);
    return set->type->worst_case(pool, set, costs);
}

double rb_worst_cost(rb_pool *pool, const rb_set *set, rb_sparse x)
{
    rb_pool *scratch = rb_pool_open(pool);
    const double cost = rb_worst_case_of(scratch, set, x).value;
    rb_pool_close(scratch);
    return cost;
}

rb_sum rb_cost_under(rb_pool *pool, const rb_set *set, rb_sparse scenario, rb_sparse x)
{
    rb_sum cost = set->scenarios ? (rb_sum){0} : rb_sum_of(x, set->base);
    double *dense = rb_dense_of(pool, x, set->variables);
    for (int e = 0; e < scenario.count; e++) {
        int r = scenario.index[e];
        const rb_sum part =
            set->scenarios ? rb_cost_in_scenario(set, r, x) : rb_sum_of(rb_factor(set, &r), dense);
        cost.sum += scenario.value[e] * part.sum;
        cost.size += fabs(scenario.value[e]) * part.size;
    }
    rb_free(pool, dense);
    return cost;
}

void rb_cost_sizes_under(const rb_set *set, rb_sparse scenario, double *sizes)
{
    for (int j = 0; j < set->variables; j++)
        sizes[j] = set->scenarios ? 0 : fabs(set->base[j]);
    for (int e = 0; e < scenario.count; e++) {
        int r = scenario.index[e];
        const rb_sparse factor = set->scenarios ? (rb_sparse){0} : rb_factor(set, &r);
        for (int j = 0; j < set->stated_width; j++)
            sizes[j] += fabs(scenario.value[e] * rb_stated_scenario(set, r)[j]);
        for (int k = 0; k < factor.count; k++)
            sizes[factor.index[k]] += fabs(scenario.value[e] * factor.value[k]);
    }
}

static void mix_scenarios(const rb_set *set, rb_sparse weights, double *costs)
{
    memset(costs, 0, (size_t)set->variables * sizeof(double));
    for (int e = 0; e < weights.count; e++) {
        const double *stated = rb_stated_scenario(set, weights.index[e]),
                     weight = set->sense * weights.value[e];
        for (int j = 0; j < set->stated_width; j++)
            costs[j] += weight * stated[j];
    }
}

void rb_costs_under(const rb_set *set, rb_sparse scenario, double *costs)
{
    if (set->scenarios && scenario.count) {
        mix_scenarios(set, scenario, costs);
        return;
    }
    memcpy(costs, set->base, (size_t)set->variables * sizeof(double));
    if (!set->has_factors)
        rb_add_scaled(costs, 1, scenario);
    for (int e = 0; set->has_factors && e < scenario.count; e++)
        rb_add_scaled(costs, scenario.value[e], rb_line(&set->factors, scenario.index[e]));
}

void rb_pull_inside(rb_pool *pool, const rb_set *set, rb_sparse *scenario)
{
    rb_sparse kept = {0, scenario->index, scenario->value};
    double *used = RB_NEW(pool, double, set->rows.lines), scale = 1;
    for (int e = 0; e < scenario->count; e++) {
        const int r = scenario->index[e];
        const double value =
            set->two_sided ? scenario->value[e] : rb_min(rb_max(scenario->value[e], 0), set->max_delta[r]);
        if (value != 0) {
            rb_push(&kept, r, value);
            rb_add_scaled(used, value, rb_line(&set->columns, r));
        }
    }
    for (int i = 0; i < set->rows.lines; i++)
        if (used[i] > set->limits[i] * (1 + 1e-12) && !set->sums_to_one)
            scale = rb_min(scale, set->limits[i] / used[i]);
    const double norm = set->has_ellipsoid ? sqrt(rb_squared_norm(pool, set, kept)) : 0;
    if (norm > set->radius * (1 + 1e-12))
        scale = rb_min(scale, set->radius / norm);
    for (int e = 0; e < kept.count; e++)
        kept.value[e] *= scale;
    scenario->count = scale > 0 ? kept.count : 0;
    if (set->sums_to_one)
        rb_normalize_weights(pool, set, scenario);
    rb_free(pool, used);
}

rb_sparse rb_first_scenario(rb_pool *pool, const rb_set *set)
{
    rb_sparse scenario = rb_sparse_new(pool, set->sums_to_one ? set->size : 0);
    for (int r = 0; set->sums_to_one && r < set->size; r++)
        rb_push(&scenario, r, 1.0 / set->size);
    return scenario;
}

bool rb_is_uncertain(const rb_set *set, int variable)
{
    if (!set->has_factors)
        return set->max_delta[variable] > 0;
    const rb_sparse loads = rb_line(&set->loads, variable);
    for (int e = 0; e < loads.count; e++)
        if (set->max_delta[loads.index[e]] > 0)
            return true;
    return false;
}

bool rb_has_negative_factors(const rb_set *set)
{
    for (int e = 0; e < set->factors.entries; e++)
        if (set->factors.value[e] < 0)
            return true;
    return false;
}

bool rb_reaches_negative_costs(rb_pool *pool, const rb_set *set)
{
    for (int j = 0; j < set->variables; j++) {
        const rb_sparse minus = {1, &j, (double[]){-1}};
        const bool is_separable = !set->has_factors || !set->two_sided;
        if (is_separable ? set->base[j] < (set->two_sided ? set->max_delta[j] : 0)
                         : rb_worst_cost(pool, set, minus) > 0)
            return true;
    }
    return false;
}
