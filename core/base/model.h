/* Linear constraints: row_lower <= R x <= row_upper, lower <= x <= upper. No bound is an infinity. */
#ifndef RB_MODEL_H
#define RB_MODEL_H

#include "base/sparse.h"

typedef struct rb_model rb_model;

/* Lazy rows: rows of a model that are too many to list, and so are generated when a point violates them. */
typedef struct {
    /* Adds to `cuts` some rows that the dense x violates by more than 1e-6. For an integer x it must find one
     * if there is any; for a fractional x it may miss some. NULL if the model has no lazy rows. */
    void (*separate)(rb_pool *pool, const void *context, const double *x, rb_model *cuts);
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

/* A model is built by adding columns and rows to an all-zero one, and finishing it. */
int rb_model_add_column(rb_pool *pool, rb_model *model, double lower, double upper, bool integer);
/* Ends the open line of by_row. Entries for one column are added up, so no row holds a column twice. */
void rb_model_end_row(rb_pool *pool, rb_model *model, double lower, double upper);
void rb_model_add_row(rb_pool *pool, rb_model *model, rb_sparse entries, double lower, double upper);
void rb_model_finish(rb_pool *pool, rb_model *model);
/* 0/1 columns and no rows. */
rb_model rb_binary_model(rb_pool *pool, int columns);
/* Gives the model these columns' entries, in rows that all have the same bounds. */
void rb_model_set_columns(rb_pool *pool, rb_model *model, rb_matrix by_column, int rows, double lower,
                          double upper);
/* A copy that can take more rows and columns; it must be finished again. */
rb_model rb_model_copy(rb_pool *pool, const rb_model *model);
/* A finished copy, with the other's rows after its own. */
rb_model rb_model_with_rows(rb_pool *pool, const rb_model *model, const rb_model *other);
/* These rows, with only the columns that are in them. */
rb_model rb_model_of_rows(rb_pool *pool, const rb_model *model, rb_indices rows);
/* The directions in which its relaxation goes on for ever, up to length 1. */
rb_model rb_recession_cone(rb_pool *pool, const rb_model *model);

bool rb_has_integers(const rb_model *model);
/* The largest decimal of up to three places that line·x is always a multiple of, or 0. A line without indices
 * has an entry for each column. */
double rb_step_of(const rb_model *model, rb_sparse line);
/* Whether its costs, or a row's entries, differ so much in size that a search with fixed tolerances can lose
 * solutions, and call what is left optimal or infeasible. */
bool rb_is_badly_scaled(const rb_model *model, const double *costs);
/* Whether a column without a bound has so small an entry that a search takes it for 0, and so can miss a
 * direction in which the model goes on for ever. */
bool rb_hides_rays(const rb_model *model);
/* Whether every column has both its bounds. */
bool rb_is_boxed(const rb_model *model);
/* The first column with no value between its bounds, or -1. */
int rb_empty_column(const rb_model *model);
/* Whether a column has no value, or a row no activity, between its own two bounds. */
bool rb_has_empty_range(const rb_model *model);
/* How far beyond rounding the columns' bounds keep the row above its range, or below it (negative); else 0.
 */
double rb_miss_of_row(const rb_model *model, int row);
/* Whether the row has a column without a bound, and no multiple of its step lies in its range. Branching
 * would never find that out. */
bool rb_steps_over_range(const rb_model *model, int row);
/* The first row that misses its range or steps over it, or -1. */
int rb_hopeless_row(const rb_model *model);
/* Costs for a search that any solution ends. They draw each column to a bound of its own, and unlike none at
 * all they leave the dual simplex few ties to stall on. */
void rb_anchor_costs(const rb_model *model, double *costs);

bool rb_is_within_bounds(rb_pool *pool, const rb_model *model, rb_sparse x);
/* What a row's tolerance at the dense x is a share of: max(1, |side|), but less where the row's own terms,
 * and what they could be for values like those of x, are smaller than 1. */
double rb_scale_of_side(const rb_model *model, rb_sparse row, const double *x, double side);
/* The first row that the dense x breaks, or -1. A row of integer variables is held as base/rounding.h says,
 * and one with a continuous variable to `tolerance` times that scale. */
int rb_broken_row(const rb_model *model, const double *x, double tolerance);
/* Whether the dense x violates a lazy row. */
bool rb_breaks_lazy_row(rb_pool *pool, const rb_model *model, const double *x);
/* The first row that x misses by over a hundredth of the term of a variable of size 1 or more, or -1. A
 * tolerance allows that where the row's terms differ vastly, and then decides the variable's value. Fills in
 * the miss. */
int rb_row_hiding_a_term(const rb_model *model, const double *x, double *miss);

/* The bound on costs·x that any multipliers prove for the numbers as given, as a result's `relaxation` has
 * it. Those with a sign that their row forbids are set to 0 first, and if need be those that are mere
 * rounding. Fills `reduced` with the reduced costs. */
double rb_lagrangian_bound(const rb_model *model, const double *costs, double *multipliers, double *reduced);

#endif
