/* The cores that a job may use besides the one that it runs on. Its threads and HiGHS share them: each takes
 * one to work, and gives it back. NULL stands for none, so nothing can be taken from it. */
#ifndef RB_CORES_H
#define RB_CORES_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

typedef struct rb_cores {
    /* The host's: how many of those wanted the job has now. Only the job's own thread calls it. */
    int (*lend)(void *context, int wanted);
    void *context;

    /* rb_start_cores sets the rest. */
    int wanted;
    pthread_t owner;
    double asks_from;  /* by rb_now: a job that ends sooner never asks */
    double least_work; /* that is worth handing to another thread */
    atomic_int lent, taken;
    atomic_bool is_sought; /* someone found none idle, since this was last cleared */
} rb_cores;

/* For a job that starts now, on this thread. NULL if it is to use only that. */
rb_cores *rb_start_cores(rb_cores *cores, int threads);
/* Negative if more are taken than the job has, and then one should be given back. */
int rb_idle_cores(rb_cores *cores);
/* Whether one is idle. If not, HiGHS learns that its own is wanted. */
bool rb_seek_core(rb_cores *cores);
/* False if none is idle. */
bool rb_take_core(rb_cores *cores);
void rb_give_core_back(rb_cores *cores);

#endif
