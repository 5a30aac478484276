#include "child/child.h"

#include "base/limits.h"
#include "child/tasks.h"
#include "observe/log.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* For taking up a task, and for reading a job, which no time limit covers. */
static const double MOST_SECONDS_TO_BEGIN = 10, MOST_SECONDS_TO_READ = 600;

struct rb_spawner {
    pthread_t thread;
    pthread_mutex_t turn;
    sem_t asked, done;
    char **environment;
    rb_child *child; /* NULL asks the thread to end */
    int socket, shared, error;
};

static void await(sem_t *semaphore)
{
    while (sem_wait(semaphore))
        continue;
}

/* Its own process group lets us end its children with it. It keeps our blocked signals, so a SIGTERM for the
 * whole service leaves it its grace period. */
static int spawn(const rb_spawner *s)
{
    char parent[24];
    snprintf(parent, sizeof parent, "%ld", (long)getpid());
    char *arguments[] = {(char *)s->child->name, RB_CHILD_WORD, parent, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&actions);
    posix_spawnattr_init(&attributes);
    int error = posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP) ||
                        posix_spawn_file_actions_adddup2(&actions, s->socket, RB_CHANNEL_DESCRIPTOR) ||
                        posix_spawn_file_actions_adddup2(&actions, s->shared, RB_SHARED_STATE_DESCRIPTOR) ||
                        posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0) ||
                        posix_spawn_file_actions_addclosefrom_np(&actions, RB_SHARED_STATE_DESCRIPTOR + 1)
                    ? ENOMEM
                    : 0;
    /* This path leads to the running program even once an upgrade has replaced its file. */
    if (!error)
        error =
            posix_spawn(&s->child->id, "/proc/self/exe", &actions, &attributes, arguments, s->environment);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return error;
}

static void *spawn_on_request(void *context)
{
    rb_spawner *s = context;
    for (await(&s->asked); s->child; await(&s->asked)) {
        s->error = spawn(s);
        sem_post(&s->done);
    }
    return NULL;
}

static void close_spawner(void *context)
{
    rb_spawner *s = context;
    s->child = NULL;
    sem_post(&s->asked);
    pthread_join(s->thread, NULL);
}

static char **without_secrets(rb_pool *pool)
{
    char **kept = RB_NEW(pool, char *, 1);
    int count = 0;
    for (char **each = environ; *each; each++)
        if (strncmp(*each, "PG", 2) != 0 && strstr(*each, "ROBUSTD_DATABASE=") != *each) {
            RB_RESERVE(pool, kept, count + 1);
            kept[count++] = *each;
        }
    kept[count] = NULL;
    return kept;
}

rb_spawner *rb_spawner_create(rb_pool *pool)
{
    rb_spawner *s = RB_NEW(pool, rb_spawner, 1);
    *s = (rb_spawner){.turn = PTHREAD_MUTEX_INITIALIZER, .environment = without_secrets(pool)};
    sem_init(&s->asked, 0, 0);
    sem_init(&s->done, 0, 0);
    if (pthread_create(&s->thread, NULL, spawn_on_request, s))
        rb_fail(pool, RB_INTERNAL, "", "the system refused to start a thread");
    rb_on_close(pool, close_spawner, s);
    return s;
}

static int ask_spawner(rb_child *child, int socket, int shared)
{
    rb_spawner *s = child->spawner;
    pthread_mutex_lock(&s->turn);
    s->child = child;
    s->socket = socket;
    s->shared = shared;
    sem_post(&s->asked);
    await(&s->done);
    const int error = s->error;
    pthread_mutex_unlock(&s->turn);
    return error;
}

static bool start(rb_child *child)
{
    int ends[2] = {-1, -1};
    const int memory = memfd_create("robustd-board", MFD_CLOEXEC);
    void *shared = memory < 0 || ftruncate(memory, sizeof(rb_shared_state))
                       ? MAP_FAILED
                       : mmap(NULL, sizeof(rb_shared_state), PROT_READ | PROT_WRITE, MAP_SHARED, memory, 0);
    const bool is_ready = shared != MAP_FAILED && !socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends);
    const int error = is_ready ? ask_spawner(child, ends[1], memory) : errno;
    if (memory >= 0)
        close(memory);
    if (is_ready)
        close(ends[1]);
    if (is_ready && !error) {
        child->shared = shared;
        child->channel = (rb_channel){ends[0]};
        setpriority(PRIO_PROCESS, (id_t)child->id, getpriority(PRIO_PROCESS, 0) + child->niceness);
        return true;
    }
    if (is_ready)
        close(ends[0]);
    if (shared != MAP_FAILED)
        munmap(shared, sizeof(rb_shared_state));
    child->id = 0;
    RB_LOG("error", "process_refused", {"detail", strerror(error)});
    return false;
}

/* Gives its status. As a container's first process we inherit its children too, and so wait for them all. */
static int reap(rb_child *child)
{
    int status = 0;
    kill(-child->id, SIGKILL);
    while (waitpid(child->id, &status, 0) < 0 && errno == EINTR)
        continue;
    while (waitpid(-child->id, NULL, 0) > 0)
        continue;
    close(child->channel.socket);
    munmap(child->shared, sizeof(rb_shared_state));
    *child = (rb_child){child->spawner, child->name, child->niceness};
    return status;
}

void rb_end_child(rb_child *child)
{
    enum { PATIENCE_MILLISECONDS = 1000 };
    if (!child->id)
        return;
    /* An idle one leaves by itself, which lets a sanitizer look for leaks. */
    if (!child->is_busy && !shutdown(child->channel.socket, SHUT_WR))
        poll(&(struct pollfd){child->channel.socket, POLLIN, 0}, 1, PATIENCE_MILLISECONDS);
    reap(child);
}

rb_task rb_task_of(rb_task_kind kind, const rb_settings *settings, double memory)
{
    return (rb_task){kind, .memory = memory, .max_time_limit = settings->max_time_limit,
                     .largest_count = (int)settings->max_count, .barred = settings->barred_engines};
}

bool rb_give_task(rb_child *child, const rb_message *task)
{
    if (!child->id && !start(child))
        return false;
    *child->shared = (rb_shared_state){.incumbent = NAN, .bound = NAN};
    child->asked_at = rb_now();
    child->is_busy = true;
    rb_post(&child->channel, task);
    return true;
}

static bool is_overdue(const rb_child *child)
{
    const double due_at = child->shared->due_at;
    return !(rb_now() < (!child->shared->has_begun ? child->asked_at + MOST_SECONDS_TO_BEGIN
                         : due_at == 0             ? child->asked_at + MOST_SECONDS_TO_READ
                                                   : due_at));
}

rb_child_event rb_await_child(rb_child *child, rb_pool *pool, double seconds, rb_message *reply,
                              const char **cause)
{
    const rb_channel_event event = rb_listen_to(&child->channel, pool, seconds, reply);
    if (event == RB_CAME) {
        child->is_busy = reply->head.reply.kind == RB_CHECKPOINT;
        return RB_REPLIED;
    }
    if (event == RB_UNDER_WAY || (event == RB_SILENT && !is_overdue(child)))
        return RB_AT_WORK;
    const bool had_begun = child->shared->has_begun;
    const int status = reap(child);
    *cause = event == RB_SILENT            ? "hung, and was ended"
             : !WIFSIGNALED(status)        ? rb_format(pool, "exited with the code %d", WEXITSTATUS(status))
             : WTERMSIG(status) == SIGKILL ? "was killed, as the system does when its memory runs out"
                                           : rb_format(pool, "crashed with signal %d (%s)", WTERMSIG(status),
                                                       strsignal(WTERMSIG(status)));
    return had_begun ? RB_DIED : RB_WAS_DEAD;
}

rb_error rb_refusal_in(const rb_message *reply)
{
    rb_error error = {RB_INTERNAL};
    if (reply->texts[0].length == sizeof error)
        memcpy(&error, reply->texts[0].data, sizeof error);
    error.code = (unsigned)error.code < RB_INTERNAL ? error.code : RB_INTERNAL;
    error.pointer[sizeof error.pointer - 1] = error.detail[sizeof error.detail - 1] = '\0';
    return error;
}

rb_error rb_death_of(const char *cause)
{
    rb_error error = {RB_INTERNAL};
    snprintf(error.detail, sizeof error.detail, "it was tried twice, and the last time its process %s",
             cause);
    return error;
}

double rb_seconds_spent(const rb_child *child)
{
    clockid_t clock = 0;
    struct timespec spent = {0};
    if (!clock_getcpuclockid(child->id, &clock))
        clock_gettime(clock, &spent);
    return (double)spent.tv_sec + 1e-9 * (double)spent.tv_nsec;
}
