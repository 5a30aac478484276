/* Maximum flows and minimum cuts between a set of sources and one sink, by shortest augmenting paths. The
 * paths are sought from the sink, so a cut near it is found without a look at the rest of the graph. */
#ifndef RB_MAX_FLOW_H
#define RB_MAX_FLOW_H

#include "base/sparse.h"

typedef struct {
    int tail, head;
    double capacity;
} rb_arc;

typedef struct {
    rb_arc *arcs;    /* callers may change the capacities */
    bool *is_source; /* per node; for callers to set */
    bool is_undirected;
    rb_matrix incident; /* per node: its arcs, with 1 for those that enter and -1 for those that leave */
    /* After a flow below its limit: the nodes that can still send more to the sink. They are the smallest
     * sink's side of a minimum cut. */
    rb_indices sink_side;
    double work; /* in rough nanoseconds, so far */

    double *flow;
    int *via; /* per node of the sink's side: its arc towards the sink, from 1 */
} rb_flow_network;

rb_flow_network rb_new_flow_network(rb_pool *pool, int nodes, rb_arc *arcs, int count, bool is_undirected);
/* Sends as much as it can to the sink, which is no source, but stops once that reaches the limit. */
double rb_max_flow(rb_flow_network *network, int sink, double limit);

#endif
