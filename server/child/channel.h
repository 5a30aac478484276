/* Messages between the daemon and a child, over a socket. Both ends are the same program, so a head travels
 * as it lies in memory. */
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
    RB_WORKBOOK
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
    RB_ANSWER,     /* for RB_VALIDATE, its texts are the job's warnings and its name */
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

typedef struct {
    rb_head head;
    rb_text texts[2];
} rb_message;

typedef enum { RB_GO_ON, RB_CANCEL, RB_REQUEUE, RB_ABANDON } rb_order;

/* Memory that both share, for what changes often. So a tiny job costs one message each way. */
typedef struct {
    /* The daemon writes these. */
    _Atomic rb_order order;
    atomic_bool has_seen_core_request, has_second_core;
    /* The child writes these. `due_at` is by rb_now, and 0 until the job has been read. */
    atomic_bool has_begun, wants_second_core;
    _Atomic double incumbent, bound, seconds_solved, due_at;
} rb_shared_state;

typedef struct {
    rb_head head;
    size_t lengths[2];
} rb_envelope;

/* Starts as {socket}. */
typedef struct {
    int socket;
    rb_envelope leaving;
    const char *leaving_texts[2];
    size_t sent, to_send;
    rb_envelope coming;
    rb_message arrival;
    size_t received;
    char buffer[16 << 10];
    size_t buffer_start, buffer_end;
} rb_channel;

typedef enum { RB_CAME, RB_UNDER_WAY, RB_SILENT, RB_HUNG_UP } rb_channel_event;

/* It leaves in the course of rb_listen_to, so its texts must last until a reply has come. */
void rb_post(rb_channel *channel, const rb_message *message);

static inline bool rb_has_left(const rb_channel *channel)
{
    return channel->sent == channel->to_send;
}

/* Waits until it has left. False if the other end is gone. */
bool rb_send(rb_channel *channel, const rb_message *message);
/* Moves bytes both ways, waiting at most so long for the first. A message's texts live in `pool`, which must
 * stay the same until it has come. */
rb_channel_event rb_listen_to(rb_channel *channel, rb_pool *pool, double seconds, rb_message *message);

#endif
