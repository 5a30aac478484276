/* What json.c needs of the parser. */
#ifndef RB_PARSE_H
#define RB_PARSE_H

#include "json/json.h"

#include <jansson.h>

/* Fills in the value's kind and content from a node, which may be NULL. */
void rb_json_take_node(rb_json *value, json_t *node);
rb_pool *rb_json_pool(const rb_json *value);
/* A scratch array of `size` entries for finding repeated indices, and a new `*stamp` that none of them
 * holds yet. */
int *rb_json_stamps(const rb_json *value, int size, int *stamp);

#endif
