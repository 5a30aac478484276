#include "work/events.h"

#include "host/waiting.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    rb_listener listener;
    rb_event_hub *hub;
} subscription;

/* One copy for all who wait, which saves each a read of the store. */
typedef struct rb_shared_outcome {
    int listeners; /* guarded by the hub's lock */
    rb_text text;
    char bytes[];
} shared_outcome;

static rb_listener **bucket_of(rb_event_hub *hub, const char *id)
{
    unsigned hash = 0;
    for (; *id; id++)
        hash = 31 * hash + (unsigned char)*id;
    return &hub->listeners[hash % RB_HUB_BUCKETS];
}

static void unsubscribe(void *context)
{
    subscription *s = context;
    pthread_mutex_lock(&s->hub->lock);
    rb_listener **link = bucket_of(s->hub, s->listener.id);
    while (*link != &s->listener)
        link = &(*link)->next;
    *link = s->listener.next;
    const bool is_last = s->listener.outcome && !--s->listener.outcome->listeners;
    pthread_mutex_unlock(&s->hub->lock);
    pthread_cond_destroy(&s->listener.wake);
    if (is_last)
        free(s->listener.outcome);
}

rb_listener *rb_subscribe(rb_pool *pool, rb_event_hub *hub, const char *id, bool wants_progress)
{
    subscription *s = RB_NEW(pool, subscription, 1);
    rb_on_close(pool, unsubscribe, s);
    s->hub = hub;
    s->listener.wants_progress = wants_progress;
    snprintf(s->listener.id, sizeof s->listener.id, "%s", id);
    pthread_cond_init(&s->listener.wake, NULL);
    pthread_mutex_lock(&hub->lock);
    rb_listener **bucket = bucket_of(hub, s->listener.id);
    s->listener.next = *bucket;
    *bucket = &s->listener;
    pthread_mutex_unlock(&hub->lock);
    return &s->listener;
}

bool rb_await_event(rb_event_hub *hub, rb_listener *listener, double seconds, rb_event *event)
{
    pthread_mutex_lock(&hub->lock);
    if (!listener->count)
        rb_wait_for(&listener->wake, &hub->lock, seconds);
    const bool came = listener->count > 0;
    if (came) {
        *event = listener->backlog[listener->first];
        listener->first = (listener->first + 1) % RB_BACKLOG;
        listener->count--;
    }
    pthread_mutex_unlock(&hub->lock);
    return came;
}

/* NULL if there is none, or it is too large. */
static shared_outcome *share(const rb_text *outcome)
{
    shared_outcome *shared =
        outcome && outcome->length <= RB_LARGEST_SHARED ? malloc(sizeof *shared + outcome->length) : NULL;
    if (shared) {
        *shared = (shared_outcome){0, {NULL, shared->bytes, outcome->length}};
        memcpy(shared->bytes, outcome->data, outcome->length);
    }
    return shared;
}

void rb_publish(rb_event_hub *hub, const rb_event *event)
{
    shared_outcome *shared = NULL;
    pthread_mutex_lock(&hub->lock);
    for (rb_listener *each = *bucket_of(hub, event->id); each; each = each->next) {
        if (!(each->wants_progress || rb_has_ended(event->state)) || strcmp(each->id, event->id) != 0)
            continue;
        each->count += each->count < RB_BACKLOG;
        rb_event *told = &each->backlog[(each->first + each->count - 1) % RB_BACKLOG];
        *told = *event;
        told->outcome = NULL;
        if (!each->wants_progress && !each->outcome && (shared || (shared = share(event->outcome)))) {
            each->outcome = shared;
            shared->listeners++;
            told->outcome = &shared->text;
        }
        pthread_cond_signal(&each->wake);
    }
    pthread_mutex_unlock(&hub->lock);
}

int rb_count_waiters(rb_event_hub *hub, const char *id)
{
    int count = 0;
    pthread_mutex_lock(&hub->lock);
    for (const rb_listener *each = *bucket_of(hub, id); each; each = each->next)
        count += !each->wants_progress && !strcmp(each->id, id);
    pthread_mutex_unlock(&hub->lock);
    return count;
}
