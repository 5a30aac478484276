/* Cuts for the dualized model of nested budgets, whose relaxation is weak at a fractional x (see nesting.h
 * for the terms). For 0/1 variables of one innermost budget, in order of their kinks, Atamtürk's inequality
 * holds:
 *
 *     level + Σ kink_j·y_j >= Σ (kink_j - the kink before it)·x_j. */
#ifndef RB_MIXING_H
#define RB_MIXING_H

#include "methods/search/nesting.h"
#include "sets/dualized.h"

typedef struct rb_mixing rb_mixing;

/* For a model that was dualized for solving. NULL if the set is of another kind. */
rb_mixing *rb_mixing_create(rb_pool *pool, const rb_run *run, const rb_dualized *dualized);
/* Finds the most violated cut at the dense x, as row·x >= 0. False unless it raises the cost by more than
 * `least_gain`. */
bool rb_separate_mixing(rb_mixing *mixing, const double *x, double least_gain, rb_sparse *row);

#endif
