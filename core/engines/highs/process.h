/* The robustd-highs process, and a socket to it that never blocks. */
#ifndef RB_HIGHS_PROCESS_H
#define RB_HIGHS_PROCESS_H

#include "base/pool.h"

typedef struct rb_process rb_process;

/* It is killed when the pool closes, which must be before this thread ends. NULL if it cannot be started. */
rb_process *rb_process_start(rb_pool *pool);
/* Appends `count` bytes to the send buffer, for the caller to fill. */
void *rb_process_post(rb_process *process, size_t count);
/* Sends and receives until `count` bytes have arrived, and returns them; NULL if nothing moved for so many
 * seconds. The same bytes are returned again until rb_process_consume. */
const void *rb_process_peek(rb_process *process, size_t count, double seconds);
void rb_process_consume(rb_process *process);
bool rb_process_has_ended(const rb_process *process);
void rb_process_hold(rb_process *process, bool held);

#endif
