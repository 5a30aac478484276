/* One connection to PostgreSQL. No call waits for ever, and none stays on a server that cannot write. */
#ifndef RB_PQ_H
#define RB_PQ_H

#include "store/database.h"

#include <libpq-fe.h>

enum { RB_PREPARED_STATEMENTS = 64 };
/* Seconds of silence before we give up. We cannot rely on the server's own timeouts, which freeze when it
 * does. */
static const double RB_PQ_PATIENCE = 7;

/* Starts as {url, setup, RB_PQ_PATIENCE}. */
typedef struct {
    const char *url, *setup; /* the script that each session starts with */
    double patience;         /* the seconds of silence after which it is given up */
    PGconn *handle;
    bool has_stalled;                             /* set when a call fails after a long wait */
    const char *prepared[RB_PREPARED_STATEMENTS]; /* each is named by its place */
    char complaint[256];                          /* of the last failure */
} rb_pq;

void rb_pq_load(rb_pool *pool);
bool rb_pq_is_open(const rb_pq *c);
bool rb_pq_reconnect(rb_pq *c);
void rb_pq_close(rb_pq *c);
/* A setting that the server reports by itself; empty if it does not. */
const char *rb_pq_setting(const rb_pq *c, const char *name);
/* Where these fail because the server is gone, silent or no longer the primary, they close the connection. */
bool rb_pq_script(rb_pq *c, const char *sql);
rb_store_status rb_pq_execute(rb_pq *c, const char *sql, const rb_sql_value *parameters, rb_sql_sink *sink,
                              void *context);
/* Passes on the notifications that come within this time. */
void rb_pq_listen(rb_pq *c, double seconds, void (*hear)(void *context, const char *payload), void *context);

#endif
