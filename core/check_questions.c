/* Refuses the further questions that make no sense for a job. */
#include "methods/method.h"

static void check_differ_in(rb_pool *pool, const rb_job *job)
{
    const rb_problem *problem = &job->problem;
    const rb_indices listed = job->options.differ_in;
    for (int k = 0; k < listed.count; k++)
        if (listed.index[k] < 0 || listed.index[k] >= problem->variables)
            rb_fail_out_of_range(pool, "/options/differ_in", "variable", listed.index[k],
                                 "the number of variables", problem->variables);
    const bool *differs = rb_differing_variables(pool, job);
    bool has_any = false;
    for (int k = 0; k < listed.count; k++)
        if (!differs[listed.index[k]])
            rb_fail(pool, RB_INVALID, "/options/differ_in",
                    "variable %s is %s, and solutions can be told apart only by "
                    "0/1 variables that are decided now",
                    rb_variable_label(pool, problem, listed.index[k]),
                    rb_is_binary(problem, listed.index[k]) ? "adaptive" : "not 0/1");
    for (int j = 0; j < problem->variables; j++)
        has_any |= differs[j];
    if (!has_any)
        rb_fail(
            pool, RB_INVALID, "/options/solutions",
            "solutions are told apart by their 0/1 variables%s, and this problem has none; where amounts can "
            "change by any little, no solution is the next best",
            job->parameters ? " that are decided now" : "");
}

static void check_alternatives(rb_pool *pool, const rb_job *job)
{
    const rb_options *options = &job->options;
    if (!rb_asks(job, RB_ALTERNATIVES) && options->differ_in.count)
        rb_fail(pool, RB_INVALID, "/options/differ_in",
                "it says how the next best solutions differ, so \"solutions\" must be 2 or more");
    if (!rb_asks(job, RB_ALTERNATIVES))
        return;
    const char *why = options->expected
                          ? "a mixed strategy has no next best: its weights can change by any little"
                      : options->method != &rb_auto ? "only the method auto puts solutions in order"
                      : !job->problem.type->has_rows && !job->problem.obeys_fixings
                          ? "the next best solutions need an exact oracle that takes any costs"
                          : NULL;
    if (why)
        rb_fail(pool, RB_INVALID, "/options/solutions", "%s", why);
    check_differ_in(pool, job);
}

static void check_samples(rb_pool *pool, const rb_job *job, const rb_observations *samples)
{
    if (!samples->count)
        rb_fail(pool, RB_INVALID, "/simulation/samples", "there must be at least one sample");
    for (int t = 0; t < samples->count; t++) {
        const double *sample = rb_observation(samples, t);
        for (int j = 0; j < samples->variables; j++)
            if (fabs(sample[j]) > RB_LARGEST_NUMBER)
                rb_fail(pool, RB_INVALID, rb_format(pool, "/simulation/samples/%d/%d", t, j), "%s",
                        rb_number_fault(pool, sample[j], -INFINITY));
    }
    const int width = job->parameters ? job->parameters->count : job->problem.variables;
    if (samples->variables != width)
        rb_fail(pool, RB_INVALID, "/simulation/samples", "a sample has %d figures, and the job has %d %s",
                samples->variables, width, job->parameters ? "parameters" : "costs");
}

rb_sampling rb_sampling_of_draws(rb_pool *pool, double count)
{
    if (!(count >= 1 && count <= RB_MOST_DRAWS) || count != floor(count))
        rb_fail(pool, RB_INVALID, "/simulation/samples",
                "%.15g is out of range; the draws are a whole number from 1 to %d", count, RB_MOST_DRAWS);
    return (rb_sampling){(int)count};
}

static void check_simulation(rb_pool *pool, const rb_job *job)
{
    const rb_sampling *sampling = job->simulation;
    if (sampling->samples)
        check_samples(pool, job, sampling->samples);
    else if (!sampling->draws && !rb_past_of(job))
        rb_fail(pool, RB_INVALID, "/simulation/samples",
                "the job has no history; give the samples, or a number of them to draw");
    else if (sampling->draws && !*job->set.type->fields && !job->set.past && !job->rows.count &&
             !job->parameters)
        rb_fail(pool, RB_INVALID, "/simulation/samples",
                "nothing in the job is uncertain, so there is nothing to draw; give the samples, or an "
                "uncertainty");
    if (sampling->draws && job->rows.count && job->options.expected)
        rb_fail(pool, RB_INVALID, "/simulation",
                "a mixed strategy is simulated by its mean, which says nothing of how often its solutions "
                "break a row");
}

void rb_check_questions(rb_pool *pool, const rb_job *job)
{
    const rb_options *options = &job->options;
    if (options->tie_break == RB_EXACT_TIE_BREAK &&
        (options->method != &rb_auto || job->problem.oracle_ratio != 1))
        rb_fail(pool, RB_INVALID, "/options/tie_break",
                "ties are among the best solutions, which only the method auto finds, and only with an exact "
                "oracle");
    if (options->compare && !job->problem.conditions.fixed)
        rb_fail(pool, RB_INVALID, "/options/compare",
                "it sets a fixed plan beside the best one, and the problem has no \"fix\"");
    if (options->sensitivity && options->expected)
        rb_fail(pool, RB_INVALID, "/options/sensitivity",
                "it holds the integer variables, and a mixed strategy draws them");
    check_alternatives(pool, job);
    if (job->simulation)
        check_simulation(pool, job);
}
