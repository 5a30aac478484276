#include "host/files.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

rb_text rb_read_whole_file(rb_pool *pool, const char *path)
{
    enum { CHUNK = 1 << 16 };
    const bool is_input = !strcmp(path, "-");
    const int file = is_input ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (file < 0 || fstat(file, &status))
        rb_fail(pool, RB_INVALID, path, "cannot be read: %s", strerror(errno));
    rb_text text = {pool, rb_resize(pool, NULL, (size_t)status.st_size + CHUNK + 1, 1), 0};
    ssize_t got = 0;
    do {
        RB_RESERVE(pool, text.data, text.length + CHUNK);
        got = read(file, text.data + text.length, CHUNK);
        text.length += got > 0 ? (size_t)got : 0;
    } while (got > 0);
    const int failure = errno;
    text.data[text.length] = '\0';
    if (!is_input)
        close(file);
    if (got < 0)
        rb_fail(pool, RB_INVALID, path, "cannot be read: %s", strerror(failure));
    return text;
}
