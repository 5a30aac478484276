#include "wire/problem_details.h"

int rb_status_for(const rb_error *error)
{
    static const int statuses[] = {[RB_OK] = 500,        [RB_MALFORMED] = 400, [RB_INVALID] = 422,
                                   [RB_TOO_LARGE] = 413, [RB_OVERDUE] = 500,   [RB_INTERNAL] = 500};
    return statuses[error->code];
}

static const char *title_of(int status)
{
    static const struct {
        int status;
        const char *title;
    } titles[] = {{400, "Bad Request"},       {401, "Unauthorized"},           {403, "Forbidden"},
                  {404, "Not Found"},         {405, "Method Not Allowed"},     {409, "Conflict"},
                  {413, "Content Too Large"}, {415, "Unsupported Media Type"}, {422, "Unprocessable Content"},
                  {429, "Too Many Requests"}, {503, "Service Unavailable"}};
    for (int k = 0; k < RB_COUNT(titles); k++)
        if (titles[k].status == status)
            return titles[k].title;
    return "Internal Server Error";
}

void rb_write_problem_details(rb_text *text, int status, const rb_error *error)
{
    rb_print(text, "{\"type\":\"about:blank\",\"title\":\"%s\",\"status\":%d", title_of(status), status);
    rb_put_string_field(text, "detail", error->detail);
    if (*error->pointer || error->code == RB_INVALID)
        rb_put_string_field(text, "pointer", error->pointer);
    if (error->line)
        rb_print(text, ",\"line\":%ld,\"column\":%ld", error->line, error->column);
    rb_put(text, "}");
}
