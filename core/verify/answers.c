/* The checks of the answers to further questions that are not results themselves. */
#include "simulation/simulation.h"
#include "verify/verify.h"

const char *rb_order_fault(rb_pool *pool, const rb_job *asked, const rb_result *result)
{
    const rb_answers *answers = &result->answers;
    const rb_job *job = rb_job_answered(asked, result);
    const bool *differs = rb_differing_variables(pool, asked);
    const double sense = rb_sense(&job->problem);
    if (answers->alternative_count >= asked->options.solutions)
        return "there are more of them than the job asks for";
    uint64_t *patterns = RB_NEW(pool, uint64_t, answers->alternative_count + 1);
    patterns[0] = rb_pattern_of(differs, result->solution);
    for (int k = 0; k < answers->alternative_count; k++) {
        const rb_result *each = &answers->alternatives[k];
        const double before = k                                    ? each[-1].worst_case
                              : job->parameters && result->history ? result->best_bound
                                                                   : result->worst_case;
        if (sense * (before - each->worst_case) > 1e-6 * rb_scale_of(&job->set, before))
            return rb_format(pool, "alternative %d is better than the solution before it", k);
        patterns[k + 1] = rb_pattern_of(differs, each->solution);
        for (int earlier = 0; earlier <= k; earlier++)
            if (patterns[earlier] == patterns[k + 1])
                return rb_format(
                    pool,
                    "alternative %d does not differ from a solution before it in the variables that count",
                    k);
    }
    return NULL;
}

static const char *outcomes_fault(rb_pool *pool, const rb_job *job, rb_sampler *sampler,
                                  const rb_affine_plan *plan, const rb_outcomes *claimed, int count)
{
    const int rows = rb_count_breakable(job);
    double *breaks = RB_NEW(pool, double, rows);
    for (int t = 0; t < count; t++) {
        const double *sample = rb_sample_at(sampler, t), value = rb_value_in_sample(plan, sample, breaks);
        if (value == claimed->values[t] || (isnan(value) && isnan(claimed->values[t])))
            continue;
        const double size = fabs(plan->constants[0]) + rb_sum_of(rb_line(&plan->gradients, 0), sample).size;
        if (!(fabs(value - claimed->values[t]) <= 1e-9 * size))
            return rb_format(pool, "in sample %d it %s", t,
                             isnan(value) ? "breaks a row" : rb_format(pool, "has the value %.12g", value));
    }
    return rb_sparse_equal(rb_sparse_of(pool, breaks, rows), claimed->breaks)
               ? NULL
               : "its rows break in other shares of the samples";
}

/* Whether the plan's outcomes follow without a solver. The nominal plan has no rule. */
static bool is_affine(const rb_staged_model *staged, const rb_result *result, bool is_nominal)
{
    return !staged || !staged->adaptive.count ||
           (!is_nominal && !rb_responds_anew(staged) && rb_is_one_rule(staged, result->recourse.policy));
}

static const char *plan_fault(rb_pool *pool, const rb_job *asked, const rb_result *result,
                              const rb_staged_model *staged, bool is_nominal)
{
    const rb_simulation *simulation = result->answers.simulation;
    const rb_job *job = rb_job_answered(asked, result);
    const rb_sparse x =
        is_nominal ? simulation->nominal_plan : rb_decision_of(pool, result, job->problem.variables);
    const char *fault = !is_nominal ? NULL
                        : staged    ? rb_first_stage_fault(pool, staged, x)
                                    : rb_solution_fault(pool, &job->problem, x);
    if (fault || !is_affine(staged, result, is_nominal))
        return fault;
    rb_sampler *sampler = rb_new_sampler(pool, asked, job);
    const rb_affine_plan plan =
        staged ? rb_affine_plan_of_rule(
                     pool, staged, x, staged->adaptive.count ? &result->recourse.policy->rule : &(rb_rule){0})
               : rb_affine_plan_of_solution(pool, sampler, job, x);
    return outcomes_fault(pool, job, sampler, &plan,
                          is_nominal ? &simulation->nominal : &simulation->decision, simulation->count);
}

void rb_verify_simulation(rb_pool *pool, const rb_job *asked, const rb_result *result, rb_verdict *verdict)
{
    static const char *const keys[] = {"decision", "nominal_plan"};
    rb_pool *scratch = rb_pool_open(pool);
    const rb_job *job = rb_job_answered(asked, result);
    const rb_staged_model model = job->parameters
                                      ? rb_staged_model_of(scratch, &job->problem, job->parameters)
                                      : (rb_staged_model){0},
                          *staged = job->parameters ? &model : NULL;
    for (int k = 0; k <= result->answers.simulation->has_nominal_plan; k++) {
        const char *fault = plan_fault(scratch, asked, result, staged, k);
        const bool is_recomputed = is_affine(staged, result, k);
        rb_add_check(
            pool, verdict,
            (rb_check){rb_format(scratch, "simulation/%s", keys[k]), !fault,
                       fault ? fault
                             : rb_format(scratch,
                                         is_recomputed
                                             ? "the %s's value and rows in each sample follow from the job"
                                             : "the %s's responses to the samples take a solver, so only the "
                                               "figures that sum them up are checked",
                                         k ? "nominal plan" : "decision")});
        for (int field = 0; !is_recomputed && field < 2; field++)
            rb_add_unchecked(pool, verdict,
                             rb_format(scratch, "/simulation/%s/%s", keys[k], field ? "rows" : "values"));
    }
    /* That it is the best at the usual values. */
    if (result->answers.simulation->has_nominal_plan)
        rb_add_unchecked(pool, verdict, "/simulation/nominal_plan/solution");
    rb_pool_close(scratch);
}

void rb_verify_sensitivity(rb_pool *pool, const rb_job *job, const rb_result *result, rb_verdict *verdict)
{
    const rb_sensitivity *sensitivity = result->answers.sensitivity;
    rb_add_unchecked(pool, verdict, "/sensitivity");
    if (job->parameters || !(rb_swings_to_max_delta(&job->set) || job->set.map.scenarios))
        return;
    double *x = rb_dense_of(pool, result->solution, job->problem.variables);
    const char *fault = NULL;
    for (const rb_driver *each = sensitivity->drivers;
         !fault && each < sensitivity->drivers + sensitivity->driver_count; each++) {
        const rb_interval swing =
            rb_swing_of_cost(pool, &job->problem, &job->set, each->index, x[each->index]);
        if (!isnan(each->exposure) && !(fabs(swing.high - each->exposure) + fabs(swing.low + each->upside) <=
                                        1e-9 * (fabs(swing.low) + fabs(swing.high))))
            fault =
                rb_format(pool,
                          "the cost of variable %s alone can change the value by %.12g for the worse and "
                          "%.12g for the better",
                          rb_variable_label(pool, &job->problem, each->index), swing.high, -swing.low + 0.0);
    }
    rb_free(pool, x);
    rb_add_check(
        pool, verdict,
        (rb_check){"sensitivity", !fault,
                   fault
                       ? fault
                       : "the exposures follow from the solution; the prices and the savings take a solver"});
}
