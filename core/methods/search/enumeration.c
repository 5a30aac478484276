/* Lists the solutions below a cutoff: by branch and cut where there are rows, else by Lawler's partition. */
#include "methods/search/box_search.h"

#include <math.h>

/* The solutions other than x fall into parts by the first free variable at which they differ from it. */
static double partition(rb_run *run, const double *costs, const signed char *inherited,
                        rb_mip_callbacks *callbacks)
{
    const int n = run->instance.problem->variables;
    rb_pool *scratch = rb_pool_open(run->pool);
    signed char *fixed = RB_COPY(scratch, inherited, n);
    const rb_answer answer =
        rb_optimize(run, &(rb_query){.costs = costs, .fixed = fixed, .cutoff = callbacks->cutoff});
    double bound = answer.bound;
    if (answer.found && bound < callbacks->cutoff - callbacks->slack) {
        const double *x = rb_dense_of(scratch, answer.x, n);
        callbacks->found(callbacks, answer.x);
        bound = INFINITY;
        for (int k = 0; k < (run->instance.problem->type->has_equal_sizes ? n : 2 * n); k++) {
            const int j = k % n;
            if (fixed[j] != RB_FREE || (x[j] == 1) != (k < n))
                continue;
            if (callbacks->give_up || rb_poll(run->limits) ||
                answer.bound >= callbacks->cutoff - callbacks->slack) {
                bound = answer.bound;
                break;
            }
            fixed[j] = x[j] == 1 ? RB_AT_LOWER : RB_AT_UPPER;
            bound = rb_min(bound, partition(run, costs, fixed, callbacks));
            fixed[j] = x[j] == 1 ? RB_AT_UPPER : RB_AT_LOWER;
        }
    }
    rb_pool_close(scratch);
    return rb_min(bound, callbacks->cutoff);
}

double rb_enumerate_solutions(rb_run *run, const double *costs, const signed char *fixed,
                              rb_mip_callbacks *callbacks)
{
    if (!run->instance.problem->type->has_rows)
        return partition(run, costs, fixed, callbacks);
    rb_pool *scratch = rb_pool_open(run->pool);
    const rb_model model = rb_fixed_model(scratch, &run->instance.problem->model, fixed);
    run->oracle->calls++;
    const double bound = rb_mip_solve(scratch, run->limits, &model, costs, callbacks);
    rb_pool_close(scratch);
    return bound;
}
