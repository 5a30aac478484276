/* A weighted sum of the relaxation's rows, to derive cuts from. It is made here from the rows themselves, so
 * they are valid whatever errors the weights have. */
#ifndef RB_COMBINATION_H
#define RB_COMBINATION_H

#include "engines/mip/cut_round.h"

/* A dense vector that lists the places in use. */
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
    struct rb_term *terms; /* for mir.c */
} rb_combination;

rb_combination rb_combination_create(rb_cut_round *round);
void rb_combination_clear(rb_combination *c);
void rb_combine(rb_combination *c, int row, double weight);
/* Cancels the column with a multiple of this row, and gives that multiple. */
double rb_cancel_column(rb_combination *c, int column, int row);
/* How far the variable is from its nearer bound. */
double rb_slack_of(const rb_combination *c, int v);
/* Whether the row only bounds a continuous column by an integer one. */
bool rb_is_variable_bound(const rb_combination *c, int row);
/* Whether this row of the model is tight, and more than that. */
bool rb_starts_path(const rb_combination *c, int row);
/* The column's shortest tight row in the model that is none of the `used`, and not of a far other scale; or
 * -1. */
int rb_row_to_cancel(const rb_combination *c, int column, const int *used, int count);

/* Proposes  Σ entry·(v - origin) >= lower,  with each row's activity written out. */
void rb_begin_cut(rb_combination *c, double lower);
void rb_add_to_cut(rb_combination *c, int v, double entry, double origin);
bool rb_end_cut(rb_combination *c);

/* mir.c: proposes the deepest mixed-integer rounding that it finds, of the sum as it stands or if it
 * `may_scale` of its multiples too. False if there is none. */
bool rb_round_combination(rb_combination *c, bool may_scale);

/* The separators that work on such sums. */
void rb_separate_mir_cuts(rb_combination *c);
void rb_separate_flow_paths(rb_combination *c);

#endif
