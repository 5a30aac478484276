/* A polyhedron with one constraint, once the constraint's multiplier θ is known to lie in a range. */
#ifndef RB_THETA_RANGE_H
#define RB_THETA_RANGE_H

#include "sets/set.h"

/* For one row: a set without the deviations that any θ from `low` to `high` settles. With the constant, it
 * gives no solution less than its worst case, and those whose best θ lies in the range exactly that. */
rb_set rb_set_for_range(rb_pool *pool, const rb_set *set, double low, double high, double *constant);
/* For a budget: the rows that every solution meets whose least best θ lies from `low` up to `high`. The
 * deviations that reach beyond the range number Γ at most, and with those in it more. NULL for any other set.
 */
const rb_model *rb_rows_for_range(rb_pool *pool, const rb_set *set, double low, double high);

#endif
