/* A result as the public header shows it. */
#include "library/handle.h"

#include "verify/proof.h"

#include <math.h>

static robustd_vector view(rb_sparse vector)
{
    return (robustd_vector){vector.count, vector.index, vector.value};
}

static const robustd_proof *view_proof(rb_pool *pool, const rb_job *job, const rb_result *result)
{
    const rb_proof *proof = result->proof;
    if (!proof)
        return NULL;
    robustd_step *steps = RB_NEW(pool, robustd_step, proof->count);
    for (int k = 0; k < proof->count; k++) {
        const rb_step s = proof->steps[k];
        steps[k] = (robustd_step){s.kind,           s.index,        s.at,      view(s.vector),
                                  view(s.scenario), s.has_scenario, s.is_empty};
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
                             view(fitted->plain),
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
        rows[k] = (robustd_row_certificate){each->row,     each->figures.usual, c.bound,
                                            view(c.theta), view(c.y),           view(c.s)};
    }
    return rows;
}

robustd_result rb_view_result(rb_pool *pool, const rb_job *job, const rb_result *r)
{
    robustd_vector *strategy = RB_NEW(pool, robustd_vector, r->strategy.count);
    for (int k = 0; k < r->strategy.count; k++)
        strategy[k] = view(r->strategy.points[k]);
    robustd_warning *warnings = RB_NEW(pool, robustd_warning, r->warnings.count);
    for (int k = 0; k < r->warnings.count; k++)
        warnings[k] = (robustd_warning){r->warnings.items[k].code, r->warnings.items[k].detail};
    return (robustd_result){.status = r->status,
                            .reason = r->reason,
                            .stopped_by = r->stopped_by,
                            .method = r->method,
                            .solution = view(r->solution),
                            .worst_case_scenario = view(r->scenario),
                            .nominal = r->nominal,
                            .worst_case = r->worst_case,
                            .best_bound = r->best_bound,
                            .gap = r->gap,
                            .certificate_bound = r->certificate.bound,
                            .theta = view(r->certificate.theta),
                            .y = view(r->certificate.y),
                            .s = view(r->certificate.s),
                            .relaxation_bound = r->relaxation.bound,
                            .relaxation_scenario = view(r->relaxation.scenario),
                            .multipliers = view(r->relaxation.multipliers),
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
                            .rows = view_rows(pool, job, r)};
}
