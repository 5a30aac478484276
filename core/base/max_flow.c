#include "base/max_flow.h"

#include <string.h>

static const double NO_ROOM = 1e-9;

rb_flow_network rb_new_flow_network(rb_pool *pool, int nodes, rb_arc *arcs, int count, bool is_undirected)
{
    rb_matrix ends = {0};
    for (int a = 0; a < count; a++)
        rb_matrix_add_line(pool, &ends,
                           (rb_sparse){2, (int[]){arcs[a].tail, arcs[a].head}, (double[]){-1, 1}});
    const rb_flow_network network = {arcs,
                                     RB_NEW(pool, bool, nodes),
                                     is_undirected,
                                     rb_transpose(pool, &ends, nodes),
                                     {0, RB_NEW(pool, int, nodes)},
                                     .flow = RB_NEW(pool, double, count),
                                     .via = RB_NEW(pool, int, nodes)};
    rb_matrix_free(pool, &ends);
    return network;
}

/* How much more the arc can bring to this end. */
static double room_towards(const rb_flow_network *network, int a, int node)
{
    const rb_arc arc = network->arcs[a];
    return arc.head == node ? arc.capacity - network->flow[a]
                            : network->is_undirected * arc.capacity + network->flow[a];
}

static int other_end(rb_arc arc, int node)
{
    return arc.tail + arc.head - node;
}

/* The nearest source that can send more, or -1. */
static int find_source(rb_flow_network *network, int sink)
{
    rb_indices *side = &network->sink_side;
    for (int k = 0; k < side->count; k++)
        network->via[side->index[k]] = 0;
    side->index[0] = sink;
    side->count = network->via[sink] = 1;
    for (int k = 0; k < side->count; k++) {
        const int node = side->index[k];
        const rb_sparse arcs = rb_line(&network->incident, node);
        network->work += 10 + 4.0 * arcs.count;
        for (int e = 0; e < arcs.count; e++) {
            const int a = arcs.index[e], next = other_end(network->arcs[a], node);
            if (network->via[next] || room_towards(network, a, node) <= NO_ROOM)
                continue;
            network->via[next] = a + 1;
            side->index[side->count++] = next;
            if (network->is_source[next])
                return next;
        }
    }
    return -1;
}

static double augment(rb_flow_network *network, int source, int sink, double amount)
{
    for (int pass = 0; pass < 2; pass++)
        for (int node = source; node != sink;) {
            const int a = network->via[node] - 1;
            node = other_end(network->arcs[a], node);
            if (pass == 0)
                amount = rb_min(amount, room_towards(network, a, node));
            else
                network->flow[a] += network->arcs[a].head == node ? amount : -amount;
        }
    return amount;
}

double rb_max_flow(rb_flow_network *network, int sink, double limit)
{
    const int arcs = network->incident.entries / 2;
    memset(network->flow, 0, (size_t)arcs * sizeof(double));
    network->work += arcs / 4.0;
    double sent = 0;
    for (int source; sent < limit && (source = find_source(network, sink)) >= 0;)
        sent += augment(network, source, sink, 2 * limit);
    return sent;
}
