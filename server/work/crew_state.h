/* What the crew (crew.c), each worker (worker.c), the keeper of their leases (leases.c) and the filer of
 * their results (filing.c) share. */
#ifndef RB_CREW_STATE_H
#define RB_CREW_STATE_H

#include "work/lineup.h"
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

/* One run of a job. */
typedef struct {
    rb_pool *pool; /* for the store, and the outcome */
    rb_ending ending;
    const char *verdict; /* for the log and the metrics */
    double seconds;
    bool is_requeued;
} rb_attempt;

enum { RB_TRAY_ROOM = 64 };

/* Attempts that wait for the filer. */
typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t filled, emptied;
    rb_attempt *attempts[RB_TRAY_ROOM];
    int count;
    bool is_closed;
} rb_tray;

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
    pthread_t keeper, filer;
    bool keeper_started, filer_started;
    rb_lineup *lineup;
    rb_tray tray;
};

/* The threads' functions. */
void *rb_work(void *worker);
void *rb_keep_leases(void *crew);
void *rb_file_attempts(void *crew);
/* With the lock held. A stronger order replaces a weaker one, but a cancel is not undone by a shutdown. */
void rb_give_order(rb_worker *worker, rb_order order);
/* A store that is down gets time to come back, unless we are leaving: then it is false. */
bool rb_pause_for_store(rb_crew *crew);
/* Both take over the attempt. The first counts and logs it; the second has the filer store and close it. */
void rb_close_attempt(rb_crew *crew, rb_attempt *attempt);
void rb_file_later(rb_crew *crew, rb_attempt *attempt);

#endif
