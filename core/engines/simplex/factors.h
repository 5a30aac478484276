/* The basis as a product L U of sparse triangular factors. Step k eliminates the column at position_at[k]
 * with row row_at[k]. */
#ifndef RB_FACTORS_H
#define RB_FACTORS_H

#include "engines/simplex/simplex.h"

typedef struct {
    int *row_at, *position_at; /* per step */
    double *reciprocal;        /* of each step's pivot */
    int slack_steps;           /* the first steps are those of the basic slacks, and have no entries */
    rb_matrix lower;           /* L's columns that are not empty, indexed by row */
    int *lower_row;            /* the pivot's row for each of them */
    rb_matrix upper;           /* U's column for each later step, indexed by row */
    rb_matrix upper_by_row;    /* the same entries for each row, indexed by position */
} rb_factors;

/* Factors the basis into `factors`, whose arrays the caller has allocated. A linearly dependent column is
 * replaced by a slack. */
void rb_factor_basis(rb_simplex *s, rb_factors *factors);

#endif
