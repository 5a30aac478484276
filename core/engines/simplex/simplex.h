/* The dense dual simplex's state, shared by its basis (dense_basis.c) and its iterations (dense_dual.c).
 *
 * It solves min c·x with R x - s = 0, every x and s between finite bounds. So every basis is dual
 * feasible once the nonbasic variables sit at the right bounds: no first phase, and any change of costs
 * or bounds restarts warm. Variable n + i is the s of row i. All values here are scaled. */
#ifndef RB_DENSE_H
#define RB_DENSE_H

#include "base/random.h"
#include "engines/lp_engines.h"

/* The basis inverse is explicit. Its column for a row whose s is basic is minus a unit vector, so only
 * the columns of the tight rows are stored. */
typedef struct {
    int tight;
    int *head;     /* position -> variable */
    int *position; /* variable -> position, or -1 */
    int *slot;     /* row -> stored column, or -1 */
    int *slot_row;
    double *inverse;
    double *weight; /* each row's squared norm, for steepest-edge pricing */
    bool *at_upper;
    int age; /* pivots since the inverse was built */
} rb_basis;

typedef struct {
    int variable;
    double size, room; /* |alpha|, and how far its reduced cost is from changing sign */
} rb_candidate;

struct rb_dense {
    rb_lp *lp;
    int n, m, stride;
    rb_matrix rows, columns;
    bool columns_stale;
    double *row_scale, *column_scale, cost_scale;
    double *widest_lower, *widest_upper; /* the columns' bounds at creation, unscaled */
    rb_basis basis, saved;

    double *lower, *upper, *cost, *reduced, *alpha; /* per variable */
    double *value, *basic_lower, *basic_upper;      /* per position */
    double *rho, *dual, *rhs;                       /* per row */
    double *entering, *tau;                         /* per position */
    int *movable, movable_count;                    /* the columns that are not fixed */
    long movable_entries;
    rb_candidate *candidates;
    double objective;
    rb_random random;
};

static inline double *rb_inverse_column(const rb_dense *s, int slot)
{
    return s->basis.inverse + (size_t)slot * (size_t)s->stride;
}

/* out += amount times the inverse's column for this row. */
void rb_dense_add_inverse(const rb_dense *s, int row, double amount, double *out);
/* Fills `entering` with the variable's column in the current basis. */
void rb_dense_express(rb_dense *s, int variable);
/* Fills `rho` with the inverse's row at this position. */
void rb_dense_extract_row(rb_dense *s, int position);
/* Fills `dual` with the basic costs times the inverse. */
void rb_dense_compute_duals(rb_dense *s);
/* Exchanges the variable at `position` for `variable`, given `entering` and `rho`. */
void rb_dense_pivot(rb_dense *s, int position, int variable);
void rb_dense_rebuild(rb_dense *s);
void rb_dense_refresh_columns(rb_dense *s);

#endif
