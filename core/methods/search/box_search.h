/* Branch and bound over a few real parameters, such as a budget's dual multiplier θ. With the parameters
 * fixed, the robust problem is a nominal one. Over a box of them, one nominal problem gives a lower bound.
 * Each solution has its own best point in the first box, and a box's bound need hold only for the
 * solutions whose point it contains. docs/methods.md has the proofs. */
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

/* How boxes turn into nominal costs. An implementation embeds this as the first member of its own state. */
typedef struct rb_box_family {
    int parameters;
    /* Fills the box's costs, and gives the constant to add. It may skip the variables that `fixed` excludes.
     */
    double (*costs)(const struct rb_box_family *family, const rb_parameter_box *box, const signed char *fixed,
                    double *costs);
    /* The split that best tightens the bound at this point. */
    rb_split (*split)(rb_pool *pool, const struct rb_box_family *family, const rb_parameter_box *box,
                      rb_sparse x);
    bool is_range_of_theta; /* the one parameter is the θ of a set with one row */
} rb_box_family;

void rb_search_boxes(rb_run *run, const rb_box_family *family, rb_parameter_box first);

/* theta_search.c and variance_search.c */

/* The two families: for a polyhedron, and for an ellipsoid of independent costs. Each fills in its first
 * box. */
const rb_box_family *rb_theta_boxes(rb_pool *pool, const rb_set *set, rb_parameter_box *first);
const rb_box_family *rb_variance_intervals(rb_pool *pool, const rb_set *set, rb_parameter_box *first);

/* enumeration.c */

/* Passes every solution below the cutoff to the callbacks, and returns a bound, as rb_mip_solve does. The
 * problem must have a linear model, or an oracle that obeys fixings. */
double rb_enumerate_solutions(rb_run *run, const double *costs, const signed char *fixed,
                              rb_mip_callbacks *callbacks);

#endif
