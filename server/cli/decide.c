/* The command `decide`. */
#include "cli/cli.h"

static void declare_flags(rb_invocation *call)
{
    rb_declare_flag(call, "values", "FILE|JSON",
                    "the parameters' values: a list, or an object by name. Leave out those still unknown",
                    NULL);
    rb_declare_flag(call, "report", NULL, "print a summary for people, in place of JSON", NULL);
    rb_declare_job_flags(call);
}

static void run(rb_invocation *call)
{
    const rb_job *job = rb_job_from(call, call->operands[0]);
    rb_require_something_to_decide(call->pool, job, "");
    if (!rb_flag_value(call, "values"))
        rb_fail(call->pool, RB_INVALID, "",
                "--values is missing; give the parameters' values, as in --values '{\"north\": 230}'");
    const rb_text text = rb_read_path(call, call->operands[1]);
    const rb_json document = rb_parse_json(call->pool, text.data, text.length);
    const rb_result result = rb_read_result_or_record(call->pool, job, &document);
    call->subject = "--values";
    const rb_json values = rb_read_json_flag(call, "values");
    const double *known = rb_read_parameter_values(call->pool, &values, job->parameters);
    call->subject = NULL;
    const rb_decision decision = rb_decide(call->pool, job, &result, known, "--values");
    rb_text out = {.pool = call->pool};
    (rb_flag_value(call, "report") ? rb_report_decision : rb_write_decision)(&out, &job->problem, &decision);
    rb_emit(call, &out);
    call->status = decision.reason ? RB_EXIT_FAILED : 0;
}

const rb_command rb_decide_command = {
    "decide", "JOB RESULT",  "say what the adaptive variables should be, once the parameters are known",
    2,        declare_flags, run};
