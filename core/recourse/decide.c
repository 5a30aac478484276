#include "recourse/decide.h"

#include "recourse/second_stage.h"
#include "verify/policy.h"

static void follow_rule(rb_pool *pool, const rb_staged_model *staged, const rb_result *result,
                        const double *values, bool is_all_known, rb_decision *decision)
{
    const double *moves = rb_moves_of(pool, staged->parameters, values);
    double *x = rb_apply_rule(pool, staged, result->solution, &result->recourse.policy->rule, moves);
    const rb_indices broken = is_all_known ? rb_broken_forms(pool, staged, x, moves) : (rb_indices){0};
    if (broken.count)
        decision->reason = rb_format(
            pool, "at these values the plan breaks %s%s", rb_form_label(pool, staged, broken.index[0]),
            broken.count > 1 ? rb_format(pool, ", and %d more", broken.count - 1) : "");
    else if (is_all_known)
        decision->value = rb_sense(staged->problem) * (double)rb_cost_at(staged, x, moves).sum;
    for (int e = 0; e < staged->adaptive.count; e++) {
        const int j = staged->adaptive.index[e];
        bool waits = false;
        for (int s = 0; s < staged->sees[j].count; s++)
            waits |= isnan(values[staged->sees[j].index[s]]);
        if (waits)
            rb_add_index(pool, &decision->waiting, j);
        x[j] = waits ? 0 : x[j];
    }
    decision->response = rb_stage_of_point(pool, staged, x, true);
}

static const char *why_no_response(rb_pool *pool, const rb_second_stage *stage)
{
    const rb_staged_model *staged = stage->staged;
    const double cost = stage->cost;
    const rb_indices rows = rb_rows_without_response(pool, stage);
    return isnan(cost) ? "no response was found within the job's time limit"
           : cost < 0  ? "at these values the response can improve without limit"
           : rows.count
               ? rb_format(pool, "at these values no response keeps row%s %s", rows.count > 1 ? "s" : "",
                           rb_list_some(pool, rows, staged->problem, rb_row_label))
               : "at these values no response keeps the rows";
}

static void respond(rb_planner *planner, const rb_result *result, const double *values, rb_decision *decision)
{
    rb_pool *pool = planner->pool;
    const rb_staged_model *staged = planner->staged;
    /* An engine's state must not outlive this thread's call. */
    rb_pool *scratch = rb_pool_open(pool);
    rb_second_stage *stage = rb_new_second_stage(scratch, planner, &planner->limits);
    rb_hold_first_stage(stage, rb_dense_of(pool, result->solution, staged->model.columns));
    const double cost = rb_respond(stage, rb_moves_of(pool, staged->parameters, values));
    if (isfinite(cost)) {
        decision->response = rb_stage_of_point(pool, staged, stage->x, true);
        decision->value = rb_sense(staged->problem) * cost;
    } else {
        decision->reason = why_no_response(pool, stage);
    }
    rb_pool_close(scratch);
}

void rb_require_something_to_decide(rb_pool *pool, const rb_job *job, const char *pointer)
{
    if (!job->parameters)
        rb_fail(pool, RB_INVALID, pointer,
                "the job has no \"parameters\", so its solution is all that there is to decide");
}

rb_decision rb_decide(rb_pool *pool, const rb_job *job, const rb_result *result, const double *values,
                      const char *pointer)
{
    static const rb_host nobody = {0};
    job = rb_job_answered(job, result);
    const rb_parameters *parameters = job->parameters;
    rb_planner planner = rb_new_planner(pool, pool, job, &nobody, rb_now() + job->options.time_limit);
    const rb_staged_model *staged = planner.staged;
    const bool has_rule = rb_is_one_rule(staged, result->recourse.policy);
    const char *fault = !rb_has_solution(result) ? "it has no solution"
                        : has_rule
                            ? rb_check_policy(pool, staged, result->solution, result->recourse.policy).fault
                        : staged->sees_everything ? rb_first_stage_fault(pool, staged, result->solution)
                                                  : "its policy is not one affine rule";
    if (fault)
        rb_fail(pool, RB_INVALID, "/result", "the result cannot be acted on: %s", fault);
    int unknown = -1;
    for (int k = parameters->count - 1; k >= 0; k--) {
        unknown = isnan(values[k]) ? k : unknown;
        if (!isnan(values[k]) && (fault = rb_number_fault(pool, values[k], -INFINITY)))
            rb_fail(pool, RB_INVALID, pointer, "for parameter %s, %s",
                    rb_parameter_label(pool, parameters, k), fault);
    }
    if (unknown >= 0 && !has_rule)
        rb_fail(pool, RB_INVALID, pointer,
                "parameter %s has no value, and the best response depends on them all",
                rb_parameter_label(pool, parameters, unknown));
    rb_decision decision = {.value = NAN, unknown < 0 ? rb_case_fault(pool, parameters, values) : NULL};
    if (has_rule)
        follow_rule(pool, staged, result, values, unknown < 0, &decision);
    else
        respond(&planner, result, values, &decision);
    return decision;
}
