/* The routes that compute an answer and store nothing. */
#include "formats/workbooks/xlsx_writer.h"
#include "http/handlers.h"
#include "wire/wire.h"

#include <string.h>

/* NULL if it is absent. */
static const char *either(rb_request *request, const char *name, const char *one, const char *other)
{
    const char *value = rb_query_value(request, name);
    if (value && strcmp(value, one) != 0 && strcmp(value, other) != 0)
        rb_refuse(request, 400, "the parameter \"%s\" must be %s or %s", name, one, other);
    return value;
}

void rb_post_evaluate(rb_request *request)
{
    request->answer =
        rb_read_body(request, RB_EVALUATE, either(request, "rows", "refuse", "report"), NULL).texts[0];
}

void rb_post_decide(rb_request *request)
{
    request->answer = rb_read_body(request, RB_DECIDE, NULL, NULL).texts[0];
}

void rb_post_verify(rb_request *request)
{
    request->answer = rb_read_body(request, RB_VERIFY, NULL, NULL).texts[0];
}

void rb_post_convert(rb_request *request)
{
    const char *format = rb_query_value(request, "to");
    const rb_job_writer *writer = rb_find_job_writer(format);
    if (!writer)
        rb_refuse(request, 400, "the parameter \"to\" must be json, mps or lp");
    request->answer = rb_read_body(request, RB_CONVERT, format, NULL).texts[0];
    request->content_type = writer->media_type;
}

void rb_post_inspect(rb_request *request)
{
    request->answer =
        rb_read_body(request, RB_INSPECT, either(request, "history", "columns", "file"), NULL).texts[0];
}

const char *rb_answer_with_workbook(rb_request *request, rb_task_kind kind, const rb_text *result)
{
    const rb_message reply = rb_read_body(request, kind, NULL, result);
    const char *extension = reply.texts[1].data;
    request->answer = reply.texts[0];
    request->content_type = !strcmp(extension, "ods")    ? "application/vnd.oasis.opendocument.spreadsheet"
                            : !strcmp(extension, "xlsm") ? "application/vnd.ms-excel.sheet.macroenabled.12"
                                                         : RB_XLSX_MEDIA "sheet";
    return extension;
}

void rb_post_edit(rb_request *request)
{
    rb_answer_with_workbook(request, RB_EDIT, NULL);
}
