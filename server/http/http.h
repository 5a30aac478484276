/* The HTTP server. Each connection has a thread, so a handler may wait or compute without holding up
 * anyone else. */
#ifndef RB_HTTP_H
#define RB_HTTP_H

#include "work/service.h"

typedef struct rb_http rb_http;

/* Checks the settings and binds the address. */
rb_http *rb_http_create(rb_pool *pool, rb_daemon *daemon);
void rb_http_start(rb_http *http);
/* Lets the answers under way go out first. */
void rb_http_stop(rb_http *http);
/* Closes the connections whose time is up. To be called several times a second. */
void rb_drop_slow_clients(rb_http *http);

#endif
