/* The command `convert`. */
#include "cli/cli.h"

static void declare_flags(rb_invocation *call)
{
    rb_declare_flag(call, "to", "FORMAT", "json, or mps or lp for the dualized model", "json");
    rb_declare_job_flags(call);
}

static void run(rb_invocation *call)
{
    const rb_job_writer *writer = rb_find_job_writer(rb_flag_value(call, "to"));
    if (!writer)
        rb_fail(call->pool, RB_INVALID, "", "--to is \"%s\"; it takes json, mps or lp",
                rb_flag_value(call, "to"));
    rb_text text = {.pool = call->pool};
    writer->write(&text, rb_job_from(call, call->operands[0]));
    rb_emit(call, &text);
}

const rb_command rb_convert_command = {
    "convert", "FILE",        "write a problem file as a JSON job, or its dualized model as MPS or LP",
    1,         declare_flags, run};
