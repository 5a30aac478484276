/* Messages between the daemon and a child process, over a socket. A message is a fixed-size head and two
 * texts. Both ends are the same program, so the head is sent as raw bytes. */
#ifndef RB_CHANNEL_H
#define RB_CHANNEL_H

#include "json/text.h"

#include <stdatomic.h>

typedef enum {
    RB_SOLVE,
    RB_VALIDATE,
    RB_EVALUATE,
    RB_VERIFY,
    RB_CONVERT,
    RB_INSPECT,
    RB_WORKBOOK,
    RB_DECIDE,
    RB_EDIT
} rb_task_kind;

/* What a child is asked to do. Its first text is a job, or a request's body. The second is the checkpoint to
 * go on from, if any, or the result that a workbook is made of. */
typedef struct {
    rb_task_kind kind;
    char option[8]; /* the route's one parameter, which the daemon has checked; or empty */
    double memory, max_time_limit, seconds_used;
    int largest_count;
    unsigned barred;
} rb_task;

typedef enum {
    RB_ANSWER,     /* for RB_VALIDATE: the job's warnings, its name and its reading */
    RB_REFUSAL,    /* its text is an rb_error */
    RB_CHECKPOINT, /* its text is the result so far, and the task goes on */
} rb_reply_kind;

typedef struct {
    rb_reply_kind kind;
    int has_name, was_stopped, ran_out_of_memory;
    char method_that_erred[32]; /* or empty */
    unsigned status;            /* a robustd_status */
    double incumbent, bound;
} rb_reply;

typedef union {
    rb_task task;
    rb_reply reply;
} rb_head;

enum { RB_TEXTS = 3 };

typedef struct {
    rb_head head;
    rb_text texts[RB_TEXTS];
} rb_message;

typedef enum { RB_GO_ON, RB_CANCEL, RB_REQUEUE, RB_ABANDON } rb_order;

/* Memory that the daemon and the child share, for state that changes often. Thanks to it a tiny job needs
 * only one message each way. */
typedef struct {
    /* The daemon writes these. */
    _Atomic rb_order order;
    atomic_int spare_cores; /* those of the wanted ones that the job has */
    /* The child writes these. `due_at` is by rb_now, and 0 until the job has been read. */
    atomic_bool has_begun;
    atomic_int wanted_cores;
    _Atomic double incumbent, bound, seconds_solved, due_at;
    _Atomic double answered; /* as in rb_event */
} rb_shared_state;

typedef struct {
    rb_head head;
    size_t lengths[RB_TEXTS];
} rb_envelope;

/* Starts as {socket}. */
typedef struct {
    int socket;
    rb_envelope leaving;
    const char *leaving_texts[RB_TEXTS];
    size_t sent, to_send;
    rb_envelope coming;
    rb_message arrival;
    size_t received;
    char buffer[16 << 10];
    size_t buffer_start, buffer_end;
} rb_channel;

typedef enum { RB_CAME, RB_UNDER_WAY, RB_SILENT, RB_HUNG_UP } rb_channel_event;

/* Queues a message, which rb_listen_to sends. Its texts must stay valid until the reply has come. */
void rb_post(rb_channel *channel, const rb_message *message);

static inline bool rb_has_left(const rb_channel *channel)
{
    return channel->sent == channel->to_send;
}

/* Sends a message, and blocks until it is out. False if the other end is gone. */
bool rb_send(rb_channel *channel, const rb_message *message);
/* Sends and receives what it can, waiting up to so many seconds for the first byte. A received message's
 * texts are allocated in `pool`, which must be the same in every call until the message is complete. */
rb_channel_event rb_listen_to(rb_channel *channel, rb_pool *pool, double seconds, rb_message *message);

#endif
