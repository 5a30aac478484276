/* SQLite, in a folder that one daemon owns. Readers have connections of their own and never wait for the
 * writer. Writers that arrive together share one transaction, and so one flush to disk. */
#include "base/shared_library.h"
#include "observe/log.h"
#include "store/database.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <sqlite3.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* clang-format off */
#define SQLITE(X) \
    X(sqlite3_bind_blob64) X(sqlite3_bind_double) X(sqlite3_bind_int64) X(sqlite3_bind_null) \
    X(sqlite3_bind_parameter_index) X(sqlite3_bind_text64) X(sqlite3_busy_timeout) \
    X(sqlite3_clear_bindings) X(sqlite3_close) X(sqlite3_column_blob) X(sqlite3_column_bytes) \
    X(sqlite3_column_count) X(sqlite3_column_double) X(sqlite3_column_int64) X(sqlite3_column_type) \
    X(sqlite3_create_function) X(sqlite3_db_config) X(sqlite3_errmsg) X(sqlite3_exec) X(sqlite3_finalize) \
    X(sqlite3_get_autocommit) X(sqlite3_open_v2) X(sqlite3_prepare_v3) X(sqlite3_reset) \
    X(sqlite3_config) X(sqlite3_result_int64) X(sqlite3_step) X(sqlite3_wal_checkpoint_v2) X(sqlite3_wal_hook)
/* clang-format on */
RB_LOADED_ON_DEMAND(sqlite, "libsqlite3.so.0", SQLITE)

enum { READERS = 4, STATEMENTS = 64, LARGEST_GROUP = 64, LONGEST_LOG = 8000, BUSY_MILLISECONDS = 5000 };

struct rb_sql_connection {
    struct sqlite_store *store;
    sqlite3 *handle;
    const char *texts[STATEMENTS];
    sqlite3_stmt *statements[STATEMENTS];
    bool busy;
};

/* A writer whose changes wait for the group's commit. */
typedef struct member {
    struct member *next;
    sem_t decided; /* its own, so that it need not win the lock again to leave */
    bool kept;
} member;

typedef struct sqlite_store {
    rb_database database;
    int folder_lock;
    rb_sql_connection writer, readers[READERS];
    pthread_mutex_t writing, reading;
    pthread_cond_t reader_freed;
    atomic_int arriving; /* writers that wait for the lock */
    member *group;
    int group_size;
} sqlite_store;

static rb_store_status log_failure(const rb_sql_connection *c, int code)
{
    RB_LOG("error", "store_failed", {"detail", sqlite.sqlite3_errmsg(c->handle)});
    return code == SQLITE_TOOBIG || code == SQLITE_CONSTRAINT ? RB_REFUSED : RB_UNAVAILABLE;
}

static sqlite3_stmt *prepared(rb_sql_connection *c, const char *sql)
{
    int k = 0;
    while (k < STATEMENTS - 1 && c->texts[k] && c->texts[k] != sql)
        k++;
    if (c->texts[k] != sql) {
        sqlite.sqlite3_finalize(c->statements[k]);
        c->texts[k] = sqlite.sqlite3_prepare_v3(c->handle, sql, -1, SQLITE_PREPARE_PERSISTENT,
                                                &c->statements[k], NULL) == SQLITE_OK
                          ? sql
                          : NULL;
    }
    return c->statements[k];
}

static int bind_value(sqlite3_stmt *statement, int number, const rb_sql_value *value)
{
    static const char *const names[RB_MOST_PARAMETERS] = {"$1", "$2", "$3",  "$4",  "$5",  "$6", "$7",
                                                          "$8", "$9", "$10", "$11", "$12", "$13"};
    const int index = sqlite.sqlite3_bind_parameter_index(statement, names[number - 1]);
    switch (value->kind) {
    case RB_SQL_INTEGER:
        return sqlite.sqlite3_bind_int64(statement, index, value->integer);
    case RB_SQL_REAL:
        return sqlite.sqlite3_bind_double(statement, index, value->real);
    case RB_SQL_TEXT:
        return sqlite.sqlite3_bind_text64(statement, index, value->bytes, value->length, SQLITE_STATIC,
                                          SQLITE_UTF8);
    case RB_SQL_BLOB:
        return sqlite.sqlite3_bind_blob64(statement, index, value->bytes, value->length, SQLITE_STATIC);
    default:
        return sqlite.sqlite3_bind_null(statement, index);
    }
}

static rb_sql_value column_value(sqlite3_stmt *statement, int column)
{
    switch (sqlite.sqlite3_column_type(statement, column)) {
    case SQLITE_INTEGER:
        return (rb_sql_value){RB_SQL_INTEGER, .integer = sqlite.sqlite3_column_int64(statement, column)};
    case SQLITE_FLOAT:
        return (rb_sql_value){RB_SQL_REAL, .real = sqlite.sqlite3_column_double(statement, column)};
    case SQLITE_NULL:
        return (rb_sql_value){RB_SQL_NULL};
    default: {
        const char *bytes = sqlite.sqlite3_column_blob(statement, column);
        return (rb_sql_value){RB_SQL_BLOB, .bytes = bytes ? bytes : "",
                              .length = (size_t)sqlite.sqlite3_column_bytes(statement, column)};
    }
    }
}

static rb_store_status execute(rb_sql_connection *c, const char *sql, const rb_sql_value *parameters,
                               rb_sql_sink *sink, void *context)
{
    sqlite3_stmt *statement = prepared(c, sql);
    if (!statement)
        return log_failure(c, SQLITE_ERROR);
    int code = SQLITE_OK;
    for (int k = 0; parameters && parameters[k].kind != RB_SQL_END && code == SQLITE_OK; k++)
        code = bind_value(statement, k + 1, &parameters[k]);
    while (code == SQLITE_OK && (code = sqlite.sqlite3_step(statement)) == SQLITE_ROW) {
        code = SQLITE_OK;
        for (int column = 0; column < sqlite.sqlite3_column_count(statement) && code == SQLITE_OK; column++) {
            const rb_sql_value value = column_value(statement, column);
            code = sink && sink(context, &value) ? SQLITE_OK : SQLITE_NOMEM;
        }
    }
    const rb_store_status status = code == SQLITE_DONE ? RB_STORED : log_failure(c, code);
    sqlite.sqlite3_reset(statement);
    sqlite.sqlite3_clear_bindings(statement);
    return status;
}

static bool run(rb_sql_connection *c, const char *sql)
{
    return execute(c, sql, NULL, NULL, NULL) == RB_STORED;
}

static rb_sql_connection *acquire_reader(sqlite_store *store)
{
    pthread_mutex_lock(&store->reading);
    for (int k = 0;; k = (k + 1) % READERS) {
        if (!store->readers[k].busy) {
            store->readers[k].busy = true;
            pthread_mutex_unlock(&store->reading);
            return &store->readers[k];
        }
        if (k == READERS - 1)
            pthread_cond_wait(&store->reader_freed, &store->reading);
    }
}

static rb_sql_connection *acquire(rb_database *database, bool writes)
{
    sqlite_store *store = (sqlite_store *)database;
    if (!writes)
        return acquire_reader(store);
    store->arriving++;
    pthread_mutex_lock(&store->writing);
    store->arriving--;
    if (store->group || run(&store->writer, "BEGIN IMMEDIATE"))
        return &store->writer;
    pthread_mutex_unlock(&store->writing);
    return NULL;
}

/* One member's failure is the whole group's, since SQLite may have rolled back by itself. */
static bool end_transaction(sqlite_store *store, bool keep)
{
    const bool kept = keep && run(&store->writer, "COMMIT");
    if (!sqlite.sqlite3_get_autocommit(store->writer.handle))
        run(&store->writer, "ROLLBACK");
    /* On a full disk, emptying the log gives back the room that the failed write took. */
    if (!kept)
        sqlite.sqlite3_wal_checkpoint_v2(store->writer.handle, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    return kept;
}

static bool release(rb_sql_connection *c, bool keep)
{
    sqlite_store *store = c->store;
    if (c != &store->writer) {
        pthread_mutex_lock(&store->reading);
        c->busy = false;
        pthread_cond_signal(&store->reader_freed);
        pthread_mutex_unlock(&store->reading);
        return keep;
    }
    member self = {store->group};
    if (keep && ++store->group_size < LARGEST_GROUP && store->arriving) {
        sem_init(&self.decided, 0, 0);
        store->group = &self;
        pthread_mutex_unlock(&store->writing);
        while (sem_wait(&self.decided))
            continue;
        sem_destroy(&self.decided);
        return self.kept; // NOLINT(clang-analyzer-core.StackAddressEscape): the last member empties the group
    }
    const bool kept = end_transaction(store, keep);
    store->group = NULL;
    store->group_size = 0;
    pthread_mutex_unlock(&store->writing);
    for (member *each = self.next, *next = NULL; each; each = next) {
        next = each->next;
        each->kept = kept;
        sem_post(&each->decided);
    }
    return kept;
}

static void close_connection(rb_sql_connection *c)
{
    for (int k = 0; k < STATEMENTS; k++)
        sqlite.sqlite3_finalize(c->statements[k]);
    sqlite.sqlite3_close(c->handle);
    *c = (rb_sql_connection){0};
}

static void close_store(void *context)
{
    sqlite_store *store = context;
    for (int k = 0; k < READERS; k++)
        close_connection(&store->readers[k]);
    close_connection(&store->writer);
    if (store->folder_lock >= 0)
        close(store->folder_lock);
}

static void now_function(sqlite3_context *call, int count, sqlite3_value **arguments)
{
    (void)count, (void)arguments;
    sqlite.sqlite3_result_int64(call, rb_unix_milliseconds());
}

/* SQLite's own checkpoint waits for no reader. Under steady load there always is one, so the log and its
 * index would grow without end. Ours are gone in a moment; a backup is not waited for. */
static int restart_long_log(void *unused, sqlite3 *handle, const char *name, int pages)
{
    enum { PATIENCE_MILLISECONDS = 10 };
    (void)unused;
    if (pages >= LONGEST_LOG) {
        sqlite.sqlite3_busy_timeout(handle, PATIENCE_MILLISECONDS);
        sqlite.sqlite3_wal_checkpoint_v2(handle, name, SQLITE_CHECKPOINT_RESTART, NULL, NULL);
        sqlite.sqlite3_busy_timeout(handle, BUSY_MILLISECONDS);
    }
    return SQLITE_OK;
}

static void require(rb_pool *pool, const rb_sql_connection *c, const char *path, int code)
{
    if (code != SQLITE_OK)
        rb_fail(pool, RB_INTERNAL, path, "the store cannot be opened: %s", sqlite.sqlite3_errmsg(c->handle));
}

static void open_connection(rb_pool *pool, sqlite_store *store, rb_sql_connection *c, const char *path,
                            int mode)
{
    c->store = store;
    require(pool, c, path, sqlite.sqlite3_open_v2(path, &c->handle, mode | SQLITE_OPEN_NOMUTEX, NULL));
    require(pool, c, path,
            sqlite.sqlite3_create_function(c->handle, "robustd_now", 0, SQLITE_UTF8, NULL, now_function, NULL,
                                           NULL));
    sqlite.sqlite3_busy_timeout(c->handle, BUSY_MILLISECONDS);
}

static bool take_integer(void *target, const rb_sql_value *value)
{
    *(long *)target = (long)value->integer;
    return true;
}

static void own_folder(rb_pool *pool, sqlite_store *store, const char *folder)
{
    char *path = rb_format(pool, "%s/", folder);
    for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, 0700);
    }
    store->folder_lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (store->folder_lock < 0)
        rb_fail(pool, RB_INVALID, folder, "this folder cannot be made or opened: %s", strerror(errno));
    /* A daemon that was just killed may hold the lock for a moment longer. */
    for (int tries = 0; flock(store->folder_lock, LOCK_EX | LOCK_NB); tries++, usleep(50000))
        if (tries == 20)
            rb_fail(pool, RB_INVALID, folder,
                    "another robustd is using this folder; for several daemons, give them one "
                    "PostgreSQL database with --database");
}

rb_database *rb_open_sqlite(rb_pool *pool, const char *folder)
{
    rb_require_library(pool, &sqlite_library);
    /* No lock around every malloc, and no pages set aside for each temporary table of a RETURNING. */
    sqlite.sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    sqlite.sqlite3_config(SQLITE_CONFIG_PAGECACHE, NULL, 0, 0);
    sqlite_store *store = RB_NEW(pool, sqlite_store, 1);
    *store = (sqlite_store){{false, acquire, execute, release},
                            -1,
                            .writing = PTHREAD_MUTEX_INITIALIZER,
                            .reading = PTHREAD_MUTEX_INITIALIZER,
                            .reader_freed = PTHREAD_COND_INITIALIZER};
    rb_on_close(pool, close_store, store);
    own_folder(pool, store, folder);
    const char *path = rb_format(pool, "%s/robustd.db", folder);
    /* It holds users' jobs and the signing key. */
    const int created = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    if (created < 0)
        rb_fail(pool, RB_INVALID, path, "cannot be written: %s", strerror(errno));
    close(created);

    rb_sql_connection *writer = &store->writer;
    long format = 0;
    open_connection(pool, store, writer, path, SQLITE_OPEN_READWRITE);
    sqlite.sqlite3_db_config(writer->handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    require(pool, writer, path,
            execute(writer, "PRAGMA user_version", NULL, take_integer, &format) == RB_STORED ? SQLITE_OK
                                                                                             : SQLITE_ERROR);
    if (format > RB_STORE_FORMAT)
        rb_refuse_format(pool, path, format);
    sqlite.sqlite3_db_config(writer->handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    /* With less than FULL, a power cut can lose commits. */
    require(pool, writer, path,
            sqlite.sqlite3_exec(
                writer->handle,
                "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA temp_store = MEMORY;"
                "PRAGMA secure_delete = FAST; PRAGMA journal_size_limit = 67108864",
                NULL, NULL, NULL));
    sqlite.sqlite3_wal_hook(writer->handle, restart_long_log, NULL);
    if (format < RB_STORE_FORMAT)
        require(pool, writer, path,
                sqlite.sqlite3_exec(
                    writer->handle,
                    rb_format(pool, "BEGIN; %s %s PRAGMA user_version = %d; COMMIT",
                              format ? "" : RB_SCHEMA("INTEGER PRIMARY KEY AUTOINCREMENT", "BLOB"),
                              rb_migration_from(pool, format), RB_STORE_FORMAT),
                    NULL, NULL, NULL));
    /* Each commit empties a reader's cache. A large one would only leave its size behind in each thread's
     * heap. */
    for (rb_sql_connection *reader = store->readers; reader < store->readers + READERS; reader++) {
        open_connection(pool, store, reader, path, SQLITE_OPEN_READONLY);
        require(pool, reader, path,
                sqlite.sqlite3_exec(reader->handle, "PRAGMA cache_size = 64", NULL, NULL, NULL));
    }
    return &store->database;
}
