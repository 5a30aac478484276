/* Coordinate descent on the certificate's bound, b·θ + d·y + radius·√(vᵀΣv), where v = exposure + s - y -
 * Aᵀθ. Its scenario is δ = λ Σv, with the λ that puts it on the ellipsoid. A step costs one row of Σ. */
typedef double real;

#include "base/dense.h"
#include "base/random.h"
#include "base/watchdog.h"
#include "sets/cut_ball.h"

#include <math.h>

typedef struct {
    const rb_shape *shape;
    size_t k;
    double *v, *pull;  /* the second is Σv */
    double *shifts;    /* s - y */
    double *theta;     /* per row */
    double *row_pulls; /* Σa for each row a */
    double lambda;
} descent;

/* Each step gives the square of its length under Σ. */

static double step_coordinate(descent *d, int r)
{
    const double *row = d->shape->covariance + r * d->k;
    if (row[r] == 0)
        return 0;
    const double unshifted = d->pull[r] - row[r] * d->shifts[r],
                 most = d->shape->deviations ? d->shape->deviations[r] / d->lambda : INFINITY,
                 step = (rb_min(rb_max(unshifted, 0), most) - unshifted) / row[r] - d->shifts[r];
    d->shifts[r] += step;
    d->v[r] += step;
    add(d->pull, step, row, d->k);
    return step * step * row[r];
}

static double step_row(descent *d, int i)
{
    const rb_sparse row = rb_line(&d->shape->rows, i);
    const double *pull = d->row_pulls + i * d->k, square = rb_dot(row, pull);
    if (!(square > 0))
        return 0;
    const double step =
        rb_max((rb_dot(row, d->pull) - d->shape->limits[i] / d->lambda) / square, -d->theta[i]);
    d->theta[i] += step;
    rb_add_scaled(d->v, -step, row);
    add(d->pull, -step, pull, d->k);
    return step * step * square;
}

static double update_lambda(descent *d)
{
    double variance = 0;
    for (size_t r = 0; r < d->k; r++)
        variance += d->v[r] * d->pull[r];
    d->lambda = variance > 0 ? d->shape->radius / sqrt(variance) : 0;
    return variance;
}

void rb_cut_ball_by_descent(rb_pool *pool, const rb_cut_ball *cut)
{
    const rb_shape *shape = cut->shape;
    const size_t k = (size_t)shape->size;
    descent d = {shape,
                 k,
                 RB_COPY(pool, cut->exposure.value, k),
                 RB_NEW(pool, double, k),
                 RB_NEW(pool, double, k),
                 cut->multipliers + rb_first_row_cut(cut),
                 RB_NEW(pool, double, k *(size_t)shape->rows.lines)};
    for (size_t r = 0; r < k; r++)
        add(d.pull, d.v[r], shape->covariance + r * k, k);
    for (int i = 0; i < shape->rows.lines; i++)
        rb_apply_covariance(pool, shape, rb_line(&shape->rows, i), d.row_pulls + i * k);
    int *order = RB_COPY(pool, cut->exposure.index, k);
    rb_random random = {0};
    /* So many sweeps cost about as much as a projection. */
    double variance = update_lambda(&d), longest = INFINITY;
    for (size_t sweep = 0; sweep < 2 * cut->rank && d.lambda > 0 && longest > 1e-23 * variance; sweep++) {
        longest = 0;
        rb_heed_watchdog(pool, 0.2 * (double)(k * k));
        /* In a fixed order, a factor that all coordinates share makes it crawl. */
        for (size_t left = k; left > 0; left--) {
            int *drawn = order + (size_t)(rb_uniform(&random) * (double)left);
            const int r = *drawn;
            *drawn = order[left - 1];
            order[left - 1] = r;
            longest = rb_max(longest, step_coordinate(&d, r));
        }
        for (int i = 0; i < shape->rows.lines; i++)
            longest = rb_max(longest, step_row(&d, i));
        variance = update_lambda(&d);
    }
    for (size_t r = 0; r < k; r++) {
        cut->delta[r] = d.lambda * d.pull[r];
        cut->multipliers[r] = rb_max(d.shifts[r], 0);
        if (shape->deviations)
            cut->multipliers[k + r] = rb_max(-d.shifts[r], 0);
    }
}
