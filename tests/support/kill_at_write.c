/* For LD_PRELOAD: kills the process halfway through the write whose number is in KILL_AT_WRITE. */
#include <signal.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset)
{
    static long writes;
    const char *last = getenv("KILL_AT_WRITE");
    const int dies = last && ++writes == strtol(last, NULL, 10);
    const ssize_t written = syscall(SYS_pwrite64, fd, buf, dies ? n / 2 : n, offset);
    if (dies)
        raise(SIGKILL);
    return written;
}
