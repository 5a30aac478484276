/* The primal simplex method on a network, for real costs and capacities. Each solve starts from the last
 * one's tree, whatever has changed since. */
#ifndef RB_NETWORK_SIMPLEX_H
#define RB_NETWORK_SIMPLEX_H

#include "base/limits.h"
#include "base/pool.h"

typedef struct {
    int tail, head;
    double cost, capacity;
    double flow; /* the answer */
} rb_arc;

/* Node `nodes` is the root, which supplies what the others lack in all. */
typedef struct {
    int nodes, arcs;
    rb_arc *arc;        /* callers set the ends once, and costs and capacities at will */
    double *needs;      /* per node: in - out */
    double *potentials; /* the answer: cost + tail's - head's is 0 where the flow lies between its bounds */
    struct rb_tree *tree;
} rb_network;

typedef enum { RB_FLOW_OPTIMAL, RB_FLOW_SHORT, RB_FLOW_STOPPED } rb_flow_status;

rb_network *rb_network_create(rb_pool *pool, int nodes, int arcs);
/* On RB_FLOW_SHORT, the nodes whose needs are not met are those with a potential beyond `*far`. */
rb_flow_status rb_network_solve(rb_network *network, rb_limits *limits, double *far);

#endif
