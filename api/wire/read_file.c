/* A file in a job: a problem of type "file", or a history. */
#include "wire/wire.h"

#include <string.h>

/* A file's own labels are text, even where they look like numbers. */
static const char *read_setting(rb_pool *pool, const rb_json *value, bool is_switch)
{
    rb_text text = {.pool = pool};
    if (is_switch && rb_json_given(value))
        rb_put(&text, rb_json_boolean(value) ? "true" : "false");
    else if (value->kind == RB_JSON_NUMBER)
        rb_put_number(&text, value->number);
    else if (rb_json_given(value))
        rb_put(&text, rb_json_string(value));
    return text.data;
}

/* A warning's remedy has only strings, so a switch that one may set takes "true" as well. */
static void read_file_setting(rb_file *file, const rb_json *value, rb_file_setting setting)
{
    const rb_json given = rb_json_member(value, rb_file_settings[setting].name);
    const bool is_switch =
        !rb_file_settings[setting].value && (setting == RB_TWO_WAY || given.kind != RB_JSON_STRING);
    file->settings[setting] = read_setting(file->pool, &given, is_switch);
    if (!rb_file_settings[setting].value)
        rb_is_switched_on(file, setting);
}

void rb_load_json_file(rb_file *file, const rb_json *value)
{
    const rb_json data = rb_json_required(value, "data"), encoding = rb_json_member(value, "encoding");
    const char *bytes = rb_json_string(&data);
    rb_text decoded = {.pool = file->pool};
    const bool is_base64 =
        rb_json_given(&encoding) && rb_json_choice(&encoding, (const char *[]){"text", "base64"}, 2);
    if (is_base64 && !rb_decode_base64(&decoded, bytes, strlen(bytes)))
        rb_json_fail(&data, "this is not base64");
    /* A JSON string is decoded already. */
    if (!is_base64 && file->settings[RB_CHARSET] && rb_knows_charset(file->settings[RB_CHARSET]))
        file->settings[RB_CHARSET] = NULL;
    rb_load_file(file, is_base64 ? decoded.data : bytes, is_base64 ? decoded.length : strlen(bytes));
    rb_free(file->pool, decoded.data);
}

rb_file rb_read_file_fields(rb_pool *pool, const rb_json *value)
{
    const char *keys = "type data encoding columns rows require forbid fix";
    for (int k = 0; k < RB_FILE_SETTINGS; k++)
        keys = rb_format(pool, "%s %s", keys, rb_file_settings[k].name);
    rb_json_allow(value, keys);
    rb_file file = {.pool = pool, .place = "/problem/data"};
    for (int k = 0; k < RB_FILE_SETTINGS; k++)
        read_file_setting(&file, value, (rb_file_setting)k);
    const rb_json columns = rb_json_member(value, "columns");
    if (rb_json_given(&columns))
        rb_json_allow(&columns, rb_list_roles(pool, " "));
    for (int k = 0; k < RB_ROLES && rb_json_given(&columns); k++) {
        const rb_json column = rb_json_member(&columns, rb_role_names[k]);
        file.columns[k] = column.kind == RB_JSON_NUMBER ? rb_format(pool, "%d", rb_json_integer(&column))
                                                        : read_setting(pool, &column, false);
    }
    rb_load_json_file(&file, value);
    return file;
}

rb_file rb_read_history_fields(rb_pool *pool, const rb_json *value)
{
    static const rb_file_setting settings[] = {RB_SHEET, RB_CHARSET, RB_DECIMAL, RB_RETURNS};
    rb_json_allow(value, "data encoding sheet charset decimal returns");
    rb_file file = {.pool = pool, .place = "/uncertainty/file/data", .settings_place = "/uncertainty/file"};
    for (int k = 0; k < RB_COUNT(settings); k++)
        read_file_setting(&file, value, settings[k]);
    rb_load_json_file(&file, value);
    return file;
}
