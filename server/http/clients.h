/* The open connections, each with a deadline for its client. libmicrohttpd only times out idle clients,
 * and would let one that sends a byte now and then stay for ever. */
#ifndef RB_CLIENTS_H
#define RB_CLIENTS_H

#include <pthread.h>
#include <stddef.h>

typedef struct rb_client {
    struct rb_client *next, **link;
    int socket;
    _Atomic double deadline;
} rb_client;

/* Starts as {PTHREAD_MUTEX_INITIALIZER, idle_timeout}. */
typedef struct {
    pthread_mutex_t lock;
    double idle_timeout;
    rb_client *first;
} rb_clients;

/* NULL without memory; the functions below take that too. */
rb_client *rb_client_came(rb_clients *clients, int socket);
void rb_client_left(rb_clients *clients, rb_client *client);
/* Sets the deadline to the idle timeout, plus the time that so many bytes take at the minimum rate. */
void rb_expect_transfer(const rb_clients *clients, rb_client *client, size_t bytes);
/* Extends the deadline by the time that these bytes take at the minimum rate, up to the idle timeout from
 * now. */
void rb_credit_bytes(const rb_clients *clients, rb_client *client, size_t bytes);
/* Lifts the deadline while the client is waiting for us. */
void rb_suspend_deadline(rb_client *client);
void rb_drop_overdue(rb_clients *clients);
/* Reads and discards, briefly, what a refused client is still sending: closing on unread data would reset
 * the connection before the client has read our answer. */
void rb_linger(const rb_client *client);

#endif
