/* Sorting, selection and a priority queue, all over items with a real key. */
#ifndef RB_ORDER_H
#define RB_ORDER_H

#include "base/pool.h"

typedef struct {
    double key;
    int item;
} rb_keyed;

/* Ascending and stable, in linear time. */
void rb_sort(rb_pool *pool, rb_keyed *items, int count);
/* Puts at `rank` the item that sorting would, with no larger key before it and no smaller one after. */
void rb_select(rb_keyed *items, int count, int rank);

/* A binary heap with the least key at items[0]. An empty one is {.pool = pool}. */
typedef struct {
    rb_pool *pool;
    rb_keyed *items;
    int count, capacity;
} rb_heap;

void rb_heap_push(rb_heap *heap, double key, int item);
rb_keyed rb_heap_pop(rb_heap *heap);

#endif
