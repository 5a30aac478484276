/* The check of a result's status against its gap. */
#include "verify/verify.h"

const char *rb_gap_fault(rb_pool *pool, const rb_problem *problem, const rb_options *options, double near,
                         const rb_result *result)
{
    const double gap = rb_relative_gap(result->worst_case, result->best_bound);
    if (rb_sense(problem) * (result->best_bound - result->worst_case) > near)
        return "the best bound is beyond the solution's own worst case";
    if (gap != result->gap && !(fabs(gap - result->gap) <= 1e-6 * gap + 1e-12))
        return rb_format(pool, "the gap is %.6g, not %.6g", gap, result->gap);
    if (result->status == ROBUSTD_OPTIMAL && gap > options->gap + 1e-9)
        return rb_format(pool, "it is called optimal with a gap of %.6g, above the %.6g asked for", gap,
                         options->gap);
    return NULL;
}
