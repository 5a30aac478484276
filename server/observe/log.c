#include "observe/log.h"

#include "json/text.h"

#include <stdio.h>
#include <time.h>

int64_t rb_unix_milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

void rb_format_time(int64_t milliseconds, char text[32])
{
    const time_t seconds = milliseconds / 1000;
    struct tm parts;
    const size_t length = strftime(text, 32, "%Y-%m-%dT%H:%M:%S", gmtime_r(&seconds, &parts));
    snprintf(text + length, 32 - length, ".%03dZ", (int)(milliseconds % 1000));
}

typedef struct {
    rb_text text;
    const char *level, *event;
    const rb_log_field *fields;
} log_line;

static void write_line(void *context)
{
    log_line *line = context;
    char time[32];
    rb_format_time(rb_unix_milliseconds(), time);
    rb_print(&line->text, "{\"time\":\"%s\",\"level\":\"%s\",\"event\":\"%s\"", time, line->level,
             line->event);
    for (const rb_log_field *field = line->fields; field->key; field++)
        if (!field->text)
            rb_put_number_field(&line->text, field->key, field->number);
        else if (*field->text)
            rb_put_string_field(&line->text, field->key, field->text);
    rb_put(&line->text, "}\n");
    fwrite(line->text.data, 1, line->text.length, stderr);
}

void rb_log(const char *level, const char *event, const rb_log_field *fields)
{
    log_line line = {{.pool = rb_pool_create(0)}, level, event, fields};
    rb_error ignored;
    if (line.text.pool)
        rb_guard(line.text.pool, write_line, &line, &ignored);
    rb_pool_close(line.text.pool);
}
