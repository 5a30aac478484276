/* A hash table that numbers strings in the order of their first appearance. */
#ifndef RB_NAMES_H
#define RB_NAMES_H

#include "base/pool.h"

#include <stdint.h>

typedef struct {
    uint32_t hash; /* spares a look at the name, which is a cache miss */
    int number;    /* the name's, + 1; 0 in an empty slot */
} rb_name_slot;

/* Starts as {pool}. */
typedef struct {
    rb_pool *pool;
    const char **names;
    int count;
    rb_name_slot *slots;
    size_t mask;
} rb_names;

/* -1 if it is not there. */
int rb_find_name(const rb_names *names, const char *name, size_t length);
/* The same for a variable's name, where the edge "A -- B" is also "B -- A". */
int rb_find_either_way(const rb_names *names, const char *name);
/* Adds a copy if it is not there. */
int rb_add_name(rb_names *names, const char *name, size_t length);
/* The one of the candidates that is the fewest edits away; NULL if there are none. */
const char *rb_nearest_name(const char *name, const char *const *candidates, int count);
/* The edit distance, ignoring letter case. Only the first few dozen characters count. */
int rb_edit_distance(const char *a, const char *b);

#endif
