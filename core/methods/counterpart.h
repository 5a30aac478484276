/* The robust counterpart: a model whose points, projected on the problem's columns, are those that meet
 * every uncertain row in its worst case. Each row's inner maximization is replaced by its dual, as
 * sets/dualized.h does for the costs. An ellipsoid's dual has a second-order cone, which the model
 * enforces only through cuts. */
#ifndef RB_COUNTERPART_H
#define RB_COUNTERPART_H

#include "sets/dual.h"

/* Its columns and rows begin with the problem's. */
typedef struct {
    rb_model model;
    /* The problem's rows that have two sides. Each keeps its upper side, and its lower side becomes one of
     * the rows that follow the problem's. */
    rb_indices ranges;
    int range_rows; /* how many such rows follow; perhaps twice as many, with a second set that limits the
                       reach */
    /* With `for_solving`: the first of the padding columns, one per uncertain row. They are fixed at 0,
     * and raising one tightens its row. */
    int first_pad;
    int cone_count;
    rb_cone *cones;
} rb_counterpart;

/* `for_solving` is as for rb_dualize. */
rb_counterpart rb_counterpart_of(rb_pool *pool, const rb_model *nominal, const rb_uncertain_rows *rows,
                                 bool for_solving);
/* Adds the dual of the costs' worst case to the counterpart, and returns the objective. */
double *rb_price_counterpart(rb_pool *pool, rb_counterpart *counterpart, const rb_set *set);

#endif
