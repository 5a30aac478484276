/* What the adaptive variables should be, once the parameters are known. */
#ifndef RB_DECIDE_H
#define RB_DECIDE_H

#include "job.h"

typedef struct {
    const char *reason; /* why there is no response that keeps the rows; or NULL */
    rb_indices waiting; /* the adaptive variables that see a parameter which is still unknown */
    rb_sparse response; /* the others */
    double value;       /* in the job's sense; NaN unless all is known, and there is a response */
    const char
        *outside; /* why the values are not in the set, so that nothing was promised for them; or NULL */
} rb_decision;

/* Refuses a job without parameters. */
void rb_require_something_to_decide(rb_pool *pool, const rb_job *job, const char *pointer);
/* Follows the result's rule if it has one, and otherwise finds the best response. Only a rule can do with
 * some `values` unknown, which are then NaN. Errors name `pointer` as their place. */
rb_decision rb_decide(rb_pool *pool, const rb_job *job, const rb_result *result, const double *values,
                      const char *pointer);

#endif
