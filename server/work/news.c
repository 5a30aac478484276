#include "work/news.h"

#include "base/clock.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    rb_listener listener;
    rb_hub *hub;
} subscription;

static rb_listener **bucket_of(rb_hub *hub, const char *id)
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
    pthread_mutex_unlock(&s->hub->lock);
    pthread_cond_destroy(&s->listener.wake);
    free(s->listener.outcome.data);
}

rb_listener *rb_subscribe(rb_pool *pool, rb_hub *hub, const char *id, bool wants_progress)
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

void rb_wait_for(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds)
{
    const double until = rb_now() + seconds;
    pthread_cond_clockwait(condition, lock, CLOCK_MONOTONIC,
                           &(struct timespec){(time_t)until, (long)(1e9 * (until - floor(until)))});
}

bool rb_await_news(rb_hub *hub, rb_listener *listener, double seconds, rb_news *news)
{
    pthread_mutex_lock(&hub->lock);
    if (!listener->count)
        rb_wait_for(&listener->wake, &hub->lock, seconds);
    const bool came = listener->count > 0;
    if (came) {
        *news = listener->backlog[listener->first];
        listener->first = (listener->first + 1) % RB_BACKLOG;
        listener->count--;
    }
    pthread_mutex_unlock(&hub->lock);
    return came;
}

/* A small outcome comes with the news, which saves the listener a read of the store. */
static void tell(rb_listener *listener, rb_news news)
{
    enum { SMALL_OUTCOME = 16 << 10 };
    const rb_text *outcome = news.outcome;
    news.outcome = NULL;
    if (outcome && outcome->length <= SMALL_OUTCOME && !listener->wants_progress && !listener->outcome.data &&
        (listener->outcome.data = malloc(outcome->length))) {
        listener->outcome.length = outcome->length;
        memcpy(listener->outcome.data, outcome->data, outcome->length);
        news.outcome = &listener->outcome;
    }
    listener->count += listener->count < RB_BACKLOG;
    listener->backlog[(listener->first + listener->count - 1) % RB_BACKLOG] = news;
    pthread_cond_signal(&listener->wake);
}

void rb_publish(rb_hub *hub, const rb_news *news)
{
    pthread_mutex_lock(&hub->lock);
    for (rb_listener *each = *bucket_of(hub, news->id); each; each = each->next)
        if ((each->wants_progress || rb_has_ended(news->state)) && !strcmp(each->id, news->id))
            tell(each, *news);
    pthread_mutex_unlock(&hub->lock);
}
