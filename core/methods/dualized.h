/* The robust problem over a polyhedron or scenarios as one linear model: the problem's own columns and rows
 * come first, then θ, y, and for each coordinate r the row  reach·(Aᵀθ - Fᵀx)_r + y_r >= 0. */
#ifndef RB_DUALIZED_H
#define RB_DUALIZED_H

#include "job.h"

typedef struct {
    rb_model model;
    double *costs;
    int first_y;     /* the θ columns lie between the problem's and these */
    int *coordinate; /* per row after the problem's */
} rb_dualized;

/* `nominal` is the problem's model, perhaps with narrower bounds. With `boxed`, θ and y get the upper
 * bounds that some best solution obeys. */
rb_dualized rb_dualize(rb_pool *pool, const rb_model *nominal, const rb_set *set, bool boxed);
/* The least and the most of (Fᵀx)_r within the model's bounds. */
void rb_exposure_range(const rb_model *model, const rb_set *set, int r, double *least, double *most);

#endif
