/* The state of the dual simplex method, shared by program.c (loading and scaling), dual.c (the iterations)
 * and the two forms of the basis inverse.
 *
 * It solves min c·x with R x - s = 0, where x and the slacks s lie within bounds. Variable n + i is the
 * slack of row i. If a nonbasic variable's reduced cost calls for a bound that it lacks, it gets an
 * artificial one far out. So every basis is dual feasible: there is no phase 1, and any change of costs or
 * bounds starts warm. All values here are scaled by powers of two. */
#ifndef RB_SIMPLEX_H
#define RB_SIMPLEX_H

#include "base/marks.h"
#include "base/random.h"
#include "engines/lp_engines.h"

typedef struct {
    int *head;      /* position -> variable */
    int *position;  /* variable -> position, or -1 */
    double *weight; /* the squared norm of each row of the inverse, for steepest-edge pricing */
    bool *at_upper;
} rb_basis;

/* A form of the basis inverse. Its state is the simplex's `inverse`. */
typedef struct {
    bool is_dense; /* its `solve` gives every position, in order */
    void (*create)(rb_simplex *s);
    /* Whether it must be built before its next use, or has aged so that building it pays. */
    bool (*is_stale)(const rb_simplex *s);
    /* Builds it from the basis. A linearly dependent column is replaced by a slack. */
    void (*build)(rb_simplex *s);
    /* Fills `out` with the inverse times `rhs`, and clears `rhs`. */
    void (*solve)(rb_simplex *s, rb_sparse *out);
    /* Fills `rho` with the inverse's row at this position. */
    void (*extract_row)(rb_simplex *s, int position);
    /* Fills `dual` with `tau` times the inverse. May change `tau`. */
    void (*solve_transposed)(rb_simplex *s);
    /* Follows an exchange, given `entering` and `rho` as it made them. Wherever `entering` has an entry,
     * it fills `tau` with the old inverse times `rho`. */
    void (*update)(rb_simplex *s, int position, int variable);
    /* Called before the basis gains the last row's slack. */
    void (*add_row)(rb_simplex *s);
    /* Called after rows were dropped; what is now at position p was at source[p]. */
    void (*drop_rows)(rb_simplex *s, const int *renumbered, const int *source);
    void (*save)(rb_simplex *s);
    void (*restore)(rb_simplex *s);
} rb_inverse_form;

extern const rb_inverse_form rb_dense_inverse, rb_sparse_inverse;

typedef struct {
    int variable;
    double size, room; /* |alpha|, and how far its reduced cost is from changing sign */
} rb_candidate;

struct rb_simplex {
    rb_lp *lp;
    int n, m, stride;
    rb_matrix rows, columns;
    bool columns_stale;
    double *row_scale, *column_scale, cost_scale;
    double *widest_lower, *widest_upper; /* the columns' bounds at creation, unscaled */
    double *row_low, *row_high;          /* the sides, or where a row has none what the columns allow */
    rb_basis basis, saved;
    const rb_inverse_form *form;
    void *inverse;
    bool needs_building;

    double *lower, *upper, *cost, *reduced, *alpha; /* per variable */
    double *value, *basic_lower, *basic_upper;      /* per position */
    double *tau;                                    /* per position */
    double *dual, *rhs;                             /* per row */
    uint64_t *rhs_marks;                            /* the rows where `rhs` may not be 0 */
    uint64_t *suspects;                             /* the positions that may be out of their bounds */
    rb_sparse rho;                                  /* by row */
    rb_sparse entering, change;                     /* by position */
    double pivot;                                   /* the entry of `entering` at the position that is left */
    int *movable, movable_count;                    /* the columns that are not fixed */
    long movable_entries;
    int *touched, touched_count;     /* the variables whose alpha counts */
    bool *skipped;                   /* per column: it is fixed, or for a moment among the touched */
    int *unbounded, unbounded_count; /* the variables that lack a bound */
    bool *parked;                    /* it has no bound and no reduced cost, and rests at 0 */
    double far, tolerance, dual_tolerance, last_work; /* of the solve under way */
    rb_candidate *candidates;
    double objective;
    rb_random random;
};

/* What is smaller in a row of the inverse is rounding error. */
static const double RB_ZERO_TOLERANCE = 1e-13;

/* The first address in `items` that is aligned to 32 bytes; allocate 3 spare items for it. Loads that
 * straddle cache lines slow the dense inverse by a third. */
static inline double *rb_aligned(double *items)
{
    return items + (-(uintptr_t)items % 32) / sizeof(double);
}

/* Adds the variable's column, times `amount`, to `rhs`. */
static inline void rb_simplex_add_column(rb_simplex *s, int v, double amount)
{
    const rb_sparse column =
        v < s->n ? rb_line(&s->columns, v) : (rb_sparse){1, (int[]){v - s->n}, (double[]){-1}};
    for (int e = 0; e < column.count; e++) {
        s->rhs[column.index[e]] += amount * column.value[e];
        rb_mark(s->rhs_marks, column.index[e]);
    }
}

/* Brings the columns and the inverse up to date. */
void rb_simplex_refresh(rb_simplex *s);

/* basis.c */
/* Fills `entering` with the variable's column in the current basis. */
void rb_simplex_express(rb_simplex *s, int variable);
/* Exchanges the variable at `position` for `variable`, given `entering`, `pivot` and `rho`. */
void rb_simplex_pivot(rb_simplex *s, int position, int variable);
/* Pivots each of the variables in, for one that is not basic by `statuses`. One that is linearly dependent
 * stays out. */
void rb_simplex_pivot_in(rb_simplex *s, rb_indices newcomers, const signed char *statuses);
/* Resets to the all-slack basis, and leaves the inverse as it is. */
void rb_simplex_clear_basis(rb_simplex *s);

/* ratio_test.c */

/* The bound-flipping ratio test. Returns the entering one of `count` candidates, or -1 if the row stays
 * infeasible after flipping them all. The first `*flips` candidates move to their other bound. */
int rb_ratio_test(rb_simplex *s, int count, double infeasibility, int *flips);

#endif
