/* The edges that stand in for all of many stops': those of a first tour, those to the nearest stops, and
 * those of Delaunay's triangulation, which join clusters where they come closest. Stored results number their
 * variables by this list, so it must stay as it is. */
#include "problems/tour/tour.h"

enum { NEAREST = 8, MOST_CORNERS = 64 };

/* Always on to the nearest stop that is left. Gives each stop's successor. */
static int *nearest_neighbour_tour(rb_pool *pool, int nodes, const rb_position *places)
{
    int *left = rb_all_indices(pool, nodes).index, *next = RB_NEW(pool, int, nodes);
    for (int k = 1; k < nodes; k++) {
        const int at = left[k - 1];
        int nearest = k;
        double least = INFINITY;
        for (int i = k; i < nodes; i++) {
            const double chord = rb_squared_chord(places[at], places[left[i]]);
            nearest = chord < least ? i : nearest;
            least = rb_min(least, chord);
        }
        next[at] = left[nearest];
        left[nearest] = left[k];
        left[k] = next[at];
    }
    return next;
}

static void find_nearest(int nodes, const rb_position *places, int u, rb_keyed *nearest)
{
    for (int k = 0; k < NEAREST; k++)
        nearest[k] = (rb_keyed){INFINITY, u};
    /* Starting after u spreads the edges among stops that share a place. */
    for (int k = 1, v = u; k < nodes; k++) {
        v = v + 1 < nodes ? v + 1 : 0;
        const double chord = rb_squared_chord(places[u], places[v]);
        if (chord >= nearest[NEAREST - 1].key)
            continue;
        int at = NEAREST - 1;
        for (; at > 0 && nearest[at - 1].key > chord; at--)
            nearest[at] = nearest[at - 1];
        nearest[at] = (rb_keyed){chord, v};
    }
}

/* The points that are nearer to a stop than to any other, in the plane that touches the globe there. Its
 * sides border on the cells of the stop's neighbours in the triangulation. */
typedef struct {
    int count;
    struct corner {
        rb_position offset; /* from the stop */
        int beyond;         /* the stop across the side that starts here */
    } corners[MOST_CORNERS];
    double reach; /* the squared chord beyond which no stop can cut it */
} cell;

static double dot(rb_position a, rb_position b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static rb_position mix(double s, rb_position a, double t, rb_position b)
{
    return (rb_position){s * a.x + t * b.x, s * a.y + t * b.y, s * a.z + t * b.z};
}

static cell square_around(rb_position at, int u, bool is_on_globe, double size)
{
    const double longitude = atan2(at.y, at.x);
    const rb_position east = is_on_globe ? (rb_position){-sin(longitude), cos(longitude)} : (rb_position){1},
                      north = is_on_globe ? (rb_position){-at.z * east.y, at.z * east.x, hypot(at.x, at.y)}
                                          : (rb_position){0, 1};
    cell c = {4, .reach = INFINITY};
    for (int k = 0; k < 4; k++)
        c.corners[k] = (struct corner){mix(k < 2 ? size : -size, east, k % 3 ? size : -size, north), u};
    return c;
}

static void cut_cell(cell *c, rb_position towards, int v)
{
    const double limit = dot(towards, towards) / 2;
    bool is_cut = false;
    for (int k = 0; k < c->count; k++)
        is_cut |= dot(c->corners[k].offset, towards) > limit * (1 + 1e-9);
    if (!is_cut)
        return;
    const cell whole = *c;
    c->count = 0;
    c->reach = 0;
    for (int k = 0; k < whole.count && c->count + 2 <= MOST_CORNERS; k++) {
        const struct corner from = whole.corners[k], to = whole.corners[(k + 1) % whole.count];
        const double a = dot(from.offset, towards) - limit, b = dot(to.offset, towards) - limit;
        if (a <= 0)
            c->corners[c->count++] = from;
        if ((a <= 0) != (b <= 0))
            c->corners[c->count++] = (struct corner){mix(b / (b - a), from.offset, a / (a - b), to.offset),
                                                     a <= 0 ? v : from.beyond};
    }
    for (int k = 0; k < c->count; k++)
        c->reach = rb_max(c->reach, 4 * dot(c->corners[k].offset, c->corners[k].offset));
}

static void add_neighbours(rb_pool *pool, const rb_tour_data *tour, const rb_position *places, int u,
                           double size, rb_matrix *neighbours)
{
    rb_keyed nearest[NEAREST];
    find_nearest(tour->graph.nodes, places, u, nearest);
    cell c = square_around(places[u], u, rb_is_on_globe((rb_metric)tour->metric), size);
    for (int k = 0; k < NEAREST; k++) {
        rb_matrix_add(pool, neighbours, nearest[k].item, 1);
        cut_cell(&c, mix(1, places[nearest[k].item], -1, places[u]), nearest[k].item);
    }
    for (int v = 0; v < tour->graph.nodes; v++)
        if (rb_squared_chord(places[u], places[v]) < c.reach)
            cut_cell(&c, mix(1, places[v], -1, places[u]), v);
    for (int k = 0; k < c.count; k++)
        rb_matrix_add(pool, neighbours, c.corners[k].beyond, 1);
    rb_matrix_end_line(pool, neighbours);
}

void rb_add_short_edges(rb_pool *pool, rb_tour_data *tour, const rb_position *places)
{
    const int nodes = tour->graph.nodes;
    rb_pool *scratch = rb_pool_open(pool);
    const int *next = nearest_neighbour_tour(scratch, nodes, places);
    double size = 0;
    for (int u = 0; u < nodes; u++) {
        rb_add_edge(pool, &tour->graph, u, next[u]);
        size = rb_max(size, sqrt(rb_squared_chord(places[0], places[u])));
    }
    rb_matrix neighbours = {0};
    for (int u = 0; u < nodes; u++)
        add_neighbours(scratch, tour, places, u, size, &neighbours);
    const rb_matrix lists[] = {neighbours, rb_transpose(scratch, &neighbours, nodes)};
    int *joined_to = RB_NEW(scratch, int, nodes); /* from 1 */
    for (int u = 0; u < nodes; u++)
        for (int k = 0; k < 2; k++)
            for (int e = lists[k].start[u]; e < lists[k].start[u + 1]; e++) {
                const int v = lists[k].index[e];
                if (v > u && joined_to[v] != u + 1 && next[u] != v && next[v] != u)
                    rb_add_edge(pool, &tour->graph, u, v);
                joined_to[v] = u + 1;
            }
    rb_pool_close(scratch);
}
