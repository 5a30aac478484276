/* A result as the public header shows it. */
#include "library/handle.h"

#include "verify/proof.h"

#include <math.h>

static const robustd_proof *view_proof(rb_pool *pool, const rb_job *job, const rb_result *result)
{
    const rb_proof *proof = result->proof;
    if (!proof)
        return NULL;
    robustd_step *steps = RB_NEW(pool, robustd_step, proof->count);
    for (int k = 0; k < proof->count; k++) {
        const rb_step s = proof->steps[k];
        steps[k] = (robustd_step){
            s.kind,         s.index,   s.at, rb_view_vector(s.vector), rb_view_vector(s.scenario),
            s.has_scenario, s.is_empty};
    }
    const bool is_whole =
        !rb_has_solution(result) || rb_is_within_gap(&rb_job_answered(job, result)->set, result->worst_case,
                                                     proof->bound, job->options.gap);
    const robustd_proof viewed = {proof->bound, is_whole, proof->count, steps};
    return RB_COPY(pool, &viewed, 1);
}

static robustd_matrix view_matrix(const rb_matrix *matrix)
{
    return (robustd_matrix){matrix->lines, matrix->start, matrix->index, matrix->value};
}

static const int *view_nodes(rb_pool *pool, const rb_problem *problem, const rb_result *result)
{
    if (!problem->type->presentation.node_after || !rb_has_solution(result))
        return NULL;
    int *nodes = RB_NEW(pool, int, result->solution.count + 1);
    for (int steps = 0; steps <= result->solution.count; steps++)
        nodes[steps] = problem->type->presentation.node_after(problem, result->solution, steps);
    return nodes;
}

static const robustd_fitted *view_history(rb_pool *pool, const rb_fitted *fitted)
{
    if (!fitted)
        return NULL;
    const rb_set *set = &fitted->job.set;
    const rb_trial chosen = fitted->trial_count ? fitted->trials[fitted->chosen] : (rb_trial){NULL, NAN};
    robustd_fitted viewed = {fitted->promise,
                             chosen.shape,
                             fitted->reason,
                             chosen.size,
                             fitted->job.problem.costs,
                             .held_out_count = fitted->held_out.count,
                             fitted->held_out.index,
                             rb_view_vector(fitted->plain),
                             fitted->values,
                             fitted->plain_values};
    if (set->map.scenarios) {
        viewed.scenario_count = set->shape.size;
        viewed.scenarios = set->map.scenarios;
        viewed.tail = set->shape.tail;
    } else {
        viewed.set =
            (robustd_set){set->map.has_factors ? view_matrix(&set->map.factors) : (robustd_matrix){0},
                          view_matrix(&set->shape.rows),
                          set->shape.limits,
                          set->shape.deviations,
                          set->shape.std_dev,
                          .radius = set->shape.radius,
                          .two_sided = set->shape.two_sided};
    }
    return RB_COPY(pool, &viewed, 1);
}

static const robustd_row_certificate *view_rows(rb_pool *pool, const rb_job *job, const rb_result *result)
{
    robustd_row_certificate *rows = RB_NEW(pool, robustd_row_certificate, result->row_count);
    for (int k = 0; k < result->row_count; k++) {
        const rb_row_certificate *each = &result->rows[k];
        const rb_certificate c = rb_by_variable(pool, &job->rows.items[k], each->reach);
        rows[k] = (robustd_row_certificate){
            each->row,           each->figures.usual, c.bound, rb_view_vector(c.theta),
            rb_view_vector(c.y), rb_view_vector(c.s)};
    }
    return rows;
}

static const robustd_policy *view_policy(rb_pool *pool, const rb_policy *node, int rows)
{
    static const robustd_policy_kind kinds[] = {[RB_RULE] = ROBUSTD_RULE,
                                                [RB_SPLIT] = ROBUSTD_AT,
                                                [RB_CORNERS] = ROBUSTD_CORNERS,
                                                [RB_RESPONSES] = ROBUSTD_SCENARIOS};
    if (!node)
        return NULL;
    const rb_rule *rule = &node->rule;
    robustd_side_multipliers *multipliers = RB_NEW(pool, robustd_side_multipliers, rule->multiplier_count);
    for (int m = 0; m < rule->multiplier_count; m++) {
        const int f = rule->multipliers[m].form;
        multipliers[m] = (robustd_side_multipliers){f < rows ? f : -1, f > rows ? f - rows - 1 : -1,
                                                    rule->multipliers[m].sign > 0,
                                                    rb_view_vector(rule->multipliers[m].theta)};
    }
    const robustd_policy **children =
        node->children ? RB_NEW(pool, const robustd_policy *, node->count) : NULL;
    robustd_vector *responses = node->responses ? RB_NEW(pool, robustd_vector, node->count) : NULL;
    for (int c = 0; c < node->count; c++)
        if (children)
            children[c] = view_policy(pool, node->children[c], rows);
        else if (responses)
            responses[c] = rb_view_vector(node->responses[c]);
    const robustd_policy viewed = {kinds[node->kind],
                                   rb_view_vector(rule->constant),
                                   view_matrix(&rule->slopes),
                                   rule->parameters.index,
                                   rule->multiplier_count,
                                   multipliers,
                                   node->parameter,
                                   node->at,
                                   node->count,
                                   children,
                                   responses};
    return RB_COPY(pool, &viewed, 1);
}

static const robustd_parameter_set *view_fitted_set(rb_pool *pool, const rb_fitted *fitted)
{
    if (!fitted || !fitted->job.parameters)
        return NULL;
    const rb_parameter_set *set = &fitted->job.parameters->set;
    const robustd_parameter_set viewed = {rb_parameter_set_names[set->kind],
                                          set->up,
                                          set->down,
                                          set->gamma,
                                          set->ellipsoid.std_dev,
                                          set->ellipsoid.covariance,
                                          set->ellipsoid.radius,
                                          .count = set->scenario_count,
                                          set->scenarios,
                                          .tail = set->tail};
    return RB_COPY(pool, &viewed, 1);
}

static const robustd_result *const *view_results(rb_pool *pool, const rb_job *job, const rb_result *results,
                                                 int count)
{
    const robustd_result **viewed = RB_NEW(pool, const robustd_result *, count);
    for (int k = 0; k < count; k++) {
        const robustd_result each = rb_view_result(pool, job, &results[k]);
        viewed[k] = RB_COPY(pool, &each, 1);
    }
    return viewed;
}

robustd_result rb_view_result(rb_pool *pool, const rb_job *job, const rb_result *r)
{
    const rb_job *answered = rb_job_answered(job, r);
    const rb_answers *answers = &r->answers;
    robustd_vector *strategy = RB_NEW(pool, robustd_vector, r->strategy.count);
    for (int k = 0; k < r->strategy.count; k++)
        strategy[k] = rb_view_vector(r->strategy.points[k]);
    robustd_warning *warnings = RB_NEW(pool, robustd_warning, r->warnings.count);
    for (int k = 0; k < r->warnings.count; k++)
        warnings[k] = (robustd_warning){r->warnings.items[k].code, r->warnings.items[k].detail};
    return (robustd_result){
        .status = r->status,
        .reason = r->reason,
        .stopped_by = r->stopped_by,
        .method = r->method,
        .solution = rb_view_vector(r->solution),
        .worst_case_scenario = rb_view_vector(r->scenario),
        .nominal = r->nominal,
        .worst_case = r->worst_case,
        .best_bound = r->best_bound,
        .gap = r->gap,
        .certificate_bound = r->certificate.bound,
        .theta = rb_view_vector(r->certificate.theta),
        .y = rb_view_vector(r->certificate.y),
        .s = rb_view_vector(r->certificate.s),
        .relaxation_bound = r->relaxation.bound,
        .relaxation_scenario = rb_view_vector(r->relaxation.scenario),
        .multipliers = rb_view_vector(r->relaxation.multipliers),
        .subtours = view_matrix(&r->relaxation.subtours),
        .nodes = view_nodes(pool, &job->problem, r),
        .strategy_size = r->strategy.count,
        .probabilities = r->strategy.weights,
        .strategy = strategy,
        .ratio = r->ratio,
        .oracle_calls = r->oracle_calls,
        .seconds = r->seconds,
        .engines = rb_list_engines(pool, r->engines),
        .conflict_size = r->has_conflict ? r->conflict.rows.count : 0,
        .conflict_rows = r->conflict.rows.index,
        .conflict_is_irreducible = r->conflict.is_irreducible,
        .proof = view_proof(pool, job, r),
        .warning_count = r->warnings.count,
        .warnings = warnings,
        .history = view_history(pool, r->history),
        .row_count = r->row_count,
        .rows = view_rows(pool, job, r),
        .worst_case_parameters = r->recourse.bad_case,
        .worst_case_response = rb_view_vector(r->recourse.bad_response),
        .usual_response = rb_view_vector(r->recourse.usual_response),
        .policy = view_policy(pool, r->recourse.policy, job->problem.model.by_row.lines),
        .fitted_set = view_fitted_set(pool, r->history),
        .breaches = rb_view_breaches(pool, answers),
        .unfixed = answers->unfixed ? *view_results(pool, answered, answers->unfixed, 1) : NULL,
        .alternative_count = answers->alternative_count,
        .sweep_count = r->sweeps,
        .alternatives = view_results(pool, answered, answers->alternatives, answers->alternative_count),
        .sweep = view_results(pool, answered, r->sweep, r->sweeps),
        .simulation = rb_view_simulation(pool, job, r),
        .sensitivity = rb_view_sensitivity(pool, answers->sensitivity)};
}
