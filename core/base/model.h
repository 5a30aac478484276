/* A linear model without an objective: row_lower <= R x <= row_upper, lower <= x <= upper, and some
 * columns integer. A missing bound is ±INFINITY. */
#ifndef RB_MODEL_H
#define RB_MODEL_H

#include "base/sparse.h"

typedef struct rb_model rb_model;

/* Lazy rows: rows of a model that are too many to list, and so are generated when a point violates them. */
typedef struct {
    /* Adds to `cuts` some rows that the dense x violates by more than 1e-6. For an integer x it must find one
     * if there is any; for a fractional x it may miss some. The rows hold for all solutions, but may be
     * weaker beyond the bounds of `model`, whose separator this is. NULL if the model has no lazy rows. */
    void (*separate)(rb_pool *pool, const rb_model *model, const double *x, rb_model *cuts);
    const void *context;
} rb_separator;

struct rb_model {
    int columns;
    rb_matrix by_row, by_column;
    double *row_lower, *row_upper;
    double *lower, *upper;
    bool *integer;
    rb_separator lazy; /* over the leading columns, so it stays valid as columns are added */
};

/* To build a model, start from a zeroed one, add columns and rows, and call rb_model_finish, which fills
 * `by_column`. This returns the new column's index. */
int rb_model_add_column(rb_pool *pool, rb_model *model, double lower, double upper, bool integer);
/* Makes a row of the entries added to `by_row` since the last one. Entries for the same column are summed,
 * so no row holds a column twice. */
void rb_model_end_row(rb_pool *pool, rb_model *model, double lower, double upper);
void rb_model_add_row(rb_pool *pool, rb_model *model, rb_sparse entries, double lower, double upper);
void rb_model_finish(rb_pool *pool, rb_model *model);
/* 0/1 columns and no rows. */
rb_model rb_binary_model(rb_pool *pool, int columns);
/* Builds the matrix from its columns instead. All rows get the same two sides. */
void rb_model_set_columns(rb_pool *pool, rb_model *model, rb_matrix by_column, int rows, double lower,
                          double upper);
/* A copy that can take more rows and columns; it must be finished again. */
rb_model rb_model_copy(rb_pool *pool, const rb_model *model);
/* A copy whose columns' bounds may be changed. It shares the rest. */
rb_model rb_with_own_bounds(rb_pool *pool, const rb_model *model);
/* A finished copy of `model`, followed by the rows of `other`. */
rb_model rb_model_with_rows(rb_pool *pool, const rb_model *model, const rb_model *other);
/* The submodel of these rows, and of the columns that occur in them. */
rb_model rb_model_of_rows(rb_pool *pool, const rb_model *model, rb_indices rows);
/* The recession cone of the linear relaxation, cut off at length 1. */
rb_model rb_recession_cone(rb_pool *pool, const rb_model *model);

bool rb_has_integers(const rb_model *model);
bool rb_has_continuous(const rb_model *model);
/* The largest number of up to three decimals that divides line·x at every solution, or 0 if there is none.
 * A `line` without indices is dense. */
double rb_step_of(const rb_model *model, rb_sparse line);
/* Whether its costs, or a row's entries, differ so much in size that a search with fixed tolerances can lose
 * solutions, and call what is left optimal or infeasible. */
bool rb_is_badly_scaled(const rb_model *model, const double *costs);
/* Whether an unbounded column has an entry so small that a search takes it for 0, and so may miss a ray. */
bool rb_hides_rays(const rb_model *model);
/* Whether every column has both its bounds. */
bool rb_is_boxed(const rb_model *model);
/* The first column with no value between its bounds, or -1. */
int rb_empty_column(const rb_model *model);
/* Whether some column or row has its lower bound above its upper one, or leaves no value between them. */
bool rb_has_empty_range(const rb_model *model);
/* How far the columns' bounds alone force the row's activity above its upper side (positive) or below its
 * lower side (negative). 0 if the row can hold, up to rounding. */
double rb_miss_of_row(const rb_model *model, int row);
/* Whether the row has an unbounded column, and no multiple of rb_step_of lies between its sides, as in 2x
 * - 2y = 1. Branching would never prove that. */
bool rb_steps_over_range(const rb_model *model, int row);
/* The first row that either of the last two functions shows to be infeasible, or -1. */
int rb_hopeless_row(const rb_model *model);
/* Fills `costs` for a feasibility search. They pull each column towards one of its bounds, because with
 * all costs 0 the dual simplex stalls on ties. */
void rb_anchor_costs(const rb_model *model, double *costs);

bool rb_is_within_bounds(rb_pool *pool, const rb_model *model, rb_sparse x);
/* The size to which a row's relative tolerance applies at the dense x. It is max(1, |side|), or less if
 * the row's terms are all well below 1. */
double rb_scale_of_side(const rb_model *model, rb_sparse row, const double *x, double side);
/* How far the dense x lies beyond the row's sides; negative within them. */
static inline double rb_row_violation(const rb_model *model, int i, const double *x)
{
    const double activity = rb_dot(rb_line(&model->by_row, i), x);
    return rb_max(model->row_lower[i] - activity, activity - model->row_upper[i]);
}
/* The first row that the dense x violates, or -1. A row of integer variables has the tolerance of
 * base/rounding.h, and any other has `tolerance` times rb_scale_of_side. */
int rb_broken_row(const rb_model *model, const double *x, double tolerance);
/* The same test, of one row that the model need not have. */
bool rb_breaks_row(const rb_model *model, rb_sparse row, rb_interval sides, const double *x,
                   double tolerance);
/* Whether the dense x violates a lazy row. */
bool rb_breaks_lazy_row(rb_pool *pool, const rb_model *model, const double *x);
/* Where a row's terms differ vastly in size, a whole term can hide in the row's tolerance. Returns the
 * first row that x violates by over 1% of the term of a variable with |x_j| >= 1, or -1. Sets `miss` to
 * the violation. */
int rb_row_hiding_a_term(const rb_model *model, const double *x, double *miss);

/* The lower bound on costs·x that these row multipliers prove, as a result's `relaxation` reports it.
 * First zeroes the multipliers whose sign needs a side that their row lacks and, if need be, those that
 * are only rounding noise. Fills `reduced` with the reduced costs. */
double rb_lagrangian_bound(const rb_model *model, const double *costs, double *multipliers, double *reduced);

#endif
