/* Disjoint sets of nodes (union-find), for spanning trees. */
#ifndef RB_PARTITION_H
#define RB_PARTITION_H

#include <stdbool.h>

/* Makes each node a set of its own. A root's entry in `parent` is minus the size of its set. */
static inline void rb_partition_reset(int *parent, int nodes)
{
    for (int v = 0; v < nodes; v++)
        parent[v] = -1;
}

static inline int rb_partition_root(int *parent, int v)
{
    while (parent[v] >= 0) {
        if (parent[parent[v]] >= 0)
            parent[v] = parent[parent[v]];
        v = parent[v];
    }
    return v;
}

/* False if the two were together already. */
static inline bool rb_partition_join(int *parent, int u, int v)
{
    u = rb_partition_root(parent, u);
    v = rb_partition_root(parent, v);
    if (u == v)
        return false;
    const int larger = parent[u] <= parent[v] ? u : v, smaller = u + v - larger;
    parent[larger] += parent[smaller];
    parent[smaller] = larger;
    return true;
}

#endif
