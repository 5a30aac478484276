/* An ellipsoid: whole, or cut by δ >= 0, a box and rows. */
#include "base/order.h"
#include "engines/master.h"
#include "sets/cut_ball.h"
#include "sets/set.h"

#include <math.h>

static void resize(rb_pool *pool, rb_set *set, double radius)
{
    (void)pool;
    set->radius = radius;
}

static void prepare(rb_pool *pool, const rb_problem *problem, rb_set *set)
{
    (void)problem;
    if (!set->std_dev == !set->covariance)
        rb_fail(pool, RB_INVALID, "/uncertainty", "an ellipsoid needs either \"std_dev\" or \"covariance\"");
    if (set->two_sided && (set->deviations || set->rows.lines))
        rb_fail(pool, RB_INVALID, "/uncertainty/two_sided", "a two-sided ellipsoid cannot be cut by \"%s\"",
                set->deviations ? "deviations" : "constraints");
    rb_require_numbers(pool, &set->radius, -1, 0, "/uncertainty/radius");
    if (set->std_dev)
        rb_require_numbers(pool, set->std_dev, set->size, 0, "/uncertainty/std_dev");
    else
        rb_factor_covariance(pool, set);
    set->memo = set->covariance && !set->two_sided ? rb_new_cut_ball_memo(pool, set) : NULL;
    set->has_ellipsoid = true;
}

static double spread(const rb_set *set, int r)
{
    return set->radius * set->std_dev[r];
}

/* Within a diagonal ellipsoid and the box, δ = min(d, λ σ² g). Fills `delta` per entry of g, and gives λ. */
static double fill_diagonal(rb_pool *pool, const rb_set *set, rb_sparse g, double *delta)
{
    rb_keyed *order = RB_NEW(pool, rb_keyed, g.count);
    double *remaining = RB_NEW(pool, double, g.count + 1), capped = 0;
    int count = 0, k = 0;
    for (int e = 0; e < g.count; e++) {
        const double sigma = spread(set, g.index[e]);
        delta[e] = 0;
        if (sigma > 0 && (g.value[e] > 0 || (set->two_sided && g.value[e] < 0)))
            order[count++] = (rb_keyed){
                set->deviations ? set->deviations[g.index[e]] / (sigma * sigma * g.value[e]) : INFINITY, e};
    }
    if (set->deviations)
        rb_sort(pool, order, count);
    for (int last = count - 1; last >= 0; last--) {
        const double term = spread(set, g.index[order[last].item]) * g.value[order[last].item];
        remaining[last] = remaining[last + 1] + term * term;
    }
    for (; set->deviations && k < count && capped + order[k].key * order[k].key * remaining[k] <= 1; k++) {
        const int e = order[k].item;
        delta[e] = set->deviations[g.index[e]];
        capped += pow(delta[e] / spread(set, g.index[e]), 2);
    }
    const double lambda =
        k < count ? rb_max(sqrt(rb_max(1 - capped, 0) / remaining[k]), k ? order[k - 1].key : 0) : INFINITY;
    for (; k < count; k++) {
        const int e = order[k].item;
        delta[e] = lambda * spread(set, g.index[e]) * spread(set, g.index[e]) * g.value[e];
    }
    rb_free(pool, order);
    rb_free(pool, remaining);
    return lambda;
}

static rb_sparse less_the_rows(rb_pool *pool, const rb_set *set, rb_sparse g, const double *theta)
{
    rb_sparse rest = rb_sparse_copy(pool, g);
    for (int e = 0; e < g.count; e++)
        rest.value[e] -= rb_dot(rb_line(&set->columns, g.index[e]), theta);
    return rest;
}

/* For a diagonal ellipsoid, the best y and s follow from θ. */
static void complete_multipliers(rb_pool *pool, const rb_set *set, rb_sparse g, rb_worst_case *worst,
                                 double *delta)
{
    const rb_sparse rest = less_the_rows(pool, set, g, worst->theta);
    const double lambda = fill_diagonal(pool, set, rest, delta);
    worst->y = rb_sparse_new(pool, g.count);
    worst->s = rb_sparse_new(pool, g.count + set->rows.entries);
    for (int e = 0; e < g.count && !set->two_sided; e++) {
        const int r = g.index[e];
        const double sigma = spread(set, r);
        if (rest.value[e] < 0)
            rb_push(&worst->s, r, -rest.value[e]);
        else if (sigma > 0 && set->deviations && delta[e] >= set->deviations[r])
            rb_push(&worst->y, r, rb_max(rest.value[e] - delta[e] / (lambda * sigma * sigma), 0));
    }
    if (!set->rows.lines)
        return;
    bool *exposed = RB_NEW(pool, bool, set->size);
    for (int e = 0; e < g.count; e++)
        exposed[g.index[e]] = true;
    for (int r = 0; r < set->size; r++)
        if (!exposed[r] && rb_dot(rb_line(&set->columns, r), worst->theta) > 0)
            rb_push(&worst->s, r, rb_dot(rb_line(&set->columns, r), worst->theta));
}

static void price_rows_densely(rb_pool *pool, const rb_set *set, rb_sparse g, double *theta, double *delta)
{
    const size_t k = (size_t)g.count;
    double *root = RB_NEW(pool, double, k *k);
    for (size_t e = 0; e < k; e++) {
        /* A coordinate that its box holds to a speck of its spread takes nothing of the ball either way. */
        const double most = set->deviations ? 1e6 * set->deviations[g.index[e]] / set->radius : 0;
        root[e * k + e] = rb_min(set->std_dev[g.index[e]], most > 0 ? most : INFINITY);
    }
    const double *u = rb_solve_cut_ball(pool, set, g, root, k, delta);
    for (int i = 0; i < set->rows.lines; i++)
        theta[i] = u[(set->deviations ? 2 * k : k) + i];
}

/* For a long exposure, Dantzig-Wolfe: mix the replies that ignore the rows until the mix obeys them. */
static void price_rows_by_mixing(rb_pool *pool, const rb_set *set, rb_sparse g, double *best_theta,
                                 double *delta)
{
    /* A guard against a stall in rounding error. */
    enum { MOST_REPLIES = 2000 };
    const int m = set->rows.lines;
    rb_limits unhurried = {.deadline = INFINITY, .barred = RB_HIGHS};
    rb_master *master = rb_master_create(pool, &unhurried);
    for (int i = 0; i <= m; i++)
        rb_master_add_row(master, (rb_sparse){0}, -INFINITY, i == m || set->limits[i] > 0);
    double *theta = RB_NEW(pool, double, m), **replies = RB_NEW(pool, double *, MOST_REPLIES);
    double *values = RB_NEW(pool, double, MOST_REPLIES), upper = INFINITY, lower = 0, scale = 0;
    int count = 0;
    for (; count < MOST_REPLIES && upper * (1 - 1e-8) > lower; count++) {
        rb_pool *scratch = rb_pool_open(pool);
        const rb_sparse rest = less_the_rows(scratch, set, g, theta);
        double *reply = replies[count] = RB_NEW(pool, double, g.count),
               *used = RB_NEW(scratch, double, m + 1), bound = 0;
        fill_diagonal(scratch, set, rest, reply);
        for (int e = 0; e < g.count; e++) {
            values[count] += reply[e] * g.value[e];
            bound += reply[e] * rest.value[e];
            rb_add_scaled(used, reply[e], rb_line(&set->columns, g.index[e]));
        }
        for (int i = 0; i < m; i++) {
            bound += theta[i] * set->limits[i];
            used[i] /= set->limits[i] > 0 ? set->limits[i] : 1;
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
                       (set->limits[i] > 0 ? set->limits[i] : 1);
        rb_pool_close(scratch);
    }
    for (int c = 0; c < count; c++)
        for (int e = 0; e < g.count && rb_master_value(master, c) > 0; e++)
            delta[e] += rb_master_value(master, c) * replies[c][e];
}

/* Only the exposed coordinates matter: the others are best left at 0. */
static void diagonal_worst_case(rb_pool *pool, const rb_set *set, rb_sparse g, rb_worst_case *worst)
{
    double *delta = RB_NEW(pool, double, g.count);
    if (set->rows.lines && (g.count < 40 || g.count < 10 * set->rows.lines))
        price_rows_densely(pool, set, g, worst->theta, delta);
    else if (set->rows.lines)
        price_rows_by_mixing(pool, set, g, worst->theta, delta);
    complete_multipliers(pool, set, g, worst, set->rows.lines ? RB_NEW(pool, double, g.count) : delta);
    worst->scenario = (rb_sparse){g.count, RB_COPY(pool, g.index, g.count), delta};
    for (int e = 0; e < g.count; e++) {
        /* What rounding leaves of a move that the rows forbid would let a free variable pay. */
        delta[e] = set->max_delta[g.index[e]] > 0 ? delta[e] : 0;
        worst->value += delta[e] * g.value[e];
    }
}

static void full_worst_case(rb_pool *pool, const rb_set *set, rb_sparse g, rb_worst_case *worst)
{
    const int k = set->size;
    double *delta = RB_NEW(pool, double, k);
    rb_apply_covariance(pool, set, g, delta);
    const double variance = rb_dot(g, delta);
    bool uncut = !set->deviations && !set->rows.lines;
    for (int r = 0; r < k; r++) {
        delta[r] = variance > 0 ? delta[r] * set->radius / sqrt(variance) : 0;
        uncut &= set->two_sided || delta[r] >= 0;
    }
    if (!uncut) {
        rb_sparse everywhere = {k, RB_NEW(pool, int, k), rb_dense_of(pool, g, k)};
        for (int r = 0; r < k; r++)
            everywhere.index[r] = r;
        const double *u = rb_solve_cut_ball(pool, set, everywhere, set->root, (size_t)set->rank, delta);
        worst->s = rb_sparse_of(pool, u, k);
        worst->y = rb_sparse_of(pool, u + k, set->deviations ? k : 0);
        for (int i = 0; i < set->rows.lines; i++)
            worst->theta[i] = u[(set->deviations ? 2 * k : k) + i];
    }
    worst->scenario = rb_sparse_of(pool, delta, k);
    /* Beside a vast spread, a projection misses a cut by more than the cut allows. */
    if (!uncut)
        rb_pull_inside(pool, set, &worst->scenario);
    worst->value = rb_dot(worst->scenario, rb_dense_of(pool, g, k));
}

static rb_worst_case worst_case(rb_pool *pool, const rb_set *set, rb_sparse exposure)
{
    rb_worst_case worst = {.theta = RB_NEW(pool, double, set->rows.lines)};
    (set->std_dev ? diagonal_worst_case : full_worst_case)(pool, set, exposure, &worst);
    return worst;
}

const rb_set_type rb_ellipsoid = {"ellipsoid", prepare, worst_case, resize};
