/* What answers each route, and what the handlers share. */
#ifndef RB_HANDLERS_H
#define RB_HANDLERS_H

#include "http/request.h"
#include "work/records.h"

/* access.c */
/* Fills in the owner, or refuses. */
void rb_authorize(rb_request *request);
/* --cors-origins as browsers write them. */
rb_list rb_read_origins(rb_pool *pool, const rb_settings *settings);
/* Adds the CORS headers for an allowed origin, so that its page can read the answer even if that is an
 * error. */
void rb_greet_origin(rb_request *request);
bool rb_is_preflight(const rb_request *request);
void rb_answer_preflight(rb_request *request);

/* compression.c: gzips the answer, if the client takes that and it pays. */
void rb_compress_answer(rb_request *request);

/* body.c: gunzips the body in place, and has a child run this task on it, within the memory for parsing.
 * `option` and `result` may be NULL. */
rb_message rb_read_body(rb_request *request, rb_task_kind kind, const char *option, const rb_text *result);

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
void rb_post_decide(rb_request *request);
void rb_post_verify(rb_request *request);
void rb_post_convert(rb_request *request);
void rb_post_inspect(rb_request *request);
void rb_post_edit(rb_request *request);
/* Has a child make it, and gives its extension. `result` may be NULL. */
const char *rb_answer_with_workbook(rb_request *request, rb_task_kind kind, const rb_text *result);
/* site.c */
void rb_get_health(rb_request *request);
void rb_get_readiness(rb_request *request);
void rb_get_metrics(rb_request *request);
void rb_get_key_set(rb_request *request);
void rb_get_asset(rb_request *request);
bool rb_is_asset(const char *path);

#endif
