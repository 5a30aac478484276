/* A request as its handler sees it. A handler fills in the answer, or fails through the pool. */
#ifndef RB_REQUEST_H
#define RB_REQUEST_H

#include "http/http.h"

typedef struct rb_request {
    rb_daemon *daemon;
    rb_http *http;
    rb_pool *pool;
    struct MHD_Connection *connection;
    const char *method, *path;
    const struct rb_route *route;
    char owner[RB_OWNER_LENGTH + 1], id[RB_ID_LENGTH + 1];
    rb_text body;

    int status; /* set before failing, it replaces the one that the error's code gives */
    const char *content_type;
    rb_text answer;
    const char *headers[4][2];
    int header_count;
    /* For a stream: adds the next piece to the emptied answer. False at the end. */
    bool (*next_piece)(struct rb_request *request);
    void *stream;
} rb_request;

typedef struct rb_route {
    const char *method, *pattern; /* "{id}" stands for a job's id */
    void (*handle)(rb_request *request);
    bool takes_body;
} rb_route;

/* server.c */
const char *rb_header(const rb_request *request, const char *name);
const char *rb_query_value(const rb_request *request, const char *name);
bool rb_client_is_gone(const rb_request *request);
/* Frees the body, for a handler that is about to wait. */
void rb_release_body(rb_request *request);

/* routes.c */
/* Finds the route, and checks who is asking. Called before the body comes. */
void rb_admit(rb_request *request);
void rb_add_header(rb_request *request, const char *name, const char *value);
_Noreturn void rb_refuse(rb_request *request, int status, const char *format, ...) RB_PRINTF(3, 4);
/* Refuses unless the status is RB_STORED. */
void rb_require_stored(rb_request *request, rb_store_status status);

/* access.c: fills in the owner, or refuses. */
void rb_authorize(rb_request *request);

/* body.c: gunzips the body in place, then runs `work` within the memory for parsing. `work` may run twice. */
void rb_read_body(rb_request *request, void (*work)(rb_request *request, rb_pool *scratch, void *context),
                  void *context);

/* records.c */
rb_record rb_load_record(rb_request *request, bool with_outcome);
void rb_write_record(rb_text *text, const rb_record *record);
void rb_write_progress(rb_text *text, const rb_news *news);

/* jobs.c */
void rb_submit_job(rb_request *request);
void rb_list_jobs(rb_request *request);
void rb_get_job(rb_request *request);
void rb_cancel_job(rb_request *request);
void rb_delete_job(rb_request *request);
/* parts.c */
void rb_get_result(rb_request *request);
void rb_get_solution(rb_request *request);
void rb_get_certificate(rb_request *request);
void rb_get_input(rb_request *request);
void rb_get_receipt(rb_request *request);
/* events.c */
void rb_stream_events(rb_request *request);
/* tools.c: these store nothing. */
void rb_post_evaluate(rb_request *request);
void rb_post_verify(rb_request *request);
void rb_post_convert(rb_request *request);
void rb_post_inspect(rb_request *request);
/* site.c */
void rb_get_health(rb_request *request);
void rb_get_readiness(rb_request *request);
void rb_get_metrics(rb_request *request);
void rb_get_key_set(rb_request *request);
void rb_get_asset(rb_request *request);
bool rb_is_asset(const char *path);

#endif
