/* Rows whose coefficients may move, up or down, by F δ for any δ in a set. Such a row holds if
 *
 *     lower + reach(x) <= a·x <= upper - reach(x),   reach(x) = the most that (F δ)·|x| can be.
 *
 * Under a two-sided set, x stands in place of |x|. */
#ifndef RB_UNCERTAIN_ROWS_H
#define RB_UNCERTAIN_ROWS_H

#include "sets/set.h"

typedef struct {
    int row;
    /* The variables that occur in the row or in its set, ascending, with their coefficients. A model may
     * have thousands of short rows, so the set is indexed by these terms, and not by all variables. Its
     * base is 0. */
    rb_sparse terms;
    rb_set set;
    bool is_narrow; /* the set is rb_is_one_spread, so `terms` lists only the variables involved */
} rb_uncertain_row;

typedef struct {
    int count;
    rb_uncertain_row *items;
} rb_uncertain_rows;

/* Whether its certificate needs a y for the variables that are none of its terms. */
static inline bool rb_needs_other_y(const rb_uncertain_row *row)
{
    return row->is_narrow && !row->set.shape.has_ellipsoid;
}

/* rows.c */

/* Refuses, at this place, a row that is not there or is an equation. */
void rb_require_inequality(rb_pool *pool, const rb_problem *problem, int row, const char *pointer);
/* Whether the row has a finite side, and is no equation. */
bool rb_is_inequality(const rb_model *model, int row);
void rb_append_row(rb_pool *pool, rb_uncertain_rows *rows, rb_uncertain_row row);
/* `set` is a box, a budget or an ellipsoid, with no vector; `spread` is its deviations or its std_dev. */
void rb_add_spread_row(rb_pool *pool, const rb_problem *problem, int row, rb_set set, rb_sparse spread,
                       rb_uncertain_rows *rows);
/* `set` is over all the variables, and not yet prepared. It may live in a shorter-lived pool only if
 * rb_is_one_spread. */
void rb_add_uncertain_row(rb_pool *pool, const rb_problem *problem, int row, rb_set set,
                          rb_uncertain_rows *rows);
/* Whether one vector describes the set: the deviations of a box or a budget, or an ellipsoid's std_dev. */
bool rb_is_one_spread(const rb_set *set);
/* A spread of `share` times the absolute value of each of the row's coefficients. */
rb_sparse rb_relative_spread(rb_pool *pool, const rb_problem *problem, int row, double share);
/* A narrow row's deviations or std_dev, by variable and without zeros. */
rb_sparse rb_spread_of(rb_pool *pool, const rb_uncertain_row *row);
/* Refuses a row that is listed twice. */
void rb_require_distinct_rows(rb_pool *pool, const rb_problem *problem, const rb_uncertain_rows *rows);

/* row_worst_case.c. x is dense. */

typedef struct {
    double usual, reach;
    double proved; /* the reach as the adversary's multipliers bound it */
    double theta;  /* for a set with one constraint, its multiplier */
    double *shift; /* per term: the move that raises a·x by the reach */
} rb_row_worst_case;

rb_row_worst_case rb_row_worst_case_at(rb_pool *pool, const rb_uncertain_row *row, const double *x);
/* The row's activity and sides as people read them: a site's capacity is its limit, and not a term. */
typedef struct {
    double usual, lower, upper;
} rb_row_figures;
rb_row_figures rb_figures_of(const rb_problem *problem, const rb_uncertain_row *row, const double *x);
/* The coefficients a + sign·shift, without zeros. */
rb_sparse rb_shifted_row(rb_pool *pool, const rb_uncertain_row *row, const double *shift, double sign);
/* The sum of the absolute values of all terms in the row and its reach, which tolerances are relative to. */
double rb_size_of_terms(const rb_uncertain_row *row, const double *x);
/* How far a certificate's reach may take the row past this side. The checker's tolerance is 1e-6, and the
 * searches keep to less. */
double rb_allowed_excess(const rb_model *model, const rb_uncertain_row *row, const double *x, double side,
                         double reach, double tolerance);
/* How far the worst case passes the row's upper side, or its lower one (negative). 0 if the row holds, to
 * the tolerance of rb_broken_row. */
double rb_excess_of(rb_pool *pool, const rb_model *model, const rb_uncertain_row *row, const double *x,
                    double tolerance);
/* A quick test of whether x is no solution, or some scenario breaks a row. False does not mean that x can
 * be certified. */
bool rb_is_refuted(rb_pool *pool, const rb_problem *problem, const rb_uncertain_rows *rows, rb_sparse x);
/* The index in `rows` of the first one that does not hold, or -1. */
int rb_broken_uncertain_row(rb_pool *pool, const rb_model *model, const rb_uncertain_rows *rows, rb_sparse x,
                            double tolerance);
/* As rb_solution_fault, and with these rows in their worst case. */
const char *rb_robust_fault(rb_pool *pool, const rb_problem *problem, const rb_uncertain_rows *rows,
                            rb_sparse x);

#endif
