/* Places with coordinates, whose distances in a straight line stand in for a matrix. */
#include "formats/tables/table_file.h"
#include "problems/tour/tour.h"

#include <math.h>
#include <string.h>

typedef struct {
    double north, east;
} point;

typedef struct {
    point *points;
    bool is_on_globe; /* then they are in radians, and else in km */
} positions;

static double coordinate(const rb_measure *measure, const rb_side *side, rb_figure figure, int k, double most)
{
    const rb_cell cell = side->figures[figure].cells[k];
    const rb_amount amount = rb_read_figure(measure, side, figure, k);
    /* 1.5 W would lose its sign. */
    const bool has_letter = measure->seen.dimension == RB_UNKNOWN && strcmp(measure->seen.name, "°") != 0;
    if (amount.is_share || amount.spread.text || has_letter || fabs(amount.value) > most)
        rb_refuse_cell(measure->table->file, cell,
                       isinf(most) ? "a coordinate"
                                   : "decimal degrees, negative to the south and to the west");
    return amount.value;
}

/* On a plane, coordinates are in km unless they say otherwise, or are a survey's eastings and northings. */
static positions read_positions(rb_table_file *t, const rb_side *side)
{
    rb_pool *pool = t->file->pool;
    /* Its headers may only look like those of coordinates, as where two towns are called X and Y. */
    if (!rb_has_figure(side, RB_OWN_NORTH) || !rb_has_figure(side, RB_OWN_EAST))
        rb_file_fail(t->file, side->labels[0].at,
                     "expected a row for each place, with its name and its two coordinates");
    const char *header = side->figures[RB_OWN_NORTH].header.text;
    const bool is_surveyed = rb_header_is(pool, header, "northing");
    const positions p = {RB_NEW(pool, point, side->count), !is_surveyed && !strchr("yY", *header)};
    const rb_measure north = rb_measure_figures(t, side, RB_OWN_NORTH, NULL),
                     east = rb_measure_figures(t, side, RB_OWN_EAST, &north);
    const double scale = p.is_on_globe                         ? M_PI / 180
                         : north.target.dimension == RB_LENGTH ? north.target.size / 1000
                         : is_surveyed                         ? 1e-3
                                                               : 1;
    for (int k = 0; k < side->count; k++)
        p.points[k] =
            (point){scale * coordinate(&north, side, RB_OWN_NORTH, k, p.is_on_globe ? 90 : INFINITY),
                    scale * coordinate(&east, side, RB_OWN_EAST, k, p.is_on_globe ? 360 : INFINITY)};
    return p;
}

/* In km; on the globe by the haversine formula, with the Earth's mean radius. */
static double distance(point a, point b, bool is_on_globe)
{
    if (!is_on_globe)
        return hypot(a.north - b.north, a.east - b.east);
    const double haversine = pow(sin((a.north - b.north) / 2), 2) +
                             cos(a.north) * cos(b.north) * pow(sin((a.east - b.east) / 2), 2);
    return 2 * 6371.0088 * asin(sqrt(rb_min(haversine, 1)));
}

static void add_links(rb_table_file *t, const rb_side *first, const rb_side *second)
{
    enum { MOST_PAIRS = 4000000 };
    rb_file *file = t->file;
    if ((double)first->count * second->count > MOST_PAIRS)
        rb_file_fail(file, first->labels[0].at,
                     "coordinates may make up to %d pairs of places, and these make %.0f", MOST_PAIRS,
                     (double)first->count * second->count);
    const positions from = read_positions(t, first), to = first == second ? from : read_positions(t, second);
    if (from.is_on_globe != to.is_on_globe)
        rb_file_fail(file, second->figures[RB_OWN_NORTH].header.at,
                     "only one of the two tables of coordinates is in degrees; write them alike");
    const bool is_undirected = rb_kind_of(file->problem.type)->is_undirected;
    for (int i = 0; i < first->count; i++)
        for (int k = is_undirected ? i : 0; k < second->count; k++)
            if (first != second || i != k)
                rb_add_link(file, i, k, distance(from.points[i], to.points[k], from.is_on_globe));
    file->problem.variables = file->graph.links;
}

static void add_links_of_tour(rb_table_file *t, const rb_side *stops)
{
    rb_file *file = t->file;
    const positions p = read_positions(t, stops);
    const double scale = p.is_on_globe ? 180 / M_PI : 1;
    file->graph.coordinates = RB_NEW(file->pool, double, 2 * stops->count);
    for (int k = 0; k < stops->count; k++) {
        file->graph.coordinates[2 * k] = scale * p.points[k].east;
        file->graph.coordinates[2 * k + 1] = rb_min(scale * p.points[k].north, p.is_on_globe ? 90 : INFINITY);
    }
    rb_link_stops_of_file(file, p.is_on_globe ? RB_GEOGRAPHIC : RB_EUCLIDEAN);
}

/* Places with no other figures leave little else to ask. */
static bool are_bare_stops(const rb_table_file *t, const rb_side *places)
{
    for (int figure = 0; figure < RB_FIGURES; figure++)
        if (rb_has_figure(places, (rb_figure)figure) && figure != RB_OWN_NORTH && figure != RB_OWN_EAST)
            return false;
    return !t->file->settings[RB_AS] && !t->file->settings[RB_TARGET];
}

/* Those members that have the figure, or those that do not. */
static rb_side those_with(rb_pool *pool, const rb_side *all, rb_figure figure, bool has_it)
{
    rb_side some = *all;
    some.count = 0;
    some.labels = RB_NEW(pool, rb_cell, all->count);
    for (int each = 0; each < RB_FIGURES; each++)
        some.figures[each].cells = NULL;
    for (int k = 0; k < all->count; k++) {
        if ((*all->figures[figure].cells[k].text != '\0') != has_it)
            continue;
        for (int each = 0; each < RB_FIGURES; each++) {
            const rb_cell *cells = all->figures[each].cells;
            if (cells && (has_it || each != (int)figure))
                RB_RESERVE(pool, some.figures[each].cells, some.count)[some.count] = cells[k];
        }
        some.labels[some.count++] = all->labels[k];
    }
    return some;
}

/* One table may hold both sides, which then differ in the figures that they have. */
static bool split(rb_pool *pool, rb_side *first, rb_side *second)
{
    const rb_side all = *first;
    const rb_figure own = rb_has_figure(&all, RB_OWN_COST) ? RB_OWN_COST : RB_OWN_SUPPLY;
    if (!rb_has_figure(&all, own))
        return false;
    *first = those_with(pool, &all, own, true);
    *second = rb_has_figure(&all, RB_OWN_DEMAND) ? those_with(pool, &all, RB_OWN_DEMAND, true)
                                                 : those_with(pool, &all, own, false);
    return first->count && second->count;
}

static rb_side other_side(const rb_table_file *t)
{
    rb_annex_cursor cursor = {0};
    for (const rb_table *block; (block = rb_next_annex(t, &cursor));)
        if (rb_has_coordinates(block))
            return rb_side_in(block);
    return (rb_side){0};
}

/* NULL unless the places fall into two sides. */
static const rb_problem_type *find_sides(rb_table_file *t, rb_side *first, rb_side *second)
{
    const rb_file *file = t->file;
    const bool may_join = rb_may_join(file);
    if (!may_join && !rb_is_asked_for(file, &rb_assignment) && !file->settings[RB_MATCH])
        return NULL;
    *second = other_side(t);
    if (!second->count && !(may_join && split(file->pool, first, second)))
        return NULL;
    const rb_problem_type *type = may_join ? rb_join_sides(t, first, second, &(bool){false}) : NULL;
    return type ? type : &rb_assignment;
}

void rb_read_places(rb_table_file *t)
{
    rb_file *file = t->file;
    rb_side first = rb_side_in(&t->table), second = {0};
    const char *at = rb_cell_at(&t->table, 0, rb_first_filled(&t->table, 0)).at;
    if (!first.count)
        rb_file_fail(file, at, "these coordinates need a column of names beside them");
    const rb_problem_type *type = find_sides(t, &first, &second);
    const bool has_two_sides = type;
    const bool is_guess = !type && are_bare_stops(t, &first);
    type = is_guess ? &rb_tour : type;
    if (!type && rb_kind_named(file->settings[RB_AS])->matrix != RB_DISTANCES && !file->settings[RB_SOURCE])
        rb_file_fail(
            file, at,
            "these are places with coordinates, and nothing says what to decide about them. To open "
            "sites, list the customers with their coordinates too, in another table or in this one with "
            "no opening cost. To visit or to connect them all, read the table \"as\" a tour or a "
            "spanning_tree");
    t->layout.type = type = type ? type : rb_type_of_roads(file);
    rb_choose_type(file->pool, &file->problem, type);
    rb_labels labels[] = {rb_labels_of(file, rb_has_loose_labels(file)),
                          rb_labels_of(file, rb_has_loose_labels(file))};
    rb_read_labels(&first, &labels[0]);
    if (has_two_sides)
        rb_read_labels(&second, &labels[1]);
    rb_take_labels(file, &labels[0], has_two_sides ? &labels[1] : NULL);
    if (rb_kind_of(type)->is_round)
        add_links_of_tour(t, &first);
    else
        add_links(t, &first, has_two_sides ? &second : &first);
    t->words = (rb_wording){first.header.text, second.header.text, "distance in km"};
    const rb_matrix_form form = rb_kind_of(type)->matrix;
    const rb_measure opening =
        form == RB_SITE_COSTS ? rb_measure_figures(t, &first, RB_OWN_COST, NULL) : (rb_measure){0};
    rb_price_distances(t, rb_unit_named("km"), form == RB_SITE_COSTS ? &opening : NULL);
    if (t->words.pricing && rb_has_unlisted_edges(&file->problem))
        rb_setting_fail(file, RB_RATE, "a tour of over %d stops is measured in km, and takes no cost per km",
                        RB_MOST_STOPS_FULLY_LINKED);
    t->lacks_rate = form == RB_SITE_COSTS && !t->words.pricing;
    t->words.pricing = rb_format(file->pool, "%s%sin a straight line",
                                 t->words.pricing ? t->words.pricing : "", t->words.pricing ? " " : "");
    if (form == RB_SITE_COSTS)
        rb_finish_sites(t, &first, &second, &opening);
    else if (form == RB_SHIPPING_COSTS)
        rb_finish_flow(t, &first, &second);
    else
        rb_finish_links(file);
    if (form == RB_PAIR_COSTS)
        rb_warn_of_assumed_task(file, "two lists of places, to be paired by their distances", "");
    if (is_guess && !rb_is_headed_as_stops(file->pool, &first))
        rb_warn_of_assumed_task(file, "stops, to be visited in one tour", "");
}
