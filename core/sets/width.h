/* The properties of a set on which the paper's approximation ratios depend. */
#ifndef RB_WIDTH_H
#define RB_WIDTH_H

#include "sets/set.h"

/* The paper's 1/γ and 1/β, or λmin and λmax: along any one coordinate the set reaches at least `least`, and
 * none of its points exceeds `most`. Coordinates held at 0 do not count. */
typedef struct {
    double least, most;
} rb_width;

rb_width rb_width_of(rb_pool *pool, rb_limits *limits, const rb_set *set);
/* For an ellipsoid: whether Σ^½·Fᵀ has no negative entry. False too if the watchdog ends the test. */
bool rb_has_nonnegative_root(rb_pool *pool, const rb_set *set);

#endif
