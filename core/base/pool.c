#include "base/pool.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CACHED_BYTES = 1000 };

typedef struct block {
    _Alignas(16) struct block *next;
    struct block **link; /* the pointer that points here */
    size_t size;
} block;

typedef struct closer {
    struct closer *next;
    void (*release)(void *);
    void *context;
} closer;

typedef struct guard {
    jmp_buf jump;
    rb_error *error;
    struct guard *outer;
} guard;

struct rb_pool {
    rb_pool *root, *children, *next, **link;
    block *blocks;
    closer *closers;
    size_t used, limit; /* these and what follows are the root's */
    guard *guard;
    struct rb_watchdog *watchdog;
};

rb_pool *rb_pool_create(size_t limit)
{
    rb_pool *pool = calloc(1, sizeof *pool);
    if (pool) {
        pool->root = pool;
        pool->limit = limit ? limit : SIZE_MAX / 4;
    }
    return pool;
}

static _Noreturn void fail_for_memory(rb_pool *pool)
{
    rb_fail(pool, RB_TOO_LARGE, "", "the machine has no memory left for this job");
}

static void link_child(rb_pool *parent, rb_pool *pool)
{
    pool->next = parent->children;
    pool->link = &parent->children;
    if (pool->next)
        pool->next->link = &pool->next;
    parent->children = pool;
}

static void set_root(rb_pool *pool, rb_pool *root)
{
    pool->root = root;
    for (rb_pool *child = pool->children; child; child = child->next)
        set_root(child, root);
}

void rb_adopt_pool(rb_pool *parent, rb_pool *root)
{
    parent->root->used += root->used;
    set_root(root, parent->root);
    link_child(parent, root);
}

static void run_closers(rb_pool *pool)
{
    for (; pool->closers; pool->closers = pool->closers->next)
        pool->closers->release(pool->closers->context);
}

void rb_release_resources(rb_pool *pool)
{
    for (rb_pool *child = pool->children; child; child = child->next)
        rb_release_resources(child);
    run_closers(pool);
}

rb_pool *rb_pool_open(rb_pool *parent)
{
    rb_pool *pool = calloc(1, sizeof *pool);
    if (!pool)
        fail_for_memory(parent);
    pool->root = parent->root;
    link_child(parent, pool);
    return pool;
}

void rb_pool_close(rb_pool *pool)
{
    if (!pool)
        return;
    for (rb_pool *child = pool->children, *next; child; child = next) {
        next = child->next;
        rb_pool_close(child);
    }
    run_closers(pool);
    for (block *each = pool->blocks, *next; each; each = next) {
        next = each->next;
        pool->root->used -= each->size + sizeof(block);
        free(each);
    }
    if (pool->link)
        *pool->link = pool->next;
    if (pool->next)
        pool->next->link = pool->link;
    free(pool);
}

void rb_on_close(rb_pool *pool, void (*release)(void *), void *context)
{
    closer *added = RB_NEW(pool, closer, 1);
    *added = (closer){pool->closers, release, context};
    pool->closers = added;
}

size_t rb_pool_room(const rb_pool *pool)
{
    return pool->root->limit > pool->root->used ? pool->root->limit - pool->root->used : 0;
}

size_t rb_pool_used(const rb_pool *pool)
{
    return pool->root->used;
}

void rb_limit_pool(rb_pool *pool, size_t limit)
{
    pool->root->limit = limit;
}

struct rb_watchdog **rb_watchdog_of(rb_pool *pool)
{
    return &pool->root->watchdog;
}

static size_t allowed_bytes(rb_pool *pool, size_t count, size_t size, size_t replaced)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > rb_pool_room(pool) + replaced)
        rb_fail(pool, RB_TOO_LARGE, "", "the job needs more memory than its limit of %zu MiB",
                pool->root->limit >> 20);
    return bytes;
}

static void *allocate(rb_pool *pool, size_t count, size_t size, bool zeroed)
{
    const size_t bytes = allowed_bytes(pool, count, size, 0);
    /* glibc's calloc passes over the thread's cache of small blocks. */
    const bool is_large = bytes > CACHED_BYTES;
    block *added = zeroed && is_large ? calloc(1, sizeof(block) + bytes) : malloc(sizeof(block) + bytes);
    if (!added)
        fail_for_memory(pool);
    if (zeroed && !is_large)
        memset(added + 1, 0, bytes);
    *added = (block){pool->blocks, &pool->blocks, bytes};
    if (added->next)
        added->next->link = &added->next;
    pool->blocks = added;
    pool->root->used += sizeof(block) + bytes;
    return added + 1;
}

void *rb_alloc(rb_pool *pool, size_t count, size_t size)
{
    return allocate(pool, count, size, true);
}

void *rb_copy(rb_pool *pool, const void *items, size_t count, size_t size)
{
    void *copy = allocate(pool, count, size, false);
    return count ? memcpy(copy, items, count * size) : copy;
}

void *rb_resize(rb_pool *pool, void *items, size_t count, size_t size)
{
    if (!items)
        return allocate(pool, count, size, false);
    block *old = (block *)items - 1;
    const size_t bytes = allowed_bytes(pool, count, size, old->size);
    block *moved = realloc(old, sizeof(block) + bytes);
    if (!moved)
        fail_for_memory(pool);
    pool->root->used += bytes - moved->size;
    moved->size = bytes;
    *moved->link = moved;
    if (moved->next)
        moved->next->link = &moved->next;
    return moved + 1;
}

void *rb_reserve(rb_pool *pool, void *items, size_t index, size_t size)
{
    if (items && (index + 1) * size <= ((block *)items - 1)->size)
        return items;
    return rb_resize(pool, items, 2 * index + 8, size);
}

void rb_free(rb_pool *pool, void *items)
{
    if (!items)
        return;
    block *freed = (block *)items - 1;
    *freed->link = freed->next;
    if (freed->next)
        freed->next->link = freed->link;
    pool->root->used -= freed->size + sizeof(block);
    free(freed);
}

char *rb_format(rb_pool *pool, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char start[128];
    const int length = vsnprintf(start, sizeof start, format, arguments);
    va_end(arguments);
    if ((size_t)length < sizeof start)
        return rb_copy(pool, start, (size_t)length + 1, 1);
    char *text = RB_NEW(pool, char, length + 1);
    va_start(arguments, format);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

bool rb_guard(rb_pool *pool, void (*action)(void *), void *context, rb_error *error)
{
    guard here = {.error = error, .outer = pool->root->guard};
    error->code = RB_OK;
    pool->root->guard = &here;
    if (!setjmp(here.jump))
        action(context);
    pool->root->guard = here.outer;
    return error->code == RB_OK;
}

void rb_raise(rb_pool *pool, const rb_error *error)
{
    guard *innermost = pool->root->guard;
    if (!innermost) {
        fprintf(stderr, "robustd: %s\n", error->detail);
        abort();
    }
    *innermost->error = *error;
    longjmp(innermost->jump, 1);
}

void rb_fail(rb_pool *pool, rb_code code, const char *pointer, const char *format, ...)
{
    rb_error error = {.code = code};
    snprintf(error.pointer, sizeof error.pointer, "%s", pointer);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error.detail, sizeof error.detail, format, arguments);
    va_end(arguments);
    rb_raise(pool, &error);
}
