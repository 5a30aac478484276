/* The basis as a product L U of sparse triangular factors. Step k eliminates the column at position_at[k]
 * with row row_at[k]. The factors leave out their diagonals, and their lines and entries go by step. */
#ifndef RB_FACTORS_H
#define RB_FACTORS_H

#include "engines/simplex/simplex.h"

typedef struct {
    int *row_at, *position_at; /* per step */
    int *step_of_row, *step_of_position;
    double *reciprocal;     /* of each step's pivot */
    int slack_steps;        /* the first steps are those of the basic slacks, and have empty columns */
    rb_matrix lower, upper; /* by columns */
    rb_matrix lower_by_row, upper_by_row;
} rb_factors;

/* Factors the basis into `factors`, whose arrays the caller has allocated. A linearly dependent column is
 * replaced by a slack. */
void rb_factor_basis(rb_simplex *s, rb_factors *factors);

#endif
