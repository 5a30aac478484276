#include "base/model.h"

#include "base/random.h"
#include "base/rounding.h"

#include <float.h>
#include <stdint.h>
#include <string.h>

int rb_model_add_column(rb_pool *pool, rb_model *model, double lower, double upper, bool integer)
{
    const int j = model->columns++;
    RB_RESERVE(pool, model->lower, j)[j] = lower;
    RB_RESERVE(pool, model->upper, j)[j] = upper;
    RB_RESERVE(pool, model->integer, j)[j] = integer;
    return j;
}

void rb_model_end_row(rb_pool *pool, rb_model *model, double lower, double upper)
{
    const int i = model->by_row.lines;
    RB_RESERVE(pool, model->row_lower, i)[i] = lower;
    RB_RESERVE(pool, model->row_upper, i)[i] = upper;
    rb_matrix_merge_repeats(pool, &model->by_row);
    rb_matrix_end_line(pool, &model->by_row);
}

void rb_model_add_row(rb_pool *pool, rb_model *model, rb_sparse entries, double lower, double upper)
{
    rb_matrix_add_scaled(pool, &model->by_row, 1, entries);
    rb_model_end_row(pool, model, lower, upper);
}

void rb_model_finish(rb_pool *pool, rb_model *model)
{
    model->by_column = rb_transpose(pool, &model->by_row, model->columns);
}

rb_model rb_binary_model(rb_pool *pool, int columns)
{
    rb_model model = {.columns = columns,
                      .lower = RB_NEW(pool, double, columns),
                      .upper = rb_filled(pool, columns, 1),
                      .integer = RB_NEW(pool, bool, columns)};
    for (int j = 0; j < columns; j++)
        model.integer[j] = true;
    return model;
}

void rb_model_set_columns(rb_pool *pool, rb_model *model, rb_matrix by_column, int rows, double lower,
                          double upper)
{
    model->by_column = by_column;
    model->by_row = rb_transpose(pool, &by_column, rows);
    model->row_lower = rb_filled(pool, rows, lower);
    model->row_upper = rb_filled(pool, rows, upper);
}

rb_model rb_model_copy(rb_pool *pool, const rb_model *model)
{
    return (rb_model){.columns = model->columns,
                      .by_row = rb_matrix_copy(pool, &model->by_row),
                      .row_lower = RB_COPY(pool, model->row_lower, model->by_row.lines),
                      .row_upper = RB_COPY(pool, model->row_upper, model->by_row.lines),
                      .lower = RB_COPY(pool, model->lower, model->columns),
                      .upper = RB_COPY(pool, model->upper, model->columns),
                      .integer = RB_COPY(pool, model->integer, model->columns),
                      .lazy = model->lazy};
}

rb_model rb_with_own_bounds(rb_pool *pool, const rb_model *model)
{
    rb_model copy = *model;
    copy.lower = RB_COPY(pool, model->lower, model->columns);
    copy.upper = RB_COPY(pool, model->upper, model->columns);
    return copy;
}

rb_model rb_model_with_rows(rb_pool *pool, const rb_model *model, const rb_model *other)
{
    rb_model both = rb_model_copy(pool, model);
    for (int i = 0; i < other->by_row.lines; i++)
        rb_model_add_row(pool, &both, rb_line(&other->by_row, i), other->row_lower[i], other->row_upper[i]);
    rb_model_finish(pool, &both);
    return both;
}

rb_model rb_model_of_rows(rb_pool *pool, const rb_model *model, rb_indices rows)
{
    rb_model part = {0};
    int *column_of = RB_NEW(pool, int, model->columns); /* + 1 */
    for (int k = 0; k < rows.count; k++) {
        const rb_sparse row = rb_line(&model->by_row, rows.index[k]);
        for (int e = 0; e < row.count; e++) {
            const int j = row.index[e];
            if (!column_of[j])
                column_of[j] =
                    1 + rb_model_add_column(pool, &part, model->lower[j], model->upper[j], model->integer[j]);
            rb_matrix_add(pool, &part.by_row, column_of[j] - 1, row.value[e]);
        }
        rb_model_end_row(pool, &part, model->row_lower[rows.index[k]], model->row_upper[rows.index[k]]);
    }
    rb_free(pool, column_of);
    rb_model_finish(pool, &part);
    return part;
}

rb_model rb_recession_cone(rb_pool *pool, const rb_model *model)
{
    rb_model cone = rb_model_copy(pool, model);
    cone.lazy = (rb_separator){0}; /* they would judge a direction as if it were a point */
    cone.by_column = model->by_column;
    for (int j = 0; j < model->columns; j++) {
        cone.lower[j] = isinf(model->lower[j]) ? -1 : 0;
        cone.upper[j] = isinf(model->upper[j]) ? 1 : 0;
        cone.integer[j] = false;
    }
    for (int i = 0; i < model->by_row.lines; i++) {
        cone.row_lower[i] = isinf(model->row_lower[i]) ? -INFINITY : 0;
        cone.row_upper[i] = isinf(model->row_upper[i]) ? INFINITY : 0;
    }
    return cone;
}

bool rb_is_boxed(const rb_model *model)
{
    for (int j = 0; j < model->columns; j++)
        if (isinf(model->lower[j]) || isinf(model->upper[j]))
            return false;
    return true;
}

bool rb_has_integers(const rb_model *model)
{
    return model->columns && memchr(model->integer, true, (size_t)model->columns);
}

bool rb_has_continuous(const rb_model *model)
{
    return model->columns && memchr(model->integer, false, (size_t)model->columns);
}

static bool spreads_beyond(const double *values, int count, double ratio)
{
    double largest = 0, smallest = INFINITY;
    for (int k = 0; k < count; k++) {
        largest = rb_max(largest, fabs(values[k]));
        smallest = values[k] == 0 ? smallest : rb_min(smallest, fabs(values[k]));
    }
    return largest > ratio * smallest;
}

bool rb_is_badly_scaled(const rb_model *model, const double *costs)
{
    for (int i = 0; i < model->by_row.lines; i++)
        if (spreads_beyond(rb_line(&model->by_row, i).value, rb_line(&model->by_row, i).count, 1e5))
            return true;
    return spreads_beyond(costs, model->columns, 1e7);
}

bool rb_hides_rays(const rb_model *model)
{
    for (int i = 0; i < model->by_row.lines; i++) {
        const rb_sparse row = rb_line(&model->by_row, i);
        double largest = 0, least_endless = INFINITY;
        for (int e = 0; e < row.count; e++) {
            const double size = fabs(row.value[e]);
            largest = rb_max(largest, size);
            if (size > 0 && isinf(model->upper[row.index[e]] - model->lower[row.index[e]]))
                least_endless = rb_min(least_endless, size);
        }
        if (largest > 1e9 * least_endless)
            return true;
    }
    return false;
}

int rb_empty_column(const rb_model *model)
{
    for (int j = 0; j < model->columns; j++) {
        const double lower = model->lower[j], upper = model->upper[j];
        if (model->integer[j] ? ceil(lower - 1e-9) > upper + 1e-9 : lower > upper)
            return j;
    }
    return -1;
}

bool rb_has_empty_range(const rb_model *model)
{
    if (rb_empty_column(model) >= 0)
        return true;
    for (int i = 0; i < model->by_row.lines; i++)
        if (model->row_lower[i] > model->row_upper[i])
            return true;
    return false;
}

double rb_miss_of_row(const rb_model *model, int i)
{
    const rb_sparse row = rb_line(&model->by_row, i);
    long double ends[2] = {0, 0}, sizes[2] = {0, 0};
    for (int e = 0; e < row.count; e++)
        for (int end = 0; end < 2; end++) {
            const double term =
                row.value[e] * ((row.value[e] > 0) == end ? model->upper : model->lower)[row.index[e]];
            ends[end] += term;
            sizes[end] += fabs(term);
        }
    const long double above = rb_max((double)ends[0], model->row_lower[i]) - model->row_upper[i];
    const long double below = ends[1] - model->row_lower[i];
    if (model->row_lower[i] > model->row_upper[i] || above > 100 * RB_ROUNDING * sizes[0] + rb_near_miss(1))
        return (double)above;
    return -below > 100 * RB_ROUNDING * sizes[1] + rb_near_miss(1) ? (double)below : 0;
}

double rb_step_of(const rb_model *model, rb_sparse line)
{
    int64_t divisor = 0;
    for (int e = 0; e < line.count; e++) {
        if (line.value[e] == 0)
            continue;
        const double scaled = fabs(line.value[e]) * 1000, whole = floor(scaled + 0.5);
        if (!model->integer[line.index ? line.index[e] : e] || scaled > 1e13 ||
            fabs(scaled - whole) > 1e-14 * scaled)
            return 0;
        for (int64_t other = (int64_t)whole; other;) {
            const int64_t rest = divisor % other;
            divisor = other;
            other = rest;
        }
    }
    return (double)divisor / 1000;
}

bool rb_steps_over_range(const rb_model *model, int i)
{
    const rb_sparse row = rb_line(&model->by_row, i);
    const double lower = model->row_lower[i], upper = model->row_upper[i];
    bool is_endless = false;
    for (int e = 0; isfinite(upper - lower) && e < row.count; e++)
        is_endless |= isinf(model->upper[row.index[e]] - model->lower[row.index[e]]);
    const double step = is_endless ? rb_step_of(model, row) : 0;
    const double tolerance = 1e-6 * rb_max(rb_max(-lower, upper), 1);
    return step > 0 && ceil((lower - tolerance) / step) * step > upper + tolerance;
}

int rb_hopeless_row(const rb_model *model)
{
    for (int i = 0; i < model->by_row.lines; i++)
        if (rb_miss_of_row(model, i) != 0 || rb_steps_over_range(model, i))
            return i;
    return -1;
}

void rb_anchor_costs(const rb_model *model, double *costs)
{
    rb_random random = {1};
    for (int j = 0; j < model->columns; j++)
        costs[j] = (1 + rb_uniform(&random)) * (isfinite(model->lower[j])   ? 1
                                                : isfinite(model->upper[j]) ? -1
                                                                            : 0);
}

bool rb_is_within_bounds(rb_pool *pool, const rb_model *model, rb_sparse x)
{
    double *dense = rb_dense_of(pool, x, model->columns);
    bool is_within = true;
    for (int j = 0; j < model->columns; j++)
        is_within &= dense[j] >= model->lower[j] && dense[j] <= model->upper[j];
    rb_free(pool, dense);
    return is_within;
}

/* The largest value in x, up to 1. */
static double unit_of(const rb_model *model, const double *x)
{
    double unit = 0;
    for (int j = 0; j < model->columns && unit < 1; j++)
        unit = rb_max(unit, rb_min(fabs(x[j]), 1));
    return unit;
}

static double scale_in_unit(const rb_model *model, rb_sparse row, const double *x, double side, double unit)
{
    double terms = 0;
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        terms +=
            fabs(row.value[e]) * rb_max(fabs(x[j]), rb_min(rb_max(-model->lower[j], model->upper[j]), unit));
    }
    return rb_max(fabs(side), rb_min(terms, 1));
}

double rb_scale_of_side(const rb_model *model, rb_sparse row, const double *x, double side)
{
    return fabs(side) >= 1 ? fabs(side) : scale_in_unit(model, row, x, side, unit_of(model, x));
}

static double allowed_miss(const rb_model *model, rb_sparse row, const double *x, double side,
                           double tolerance, double unit)
{
    bool integers = true, exact = rb_is_integer(side);
    double size = 0, largest = 0;
    for (int e = 0; e < row.count; e++) {
        integers &= model->integer[row.index[e]];
        exact &= rb_is_integer(row.value[e]);
        size += fabs(row.value[e] * x[row.index[e]]);
        largest = rb_max(largest, fabs(row.value[e]));
    }
    const double scale = scale_in_unit(model, row, x, side, unit);
    const double allowed = rb_max(tolerance * scale, rb_min(RB_ROUNDING * size, 5e-7 * scale));
    if (!integers)
        return allowed;
    return exact && size < 0x1p63 ? 0 : rb_min(allowed, 100 * RB_ROUNDING * size + rb_near_miss(largest));
}

int rb_broken_row(const rb_model *model, const double *x, double tolerance)
{
    double unit = -1; /* found when first needed */
    for (int i = 0; i < model->by_row.lines; i++) {
        const rb_sparse row = rb_line(&model->by_row, i);
        long double activity = 0;
        for (int e = 0; e < row.count; e++)
            if (x[row.index[e]] != 0)
                activity += (long double)row.value[e] * x[row.index[e]];
        if (activity >= model->row_lower[i] && activity <= model->row_upper[i])
            continue;
        const double side = activity < model->row_lower[i] ? model->row_lower[i] : model->row_upper[i];
        if (unit < 0)
            unit = unit_of(model, x);
        if (!(fabsl(activity - side) <= allowed_miss(model, row, x, side, tolerance, unit)))
            return i;
    }
    return -1;
}

bool rb_breaks_row(const rb_model *model, rb_sparse row, rb_interval sides, const double *x, double tolerance)
{
    rb_model alone = *model;
    alone.by_row = (rb_matrix){1, row.count, (int[]){0, row.count}, row.index, row.value};
    alone.row_lower = &sides.low;
    alone.row_upper = &sides.high;
    return rb_broken_row(&alone, x, tolerance) >= 0;
}

bool rb_breaks_lazy_row(rb_pool *pool, const rb_model *model, const double *x)
{
    if (!model->lazy.separate)
        return false;
    rb_pool *scratch = rb_pool_open(pool);
    rb_model cuts = {0};
    model->lazy.separate(scratch, model, x, &cuts);
    rb_pool_close(scratch);
    return cuts.by_row.lines > 0;
}

int rb_row_hiding_a_term(const rb_model *model, const double *x, double *miss)
{
    for (int i = 0; i < model->by_row.lines; i++) {
        const rb_sparse row = rb_line(&model->by_row, i);
        const long double activity = rb_sum_of(row, x).sum;
        *miss = rb_max((double)(model->row_lower[i] - activity), (double)(activity - model->row_upper[i]));
        for (int e = 0; *miss > 0 && e < row.count; e++) {
            const double amount = fabs(x[row.index[e]]), term = fabs(row.value[e]) * amount;
            if (amount >= 1 && term > 0 && *miss > 0.01 * term)
                return i;
        }
    }
    return -1;
}

static double bound_as_given(const rb_model *model, const double *costs, double *multipliers, double *reduced)
{
    rb_sum bound = {0};
    for (int i = 0; i < model->by_row.lines; i++) {
        const double side = multipliers[i] > 0 ? model->row_lower[i] : model->row_upper[i];
        if (isinf(side))
            multipliers[i] = 0;
        else
            rb_add_term(&bound, multipliers[i], side);
    }
    double least = INFINITY, largest = 0;
    for (int j = 0; j < model->columns; j++) {
        least = costs[j] != 0 ? rb_min(least, fabs(costs[j])) : least;
        largest = rb_max(largest, fabs(costs[j]));
    }
    bool is_proof = true;
    for (int j = 0; j < model->columns; j++) {
        const rb_sum priced = rb_sum_of(rb_line(&model->by_column, j), multipliers);
        const long double rest = costs[j] - priced.sum;
        reduced[j] = (double)rest;
        const double side = rest > 0 ? model->lower[j] : model->upper[j];
        if (isinf(side)) {
            is_proof &= rb_counts_as_zero(reduced[j], fabs(costs[j]), priced.size, least, largest);
            continue;
        }
        bound.sum += rest * side;
        bound.size += priced.size * fabs(side);
    }
    /* Vast multipliers that cancel can leave more rounding than a small cost is worth. */
    const double rounding = 4 * (double)LDBL_EPSILON * bound.size;
    return is_proof ? (double)(bound.sum - (rounding > 1e-10 * least ? rounding : 0)) : -INFINITY;
}

double rb_lagrangian_bound(const rb_model *model, const double *costs, double *multipliers, double *reduced)
{
    const double bound = bound_as_given(model, costs, multipliers, reduced);
    if (bound > -INFINITY)
        return bound;
    /* What rounding leaves of a multiplier that should be 0 may be all the terms that a column has. */
    const double largest = rb_largest_of(multipliers, model->by_row.lines);
    for (int i = 0; i < model->by_row.lines; i++)
        multipliers[i] = fabs(multipliers[i]) > 1e-16 * largest ? multipliers[i] : 0;
    return bound_as_given(model, costs, multipliers, reduced);
}
