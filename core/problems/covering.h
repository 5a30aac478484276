/* Algorithms for any model of 0/1 columns whose rows each need one of them: set cover and vertex cover. */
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

/* cover_relaxation.c */
rb_answer rb_cover_relax(rb_oracle *oracle, const rb_query *query);
/* cover_local_search.c */
rb_answer rb_cover_improve(rb_oracle *oracle, const double *costs, rb_sparse solution, long effort);

#endif
