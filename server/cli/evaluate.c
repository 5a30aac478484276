/* The command `evaluate`. */
#include "cli/cli.h"

static void declare_flags(rb_invocation *call)
{
    rb_declare_flag(call, "solution", "FILE|JSON", "the solution: a vector, or a result", NULL);
    rb_declare_flag(call, "may_break_rows", NULL,
                    "report how far it may break each uncertain row, and do not refuse it for that", NULL);
    rb_declare_job_flags(call);
}

static void run(rb_invocation *call)
{
    const rb_job *job = rb_job_from(call, call->operands[0]);
    rb_refuse_history(call->pool, job, "/uncertainty");
    if (!rb_flag_value(call, "solution"))
        rb_fail(call->pool, RB_INVALID, "",
                "--solution is missing; give one, as in --solution '{\"indices\": [0, 2]}'");
    const rb_result result =
        rb_evaluate(call->pool, job, rb_read_solution_flag(call, "solution", &job->problem),
                    rb_flag_value(call, "may_break_rows"), 0);
    rb_text out = {.pool = call->pool};
    rb_write_evaluation(&out, job, &result);
    rb_emit(call, &out);
}

const rb_command rb_evaluate_command = {
    "evaluate", "FILE",        "give the worst case and the certificate of a solution that you have",
    1,          declare_flags, run};
