#include "engines/cone/cones.h"

#include <math.h>
#include <string.h>

/* Of all entries of the cone but its first. */
static double tail_product(const rb_cones *k, int c, const double *u, const double *v)
{
    double sum = 0;
    for (int i = k->start[c] + 1; i < k->start[c + 1]; i++)
        sum += u[i] * v[i];
    return sum;
}

static double determinant(const rb_cones *k, int c, const double *v)
{
    const double norm = sqrt(tail_product(k, c, v, v));
    return (v[k->start[c]] - norm) * (v[k->start[c]] + norm);
}

void rb_scale_cones(rb_cones *k, const double *s, const double *z)
{
    for (int i = k->equations; i < k->linear; i++)
        k->w[i] = sqrt(s[i] / z[i]);
    for (int c = 0; c < k->count; c++) {
        const int head = k->start[c];
        const double of_s = sqrt(determinant(k, c, s)), of_z = sqrt(determinant(k, c, z));
        const double length = sqrt(2 + 2 * (s[head] * z[head] + tail_product(k, c, s, z)) / (of_s * of_z));
        for (int i = head + 1; i < k->start[c + 1]; i++)
            k->w[i] = (s[i] / of_s - z[i] / of_z) / length;
        k->w[head] = sqrt(1 + tail_product(k, c, k->w, k->w));
        k->eta[c] = sqrt(of_s / of_z);
    }
}

void rb_apply_scaling(const rb_cones *k, int power, const double *v, double *out)
{
    memset(out, 0, (size_t)k->equations * sizeof(double));
    for (int i = k->equations; i < k->linear; i++)
        out[i] = power > 0 ? v[i] * k->w[i] : v[i] / k->w[i];
    for (int c = 0; c < k->count; c++) {
        const int head = k->start[c];
        const double eta = power > 0 ? k->eta[c] : 1 / k->eta[c], along = tail_product(k, c, k->w, v),
                     share = power * v[head] + along / (1 + k->w[head]);
        out[head] = eta * (k->w[head] * v[head] + power * along);
        for (int i = head + 1; i < k->start[c + 1]; i++)
            out[i] = eta * (v[i] + share * k->w[i]);
    }
}

void rb_add_cone_product(const rb_cones *k, const double *u, const double *v, double *out)
{
    for (int i = k->equations; i < k->linear; i++)
        out[i] += u[i] * v[i];
    for (int c = 0; c < k->count; c++) {
        const int head = k->start[c];
        out[head] += u[head] * v[head] + tail_product(k, c, u, v);
        for (int i = head + 1; i < k->start[c + 1]; i++)
            out[i] += u[head] * v[i] + v[head] * u[i];
    }
}

void rb_divide_in_cones(const rb_cones *k, const double *lambda, double *v)
{
    for (int i = k->equations; i < k->linear; i++)
        v[i] /= lambda[i];
    for (int c = 0; c < k->count; c++) {
        const int head = k->start[c];
        v[head] = (lambda[head] * v[head] - tail_product(k, c, lambda, v)) / determinant(k, c, lambda);
        for (int i = head + 1; i < k->start[c + 1]; i++)
            v[i] = (v[i] - v[head] * lambda[i]) / lambda[head];
    }
}

void rb_shift_in_cones(const rb_cones *k, double amount, double *v)
{
    for (int i = k->equations; i < k->linear; i++)
        v[i] += amount;
    for (int c = 0; c < k->count; c++)
        v[k->start[c]] += amount;
}

double rb_depth_in_cones(const rb_cones *k, const double *v)
{
    double depth = INFINITY;
    for (int i = k->equations; i < k->linear; i++)
        depth = rb_min(depth, v[i]);
    for (int c = 0; c < k->count; c++)
        depth = rb_min(depth, v[k->start[c]] - sqrt(tail_product(k, c, v, v)));
    return depth;
}

double rb_step_in_cones(const rb_cones *k, const double *v, const double *direction)
{
    double step = INFINITY;
    for (int i = k->equations; i < k->linear; i++)
        if (v[i] + step * direction[i] < 0)
            step = -v[i] / direction[i];
    for (int c = 0; c < k->count; c++) {
        /* The first positive root of the determinant along the direction, a·t² + 2b·t + at_start. */
        const int head = k->start[c];
        const double a = determinant(k, c, direction), at_start = determinant(k, c, v),
                     b = v[head] * direction[head] - tail_product(k, c, v, direction);
        const double root = sqrt(rb_max(b * b - a * at_start, 0));
        if (b < 0)
            step = rb_min(step, at_start / (root - b));
        else if (a < 0)
            step = rb_min(step, (root + b) / -a);
    }
    return step;
}
