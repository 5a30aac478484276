/* Prices a decision on the held-out observations, and derives its promise by split conformal prediction. */
#include "verify/verify.h"

#include <math.h>
#include <string.h>

static rb_sum value_on(const rb_problem *problem, const double *day, rb_sparse x)
{
    rb_sum value = {problem->offset, fabs(problem->offset)};
    for (int e = 0; e < x.count; e++)
        rb_add_term(&value, x.value[e], (isnan(day[x.index[e]]) ? problem->costs : day)[x.index[e]]);
    return value;
}

double *rb_values_on(rb_pool *pool, const rb_problem *problem, const rb_observations *past, rb_indices days,
                     rb_sparse x)
{
    double *values = RB_NEW(pool, double, days.count);
    for (int k = 0; k < days.count; k++) {
        const double *day = rb_observation(past, days.index[k]);
        values[k] = (double)value_on(problem, day, x).sum;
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

static bool is_near(double claimed, rb_sum value)
{
    return fabsl(claimed - value.sum) <= 1e-9 * fabsl(value.sum) + 1e-15 * value.size;
}

/* Days that were picked after a look at them would promise anything. */
static const char *split_fault(rb_pool *pool, const rb_job *asked, rb_indices held)
{
    const rb_observations *past = asked->set.past;
    const rb_holdout_split split = rb_split_observations(pool, past, rb_seed_of(&asked->options));
    if (held.count == split.held_out.count &&
        (!held.count || !memcmp(held.index, split.held_out.index, (size_t)held.count * sizeof(int))))
        return NULL;
    return rb_format(
        pool, "the observations held out are not the %d that the job holds out: %s", split.held_out.count,
        past->holds_out_last
            ? "the last"
            : rb_format(pool, "those of its seed, %.0f. If a flag gave another, give --seed here too",
                        asked->options.seed));
}

static const char *backtest_fault(rb_pool *pool, const rb_job *asked, const rb_result *result)
{
    const rb_observations *past = asked->set.past;
    const rb_fitted *fitted = result->history;
    const rb_problem *problem = &fitted->job.problem;
    const rb_indices held = fitted->held_out;
    const char *fault = split_fault(pool, asked, held);
    if (fault)
        return fault;
    if ((fault = rb_robust_fault(pool, problem, &fitted->job.rows, fitted->plain)))
        return rb_format(pool, "the plain plan is not feasible: %s", fault);
    const rb_sparse x = rb_decision_of(pool, result, problem->variables);
    for (int k = 0; k < held.count; k++) {
        const double *day = rb_observation(past, held.index[k]);
        const rb_sum value = value_on(problem, day, x), plain = value_on(problem, day, fitted->plain);
        if (!is_near(fitted->values[k], value) || !is_near(fitted->plain_values[k], plain))
            return rb_format(
                pool,
                "on observation %d the decision has %.12g and the plain plan %.12g, not %.12g and %.12g",
                held.index[k], (double)value.sum, (double)plain.sum, fitted->values[k],
                fitted->plain_values[k]);
    }
    const double promise = rb_promise_of(pool, problem, fitted->values, held.count, past->confidence);
    if (isnan(promise))
        return isnan(fitted->promise) ? NULL : "too few observations are held out for a promise";
    return is_near(fitted->promise, (rb_sum){promise})
               ? NULL
               : rb_format(pool, "at the job's confidence of %.15g, the promise should be %.12g",
                           past->confidence, promise);
}

rb_check rb_check_backtest(rb_pool *pool, const rb_job *asked, const rb_result *result)
{
    const char *fault = backtest_fault(pool, asked, result);
    return (rb_check){"history", !fault,
                      fault ? fault
                            : rb_format(pool,
                                        "the backtest's values%s follow from the %d held-out observations; "
                                        "the other checks are of the fitted job",
                                        isnan(result->history->promise) ? "" : " and the promise",
                                        result->history->held_out.count)};
}

void rb_backtest(rb_pool *pool, const rb_observations *past, const rb_result *result, rb_fitted *fitted)
{
    const rb_problem *problem = &fitted->job.problem;
    fitted->values =
        rb_values_on(pool, problem, past, fitted->held_out, rb_decision_of(pool, result, problem->variables));
    fitted->plain_values = rb_values_on(pool, problem, past, fitted->held_out, fitted->plain);
    fitted->promise = rb_promise_of(pool, problem, fitted->values, fitted->held_out.count, past->confidence);
}
