/* One round of cutting planes: the separators propose, and the best are added to the relaxation. */
#ifndef RB_CUT_ROUND_H
#define RB_CUT_ROUND_H

#include "engines/mip/search.h"

typedef struct {
    rb_search *search;
    rb_pool *pool;
    rb_matrix rows; /* each is row·x >= lower */
    double *lower;
    double *efficacy; /* its distance from the relaxation's point */
} rb_cut_round;

/* Takes row·x >= lower, which every solution meets, if it cuts the point off. May change `row`. */
bool rb_propose_cut(rb_cut_round *round, rb_sparse row, double lower);
/* Gives how many it added. */
int rb_add_best_cuts(rb_cut_round *round);

void rb_separate_implications(rb_cut_round *round);
void rb_separate_covers(rb_cut_round *round);

#endif
