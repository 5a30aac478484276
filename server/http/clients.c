#include "http/clients.h"

#include "base/limits.h"

#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>

static const double LEAST_BYTES_PER_SECOND = 1e4, LINGER_SECONDS = 5;

rb_client *rb_client_came(rb_clients *clients, int socket)
{
    rb_client *client = malloc(sizeof *client);
    if (!client)
        return NULL;
    pthread_mutex_lock(&clients->lock);
    *client = (rb_client){clients->first, &clients->first, socket, rb_now() + clients->idle_timeout};
    if (client->next)
        client->next->link = &client->next;
    clients->first = client;
    pthread_mutex_unlock(&clients->lock);
    return client;
}

void rb_client_left(rb_clients *clients, rb_client *client)
{
    if (!client)
        return;
    pthread_mutex_lock(&clients->lock);
    *client->link = client->next;
    if (client->next)
        client->next->link = client->link;
    pthread_mutex_unlock(&clients->lock);
    free(client);
}

void rb_expect_transfer(const rb_clients *clients, rb_client *client, size_t bytes)
{
    if (client)
        client->deadline = rb_now() + clients->idle_timeout + (double)bytes / LEAST_BYTES_PER_SECOND;
}

void rb_credit_bytes(const rb_clients *clients, rb_client *client, size_t bytes)
{
    if (client)
        client->deadline =
            fmin(client->deadline + (double)bytes / LEAST_BYTES_PER_SECOND, rb_now() + clients->idle_timeout);
}

void rb_suspend_deadline(rb_client *client)
{
    if (client)
        client->deadline = INFINITY;
}

void rb_drop_overdue(rb_clients *clients)
{
    const double now = rb_now();
    pthread_mutex_lock(&clients->lock);
    for (rb_client *client = clients->first; client; client = client->next)
        if (client->deadline < now)
            shutdown(client->socket, SHUT_RDWR);
    pthread_mutex_unlock(&clients->lock);
}

void rb_linger(const rb_client *client)
{
    char discarded[1 << 16];
    for (const double end = rb_now() + LINGER_SECONDS; client && rb_now() < end;)
        if (poll(&(struct pollfd){client->socket, POLLIN, 0}, 1, 300) <= 0 ||
            recv(client->socket, discarded, sizeof discarded, MSG_DONTWAIT) <= 0)
            return;
}
