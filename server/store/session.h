/* One use of the database: a transaction, or some reads. After a failure the later statements do nothing,
 * so a caller checks once, at the end. */
#ifndef RB_SESSION_H
#define RB_SESSION_H

#include "store/database.h"

struct rb_store {
    rb_database *database;
    const rb_settings *settings;
    void (*hear)(void *context, const rb_event *event);
    void *context;
    char daemon[RB_ID_LENGTH + 1]; /* tells our own announcements from others' */
};

typedef struct {
    rb_store *store;
    rb_pool *pool;
    rb_sql_connection *connection;
    rb_store_status status;
    /* The last statement's values, row after row. Their bytes stay, in the pool. */
    rb_sql_value *values;
    int count;
    rb_event *event;
    int event_count;
} rb_session;

/* An owner's queued jobs. With "state = 'queued'", PostgreSQL may scan all of the owner's finished jobs, or
 * sort the queue. With a range, and the state in the ORDER BY, only the right index can serve. */
#define RB_QUEUE_OF(OWNER) " FROM robustd_jobs WHERE state BETWEEN 'queued' AND 'queued' AND owner = " OWNER
#define RB_OLDEST_FIRST " ORDER BY state, sequence"
#define RB_NEWEST_FIRST " ORDER BY state DESC, sequence DESC"

rb_session rb_begin(rb_store *store, rb_pool *pool, bool writes);
/* True if it gave a row. */
bool rb_execute(rb_session *session, const char *sql, const rb_sql_value *parameters);
#define RB_SQL(session, sql, ...) rb_execute(session, sql, (rb_sql_value[]){__VA_ARGS__, {RB_SQL_END}})
/* Publishes the event to all daemons once the transaction commits; with `to_others_only`, to all but this
 * one. */
void rb_announce(rb_session *session, const rb_event *event, bool to_others_only);
/* `status` if all went well, else RB_UNAVAILABLE or RB_REFUSED. */
rb_store_status rb_end(rb_session *session, rb_store_status status);

/* A NULL text and a NaN become NULL. */
rb_sql_value rb_sql_text(const char *text);
rb_sql_value rb_sql_integer(int64_t integer);
rb_sql_value rb_sql_real(double real);
rb_sql_value rb_sql_blob(const char *bytes, size_t length);
void rb_remove_checkpoint(rb_session *session, int64_t sequence);
/* Makes its checkpoint the outcome of the job with this sequence number, or `otherwise` if it has none. */
void rb_end_at_checkpoint(rb_session *session, int64_t sequence, const rb_text *otherwise);
/* Deletes everything else that was stored of a job whose row is gone, and announces the deletion. */
void rb_remove_remains(rb_session *session, const char *id, int64_t sequence);

#endif
