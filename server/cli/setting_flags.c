/* The daemon's settings as flags and environment variables. Other commands take some of them. */
#include "cli/cli.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* A flag wins over its environment variable. */
static const char *setting_text(const rb_invocation *call, const rb_setting *setting)
{
    char *variable = rb_format(call->pool, "ROBUSTD_%s", setting->name);
    for (char *at = variable; *at; at++)
        *at = (char)(*at == '-' ? '_' : toupper(*at));
    const char *text = rb_flag_value(call, setting->name);
    text = text ? text : getenv(variable);
    return text && *text ? text : setting->initial;
}

rb_settings rb_read_settings(const rb_invocation *call)
{
    rb_settings settings = {0};
    for (const rb_setting *setting = rb_setting_table; setting->name; setting++)
        if (rb_takes_flag(call, setting->name))
            rb_apply_setting(call->pool, &settings, setting, setting_text(call, setting));
    return settings;
}

void rb_declare_settings(rb_invocation *call, const char *only)
{
    for (const rb_setting *setting = rb_setting_table; setting->name; setting++)
        if (!only || !strcmp(only, setting->name))
            rb_declare_flag(call, setting->name, setting->value, setting->help, setting->initial);
}
