/* Pseudocosts and reliability branching (Achterberg, Koch and Martin), for branch and cut and for the prover.
 */
#ifndef RB_PSEUDOCOST_H
#define RB_PSEUDOCOST_H

#include "base/sparse.h"

/* A variable's record: the gains in the bound per unit of change, branching down [0] and up [1]. */
typedef struct {
    double sum[2];
    int count[2];
} rb_pseudocost;

/* The records of a program's columns. Programs over the same variables can share them. */
typedef struct {
    rb_pseudocost *records; /* one per variable, and one more for the mean of all */
    int variables;
    const int *variable_of; /* per column */
} rb_pseudocosts;

/* Records that moving the column by `distance` raised the bound by `gain`. */
void rb_update_pseudocost(rb_pseudocosts known, int column, bool up, double distance, double gain);

/* Strong branching: solves both children of a candidate for at most RB_PROBE_PIVOTS pivots, updates the
 * pseudocosts, and fills in the gains. An infinite gain ends the choice. False if it declines to probe. */
typedef bool rb_strong_branching(void *context, int candidate, bool is_first, double gains[2]);
enum { RB_PROBE_PIVOTS = 20 };

/* The candidates are fractional columns with their values, and there is at least one. Gives the place of the
 * best among them, probing those whose pseudocosts are not yet reliable. */
int rb_reliability_branching(rb_pool *pool, rb_pseudocosts known, rb_sparse candidates,
                             rb_strong_branching *probe, void *context);

#endif
