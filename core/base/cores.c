#include "base/cores.h"

#include "base/limits.h"

/* Starting threads, and asking a daemon for them, would slow a job that is quicker than this. */
static const double SECONDS_ALONE = 0.03, LEAST_WORK = 4e6;

rb_cores *rb_start_cores(rb_cores *cores, int threads)
{
    if (!cores || threads < 2)
        return NULL;
    *cores = (rb_cores){cores->lend,    cores->context,           threads - 1,
                        pthread_self(), rb_now() + SECONDS_ALONE, LEAST_WORK};
    return cores;
}

int rb_idle_cores(rb_cores *cores)
{
    if (cores && pthread_equal(cores->owner, pthread_self()) && rb_now() >= cores->asks_from)
        cores->lent = cores->lend(cores->context, cores->wanted);
    return cores ? cores->lent - cores->taken : 0;
}

bool rb_seek_core(rb_cores *cores)
{
    const bool is_idle = rb_idle_cores(cores) > 0;
    if (cores && !is_idle)
        cores->is_sought = true;
    return is_idle;
}

bool rb_take_core(rb_cores *cores)
{
    if (!rb_seek_core(cores))
        return false;
    if (++cores->taken <= cores->lent)
        return true;
    cores->taken--;
    return false;
}

void rb_give_core_back(rb_cores *cores)
{
    cores->taken--;
}
