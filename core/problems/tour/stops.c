/* Tours of stops with coordinates, which have all edges. Where those are too many to list, the short ones
 * stand in for them, and a bound is charged with whatever the others could save. */
#include "problems/tour/tour.h"

rb_position *rb_places_of_stops(rb_pool *pool, const rb_problem *problem)
{
    const rb_tour_data *tour = rb_tour_of(problem);
    if (!tour->graph.coordinates)
        rb_fail(pool, RB_INVALID, "/problem", "the field \"coordinates\" is missing; distances need them");
    if (tour->graph.nodes > RB_MOST_STOPS)
        rb_fail(pool, RB_INVALID, "/problem/coordinates",
                "a tour with all edges may have up to %d stops, and this one has %d", RB_MOST_STOPS,
                tour->graph.nodes);
    rb_position *places = RB_NEW(pool, rb_position, tour->graph.nodes);
    for (int v = 0; v < tour->graph.nodes; v++) {
        const double x = tour->graph.coordinates[2 * v], y = tour->graph.coordinates[2 * v + 1];
        const char *fault = !(fabs(x) < 1e15 && fabs(y) < 1e15) ? "needs two coordinates, each below 1e15"
                            : tour->metric == RB_GEOGRAPHIC && (fabs(x) > 360 || fabs(y) > 90)
                                ? "is not on the globe; give its longitude and then its latitude, in degrees"
                                : NULL;
        if (fault)
            rb_fail(pool, RB_INVALID, "/problem/coordinates", "node %s %s", rb_node_label(pool, problem, v),
                    fault);
        places[v] = rb_position_at((rb_metric)tour->metric, x, y);
    }
    return places;
}

double *rb_lengths_of_links(rb_pool *pool, const rb_problem *problem)
{
    const rb_tour_data *tour = rb_tour_of(problem);
    rb_require_nodes(pool, problem);
    rb_position *places = rb_places_of_stops(pool, problem);
    double *lengths = RB_NEW(pool, double, tour->graph.links);
    for (int j = 0; j < tour->graph.links; j++)
        lengths[j] = rb_distance((rb_metric)tour->metric, places[tour->graph.ends[2 * j]],
                                 places[tour->graph.ends[2 * j + 1]]);
    rb_free(pool, places);
    return lengths;
}

void rb_link_stops(rb_pool *pool, rb_problem *problem)
{
    rb_tour_data *tour = rb_tour_of(problem);
    rb_graph *graph = &tour->graph;
    rb_position *places = rb_places_of_stops(pool, problem);
    if (graph->nodes < 3)
        rb_fail(pool, RB_INVALID, "/problem/coordinates", "a tour of stops needs at least three, and has %d",
                graph->nodes);
    tour->has_unlisted_edges = graph->nodes > RB_MOST_STOPS_FULLY_LINKED;
    if (tour->has_unlisted_edges)
        rb_add_short_edges(pool, tour, places);
    for (int u = 0; !tour->has_unlisted_edges && u < graph->nodes; u++)
        for (int v = u + 1; v < graph->nodes; v++)
            rb_add_edge(pool, graph, u, v);
    rb_free(pool, places);
}

/* The pricing of the edges at one stop. */
typedef struct {
    const rb_tour_data *tour;
    const rb_position *places;
    const double *multipliers;
    rb_matrix holding; /* per stop, the subtours that hold it */
    int stop;
    double *charges; /* per subtour: what it adds to an edge from the stop to another that it holds */
    int *listed_at;  /* per stop, the last one with a link to it, from 1 */
} pricing;

/* Of an edge's terms, for their rounding and that of its length. */
static const double MARGIN = 1e-11;

/* At most the reduced cost of the edge to v, or 0 if that is less. */
static double gain_of_edge(const pricing *p, int v)
{
    const double *y = p->multipliers;
    const int u = p->stop;
    const double length = rb_distance((rb_metric)p->tour->metric, p->places[u], p->places[v]);
    const double reduced = length - y[u] - y[v] - MARGIN * (length + fabs(y[u]) + fabs(y[v]));
    double charge = 0;
    for (int e = p->holding.start[v]; e < p->holding.start[v + 1] && reduced + charge < 0; e++)
        charge += p->charges[p->holding.index[e]];
    return rb_min(0, reduced + charge);
}

/* An edge falls to its end with the greater multiplier, and gains only if it is shorter than twice that. So
 * this looks no further on either side of the stop, which is the k-th by x. */
static double gain_at_stop(const pricing *p, const rb_keyed *by_x, int k)
{
    const double *y = p->multipliers;
    const int u = p->stop;
    const double radius = (1 + 1e-6) * rb_longest_chord((rb_metric)p->tour->metric, 2 * y[u]);
    double gain = 0;
    for (int step = -1; step <= 1; step += 2)
        for (int i = k + step;
             i >= 0 && i < p->tour->graph.nodes && fabs(by_x[i].key - by_x[k].key) <= radius; i += step) {
            const int v = by_x[i].item;
            if (rb_squared_chord(p->places[u], p->places[v]) <= radius * radius &&
                (y[v] == y[u] ? v < u : y[v] < y[u]) && p->listed_at[v] != u + 1)
                gain += gain_of_edge(p, v);
        }
    return gain;
}

double rb_gain_of_unlisted_edges(rb_pool *pool, const rb_problem *problem, const double *multipliers,
                                 const rb_matrix *subtours)
{
    const rb_tour_data *tour = rb_tour_of(problem);
    const int nodes = tour->graph.nodes;
    const double *of_subtours = multipliers + problem->model.by_row.lines;
    pricing p = {tour,
                 rb_places_of_stops(pool, problem),
                 multipliers,
                 rb_transpose(pool, subtours, nodes),
                 .charges = RB_NEW(pool, double, subtours->lines),
                 .listed_at = RB_NEW(pool, int, nodes)};
    rb_keyed *by_x = RB_NEW(pool, rb_keyed, nodes);
    for (int v = 0; v < nodes; v++)
        by_x[v] = (rb_keyed){p.places[v].x, v};
    rb_sort(pool, by_x, nodes);
    double gain = 0;
    for (int k = 0; k < nodes; k++) {
        const int u = p.stop = by_x[k].item;
        const rb_sparse links = rb_links_from(problem, u), holding = rb_line(&p.holding, u);
        for (int e = 0; e < links.count; e++)
            p.listed_at[rb_other_end(&tour->graph, links.index[e], u)] = u + 1;
        /* A subtour's multiplier is not positive, so no charge is negative. */
        for (int e = 0; e < holding.count; e++)
            p.charges[holding.index[e]] = -(1 - MARGIN) * of_subtours[holding.index[e]];
        gain += gain_at_stop(&p, by_x, k);
        for (int e = 0; e < holding.count; e++)
            p.charges[holding.index[e]] = 0;
    }
    return (1 + 1e-6) * gain;
}
