/* A linear program that is solved repeatedly, with warm starts, as its costs, bounds and cuts change.
 *
 * Our dual simplex solves it. HiGHS takes over if that is slow, and GLPK if it fails. Bounds and
 * infeasibility are always derived anew from the multipliers, so an engine's error can weaken a bound but
 * not make it wrong. */
#ifndef RB_LP_H
#define RB_LP_H

#include "base/limits.h"
#include "base/model.h"

typedef enum {
    RB_LP_OPTIMAL,
    RB_LP_CUT_OFF, /* the bound reached the cutoff */
    RB_LP_INFEASIBLE,
    RB_LP_UNBOUNDED,
    RB_LP_STOPPED, /* by the limits or the pivot limit */
    RB_LP_FAILED,  /* numerically */
} rb_lp_status;

/* The basis status of a column, or of a row's activity. */
enum { RB_NONBASIC_LOWER, RB_BASIC, RB_NONBASIC_UPPER };

typedef struct rb_lp {
    rb_pool *pool;
    rb_limits *limits;
    rb_model model; /* a copy. Callers may narrow its columns' bounds and widen them back */
    double *costs;  /* callers may change them */
    int row_capacity;
    /* Callers may set these, to tighten the primal or the dual tolerance to nearly the last digit. */
    bool is_strict, is_dual_strict;
    bool suits_interior_point; /* callers may set it, for HiGHS to use that method if it is asked */

    double *x, *multipliers;
    double *reduced; /* not kept for fixed columns */
    double bound;
    long pivots;
    int drops; /* how often rows have been dropped */

    double patience; /* the work of one solve after which HiGHS is asked */
    bool is_dense;   /* the simplex keeps a dense inverse */
    struct rb_simplex *simplex;
    struct rb_glpk *glpk;
} rb_lp;

enum { RB_ANY_PIVOTS = 1 << 30 };

/* `spare_rows` is the room for rows that are added later. */
rb_lp *rb_lp_create(rb_pool *pool, rb_limits *limits, const rb_model *model, int spare_rows);
/* With the other's model, room and form of inverse, and without its costs or basis. */
rb_lp *rb_lp_create_like(rb_pool *pool, rb_limits *limits, const rb_lp *other);
rb_lp_status rb_lp_solve(rb_lp *lp, double cutoff, int pivot_limit);

/* Call after an optimal solve. If its multipliers are too rough for rb_lagrangian_bound to prove a finite
 * bound, solves again with a strict tolerance, and then with GLPK. */
rb_lp_status rb_lp_sharpen(rb_lp *lp);

/* Sets the bound to what the multipliers prove (engines/safe_bound.h), wherever they and x come from. */
void rb_lp_prove_bound(rb_lp *lp);

/* Makes room for `more` rows. If space is short, drops the rows from `first` on that were slack in the
 * last solve, and grows the program if that is not enough. A saved basis is lost. */
void rb_lp_make_room(rb_lp *lp, int more, int first);
/* The program must have room for the row. */
void rb_lp_add_row(rb_lp *lp, rb_sparse row, double lower, double upper);
/* Removes the rows from `first` on that the last solve left slack. */
void rb_lp_drop_slack_rows(rb_lp *lp, int first);

/* `statuses` has one entry for each column, and then one for each row. A basis to start from needs as many
 * RB_BASIC entries as there are rows. */
void rb_lp_get_basis(const rb_lp *lp, signed char *statuses);
void rb_lp_set_basis(rb_lp *lp, const signed char *statuses);
/* Saves the basis, and restores it. No row may be added or dropped in between. */
void rb_lp_save_basis(rb_lp *lp);
void rb_lp_restore_basis(rb_lp *lp);
/* Fills `weights` with the row multipliers that give a basic column's row of the simplex tableau. False if
 * the column is not basic. */
bool rb_lp_tableau_row(rb_lp *lp, int column, double *weights);

#endif
