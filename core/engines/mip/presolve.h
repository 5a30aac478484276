/* Presolve: a smaller model with the same solutions. It makes no dual reductions, since the caller may
 * judge solutions by another measure than their linear cost. */
#ifndef RB_PRESOLVE_H
#define RB_PRESOLVE_H

#include "base/limits.h"
#include "base/model.h"

typedef struct {
    rb_model model;
    int *original; /* per column that is left */
    int *reduced;  /* per original column; -1 if it is fixed */
    double *full;  /* per original column; holds the fixed values */
} rb_presolved;

/* Narrows the model's own bounds as it goes. False if there is no solution. */
bool rb_presolve(rb_pool *pool, rb_limits *limits, const rb_model *model, rb_presolved *out);

#endif
