/* The algebra of a product of cones, with Nesterov and Todd's scaling W, for which W z = W⁻¹ s = λ. A vector
 * has first the entries of some equations, which these functions set to 0; then entries that must not be
 * negative; and then those of each second-order cone  v₀ >= |v₁|. */
#ifndef RB_CONES_H
#define RB_CONES_H

#include "base/sparse.h"

typedef struct {
    int equations, linear; /* the second counts the first too */
    int count, *start;     /* of the second-order cones; the last start is the vector's size */
    double *w;             /* W's diagonal for linear entries; for a cone, the point that gives its W */
    double *eta;           /* per cone: the factor of its W */
} rb_cones;

void rb_scale_cones(rb_cones *k, const double *s, const double *z);
/* out = W v, or with a power of -1, W⁻¹ v. They may be the same. */
void rb_apply_scaling(const rb_cones *k, int power, const double *v, double *out);
/* Adds the Jordan product of u and v to `out`. */
void rb_add_cone_product(const rb_cones *k, const double *u, const double *v, double *out);
/* Replaces v by the vector whose product with λ it is. */
void rb_divide_in_cones(const rb_cones *k, const double *lambda, double *v);
/* Adds this multiple of the product's identity. */
void rb_shift_in_cones(const rb_cones *k, double amount, double *v);
/* The largest multiple of the identity that v exceeds; negative if v is outside. */
double rb_depth_in_cones(const rb_cones *k, const double *v);
/* The longest step from v, which is inside, along the direction. */
double rb_step_in_cones(const rb_cones *k, const double *v, const double *direction);

#endif
