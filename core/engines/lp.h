/* A linear program that is solved again and again, as its costs, bounds and cuts change.
 *
 * Our dual simplex serves it, HiGHS when that one takes long, and GLPK when it stumbles. Bounds and
 * infeasibility are always proved from the multipliers, so an engine's error weakens a claim and never
 * falsifies it. */
#ifndef RB_LP_H
#define RB_LP_H

#include "base/limits.h"
#include "base/model.h"

typedef enum {
    RB_LP_OPTIMAL,
    RB_LP_CUT_OFF, /* the bound reached the cutoff */
    RB_LP_INFEASIBLE,
    RB_LP_UNBOUNDED,
    RB_LP_STOPPED, /* by the clock or the pivot limit */
    RB_LP_FAILED,  /* numerically */
} rb_lp_status;

/* Where a column, or a row's activity, stands in a basis. */
enum { RB_NONBASIC_LOWER, RB_BASIC, RB_NONBASIC_UPPER };

typedef struct rb_lp {
    rb_pool *pool;
    rb_limits *limits;
    rb_model model; /* a copy. Callers may narrow its columns' bounds and widen them back */
    double *costs;  /* callers may change them */
    int row_capacity;
    /* Callers may set these: rows and bounds, or reduced costs, are then held to nearly the last digit. */
    bool is_strict, is_dual_strict;

    double *x, *multipliers;
    double *reduced; /* not kept for fixed columns */
    double bound;
    long pivots;

    double patience; /* the work of one solve after which HiGHS is asked */
    struct rb_simplex *simplex;
    struct rb_glpk *glpk;
} rb_lp;

enum { RB_ANY_PIVOTS = 1 << 30 };

/* `spare_rows` is the room for rows that are added later. */
rb_lp *rb_lp_create(rb_pool *pool, rb_limits *limits, const rb_model *model, int spare_rows);
rb_lp_status rb_lp_solve(rb_lp *lp, double cutoff, int pivot_limit);

/* After an optimal solve: tries harder, if need be, for multipliers that prove a bound as a result's must
 * (rb_lagrangian_bound). */
rb_lp_status rb_lp_sharpen(rb_lp *lp);

/* Makes room for `more` rows. Where it is short, the rows from `first` on that the last solve left slack go,
 * and if that is not enough the program grows. A saved basis is lost. */
void rb_lp_make_room(rb_lp *lp, int more, int first);
/* There must be room for it. */
void rb_lp_add_row(rb_lp *lp, rb_sparse row, double lower, double upper);
/* Removes the rows from `first` on that the last solve left slack. */
void rb_lp_drop_slack_rows(rb_lp *lp, int first);

/* The place of each column, and then of each row. A start needs as many basic ones as there are rows. */
void rb_lp_get_basis(const rb_lp *lp, signed char *statuses);
void rb_lp_set_basis(rb_lp *lp, const signed char *statuses);
/* Remembers the basis, and returns to it, with no change of rows in between. */
void rb_lp_save_basis(rb_lp *lp);
void rb_lp_restore_basis(rb_lp *lp);
/* The combination of rows that isolates a basic column; false if it is not basic. */
bool rb_lp_tableau_row(rb_lp *lp, int column, double *weights);

#endif
