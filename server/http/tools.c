/* The routes that compute an answer and store nothing. */
#include "http/handlers.h"
#include "wire/wire.h"

#include <string.h>

static rb_json parse_body(const rb_request *request, rb_pool *scratch)
{
    return rb_parse_json(scratch, request->body.data, request->body.length);
}

static void evaluate(rb_request *request, rb_pool *scratch, void *unused)
{
    (void)unused;
    const rb_json body = parse_body(request, scratch);
    rb_json_allow(&body, "job solution");
    const rb_json given_job = rb_json_required(&body, "job"), solution = rb_json_required(&body, "solution");
    const rb_job *job = rb_read_job(scratch, &given_job);
    rb_refuse_history(scratch, job, "/job/uncertainty");
    rb_result result = {.solution = rb_read_solution(scratch, &job->problem, &solution)};
    const char *rows = rb_query_value(request, "rows");
    if (rows && strcmp(rows, "refuse") != 0 && strcmp(rows, "report") != 0)
        rb_refuse(request, 400, "the parameter \"rows\" must be refuse or report");
    const bool may_break = rows && !strcmp(rows, "report");
    rb_require_solution(scratch, &job->problem, may_break ? &(rb_uncertain_rows){0} : &job->rows,
                        &result.solution, "/solution");
    rb_certify(scratch, &job->problem, &job->set, &job->rows, &result);
    rb_write_evaluation(&request->answer, job, &result);
}

static void verify(rb_request *request, rb_pool *scratch, void *unused)
{
    (void)unused;
    const rb_json body = parse_body(request, scratch);
    rb_json_allow(&body, "job result");
    const rb_json job = rb_json_required(&body, "job"), result = rb_json_required(&body, "result");
    const rb_verdict verdict = rb_verify_json(scratch, rb_read_job(scratch, &job), &result);
    rb_write_verdict(&request->answer, &verdict);
}

static void convert(rb_request *request, rb_pool *scratch, void *unused)
{
    (void)unused;
    const char *format = rb_query_value(request, "to");
    const rb_job_writer *writer = rb_find_job_writer(format);
    if (!writer)
        rb_refuse(request, 400, "the parameter \"to\" must be json, mps or lp");
    rb_text text = {.pool = scratch};
    writer->write(&text, rb_parse_job(scratch, request->body.data, request->body.length));
    rb_append(&request->answer, text.data, text.length);
    request->content_type = writer->media_type;
}

static void read_file(void *file)
{
    rb_read_file(file);
}

static void inspect(rb_request *request, rb_pool *scratch, void *unused)
{
    (void)unused;
    const rb_json body = parse_body(request, scratch);
    rb_file file = rb_read_file_fields(scratch, &body);
    const char *history = rb_query_value(request, "history");
    if (history && strcmp(history, "columns") != 0 && strcmp(history, "file") != 0)
        rb_refuse(request, 400, "the parameter \"history\" must be columns or file");
    file.history = !history ? RB_UNASKED : !strcmp(history, "file") ? RB_ELSEWHERE : RB_OWN_COLUMNS;
    const char *format = rb_format_of(&file);
    rb_put(&request->answer, "{");
    rb_put_string_field(&request->answer, "format", format);
    if (rb_is_table(format))
        rb_describe_table(&request->answer, &file);
    /* A file that lacks a setting has had its say by then. */
    rb_error error;
    if (!rb_guard(scratch, read_file, &file, &error) && error.code != RB_INVALID)
        rb_raise(scratch, &error);
    rb_put(&request->answer, file.deviations ? ",\"has_deviations\":true" : ",\"has_deviations\":false");
    rb_put(&request->answer, file.weight_deviations ? ",\"has_weight_deviations\":true" : "");
    rb_write_warnings(&request->answer, "warnings", &file.warnings);
    rb_put(&request->answer, "}");
}

void rb_post_evaluate(rb_request *request)
{
    rb_read_body(request, evaluate, NULL);
}

void rb_post_verify(rb_request *request)
{
    rb_read_body(request, verify, NULL);
}

void rb_post_convert(rb_request *request)
{
    rb_read_body(request, convert, NULL);
}

void rb_post_inspect(rb_request *request)
{
    rb_read_body(request, inspect, NULL);
}
