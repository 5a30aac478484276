/* A polyhedron with one constraint, once the constraint's multiplier θ is known to lie in a range. */
#ifndef RB_THETA_RANGE_H
#define RB_THETA_RANGE_H

#include "sets/set.h"

/* A smaller set, without the deviations whose contribution is the same for every θ from `low` to `high`.
 * Its worst case plus `constant` is at least the true one for every solution, and equal to it for those
 * whose best θ lies in the range. */
rb_set rb_set_for_range(rb_pool *pool, const rb_set *set, double low, double high, double *constant);
/* For a budget: two rows that every solution meets whose smallest optimal θ lies from `low` up to `high`.
 * At most Γ of its deviations lie above the range, and more than Γ lie above or in it. NULL for any other
 * set. */
const rb_model *rb_rows_for_range(rb_pool *pool, const rb_set *set, double low, double high);

#endif
