/* One round of cutting planes at the root: the separators propose, and cuts.c selects. */
#ifndef RB_CUTS_H
#define RB_CUTS_H

#include "engines/mip/search.h"

typedef struct {
    rb_search *search;
    rb_pool *pool;
    rb_matrix rows; /* each is row·x >= lower */
    double *lower;
    double *efficacy; /* its distance from the relaxation's point */
} rb_cut_round;

/* Takes row·x >= lower if it cuts the point off and its numbers are safe. May change `row`. */
void rb_propose_cut(rb_cut_round *round, rb_sparse row, double lower);

void rb_separate_gomory(rb_cut_round *round);
void rb_separate_covers(rb_cut_round *round);

#endif
