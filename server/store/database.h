/* What the store needs of a database. Its SQL is the same for both, with parameters $1, $2, ... and the
 * function robustd_now(), in milliseconds; each database brings its own schema. */
#ifndef RB_DATABASE_H
#define RB_DATABASE_H

#include "store/store.h"

enum { RB_STORE_FORMAT = 5, RB_MOST_PARAMETERS = 13 };
/* Both databases stop at about 10⁹ bytes for a row. */
enum { RB_LARGEST_VALUE = 999000000 };

typedef enum { RB_SQL_END, RB_SQL_NULL, RB_SQL_INTEGER, RB_SQL_REAL, RB_SQL_TEXT, RB_SQL_BLOB } rb_sql_kind;

typedef struct {
    rb_sql_kind kind;
    int64_t integer;
    double real;
    const char *bytes; /* in a result, followed by a NUL */
    size_t length;
} rb_sql_value;

/* Takes a result's values one by one, row after row. False if it has no room. */
typedef bool rb_sql_sink(void *context, const rb_sql_value *value);

typedef struct rb_database rb_database;
typedef struct rb_sql_connection rb_sql_connection;

/* None of the functions fails through a pool, since they run with locks held. Each logs its errors. */
struct rb_database {
    bool is_shared;
    /* NULL on failure. For writing, it starts a transaction. */
    rb_sql_connection *(*acquire)(rb_database *database, bool writes);
    /* `sql` is a literal, so its address identifies the prepared statement. The parameters end with
     * RB_SQL_END. Gives RB_STORED, RB_UNAVAILABLE or RB_REFUSED. */
    rb_store_status (*execute)(rb_sql_connection *connection, const char *sql, const rb_sql_value *parameters,
                               rb_sql_sink *sink, void *context);
    /* Commits if `keep`, else rolls back. True if all was kept, durably. */
    bool (*release)(rb_sql_connection *connection, bool keep);
    /* Only if it is shared: the commit sends the payload to every daemon. */
    rb_store_status (*tell)(rb_sql_connection *connection, const char *payload);
};

/* Both refuse a store of a newer format without touching it. They close with the pool. */
rb_database *rb_open_sqlite(rb_pool *pool, const char *folder);
/* `hear` gets each payload sent to the channel "robustd", on a thread of its own. */
rb_database *rb_open_postgres(rb_pool *pool, const char *url, double lease,
                              void (*hear)(void *context, const char *payload), void *context);
_Noreturn void rb_refuse_format(rb_pool *pool, const char *place, long format);
/* The statements that take a store from this format to the current one, to be run in one transaction. They
 * only add, so a daemon of the release before goes on working beside a new one. */
const char *rb_migration_from(rb_pool *pool, long format);

/* The tables of format 1, given the types of a key that counts up and of bytes. Inputs are stored in parts,
 * so that a large one never holds up other writers for long; `loose_since` marks those written before their
 * job. Only daemons of format 3 and before use `deaths`, `alone` and `deaths_alone`. */
#define RB_SCHEMA(SEQUENCE, BYTES)                                                                    \
    "CREATE TABLE robustd_settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);"                     \
    "CREATE TABLE robustd_jobs (sequence " SEQUENCE ", id TEXT NOT NULL UNIQUE, owner TEXT NOT NULL," \
    " name TEXT, state TEXT NOT NULL, turn BIGINT NOT NULL, place BIGINT NOT NULL,"                   \
    " idempotency_key TEXT, input_sha256 TEXT NOT NULL,"                                              \
    " submitted_at BIGINT NOT NULL, started_at BIGINT, finished_at BIGINT,"                           \
    " incumbent DOUBLE PRECISION, bound DOUBLE PRECISION, lease TEXT, lease_until BIGINT,"            \
    " wants_cancel BIGINT NOT NULL DEFAULT 0, deaths BIGINT NOT NULL DEFAULT 0,"                      \
    " alone BIGINT NOT NULL DEFAULT 0, deaths_alone BIGINT NOT NULL DEFAULT 0);"                      \
    "CREATE INDEX robustd_queue ON robustd_jobs (turn, sequence) WHERE state = 'queued';"             \
    "CREATE INDEX robustd_running ON robustd_jobs (lease_until) WHERE state = 'running';"             \
    "CREATE INDEX robustd_by_owner ON robustd_jobs (owner, sequence);"                                \
    "CREATE INDEX robustd_by_state ON robustd_jobs (owner, state, sequence);"                         \
    "CREATE INDEX robustd_by_end ON robustd_jobs (finished_at) WHERE finished_at IS NOT NULL;"        \
    "CREATE UNIQUE INDEX robustd_by_key ON robustd_jobs (owner, idempotency_key)"                     \
    " WHERE idempotency_key IS NOT NULL;"                                                             \
    "CREATE TABLE robustd_inputs (id TEXT NOT NULL, part BIGINT NOT NULL, loose_since BIGINT,"        \
    " body " BYTES " NOT NULL, PRIMARY KEY (id, part));"                                              \
    "CREATE INDEX robustd_loose ON robustd_inputs (loose_since) WHERE loose_since IS NOT NULL;"       \
    "CREATE TABLE robustd_outcomes (sequence BIGINT PRIMARY KEY, body " BYTES " NOT NULL);"

#endif
