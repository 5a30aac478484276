#include "engines/volume.h"

#include <string.h>

static const double SHORTENING = 0.66, SHORTEST = 1e-5, LONGEST = 2;

rb_volume rb_new_volume(rb_pool *pool, int size, rb_step_rule rule)
{
    return (rb_volume){size,
                       rule,
                       RB_NEW(pool, double, size),
                       rb_filled(pool, size, -INFINITY),
                       rb_filled(pool, size, INFINITY),
                       rb_filled(pool, size, 1),
                       RB_NEW(pool, double, size),
                       RB_NEW(pool, double, size),
                       RB_NEW(pool, double, size)};
}

void rb_volume_restart(rb_volume *v)
{
    memcpy(v->trial, v->best, (size_t)v->size * sizeof(double));
    v->bound = -INFINITY;
    v->misses = 0;
}

void rb_volume_learn(rb_volume *v, double bound, double share)
{
    double agreement = 0;
    for (int k = 0; k < v->size; k++) {
        agreement += v->weights[k] * v->subgradient[k] * v->direction[k];
        v->direction[k] += share * (v->subgradient[k] - v->direction[k]);
    }
    if (bound > v->bound) {
        if (v->bound > -INFINITY)
            v->rule.length = rb_min(v->rule.length * v->rule.growth[agreement > 0], LONGEST);
        memcpy(v->best, v->trial, (size_t)v->size * sizeof(double));
        v->bound = bound;
        v->misses = 0;
    } else if (++v->misses % v->rule.patience == 0) {
        v->rule.length = rb_max(v->rule.length * SHORTENING, SHORTEST);
    }
}

bool rb_volume_step(rb_volume *v, double rise)
{
    double norm = 0;
    for (int k = 0; k < v->size; k++) {
        const bool is_blocked = v->best[k] == (v->direction[k] > 0 ? v->upper : v->lower)[k];
        norm += is_blocked ? 0 : v->weights[k] * v->direction[k] * v->direction[k];
    }
    const double length = v->rule.length * rise / (norm + 1e-9);
    for (int k = 0; k < v->size; k++)
        v->trial[k] =
            rb_min(rb_max(v->best[k] + length * v->weights[k] * v->direction[k], v->lower[k]), v->upper[k]);
    return norm > 0;
}
