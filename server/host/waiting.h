#ifndef RB_WAITING_H
#define RB_WAITING_H

#include <pthread.h>

/* Waits on the condition for at most so long, by the monotonic clock. */
void rb_wait_for(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds);

#endif
