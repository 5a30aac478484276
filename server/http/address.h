/* HOST:PORT, as a socket. */
#ifndef RB_ADDRESS_H
#define RB_ADDRESS_H

#include "base/pool.h"

typedef struct {
    int socket;
    const char *address; /* with the port that it got */
} rb_listening;

/* With `loopback_only`, any other address is refused before it is bound. */
rb_listening rb_listen(rb_pool *pool, const char *address, bool loopback_only);
/* Fails unless the daemon that listens there answers /healthz; over TLS, unless it takes a connection. */
void rb_probe(rb_pool *pool, const char *address, bool is_tls);

#endif
