/* What theta_search and theta_grid share. For 0/1 variables and no factors, x's worst case is the least,
 * over θ >= 0, of  b·θ + Σ (c_j + d_j·max(1 - a_j·θ, 0))·x_j,  where a_j is column j of A. */
#ifndef RB_THETA_H
#define RB_THETA_H

#include "methods/method.h"
#include "sets/theta_range.h"

/* Boxes of θ multiply with each row; beyond this many, the dualized model is faster. */
enum { RB_MOST_SEARCHED_ROWS = 3 };

const char *rb_theta_obstacle(rb_pool *pool, const rb_problem *problem, const rb_set *set, int most_rows);
/* The largest θ_i worth trying: beyond it, row i alone cancels every deviation in that row. */
double rb_largest_theta(const rb_set *set, int row);

#endif
