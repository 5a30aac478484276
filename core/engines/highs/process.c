#include "engines/highs/process.h"

#include "engines/highs/highs.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

struct rb_process {
    rb_pool *pool;
    pid_t id;
    int socket;
    bool has_ended, is_held;
    char *out, *in;
    size_t sent, posted, received;
};

/* The program or the shared library that holds this code. */
static bool find_own_folder(char *folder)
{
    static const char here = 0;
    Dl_info info;
    struct link_map *module = NULL;
    if (!dladdr1(&here, &info, (void **)&module, RTLD_DL_LINKMAP) ||
        !realpath(*module->l_name ? module->l_name : "/proc/self/exe", folder))
        return false;
    *strrchr(folder, '/') = '\0';
    return true;
}

/* As it lies in the build's folder, beside the installed library, and from the installed program. */
static const char *find_program(rb_pool *pool)
{
    static const char *const places[] = {"highs", "robustd", RB_HIGHS_FROM_PROGRAM};
    const char *given = secure_getenv("ROBUSTD_HIGHS");
    char folder[PATH_MAX];
    if (given && *given)
        return access(given, X_OK) ? NULL : given;
    for (int k = 0; k < RB_COUNT(places) && (k || find_own_folder(folder)); k++) {
        const char *path = rb_format(pool, "%s/%s/robustd-highs", folder, places[k]);
        if (!access(path, X_OK))
            return path;
    }
    return NULL;
}

bool rb_highs_is_installed(rb_pool *pool)
{
    return find_program(pool) != NULL;
}

/* 0 if it fails. What it prints is dropped: standard error may be a log of JSON lines. */
static pid_t spawn(const char *path, int input, char *const *arguments)
{
    posix_spawn_file_actions_t actions;
    pid_t id = 0;
    if (!path || posix_spawn_file_actions_init(&actions))
        return 0;
    const bool failed = (input >= 0 && posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO)) ||
                        posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0) ||
                        posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO) ||
                        posix_spawn(&id, path, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return failed ? 0 : id;
}

static int wait_for(pid_t id)
{
    int status = 0;
    while (waitpid(id, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

bool rb_highs_runs(rb_pool *pool)
{
    const pid_t id = spawn(find_program(pool), -1, (char *[]){"robustd-highs", NULL});
    return id && wait_for(id) == 0;
}

static void end(void *context)
{
    const rb_process *process = context;
    /* If a library's host has reaped it, its id may be another's by now. */
    if (process->id && waitpid(process->id, NULL, WNOHANG) == 0) {
        kill(process->id, SIGKILL);
        wait_for(process->id);
    }
    if (process->socket >= 0)
        close(process->socket);
}

rb_process *rb_process_start(rb_pool *pool)
{
    const char *path = find_program(pool);
    char *arguments[] = {"robustd-highs", "--parent", rb_format(pool, "%ld", (long)getpid()), NULL};
    rb_process *process = RB_COPY(pool, (&(rb_process){.pool = pool, .socket = -1}), 1);
    int ends[2];
    rb_on_close(pool, end, process);
    if (!path || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
        return NULL;
    process->socket = ends[0];
    process->id = spawn(path, ends[1], arguments);
    close(ends[1]);
    return process->id ? process : NULL;
}

void *rb_process_post(rb_process *process, size_t count)
{
    process->out = rb_resize(process->pool, process->out, process->posted + count, 1);
    process->posted += count;
    return process->out + process->posted - count;
}

static void send_some(rb_process *process)
{
    const ssize_t sent = send(process->socket, process->out + process->sent, process->posted - process->sent,
                              MSG_DONTWAIT | MSG_NOSIGNAL);
    /* A process that takes no more may still have said its last word. */
    if (sent > 0 || (errno != EAGAIN && errno != EINTR))
        process->sent = sent > 0 ? process->sent + (size_t)sent : process->posted;
    if (process->sent == process->posted) {
        rb_free(process->pool, process->out);
        process->out = NULL;
        process->sent = process->posted = 0;
    }
}

const void *rb_process_peek(rb_process *process, size_t count, double seconds)
{
    RB_RESERVE(process->pool, process->in, count);
    while (process->received < count && !process->has_ended) {
        struct pollfd wanted = {process->socket, (short)(POLLIN | (process->posted ? POLLOUT : 0)), 0};
        if (poll(&wanted, 1, (int)(1000 * seconds)) <= 0)
            break;
        if (wanted.revents & POLLOUT)
            send_some(process);
        const ssize_t got =
            recv(process->socket, process->in + process->received, count - process->received, MSG_DONTWAIT);
        process->received += got > 0 ? (size_t)got : 0;
        process->has_ended = got == 0 || (got < 0 && errno != EAGAIN && errno != EINTR);
    }
    return process->received >= count ? process->in : NULL;
}

void rb_process_consume(rb_process *process)
{
    process->received = 0;
}

bool rb_process_has_ended(const rb_process *process)
{
    return process->has_ended;
}

void rb_process_hold(rb_process *process, bool held)
{
    if (held != process->is_held && !process->has_ended)
        kill(process->id, held ? SIGSTOP : SIGCONT);
    process->is_held = held;
}
