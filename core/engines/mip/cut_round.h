/* One round of cutting planes: the separators propose, and the best are added to the relaxation. */
#ifndef RB_CUT_ROUND_H
#define RB_CUT_ROUND_H

#include "engines/mip/search.h"

/* The derivation of a split cut, for a proof. Either split·x <= at or split·x >= at + 1. On each side the
 * cut follows from the relaxation's rows with the multipliers `below` or `above`, plus that side's own
 * inequality with the multiplier -1 or `weight`. */
typedef struct {
    rb_sparse split, below, above;
    double at, weight;
} rb_cut_derivation;

typedef struct {
    rb_search *search;
    rb_pool *pool;
    bool is_thorough;
    rb_matrix rows; /* each is row·x >= lower */
    double *lower;
    double *efficacy; /* its distance from the relaxation's point */
    int *chosen;      /* those that were added, in order */

    /* Set when the prover separates: the rows that no aggregation may use. Each MIR cut then records its
     * derivation in `reasons`. */
    const bool *is_barred;
    rb_cut_derivation *reasons;
} rb_cut_round;

/* Adds the valid inequality row·x >= lower to the candidates, if the relaxation's point violates it. May
 * change `row`. */
bool rb_propose_cut(rb_cut_round *round, rb_sparse row, double lower);
/* Adds the best candidates to the relaxation, and returns their number. */
int rb_add_best_cuts(rb_cut_round *round);

void rb_separate_implications(rb_cut_round *round);
void rb_separate_covers(rb_cut_round *round);

#endif
