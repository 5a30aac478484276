/* A child process, from the daemon's side. All code that reads or solves a job runs in one, so that its
 * faults cost that job alone. A child is this same program, started afresh: it has none of the daemon's
 * memory or descriptors. It lives on from task to task, and belongs to one thread at a time. */
#ifndef RB_CHILD_H
#define RB_CHILD_H

#include "child/channel.h"
#include "host/settings.h"

#include <sys/types.h>

/* A task whose process dies is tried once more. If the process died before it began the task, that is a
 * false start, which has a limit of its own. */
enum { RB_MOST_DEATHS = 2, RB_MOST_FALSE_STARTS = 3 };

/* The kernel kills a child when the thread that started it ends. So one long-lived thread starts them all.
 * It ends with the pool. */
typedef struct rb_spawner rb_spawner;
rb_spawner *rb_spawner_create(rb_pool *pool);

/* Starts as {spawner, name}, with no process. */
typedef struct {
    rb_spawner *spawner;
    const char *name; /* as `ps` shows it */
    int niceness;
    pid_t id;
    rb_shared_state *shared;
    rb_channel channel;
    double asked_at;
    bool is_busy;
} rb_child;

/* A task with this server's limits. */
rb_task rb_task_of(rb_task_kind kind, const rb_settings *settings, double memory);
/* Starts a process if there is none. False, and logged, if the system refuses. */
bool rb_give_task(rb_child *child, const rb_message *task);

typedef enum {
    RB_REPLIED,
    RB_AT_WORK,
    RB_DIED,     /* or it hung, and was killed */
    RB_WAS_DEAD, /* it never began the task, which is not to blame */
} rb_child_event;

/* Waits up to so many seconds for a reply. If the child died, `cause` describes how. */
rb_child_event rb_await_child(rb_child *child, rb_pool *pool, double seconds, rb_message *reply,
                              const char **cause);
rb_error rb_refusal_in(const rb_message *reply);
/* The error for a task whose last death had this cause. */
rb_error rb_death_of(const char *cause);
/* The processor time that it has had. */
double rb_seconds_spent(const rb_child *child);
/* Ends the process, if there is one, and those that it started. */
void rb_end_child(rb_child *child);

#endif
