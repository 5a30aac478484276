/* Branch and bound over a few real parameters. Once they are known, the robust problem is a nominal one;
 * over a box of them, one nominal problem bounds it. Every solution belongs to some point of the first
 * box, and a box need only bound the solutions that belong to it. */
#ifndef RB_BOX_SEARCH_H
#define RB_BOX_SEARCH_H

#include "methods/method.h"

enum { RB_MOST_PARAMETERS = 6 };

typedef struct {
    double low[RB_MOST_PARAMETERS], high[RB_MOST_PARAMETERS];
} rb_parameter_box;

typedef struct {
    int parameter;
    double at;
    double loss; /* how much of the point's worst case the box's costs leave out; 0 if there is no split */
} rb_split;

/* Users embed it first in their own state. */
typedef struct rb_box_family {
    int parameters;
    /* Fills the box's costs, and gives the constant to add. It may skip the variables that `fixed` excludes.
     */
    double (*costs)(const struct rb_box_family *family, const rb_parameter_box *box, const signed char *fixed,
                    double *costs);
    /* The split that best tightens the bound at this point. */
    rb_split (*split)(const struct rb_box_family *family, const rb_parameter_box *box, rb_sparse x);
    bool is_range_of_theta; /* the one parameter is the θ of a set with one row */
} rb_box_family;

void rb_search_boxes(rb_run *run, const rb_box_family *family, rb_parameter_box first);

/* theta_search.c and variance_search.c: the families, for a set that suits them. Each fills its first box. */
const rb_box_family *rb_theta_boxes(rb_pool *pool, const rb_set *set, rb_parameter_box *first);
const rb_box_family *rb_variance_intervals(rb_pool *pool, const rb_set *set, rb_parameter_box *first);

/* enumeration.c: shows the goal every solution below its cutoff, as rb_mip_solve does, for a problem with
 * rows or one that obeys fixings. Gives the bound. */
double rb_enumerate_solutions(rb_run *run, const double *costs, const signed char *fixed,
                              rb_mip_callbacks *callbacks);

#endif
