/* The robust counterpart: a model whose points, on the problem's own columns, are those that keep every
 * uncertain row in its worst case. A row's reach is replaced by its dual, as the costs' is in dualized.h. The
 * norm that an ellipsoid leaves is a cone, which the model holds only through cuts. */
#ifndef RB_COUNTERPART_H
#define RB_COUNTERPART_H

#include "sets/dual.h"

/* Its columns and rows begin with the problem's. */
typedef struct {
    rb_model model;
    /* The problem's rows with two sides keep the upper one. The lower ones are the rows that come next. */
    rb_indices ranges;
    int range_rows; /* those, and perhaps as many more in the same order, which limit the reach */
    /* If it is for solving: from here on, a column for each uncertain row, which adds to its reach. They are
     * fixed at 0. */
    int first_pad;
    int cone_count;
    rb_cone *cones;
} rb_counterpart;

/* `for_solving` is as for rb_dualize. */
rb_counterpart rb_counterpart_of(rb_pool *pool, const rb_model *nominal, const rb_uncertain_rows *rows,
                                 bool for_solving);
/* The same with the worst case of the costs, whose set is over the problem's columns. Gives the costs. */
double *rb_price_counterpart(rb_pool *pool, rb_counterpart *counterpart, const rb_set *set);

#endif
