/* What lp.c asks of its two engines. Each reads the rb_lp and fills its x and multipliers. */
#ifndef RB_ENGINES_H
#define RB_ENGINES_H

#include "engines/lp.h"

typedef struct rb_dense rb_dense;
typedef struct rb_glpk rb_glpk;

/* NULL if the program has too many rows, or a column without finite bounds. */
rb_dense *rb_dense_create(rb_lp *lp);
rb_lp_status rb_dense_solve(rb_dense *simplex, double cutoff, int pivot_limit);
void rb_dense_reset(rb_dense *simplex);
void rb_dense_add_row(rb_dense *simplex);
bool rb_dense_is_slack(const rb_dense *simplex, int row);
/* Row i becomes row renumbered[i], or goes if that is -1. Called once the model has changed. */
void rb_dense_drop_rows(rb_dense *simplex, const int *renumbered);
void rb_dense_save(rb_dense *simplex);
void rb_dense_restore(rb_dense *simplex);
bool rb_dense_tableau_row(rb_dense *simplex, int column, double *weights);

rb_glpk *rb_glpk_create(rb_lp *lp);
rb_lp_status rb_glpk_solve(rb_glpk *engine, double cutoff, int pivot_limit);
bool rb_glpk_is_slack(const rb_glpk *engine, int row);
void rb_glpk_drop_rows(rb_glpk *engine, const int *renumbered);
void rb_glpk_save(rb_glpk *engine);
void rb_glpk_restore(rb_glpk *engine);
bool rb_glpk_tableau_row(rb_glpk *engine, int column, double *weights);

#endif
