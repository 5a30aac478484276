/* Writes a result, an evaluation or a verdict as JSON, and a solution as CSV. */
#include "wire/wire.h"

#include <math.h>

void rb_write_solution_csv(rb_text *text, const rb_json *solution)
{
    const rb_json indices = rb_json_required(solution, "indices"),
                  values = rb_json_required(solution, "values");
    const rb_json names = rb_json_member(solution, "names");
    rb_put(text, "index,name,value\r\n");
    for (int e = 0; e < indices.count; e++) {
        const rb_json name = rb_json_given(&names) ? rb_json_item(&names, e) : names;
        rb_put_number(text, rb_json_item(&indices, e).number);
        rb_put(text, ",");
        rb_put_cell(text, rb_json_given(&name) ? rb_json_string(&name) : "");
        rb_put(text, ",");
        rb_put_number(text, rb_json_item(&values, e).number);
        rb_put(text, "\r\n");
    }
}

static void write_worst_case(rb_text *text, const rb_job *job, const rb_result *result, bool with_bound)
{
    rb_put_key(text, "objective");
    rb_put(text, "{");
    rb_put_number_field(text, "nominal", result->nominal);
    rb_put_number_field(text, "worst_case", result->worst_case);
    if (with_bound) {
        rb_put_number_field(text, "best_bound", result->best_bound);
        rb_put_number_field(text, "gap", result->gap);
    }
    rb_put(text, "}");
    if (job->parameters) {
        rb_write_recourse(text, job, result);
        return;
    }
    rb_write_vector(text, "worst_case_scenario", result->scenario);
    rb_write_row_uses(text, &job->problem, result);
    rb_put(text, ",\"certificate\":{");
    rb_put_number_field(text, "bound", result->certificate.bound);
    rb_put(text, result->certificate.is_loose ? ",\"loose\":true" : "");
    rb_write_multipliers(text, &job->set, &result->certificate);
    rb_write_row_certificates(text, &job->rows, result);
    rb_put(text, "}");
}

void rb_write_evaluation(rb_text *text, const rb_job *job, const rb_result *result)
{
    rb_put(text, "{");
    write_worst_case(text, job, result, false);
    rb_write_warnings(text, "warnings", &result->warnings);
    rb_put(text, "}");
}

static void write_answer(rb_text *text, const rb_job *job, const rb_result *result)
{
    rb_write_solution(text, &job->problem, result->solution);
    for (int k = 0; k < result->strategy.count; k++) {
        rb_put(text, k ? ",{" : ",\"strategy\":[{");
        rb_put_number_field(text, "probability", result->strategy.weights[k]);
        rb_write_solution(text, &job->problem, result->strategy.points[k]);
        rb_put(text, k + 1 < result->strategy.count ? "}" : "}]");
    }
    write_worst_case(text, job, result, true);
    if (job->parameters)
        return;
    rb_put(text, ",\"relaxation\":{");
    rb_put_number_field(text, "bound", result->relaxation.bound);
    rb_write_vector(text, "scenario", result->relaxation.scenario);
    rb_write_dense(text, "multipliers", result->relaxation.multipliers,
                   job->problem.model.by_row.lines + result->relaxation.subtours.lines);
    if (job->problem.type->has_subtours)
        rb_write_lists(text, "subtours", &result->relaxation.subtours);
    rb_put(text, "}");
}

static void write_conflict(rb_text *text, const rb_problem *problem, const rb_conflict *conflict)
{
    enum { MOST_STATED = 100 };
    rb_put(text, ",\"conflict\":{");
    rb_write_integers(text, "rows", conflict->rows.index, conflict->rows.count);
    rb_print(text, ",\"irreducible\":%s,\"statements\":[", conflict->is_irreducible ? "true" : "false");
    /* The user's own rows are the last. */
    for (int k = (int)rb_max(conflict->rows.count - MOST_STATED, 0); k < conflict->rows.count; k++)
        rb_put_string_field(text, NULL, rb_state_row(text->pool, problem, conflict->rows.index[k]));
    rb_put(text, "]}");
}

static void write_remedy(rb_text *text, const rb_remedy *remedy)
{
    rb_put(text, ",\"remedy\":{");
    rb_put_string_field(text, "action", remedy->action);
    rb_put(text, remedy->is_column ? ",\"columns\":{" : ",\"settings\":{");
    rb_put_string_field(text, remedy->name, remedy->value);
    rb_put(text, "}}");
}

void rb_write_warnings(rb_text *text, const char *key, const rb_warnings *warnings)
{
    if (!warnings->count)
        return;
    rb_put_key(text, key);
    rb_put(text, "[");
    for (const rb_warning *each = warnings->items; each < warnings->items + warnings->count; each++) {
        rb_put(text, each > warnings->items ? ",{" : "{");
        rb_put_string_field(text, "code", each->code);
        rb_put_string_field(text, "detail", each->detail);
        if (each->remedy.action)
            write_remedy(text, &each->remedy);
        rb_put(text, "}");
    }
    rb_put(text, "]");
}

void rb_write_reading(rb_text *text, const char *key, const rb_reading *reading)
{
    if (!reading->question)
        return;
    rb_put_key(text, key);
    rb_put(text, "{");
    rb_put_string_field(text, "question", reading->question);
    rb_put(text, ",\"unused\":[");
    for (int k = 0; k < reading->unused_count; k++)
        rb_put_string_field(text, NULL, reading->unused[k]);
    rb_put(text, "]");
    if (reading->spreadsheet)
        rb_print(text, ",\"is_model\":true,\"helpers\":%d", reading->helpers);
    rb_put(text, "}");
}

static void write_alternatives(rb_text *text, const rb_job *asked, const rb_result *result)
{
    rb_pool *pool = text->pool;
    const rb_job *job = rb_job_answered(asked, result);
    const rb_problem *problem = &job->problem;
    const bool *differs = rb_differing_variables(pool, asked);
    rb_put(text, ",\"alternatives\":[");
    for (int k = 0; k < result->answers.alternative_count; k++) {
        const rb_result *each = &result->answers.alternatives[k];
        rb_put(text, k ? ",{" : "{");
        rb_put_string_field(text, "status", rb_status_names[each->status]);
        rb_write_solution(text, problem, each->solution);
        rb_write_named_vector(text, "adds", problem,
                              rb_taken_only_by(pool, problem, differs, each->solution, result->solution));
        rb_write_named_vector(text, "drops", problem,
                              rb_taken_only_by(pool, problem, differs, result->solution, each->solution));
        write_worst_case(text, job, each, true);
        rb_write_warnings(text, "warnings", &each->warnings);
        rb_put(text, "}");
    }
    rb_put(text, "]");
}

static void write_answers(rb_text *text, const rb_job *asked, const rb_result *result)
{
    const rb_job *job = rb_job_answered(asked, result);
    const rb_answers *answers = &result->answers;
    if (answers->breach_count)
        rb_write_breaches(text, &job->problem, answers);
    if (answers->unfixed) {
        rb_put_key(text, "unfixed");
        rb_write_result(text, job, answers->unfixed);
    }
    if (answers->alternatives)
        write_alternatives(text, asked, result);
    if (answers->simulation)
        rb_write_simulation(text, asked, result);
    if (answers->sensitivity)
        rb_write_sensitivity(text, job, answers->sensitivity);
}

void rb_write_result(rb_text *text, const rb_job *asked, const rb_result *result)
{
    const rb_observations *past = result->history ? rb_past_of(asked) : NULL;
    const rb_job *job = rb_job_answered(asked, result);
    rb_put(text, "{");
    rb_put_string_field(text, "status", rb_status_names[result->status]);
    if (rb_has_solution(result))
        write_answer(text, job, result);
    else
        rb_put_string_field(text, "reason", result->reason);
    if (result->has_conflict)
        write_conflict(text, &job->problem, &result->conflict);
    rb_put(text, ",\"method\":{");
    rb_put_string_field(text, "name", result->method);
    rb_put_string_field(text, "guarantee", result->expected ? "expected" : "deterministic");
    rb_put_number_field(text, "ratio", result->ratio);
    if (!isnan(result->reached))
        rb_put_number_field(text, "alpha", result->reached);
    rb_put_number_field(text, "oracle_calls", (double)result->oracle_calls);
    rb_put(text, ",\"engines\":[");
    for (int k = 0; k < RB_ENGINE_COUNT; k++)
        if (result->engines & 1U << k)
            rb_put_string_field(text, NULL, rb_engine_names[k]);
    rb_put(text, "]}");
    rb_put_string_field(text, "stopped_by", result->stopped_by);
    rb_put_number_field(text, "seconds", round(result->seconds * 1e6) / 1e6);
    rb_write_warnings(text, "warnings", &result->warnings);
    if (past)
        rb_write_history(text, past, result);
    write_answers(text, asked, result);
    if (result->proof)
        rb_write_proof(text, result->proof);
    for (int k = 0; k < result->sweeps; k++) {
        rb_put(text, k ? ",{" : ",\"sweep\":[{");
        rb_put_number_field(text, "value", result->sweep[k].swept_value);
        rb_put_key(text, "result");
        rb_write_result(text, job, &result->sweep[k]);
        rb_put(text, k + 1 < result->sweeps ? "}" : "}]");
    }
    rb_put(text, "}");
}

void rb_write_verdict(rb_text *text, const rb_verdict *verdict)
{
    rb_print(text, "{\"valid\":%s,\"checks\":[", verdict->valid ? "true" : "false");
    for (int k = 0; k < verdict->count; k++) {
        rb_put(text, k ? ",{" : "{");
        rb_put_string_field(text, "name", verdict->checks[k].name);
        rb_print(text, ",\"passed\":%s", verdict->checks[k].passed ? "true" : "false");
        rb_put_string_field(text, "detail", verdict->checks[k].detail);
        rb_put(text, "}");
    }
    rb_put(text, "],\"unchecked\":[");
    for (int k = 0; k < verdict->unchecked_count; k++)
        rb_put_string_field(text, NULL, verdict->unchecked[k]);
    rb_put(text, "]}");
}
