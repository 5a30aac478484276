/* Tours of stops with coordinates, which have all edges. Where those are too many to list, the short ones
 * stand in for them, and a bound is charged with whatever the others could save. */
#include "problems/tour/tour.h"

/* A stop's edges to so many nearest ones are listed, and to the nearest in each of four directions, which
 * join its cluster to others. */
enum { NEAREST = 6, PER_QUADRANT = 2, KEPT = NEAREST + 4 * PER_QUADRANT };

rb_place *rb_places_of_stops(rb_pool *pool, const rb_problem *problem)
{
    const rb_tour_data *tour = rb_tour_of(problem);
    if (!tour->graph.coordinates)
        rb_fail(pool, RB_INVALID, "/problem", "the field \"coordinates\" is missing; distances need them");
    if (tour->graph.nodes > RB_MOST_STOPS)
        rb_fail(pool, RB_INVALID, "/problem/coordinates",
                "a tour with all edges may have up to %d stops, and this one has %d", RB_MOST_STOPS,
                tour->graph.nodes);
    rb_place *places = RB_NEW(pool, rb_place, tour->graph.nodes);
    for (int v = 0; v < tour->graph.nodes; v++) {
        const double x = tour->graph.coordinates[2 * v], y = tour->graph.coordinates[2 * v + 1];
        const char *fault = !(fabs(x) < 1e15 && fabs(y) < 1e15) ? "needs two coordinates, each below 1e15"
                            : tour->metric == RB_GEOGRAPHIC && (fabs(x) > 360 || fabs(y) > 90)
                                ? "is not on the globe; give its longitude and then its latitude, in degrees"
                                : NULL;
        if (fault)
            rb_fail(pool, RB_INVALID, "/problem/coordinates", "node %s %s", rb_node_label(pool, problem, v),
                    fault);
        places[v] = rb_place_at((rb_metric)tour->metric, x, y);
    }
    return places;
}

double *rb_lengths_of_links(rb_pool *pool, const rb_problem *problem)
{
    const rb_tour_data *tour = rb_tour_of(problem);
    rb_require_nodes(pool, problem);
    rb_place *places = rb_places_of_stops(pool, problem);
    double *lengths = RB_NEW(pool, double, tour->graph.links);
    for (int j = 0; j < tour->graph.links; j++)
        lengths[j] = rb_distance((rb_metric)tour->metric, places[tour->graph.ends[2 * j]],
                                 places[tour->graph.ends[2 * j + 1]]);
    rb_free(pool, places);
    return lengths;
}

static void add_edge(rb_pool *pool, rb_graph *graph, int u, int v)
{
    RB_RESERVE(pool, graph->ends, 2 * graph->links + 1);
    graph->ends[2 * graph->links] = u < v ? u : v;
    graph->ends[2 * graph->links++ + 1] = u < v ? v : u;
}

/* Always on to the nearest stop that is left. Gives each stop's successor. */
static int *add_nearest_neighbour_tour(rb_pool *pool, rb_graph *graph, const rb_place *places)
{
    int *left = rb_all_indices(pool, graph->nodes).index, *next = RB_NEW(pool, int, graph->nodes);
    for (int k = 1; k < graph->nodes; k++) {
        const int at = left[k - 1];
        int nearest = k;
        double least = INFINITY;
        for (int i = k; i < graph->nodes; i++) {
            const double chord = rb_squared_chord(places[at], places[left[i]]);
            nearest = chord < least ? i : nearest;
            least = rb_min(least, chord);
        }
        next[at] = left[nearest];
        left[nearest] = left[k];
        left[k] = next[at];
    }
    for (int v = 0; v < graph->nodes; v++)
        add_edge(pool, graph, v, next[v]);
    return next;
}

static void keep_if_nearer(rb_keyed *nearest, int count, rb_keyed stop)
{
    if (stop.key >= nearest[count - 1].key)
        return;
    int at = count - 1;
    for (; at > 0 && nearest[at - 1].key > stop.key; at--)
        nearest[at] = nearest[at - 1];
    nearest[at] = stop;
}

static void find_nearest(const rb_graph *graph, const rb_place *places, int u, rb_keyed *nearest)
{
    const double *at = graph->coordinates;
    for (int k = 0; k < KEPT; k++)
        nearest[k] = (rb_keyed){INFINITY, u};
    /* Starting after u spreads the edges among stops that share a place. */
    for (int k = 1, v = u; k < graph->nodes; k++) {
        v = v + 1 < graph->nodes ? v + 1 : 0;
        const rb_keyed stop = {rb_squared_chord(places[u], places[v]), v};
        const int quadrant = 2 * (at[2 * v] > at[2 * u]) + (at[2 * v + 1] > at[2 * u + 1]);
        keep_if_nearer(nearest, NEAREST, stop);
        keep_if_nearer(nearest + NEAREST + quadrant * PER_QUADRANT, PER_QUADRANT, stop);
    }
}

static bool holds(const rb_keyed *nearest, int count, int v)
{
    for (int k = 0; k < count; k++)
        if (nearest[k].item == v)
            return true;
    return false;
}

/* Stored results number their variables by this list, so it must stay as it is. */
static void add_short_edges(rb_pool *pool, rb_graph *graph, const rb_place *places)
{
    const int *next = add_nearest_neighbour_tour(pool, graph, places);
    rb_keyed(*nearest)[KEPT] = rb_alloc(pool, (size_t)graph->nodes, sizeof *nearest);
    for (int u = 0; u < graph->nodes; u++) {
        find_nearest(graph, places, u, nearest[u]);
        for (int k = 0; k < KEPT; k++) {
            const int v = nearest[u][k].item;
            if (v != u && next[u] != v && next[v] != u && !holds(nearest[u], k, v) &&
                !(v < u && holds(nearest[v], KEPT, u)))
                add_edge(pool, graph, u, v);
        }
    }
    rb_free(pool, nearest);
}

void rb_link_stops(rb_pool *pool, rb_problem *problem)
{
    rb_tour_data *tour = rb_tour_of(problem);
    rb_graph *graph = &tour->graph;
    rb_place *places = rb_places_of_stops(pool, problem);
    if (graph->nodes < 3)
        rb_fail(pool, RB_INVALID, "/problem/coordinates", "a tour of stops needs at least three, and has %d",
                graph->nodes);
    tour->has_unlisted_edges = graph->nodes > RB_MOST_STOPS_FULLY_LINKED;
    if (tour->has_unlisted_edges)
        add_short_edges(pool, graph, places);
    for (int u = 0; !tour->has_unlisted_edges && u < graph->nodes; u++)
        for (int v = u + 1; v < graph->nodes; v++)
            add_edge(pool, graph, u, v);
    rb_free(pool, places);
}

/* The multipliers of the subtours that hold both nodes. Each list ascends. */
static double shared_by(rb_sparse of_u, rb_sparse of_v, const double *multipliers)
{
    double sum = 0;
    for (int a = 0, b = 0; a < of_u.count && b < of_v.count;) {
        const int k = of_u.index[a], other = of_v.index[b];
        sum += k == other ? multipliers[k] : 0;
        a += k <= other;
        b += other <= k;
    }
    return sum;
}

double rb_gain_of_unlisted_edges(rb_pool *pool, const rb_problem *problem, const double *multipliers,
                                 const rb_matrix *subtours)
{
    /* Of an edge's terms, for their rounding and that of its length. */
    static const double MARGIN = 1e-11;
    const rb_tour_data *tour = rb_tour_of(problem);
    const int nodes = tour->graph.nodes;
    const rb_place *places = rb_places_of_stops(pool, problem);
    const rb_matrix holding = rb_transpose(pool, subtours, nodes);
    int *listed_at = RB_NEW(pool, int, nodes); /* the last node with a link to it, from 1 */
    double gain = 0;
    for (int u = 0; u < nodes; u++) {
        const rb_sparse links = rb_links_from(problem, u);
        for (int e = 0; e < links.count; e++)
            listed_at[rb_other_end(&tour->graph, links.index[e], u)] = u + 1;
        for (int v = u + 1; v < nodes; v++) {
            const double length = rb_distance((rb_metric)tour->metric, places[u], places[v]);
            const double reduced = length - multipliers[u] - multipliers[v] -
                                   MARGIN * (length + fabs(multipliers[u]) + fabs(multipliers[v]));
            /* A subtour's multiplier is not positive, so it can only add to that. */
            if (reduced < 0 && listed_at[v] != u + 1)
                gain +=
                    rb_min(0, reduced - (1 - MARGIN) * shared_by(rb_line(&holding, u), rb_line(&holding, v),
                                                                 multipliers + problem->model.by_row.lines));
        }
    }
    return (1 + 1e-6) * gain;
}
