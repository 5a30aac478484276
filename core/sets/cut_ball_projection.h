/* The worst case in a cut ellipsoid, written as δ = root·w for w in the unit ball. The maximizer is the
 * projection of λ·gains onto the half-spaces, for the λ that puts it on the sphere (or λ without end, if the
 * ball does not bind). Projections use Goldfarb and Idnani's dual active-set method, which needs no interior
 * point.
 *
 * It is compiled once for each precision. The including file defines the type `real`, its square root
 * `root_of`, FINER, the factor by which its rounding is smaller than a double's, and the NANOSECONDS that a
 * product and a sum take. */
#include "base/dense.h"
#include "base/watchdog.h"
#include "sets/cut_ball.h"

#include <float.h>
#include <math.h>
#include <string.h>

typedef struct {
    int dimension, cuts;
    real *normals; /* cuts × dimension; scaled in place, with the limits */
    real *limits;  /* normal·w <= limit */
    real *gains;
    real margin;
} unit_ball;

static real larger(real a, real b)
{
    return a > b ? a : b;
}

typedef struct {
    rb_pool *pool;
    const unit_ball *ball;
    size_t d;
    int active, *cut; /* the active cuts' normals are the columns of Q R */
    real *q, *r;      /* both by columns */
    real *u, *w, *direction, *shares, *along;
    bool *settled;
    int cursor; /* where the search for a violated cut goes on */
} projection;

/* Splits a normal into `along` (in Q's terms; `shares` in the active normals') and `direction`. */
static real decompose(projection *p, const real *normal)
{
    const size_t d = p->d;
    memcpy(p->direction, normal, d * sizeof(real));
    memset(p->along, 0, d * sizeof(real));
    /* A second pass mends what cancelled in the first, if much did. */
    for (int pass = 0;
         pass < 2 && (!pass || 100 * dot(p->direction, p->direction, d) < dot(normal, normal, d)); pass++)
        for (int a = 0; a < p->active; a++) {
            const real part = dot(p->q + a * d, p->direction, d);
            p->along[a] += part;
            add(p->direction, -part, p->q + a * d, d);
        }
    memcpy(p->shares, p->along, d * sizeof(real));
    for (int a = p->active - 1; a >= 0; a--) {
        p->shares[a] /= p->r[a * d + a];
        add(p->shares, -p->shares[a], p->r + a * d, (size_t)a);
    }
    return root_of(dot(p->direction, p->direction, d));
}

static void rotate(real *a, real *b, real cosine, real sine)
{
    const real first = *a;
    *a = cosine * first + sine * *b;
    *b = cosine * *b - sine * first;
}

static void deactivate(projection *p, int leaving)
{
    const size_t d = p->d;
    p->settled[p->cut[leaving]] = false;
    p->u[p->cut[leaving]] = 0;
    p->active--;
    for (int a = leaving; a < p->active; a++) {
        p->cut[a] = p->cut[a + 1];
        memcpy(p->r + a * d, p->r + (a + 1) * d, d * sizeof(real));
    }
    for (int a = leaving; a < p->active; a++) {
        const real length = root_of(dot(p->r + a * d + a, p->r + a * d + a, 2));
        const real cosine = p->r[a * d + a] / length, sine = p->r[a * d + a + 1] / length;
        for (int b = a; b < p->active; b++)
            rotate(&p->r[b * d + a], &p->r[b * d + a + 1], cosine, sine);
        for (size_t c = 0; c < d; c++)
            rotate(&p->q[a * d + c], &p->q[(a + 1) * d + c], cosine, sine);
    }
}

static void activate(projection *p, int cut)
{
    const size_t d = p->d;
    const real *normal = p->ball->normals + cut * d;
    p->settled[cut] = true;
    for (;;) {
        const real length = decompose(p, normal);
        const real violation = larger(dot(normal, p->w, d) - p->ball->limits[cut], 0);
        real largest = 1; /* of the shares, whose errors are in proportion to it */
        for (int a = 0; a < p->active; a++)
            largest = larger(largest, larger(p->shares[a], -p->shares[a]));
        const bool is_independent = length > larger(1e-9, 1e-14 * largest) * FINER && (size_t)p->active < d;
        real step = is_independent ? violation / (length * length) : INFINITY;
        int blocking = -1;
        for (int a = 0; a < p->active; a++)
            if (p->shares[a] > 1e-11 * FINER * largest && p->u[p->cut[a]] < step * p->shares[a])
                step = p->u[p->cut[blocking = a]] / p->shares[a];
        if (step == INFINITY)
            return; /* the origin is feasible, so the violation is rounding error */
        add(p->w, -step, p->direction, d);
        p->u[cut] += step;
        for (int a = 0; a < p->active; a++)
            p->u[p->cut[a]] = larger(p->u[p->cut[a]] - step * p->shares[a], 0);
        if (blocking >= 0) {
            deactivate(p, blocking);
            continue;
        }
        p->along[p->active] = length;
        memcpy(p->r + p->active * d, p->along, d * sizeof(real));
        for (size_t c = 0; c < d; c++)
            p->q[p->active * d + c] = p->direction[c] / length;
        p->cut[p->active++] = cut;
        return;
    }
}

/* The most violated cut, or -1. Among many, it is that of the next block that has one. */
static int violated_cut(projection *p, real tolerance)
{
    enum { BLOCK = 200 };
    const unit_ball *ball = p->ball;
    int worst = -1;
    for (int seen = 0; seen < ball->cuts && (worst < 0 || seen % BLOCK); seen++) {
        const int cut = p->cursor;
        p->cursor = (cut + 1) % ball->cuts;
        const real violation =
            p->settled[cut] ? 0 : dot(ball->normals + cut * p->d, p->w, p->d) - ball->limits[cut];
        if (violation > tolerance) {
            tolerance = violation;
            worst = cut;
        }
    }
    return worst;
}

/* w is what is left of a far longer vector, and so misses the active cuts by the rounding of that. This puts
 * it back on them, unless they are so nearly parallel that it would move by more. */
static void return_to_cuts(projection *p, real rounding)
{
    real *steps = p->along;
    for (int a = 0; a < p->active; a++) {
        const real miss = dot(p->ball->normals + p->cut[a] * p->d, p->w, p->d) - p->ball->limits[p->cut[a]];
        steps[a] = (miss - dot(p->r + a * p->d, steps, (size_t)a)) / p->r[a * p->d + a];
    }
    if (dot(steps, steps, (size_t)p->active) <= rounding * rounding)
        for (int a = 0; a < p->active; a++)
            add(p->w, -steps[a], p->q + a * p->d, p->d);
}

static void project(projection *p, real lambda, real gain_norm)
{
    const unit_ball *ball = p->ball;
    p->active = 0;
    memset(p->u, 0, (size_t)ball->cuts * sizeof(real));
    memset(p->settled, 0, (size_t)ball->cuts * sizeof(bool));
    for (size_t c = 0; c < p->d; c++)
        p->w[c] = lambda * ball->gains[c];
    for (int steps = 0; steps < 20 * ball->cuts + 20; steps++) {
        const int worst = violated_cut(p, 4e-15 * FINER * lambda * gain_norm);
        if (worst < 0)
            break;
        activate(p, worst);
        rb_heed_watchdog(p->pool, NANOSECONDS * (double)p->d * (ball->cuts + 4 * p->active));
    }
    return_to_cuts(p, 1e-13 * FINER * lambda * gain_norm);
}

/* |w|² is piecewise linear in λ², so the secant method is exact on the right piece. */
typedef struct {
    real low, low_norm, high, high_norm; /* λ² and |w|² on either side of the sphere */
} bracket;

static real next_lambda(bracket *b, real lambda, real norm, int round)
{
    *(norm < 1 ? &b->low : &b->high) = lambda * lambda;
    *(norm < 1 ? &b->low_norm : &b->high_norm) = norm * norm;
    if (b->high == INFINITY)
        return lambda * (norm < 0.01 ? 100 : larger(1 / norm, 4));
    if (round % 3 == 2)
        return root_of(root_of(b->low * b->high));
    return root_of(b->low + (b->high - b->low) * (1 - b->low_norm) / (b->high_norm - b->low_norm));
}

/* Where the ball does not bind, the active cuts alone hold the gains. Their shares are what u/λ only tends
 * to. A share of 0 may come out just below it; dropping that leaves as much more of the gains to the ball.
 * Gives the lesser of their bound and `upper`. */
static real try_without_ball(projection *p, const real *scales, real upper, real *multipliers)
{
    real bound = decompose(p, p->ball->gains);
    for (int a = 0; a < p->active; a++)
        bound += p->shares[a] < 0 ? -p->shares[a] : p->shares[a] * p->ball->limits[p->cut[a]];
    if (!(bound < upper))
        return upper;
    memset(multipliers, 0, (size_t)p->ball->cuts * sizeof(real));
    for (int a = 0; a < p->active; a++)
        multipliers[p->cut[a]] = larger(p->shares[a], 0) * scales[p->cut[a]];
    return bound;
}

static void maximize(rb_pool *pool, const unit_ball *ball, real *w, real *multipliers)
{
    const size_t d = (size_t)ball->dimension;
    rb_pool *scratch = rb_pool_open(pool);
    projection p = {pool,
                    ball,
                    d,
                    0,
                    RB_NEW(scratch, int, d),
                    RB_NEW(scratch, real, d * d),
                    RB_NEW(scratch, real, d * d),
                    RB_NEW(scratch, real, ball->cuts),
                    RB_NEW(scratch, real, d),
                    RB_NEW(scratch, real, d),
                    RB_NEW(scratch, real, d),
                    RB_NEW(scratch, real, d),
                    RB_NEW(scratch, bool, ball->cuts)};
    real *scales = RB_NEW(scratch, real, ball->cuts);
    for (int cut = 0; cut < ball->cuts; cut++) {
        real *normal = ball->normals + cut * d;
        const real length = root_of(dot(normal, normal, d));
        scales[cut] = length > 0 ? 1 / length : 0;
        ball->limits[cut] = ball->limits[cut] * scales[cut] + ball->margin;
        for (size_t c = 0; c < d; c++)
            normal[c] *= scales[cut];
    }
    const real gain_norm = root_of(dot(ball->gains, ball->gains, d));
    real lower = 0, upper = gain_norm, lambda = 1 / gain_norm;
    bracket b = {.high = INFINITY};
    for (int round = 0; round < 80 && upper - lower > 2e-9 * sqrt(FINER) * upper + 1e-13 * FINER * gain_norm;
         round++) {
        project(&p, lambda, gain_norm);
        const real norm = root_of(dot(p.w, p.w, d)), shrink = 1 / larger(norm, 1);
        const real bound = (dot(ball->limits, p.u, (size_t)ball->cuts) + norm) / lambda;
        if (bound < upper) {
            upper = bound;
            for (int cut = 0; cut < ball->cuts; cut++)
                multipliers[cut] = p.u[cut] / lambda * scales[cut];
        }
        if (norm < 1)
            upper = try_without_ball(&p, scales, upper, multipliers);
        if (shrink * dot(ball->gains, p.w, d) > lower && norm > 1e-12 * FINER * lambda * gain_norm) {
            lower = shrink * dot(ball->gains, p.w, d);
            for (size_t c = 0; c < d; c++)
                w[c] = shrink * p.w[c];
        }
        if (norm < 1e-7 * FINER * lambda * gain_norm && norm < 1 && round > 0)
            break; /* a larger λ would drown w in rounding error */
        lambda = next_lambda(&b, lambda, norm, round);
    }
    rb_pool_close(scratch);
}

static void solve_by_projection(rb_pool *pool, const rb_cut_ball *cut, const real *root)
{
    const rb_shape *shape = cut->shape;
    const size_t k = (size_t)cut->exposure.count, rank = cut->rank, first_row = rb_first_row_cut(cut),
                 cuts = rb_count_cuts(cut);
    const unit_ball ball = {(int)rank,
                            (int)cuts,
                            RB_NEW(pool, real, cuts * rank),
                            RB_NEW(pool, real, cuts),
                            RB_NEW(pool, real, rank),
                            cut->margin};
    real *w = RB_NEW(pool, real, rank), *u = RB_NEW(pool, real, cuts);
    for (int i = 0; i < shape->rows.lines; i++)
        ball.limits[first_row + i] = shape->limits[i];
    for (size_t e = 0; e < k; e++) {
        const rb_sparse column = rb_line(&shape->columns, cut->exposure.index[e]);
        for (size_t c = 0; c < rank; c++) {
            const real entry = (real)shape->radius * root[e * rank + c];
            ball.gains[c] += cut->exposure.value[e] * entry;
            ball.normals[e * rank + c] = -entry;
            if (shape->deviations)
                ball.normals[(k + e) * rank + c] = entry;
            for (int a = 0; a < column.count; a++)
                ball.normals[(first_row + column.index[a]) * rank + c] += column.value[a] * entry;
        }
        if (shape->deviations)
            ball.limits[k + e] = shape->deviations[cut->exposure.index[e]];
    }
    maximize(pool, &ball, w, u);
    for (size_t e = 0; e < k; e++) {
        real sum = 0;
        for (size_t c = 0; c < rank; c++)
            sum += root[e * rank + c] * w[c];
        cut->delta[e] = (double)(shape->radius * sum);
    }
    for (size_t i = 0; i < cuts; i++)
        cut->multipliers[i] = (double)u[i];
}

/* How good the answer is. */
typedef struct {
    double attained, bound;
    bool is_tight;
} quality;

/* What the multipliers prove. `doubt` gets what rounding may have done to that. */
static double bound_of(rb_pool *pool, const rb_cut_ball *cut, const real *root, double *doubt)
{
    const rb_shape *shape = cut->shape;
    const rb_sparse g = cut->exposure;
    const double *u = cut->multipliers, *theta = u + rb_first_row_cut(cut);
    real *rest = RB_NEW(pool, real, cut->rank);
    double linear = 0, spread = 0;
    for (int i = 0; i < shape->rows.lines; i++)
        linear += theta[i] * shape->limits[i];
    for (int e = 0; e < g.count; e++) {
        const int r = g.index[e];
        const rb_sparse column = rb_line(&shape->columns, r);
        const double y = shape->deviations ? u[g.count + e] : 0;
        real v = (real)g.value[e] + u[e] - y;
        for (int a = 0; a < column.count; a++)
            v -= (real)column.value[a] * theta[column.index[a]];
        linear += y > 0 ? y * shape->deviations[r] : 0;
        spread += fabs((double)v) * rb_std_dev_of(shape, r);
        add(rest, v, root + e * cut->rank, cut->rank);
    }
    *doubt = DBL_EPSILON * FINER * shape->radius * spread;
    return linear + shape->radius * (double)root_of(dot(rest, rest, cut->rank));
}

static quality quality_of(rb_pool *pool, const rb_cut_ball *cut, const real *root)
{
    const rb_shape *shape = cut->shape;
    const rb_sparse g = cut->exposure;
    double size = 0, claimed = 0, doubt = 0;
    for (int e = 0; e < g.count; e++) {
        size += rb_max(g.value[e], 0) * shape->max_delta[g.index[e]];
        claimed += g.value[e] * cut->delta[e];
    }
    rb_sparse inside = rb_sparse_copy(pool, (rb_sparse){g.count, g.index, cut->delta});
    rb_pull_inside(pool, shape, &inside);
    const double attained = rb_dot(inside, rb_dense_of(pool, g, shape->size)),
                 bound = bound_of(pool, cut, root, &doubt),
                 distance = fabs(bound - attained) + fabs(claimed - attained) + doubt;
    return (quality){attained, bound, distance <= (shape->is_exacting ? 0 : 1e-8 * bound + 1e-15 * size)};
}
