/* An aggregated row: a weighted sum of the relaxation's rows, from which cuts are derived. The sum is
 * always recomputed from the rows, so the cuts are valid even if the weights are inexact. */
#ifndef RB_COMBINATION_H
#define RB_COMBINATION_H

#include "engines/mip/cut_round.h"

/* A dense vector with a list of the indices in use, so that it can be cleared quickly. */
typedef struct {
    double *value;
    bool *listed;
    int *index, count;
} rb_accumulator;

rb_accumulator rb_new_accumulator(rb_pool *pool, int size);
void rb_clear_accumulator(rb_accumulator *a);

static inline void rb_accumulate(rb_accumulator *a, int v, double amount)
{
    a->value[v] += amount;
    a->index[a->count] = v;
    a->count += !a->listed[v];
    a->listed[v] = true;
}

/* Variable n + i is the activity of row i, so every solution has  Σ sum_v·v = 0,  give or take `error`. */
typedef struct {
    rb_cut_round *round;
    const rb_model *model;
    rb_accumulator sum, cut;
    double error, cut_lower, cut_error;
    double *x, *lower, *upper; /* per variable */
    double *uncertainty;       /* per variable: how much of its value rounding may hide */
    bool *is_integer;
    bool *is_near_fraction; /* per column: it is fractional, or is bounded by one that is */
    /* Per row: if it bounds one continuous column by a few integer ones, that column's place in it; else -1.
     */
    int *bounded_place;
    /* Per column: how far it is from its nearest bound, and if that is such a row, the row; else -1. */
    double *distance;
    int *bounding_row;
    struct rb_term *terms; /* for mir.c */
} rb_combination;

rb_combination rb_combination_create(rb_cut_round *round);
void rb_combination_clear(rb_combination *c);
void rb_combine(rb_combination *c, int row, double weight);
/* Adds the multiple of this row that eliminates the column, and returns the multiple. */
double rb_cancel_column(rb_combination *c, int column, int row);
/* How far the variable is from its nearer bound. */
double rb_slack_of(const rb_combination *c, int v);
/* Whether an aggregation may start from this row: it is tight, has a column near a fraction, and is no
 * variable bound. */
bool rb_starts_path(const rb_combination *c, int row);
/* The shortest tight row that can eliminate the column, or -1. Skips the `used` rows, and those that would
 * need a very large or small weight. */
int rb_row_to_cancel(const rb_combination *c, int column, const int *used, int count);

/* These three build the cut Σ entry·(v - origin) >= lower, replace each row activity in it by the row's
 * terms, and propose it. */
void rb_begin_cut(rb_combination *c, double lower);
void rb_add_to_cut(rb_combination *c, int v, double entry, double origin);
bool rb_end_cut(rb_combination *c);

/* mir.c */

/* Proposes the most violated mixed-integer rounding (MIR) cut of the aggregated row and, if `may_scale`,
 * of its multiples. False if there is none. */
bool rb_round_combination(rb_combination *c, bool may_scale);

/* aggregation.c */

/* The same, once each continuous column is measured from its nearest bound, which may be a variable one. It
 * leaves the sum as it was. */
bool rb_round_with_variable_bounds(rb_combination *c);
void rb_separate_mir_cuts(rb_combination *c);

#endif
