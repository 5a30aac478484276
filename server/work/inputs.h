/* A cache of the most recent small jobs' inputs, which saves a worker from reading them back from the
 * store. Any thread may call. */
#ifndef RB_INPUTS_H
#define RB_INPUTS_H

#include "store/store.h"

typedef struct rb_inputs rb_inputs;

rb_inputs *rb_inputs_create(rb_pool *pool);
bool rb_keep_input(rb_inputs *inputs, const char *id, const rb_text *input);
/* Appends it to `input`. False if it is not here. */
bool rb_take_input(rb_inputs *inputs, const char *id, rb_text *input);

#endif
