/* A result's claims, read back. The other fields are ignored. */
#include "wire/wire.h"

#include <math.h>
#include <string.h>

typedef struct {
    rb_pool *pool;
    const rb_job *job;
    const rb_json *value;
    rb_result result;
    double proof_size;
    rb_fitted *fitted;
} reading;

/* A bound is null where none was proved. */
static double bound_at(const rb_json *object, const char *key, double none)
{
    return rb_json_member(object, key).is_null ? none : rb_json_number_at(object, key);
}

static rb_sparse solution_at(const reading *r, const rb_json *object)
{
    const rb_json solution = rb_json_required(object, "solution");
    rb_sparse x = rb_read_solution(r->pool, &r->job->problem, &solution);
    if (!r->job->problem.type->arrange)
        rb_sparse_sort(r->pool, &x);
    return x;
}

static void read_strategy(const reading *r, const rb_json *value, rb_mixture *strategy)
{
    if (!rb_json_length(value))
        rb_json_fail(value, "a strategy needs at least one solution");
    *strategy = (rb_mixture){value->count, RB_NEW(r->pool, double, value->count),
                             RB_NEW(r->pool, rb_sparse, value->count)};
    for (int k = 0; k < value->count; k++) {
        const rb_json atom = rb_json_item(value, k);
        strategy->weights[k] = rb_json_number_at(&atom, "probability");
        strategy->points[k] = solution_at(r, &atom);
    }
}

static void read_conflict(const reading *r, const rb_json *conflict, rb_result *result)
{
    const rb_json rows = rb_json_required(conflict, "rows");
    const int count = r->job->problem.model.by_row.lines;
    for (int k = 0; k < rb_json_length(&rows); k++) {
        const rb_json item = rb_json_item(&rows, k);
        const int row = rb_json_integer(&item);
        if (row < 0 || row >= count)
            rb_fail_out_of_range(r->pool, rb_json_pointer(&item), "row", row, "the number of rows", count);
        rb_add_index(r->pool, &result->conflict.rows, row);
    }
    result->has_conflict = true;
}

static const char *string_at(const rb_json *object, const char *key)
{
    const rb_json member = rb_json_required(object, key);
    return rb_json_string(&member);
}

static void read_warnings(rb_pool *pool, const rb_json *value, rb_result *result)
{
    const rb_json warnings = rb_json_member(value, "warnings");
    for (int k = 0; k < warnings.count; k++) {
        const rb_json warning = rb_json_item(&warnings, k);
        rb_warn(pool, &result->warnings, string_at(&warning, "code"), string_at(&warning, "detail"));
    }
}

static rb_sparse response_at(const reading *r, const rb_json *value, const char *key)
{
    const rb_json response = rb_json_required(value, key);
    return rb_read_solution(r->pool, &r->job->problem, &response);
}

/* Its warnings are claims too, since one of them excuses a bound that is not tight. */
static void read_recourse(const reading *r, const rb_json *value, rb_result *result)
{
    const rb_json bad_case = rb_json_required(value, "worst_case_parameters"),
                  policy = rb_json_member(value, "policy"),
                  certificate = rb_json_member(value, "certificate");
    rb_recourse_result *recourse = &result->recourse;
    rb_json_expect_length(&bad_case, r->job->parameters->count, "parameters");
    recourse->bad_case = rb_json_numbers(r->pool, &bad_case);
    rb_require_numbers(r->pool, recourse->bad_case, bad_case.count, -INFINITY, rb_json_pointer(&bad_case));
    recourse->policy = rb_json_given(&policy) ? rb_read_policy(r->pool, r->job, &policy) : NULL;
    recourse->ceiling = result->certificate.bound = rb_json_given(&certificate)
                                                        ? rb_json_number_at(&certificate, "bound")
                                                        : rb_sense(&r->job->problem) * INFINITY;
    recourse->has_responses = rb_json_member(value, "worst_case_response").kind;
    if (recourse->has_responses)
        recourse->bad_response = response_at(r, value, "worst_case_response");
    if (recourse->has_responses && !isnan(result->nominal))
        recourse->usual_response = response_at(r, value, "usual_response");
    read_warnings(r->pool, value, result);
}

static void read_relaxation(const reading *r, const rb_json *value, rb_result *result)
{
    const rb_json relaxation = rb_json_required(value, "relaxation");
    result->relaxation.bound = bound_at(&relaxation, "bound", -rb_sense(&r->job->problem) * INFINITY);
    result->relaxation.scenario =
        rb_json_vector_at(r->pool, &relaxation, "scenario", r->job->set.shape.size, "entries of a scenario");
    const rb_json subtours = rb_json_member(&relaxation, "subtours");
    for (int k = 0; rb_json_given(&subtours) && k < rb_json_length(&subtours); k++) {
        const rb_json nodes = rb_json_item(&subtours, k);
        rb_matrix_add_line(r->pool, &result->relaxation.subtours,
                           rb_read_subtour(r->pool, &r->job->problem, &nodes));
    }
    result->relaxation.multipliers =
        rb_json_vector_at(r->pool, &relaxation, "multipliers",
                          r->job->problem.model.by_row.lines + result->relaxation.subtours.lines, "rows");
}

/* All but the relaxation. */
static void read_solved(reading *r, const rb_json *value, rb_result *result)
{
    const rb_set *set = &r->job->set;
    const double none = -rb_sense(&r->job->problem) * INFINITY;
    const rb_json status = rb_json_required(value, "status"), strategy = rb_json_member(value, "strategy");
    result->status = (robustd_status)rb_json_choice(&status, rb_status_names, RB_COUNT(rb_status_names));
    const rb_json proof = rb_json_member(value, "proof");
    if (r->job->parameters && (rb_json_given(&proof) || rb_json_given(&strategy)))
        rb_json_fail(rb_json_given(&proof) ? &proof : &strategy, "a job with parameters has none");
    if (rb_json_given(&proof))
        result->proof = rb_read_proof(r->pool, r->job, &proof, &r->proof_size);
    result->method = result->reason = result->stopped_by = "";
    result->expected = rb_has_solution(result) ? rb_json_given(&strategy) : r->job->options.expected;
    const rb_json conflict = rb_json_member(value, "conflict");
    if (rb_json_given(&conflict) && result->status == ROBUSTD_INFEASIBLE)
        read_conflict(r, &conflict, result);
    if (!rb_has_solution(result))
        return;
    result->solution = solution_at(r, value);
    if (rb_json_given(&strategy))
        read_strategy(r, &strategy, &result->strategy);
    const rb_json objective = rb_json_required(value, "objective");
    result->nominal =
        r->job->parameters ? bound_at(&objective, "nominal", NAN) : rb_json_number_at(&objective, "nominal");
    result->worst_case = rb_json_number_at(&objective, "worst_case");
    result->best_bound = bound_at(&objective, "best_bound", none);
    result->gap = bound_at(&objective, "gap", INFINITY);
    if (r->job->parameters) {
        read_recourse(r, value, result);
        return;
    }
    const rb_json certificate = rb_json_required(value, "certificate");
    rb_json_required(value, "worst_case_scenario");
    result->scenario =
        rb_json_vector_at(r->pool, value, "worst_case_scenario", set->shape.size, "entries of a scenario");
    result->certificate.bound = rb_json_number_at(&certificate, "bound");
    const rb_json loose = rb_json_member(&certificate, "loose");
    result->certificate.is_loose = rb_json_given(&loose) && rb_json_boolean(&loose);
    if (!set->map.scenarios)
        rb_read_multipliers(r->pool, &certificate, set->shape.rows.lines, set->shape.size,
                            &result->certificate);
    rb_read_row_certificates(r->pool, &certificate, r->job, result);
    result->relaxation.bound = none;
}

static void read_one(reading *r, const rb_json *value, rb_result *result)
{
    read_solved(r, value, result);
    if (rb_has_solution(result) && !r->job->parameters)
        read_relaxation(r, value, result);
}

static void read_alternatives(reading *r, const rb_json *list, rb_answers *answers)
{
    answers->alternative_count = rb_json_length(list);
    answers->alternatives = RB_NEW(r->pool, rb_result, list->count);
    for (int k = 0; k < list->count; k++) {
        const rb_json item = rb_json_item(list, k);
        rb_result *each = &answers->alternatives[k];
        read_solved(r, &item, each);
        if (!rb_has_solution(each) || each->strategy.count || each->proof)
            rb_json_fail(&item, "an alternative is one solution, without a proof");
    }
}

/* An answer to what the job does not ask cannot be checked, and is left unread. */
static void read_answers(reading *r, const rb_job *asked, rb_answers *answers)
{
    for (rb_question question = RB_UNFIXED; question < RB_QUESTIONS; question++) {
        const rb_json given = rb_json_member(r->value, rb_question_names[question]);
        if (!rb_json_given(&given) ||
            !(question == RB_UNFIXED ? asked->problem.conditions.fixed != NULL
                                     : rb_asks(asked, question) && rb_has_solution(&r->result)))
            continue;
        if (question == RB_UNFIXED) {
            rb_result *unfixed = RB_NEW(r->pool, rb_result, 1);
            read_one(r, &given, unfixed);
            answers->unfixed = unfixed;
        } else if (question == RB_ALTERNATIVES) {
            read_alternatives(r, &given, answers);
        } else if (question == RB_SIMULATION) {
            answers->simulation = rb_read_simulated(r->pool, asked, &given);
        } else {
            answers->sensitivity = rb_read_sensitivity(r->pool, asked, &given);
        }
    }
}

static double *values_at(const reading *r, const rb_json *plan, int count)
{
    const rb_json values = rb_json_required(plan, "values");
    rb_json_expect_length(&values, count, "held-out observations");
    double *numbers = RB_NEW(r->pool, double, count);
    for (int k = 0; k < count; k++) {
        const rb_json item = rb_json_item(&values, k);
        const bool is_broken = r->job->parameters && item.kind == RB_JSON_NULL;
        numbers[k] = is_broken ? rb_sense(&r->job->problem) * INFINITY : rb_json_number(&item);
    }
    return numbers;
}

static void read_fitted_costs(const reading *r, const rb_json *history, rb_job *job)
{
    const rb_json costs = rb_json_required(history, "costs"), set = rb_json_required(history, "uncertainty");
    rb_json_expect_length(&costs, job->problem.variables, "variables");
    job->problem = rb_with_costs(r->pool, &job->problem, rb_json_numbers(r->pool, &costs));
    rb_require_costs(r->pool, &job->problem, job->problem.costs, false, rb_json_pointer(&costs));
    job->set = (rb_set){0};
    rb_read_set(r->pool, &set, &job->problem, NULL, &job->set);
    rb_fit_bounds_to_sets(r->pool, job);
}

static void read_fitted_parameters(const reading *r, const rb_json *history, rb_job *job)
{
    const rb_json set = rb_json_required(history, "set");
    if (rb_is_history(&set))
        rb_json_fail(&set, "a fitted set cannot be a history");
    job->parameters = RB_COPY(r->pool, job->parameters, 1);
    rb_read_parameter_set(r->pool, &set, job->parameters, &job->warnings);
    rb_check_parameters(r->pool, &job->problem, job->parameters);
}

/* The rest of the result speaks of the fitted job. */
static void read_fitted(reading *r, const rb_json *history)
{
    const rb_json held = rb_json_required(history, "held_out");
    rb_fitted *fitted = RB_NEW(r->pool, rb_fitted, 1);
    fitted->promise = NAN;
    rb_job *job = &fitted->job;
    *job = *r->job;
    (job->parameters ? read_fitted_parameters : read_fitted_costs)(r, history, job);
    for (int k = 0; k < rb_json_length(&held); k++) {
        const rb_json index = rb_json_item(&held, k);
        rb_add_index(r->pool, &fitted->held_out, rb_json_integer(&index));
    }
    r->job = job;
    r->result.history = r->fitted = fitted;
}

static void read_backtest(const reading *r, const rb_json *history, rb_fitted *fitted)
{
    const rb_json backtest = rb_json_required(history, "backtest"),
                  decision = rb_json_required(&backtest, "decision"),
                  plain = rb_json_required(&backtest, "plain");
    fitted->promise = bound_at(history, "promise", NAN);
    fitted->values = values_at(r, &decision, fitted->held_out.count);
    fitted->plain_values = values_at(r, &plain, fitted->held_out.count);
    fitted->plain = solution_at(r, &plain);
    const rb_json responses = rb_json_member(&decision, "responses");
    if (r->job->parameters && rb_json_given(&responses)) {
        rb_json_expect_length(&responses, fitted->held_out.count, "held-out observations");
        fitted->responses = rb_read_responses(r->pool, r->job, &responses);
    }
}

static void read_result(reading *r)
{
    const rb_job *asked = r->job;
    const rb_json history = rb_past_of(r->job) ? rb_json_required(r->value, "history") : (rb_json){0};
    if (rb_json_given(&history))
        read_fitted(r, &history);
    read_one(r, r->value, &r->result);
    if (r->fitted && rb_has_solution(&r->result))
        read_backtest(r, &history, r->fitted);
    read_answers(r, asked, &r->result.answers);
    const rb_json sweep = rb_json_member(r->value, "sweep");
    r->result.sweeps = rb_json_given(&sweep) ? rb_json_length(&sweep) : 0;
    r->result.sweep = RB_NEW(r->pool, rb_result, r->result.sweeps);
    for (int k = 0; k < r->result.sweeps; k++) {
        const rb_json entry = rb_json_item(&sweep, k), result = rb_json_required(&entry, "result");
        r->result.sweep[k].swept_value = rb_json_number_at(&entry, "value");
        read_one(r, &result, &r->result.sweep[k]);
    }
}

rb_result rb_read_claims(rb_pool *pool, const rb_job *job, const rb_json *value)
{
    reading r = {.pool = pool, .job = job, .value = value};
    read_result(&r);
    return r.result;
}

rb_result rb_read_result_or_record(rb_pool *pool, const rb_job *job, const rb_json *value)
{
    const rb_json in_record = rb_json_member(value, "result");
    return rb_read_claims(pool, job, rb_json_given(&in_record) ? &in_record : value);
}

static rb_trial trial_of(const rb_json *value)
{
    const rb_json bad_day = rb_json_member(value, "bad_day");
    return (rb_trial){string_at(value, "shape"), bound_at(value, "size", NAN),
                      rb_json_given(&bad_day) ? bad_day.number : NAN};
}

static void read_choice(rb_pool *pool, const rb_json *choice, rb_fitted *fitted)
{
    const rb_json trials = rb_json_required(choice, "trials");
    const rb_trial chosen = trial_of(choice);
    fitted->reason = string_at(choice, "reason");
    fitted->trial_count = rb_json_length(&trials);
    fitted->trials = RB_NEW(pool, rb_trial, fitted->trial_count);
    for (int k = fitted->trial_count - 1; k >= 0; k--) {
        const rb_json item = rb_json_item(&trials, k);
        const rb_trial *each = &fitted->trials[k];
        fitted->trials[k] = trial_of(&item);
        if (!strcmp(each->shape, chosen.shape) && (isnan(chosen.size) || each->size == chosen.size))
            fitted->chosen = k;
    }
}

rb_result rb_read_own_result(rb_pool *pool, const rb_job *job, const rb_json *value)
{
    reading r = {.pool = pool, .job = job, .value = value};
    read_result(&r);
    const rb_json method = rb_json_required(value, "method");
    r.result.method = string_at(&method, "name");
    if (r.fitted) {
        const rb_json history = rb_json_required(value, "history"),
                      choice = rb_json_required(&history, "choice");
        read_choice(pool, &choice, r.fitted);
    }
    if (!r.result.warnings.count)
        read_warnings(pool, value, &r.result);
    return r.result;
}
