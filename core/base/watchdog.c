#include "base/watchdog.h"

#include "base/limits.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* Work that is nearly done may end. The result must then still be made, all within a second. */
static const double GRACE_SECONDS = 0.4;
static const double WORK_BETWEEN_LOOKS = 1e7, LEAST_WORK_FOR_A_PROCESS = 1e8;

void rb_begin_watched(rb_pool *pool)
{
    if (*rb_watchdog_of(pool))
        (*rb_watchdog_of(pool))->work = 0;
}

bool rb_is_overdue(rb_pool *pool, double work)
{
    rb_watchdog *dog = *rb_watchdog_of(pool);
    if (!dog || dog->is_asking || (dog->work += work) < WORK_BETWEEN_LOOKS)
        return false;
    dog->work = 0;
    dog->is_asking = true;
    const bool is_cancelled = dog->cancelled_at == 0 && dog->wants_stop && dog->wants_stop(dog->context);
    dog->is_asking = false;
    const double now = rb_now();
    dog->started = dog->started > 0 ? dog->started : now;
    dog->cancelled_at = is_cancelled ? now : dog->cancelled_at;
    return now > dog->started + dog->limit + GRACE_SECONDS ||
           (dog->cancelled_at > 0 && now > dog->cancelled_at + GRACE_SECONDS);
}

void rb_fail_as_overdue(rb_pool *pool)
{
    rb_fail(pool, RB_OVERDUE, "", "the job's time ran out");
}

void rb_heed_watchdog(rb_pool *pool, double work)
{
    if (rb_is_overdue(pool, work) && (*rb_watchdog_of(pool))->can_fail)
        rb_fail_as_overdue(pool);
}

/* What the two processes share. A host may reap its children itself, so an exit code would not do. */
typedef struct {
    atomic_bool is_done;
    _Alignas(16) char block[];
} workspace;

typedef enum { DONE, GIVEN_UP, LOST } ending;

static ending await(rb_pool *pool, pid_t child, const workspace *shared)
{
    enum { MICROSECONDS_BETWEEN_LOOKS = 2000 };
    while (waitpid(child, NULL, WNOHANG) == 0) {
        if (rb_is_overdue(pool, WORK_BETWEEN_LOOKS)) {
            kill(child, SIGKILL);
            while (waitpid(child, NULL, 0) < 0 && errno == EINTR)
                continue;
            return GIVEN_UP;
        }
        usleep(MICROSECONDS_BETWEEN_LOOKS);
    }
    return shared->is_done ? DONE : LOST;
}

static ending run_in_process(rb_pool *pool, void (*routine)(void *), void *block, size_t bytes)
{
    const size_t size = sizeof(workspace) + bytes;
    workspace *shared = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        return LOST;
    /* A terminal's Ctrl-C reaches both processes, and is for us to act on. */
    sigset_t all, usual;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &usual);
    const pid_t parent = getpid(), child = fork();
    if (child == 0) {
        if (!prctl(PR_SET_PDEATHSIG, SIGKILL) && getppid() == parent) {
            routine(memcpy(shared->block, block, bytes));
            shared->is_done = true;
        }
        _exit(0);
    }
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
    const ending end = child < 0 ? LOST : await(pool, child, shared);
    if (end == DONE)
        memcpy(block, shared->block, bytes);
    munmap(shared, size);
    return end;
}

bool rb_run_watched(rb_pool *pool, double work, void (*routine)(void *block), void *block, size_t bytes)
{
    const bool is_watched = *rb_watchdog_of(pool) && work >= LEAST_WORK_FOR_A_PROCESS;
    if (is_watched && rb_is_overdue(pool, work))
        return false;
    const ending end = is_watched ? run_in_process(pool, routine, block, bytes) : LOST;
    if (end == LOST)
        routine(block);
    return end != GIVEN_UP;
}
