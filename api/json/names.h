/* Numbers strings by first appearance. */
#ifndef RB_NAMES_H
#define RB_NAMES_H

#include "base/pool.h"

/* Starts as {pool}. */
typedef struct {
    rb_pool *pool;
    const char **names;
    int count;
    int *slots; /* a name's number + 1 */
    size_t mask;
} rb_names;

/* -1 if it is not there. */
int rb_find_name(const rb_names *names, const char *name, size_t length);
/* Adds a copy if it is not there. */
int rb_add_name(rb_names *names, const char *name, size_t length);
/* The one of the candidates that is the fewest edits away; NULL if there are none. */
const char *rb_nearest_name(const char *name, const char *const *candidates, int count);

#endif
