/* The tasks of a request, within a child. They read a job, and solve at most its second stage. */
#include "base/watchdog.h"
#include "child/tasks.h"
#include "wire/problem_details.h"
#include "wire/wire.h"

#include <math.h>
#include <string.h>

static rb_json parse_text(const rb_running_task *running, int k)
{
    return rb_parse_json(running->pool, running->asked.texts[k].data, running->asked.texts[k].length);
}

static rb_job *parse_job(const rb_running_task *running)
{
    return rb_parse_job(running->pool, running->asked.texts[0].data, running->asked.texts[0].length);
}

void rb_validate_task(rb_running_task *running)
{
    /* A covariance that takes all of the job's time to factor is left for the job to report. */
    rb_watchdog dog = {NAN};
    *rb_watchdog_of(running->pool) = &dog;
    const rb_job *job = parse_job(running);
    rb_check_engines(running->pool, job, running->asked.head.task.barred);
    const double longest = running->asked.head.task.max_time_limit;
    /* A job that leaves the limit at its default gets the server's, if that is shorter. */
    if (job->options.time_limit > longest &&
        job->options.time_limit != rb_default_options(running->pool).time_limit)
        rb_fail(running->pool, RB_INVALID, "/options/time_limit",
                "%.15g seconds is above this server's limit of %.15g", job->options.time_limit, longest);
    rb_write_warnings(&running->reply.texts[0], NULL, &job->warnings);
    rb_put(&running->reply.texts[1], job->name ? job->name : "");
    rb_write_reading(&running->reply.texts[2], NULL, &job->reading);
    running->reply.head.reply.has_name = job->name != NULL;
}

/* A client waits for these, and they hold a process that reads requests. */
static rb_job within_request_time(const rb_running_task *running, rb_job job)
{
    static const double most_seconds = 20;
    job.options.time_limit =
        rb_min(rb_min(job.options.time_limit, most_seconds), running->asked.head.task.max_time_limit);
    return job;
}

void rb_evaluate_task(rb_running_task *running)
{
    rb_pool *pool = running->pool;
    const rb_json body = parse_text(running, 0);
    rb_json_allow(&body, "job solution");
    const rb_json given_job = rb_json_required(&body, "job"), solution = rb_json_required(&body, "solution");
    const rb_job job = within_request_time(running, *rb_read_job(pool, &given_job));
    rb_refuse_history(pool, &job, "/job/uncertainty");
    const rb_result result =
        rb_evaluate(pool, &job, rb_read_solution(pool, &job.problem, &solution),
                    !strcmp(running->asked.head.task.option, "report"), running->asked.head.task.barred);
    rb_write_evaluation(&running->reply.texts[0], &job, &result);
}

void rb_decide_task(rb_running_task *running)
{
    rb_pool *pool = running->pool;
    const rb_json body = parse_text(running, 0);
    rb_json_allow(&body, "job result values");
    const rb_json given_job = rb_json_required(&body, "job"),
                  given_result = rb_json_required(&body, "result"),
                  values = rb_json_required(&body, "values");
    const rb_job job = within_request_time(running, *rb_read_job(pool, &given_job));
    rb_require_something_to_decide(pool, &job, "/job");
    const rb_result result = rb_read_result_or_record(pool, &job, &given_result);
    const rb_decision decision =
        rb_decide(pool, &job, &result, rb_read_parameter_values(pool, &values, job.parameters), "/values");
    rb_write_decision(&running->reply.texts[0], &job.problem, &decision);
}

void rb_verify_task(rb_running_task *running)
{
    const rb_json body = parse_text(running, 0);
    rb_json_allow(&body, "job result");
    const rb_json job = rb_json_required(&body, "job"), result = rb_json_required(&body, "result");
    const rb_verdict verdict = rb_verify_json(running->pool, rb_read_job(running->pool, &job), &result);
    rb_write_verdict(&running->reply.texts[0], &verdict);
}

/* Its text can be far larger than the job, and so counts against the limit. So does a workbook's. */
void rb_convert_task(rb_running_task *running)
{
    const char *format = running->asked.head.task.option;
    running->reply.texts[0].pool = running->pool;
    rb_find_job_writer(*format ? format : NULL)->write(&running->reply.texts[0], parse_job(running));
}

void rb_workbook_task(rb_running_task *running)
{
    const rb_json value = parse_text(running, 1);
    const rb_job *job = parse_job(running);
    const rb_result result = rb_read_own_result(running->pool, job, &value);
    running->reply.texts[0].pool = running->pool;
    rb_write_workbook(&running->reply.texts[0], job, &result);
    rb_put(&running->reply.texts[1], rb_workbook_extension(job));
}

void rb_edit_task(rb_running_task *running)
{
    const rb_json body = parse_text(running, 0);
    running->reply.texts[0].pool = running->pool;
    rb_put(&running->reply.texts[1], rb_edit_workbook(&running->reply.texts[0], &body));
}

static void read_file(void *file)
{
    rb_read_file(file);
}

void rb_inspect_task(rb_running_task *running)
{
    rb_text *answer = &running->reply.texts[0];
    const rb_json body = parse_text(running, 0);
    rb_file file = rb_read_file_fields(running->pool, &body);
    const char *history = running->asked.head.task.option;
    file.history = !*history ? RB_UNASKED : !strcmp(history, "file") ? RB_ELSEWHERE : RB_OWN_COLUMNS;
    const char *format = rb_format_of(&file);
    rb_put(answer, "{");
    rb_put_string_field(answer, "format", format);
    /* A file that lacks a setting has had its say by then. */
    rb_error error;
    if (!rb_guard(running->pool, read_file, &file, &error)) {
        if (error.code != RB_INVALID)
            rb_raise(running->pool, &error);
        rb_put(answer, ",\"refusal\":");
        rb_write_problem_details(answer, rb_status_for(&error), &error);
    }
    rb_describe_file(answer, &file);
    rb_put(answer, file.deviations ? ",\"has_deviations\":true" : ",\"has_deviations\":false");
    rb_put(answer, file.weight_deviations ? ",\"has_weight_deviations\":true" : "");
    rb_write_reading(answer, "reading", &file.reading);
    rb_write_warnings(answer, "warnings", &file.warnings);
    rb_put(answer, "}");
}
