/* The maximizer is the projection of λ·gains onto the half-spaces, for the λ that puts it on the sphere
 * (or λ without end, if the ball does not bind). Projections use Goldfarb and Idnani's dual active-set
 * method, which needs no interior point. */
#include "sets/cut_ball.h"

#include "base/sparse.h"

#include <math.h>
#include <string.h>

typedef struct {
    const rb_cut_ball *ball;
    size_t d;
    int active, *cut; /* the active cuts' normals are the columns of Q R */
    double *q, *r;    /* both by columns */
    double *u, *w, *direction, *shares, *along;
    bool *settled;
} projection;

static double dot(const double *a, const double *b, size_t d)
{
    double sum = 0;
    for (size_t c = 0; c < d; c++)
        sum += a[c] * b[c];
    return sum;
}

static void add(double *out, double amount, const double *in, size_t d)
{
    for (size_t c = 0; c < d; c++)
        out[c] += amount * in[c];
}

/* Splits a normal into `along` (in Q's terms; `shares` in the active normals') and `direction`. */
static double decompose(projection *p, const double *normal)
{
    const size_t d = p->d;
    memcpy(p->direction, normal, d * sizeof(double));
    memset(p->along, 0, d * sizeof(double));
    for (int pass = 0; pass < 2; pass++)
        for (int a = 0; a < p->active; a++) {
            const double part = dot(p->q + a * d, p->direction, d);
            p->along[a] += part;
            add(p->direction, -part, p->q + a * d, d);
        }
    memcpy(p->shares, p->along, d * sizeof(double));
    for (int a = p->active - 1; a >= 0; a--) {
        p->shares[a] /= p->r[a * d + a];
        add(p->shares, -p->shares[a], p->r + a * d, (size_t)a);
    }
    return sqrt(dot(p->direction, p->direction, d));
}

static void rotate(double *a, double *b, double cosine, double sine)
{
    const double first = *a;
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
        memcpy(p->r + a * d, p->r + (a + 1) * d, d * sizeof(double));
    }
    for (int a = leaving; a < p->active; a++) {
        const double length = hypot(p->r[a * d + a], p->r[a * d + a + 1]);
        const double cosine = p->r[a * d + a] / length, sine = p->r[a * d + a + 1] / length;
        for (int b = a; b < p->active; b++)
            rotate(&p->r[b * d + a], &p->r[b * d + a + 1], cosine, sine);
        for (size_t c = 0; c < d; c++)
            rotate(&p->q[a * d + c], &p->q[(a + 1) * d + c], cosine, sine);
    }
}

static void activate(projection *p, int cut)
{
    const size_t d = p->d;
    const double *normal = p->ball->normals + cut * d;
    p->settled[cut] = true;
    for (;;) {
        const double length = decompose(p, normal);
        const double violation = rb_max(dot(normal, p->w, d) - p->ball->limits[cut], 0);
        double step = length > 1e-9 && (size_t)p->active < d ? violation / (length * length) : INFINITY;
        int blocking = -1;
        for (int a = 0; a < p->active; a++)
            if (p->shares[a] > 1e-11 && p->u[p->cut[a]] < step * p->shares[a])
                step = p->u[p->cut[blocking = a]] / p->shares[a];
        if (isinf(step))
            return; /* the origin is feasible, so the violation is rounding error */
        add(p->w, -step, p->direction, d);
        p->u[cut] += step;
        for (int a = 0; a < p->active; a++)
            p->u[p->cut[a]] = rb_max(p->u[p->cut[a]] - step * p->shares[a], 0);
        if (blocking >= 0) {
            deactivate(p, blocking);
            continue;
        }
        p->along[p->active] = length;
        memcpy(p->r + p->active * d, p->along, d * sizeof(double));
        for (size_t c = 0; c < d; c++)
            p->q[p->active * d + c] = p->direction[c] / length;
        p->cut[p->active++] = cut;
        return;
    }
}

static void project(projection *p, double lambda, double gain_norm)
{
    const rb_cut_ball *ball = p->ball;
    p->active = 0;
    memset(p->u, 0, (size_t)ball->cuts * sizeof(double));
    memset(p->settled, 0, (size_t)ball->cuts * sizeof(bool));
    for (size_t c = 0; c < p->d; c++)
        p->w[c] = lambda * ball->gains[c];
    for (int steps = 0; steps < 20 * ball->cuts + 20; steps++) {
        int worst = -1;
        double largest = 4e-15 * lambda * gain_norm;
        for (int cut = 0; cut < ball->cuts; cut++) {
            const double violation =
                p->settled[cut] ? 0 : dot(ball->normals + cut * p->d, p->w, p->d) - ball->limits[cut];
            if (violation > largest) {
                largest = violation;
                worst = cut;
            }
        }
        if (worst < 0)
            return;
        activate(p, worst);
    }
}

/* |w|² is piecewise linear in λ², so the secant method is exact on the right piece. */
typedef struct {
    double low, low_norm, high, high_norm; /* λ² and |w|² on either side of the sphere */
} bracket;

static double next_lambda(bracket *b, double lambda, double norm, int round)
{
    *(norm < 1 ? &b->low : &b->high) = lambda * lambda;
    *(norm < 1 ? &b->low_norm : &b->high_norm) = norm * norm;
    if (isinf(b->high))
        return lambda * rb_min(rb_max(1 / norm, 4), 100);
    if (round % 3 == 2)
        return sqrt(sqrt(b->low * b->high));
    return sqrt(b->low + (b->high - b->low) * (1 - b->low_norm) / (b->high_norm - b->low_norm));
}

/* Where the ball does not bind, the active cuts alone hold the gains. Their shares are what u/λ only tends
 * to. A share of 0 may come out just below it; dropping that leaves as much more of the gains to the ball.
 * Gives the lesser of their bound and `upper`. */
static double try_without_ball(projection *p, const double *scales, double upper, double *multipliers)
{
    double bound = decompose(p, p->ball->gains);
    for (int a = 0; a < p->active; a++)
        bound += p->shares[a] < 0 ? -p->shares[a] : p->shares[a] * p->ball->limits[p->cut[a]];
    if (!(bound < upper))
        return upper;
    memset(multipliers, 0, (size_t)p->ball->cuts * sizeof(double));
    for (int a = 0; a < p->active; a++)
        multipliers[p->cut[a]] = rb_max(p->shares[a], 0) * scales[p->cut[a]];
    return bound;
}

void rb_maximize_on_cut_ball(rb_pool *pool, const rb_cut_ball *ball, double *w, double *multipliers)
{
    const size_t d = (size_t)ball->dimension;
    rb_pool *scratch = rb_pool_open(pool);
    projection p = {ball,
                    d,
                    0,
                    RB_NEW(scratch, int, d),
                    RB_NEW(scratch, double, d *d),
                    RB_NEW(scratch, double, d *d),
                    RB_NEW(scratch, double, ball->cuts),
                    RB_NEW(scratch, double, d),
                    RB_NEW(scratch, double, d),
                    RB_NEW(scratch, double, d),
                    RB_NEW(scratch, double, d),
                    RB_NEW(scratch, bool, ball->cuts)};
    double *scales = RB_NEW(scratch, double, ball->cuts);
    for (int cut = 0; cut < ball->cuts; cut++) {
        double *normal = ball->normals + cut * d;
        const double length = sqrt(dot(normal, normal, d));
        scales[cut] = length > 0 ? 1 / length : 0;
        ball->limits[cut] *= scales[cut];
        for (size_t c = 0; c < d; c++)
            normal[c] *= scales[cut];
    }
    const double gain_norm = sqrt(dot(ball->gains, ball->gains, d));
    double lower = 0, upper = gain_norm, lambda = 1 / gain_norm;
    bracket b = {.high = INFINITY};
    for (int round = 0; round < 80 && upper - lower > 2e-9 * upper + 1e-13 * gain_norm; round++) {
        project(&p, lambda, gain_norm);
        const double norm = sqrt(dot(p.w, p.w, d)), shrink = 1 / rb_max(norm, 1);
        const double bound = (dot(ball->limits, p.u, (size_t)ball->cuts) + norm) / lambda;
        if (bound < upper) {
            upper = bound;
            for (int cut = 0; cut < ball->cuts; cut++)
                multipliers[cut] = p.u[cut] / lambda * scales[cut];
        }
        if (norm < 1)
            upper = try_without_ball(&p, scales, upper, multipliers);
        if (shrink * dot(ball->gains, p.w, d) > lower && norm > 1e-12 * lambda * gain_norm) {
            lower = shrink * dot(ball->gains, p.w, d);
            for (size_t c = 0; c < d; c++)
                w[c] = shrink * p.w[c];
        }
        if (norm < 1e-7 * lambda * gain_norm && norm < 1 && round > 0)
            break; /* a larger λ would drown w in rounding error */
        lambda = next_lambda(&b, lambda, norm, round);
    }
    rb_pool_close(scratch);
}
