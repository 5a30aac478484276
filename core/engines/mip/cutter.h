/* A model's relaxation, with cuts that hold for all its solutions and are kept as the costs change. */
#ifndef RB_CUTTER_H
#define RB_CUTTER_H

#include "engines/lp.h"

typedef struct {
    rb_model model; /* presolved, but with the same columns and solutions */
    rb_lp *lp;      /* that model's rows, and then the cuts. Callers may solve it within narrower bounds */
    rb_model cuts;  /* those of the program, as it was after the last rounds */
} rb_cutter;

/* NULL if presolve shows that there is no solution. */
rb_cutter *rb_new_cutter(rb_pool *pool, rb_limits *limits, const rb_model *model);
/* Adds rounds of cuts at the optimum for these costs, and gives the share of the gap that they closed. */
double rb_cut_for_costs(rb_cutter *cutter, const double *costs, double cutoff);

#endif
