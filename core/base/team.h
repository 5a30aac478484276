/* A team of threads that work for the thread that starts them, their owner. Each member has its own memory
 * and limits. The owner only serves: whatever touches its memory or its host, a member asks it to do. So
 * nothing else needs a lock, and a host is never called from a foreign thread.
 *
 * One member works on the owner's core, and each other one while it can take a core of its own (cores.h). */
#ifndef RB_TEAM_H
#define RB_TEAM_H

#include "base/limits.h"
#include "base/pool.h"

typedef struct {
    rb_pool *pool;
    rb_limits *limits;    /* they stop it when the owner's do */
    int number;           /* from 0 */
    void *state;          /* for the work's own use; NULL at first */
    struct rb_team *team; /* NULL if the owner does the work itself */
} rb_member;

typedef struct {
    void (*work)(rb_member *member, void *context);
    /* Optional: the owner calls it every few milliseconds. True stops the members. */
    bool (*watch)(void *context);
    void *context;
    bool keeps_memory; /* what the members allocate lasts as long as the owner's pool */
} rb_team_work;

/* The number of members that a team would have. */
int rb_team_size(const rb_limits *limits);
/* Returns when all members have. It charges their work to the limits, and raises the first failure of any. */
void rb_run_team(rb_pool *pool, rb_limits *limits, rb_team_work work);
/* Has the owner run the action, and waits for that. The action may read and write the member's memory, but
 * not allocate from it. */
void rb_ask_owner(rb_member *member, void (*action)(void *), void *context);
/* For a member without work: leaves its core to others for a moment. */
void rb_rest(rb_member *member);

/* Calls the task for each number below the count, in order, on a team once a core is idle. A task that gives
 * false ends that. What the tasks allocate lasts as long as the pool. `work_each` is a rough guess, by
 * which it sees whether a team is worth starting. */
void rb_for_each(rb_pool *pool, rb_limits *limits, int count, double work_each,
                 bool (*task)(rb_member *member, void *context, int number), void *context);

#endif
