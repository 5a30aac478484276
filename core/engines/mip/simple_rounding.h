/* A heuristic: round a relaxation's point one column at a time, within the room that its rows have left. That
 * is all it takes where the fractions only pay for capacity, as fixed charges do. */
#ifndef RB_SIMPLE_ROUNDING_H
#define RB_SIMPLE_ROUNDING_H

#include "base/model.h"

/* Tries each column's cheaper side first. True if `point`, which is within the bounds, has been replaced by a
 * solution of the listed rows. */
bool rb_round_within_rows(rb_pool *pool, const rb_model *model, const double *costs, rb_sparse *point);

#endif
