/* The interface between lp.c and the three LP engines. Each reads the rb_lp, and fills in its x,
 * multipliers, reduced costs and bound. An engine reports "infeasible" only with Farkas multipliers that
 * prove it, and leaves those in the rb_lp. */
#ifndef RB_LP_ENGINES_H
#define RB_LP_ENGINES_H

#include "engines/lp.h"

typedef struct rb_simplex rb_simplex;
typedef struct rb_glpk rb_glpk;

/* lp_proof.c */

/* Whether the multipliers, or their negatives, rule out every solution and every near miss. */
bool rb_lp_proves_infeasible(rb_lp *lp);
/* How far to widen a row when infeasibility is in doubt. If the widened program is still infeasible, its
 * multipliers prove that of the original. */
double rb_lp_benefit_of_doubt(const rb_lp *lp, int row);
/* The program's columns, brought up to date. */
const rb_matrix *rb_lp_columns(rb_lp *lp);

rb_simplex *rb_simplex_create(rb_lp *lp, bool dense);
/* A simplex with the same basis, for the rb_lp's present capacity. */
rb_simplex *rb_simplex_regrown(rb_simplex *old, bool dense);
/* RB_LP_UNBOUNDED is only a guess: the optimum kept moving outward until the numbers got too large. */
rb_lp_status rb_simplex_solve(rb_simplex *simplex, double cutoff, int pivot_limit, double work_limit);
void rb_simplex_reset(rb_simplex *simplex);
/* `statuses` is as for rb_lp_set_basis. */
void rb_simplex_set_basis(rb_simplex *simplex, const signed char *statuses);
void rb_simplex_get_basis(const rb_simplex *simplex, signed char *statuses);
void rb_simplex_add_row(rb_simplex *simplex);
bool rb_simplex_is_slack(const rb_simplex *simplex, int row);
/* Row i becomes row renumbered[i], or goes if that is -1. Called once the model has changed. */
void rb_simplex_drop_rows(rb_simplex *simplex, const int *renumbered);
void rb_simplex_save(rb_simplex *simplex);
void rb_simplex_restore(rb_simplex *simplex);
bool rb_simplex_tableau_row(rb_simplex *simplex, int column, double *weights);

/* False for NULL, and after any GLPK error on this thread, which frees all its problems. */
bool rb_glpk_is_alive(const rb_glpk *engine);
/* Creates the rb_lp's `glpk` first, unless that is alive. */
rb_lp_status rb_glpk_solve(rb_lp *lp, double cutoff, int pivot_limit);
void rb_glpk_drop_rows(rb_glpk *engine, const int *renumbered);
void rb_glpk_get_basis(const rb_glpk *engine, signed char *statuses);

/* Fills `statuses` with the basis if it is optimal. Any other outcome is reported as failed or stopped. */
rb_lp_status rb_highs_solve(rb_lp *lp, signed char *statuses);

#endif
