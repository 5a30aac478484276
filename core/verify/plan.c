/* The checks of a result for a job with parameters, one for each claim. */
#include "verify/policy.h"
#include "verify/verify.h"

typedef struct {
    rb_pool *pool;
    const rb_job *job;
    const rb_result *result;
    rb_staged_model staged;
    double sense;
    bool passed;
} subject;

static const char *fail(subject *s, const char *detail)
{
    s->passed = false;
    return detail;
}

static const char *check_solution(subject *s)
{
    const char *fault = rb_first_stage_fault(s->pool, &s->staged, s->result->solution);
    return fault ? fail(s, rb_format(s->pool, "the solution is not feasible: %s", fault))
                 : "the solution holds only what is decided now, and meets the rows that bind only that";
}

static const char *check_policy(subject *s)
{
    const rb_result *result = s->result;
    if (!result->recourse.policy)
        return fail(s, "there is no policy, so nothing shows that the solution can serve every case");
    const rb_policy_verdict verdict =
        rb_check_policy(s->pool, &s->staged, result->solution, result->recourse.policy);
    const double bound = result->certificate.bound;
    if (verdict.fault)
        return fail(s, rb_format(s->pool, "the policy is not valid: %s", verdict.fault));
    if (!(verdict.guarantee <= s->sense * bound))
        return fail(s, rb_format(s->pool, "the policy guarantees %.17g, not %.17g",
                                 s->sense * verdict.guarantee, bound));
    if (s->sense * (result->worst_case - bound) > 1e-6 * rb_scale_of(&s->job->set, bound))
        return fail(s, "the worst case is beyond the certificate's bound");
    const bool is_partial = !rb_is_policy_tight(s->job, result);
    if (is_partial && !rb_has_warning(&result->warnings, "partial_certificate"))
        return fail(
            s, rb_format(s->pool,
                         "the certificate's bound of %.12g holds, but is far from the worst case of %.12g",
                         bound, result->worst_case));
    return rb_format(
        s->pool,
        "in exact rational arithmetic, the policy keeps every row and bound in every case, with a value "
        "of no %s than %.10g%s",
        s->sense > 0 ? "more" : "less", bound,
        is_partial ? "; but it is partial, so the true worst case may lie anywhere up to that" : "");
}

static bool is_near(const subject *s, double claim, rb_sum cost)
{
    return fabsl(s->sense * claim - cost.sum) <= 1e-6 * rb_scale_of(&s->job->set, claim) + 1e-13 * cost.size;
}

/* Why the response, or else the rule's, does not have this value at these values. NaN claims none. */
static const char *response_fault(const subject *s, const double *values, rb_sparse response, double claim)
{
    const rb_recourse_result *recourse = &s->result->recourse;
    const double *moves = rb_moves_of(s->pool, s->job->parameters, values);
    if (rb_is_one_rule(&s->staged, recourse->policy)) {
        const rb_sum cost = rb_cost_at(
            &s->staged,
            rb_apply_rule(s->pool, &s->staged, s->result->solution, &recourse->policy->rule, moves), moves);
        if (!is_near(s, claim, cost))
            return rb_format(s->pool, "the rule gives %.12g, not %.12g", s->sense * (double)cost.sum, claim);
    }
    if (!recourse->has_responses)
        return NULL;
    const double *x = rb_point_of_stages(s->pool, &s->staged, s->result->solution, response);
    const rb_indices broken = rb_broken_forms(s->pool, &s->staged, x, moves);
    const rb_sum cost = rb_cost_at(&s->staged, x, moves);
    const char *fault = rb_stage_fault(s->pool, &s->staged, response, true);
    return fault          ? fault
           : broken.count ? rb_format(s->pool, "the response breaks %s",
                                      rb_form_label(s->pool, &s->staged, broken.index[0]))
           : isnan(claim) || is_near(s, claim, cost)
               ? NULL
               : rb_format(s->pool, "the response gives %.12g, not %.12g", s->sense * (double)cost.sum,
                           claim);
}

/* Under scenarios the policy itself attains its value. */
static const char *scenario_fault(const subject *s)
{
    const rb_parameters *parameters = s->job->parameters;
    const rb_policy *policy = s->result->recourse.policy;
    const int count = parameters->set.scenario_count;
    if (!policy || policy->kind != RB_RESPONSES || policy->count != count)
        return "the policy lacks the scenarios' responses";
    double *costs = RB_NEW(s->pool, double, 2L * count), size = 0, dearest = -INFINITY;
    for (int scenario = 0; scenario < count; scenario++) {
        rb_pool *scratch = rb_pool_open(s->pool);
        const rb_sum cost = rb_cost_at(
            &s->staged,
            rb_point_of_stages(scratch, &s->staged, s->result->solution, policy->responses[scenario]),
            rb_moves_of(scratch, parameters, rb_scenario_values(parameters, scenario)));
        dearest = rb_max(dearest, costs[scenario] = (double)cost.sum);
        size = rb_max(size, cost.size);
        rb_pool_close(scratch);
    }
    const double objective = rb_weigh_scenarios(s->pool, &parameters->set, costs, costs + count);
    if (!is_near(s, s->result->worst_case, (rb_sum){objective, size}))
        return rb_format(s->pool, "the policy gives %.12g, not %.12g", s->sense * objective,
                         s->result->worst_case);
    return response_fault(s, s->result->recourse.bad_case, s->result->recourse.bad_response,
                          s->sense * dearest);
}

static const char *check_worst_case(subject *s)
{
    const rb_result *result = s->result;
    const rb_parameters *parameters = s->job->parameters;
    const rb_recourse_result *recourse = &result->recourse;
    const char *fault = rb_case_fault(s->pool, parameters, recourse->bad_case);
    if (fault)
        return fail(s, rb_format(s->pool, "the worst case's parameters are not in the set: %s", fault));
    fault = parameters->set.kind == RB_SCENARIO_SET
                ? scenario_fault(s)
                : response_fault(s, recourse->bad_case, recourse->bad_response, result->worst_case);
    if (fault)
        return fail(s, rb_format(s->pool, "in the worst case, %s", fault));
    if (isnan(result->nominal) && rb_is_one_rule(&s->staged, recourse->policy))
        return fail(s, "the rule has a value at the usual values, and the result states none");
    fault = isnan(result->nominal)
                ? NULL
                : response_fault(s, parameters->usual, recourse->usual_response, result->nominal);
    if (fault)
        return fail(s, rb_format(s->pool, "at the usual values, %s", fault));
    return rb_format(s->pool, "the bad case is in the set: %s",
                     rb_describe_case(s->pool, parameters, recourse->bad_case));
}

static const char *check_gap(subject *s)
{
    const char *fault = rb_gap_fault(s->pool, &s->job->problem, &s->job->options,
                                     1e-6 * rb_scale_of(&s->job->set, s->result->worst_case), s->result);
    return fault ? fail(s, fault)
                 : rb_format(
                       s->pool,
                       "the status \"%s\" agrees with the gap of %.3g to the best bound of %.10g; that bound "
                       "rests on the solver's search",
                       rb_status_names[s->result->status], s->result->gap, s->result->best_bound);
}

void rb_verify_plan(rb_pool *pool, const rb_job *job, const rb_result *result, rb_entry entry,
                    rb_verdict *verdict)
{
    static const struct {
        const char *name;
        const char *(*run)(subject *s);
    } checks[] = {{"solution", check_solution},
                  {"certificate", check_policy},
                  {"worst_case", check_worst_case},
                  {"gap", check_gap}};
    rb_pool *scratch = rb_pool_open(pool);
    subject s = {scratch, job, result, rb_staged_model_of(scratch, &job->problem, job->parameters),
                 rb_sense(&job->problem)};
    for (int k = 0; k < RB_COUNT(checks); k++) {
        s.passed = true;
        const char *detail = checks[k].run(&s);
        rb_add_check(pool, verdict,
                     (rb_check){rb_format(scratch, "%s%s", entry.prefix, checks[k].name), s.passed, detail});
    }
    const bool is_known =
        result->recourse.has_responses || rb_is_one_rule(&s.staged, result->recourse.policy);
    const char *unproved[] = {result->status == ROBUSTD_OPTIMAL ? "/status" : NULL, "/objective/best_bound",
                              is_known && rb_is_policy_tight(job, result) ? NULL : "/objective/worst_case",
                              is_known && !isnan(result->nominal) ? NULL : "/objective/nominal"};
    for (int k = 0; k < RB_COUNT(unproved); k++)
        if (unproved[k])
            rb_add_unchecked(pool, verdict, rb_format(scratch, "%s%s", entry.place, unproved[k]));
    rb_pool_close(scratch);
}
