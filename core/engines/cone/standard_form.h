/* A cone program as: minimize c·x, with M x + s = h and s in a product of cones. Fixed columns are gone,
 * and the rest is scaled so that M's rows and columns are of like size. */
#ifndef RB_STANDARD_FORM_H
#define RB_STANDARD_FORM_H

#include "engines/cone/cone_program.h"
#include "engines/cone/cones.h"

typedef struct {
    int columns;
    rb_matrix rows;
    double *costs, *sides;
    rb_cones cones;

    int *column_of; /* per column of the program; -1 if it is fixed */
    /* Per linear row: its origin, a column's bound or after those a row's side; with 1 if that is an upper
     * one, and -1 if it is a lower one. */
    rb_sparse origins;
    double *column_scale, *row_scale, cost_scale, side_scale;
} rb_standard_form;

rb_standard_form rb_standard_form_of(rb_pool *pool, const rb_cone_program *program);
/* Takes a solution of the form back to the program. */
rb_cone_solution rb_unscaled_solution(rb_pool *pool, const rb_cone_program *program,
                                      const rb_standard_form *form, const double *x, const double *s,
                                      const double *z);

#endif
