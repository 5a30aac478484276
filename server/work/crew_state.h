/* What the crew (crew.c), each worker (worker.c) and the keeper of their leases (leases.c) share. */
#ifndef RB_CREW_STATE_H
#define RB_CREW_STATE_H

#include "work/service.h"

typedef enum { RB_GO_ON, RB_CANCEL, RB_REQUEUE, RB_ABANDON } rb_order;

/* The fields are guarded by the workers' lock. */
typedef struct {
    rb_crew *crew;
    pthread_t thread;
    bool started, holds_job, has_second_core;
    rb_claim claim;
    rb_news progress;
    bool has_progressed; /* since the last heartbeat */
    double born_at, heard_at, renewed_at;
    _Atomic rb_order order; /* the solver reads it without the lock */
} rb_worker;

struct rb_crew {
    rb_daemon *daemon;
    pthread_mutex_t lock;
    pthread_cond_t work_came, changed;
    rb_worker *each;
    int count;
    int cores, lent_cores; /* for solving; and those that jobs have besides their worker's */
    long arrivals;         /* counts the news of queued jobs */
    int together;          /* workers that hold or are claiming an ordinary job */
    int suspects;          /* workers that hold a job which must run alone */
    bool one_is_alone, stopping;
    pthread_t keeper;
    bool keeper_started;
};

/* The threads' functions. */
void *rb_work(void *worker);
void *rb_keep_leases(void *crew);
/* With the lock held. A stronger order replaces a weaker one, but a cancel is not undone by a shutdown. */
void rb_give_order(rb_worker *worker, rb_order order);

#endif
