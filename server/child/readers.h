/* A pool of child processes for the tasks of HTTP requests, such as validating a job. It grows on demand,
 * up to a limit. Any thread may call. */
#ifndef RB_READERS_H
#define RB_READERS_H

#include "child/child.h"

typedef struct rb_readers rb_readers;

/* They end with the pool. */
rb_readers *rb_readers_create(rb_pool *pool, rb_spawner *spawner);
/* Waits for one to be free. It is the caller's until `pool` closes, and is ended then if it is still busy. */
rb_child *rb_borrow_reader(rb_readers *readers, rb_pool *pool);
/* Ends one reader that has long been idle, but always keeps the last one. */
void rb_dismiss_idle_reader(rb_readers *readers);

#endif
