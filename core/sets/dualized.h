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

/* `nominal` is the problem's model, perhaps with narrower bounds. Without `for_solving` this is the
 * textbook's model, with θ and y in the costs' units. With it, θ and y are scaled to be independent of the
 * costs' size, and get finite bounds that no optimal solution reaches. */
rb_dualized rb_dualize(rb_pool *pool, const rb_model *nominal, const rb_set *set, bool for_solving);

/* The same for any set. If it has no linear dual, this is an outer approximation: the model gains one column
 * z, for unit·z >= δ·Fᵀx, and a search adds that row for each scenario δ that it finds violated. */
rb_dualized rb_robust_model(rb_pool *pool, const rb_model *nominal, const rb_set *set);

/* Whether the set's entries differ so much that the small ones are lost in the model's tolerances, on a
 * variable whose range is wide enough for that to matter. */
bool rb_hides_costs(const rb_model *model, const rb_set *set);
/* How much of a search's bound may be rounding error: that of the scenarios' costs at x, plus that of the
 * rows' sides times these multipliers. */
double rb_worth_of_last_digits(const rb_model *model, const rb_set *set, rb_sparse x, rb_sparse multipliers);

#endif
