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

double *rb_values_of_plan_on(rb_pool *pool, const rb_job *job, const rb_result *result,
                             const rb_observations *past, rb_indices days, const rb_sparse *responses)
{
    double *values = RB_NEW(pool, double, days.count);
    rb_pool *outer = rb_pool_open(pool);
    const rb_staged_model staged = rb_staged_model_of(outer, &job->problem, job->parameters);
    for (int k = 0; k < days.count; k++) {
        rb_pool *scratch = rb_pool_open(outer);
        const double *moves = rb_moves_of(scratch, job->parameters, rb_observation(past, days.index[k])),
                     *x = responses ? rb_point_of_stages(scratch, &staged, result->solution, responses[k])
                                    : rb_apply_rule(scratch, &staged, result->solution,
                                                    &result->recourse.policy->rule, moves);
        const bool breaks = rb_broken_forms(scratch, &staged, x, moves).count ||
                            (responses && rb_stage_fault(scratch, &staged, responses[k], true));
        values[k] =
            rb_sense(&job->problem) * (breaks ? INFINITY : (double)rb_cost_at(&staged, x, moves).sum) + 0.0;
        rb_pool_close(scratch);
    }
    rb_pool_close(outer);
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
    const rb_observations *past = rb_past_of(asked);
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

static const char *plan_values_fault(rb_pool *pool, const rb_observations *past, const rb_result *result)
{
    const rb_fitted *fitted = result->history;
    const rb_staged_model staged = rb_staged_model_of(pool, &fitted->job.problem, fitted->job.parameters);
    const bool has_rule = rb_is_one_rule(&staged, result->recourse.policy);
    if (has_rule == (fitted->responses != NULL))
        return has_rule ? "the backtest must follow the rule" : "the backtest lacks the decision's responses";
    const double *values =
        rb_values_of_plan_on(pool, &fitted->job, result, past, fitted->held_out, fitted->responses);
    for (int k = 0; k < fitted->held_out.count; k++)
        if (values[k] != fitted->values[k] &&
            (isinf(values[k]) || !is_near(fitted->values[k], (rb_sum){values[k]})))
            return rb_format(pool, "on observation %d the decision has %.12g, not %.12g",
                             fitted->held_out.index[k], values[k], fitted->values[k]);
    return NULL;
}

static const char *values_fault(rb_pool *pool, const rb_observations *past, const rb_result *result)
{
    const rb_fitted *fitted = result->history;
    const rb_problem *problem = &fitted->job.problem;
    const rb_indices held = fitted->held_out;
    const char *fault = rb_robust_fault(pool, problem, &fitted->job.rows, fitted->plain);
    if (fault)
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
    return NULL;
}

static const char *backtest_fault(rb_pool *pool, const rb_job *asked, const rb_result *result)
{
    const rb_observations *past = rb_past_of(asked);
    const rb_fitted *fitted = result->history;
    const char *fault = split_fault(pool, asked, fitted->held_out);
    if (fault || (fault = (asked->parameters ? plan_values_fault : values_fault)(pool, past, result)))
        return fault;
    const double promise =
        rb_promise_of(pool, &fitted->job.problem, fitted->values, fitted->held_out.count, past->confidence);
    if (isinf(promise))
        return isnan(fitted->promise) ? NULL : "a row breaks on too many held-out observations for a promise";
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
