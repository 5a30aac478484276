/* Publishes jobs' events to the threads that wait for them. Events can be lost, so the store remains the
 * truth: a listener reads it after subscribing, and again from time to time. */
#ifndef RB_EVENTS_H
#define RB_EVENTS_H

#include "store/store.h"

#include <pthread.h>

enum { RB_HUB_BUCKETS = 256, RB_BACKLOG = 64 };
/* A larger outcome is left to each listener to read: copying it would hold the lock for long. */
enum { RB_LARGEST_SHARED = 4 << 20 };

typedef struct rb_listener {
    struct rb_listener *next;
    char id[RB_ID_LENGTH + 1];
    bool wants_progress;
    pthread_cond_t wake;
    rb_event backlog[RB_BACKLOG]; /* when it is full, the newest replaces the last */
    int first, count;
    struct rb_shared_outcome *outcome; /* which the final event points to */
} rb_listener;

/* Starts as {PTHREAD_MUTEX_INITIALIZER}. */
typedef struct {
    pthread_mutex_t lock;
    rb_listener *listeners[RB_HUB_BUCKETS];
} rb_event_hub;

/* Listens until the pool closes. Without `wants_progress`, only to the job's end. */
rb_listener *rb_subscribe(rb_pool *pool, rb_event_hub *hub, const char *id, bool wants_progress);
/* False if nothing came in that time. */
bool rb_await_event(rb_event_hub *hub, rb_listener *listener, double seconds, rb_event *event);
void rb_publish(rb_event_hub *hub, const rb_event *event);
/* How many listeners wait only for this job's end. */
int rb_count_waiters(rb_event_hub *hub, const char *id);

#endif
