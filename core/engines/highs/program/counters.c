/* Each of these functions takes the place of the library's function whose symbol it bears. */
#include "engines/highs/program/counters.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#define REPLACES(symbol) __asm__(symbol) __attribute__((visibility("default"), used))

void *counted_new(size_t size) REPLACES("_Znwm"); /* C++'s operator new */
void *counted_memmove(void *to, const void *from, size_t size) REPLACES("memmove");
int counted_clock(clockid_t clock, struct timespec *now) REPLACES("clock_gettime");

rb_highs_counters rb_counters;

void *counted_new(size_t size)
{
    void *block = malloc(size ? size : 1);
    if (!block)
        _exit(1);
    rb_counters.allocations++;
    return block;
}

void *counted_memmove(void *to, const void *from, size_t size)
{
    static union {
        void *address;
        void *(*call)(void *, const void *, size_t);
    } real;
    if (!real.address && !(real.address = dlsym(RTLD_NEXT, "memmove")))
        _exit(1);
    rb_counters.bytes_moved += size;
    return real.call(to, from, size);
}

/* The time that HiGHS is told is the number of reads, which keeps its course the same on every run. */
int counted_clock(clockid_t clock, struct timespec *now)
{
    const long reads = (long)++rb_counters.clock_reads;
    (void)clock;
    *now = (struct timespec){reads / 100000, reads % 100000 * 10000};
    if (rb_counters.on_clock_read)
        rb_counters.on_clock_read(rb_counters.context);
    return 0;
}
