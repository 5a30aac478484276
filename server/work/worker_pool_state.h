/* The state shared by the pool (worker_pool.c), its workers (worker.c), their attempts at jobs
 * (attempt.c), the lease thread (leases.c) and the result writer (result_writer.c). */
#ifndef RB_WORKER_POOL_STATE_H
#define RB_WORKER_POOL_STATE_H

#include "work/scheduler.h"
#include "work/service.h"

/* A thread, and the child process that solves for it. The pool's lock guards every field except `child`. */
typedef struct {
    rb_worker_pool *workers;
    rb_lane lane;
    rb_child child;
    pthread_t thread;
    bool started, holds_job;
    int spare_cores; /* that its job has been lent */
    rb_claim claim;  /* its `seconds_used` are kept up to date */
    rb_event progress;
    bool has_progressed; /* since the last heartbeat */
    double taken_at, heard_at, renewed_at;
    _Atomic rb_order order; /* its own thread reads it without the lock */
} rb_worker;

/* One run of a job. */
typedef struct {
    rb_pool *pool; /* for the store, and the outcome */
    rb_ending ending;
    const char *verdict; /* for the log and the metrics; NULL while the job has not ended */
    double seconds;
    bool is_requeued;
    bool is_trial; /* it is in the express lane, and is logged only if it ends the job */
} rb_attempt;

enum { RB_RESULT_QUEUE_SIZE = 64 };

/* Attempts that wait for the result writer. */
typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t filled, emptied;
    rb_attempt *attempts[RB_RESULT_QUEUE_SIZE];
    int count;
    bool is_closed;
} rb_result_queue;

struct rb_worker_pool {
    rb_daemon *daemon;
    pthread_mutex_t lock;
    pthread_cond_t work_came, express_work_came, stopped;
    rb_worker *each; /* the last is the express lane's */
    int count;
    int cores, lent_cores; /* for solving; and those that jobs have besides their worker's */
    long arrivals;         /* counts the events of queued jobs */
    bool is_express_open, stopping;
    pthread_t lease_thread, writer;
    bool lease_thread_started, writer_started;
    rb_scheduler *scheduler;
    rb_result_queue results;
};

/* The threads' functions. */
void *rb_work(void *worker);
void *rb_keep_leases(void *workers);
void *rb_write_results(void *workers);

/* attempt.c */
/* With the lock held. A stronger order replaces a weaker one, but a cancel is not undone by a shutdown. */
void rb_give_order(rb_worker *worker, rb_order order);
/* Runs the job that the worker holds, and takes over the attempt. */
void rb_run_attempt(rb_worker *worker, rb_attempt *attempt);

/* result_writer.c */
/* Waits a little for a store that is down to come back. Returns false at once if the daemon is stopping. */
bool rb_pause_for_store(rb_worker_pool *workers);
void rb_fail_attempt(rb_attempt *attempt, const rb_error *error);
/* Each of these three takes ownership of the attempt, and counts and logs it. The last two first store its
 * result: at once, or through the result writer's queue. */
void rb_close_attempt(rb_worker_pool *workers, rb_attempt *attempt);
void rb_write_result_now(rb_worker_pool *workers, rb_attempt *attempt);
void rb_write_result_later(rb_worker_pool *workers, rb_attempt *attempt);

#endif
