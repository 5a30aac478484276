/* Reads and writes archives, through libarchive. */
#include "json/packing.h"

#include "base/shared_library.h"

#include <archive.h>
#include <archive_entry.h>
#include <string.h>
#include <strings.h>

/* clang-format off */
#define LIBARCHIVE(X) \
    X(archive_entry_filetype) X(archive_entry_free) X(archive_entry_is_encrypted) X(archive_entry_new) \
    X(archive_entry_pathname) X(archive_entry_set_mode) X(archive_entry_set_pathname) X(archive_entry_set_size) \
    X(archive_error_string) X(archive_free) X(archive_read_data) X(archive_read_new) \
    X(archive_read_next_header) X(archive_read_open_memory) X(archive_read_support_filter_bzip2) \
    X(archive_read_support_filter_xz) X(archive_read_support_filter_zstd) X(archive_read_support_format_raw) \
    X(archive_read_support_format_tar) X(archive_read_support_format_zip) X(archive_write_close) \
    X(archive_write_data) X(archive_write_header) X(archive_write_new) X(archive_write_open_memory) \
    X(archive_write_set_format_zip) X(archive_entry_size) X(archive_write_zip_set_compression_deflate) \
    X(archive_write_zip_set_compression_store)
/* clang-format on */
RB_LOADED_ON_DEMAND(library, "libarchive.so.13", LIBARCHIVE)

struct rb_archive {
    rb_pool *pool;
    struct archive *handle;
    struct archive_entry *written;
    bool is_encrypted;   /* the current member */
    size_t stated, read; /* its bytes; the former 0 where the archive does not say */
};

static bool is_bzip2(rb_bytes bytes)
{
    return rb_starts_with(bytes, "BZh", 3) && bytes.length > 10 &&
           !memcmp((const char *)bytes.data + 4, "1AY&SY", 6);
}

static bool is_xz(rb_bytes bytes)
{
    return rb_starts_with(bytes,
                          "\xfd"
                          "7zXZ",
                          6);
}

rb_archive_kind rb_kind_of_archive(rb_bytes bytes)
{
    const char *at_magic = (const char *)bytes.data + (bytes.length >= 512 ? 257 : 0);
    if (rb_starts_with(bytes, "PK\3\4", 4) || rb_starts_with(bytes, "PK\5\6", 4))
        return RB_ZIP;
    if (is_bzip2(bytes) || is_xz(bytes) || rb_starts_with(bytes, "\x28\xb5\x2f\xfd", 4) ||
        rb_starts_with(bytes, "\x50\x2a\x4d\x18", 4))
        return RB_COMPRESSED;
    return bytes.length >= 512 && !memcmp(at_magic, "ustar", 5) && memchr(at_magic, 0, 8) ? RB_TAR
                                                                                          : RB_NO_ARCHIVE;
}

static void release(void *context)
{
    const rb_archive *archive = context;
    library.archive_entry_free(archive->written);
    library.archive_free(archive->handle);
}

static rb_archive *new_archive(rb_pool *pool, bool to_write)
{
    rb_require_library(pool, &library_library);
    rb_archive *archive = RB_NEW(pool, rb_archive, 1);
    rb_on_close(pool, release, archive);
    *archive = (rb_archive){pool, to_write ? library.archive_write_new() : library.archive_read_new(),
                            library.archive_entry_new()};
    if (!archive->handle || !archive->written)
        rb_fail(pool, RB_INTERNAL, "", "out of memory");
    return archive;
}

static _Noreturn void refuse(const rb_archive *archive)
{
    const char *why = library.archive_error_string(archive->handle);
    rb_fail(archive->pool, RB_MALFORMED, "", "the packed data is damaged: %s",
            why ? why : "it ends too early");
}

rb_archive *rb_open_archive(rb_pool *pool, rb_bytes bytes)
{
    rb_archive *archive = new_archive(pool, false);
    struct archive *handle = archive->handle;
    const rb_archive_kind kind = rb_kind_of_archive(bytes);
    /* Anything but OK means that it would start another program to do the work. */
    const int support = kind == RB_ZIP    ? library.archive_read_support_format_zip(handle)
                        : kind == RB_TAR  ? library.archive_read_support_format_tar(handle)
                        : is_bzip2(bytes) ? library.archive_read_support_filter_bzip2(handle)
                        : is_xz(bytes)    ? library.archive_read_support_filter_xz(handle)
                                          : library.archive_read_support_filter_zstd(handle);
    if (support != ARCHIVE_OK)
        rb_fail(pool, RB_MALFORMED, "", "this system's libarchive cannot unpack it; unpack it first");
    if (kind == RB_COMPRESSED)
        library.archive_read_support_format_raw(handle);
    if (library.archive_read_open_memory(handle, bytes.data, bytes.length) != ARCHIVE_OK)
        refuse(archive);
    return archive;
}

const char *rb_next_member(rb_archive *archive)
{
    for (struct archive_entry *entry = NULL;;) {
        /* A warning is about a name that this locale cannot hold. */
        const int status = library.archive_read_next_header(archive->handle, &entry);
        if (status == ARCHIVE_EOF)
            return NULL;
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
            refuse(archive);
        archive->is_encrypted = library.archive_entry_is_encrypted(entry);
        archive->stated = (size_t)library.archive_entry_size(entry);
        archive->read = 0;
        const char *name = library.archive_entry_pathname(entry);
        if (library.archive_entry_filetype(entry) == AE_IFREG)
            return name ? name : RB_UNREADABLE_NAME;
    }
}

bool rb_find_member(rb_archive *archive, const char *name)
{
    for (const char *each; (each = rb_next_member(archive));)
        if (!strcasecmp(each, name))
            return true;
    return false;
}

size_t rb_read_member(rb_archive *archive, char *buffer, size_t size)
{
    if (archive->is_encrypted)
        rb_fail(archive->pool, RB_MALFORMED, "", "the archive is locked with a password; unpack it first");
    const la_ssize_t got = library.archive_read_data(archive->handle, buffer, size);
    if (got < 0)
        refuse(archive);
    if (archive->stated && (archive->read += (size_t)got) > archive->stated)
        rb_fail(archive->pool, RB_MALFORMED, "", "the packed data is damaged: a file is longer than stated");
    return (size_t)got;
}

size_t rb_stated_size(const rb_archive *archive)
{
    return archive->stated;
}

void rb_write_zip(rb_text *out, const rb_member *members, int count)
{
    /* More than deflate can add to what it cannot shrink, with the headers. */
    size_t room = 1 << 16, used = 0;
    for (int k = 0; k < count; k++)
        room += members[k].content.length + members[k].content.length / 100 + 1024;
    rb_pool *scratch = rb_pool_open(out->pool);
    char *buffer = rb_resize(scratch, NULL, room, 1);
    const rb_archive *archive = new_archive(scratch, true);
    bool is_written = library.archive_write_set_format_zip(archive->handle) == ARCHIVE_OK &&
                      library.archive_write_open_memory(archive->handle, buffer, room, &used) == ARCHIVE_OK;
    for (int k = 0; is_written && k < count; k++) {
        const rb_text *content = &members[k].content;
        (members[k].is_stored ? library.archive_write_zip_set_compression_store
                              : library.archive_write_zip_set_compression_deflate)(archive->handle);
        library.archive_entry_set_pathname(archive->written, members[k].name);
        library.archive_entry_set_mode(archive->written, AE_IFREG | 0644);
        library.archive_entry_set_size(archive->written, (la_int64_t)content->length);
        is_written = library.archive_write_header(archive->handle, archive->written) == ARCHIVE_OK &&
                     library.archive_write_data(archive->handle, content->data, content->length) >= 0;
    }
    if (library.archive_write_close(archive->handle) != ARCHIVE_OK || !is_written)
        rb_fail(out->pool, RB_INTERNAL, "", "the zip archive could not be written");
    rb_append(out, buffer, used);
    rb_pool_close(scratch);
}
