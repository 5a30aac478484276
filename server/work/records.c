#include "work/records.h"

#include "job.h"
#include "observe/log.h"

void rb_write_progress(rb_text *text, const rb_event *event)
{
    rb_put_number_field(text, "incumbent", event->incumbent);
    rb_put_number_field(text, "bound", event->bound);
    rb_put_number_field(text, "gap", rb_relative_gap(event->incumbent, event->bound));
    const int question = (int)event->answered;
    if (event->state != RB_RUNNING || question <= RB_NO_QUESTION || question >= RB_QUESTIONS)
        return;
    rb_put_string_field(text, "question", rb_question_names[question]);
    rb_put_number_field(text, "done", round(100 * (event->answered - question)) / 100);
}

static void write_time(rb_text *text, const char *key, int64_t milliseconds)
{
    char time[32];
    rb_format_time(milliseconds, time);
    rb_put_string_field(text, key, milliseconds ? time : NULL);
}

static void write_notice(rb_text *text, const rb_record *record)
{
    const rb_notice *notice = &record->notice;
    rb_put(text, ",\"notice\":{");
    rb_put_string_field(text, "url", notice->url);
    rb_put_string_field(text, "state",
                        !rb_has_ended(record->event.state) ? "waiting"
                        : notice->due                      ? "pending"
                        : notice->error                    ? "failed"
                                                           : "delivered");
    rb_put_number_field(text, "attempts", (double)notice->attempts);
    write_time(text, "next_attempt_at", notice->attempts ? notice->due : 0);
    rb_put_string_field(text, "error", notice->error);
    rb_put(text, "}");
}

void rb_write_record(rb_text *text, const rb_record *record)
{
    rb_print(text, "{\"id\":\"%s\"", record->event.id);
    rb_put_string_field(text, "name", record->name);
    rb_put_string_field(text, "state", rb_state_names[record->event.state]);
    write_time(text, "submitted_at", record->submitted_at);
    write_time(text, "started_at", record->started_at);
    write_time(text, "finished_at", record->finished_at);
    rb_put(text, ",\"progress\":{");
    rb_write_progress(text, &record->event);
    rb_put(text, "}");
    if (record->reading)
        rb_print(text, ",\"reading\":%s", record->reading);
    if (record->warnings)
        rb_print(text, ",\"warnings\":%s", record->warnings);
    if (record->notice.url)
        write_notice(text, record);
    if (record->outcome.length) {
        rb_put_key(text, record->event.state == RB_FAILED ? "error" : "result");
        rb_append(text, record->outcome.data, record->outcome.length);
    }
    rb_put(text, "}");
}
