/* Compressed data and archives. gzip goes through zlib, and the rest through libarchive. */
#ifndef RB_PACKING_H
#define RB_PACKING_H

#include "json/text.h"

typedef struct {
    const void *data;
    size_t length;
} rb_bytes;

static inline bool rb_starts_with(rb_bytes bytes, const char *magic, size_t length)
{
    return bytes.length >= length && !__builtin_memcmp(bytes.data, magic, length);
}

/* packing.c */

bool rb_is_gzip(const void *bytes, size_t length);
/* Fails if the result would exceed `limit` bytes. */
rb_text rb_gunzip(rb_pool *pool, const void *bytes, size_t length, size_t limit);
/* For speed rather than size. */
rb_text rb_gzip(rb_pool *pool, const void *bytes, size_t length);
/* The most that so many packed bytes may unpack to. */
size_t rb_unpacking_limit(size_t packed);
_Noreturn void rb_refuse_to_unpack(rb_pool *pool, size_t limit);
/* Removes each layer of gzip, bzip2, xz or zstd, and of a zip or tar with one file. A workbook is left as
 * it is. If the result is not the argument itself, the caller frees it. */
rb_bytes rb_unpack(rb_pool *pool, rb_bytes bytes);

/* encoding.c */

/* As rb_decode_text, for bytes that are already unpacked. With `takes_over` it may reuse or free them, so
 * they must come from rb_unpack. `charset` may be NULL. */
rb_text rb_text_of(rb_pool *pool, rb_bytes bytes, bool takes_over, const char *charset);
#define RB_LOCKED "the workbook is locked with a password; open it, and save a copy without one"

/* archive.c */

typedef struct rb_archive rb_archive;
typedef enum { RB_NO_ARCHIVE, RB_ZIP, RB_TAR, RB_COMPRESSED } rb_archive_kind;

rb_archive_kind rb_kind_of_archive(rb_bytes bytes);
/* The archive closes with the pool. A file that is only compressed reads as an archive of one member. */
rb_archive *rb_open_archive(rb_pool *pool, rb_bytes bytes);
#define RB_UNREADABLE_NAME "(a name in another alphabet)"
/* The next member that is a file; NULL after the last. The name lasts until the next call. */
const char *rb_next_member(rb_archive *archive);
/* Moves on to the member of this name, in any letter case. */
bool rb_find_member(rb_archive *archive, const char *name);
/* The member has no more bytes than these; 0 if the archive does not say. */
size_t rb_stated_size(const rb_archive *archive);
/* The member's next bytes; 0 at its end. */
size_t rb_read_member(rb_archive *archive, char *buffer, size_t size);

typedef struct {
    const char *name;
    rb_text content;
    bool is_stored; /* and not compressed */
} rb_member;
void rb_write_zip(rb_text *out, const rb_member *members, int count);

#endif
