/* Chained Lin-Kernighan (Martin, Otto and Felten): a double bridge kicks the tour, moves near it bring it to
 * a local optimum, and a worse tour is taken back. A move either swaps two stretches that follow each other,
 * which suits arcs too, or is a chain of reversals. */
#include "problems/tour/tour.h"

#include <string.h>

/* Links tried at each node: by reduced cost, by cost alone, and where only short edges are listed. */
enum { PRICED_NEIGHBOURS = 6, NEIGHBOURS = 9, SHORT_EDGES = 14 };
/* A chain has at most so many reversals, and tries several for its first ones. */
enum { DEEPEST = 12, WIDEST = 3, KICK_STEPS = 12 };

/* On the length of an unlisted edge, so that a listed one is preferred. */
static const double UNLISTED_MARKUP = 1.3;

typedef struct {
    int node;
    double cost;
} neighbour;

/* Of the array. It also turns the direction in which that is read, if it stands for its complement's. */
typedef struct {
    int first, length;
    bool turns;
} reversal;

struct rb_tour_search {
    rb_pool *pool;
    rb_oracle *oracle;
    const double *costs;
    int nodes, width;
    bool is_directed;
    double missing, tolerance; /* the cost of a link that is not there, and the least gain */
    double *matrix;            /* of the costs, if the graph is dense; else NULL */
    const int *starts;
    neighbour *all;  /* in its place, each node's links */
    neighbour *near; /* `width` for each node, by cost; an infinite one ends them */
    /* A kick among unlisted edges lands on some. At a cost near their length they guide its repair, which at
     * the `missing` one they would not. */
    rb_position *places;
    double estimate_per_chord;
    bool estimates;

    int *order, *position;
    bool is_turned;
    reversal *log;
    int logged;
    int *queue, queued, head; /* the nodes at which a move may gain */
    bool *is_queued;

    int chain[DEEPEST][3]; /* the nodes that each reversal touched; the first two got a link */
    double best_gain;
    int best_depth, best_logged;
    double work;
};

static double listed_cost(rb_tour_search *s, int u, int v)
{
    if (s->matrix)
        return s->matrix[(size_t)u * s->nodes + v];
    double least = s->missing;
    for (int e = s->starts[u]; e < s->starts[u + 1]; e++)
        least = s->all[e].node == v ? rb_min(least, s->all[e].cost) : least;
    s->work += s->starts[u + 1] - s->starts[u];
    return least;
}

static double cost_of(rb_tour_search *s, int u, int v)
{
    const double cost = listed_cost(s, u, v);
    return cost < s->missing || !s->places || !s->estimates
               ? cost
               : s->estimate_per_chord * sqrt(rb_squared_chord(s->places[u], s->places[v]));
}

static void find_neighbours(rb_tour_search *s, int u, const double *prices, rb_keyed *keyed)
{
    const rb_problem *problem = s->oracle->problem;
    const rb_sparse links = rb_links_from(problem, u);
    int count = 0;
    for (int e = 0; e < links.count; e++) {
        const int j = links.index[e], v = rb_other_end(rb_graph_of(problem), j, u);
        if (v != u)
            keyed[count++] = (rb_keyed){s->costs[j] - (prices ? prices[j] : 0), j};
        if (s->matrix)
            s->matrix[(size_t)u * s->nodes + v] = rb_min(listed_cost(s, u, v), s->costs[j]);
        else
            s->all[s->starts[u] + e] = (neighbour){v, s->costs[j]};
    }
    if (count > s->width)
        rb_select(keyed, count, s->width);
    neighbour *near = s->near + (size_t)u * s->width;
    for (int k = 0; k < s->width; k++) {
        const int j = k < count ? keyed[k].item : -1;
        const neighbour next = j < 0 ? (neighbour){u, INFINITY}
                                     : (neighbour){rb_other_end(rb_graph_of(problem), j, u), s->costs[j]};
        int at = k;
        for (; at > 0 && near[at - 1].cost > next.cost; at--)
            near[at] = near[at - 1];
        near[at] = next;
    }
    /* Of parallel links, a tour takes the cheapest. */
    for (int k = 1; k < s->width && k < count; k++)
        for (int before = 0; before < k; before++)
            near[k].node = near[before].node == near[k].node ? u : near[k].node;
}

static void prepare_estimates(rb_tour_search *s)
{
    const rb_graph *graph = rb_graph_of(s->oracle->problem);
    double costs = 0, chords = 1e-100;
    s->places = rb_places_of_stops(s->pool, s->oracle->problem);
    for (int j = 0; j < graph->links; j++) {
        costs += fabs(s->costs[j]);
        chords += sqrt(rb_squared_chord(s->places[graph->ends[2 * j]], s->places[graph->ends[2 * j + 1]]));
    }
    s->estimate_per_chord = UNLISTED_MARKUP * costs / chords;
}

rb_tour_search *rb_new_tour_search(rb_pool *pool, rb_oracle *oracle, const double *costs,
                                   const double *prices)
{
    const rb_graph *graph = rb_graph_of(oracle->problem);
    const int n = graph->nodes, width = rb_has_unlisted_edges(oracle->problem) ? SHORT_EDGES
                                        : prices                               ? PRICED_NEIGHBOURS
                                                                               : NEIGHBOURS;
    const double missing = 2.0 * n * rb_largest_of(costs, graph->links) + 1e-100;
    rb_tour_search *s = RB_NEW(pool, rb_tour_search, 1);
    *s = (rb_tour_search){pool,
                          oracle,
                          costs,
                          n,
                          width,
                          graph->is_directed,
                          missing,
                          1e-13 * missing,
                          (double)n * n <= 16.0 * graph->links ? rb_filled(pool, n * n, missing) : NULL,
                          oracle->problem->model.by_row.start,
                          .near = RB_NEW(pool, neighbour, (size_t)n * width),
                          .position = RB_NEW(pool, int, n),
                          .queue = RB_NEW(pool, int, n),
                          .is_queued = RB_NEW(pool, bool, n)};
    s->all = s->matrix ? NULL : RB_NEW(pool, neighbour, s->starts[n]);
    if (rb_has_unlisted_edges(oracle->problem))
        prepare_estimates(s);
    rb_keyed *keyed = RB_NEW(pool, rb_keyed, graph->links);
    for (int u = 0; u < n; u++)
        find_neighbours(s, u, prices, keyed);
    oracle->limits->work += 25.0 * graph->links;
    return s;
}

static int step_from(const rb_tour_search *s, int v, bool is_forward)
{
    const int at = s->position[v] + (is_forward != s->is_turned ? 1 : -1);
    return s->order[at == s->nodes ? 0 : at < 0 ? s->nodes - 1 : at];
}

static int next(const rb_tour_search *s, int v)
{
    return step_from(s, v, true);
}

static int previous(const rb_tour_search *s, int v)
{
    return step_from(s, v, false);
}

static int steps_between(const rb_tour_search *s, int from, int to)
{
    const int steps =
        s->is_turned ? s->position[from] - s->position[to] : s->position[to] - s->position[from];
    return steps < 0 ? steps + s->nodes : steps;
}

static void carry_out(rb_tour_search *s, reversal r)
{
    const int n = s->nodes;
    for (int k = r.length / 2, i = r.first, j = (r.first + r.length - 1) % n; k > 0; k--) {
        const int u = s->order[i], v = s->order[j];
        s->position[s->order[i] = v] = i;
        s->position[s->order[j] = u] = j;
        i = i + 1 == n ? 0 : i + 1;
        j = j ? j - 1 : n - 1;
    }
    s->is_turned ^= r.turns;
    s->work += 10 + 0.6 * r.length;
}

static void carry_out_and_log(rb_tour_search *s, reversal r)
{
    carry_out(s, r);
    if (s->logged % 256 == 0)
        RB_RESERVE(s->pool, s->log, s->logged + 256);
    s->log[s->logged++] = r;
}

/* The stretch from one node on to the other. */
static void reverse(rb_tour_search *s, int from, int to)
{
    const int length = steps_between(s, from, to) + 1, first = s->position[s->is_turned ? to : from];
    carry_out_and_log(s, 2 * length <= s->nodes
                             ? (reversal){first, length, false}
                             : (reversal){(first + length) % s->nodes, s->nodes - length, true});
}

static void take_back(rb_tour_search *s, int logged)
{
    while (s->logged > logged)
        carry_out(s, s->log[--s->logged]);
}

static void wake(rb_tour_search *s, const int *nodes, int count)
{
    for (int k = 0; k < count; k++)
        if (!s->is_queued[nodes[k]]) {
            s->is_queued[nodes[k]] = true;
            s->queue[(s->head + s->queued++) % s->nodes] = nodes[k];
        }
}

/* a, b…c, d…e, f becomes a, d…e, b…c, f. Gives the gain. */
static double swap_stretches(rb_tour_search *s, int a)
{
    const int b = next(s, a);
    const double first = cost_of(s, a, b);
    const neighbour *near_a = s->near + (size_t)a * s->width;
    for (int i = 0; i < s->width && near_a[i].cost < first; i++) {
        const int d = near_a[i].node, c = previous(s, d);
        const double second = first - near_a[i].cost + cost_of(s, c, d);
        const neighbour *near_c = s->near + (size_t)c * s->width;
        for (int k = 0; d != a && d != b && k < s->width && near_c[k].cost < second; k++) {
            const int f = near_c[k].node, e = previous(s, f);
            s->work += 10;
            if (f == d || steps_between(s, d, f) > steps_between(s, d, a))
                continue;
            const double gain = second - near_c[k].cost + cost_of(s, e, f) - cost_of(s, e, b);
            if (gain > s->tolerance) {
                reverse(s, b, e);
                reverse(s, e, d);
                reverse(s, c, b);
                wake(s, (int[]){a, b, c, d, e, f}, 6);
                return gain;
            }
        }
    }
    return 0;
}

static bool has_added(const rb_tour_search *s, int depth, int u, int v)
{
    for (int k = 0; k < depth; k++)
        if ((s->chain[k][0] == u && s->chain[k][1] == v) || (s->chain[k][0] == v && s->chain[k][1] == u))
            return true;
    return false;
}

/* The link from `base` to the next node is open, and without it the chain has gained so much. That node is
 * linked to a neighbour, whose own link back is opened instead. */
static void extend_chain(rb_tour_search *s, int base, double gained, int depth)
{
    const int open = next(s, base), breadth = depth < WIDEST - 1 ? WIDEST - depth : 1;
    const neighbour *near = s->near + (size_t)open * s->width;
    neighbour best[WIDEST + 1]; /* with the gain in place of the cost */
    int count = 0;
    for (int k = 0; k < s->width && near[k].cost < gained - s->best_gain; k++) {
        const int v = near[k].node, before = previous(s, v);
        s->work += 15;
        if (v == base || v == open || before == open || has_added(s, depth, v, before))
            continue;
        const neighbour found = {v, gained - near[k].cost + cost_of(s, v, before)};
        int at = count;
        for (; at > 0 && best[at - 1].cost < found.cost; at--)
            best[at] = best[at - 1];
        best[at] = found;
        count += count < breadth;
    }
    for (int k = 0, logged = s->logged; k < count; k++) {
        const int before = previous(s, best[k].node);
        const double gain = best[k].cost - cost_of(s, before, base);
        reverse(s, open, before);
        memcpy(s->chain[depth], (int[]){open, best[k].node, before}, sizeof s->chain[depth]);
        if (gain > s->best_gain + s->tolerance) {
            s->best_gain = gain;
            s->best_depth = depth + 1;
            s->best_logged = s->logged;
        }
        if (depth + 1 < DEEPEST)
            extend_chain(s, base, best[k].cost, depth + 1);
        if (s->best_gain > 0)
            return;
        take_back(s, logged);
    }
}

static double chain_reversals(rb_tour_search *s, int base)
{
    s->best_gain = 0;
    for (int way = 0; way < 2 && s->best_gain == 0; way++) {
        carry_out_and_log(s, (reversal){.turns = true});
        extend_chain(s, base, cost_of(s, base, next(s, base)), 0);
    }
    if (s->best_gain == 0)
        return 0;
    take_back(s, s->best_logged);
    wake(s, &base, 1);
    for (int k = 0; k < s->best_depth; k++)
        wake(s, s->chain[k], 3);
    return s->best_gain;
}

static double descend(rb_tour_search *s)
{
    double gained = 0;
    while (s->queued) {
        const int v = s->queue[s->head];
        s->head = (s->head + 1) % s->nodes;
        s->queued--;
        s->is_queued[v] = false;
        const double gain = swap_stretches(s, v);
        gained += gain > 0 || s->is_directed ? gain : chain_reversals(s, v);
        s->work += 30;
    }
    return gained;
}

/* Four nodes on a random walk, in the tour's order. A walk that is trapped jumps. */
static void choose_kick(rb_tour_search *s, int *nodes)
{
    rb_random *random = &s->oracle->random;
    int v = nodes[0] = rb_random_below(random, s->nodes);
    for (int count = 1; count < 4;) {
        for (int k = 0; k < KICK_STEPS; k++)
            v = s->near[(size_t)v * s->width + rb_random_below(random, s->width)].node;
        while (v == nodes[0] || (count > 1 && v == nodes[1]) || (count > 2 && v == nodes[2]))
            v = rb_random_below(random, s->nodes);
        int at = count++;
        for (; steps_between(s, nodes[0], nodes[at - 1]) > steps_between(s, nodes[0], v); at--)
            nodes[at] = nodes[at - 1];
        nodes[at] = v;
    }
}

/* The stretches A B C D become A D C B. Gives the gain. */
static double kick(rb_tour_search *s)
{
    int last[4], first[4]; /* first[k] follows last[k] */
    choose_kick(s, last);
    double gain = 0;
    for (int k = 0; k < 4; k++)
        first[k] = next(s, last[k]);
    for (int k = 0; k < 4; k++)
        gain += cost_of(s, last[k], first[k]) - cost_of(s, last[k], first[(k + 2) % 4]);
    reverse(s, first[0], last[3]);
    for (int k = 0; k < 3; k++)
        reverse(s, last[k + 1], first[k]);
    wake(s, last, 4);
    wake(s, first, 4);
    s->work += 300;
    return gain;
}

static bool has_all_links(rb_tour_search *s)
{
    for (int v = 0; v < s->nodes; v++)
        if (listed_cost(s, v, next(s, v)) == s->missing)
            return false;
    return true;
}

double rb_improve_order(rb_tour_search *s, int *order, double work)
{
    const int n = s->nodes;
    rb_limits *limits = s->oracle->limits;
    const double until = limits->work + work;
    s->order = RB_COPY(s->pool, order, n);
    s->is_turned = false;
    for (int k = 0; k < n; k++)
        s->position[order[k]] = k;
    if (s->places && !has_all_links(s)) {
        s->estimates = true;
        wake(s, order, n);
        descend(s);
        s->estimates = false;
    }
    wake(s, order, n);
    descend(s);
    s->estimates = s->places && has_all_links(s);
    for (long kicks = 1;; kicks++) {
        limits->work += s->work;
        s->work = s->logged = 0;
        if (n < 5 || limits->work >= until || (kicks % 32 == 0 && rb_time_is_up(limits)))
            break;
        const double lost = -kick(s);
        const double gain = descend(s) - lost;
        if (s->estimates ? gain <= s->tolerance || !has_all_links(s) : gain < -s->tolerance)
            take_back(s, 0);
    }
    s->estimates = false;
    double cost = 0;
    for (int k = 0; k < n; k++) {
        order[k] = s->order[s->is_turned ? n - 1 - k : k];
        cost += cost_of(s, order[k], next(s, order[k]));
    }
    return cost;
}
