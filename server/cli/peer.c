#include "cli/peer.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* How long a command whose input or output has closed gets to exit by itself. */
enum { PARTING_MILLISECONDS = 200 };

struct rb_peer {
    pid_t id; /* also of its process group; 0 for the caller */
    int from, to;
    const char *unsent;
    size_t unsent_length, given; /* `given` bytes of `heard` were handed out last time */
    rb_text heard;
    bool has_closed;
};

/* It stays a zombie, so that the id of its group cannot become another's. */
static siginfo_t await_exit(const rb_peer *peer)
{
    siginfo_t ending = {0};
    for (int waited = 0; waited < PARTING_MILLISECONDS; waited++) {
        if (waitid(P_PID, (id_t)peer->id, &ending, WEXITED | WNOHANG | WNOWAIT) || ending.si_pid)
            break;
        poll(NULL, 0, 1);
    }
    return ending;
}

static void end(void *context)
{
    const rb_peer *peer = context;
    close(peer->to);
    await_exit(peer);
    kill(-peer->id, SIGKILL);
    waitpid(peer->id, NULL, 0);
    close(peer->from);
}

/* In a group of its own, it does not get the terminal's Ctrl-C, which asks us for the best so far. */
static _Noreturn void become(const char *command, int input, int output)
{
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_DFL);
    if (dup2(input, STDIN_FILENO) >= 0 && dup2(output, STDOUT_FILENO) >= 0)
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
    _exit(127);
}

rb_peer *rb_start_peer(rb_pool *pool, const char *command)
{
    rb_peer *peer = RB_NEW(pool, rb_peer, 1);
    int questions[2], answers[2];
    pid_t id = -1;
    if (pipe2(questions, O_CLOEXEC) || pipe2(answers, O_CLOEXEC) || (id = fork()) < 0)
        rb_fail(pool, RB_INTERNAL, "", "the command cannot be started: %s", strerror(errno));
    if (!id)
        become(command, questions[0], answers[1]);
    setpgid(id, id);
    close(questions[0]);
    close(answers[1]);
    fcntl(questions[1], F_SETFL, O_NONBLOCK);
    *peer = (rb_peer){id, answers[0], questions[1], .heard = {pool}};
    rb_put(&peer->heard, "");
    rb_on_close(pool, end, peer);
    return peer;
}

rb_peer *rb_caller_as_peer(rb_pool *pool)
{
    rb_peer *peer = RB_COPY(pool, (&(rb_peer){.from = STDIN_FILENO, .heard = {pool}}), 1);
    rb_put(&peer->heard, "");
    return peer;
}

void rb_tell_peer(rb_peer *peer, const rb_text *line)
{
    /* The caller gets the result on the same stream, so no line to it may be left half written. */
    if (!peer->id) {
        peer->has_closed |= fwrite(line->data, 1, line->length, stdout) != line->length || fflush(stdout);
        return;
    }
    peer->unsent = line->data;
    peer->unsent_length = line->length;
}

static void send_some(rb_peer *peer)
{
    const ssize_t sent = write(peer->to, peer->unsent, peer->unsent_length);
    if (sent >= 0) {
        peer->unsent += sent;
        peer->unsent_length -= (size_t)sent;
    } else if (errno != EAGAIN && errno != EINTR) {
        peer->unsent_length = 0; /* what it has said may still explain why it takes no more */
    }
}

static void receive_some(rb_peer *peer)
{
    char bytes[1 << 16];
    const ssize_t got = read(peer->from, bytes, sizeof bytes);
    for (ssize_t k = 0; k < got; k++)
        if (!bytes[k])
            bytes[k] = '?';
    if (got > 0)
        rb_append(&peer->heard, bytes, (size_t)got);
    peer->has_closed |= got == 0 || (got < 0 && errno != EAGAIN && errno != EINTR);
}

static const char *next_line(rb_peer *peer, size_t longest)
{
    rb_text *heard = &peer->heard;
    const size_t dropped = peer->given + strspn(heard->data + peer->given, " \t\r\n");
    heard->length -= dropped;
    memmove(heard->data, heard->data + dropped, heard->length + 1);
    const size_t length = strcspn(heard->data, "\n");
    const bool has_newline = length < heard->length;
    peer->given = has_newline || peer->has_closed || length > longest ? length + has_newline : 0;
    heard->data[length] = '\0';
    return peer->given ? heard->data : NULL;
}

const char *rb_hear_peer(rb_peer *peer, size_t longest, double seconds)
{
    const char *line = next_line(peer, longest);
    struct pollfd ends[] = {{peer->from, POLLIN}, {peer->unsent_length ? peer->to : -1, POLLOUT}};
    if (line || peer->has_closed || poll(ends, RB_COUNT(ends), (int)(1000 * seconds)) <= 0)
        return line;
    if (ends[1].revents)
        send_some(peer);
    if (ends[0].revents)
        receive_some(peer);
    return next_line(peer, longest);
}

const char *rb_ending_of_peer(rb_peer *peer)
{
    if (!peer->has_closed)
        return NULL;
    const siginfo_t ending = peer->id ? await_exit(peer) : (siginfo_t){0};
    return !ending.si_pid ? "closed its output"
           : ending.si_code == CLD_EXITED
               ? rb_format(peer->heard.pool, "exited with status %d", ending.si_status)
               : rb_format(peer->heard.pool, "was ended by signal %d", ending.si_status);
}
