/* Second-order cone programs, by a primal-dual interior-point method. Its answer is accurate to about nine
 * digits and proves nothing, so callers check the point, and derive their bound from the multipliers. */
#ifndef RB_CONE_PROGRAM_H
#define RB_CONE_PROGRAM_H

#include "base/limits.h"
#include "base/model.h"

typedef struct {
    rb_model model; /* taken as continuous */
    const double *costs;
    /* Each line is a cone. Its first term, which is its entry times its column, is at least the norm of the
     * others. */
    rb_matrix cones;
} rb_cone_program;

typedef struct {
    double *x;           /* NULL if it found no optimum */
    double *snapped;     /* the same, with each column whose bound binds exactly at it */
    double *multipliers; /* per row */
    double *normals;     /* per entry of the cones: multipliers, which lie in the cone themselves */
} rb_cone_solution;

rb_cone_solution rb_solve_cone_program(rb_pool *pool, rb_limits *limits, const rb_cone_program *program);

#endif
