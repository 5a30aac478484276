/* GLPK's branch and cut. It is slower than ours and shares no code with it, which makes it a second opinion.
 */
#ifndef RB_GLPK_MIP_H
#define RB_GLPK_MIP_H

#include "engines/lp.h"

typedef struct {
    rb_lp_status status; /* it is "optimal" within the gap */
    double bound;
    double *x; /* its best point, integer to 1e-9; or NULL */
} rb_glpk_verdict;

/* Minimizes costs·x + offset. GLPK is unreliable where a row's entries differ by a factor over 1e5, or the
 * costs by 1e7. On such a model this may return a point, but no bound or verdict. */
rb_glpk_verdict rb_glpk_mip(rb_pool *pool, rb_limits *limits, const rb_model *model, const double *costs,
                            double offset, double gap);

#endif
