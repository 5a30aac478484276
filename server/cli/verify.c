/* The command `verify`. */
#include "cli/cli.h"
#include "trust/receipt.h"

#include <string.h>

static void declare_flags(rb_invocation *call)
{
    rb_declare_flag(call, "receipt", "FILE", "also check this signed receipt against the two files' bytes",
                    NULL);
    rb_declare_flag(call, "jwks", "FILE", "the server's keys, from /.well-known/jwks.json", NULL);
    rb_declare_flag(call, "json", NULL, "print the verdict as JSON", NULL);
    rb_declare_workbook_flag(call);
    rb_declare_job_flags(call);
}

static rb_check check_receipt(rb_invocation *call, const rb_text *result)
{
    if (!rb_flag_value(call, "receipt") || !rb_flag_value(call, "jwks") || !strcmp(call->operands[0], "-"))
        rb_fail(call->pool, RB_INVALID, "",
                "a receipt is checked with both --receipt and --jwks, and the job in a file");
    const rb_text input = rb_read_path(call, call->operands[0]),
                  receipt = rb_read_path(call, rb_flag_value(call, "receipt"));
    const rb_text keys = rb_read_path(call, rb_flag_value(call, "jwks"));
    const rb_json key_set = rb_parse_json(call->pool, keys.data, keys.length);
    const char *fault = rb_receipt_fault(call->pool, receipt.data, &key_set, &input, result);
    return (rb_check){"receipt", !fault,
                      fault ? fault : "the server signed exactly these bytes of the job and the result"};
}

static void list_checks(rb_text *text, const rb_verdict *verdict)
{
    for (const rb_check *check = verdict->checks; check < verdict->checks + verdict->count; check++)
        rb_print(text, "%-6s %s: %s\n", check->passed ? "ok" : "FAILED", check->name,
                 rb_printable(text->pool, check->detail));
    for (int k = 0; verdict->valid && k < verdict->unchecked_count; k++)
        rb_print(text, "%s%s%s", k ? ", " : "unchecked: ", rb_printable(text->pool, verdict->unchecked[k]),
                 k + 1 < verdict->unchecked_count ? "" : "\n");
    rb_put(text, verdict->valid ? "valid" : "invalid");
}

static void run(rb_invocation *call)
{
    const rb_job *job = rb_job_from(call, call->operands[0]);
    const rb_text result = rb_read_path(call, call->operands[1]);
    const rb_json value = rb_parse_json(call->pool, result.data, result.length);
    rb_verdict verdict = rb_verify_json(call->pool, job, &value);
    if (rb_flag_value(call, "receipt") || rb_flag_value(call, "jwks"))
        rb_add_check(call->pool, &verdict, check_receipt(call, &result));
    rb_text text = {.pool = call->pool};
    (rb_flag_value(call, "json") ? rb_write_verdict : list_checks)(&text, &verdict);
    rb_emit(call, &text);
    call->status = verdict.valid ? 0 : RB_EXIT_FAILED;
    if (!verdict.valid || !rb_flag_value(call, "workbook"))
        return;
    const rb_json inner = rb_json_member(&value, "result");
    const rb_result read = rb_read_own_result(call->pool, job, rb_json_given(&inner) ? &inner : &value);
    rb_save_workbook(call, job, &read);
}

const rb_command rb_verify_command = {
    "verify", "JOB RESULT",  "check a result without a solver; exits 0 valid, 1 invalid, 2 unreadable",
    2,        declare_flags, run};
