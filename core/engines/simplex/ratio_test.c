/* The dual ratio test, with Harris's tolerance and bound flipping. */
#include "engines/simplex/simplex.h"

#include <math.h>

/* Down to so many, partitioning the candidates beats taking them in order. Checked on cover-budget. */
enum { FEW_CANDIDATES = 32 };

/* Moves the candidates that a dual step passes to the front of [*passed, count), and gives the
 * infeasibility that flipping them would remove. */
static double pass_candidates(rb_simplex *s, int *passed, int count, double step)
{
    double removed = 0;
    for (int k = *passed; k < count; k++) {
        const rb_candidate candidate = s->candidates[k];
        if (candidate.room <= step * candidate.size) {
            removed += candidate.size * (s->upper[candidate.variable] - s->lower[candidate.variable]);
            s->candidates[k] = s->candidates[*passed];
            s->candidates[(*passed)++] = candidate;
        }
    }
    return removed;
}

/* Harris's bound: the longest step that leaves no reduced cost wrong by more than the tolerance. */
static double next_step(const rb_simplex *s, int first, int count)
{
    double step = INFINITY;
    for (int k = first; k < count; k++) {
        const double room = rb_max(s->candidates[k].room, 0) + s->dual_tolerance;
        if (room < step * s->candidates[k].size)
            step = room / s->candidates[k].size;
    }
    return step * (1 + 1e-12);
}

int rb_ratio_test(rb_simplex *s, int count, double infeasibility, int *flips)
{
    int near = 0;
    double removed = 0, step = 0;
    while (near < count && removed < infeasibility) {
        step = rb_max(4 * next_step(s, near, count), 4 * step);
        removed += pass_candidates(s, &near, count, step);
    }
    if (!count || removed < infeasibility - s->tolerance)
        return -1;

    /* Halving narrows a long list; passing it group by group would take quadratic time. */
    int chosen = -1, passed = 0;
    for (int tries = 0; near - passed > FEW_CANDIDATES && tries < 64; tries++) {
        const rb_candidate sample = s->candidates[passed + rb_random_below(&s->random, near - passed)];
        int middle = passed;
        removed =
            pass_candidates(s, &middle, near, (rb_max(sample.room, 0) + s->dual_tolerance) / sample.size);
        if (middle == near && tries >= 4)
            break;
        if (middle == near || removed >= infeasibility) {
            near = middle;
        } else {
            infeasibility -= removed;
            passed = middle;
        }
    }
    double largest = 0;
    while (passed < near && infeasibility > 0) {
        const int first = passed;
        infeasibility -= pass_candidates(s, &passed, near, next_step(s, first, near));
        int best = first;
        for (int k = first; k < passed; k++)
            best = s->candidates[k].size > s->candidates[best].size ? k : best;
        largest = rb_max(largest, s->candidates[best].size);
        /* A shorter step is better than a tiny pivot. */
        if (s->candidates[best].size >= 0.01 * rb_min(largest, 1)) {
            chosen = best;
            *flips = first;
        }
    }
    return chosen;
}
