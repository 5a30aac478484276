/* A file, read with the settings that the flags give it. */
#include "cli/cli.h"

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
