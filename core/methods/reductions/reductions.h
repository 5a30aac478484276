/* What Elbassioni's approximation algorithms share. docs/methods.md cites the paper, and states their
 * ratios. */
#ifndef RB_REDUCTIONS_H
#define RB_REDUCTIONS_H

#include "methods/game.h"
#include "sets/width.h"

/* Whether the proofs' premise holds: a minimization, with no negative offset or nominal cost. */
bool rb_is_nonnegative_minimization(const rb_run *run);
/* The paper's proofs assume that the best solution uses a variable with an uncertain cost. This covers the
 * other case, with one call of the verifier that avoids all such variables. */
void rb_try_without_uncertainty(rb_run *run);

/* decomposition.c */
const char *rb_decomposition_obstacle(rb_pool *pool, const rb_problem *problem, const rb_set *set);
typedef struct {
    rb_mixture mix; /* empty if the relaxation has no point */
    double ratio;   /* the α within which the mix dominates a best point of the relaxation, or NaN */
    bool is_exact;  /* the mix is a multiple of the point, so α holds whatever the costs' signs */
} rb_decomposed;
/* Solves the robust relaxation, and decomposes its point into a mix of solutions. */
rb_decomposed rb_decompose_relaxation(rb_run *run);
/* Carr and Vempala's decomposition: a mix of solutions whose mean is at most `*scale` times x, or for a
 * maximization at least x / `*scale`. */
rb_mixture rb_decompose(rb_run *run, rb_sparse x, double *scale);

#endif
