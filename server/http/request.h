/* A request as its handler sees it. A handler fills in the answer, or fails through the pool. */
#ifndef RB_REQUEST_H
#define RB_REQUEST_H

#include "work/service.h"

typedef struct rb_request {
    rb_daemon *daemon;
    const struct rb_transport *transport;
    rb_pool *pool;
    const char *method, *path;
    rb_list origins; /* of other sites whose pages may call */
    const struct rb_route *route;
    char owner[RB_OWNER_LENGTH + 1], id[RB_ID_LENGTH + 1];
    rb_text body;

    int status; /* set before failing, it replaces the one that the error's code gives */
    const char *content_type;
    bool may_be_cached;
    rb_text answer; /* a block of the pool, never a part of one: it may be grown, overwritten or freed */
    const char *headers[12][2];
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

/* The operations that need the HTTP library, so that handlers do not depend on it. */
typedef struct rb_transport {
    const char *(*header)(const rb_request *request, const char *name);
    const char *(*query_value)(const rb_request *request, const char *name);
    bool (*is_client_gone)(const rb_request *request);
    /* Frees the body, for a handler that is about to wait. */
    void (*release_body)(rb_request *request);
} rb_transport;

/* NULL if it is absent. */
const char *rb_header(const rb_request *request, const char *name);
const char *rb_query_value(const rb_request *request, const char *name);
void rb_add_header(rb_request *request, const char *name, const char *value);
_Noreturn void rb_refuse(rb_request *request, int status, const char *format, ...) RB_PRINTF(3, 4);
/* Refuses unless the status is RB_STORED. */
void rb_require_stored(rb_request *request, rb_store_status status);
rb_record rb_load_record(rb_request *request, bool with_outcome);

#endif
