/* Memory and failure. A pool owns blocks and child pools, and caps their total. A failure jumps to the
 * innermost rb_guard, so the code in between needs no cleanup: closing the pool frees everything. */
#ifndef RB_POOL_H
#define RB_POOL_H

#include <stdbool.h>
#include <stddef.h>

#define RB_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

typedef enum {
    RB_OK,
    RB_MALFORMED, /* not the syntax expected */
    RB_INVALID,   /* well formed, but not a job we can take */
    RB_TOO_LARGE, /* beyond a limit on size or memory */
    RB_OVERDUE,   /* given up at the time limit or a cancel; it never leaves rb_solve */
    RB_INTERNAL,
} rb_code;

typedef struct {
    rb_code code;
    char pointer[256]; /* a JSON pointer into the job; may be empty */
    char detail[1024];
    long line, column; /* from 1; 0 when the place is no position in a text */
} rb_error;

typedef struct rb_pool rb_pool;

/* A root pool of at most `limit` bytes, or without a cap if that is 0. NULL if memory is short. A pool and
 * its children belong to one thread at a time. */
rb_pool *rb_pool_create(size_t limit);
rb_pool *rb_pool_open(rb_pool *parent);
void rb_pool_close(rb_pool *pool);
/* Runs when the pool closes, before its memory goes. */
void rb_on_close(rb_pool *pool, void (*release)(void *), void *context);
/* Runs those of the pool and of its children now, and keeps the memory. */
void rb_release_resources(rb_pool *pool);
/* Makes a root pool a child of another. */
void rb_adopt_pool(rb_pool *parent, rb_pool *root);
/* The bytes that may still be allocated. */
size_t rb_pool_room(const rb_pool *pool);
/* These two read the usage and set the cap of the pool's root, which covers all its children. */
size_t rb_pool_used(const rb_pool *pool);
void rb_limit_pool(rb_pool *pool, size_t limit);
/* Where the root keeps its watchdog (base/watchdog.h), or NULL. */
struct rb_watchdog **rb_watchdog_of(rb_pool *pool);

/* Zeroed, and never NULL. */
void *rb_alloc(rb_pool *pool, size_t count, size_t size) __attribute__((returns_nonnull));
void *rb_copy(rb_pool *pool, const void *items, size_t count, size_t size) __attribute__((returns_nonnull));
/* `block` is NULL or from this pool. What is added is not zeroed. */
void *rb_resize(rb_pool *pool, void *block, size_t count, size_t size) __attribute__((returns_nonnull));
/* Gives `block` room for the item at `index`, at least doubling it when it must grow. */
void *rb_reserve(rb_pool *pool, void *block, size_t index, size_t size) __attribute__((returns_nonnull));
void rb_free(rb_pool *pool, void *block);
char *rb_format(rb_pool *pool, const char *format, ...) RB_PRINTF(2, 3);

#define RB_NEW(pool, type, count) ((type *)rb_alloc(pool, (size_t)(count), sizeof(type)))
#define RB_COPY(pool, items, count) rb_copy(pool, items, (size_t)(count), sizeof *(items))
#define RB_RESERVE(pool, items, index) ((items) = rb_reserve(pool, items, (size_t)(index), sizeof *(items)))
#define RB_COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* Runs `action`; false, with `error` filled, if it failed. */
bool rb_guard(rb_pool *pool, void (*action)(void *), void *context, rb_error *error);
_Noreturn void rb_raise(rb_pool *pool, const rb_error *error);
_Noreturn void rb_fail(rb_pool *pool, rb_code code, const char *pointer, const char *format, ...)
    RB_PRINTF(4, 5);

#endif
