/* Barahona and Anbil's volume algorithm, which maximizes a Lagrangian bound. It steps from the best
 * multipliers so far along a running mean of the subgradients. The caller evaluates the Lagrangian at
 * `trial`, fills in `subgradient`, and calls rb_volume_learn and rb_volume_step in turn. */
#ifndef RB_VOLUME_H
#define RB_VOLUME_H

#include "base/sparse.h"

/* How the steps' length adapts. */
typedef struct {
    double length;    /* as a share of the step that would give the wanted rise, if the bound were linear */
    double growth[2]; /* after a better bound whose subgradient turns back [0], or points on [1] */
    int patience;     /* the steps without a better bound, after which they are shortened */
} rb_step_rule;

typedef struct {
    int size;
    rb_step_rule rule;
    double *best, *lower, *upper; /* the multipliers, and their range; at first 0, and any */
    double *weights;              /* they scale each multiplier's steps; at first 1 */
    double *trial, *subgradient, *direction;
    double bound; /* at `best` */
    int misses;
} rb_volume;

rb_volume rb_new_volume(rb_pool *pool, int size, rb_step_rule rule);
/* Makes `best` the trial, and forgets its bound. */
void rb_volume_restart(rb_volume *v);
/* Takes the bound at `trial`. The subgradient gets this share of the direction. */
void rb_volume_learn(rb_volume *v, double bound, double share);
/* Sets the next trial, for a bound that is this much higher. False if there is nowhere to go. */
bool rb_volume_step(rb_volume *v, double rise);

#endif
