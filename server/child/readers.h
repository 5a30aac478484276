/* The children that run requests' tasks. There are as many as are needed at once, up to a limit. Any thread
 * may call. */
#ifndef RB_READERS_H
#define RB_READERS_H

#include "child/child.h"

typedef struct rb_readers rb_readers;

/* They end with the pool. */
rb_readers *rb_readers_create(rb_pool *pool, rb_spawner *spawner);
/* Waits for one to be free. It is the caller's until `pool` closes, and is ended then if it is still busy. */
rb_child *rb_borrow_reader(rb_readers *readers, rb_pool *pool);
/* Ends one that has long been idle, but for the last. */
void rb_dismiss_idle_reader(rb_readers *readers);

#endif
