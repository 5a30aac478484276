/* The log: one JSON object a line, on standard error. It never holds a key, or anything from a job. */
#ifndef RB_LOG_H
#define RB_LOG_H

#include <stdint.h>

/* A field has a text, or else a number. An empty text is left out. */
typedef struct {
    const char *key, *text;
    double number;
} rb_log_field;

/* The fields end with a NULL key. */
void rb_log(const char *level, const char *event, const rb_log_field *fields);
#define RB_LOG(level, event, ...) rb_log(level, event, (rb_log_field[]){__VA_ARGS__, {0}})

int64_t rb_unix_milliseconds(void);
/* RFC 3339, in UTC. */
void rb_format_time(int64_t milliseconds, char text[32]);

#endif
