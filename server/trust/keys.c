#include "trust/keys.h"

#include "formats/reader.h"
#include "host/files.h"
#include "trust/crypto.h"

#include <errno.h>
#include <fcntl.h>

#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    char owner[RB_OWNER_LENGTH + 1], digest[RB_DIGEST_LENGTH + 1];
} key_entry;

typedef struct {
    rb_pool *pool;
    const char *path;
    key_entry *entries;
    int count;
} key_list;

struct rb_keys {
    pthread_mutex_t lock;
    key_list list;
};

static bool is_name(rb_word name)
{
    return name.length && name.length <= RB_OWNER_LENGTH &&
           strspn(name.start, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.@-") >=
               (size_t)name.length;
}

static void read_list(void *context)
{
    key_list *list = context;
    const rb_text bytes = rb_read_whole_file(list->pool, list->path);
    rb_file file = {.pool = list->pool, .place = list->path};
    rb_load_file(&file, bytes.data, bytes.length);
    for (const char *at = file.text; *at; at = rb_next_line(at)) {
        const rb_word name = rb_next_word(&at), digest = rb_next_word(&at);
        if (!name.length || *name.start == '#')
            continue;
        /* The line is not quoted: someone may have pasted a key there. */
        if (!is_name(name) || digest.length != RB_DIGEST_LENGTH ||
            strspn(digest.start, "0123456789abcdef") != RB_DIGEST_LENGTH)
            rb_file_fail(&file, name.start,
                         "expected a name and a SHA-256 digest, as \"robustd key\" writes them");
        key_entry *entry = &RB_RESERVE(list->pool, list->entries, list->count)[list->count];
        snprintf(entry->owner, sizeof entry->owner, "%.*s", name.length, name.start);
        snprintf(entry->digest, sizeof entry->digest, "%.*s", digest.length, digest.start);
        list->count++;
    }
}

bool rb_reload_keys(rb_keys *keys, rb_error *error)
{
    key_list fresh = {.pool = rb_pool_create(0), .path = keys->list.path};
    *error = (rb_error){.code = RB_INTERNAL, .detail = "out of memory"};
    const bool loaded = fresh.pool && rb_guard(fresh.pool, read_list, &fresh, error);
    if (loaded) {
        pthread_mutex_lock(&keys->lock);
        const key_list old = keys->list;
        keys->list = fresh;
        pthread_mutex_unlock(&keys->lock);
        fresh = old;
    }
    rb_pool_close(fresh.pool);
    return loaded;
}

static void close_keys(void *keys)
{
    rb_pool_close(((rb_keys *)keys)->list.pool);
}

rb_keys *rb_keys_create(rb_pool *pool, const char *path)
{
    rb_keys *keys = RB_NEW(pool, rb_keys, 1);
    *keys = (rb_keys){PTHREAD_MUTEX_INITIALIZER, {.path = path}};
    rb_on_close(pool, close_keys, keys);
    rb_error error;
    if (!rb_reload_keys(keys, &error))
        rb_raise(pool, &error);
    return keys;
}

bool rb_find_owner(rb_keys *keys, const char *key, char owner[RB_OWNER_LENGTH + 1])
{
    char digest[RB_DIGEST_LENGTH + 1];
    rb_sha256_hex(key, strlen(key), digest);
    int found = -1;
    pthread_mutex_lock(&keys->lock);
    for (int k = 0; k < keys->list.count; k++)
        found = rb_same_digest(digest, keys->list.entries[k].digest) ? k : found;
    if (found >= 0)
        memcpy(owner, keys->list.entries[found].owner, RB_OWNER_LENGTH + 1);
    pthread_mutex_unlock(&keys->lock);
    return found >= 0;
}

/* A key is 256 random bits, so a plain hash of it cannot be searched. */
rb_text rb_add_key(rb_pool *pool, const char *path, const char *name)
{
    if (!is_name((rb_word){name, (int)strnlen(name, 1000)}))
        rb_fail(pool, RB_INVALID, "", "a key's name is 1 to %d letters, digits and the signs _ . @ -",
                RB_OWNER_LENGTH);
    char secret[RB_DIGEST_LENGTH + 1], digest[RB_DIGEST_LENGTH + 1], last = '\n';
    rb_start_crypto(pool);
    rb_random_hex(secret, RB_DIGEST_LENGTH);
    rb_text key = {.pool = pool};
    rb_print(&key, "rbd_%s", secret);
    rb_sha256_hex(key.data, key.length, digest);
    const int file = open(path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
    const off_t size = file < 0 ? -1 : lseek(file, 0, SEEK_END);
    const bool written = size >= 0 && (!size || pread(file, &last, 1, size - 1) == 1) &&
                         dprintf(file, "%s%s %s\n", last == '\n' ? "" : "\n", name, digest) > 0 &&
                         !fsync(file);
    const int failure = errno;
    if (file >= 0)
        close(file);
    if (!written)
        rb_fail(pool, RB_INVALID, path, "cannot be written: %s", strerror(failure));
    return key;
}
