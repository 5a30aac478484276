/* A weighted sum of the relaxation's rows, and the mixed-integer rounding cut that follows from it. The sum
 * is made here from the rows themselves, so the cut is valid whatever errors the weights have. */
#ifndef RB_COMBINATION_H
#define RB_COMBINATION_H

#include "engines/mip/cut_round.h"

typedef struct {
    double *value;
    bool *listed;
    int *index, count;
} rb_accumulator;

/* Variable n + i is the activity of row i, so every solution has  Σ sum_v·v = 0,  give or take `error`. */
typedef struct {
    rb_cut_round *round;
    const rb_model *model;
    rb_accumulator sum, cut;
    double error;
    double *x, *lower, *upper; /* per variable */
    double *uncertainty;       /* per variable: how much of its value rounding may hide */
    bool *whole;
    struct rb_term *terms;
} rb_combination;

rb_combination rb_combination_create(rb_cut_round *round);
void rb_combination_clear(rb_combination *c);
void rb_combine(rb_combination *c, int row, double weight);
/* Cancels the column with a multiple of this row. */
void rb_cancel_column(rb_combination *c, int column, int row);
/* Proposes the deepest cut that it finds: from the sum as it stands, or if it `may_scale` from its multiples
 * too. False if there is none. */
bool rb_round_combination(rb_combination *c, bool may_scale);

#endif
