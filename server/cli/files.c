/* The files that flags name: those that are read with their settings, and the workbook that is saved. */
#include "cli/cli.h"
#include "formats/reader.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    rb_file *file;
    rb_text bytes;
} loading;

static void load_bytes(void *context)
{
    const loading *l = context;
    rb_load_file(l->file, l->bytes.data, l->bytes.length);
}

void rb_with_file_flags(rb_invocation *call, const rb_file *file, void (*action)(void *), void *context)
{
    rb_error error;
    if (rb_guard(call->pool, action, context, &error))
        return;
    rb_print_warnings(call->pool, &file->warnings);
    const char *field = strrchr(error.pointer, '/');
    for (int k = 0; field && k < RB_FILE_SETTINGS; k++)
        if (!strcmp(field + 1, rb_file_settings[k].name))
            rb_fail(call->pool, error.code,
                    file->settings_place && k == RB_SHEET
                        ? "--history-sheet"
                        : rb_format(call->pool, "--%s", rb_dashed(call->pool, field + 1)),
                    "%s", error.detail);
    rb_raise(call->pool, &error);
}

/* A second file shares the problem's charset, and a history its decimal mark and "returns" too. */
bool rb_takes_setting(rb_file_kind kind, int setting)
{
    /* The flag of that name gives a solution to start from, so a tour's start is its source here. */
    if (setting == RB_START)
        return false;
    return kind == RB_PROBLEM_FILE || setting == RB_CHARSET ||
           (kind == RB_HISTORY_FILE && (setting == RB_DECIMAL || setting == RB_RETURNS));
}

rb_file rb_load_path(rb_invocation *call, const char *path, rb_file_kind kind)
{
    rb_file file = {.pool = call->pool, .place = ""};
    for (int k = 0; k < RB_FILE_SETTINGS; k++)
        file.settings[k] = rb_takes_setting(kind, k) ? rb_flag_value(call, rb_file_settings[k].name) : NULL;
    if (kind == RB_HISTORY_FILE) {
        file.settings[RB_SHEET] = rb_flag_value(call, "history_sheet");
        file.settings_place = "/uncertainty/file";
    }
    loading l = {&file, rb_read_path(call, path)};
    rb_with_file_flags(call, &file, load_bytes, &l);
    rb_free(call->pool, l.bytes.data);
    return file;
}

void rb_declare_workbook_flag(rb_invocation *call)
{
    rb_declare_flag(
        call, "workbook", "FILE",
        "also save the answer as xlsx, or a spreadsheet model's own workbook with the plan filled in", NULL);
}

void rb_save_workbook(rb_invocation *call, const rb_job *job, const rb_result *result)
{
    const char *path = rb_flag_value(call, "workbook");
    call->subject = path;
    if (!rb_has_solution(result))
        rb_fail(call->pool, RB_INTERNAL, "", "is not written, since there is no solution");
    const char *given = strrchr(path, '.'), *own = rb_workbook_extension(job);
    if (given && rb_is_one_of(given + 1, "xlsx|xlsm|ods") && !rb_is_one_of(given + 1, own))
        fprintf(stderr,
                "robustd: warning: the workbook is of the format %s; Excel will open it only under that "
                "extension\n",
                own);
    rb_text workbook = {.pool = call->pool};
    rb_write_workbook(&workbook, job, result);
    FILE *file = fopen(path, "wbe");
    const bool is_written = file && fwrite(workbook.data, 1, workbook.length, file) == workbook.length;
    if ((file && fclose(file)) || !is_written)
        rb_fail(call->pool, RB_INTERNAL, "", "cannot be written: %s", strerror(errno));
}
