/* The routes for one part of a job: its result, solution, certificate, input or receipt. */
#include "http/handlers.h"
#include "wire/wire.h"

#include <math.h>
#include <string.h>

static rb_record record_with_result(rb_request *request)
{
    const rb_record record = rb_load_record(request, true);
    if (record.event.state == RB_FAILED)
        rb_refuse(request, 409, "the job failed, so it has no result; its record has the error");
    if (!record.outcome.length)
        rb_refuse(request, 409, "the job is %s, and has no result yet", rb_state_names[record.event.state]);
    return record;
}

/* The result, or else the checkpoint. */
static rb_text latest_result(rb_request *request, bool *is_provisional)
{
    const rb_record record = rb_load_record(request, true);
    if (record.outcome.length && record.event.state != RB_FAILED)
        return record.outcome;
    rb_checkpoint checkpoint;
    const rb_store_status status =
        rb_store_checkpoint(request->daemon->store, request->pool, request->id, &checkpoint);
    /* It may have ended meanwhile. */
    if (status == RB_NOT_THERE)
        return record_with_result(request).outcome;
    rb_require_stored(request, status);
    *is_provisional = true;
    return checkpoint.result;
}

/* The text of an object that is a member of the result itself; empty if there is none. We wrote the result,
 * so it is valid, and has no spaces between its tokens. */
static rb_text member_text(const rb_text *result, const char *key)
{
    char *start = NULL;
    int depth = 0;
    for (char *at = result->data; *(at += strcspn(at, "\"{}")); at++) {
        if (*at != '"') {
            depth += *at == '{' ? 1 : -1;
            if (start && depth == 1)
                return (rb_text){result->pool, start, (size_t)(at + 1 - start)};
            continue;
        }
        if (depth == 1 && !strncmp(at + 1, key, strlen(key)) && !strncmp(at + 1 + strlen(key), "\":{", 3))
            start = at + strlen(key) + 3;
        for (at++; *at != '"'; at++)
            at += *at == '\\';
    }
    return (rb_text){0};
}

static rb_text required_member(rb_request *request, rb_text outcome, const char *key)
{
    const rb_text member = member_text(&outcome, key);
    if (!member.length)
        rb_refuse(request, 409, "the job ended without a solution; its result gives the reason");
    return member;
}

void rb_get_result(rb_request *request)
{
    request->answer = record_with_result(request).outcome;
}

/* With parameters, what proves the bound is the policy. */
void rb_get_certificate(rb_request *request)
{
    const rb_text result = record_with_result(request).outcome, policy = member_text(&result, "policy");
    if (member_text(&result, "solution").length && !member_text(&result, "certificate").length)
        rb_refuse(request, 409,
                  "the job ended without a policy, so it has no certificate; its warnings say why");
    const rb_text certificate = required_member(request, result, "certificate");
    rb_append(&request->answer, certificate.data, certificate.length - 1);
    if (policy.length) {
        rb_put_key(&request->answer, "policy");
        rb_append(&request->answer, policy.data, policy.length);
    }
    rb_put(&request->answer, "}");
}

/* The names and the costs are in the job, which is read again within the bounds of any body. Gives the
 * file's extension. */
static const char *answer_with_workbook(rb_request *request, const rb_text *whole)
{
    /* A proof can be far larger than all the rest, and follows all that is needed. */
    const rb_text proof = member_text(whole, "proof");
    rb_text result = {.pool = request->pool};
    rb_append(&result, whole->data, proof.length ? (size_t)(proof.data - whole->data) : whole->length);
    rb_put(&result, proof.length ? "null}" : "");
    rb_require_stored(request,
                      rb_store_input(request->daemon->store, request->pool, request->id, &request->body));
    return rb_answer_with_workbook(request, RB_WORKBOOK, &result);
}

static void answer_with_csv(rb_request *request, const rb_text *solution)
{
    const rb_json parsed = rb_parse_json(request->pool, solution->data, solution->length);
    rb_write_solution_csv(&request->answer, &parsed);
    request->content_type = "text/csv; charset=utf-8";
}

void rb_get_solution(rb_request *request)
{
    const char *format = rb_query_value(request, "format"), *accept = rb_header(request, "Accept");
    if (format && strcmp(format, "csv") != 0 && strcmp(format, "json") != 0 && strcmp(format, "xlsx") != 0)
        rb_refuse(request, 400, "the parameter \"format\" must be json, csv or xlsx");
    const char *csv = accept ? strcasestr(accept, "text/csv") : NULL,
               *json = accept ? strcasestr(accept, "application/json") : NULL;
    format = format ? format : csv && !(json && json < csv) ? "csv" : "json";
    bool is_provisional = false;
    const rb_text result = latest_result(request, &is_provisional),
                  solution = required_member(request, result, "solution");
    if (!strcmp(format, "json")) {
        rb_append(&request->answer, solution.data, solution.length - 1);
        rb_put(&request->answer, is_provisional ? ",\"provisional\":true}" : "}");
    } else {
        if (!strcmp(format, "csv"))
            answer_with_csv(request, &solution);
        else
            format = answer_with_workbook(request, &result);
        rb_add_header(request, "Content-Disposition",
                      rb_format(request->pool, "attachment; filename=\"%ssolution.%s\"",
                                is_provisional ? "provisional-" : "", format));
    }
    if (is_provisional)
        rb_add_header(request, "Robustd-Provisional", "true");
}

void rb_get_input(rb_request *request)
{
    rb_load_record(request, false);
    rb_require_stored(request,
                      rb_store_input(request->daemon->store, request->pool, request->id, &request->answer));
}

void rb_get_receipt(rb_request *request)
{
    const rb_record record = record_with_result(request);
    const rb_text certificate = member_text(&record.outcome, "certificate");
    double bound = NAN;
    if (certificate.length) {
        const rb_json parsed = rb_parse_json(request->pool, certificate.data, certificate.length);
        bound = rb_json_required(&parsed, "bound").number;
    }
    char digest[RB_DIGEST_LENGTH + 1];
    rb_sha256_hex(record.outcome.data, record.outcome.length, digest);
    rb_write_receipt(&request->answer, request->daemon->signer, request->id, bound, record.input_sha256,
                     digest);
    request->content_type = "application/jose";
}
