/* The flags that give a job its history. */
#include "cli/cli.h"

#include <string.h>

void rb_declare_history_flags(rb_invocation *call)
{
    rb_declare_flag(call, "history", "FILE",
                    "fit the set to a table of past costs: one row per day, or rows of date, name and cost",
                    NULL);
    rb_declare_flag(
        call, "history_sheet", "NAME",
        "the sheet of that workbook, or of --simulate's, to read (default: the one with past costs)", NULL);
    rb_declare_flag(call, "confidence", "X|X%",
                    "with a history: the share of future days that the promised cost must cover", "0.9");
    rb_declare_flag(call, "fit", "WORD",
                    "the kind of set to fit to a history: auto, budget, ellipsoid or scenarios", "auto");
    rb_declare_flag(call, "held_out", "WORD", "which days of a history to keep for testing: random or last",
                    "random");
}

rb_history_source rb_history_asked_for(const rb_invocation *call)
{
    const bool has_setting =
        rb_flag_value(call, "confidence") || rb_flag_value(call, "fit") || rb_flag_value(call, "held_out");
    return rb_flag_value(call, "history") ? RB_ELSEWHERE : has_setting ? RB_OWN_COLUMNS : RB_UNASKED;
}

typedef struct {
    rb_file file;
    const rb_problem *problem;
    bool has_ways_back;
} history_reading;

static void read_history_file(void *context)
{
    history_reading *r = context;
    if (r->file.text[strspn(r->file.text, " \t\r\n")] == '[') {
        if (rb_is_switched_on(&r->file, RB_RETURNS))
            rb_fail(r->file.pool, RB_INVALID, "", "--returns is for a table of prices, and this is JSON");
        const rb_json observations = rb_parse_json(r->file.pool, r->file.text, r->file.length);
        r->file.past = rb_read_observations(r->file.pool, &observations, r->problem->variables);
        return;
    }
    r->file.past = rb_read_history_file(&r->file, r->problem, r->has_ways_back);
}

rb_observations *rb_read_observations_flag(rb_invocation *call, const char *flag, const rb_problem *problem,
                                           bool has_ways_back, rb_warnings *warnings)
{
    history_reading r = {rb_load_path(call, rb_flag_value(call, flag), RB_HISTORY_FILE), problem,
                         has_ways_back};
    rb_with_file_flags(call, &r.file, read_history_file, &r);
    for (int k = 0; k < r.file.warnings.count; k++)
        rb_warn(call->pool, warnings, r.file.warnings.items[k].code, r.file.warnings.items[k].detail);
    call->subject = NULL;
    return r.file.past;
}

static rb_observations *read_history(rb_invocation *call, rb_job *job)
{
    rb_observations *past =
        rb_read_observations_flag(call, "history", &job->problem, job->reading.has_ways_back, &job->warnings);
    if (job->set.past) {
        past->confidence = job->set.past->confidence;
        past->fit = job->set.past->fit;
        past->holds_out_last = job->set.past->holds_out_last;
    }
    return past;
}

bool rb_apply_history_flags(rb_invocation *call, rb_job *job, rb_observations *own)
{
    static const char *const stating[] = {"deviation", "deviations", "robust", "gamma", "radius"};
    const rb_history_source source = rb_history_asked_for(call);
    if (source != RB_ELSEWHERE && rb_flag_value(call, "history_sheet") && !rb_flag_value(call, "simulate"))
        rb_fail(call->pool, RB_INVALID, "",
                "--history-sheet needs --history FILE, which may be the problem's own workbook");
    rb_observations *past = source == RB_ELSEWHERE ? read_history(call, job) : own ? own : job->set.past;
    if (!past && source)
        rb_fail(call->pool, RB_INVALID, "",
                "--confidence, --fit and --held-out need past costs: --history FILE, or dated or numbered "
                "columns in the table");
    if (!past)
        return false;
    for (int k = 0; k < RB_COUNT(stating); k++)
        if (rb_flag_value(call, stating[k]))
            rb_fail(call->pool, RB_INVALID, "",
                    "--%s states a set, and a history fits its own; --fit chooses its kind", stating[k]);
    const char *confidence = rb_flag_value(call, "confidence");
    if (confidence && rb_read_share_flag(call, "confidence", &past->confidence))
        past->confidence /= 100;
    rb_set_fit(call->pool, past, rb_flag_value(call, "fit"), rb_flag_value(call, "held_out"));
    job->set = rb_history_set(call->pool, &job->problem, past);
    return true;
}
