/* Sparse L D Lᵀ factors of a quasi-definite matrix: one whose pivots have known signs in any order, so that
 * the order can be chosen once, for sparsity alone. */
#ifndef RB_LDL_H
#define RB_LDL_H

#include "base/limits.h"
#include "base/sparse.h"

typedef struct rb_ldl rb_ldl;

/* `below` has the entries to the left of the diagonal, by rows, and `signs` the sign of each pivot. They and
 * `diagonal` must last, and callers change their values in place. NULL if one factorization would take more
 * than `most_work`, or too much of the memory. */
rb_ldl *rb_new_ldl(rb_pool *pool, rb_limits *limits, const rb_matrix *below, const double *diagonal,
                   const double *signs, double most_work);
/* False if the limits stopped it. */
bool rb_factor_ldl(rb_ldl *ldl);
/* Replaces the right side by the solution. */
void rb_solve_ldl(rb_ldl *ldl, double *side);

#endif
