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
    const rb_position *places = rb_places_of_stops(pool, problem);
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
