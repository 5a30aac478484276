/* The errands of a request, within a child. They read a job and solve nothing. */
#include "base/watchdog.h"
#include "child/tasks.h"
#include "wire/wire.h"

#include <math.h>
#include <string.h>

static rb_json parse_text(const rb_chore *chore, int k)
{
    return rb_parse_json(chore->pool, chore->asked.texts[k].data, chore->asked.texts[k].length);
}

static rb_job *parse_job(const rb_chore *chore)
{
    return rb_parse_job(chore->pool, chore->asked.texts[0].data, chore->asked.texts[0].length);
}

void rb_validate_errand(rb_chore *chore)
{
    /* A covariance that takes all of the job's time to factor is left for the job to report. */
    rb_watchdog dog = {NAN};
    *rb_watchdog_of(chore->pool) = &dog;
    const rb_job *job = parse_job(chore);
    rb_check_engines(chore->pool, job, chore->asked.head.errand.barred);
    const double longest = chore->asked.head.errand.max_time_limit;
    /* A job that leaves the limit at its default gets the server's, if that is shorter. */
    if (job->options.time_limit > longest &&
        job->options.time_limit != rb_default_options(chore->pool).time_limit)
        rb_fail(chore->pool, RB_INVALID, "/options/time_limit",
                "%.15g seconds is above this server's limit of %.15g", job->options.time_limit, longest);
    rb_write_warnings(&chore->reply.texts[0], NULL, &job->warnings);
    rb_put(&chore->reply.texts[1], job->name ? job->name : "");
    chore->reply.head.reply.has_name = job->name != NULL;
}

void rb_evaluate_errand(rb_chore *chore)
{
    rb_pool *pool = chore->pool;
    const rb_json body = parse_text(chore, 0);
    rb_json_allow(&body, "job solution");
    const rb_json given_job = rb_json_required(&body, "job"), solution = rb_json_required(&body, "solution");
    const rb_job *job = rb_read_job(pool, &given_job);
    rb_refuse_history(pool, job, "/job/uncertainty");
    rb_result result = {.solution = rb_read_solution(pool, &job->problem, &solution)};
    const bool may_break = !strcmp(chore->asked.head.errand.option, "report");
    rb_require_solution(pool, &job->problem, may_break ? &(rb_uncertain_rows){0} : &job->rows,
                        &result.solution, "/solution");
    rb_certify(pool, &job->problem, &job->set, &job->rows, &result);
    rb_write_evaluation(&chore->reply.texts[0], job, &result);
}

void rb_verify_errand(rb_chore *chore)
{
    const rb_json body = parse_text(chore, 0);
    rb_json_allow(&body, "job result");
    const rb_json job = rb_json_required(&body, "job"), result = rb_json_required(&body, "result");
    const rb_verdict verdict = rb_verify_json(chore->pool, rb_read_job(chore->pool, &job), &result);
    rb_write_verdict(&chore->reply.texts[0], &verdict);
}

/* Its text can be far larger than the job, and so counts against the limit. So does a workbook's. */
void rb_convert_errand(rb_chore *chore)
{
    const char *format = chore->asked.head.errand.option;
    chore->reply.texts[0].pool = chore->pool;
    rb_find_job_writer(*format ? format : NULL)->write(&chore->reply.texts[0], parse_job(chore));
}

void rb_workbook_errand(rb_chore *chore)
{
    const rb_json value = parse_text(chore, 1);
    const rb_job *job = parse_job(chore);
    const rb_result result = rb_read_own_result(chore->pool, job, &value);
    chore->reply.texts[0].pool = chore->pool;
    rb_write_workbook(&chore->reply.texts[0], job, &result);
}

static void read_file(void *file)
{
    rb_read_file(file);
}

void rb_inspect_errand(rb_chore *chore)
{
    rb_text *answer = &chore->reply.texts[0];
    const rb_json body = parse_text(chore, 0);
    rb_file file = rb_read_file_fields(chore->pool, &body);
    const char *history = chore->asked.head.errand.option;
    file.history = !*history ? RB_UNASKED : !strcmp(history, "file") ? RB_ELSEWHERE : RB_OWN_COLUMNS;
    const char *format = rb_format_of(&file);
    rb_put(answer, "{");
    rb_put_string_field(answer, "format", format);
    if (rb_is_table(format))
        rb_describe_table(answer, &file);
    /* A file that lacks a setting has had its say by then. */
    rb_error error;
    if (!rb_guard(chore->pool, read_file, &file, &error) && error.code != RB_INVALID)
        rb_raise(chore->pool, &error);
    rb_put(answer, file.deviations ? ",\"has_deviations\":true" : ",\"has_deviations\":false");
    rb_put(answer, file.weight_deviations ? ",\"has_weight_deviations\":true" : "");
    rb_write_warnings(answer, "warnings", &file.warnings);
    rb_put(answer, "}");
}
