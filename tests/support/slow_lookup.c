/* Preloaded, it makes the lookup of the name "slow.test" take an hour, without asking any server. It first
 * creates the file that LOOKUP_BEGAN names. */
#include <dlfcn.h>
#include <fcntl.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints, struct addrinfo **found)
{
    const char *sign = getenv("LOOKUP_BEGAN");
    if (sign && name && !strcmp(name, "slow.test")) {
        close(creat(sign, 0600));
        sleep(3600);
        return EAI_AGAIN;
    }
    int (*real)(const char *, const char *, const struct addrinfo *, struct addrinfo **) = NULL;
    *(void **)&real = dlsym(RTLD_NEXT, "getaddrinfo");
    return real(name, service, hints, found);
}
