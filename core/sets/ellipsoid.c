/* The ellipsoidal set: two-sided, or intersected with δ >= 0, a box and linear constraints. */
#include "base/order.h"
#include "engines/master.h"
#include "sets/cut_ball.h"
#include "sets/dual.h"

#include <math.h>

static void resize(rb_pool *pool, rb_shape *shape, double radius)
{
    (void)pool;
    shape->radius = radius;
}

static void prepare(rb_pool *pool, const rb_problem *problem, rb_set *set)
{
    rb_shape *shape = &set->shape;
    (void)problem;
    if (!shape->std_dev == !shape->covariance)
        rb_fail(pool, RB_INVALID, "/uncertainty", "an ellipsoid needs either \"std_dev\" or \"covariance\"");
    if (shape->two_sided && (shape->deviations || shape->rows.lines))
        rb_fail(pool, RB_INVALID, "/uncertainty/two_sided", "a two-sided ellipsoid cannot be cut by \"%s\"",
                shape->deviations ? "deviations" : "constraints");
    rb_require_numbers(pool, &shape->radius, -1, 0, "/uncertainty/radius");
    if (shape->std_dev)
        rb_require_numbers(pool, shape->std_dev, shape->size, 0, "/uncertainty/std_dev");
    else
        rb_factor_covariance(pool, shape);
    shape->memo = shape->covariance && !shape->two_sided ? rb_new_cut_ball_memo(pool, shape) : NULL;
}

static double spread(const rb_shape *shape, int r)
{
    return shape->radius * shape->std_dev[r];
}

/* Within a diagonal ellipsoid and the box, δ = min(d, λ σ² g). Fills `delta` per entry of g, and gives λ. */
static double fill_diagonal(rb_pool *pool, const rb_shape *shape, rb_sparse g, double *delta)
{
    rb_keyed *order = RB_NEW(pool, rb_keyed, g.count);
    double *remaining = RB_NEW(pool, double, g.count + 1), capped = 0;
    int count = 0, k = 0;
    for (int e = 0; e < g.count; e++) {
        const double sigma = spread(shape, g.index[e]);
        delta[e] = 0;
        if (sigma > 0 && (g.value[e] > 0 || (shape->two_sided && g.value[e] < 0)))
            order[count++] = (rb_keyed){
                shape->deviations ? shape->deviations[g.index[e]] / (sigma * sigma * g.value[e]) : INFINITY,
                e};
    }
    if (shape->deviations)
        rb_sort(pool, order, count);
    for (int last = count - 1; last >= 0; last--) {
        const double term = spread(shape, g.index[order[last].item]) * g.value[order[last].item];
        remaining[last] = remaining[last + 1] + term * term;
    }
    for (; shape->deviations && k < count && capped + order[k].key * order[k].key * remaining[k] <= 1; k++) {
        const int e = order[k].item;
        delta[e] = shape->deviations[g.index[e]];
        capped += pow(delta[e] / spread(shape, g.index[e]), 2);
    }
    const double lambda =
        k < count ? rb_max(sqrt(rb_max(1 - capped, 0) / remaining[k]), k ? order[k - 1].key : 0) : INFINITY;
    for (; k < count; k++) {
        const int e = order[k].item;
        delta[e] = lambda * spread(shape, g.index[e]) * spread(shape, g.index[e]) * g.value[e];
    }
    rb_free(pool, order);
    rb_free(pool, remaining);
    return lambda;
}

static rb_sparse less_the_rows(rb_pool *pool, const rb_shape *shape, rb_sparse g, const double *theta)
{
    rb_sparse rest = rb_sparse_copy(pool, g);
    for (int e = 0; e < g.count; e++)
        rest.value[e] -= rb_dot(rb_line(&shape->columns, g.index[e]), theta);
    return rest;
}

/* For a diagonal ellipsoid, the best y and s follow from θ. */
static void complete_multipliers(rb_pool *pool, const rb_shape *shape, rb_sparse g, rb_worst_case *worst,
                                 double *delta)
{
    const rb_sparse rest = less_the_rows(pool, shape, g, worst->theta);
    const double lambda = fill_diagonal(pool, shape, rest, delta);
    worst->y = rb_sparse_new(pool, g.count);
    worst->s = rb_sparse_new(pool, g.count + shape->rows.entries);
    for (int e = 0; e < g.count && !shape->two_sided; e++) {
        const int r = g.index[e];
        const double sigma = spread(shape, r);
        if (rest.value[e] < 0)
            rb_push(&worst->s, r, -rest.value[e]);
        else if (sigma > 0 && shape->deviations && delta[e] >= shape->deviations[r])
            rb_push(&worst->y, r, rb_max(rest.value[e] - delta[e] / (lambda * sigma * sigma), 0));
    }
    if (!shape->rows.lines)
        return;
    bool *exposed = RB_NEW(pool, bool, shape->size);
    for (int e = 0; e < g.count; e++)
        exposed[g.index[e]] = true;
    for (int r = 0; r < shape->size; r++)
        if (!exposed[r] && rb_dot(rb_line(&shape->columns, r), worst->theta) > 0)
            rb_push(&worst->s, r, rb_dot(rb_line(&shape->columns, r), worst->theta));
}

static void price_rows_densely(rb_pool *pool, const rb_shape *shape, rb_sparse g, double *theta,
                               double *delta)
{
    const size_t k = (size_t)g.count;
    double *root = RB_NEW(pool, double, k *k);
    for (size_t e = 0; e < k; e++) {
        /* A coordinate that its box holds to a speck of its spread takes nothing of the ball either way. */
        const double most = shape->deviations ? 1e6 * shape->deviations[g.index[e]] / shape->radius : 0;
        root[e * k + e] = rb_min(shape->std_dev[g.index[e]], most > 0 ? most : INFINITY);
    }
    const double *u = rb_solve_cut_ball(pool, shape, g, root, k, delta);
    for (int i = 0; i < shape->rows.lines; i++)
        theta[i] = u[(shape->deviations ? 2 * k : k) + i];
}

/* For a long exposure, Dantzig-Wolfe: mix the replies that ignore the rows until the mix obeys them. */
static void price_rows_by_mixing(rb_pool *pool, const rb_shape *shape, rb_sparse g, double *best_theta,
                                 double *delta)
{
    /* A guard against a stall in rounding error. */
    enum { MOST_REPLIES = 2000 };
    const int m = shape->rows.lines;
    rb_limits unhurried = {.deadline = INFINITY, .barred = RB_HIGHS};
    rb_master *master = rb_master_create(pool, &unhurried);
    for (int i = 0; i <= m; i++)
        rb_master_add_row(master, (rb_sparse){0}, -INFINITY, i == m || shape->limits[i] > 0);
    double *theta = RB_NEW(pool, double, m), **replies = RB_NEW(pool, double *, MOST_REPLIES);
    double *values = RB_NEW(pool, double, MOST_REPLIES), upper = INFINITY, lower = 0, scale = 0;
    int count = 0;
    for (; count < MOST_REPLIES && upper * (1 - 1e-8) > lower; count++) {
        rb_pool *scratch = rb_pool_open(pool);
        const rb_sparse rest = less_the_rows(scratch, shape, g, theta);
        double *reply = replies[count] = RB_NEW(pool, double, g.count),
               *used = RB_NEW(scratch, double, m + 1), bound = 0;
        fill_diagonal(scratch, shape, rest, reply);
        for (int e = 0; e < g.count; e++) {
            values[count] += reply[e] * g.value[e];
            bound += reply[e] * rest.value[e];
            rb_add_scaled(used, reply[e], rb_line(&shape->columns, g.index[e]));
        }
        for (int i = 0; i < m; i++) {
            bound += theta[i] * shape->limits[i];
            used[i] /= shape->limits[i] > 0 ? shape->limits[i] : 1;
        }
        for (int i = 0; bound < upper && i < m; i++)
            best_theta[i] = theta[i];
        upper = rb_min(upper, bound);
        used[m] = 1;
        scale = count ? scale : rb_max(bound, 1e-200) / 1000;
        rb_master_add_column(master, rb_sparse_of(scratch, used, m + 1), -values[count] / scale, 0, INFINITY);
        rb_master_solve(master);
        lower = 0;
        for (int c = 0; c <= count; c++)
            lower += values[c] * rb_master_value(master, c);
        for (int i = 0; i < m; i++)
            theta[i] = rb_max(-rb_master_multiplier(master, i), 0) * scale /
                       (shape->limits[i] > 0 ? shape->limits[i] : 1);
        rb_pool_close(scratch);
    }
    for (int c = 0; c < count; c++)
        for (int e = 0; e < g.count && rb_master_value(master, c) > 0; e++)
            delta[e] += rb_master_value(master, c) * replies[c][e];
}

/* Only the exposed coordinates matter: the others are best left at 0. */
static void diagonal_worst_case(rb_pool *pool, const rb_shape *shape, rb_sparse g, rb_worst_case *worst)
{
    double *delta = RB_NEW(pool, double, g.count);
    if (shape->rows.lines && (g.count < 40 || g.count < 10 * shape->rows.lines))
        price_rows_densely(pool, shape, g, worst->theta, delta);
    else if (shape->rows.lines)
        price_rows_by_mixing(pool, shape, g, worst->theta, delta);
    complete_multipliers(pool, shape, g, worst, shape->rows.lines ? RB_NEW(pool, double, g.count) : delta);
    worst->scenario = (rb_sparse){g.count, RB_COPY(pool, g.index, g.count), delta};
    for (int e = 0; e < g.count; e++) {
        /* What rounding leaves of a move that the rows forbid would let a free variable pay. */
        delta[e] = shape->max_delta[g.index[e]] > 0 ? delta[e] : 0;
        worst->value += delta[e] * g.value[e];
    }
}

static void full_worst_case(rb_pool *pool, const rb_shape *shape, rb_sparse g, rb_worst_case *worst)
{
    const int k = shape->size;
    double *delta = RB_NEW(pool, double, k);
    rb_apply_covariance(pool, shape, g, delta);
    const double variance = rb_dot(g, delta);
    bool uncut = !shape->deviations && !shape->rows.lines;
    for (int r = 0; r < k; r++) {
        delta[r] = variance > 0 ? delta[r] * shape->radius / sqrt(variance) : 0;
        uncut &= shape->two_sided || delta[r] >= 0;
    }
    if (!uncut) {
        const double *u = rb_solve_cut_ball(pool, shape, rb_with_zeros(pool, g, k), shape->root,
                                            (size_t)shape->rank, delta);
        worst->s = rb_sparse_of(pool, u, k);
        worst->y = rb_sparse_of(pool, u + k, shape->deviations ? k : 0);
        for (int i = 0; i < shape->rows.lines; i++)
            worst->theta[i] = u[(shape->deviations ? 2 * k : k) + i];
    }
    worst->scenario = rb_sparse_of(pool, delta, k);
    /* Beside a vast spread, a projection misses a cut by more than the cut allows. */
    if (!uncut)
        rb_pull_inside(pool, shape, &worst->scenario);
    worst->value = rb_dot(worst->scenario, rb_dense_of(pool, g, k));
}

static rb_worst_case maximize(rb_pool *pool, const rb_shape *shape, rb_sparse exposure)
{
    rb_worst_case worst = {.theta = RB_NEW(pool, double, shape->rows.lines)};
    (shape->std_dev ? diagonal_worst_case : full_worst_case)(pool, shape, exposure, &worst);
    return worst;
}

const rb_geometry rb_ellipsoid_geometry = {maximize, rb_add_conic_dual, .has_linear_dual = false};

const rb_set_type rb_ellipsoid = {
    .name = "ellipsoid",
    .fields = "std_dev covariance radius two_sided factors deviations constraints",
    .spread = "std_dev",
    .geometry = &rb_ellipsoid_geometry,
    .prepare = prepare,
    .resize = resize,
};
