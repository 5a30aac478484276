/* The network within a model: rows that balance flows, and the columns that run between them. */
#ifndef RB_NETWORK_H
#define RB_NETWORK_H

#include "base/model.h"

typedef struct rb_network {
    /* Per node: its row, and the weight that makes the entries 1 for inflows and -1 for outflows. */
    rb_sparse nodes;
    /* Per column. The node after the last is the outside, at which other columns both start and end. */
    int *tail, *head;
} rb_network;

rb_network *rb_find_network(rb_pool *pool, const rb_model *model);

#endif
