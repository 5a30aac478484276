/* The cut pool: the lazy rows (base/model.h) that have been generated so far. It only grows. Linear programs
 * take rows from it and drop them again, and all searches over the same problem can share one. */
#ifndef RB_CUT_POOL_H
#define RB_CUT_POOL_H

#include "base/model.h"

/* Starts as {pool}. */
typedef struct {
    rb_pool *pool;
    rb_model rows;
} rb_cut_pool;

/* The rows of the pool that the dense x violates. If it has none such, it first asks the model's separator
 * for more. The list lives in `scratch`. */
rb_indices rb_violated_cuts(rb_pool *scratch, rb_cut_pool *cuts, const rb_model *model, const double *x);

#endif
