/* One round of cutting planes: the separators propose, and the best are added to the relaxation. */
#ifndef RB_CUT_ROUND_H
#define RB_CUT_ROUND_H

#include "engines/mip/search.h"

/* Why a cut holds: either split·x <= at or split·x >= at + 1, and each side gives the cut with these
 * multipliers of the relaxation's rows and one of its own, -1 below and `weight` above. */
typedef struct {
    rb_sparse split, below, above;
    double at, weight;
} rb_cut_derivation;

typedef struct {
    rb_search *search;
    rb_pool *pool;
    rb_matrix rows; /* each is row·x >= lower */
    double *lower;
    double *efficacy; /* its distance from the relaxation's point */
    int *chosen;      /* those that were added, in order */

    /* For a proof: the rows that no sum may use. Then each rounding also gives its reason. */
    const bool *is_barred;
    rb_cut_derivation *reasons;
} rb_cut_round;

/* Takes row·x >= lower, which every solution meets, if it cuts the point off. May change `row`. */
bool rb_propose_cut(rb_cut_round *round, rb_sparse row, double lower);
/* Gives how many it added. */
int rb_add_best_cuts(rb_cut_round *round);

void rb_separate_implications(rb_cut_round *round);
void rb_separate_covers(rb_cut_round *round);

#endif
