#include "http/address.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    struct sockaddr_storage address;
    socklen_t length;
} endpoint;

static endpoint resolve(rb_pool *pool, const char *address)
{
    const char *colon = strrchr(address, ':');
    if (!colon || !colon[1] || strlen(colon) > 6 || colon[1 + strspn(colon + 1, "0123456789")] ||
        strtol(colon + 1, NULL, 10) > 65535)
        rb_fail(pool, RB_INVALID, "", "--listen is \"%s\"; it takes HOST:PORT, such as 127.0.0.1:8080",
                address);
    const bool bracketed = *address == '[' && colon[-1] == ']';
    const char *host = rb_format(pool, "%.*s", (int)(colon - address) - 2 * bracketed, address + bracketed);
    struct addrinfo *found = NULL;
    const int code = getaddrinfo(!*host                      ? "0.0.0.0"
                                 : strcmp(host, "localhost") ? host
                                                             : "127.0.0.1",
                                 colon + 1, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (code)
        rb_fail(pool, RB_INVALID, "", "--listen has the host \"%s\": %s", host, gai_strerror(code));
    endpoint resolved = {.length = found->ai_addrlen};
    memcpy(&resolved.address, found->ai_addr, found->ai_addrlen);
    freeaddrinfo(found);
    return resolved;
}

static bool is_loopback(const endpoint *at)
{
    if (at->address.ss_family == AF_INET6)
        return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)&at->address)->sin6_addr);
    return ntohl(((const struct sockaddr_in *)&at->address)->sin_addr.s_addr) >> 24 == 127;
}

rb_listening rb_listen(rb_pool *pool, const char *address, bool loopback_only)
{
    endpoint at = resolve(pool, address);
    if (loopback_only && !is_loopback(&at))
        rb_fail(pool, RB_INVALID, "",
                "listening on %s without keys would let anyone who reaches it run and read jobs; give "
                "--keys FILE, or --allow-anonymous (ROBUSTD_ALLOW_ANONYMOUS=true) if you mean it",
                address);
    struct sockaddr *raw = (struct sockaddr *)&at.address;
    const int listener = socket(raw->sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    char host[NI_MAXHOST], port[NI_MAXSERV];
    if (listener < 0 || setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) ||
        bind(listener, raw, at.length) || listen(listener, SOMAXCONN) ||
        getsockname(listener, raw, &at.length) ||
        getnameinfo(raw, at.length, host, sizeof host, port, sizeof port, NI_NUMERICHOST | NI_NUMERICSERV))
        rb_fail(pool, RB_INTERNAL, "", "cannot listen on %s: %s", address, strerror(errno));
    return (rb_listening){listener,
                          rb_format(pool, raw->sa_family == AF_INET6 ? "[%s]:%s" : "%s:%s", host, port)};
}

void rb_probe(rb_pool *pool, const char *address, bool is_tls)
{
    static const char request[] = "GET /healthz HTTP/1.0\r\n\r\n";
    const endpoint at = resolve(pool, address);
    const int client = socket(at.address.ss_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    const struct timeval patience = {3, 0};
    char reply[13] = "";
    const bool connected = client >= 0 &&
                           !setsockopt(client, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience) &&
                           !setsockopt(client, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience) &&
                           !connect(client, (const struct sockaddr *)&at.address, at.length);
    const bool healthy = connected && (is_tls || (send(client, request, strlen(request), 0) > 0 &&
                                                  recv(client, reply, sizeof reply - 1, MSG_WAITALL) > 0 &&
                                                  !strcmp(reply + 9, "200")));
    if (client >= 0)
        close(client);
    if (!healthy)
        rb_fail(pool, RB_INTERNAL, "", "nothing healthy answers at %s", address);
}
