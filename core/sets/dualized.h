/* The robust problem over a polyhedron or scenarios as one linear model: the problem's own columns and rows
 * come first, then θ, y, and for each coordinate r a multiple of the row  (Aᵀθ + y - Fᵀx)_r >= 0. */
#ifndef RB_DUALIZED_H
#define RB_DUALIZED_H

#include "sets/set.h"

typedef struct {
    rb_model model;
    double *costs;
    int first_y; /* the θ columns lie between the problem's and these */
    /* Per row after the problem's: its coordinate, and the δ for each unit of its multiplier. */
    rb_sparse coordinates;
    double unit; /* of the epigraph column, in an outer approximation; else 0 */
} rb_dualized;

/* `nominal` is the problem's model, perhaps with narrower bounds. The textbook's model has θ and y in the
 * costs' units. The one `for_solving` has them unitless, whatever the costs' size, and within bounds that
 * a best solution never reaches. */
rb_dualized rb_dualize(rb_pool *pool, const rb_model *nominal, const rb_set *set, bool for_solving);

/* The same for any set. If it has no linear dual, this is an outer approximation: the model gains one column
 * z, for unit·z >= δ·Fᵀx, and a search adds that row for each scenario δ that it finds violated. */
rb_dualized rb_robust_model(rb_pool *pool, const rb_model *nominal, const rb_set *set);

/* A search's model holds all of the set in rows of one scale, so small costs drown in large ones. Within
 * near bounds that error is allowed for, but not on a variable that can go far. */
bool rb_hides_costs(const rb_model *model, const rb_set *set);
/* How much a search's bound can owe to the last digits of the scenarios' costs at x, and to those of the
 * rows' sides at these prices. */
double rb_worth_of_last_digits(const rb_model *model, const rb_set *set, rb_sparse x, rb_sparse multipliers);

#endif
