/* Cut-set inequalities of fixed-charge networks (Ortega and Wolsey): the arcs into a set of nodes must be
 * open enough for its net demand. The sets come from minimum cuts, and from growing each node greedily. */
#include "base/max_flow.h"
#include "engines/mip/inflows.h"
#include "engines/mip/network.h"

/* Larger sets are left to the minimum cuts. Growing stops after so many steps without gain. */
enum { MOST_GROWN = 40, PATIENCE = 8 };

/* The part of the network that the relaxation's point uses, with all arcs reversed if `sign` is -1. */
typedef struct {
    rb_inflows *in;
    const rb_network *network;
    double sign;
    int outside;
    double *demand; /* per node */
    rb_arc *arcs;
    int *variable, count; /* per arc */
    rb_flow_network flows;
    bool *is_inside;
    rb_indices set;
    rb_indices boundary; /* the arcs that enter or leave the set */
} support;

/* The variable adds `entry` times itself to the head's inflow. */
static void add_arc(support *s, int v, int tail, int head, double entry)
{
    const double origin = rb_origin_of(s->in, v), side = rb_side_of(s->in, v);
    s->demand[head] -= entry * origin;
    s->demand[tail] += entry * origin;
    if (side * (s->in->c->x[v] - origin) > 1e-7) {
        s->arcs[s->count] = side * entry > 0 ? (rb_arc){tail, head} : (rb_arc){head, tail};
        s->variable[s->count++] = v;
    }
}

static support find_support(rb_inflows *in, const rb_network *network, double sign)
{
    rb_pool *pool = in->c->round->pool;
    const int n = in->c->model->columns, nodes = network->nodes.count;
    support s = {in,
                 network,
                 sign,
                 nodes,
                 RB_NEW(pool, double, nodes + 1),
                 RB_NEW(pool, rb_arc, n + nodes),
                 RB_NEW(pool, int, n + nodes),
                 .is_inside = RB_NEW(pool, bool, nodes + 1),
                 .set = {0, RB_NEW(pool, int, nodes)},
                 .boundary = {0, RB_NEW(pool, int, n + nodes)}};
    for (int j = 0; j < n; j++)
        if (network->tail[j] != network->head[j])
            add_arc(&s, j, network->tail[j], network->head[j], sign);
    for (int v = 0; v < nodes; v++)
        add_arc(&s, n + network->nodes.index[v], nodes, v, -sign * network->nodes.value[v]);
    s.flows = rb_new_flow_network(pool, nodes + 1, s.arcs, s.count, false);
    for (int v = 0; v <= nodes; v++)
        s.flows.is_source[v] = v == nodes || !(s.demand[v] > -1e-7);
    return s;
}

/* The share of this demand that the arc covers in a cut. */
static double share_of(const support *s, int a, double demand)
{
    const int v = s->variable[a];
    const double entry = v < s->in->c->model->columns
                             ? 1
                             : fabs(s->network->nodes.value[s->arcs[a].tail + s->arcs[a].head - s->outside]);
    return rb_share_of_inflow(s->in, v, entry, demand) / demand;
}

static void propose(support *s, rb_indices set)
{
    const rb_sparse nodes = s->network->nodes;
    rb_clear_inflows(s->in);
    for (int k = 0; k < set.count; k++)
        rb_combine(s->in->c, nodes.index[set.index[k]], s->sign * nodes.value[set.index[k]]);
    if (rb_take_inflows(s->in))
        rb_propose_inflows(s->in);
    if (s->in->c->round->is_thorough && !s->in->c->round->is_barred)
        rb_round_with_variable_bounds(s->in->c);
}

static void cut_off_sink(support *s, int sink)
{
    for (int a = 0; a < s->count; a++)
        s->arcs[a].capacity = share_of(s, a, s->demand[sink]) + 1e-4;
    s->flows.work += 10.0 * s->count;
    if (rb_max_flow(&s->flows, sink, 0.99) < 0.99)
        propose(s, s->flows.sink_side);
}

static void add_node(support *s, int node)
{
    s->is_inside[node] = true;
    s->set.index[s->set.count++] = node;
    int kept = 0;
    for (int k = 0; k < s->boundary.count; k++) {
        const rb_arc arc = s->arcs[s->boundary.index[k]];
        s->boundary.index[kept] = s->boundary.index[k];
        kept += s->is_inside[arc.tail] != s->is_inside[arc.head];
    }
    const rb_sparse own = rb_line(&s->flows.incident, node);
    for (int e = 0; e < own.count; e++)
        if (s->is_inside[s->arcs[own.index[e]].tail] != s->is_inside[s->arcs[own.index[e]].head])
            s->boundary.index[kept++] = own.index[e];
    s->boundary.count = kept;
}

/* The share of the demand that would be covered with the node in the set. */
static double cover_with(support *s, int node, double demand)
{
    const rb_sparse own = rb_line(&s->flows.incident, node);
    double cover = 0;
    for (int k = 0; k < s->boundary.count; k++) {
        const rb_arc arc = s->arcs[s->boundary.index[k]];
        cover += s->is_inside[arc.head] && arc.tail != node ? share_of(s, s->boundary.index[k], demand) : 0;
    }
    for (int e = 0; e < own.count; e++)
        if (own.value[e] > 0 && !s->is_inside[s->arcs[own.index[e]].tail])
            cover += share_of(s, own.index[e], demand);
    s->flows.work += 8.0 * (s->boundary.count + own.count);
    return cover;
}

static void grow_from(support *s, int start)
{
    double demand = 0, best = 0.99, cover = cover_with(s, start, s->demand[start]);
    int best_size = 0;
    for (int next = start; next >= 0 && s->set.count < MOST_GROWN && s->set.count < best_size + PATIENCE;) {
        add_node(s, next);
        demand += s->demand[next];
        if (cover < best - 1e-6) {
            best = cover;
            best_size = s->set.count;
        }
        next = -1;
        cover = INFINITY;
        for (int k = 0; k < s->boundary.count && k < MOST_GROWN; k++) {
            const rb_arc arc = s->arcs[s->boundary.index[k]];
            const int node = s->is_inside[arc.head] ? arc.tail : arc.head;
            const double more = demand + s->demand[node],
                         with = node != s->outside && more > 1e-6 ? cover_with(s, node, more) : INFINITY;
            if (with < cover) {
                cover = with;
                next = node;
            }
        }
    }
    if (best_size)
        propose(s, (rb_indices){best_size, s->set.index});
    while (s->set.count)
        s->is_inside[s->set.index[--s->set.count]] = false;
    s->boundary.count = 0;
}

void rb_separate_fixed_charges(rb_combination *c)
{
    rb_search *search = c->round->search;
    rb_inflows in = rb_new_inflows(c);
    if (!in.has_variable_bounds)
        return;
    rb_separate_flow_paths(&in);
    if (!search->network)
        search->network = rb_find_network(search->pool, search->model);
    for (int sign = 1; sign >= -1 && search->network->nodes.count > 1; sign -= 2) {
        support s = find_support(&in, search->network, sign);
        for (int v = 0; v < s.outside && !rb_poll(search->limits); v++) {
            if (!(s.demand[v] > 1e-6 && s.demand[v] < INFINITY))
                continue;
            cut_off_sink(&s, v);
            grow_from(&s, v);
            search->limits->work += s.flows.work;
            s.flows.work = 0;
        }
    }
}
