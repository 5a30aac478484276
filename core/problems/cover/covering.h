/* Algorithms for covering models, in which the columns are 0/1 and each row needs at least one of its
 * columns: set cover and vertex cover. */
#ifndef RB_COVERING_H
#define RB_COVERING_H

#include "problems/problem.h"

/* covering.c */
rb_answer rb_cover_greedily(rb_oracle *oracle, const double *costs);
rb_answer rb_cover_complete(rb_oracle *oracle, const double *costs, rb_sparse point);
rb_answer rb_cover_sample(rb_oracle *oracle, const rb_sparse *points, const double *weights, int count);
/* The α of rb_cover_sample. */
double rb_cover_sampling_ratio(int rows);
/* The first row that no column covers, or -1. */
int rb_uncoverable_row(const rb_model *model);

/* A core problem: a small, promising subset of the columns. */
typedef struct {
    int *columns; /* in the whole problem */
    double *costs;
    rb_matrix by_column;
} rb_cover_core;

/* The core of the columns marked in `kept`, and of each row's `per_row` columns of least rank. A column of
 * infinite rank is never chosen. */
rb_cover_core rb_choose_core(rb_pool *pool, const rb_model *model, const double *costs, const double *ranks,
                             int per_row, bool *kept);

/* relaxation.c */
rb_answer rb_cover_relax(rb_oracle *oracle, const rb_query *query);
/* The multipliers of the last relaxation; NULL if there was none. */
const double *rb_cover_multipliers(const rb_oracle *oracle);
/* A cover that holds the given columns, by fixing those that the Lagrangian relaxation favours, a few at a
 * time. */
rb_answer rb_cover_dive(rb_oracle *oracle, const double *costs, rb_sparse kept);

/* local_search.c */
rb_answer rb_cover_improve(rb_oracle *oracle, const double *costs, rb_sparse solution, double work);

#endif
