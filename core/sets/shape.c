#include "sets/shape.h"

bool rb_is_box(const rb_shape *shape)
{
    if (shape->has_ellipsoid)
        return shape->radius == 0;
    return !shape->rows.lines ||
           (shape->is_budget && (shape->gamma == 0 || shape->gamma >= shape->rows.entries));
}

bool rb_contains_zero(const rb_shape *shape)
{
    return !shape->sums_to_one;
}

static bool is_uncut_ellipsoid(const rb_shape *shape)
{
    return shape->has_ellipsoid && !shape->deviations && !shape->rows.lines;
}

bool rb_is_weighted_norm(const rb_shape *shape)
{
    return is_uncut_ellipsoid(shape) && shape->std_dev;
}

bool rb_is_quadratic_norm(const rb_shape *shape, bool is_direction_nonnegative)
{
    if (!is_uncut_ellipsoid(shape) || shape->two_sided)
        return is_uncut_ellipsoid(shape);
    /* δ >= 0 does not bind if neither the direction nor Σ has a negative entry. */
    for (size_t e = 0; shape->covariance && e < (size_t)shape->size * (size_t)shape->size; e++)
        if (shape->covariance[e] < 0)
            return false;
    return is_direction_nonnegative;
}

bool rb_has_signed_correlation(const rb_shape *shape)
{
    return shape->two_sided && shape->covariance;
}

double rb_accuracy_of(const rb_shape *shape)
{
    return shape->has_ellipsoid && !shape->two_sided ? 1e-8 : 1e-12;
}

bool rb_can_bind(const rb_shape *shape, int row)
{
    return shape->sums_to_one ||
           rb_dot(rb_line(&shape->rows, row), shape->max_delta) >= (1 - 1e-9) * shape->limits[row];
}

double rb_kink_of(const rb_shape *shape, int r, bool *is_exact)
{
    const rb_sparse column = rb_line(&shape->columns, r);
    if (is_exact)
        *is_exact = shape->is_budget;
    return !column.count ? INFINITY : shape->is_budget ? shape->deviations[r] : 1 / column.value[0];
}

void rb_pull_inside(rb_pool *pool, const rb_shape *shape, rb_sparse *scenario)
{
    rb_sparse kept = {0, scenario->index, scenario->value};
    double *used = RB_NEW(pool, double, shape->rows.lines), scale = 1;
    for (int e = 0; e < scenario->count; e++) {
        const int r = scenario->index[e];
        const double value = shape->two_sided ? scenario->value[e]
                                              : rb_min(rb_max(scenario->value[e], 0), shape->max_delta[r]);
        if (value != 0) {
            rb_push(&kept, r, value);
            rb_add_scaled(used, value, rb_line(&shape->columns, r));
        }
    }
    for (int i = 0; i < shape->rows.lines; i++)
        if (used[i] > shape->limits[i] * (1 + 1e-12) && !shape->sums_to_one)
            scale = rb_min(scale, shape->limits[i] / used[i]);
    const double norm = shape->has_ellipsoid ? sqrt(rb_squared_norm(pool, shape, kept)) : 0;
    if (norm > shape->radius * (1 + 1e-12))
        scale = rb_min(scale, shape->radius / norm);
    for (int e = 0; e < kept.count; e++)
        kept.value[e] *= scale;
    scenario->count = scale > 0 ? kept.count : 0;
    if (shape->sums_to_one)
        rb_normalize_weights(pool, shape, scenario);
    rb_free(pool, used);
}

void rb_normalize_weights(rb_pool *pool, const rb_shape *shape, rb_sparse *weights)
{
    const double most = shape->max_delta[0];
    double total = 0;
    for (int e = 0; e < weights->count; e++) {
        /* What rounding leaves of a weight is enough to make an unbounded variable pay. */
        weights->value[e] *= weights->value[e] > 4e-16;
        total += weights->value[e];
    }
    if (!shape->deviations && !weights->count) {
        rb_push(weights, 0, 1);
    } else if (!shape->deviations || total >= 1 - 1e-13) {
        for (int e = 0; e < weights->count; e++)
            weights->value[e] *= 1 / total;
    } else {
        /* What is missing is shared by the room that each has: among those in use, if they have enough. */
        if (weights->count * most < 1 - 1e-13)
            *weights = rb_with_zeros(pool, *weights, shape->size);
        const double share = rb_min((1 - total) / rb_max(weights->count * most - total, 1e-300), 1);
        for (int e = 0; e < weights->count; e++)
            weights->value[e] += share * (most - weights->value[e]);
    }
}
