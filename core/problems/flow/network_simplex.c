/* Each node has an artificial arc to or from the root, dearer than any path. The tree is kept strongly
 * feasible (Cunningham): the root can send flow to every node along it, which rules out cycling. */
#include "problems/flow/network_simplex.h"

#include "base/sparse.h"

#include <math.h>

enum { NONE = -1, IN_TREE = 0, EMPTY = 1, FULL = -1 };

typedef struct {
    int parent, arc, depth;
    int child, next, previous; /* its first child, and its siblings */
} node;

typedef struct rb_tree {
    node *node;
    signed char *state; /* per arc */
    int *order;
    double *lack;
    int cursor;
    double work;
} tree;

static void hang(tree *t, int v, int parent, int arc)
{
    node *n = &t->node[v];
    *n = (node){parent, arc, n->depth, n->child, t->node[parent].child, NONE};
    if (n->next != NONE)
        t->node[n->next].previous = v;
    t->node[parent].child = v;
}

static void unhang(tree *t, int v)
{
    const node *n = &t->node[v];
    *(n->previous == NONE ? &t->node[n->parent].child : &t->node[n->previous].next) = n->next;
    if (n->next != NONE)
        t->node[n->next].previous = n->previous;
}

rb_network *rb_network_create(rb_pool *pool, int nodes, int arcs)
{
    tree *t = RB_NEW(pool, tree, 1);
    *t = (tree){RB_NEW(pool, node, nodes + 1), RB_NEW(pool, signed char, arcs + nodes),
                RB_NEW(pool, int, nodes + 1), RB_NEW(pool, double, nodes + 1)};
    const rb_network network = {nodes,
                                arcs,
                                RB_NEW(pool, rb_arc, arcs + nodes),
                                RB_NEW(pool, double, nodes),
                                RB_NEW(pool, double, nodes + 1),
                                t};
    for (int a = 0; a < arcs; a++)
        t->state[a] = EMPTY;
    for (int v = 0; v <= nodes; v++)
        t->node[v].child = NONE;
    for (int v = 0; v < nodes; v++)
        hang(t, v, nodes, arcs + v);
    return RB_COPY(pool, &network, 1);
}

/* Lists the subtree, parents first, and brings its depths and potentials up to date. Gives its size. */
static int walk(rb_network *n, int top)
{
    tree *t = n->tree;
    int count = 0;
    t->order[count++] = top;
    for (int k = 0; k < count; k++) {
        const int v = t->order[k];
        node *at = &t->node[v];
        if (v != n->nodes) {
            const rb_arc *arc = &n->arc[at->arc];
            at->depth = t->node[at->parent].depth + 1;
            n->potentials[v] = n->potentials[at->parent] + (arc->head == v ? arc->cost : -arc->cost);
        }
        for (int child = at->child; child != NONE; child = t->node[child].next)
            t->order[count++] = child;
    }
    t->work += 8.0 * count;
    return count;
}

static void carry(tree *t, const rb_arc *arc)
{
    t->lack[arc->head] -= arc->flow;
    t->lack[arc->tail] += arc->flow;
}

/* Works out the tree's flows, leaves first. A subtree whose arc cannot carry its share goes to the root. */
static void fit_tree(rb_network *n, double artificial_cost)
{
    tree *t = n->tree;
    for (int v = 0; v < n->nodes; v++)
        t->lack[v] = n->needs[v];
    for (int a = 0; a < n->arcs; a++) {
        n->arc[a].flow = t->state[a] == FULL ? n->arc[a].capacity : 0;
        carry(t, &n->arc[a]);
    }
    for (int k = walk(n, n->nodes) - 1; k > 0; k--) {
        const int v = t->order[k], a = t->node[v].arc;
        rb_arc *arc = &n->arc[a];
        if (a < n->arcs) {
            const double wanted = arc->head == v ? t->lack[v] : -t->lack[v];
            arc->flow = rb_min(rb_max(wanted, 0), arc->capacity);
            carry(t, arc);
            if (arc->flow == wanted && (arc->head == v ? wanted < arc->capacity : wanted > 0))
                continue;
            t->state[a] = arc->flow > 0 ? FULL : EMPTY;
            unhang(t, v);
            hang(t, v, n->nodes, n->arcs + v);
        }
        const bool lacks = t->lack[v] >= 0;
        n->arc[n->arcs + v] =
            (rb_arc){lacks ? n->nodes : v, lacks ? v : n->nodes, artificial_cost, INFINITY, fabs(t->lack[v])};
    }
    walk(n, n->nodes);
}

/* The most negative reduced cost in the next block of arcs that has one. */
static int entering_arc(rb_network *n, double tolerance)
{
    tree *t = n->tree;
    const int block = 10 + (int)sqrt(n->arcs);
    int best = NONE, seen = 0, a = t->cursor;
    for (double least = -tolerance; seen < n->arcs && best == NONE;)
        for (int k = 0; k < block && seen < n->arcs; k++, seen++, a = a + 1 < n->arcs ? a + 1 : 0) {
            const rb_arc *arc = &n->arc[a];
            const double reduced =
                t->state[a] * (arc->cost + n->potentials[arc->tail] - n->potentials[arc->head]);
            if (reduced < least) {
                least = reduced;
                best = a;
            }
        }
    t->cursor = a;
    t->work += 2.0 * seen;
    return best;
}

/* Along the tree arc above v: downward to v, or upward from it. */
static double room(const rb_network *n, int v, bool downward)
{
    const rb_arc *arc = &n->arc[n->tree->node[v].arc];
    return (arc->head == v) == downward ? arc->capacity - arc->flow : arc->flow;
}

static void send(rb_network *n, int v, int apex, double amount)
{
    for (; v != apex; v = n->tree->node[v].parent) {
        rb_arc *arc = &n->arc[n->tree->node[v].arc];
        arc->flow = rb_min(rb_max(arc->flow + (arc->head == v ? amount : -amount), 0), arc->capacity);
    }
}

/* Hangs `low` below `parent` by the arc, and turns the path from there up to `cut` upside down. */
static void rehang(tree *t, int low, int cut, int parent, int arc)
{
    for (int v = low; parent != cut;) {
        const node old = t->node[v];
        unhang(t, v);
        hang(t, v, parent, arc);
        parent = v;
        arc = old.arc;
        v = old.parent;
    }
}

/* Flow goes from the apex down to `from`, along the entering arc to `to`, and up again. Of the arcs that
 * block it, the first in that order leaves. */
static void pivot(rb_network *n, int entering)
{
    tree *t = n->tree;
    rb_arc *arc = &n->arc[entering];
    const bool rises = t->state[entering] == EMPTY;
    const int from = rises ? arc->tail : arc->head, to = rises ? arc->head : arc->tail;
    double down = INFINITY, up = INFINITY;
    int u = from, v = to, above_from = NONE, above_to = NONE;
    for (; u != v; t->work += 10)
        if (t->node[u].depth >= t->node[v].depth) {
            above_from = room(n, u, true) <= down ? u : above_from;
            down = rb_min(down, room(n, u, true));
            u = t->node[u].parent;
        } else {
            above_to = room(n, v, false) < up ? v : above_to;
            up = rb_min(up, room(n, v, false));
            v = t->node[v].parent;
        }
    const double amount = rb_min(rb_min(down, up), arc->capacity);
    if (amount > 0) {
        send(n, from, u, amount);
        send(n, to, u, -amount);
    }
    arc->flow = rises ? amount : arc->capacity - amount;
    if (amount < down && amount == arc->capacity) {
        t->state[entering] = rises ? FULL : EMPTY;
        return;
    }
    const bool is_down = amount == down;
    const int cut = is_down ? above_from : above_to, low = is_down ? from : to;
    rb_arc *leaving = &n->arc[t->node[cut].arc];
    const bool fills = (leaving->head == cut) == is_down;
    leaving->flow = fills ? leaving->capacity : 0;
    t->state[t->node[cut].arc] = fills ? FULL : EMPTY;
    t->state[entering] = IN_TREE;
    rehang(t, low, cut, is_down ? to : from, entering);
    walk(n, low);
}

rb_flow_status rb_network_solve(rb_network *n, rb_limits *limits, double *far)
{
    tree *t = n->tree;
    double largest = 0, total = 0, needed = 0;
    for (int a = 0; a < n->arcs; a++) {
        largest = rb_max(largest, fabs(n->arc[a].cost));
        total += fabs(n->arc[a].cost);
    }
    *far = largest > 0 ? 2 * rb_min(total, largest * n->nodes) : 1;
    fit_tree(n, 2 * *far);
    /* Rounding could make it cycle after all. */
    const long most_pivots = 1000 + 100L * (n->nodes + n->arcs);
    long pivots = 0;
    for (int entering; (entering = entering_arc(n, 4e-15 * *far)) != NONE;) {
        pivot(n, entering);
        limits->work += t->work;
        t->work = 0;
        if (++pivots > most_pivots || (pivots % 256 == 0 && rb_poll(limits)))
            return RB_FLOW_STOPPED;
    }
    for (int v = 0; v < n->nodes; v++)
        needed += fabs(n->needs[v]);
    for (int v = 0; v < n->nodes; v++)
        if (n->arc[n->arcs + v].flow > 1e-12 * needed)
            return RB_FLOW_SHORT;
    return RB_FLOW_OPTIMAL;
}
