/* A decision on the observations that were held out, and the promise that follows by split conformal
 * prediction. */
#include "verify/verify.h"

#include <math.h>

double *rb_values_on(rb_pool *pool, const rb_problem *problem, const rb_past *past, rb_indices days,
                     rb_sparse x)
{
    double *values = RB_NEW(pool, double, days.count);
    for (int k = 0; k < days.count; k++) {
        const double *day = rb_observation(past, days.index[k]);
        long double sum = problem->offset;
        for (int e = 0; e < x.count; e++)
            sum += (long double)x.value[e] * (isnan(day[x.index[e]]) ? problem->costs : day)[x.index[e]];
        values[k] = (double)sum;
    }
    return values;
}

double rb_promise_of(rb_pool *pool, const rb_problem *problem, const double *values, int count,
                     double confidence)
{
    const int rank = (int)rb_max(ceil((count + 1) * confidence - 1e-9), 1);
    if (rank > count)
        return NAN;
    rb_keyed *order = RB_NEW(pool, rb_keyed, count);
    for (int k = 0; k < count; k++)
        order[k] = (rb_keyed){rb_sense(problem) * values[k], k};
    rb_select(order, count, rank - 1);
    return values[order[rank - 1].item];
}

static bool is_near(double claimed, double value)
{
    return isnan(value) ? isnan(claimed) : fabs(claimed - value) <= 1e-9 * rb_max(1, fabs(value));
}

static const char *backtest_fault(rb_pool *pool, const rb_past *past, const rb_result *result)
{
    const rb_fitted *fitted = result->history;
    const rb_problem *problem = &fitted->job.problem;
    const rb_indices held = fitted->held_out;
    bool *is_held = RB_NEW(pool, bool, past->count);
    for (int k = 0; k < held.count; k++) {
        if (held.index[k] < 0 || held.index[k] >= past->count || is_held[held.index[k]])
            return rb_format(pool, "observation %d is held out twice, or is none of the job's",
                             held.index[k]);
        is_held[held.index[k]] = true;
    }
    const char *fault = rb_robust_fault(pool, problem, &fitted->job.rows, fitted->plain);
    if (fault)
        return rb_format(pool, "the plain plan is not feasible: %s", fault);
    const double *values = rb_values_on(pool, problem, past, held,
                                        rb_decision_of(pool, result, problem->variables)),
                 *plain = rb_values_on(pool, problem, past, held, fitted->plain);
    for (int k = 0; k < held.count; k++)
        if (!is_near(fitted->values[k], values[k]) || !is_near(fitted->plain_values[k], plain[k]))
            return rb_format(
                pool,
                "on observation %d the decision has %.12g and the plain plan %.12g, not %.12g and %.12g",
                held.index[k], values[k], plain[k], fitted->values[k], fitted->plain_values[k]);
    const double promise = rb_promise_of(pool, problem, values, held.count, past->confidence);
    return is_near(fitted->promise, promise) ? NULL
           : isnan(promise)                  ? "too few observations are held out for a promise"
                            : rb_format(pool, "at the job's confidence of %.15g, the promise should be %.12g",
                                        past->confidence, promise);
}

rb_check rb_check_backtest(rb_pool *pool, const rb_past *past, const rb_result *result)
{
    const char *fault = backtest_fault(pool, past, result);
    return (rb_check){"history", !fault,
                      fault ? fault
                            : rb_format(pool,
                                        "the backtest's values%s follow from the %d held-out observations; "
                                        "the other checks are of the fitted job",
                                        isnan(result->history->promise) ? "" : " and the promise",
                                        result->history->held_out.count)};
}
