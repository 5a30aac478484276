/* TSPLIB's tours, of the types TSP and ATSP: lines "KEY: value", and then sections of numbers. */
#include "formats/reader.h"

#include <limits.h>

typedef struct {
    rb_file *file;
    const char *at;
    int metric, layout; /* each -1 until it is stated */
    bool is_explicit, has_weights;
} tsplib;

/* After the first, each pair lists the same numbers in the same order, if the matrix is symmetric. */
static const char LAYOUTS[] = "FUNCTION|FULL_MATRIX|UPPER_ROW|LOWER_COL|LOWER_ROW|UPPER_COL|UPPER_DIAG_ROW|"
                              "LOWER_DIAG_COL|LOWER_DIAG_ROW|UPPER_DIAG_COL";
enum { FULL, UPPER, LOWER, UPPER_WITH_DIAGONAL, LOWER_WITH_DIAGONAL };

/* Moves past the colon too, which may touch the key or the value. */
static rb_word next_key(const char **at)
{
    rb_word key = rb_next_word(at);
    const char *colon = memchr(key.start, ':', (size_t)key.length);
    key.length = colon ? (int)(colon - key.start) : key.length;
    *at = key.start + key.length;
    *at += strspn(*at, " \t");
    *at += **at == ':';
    return key;
}

bool rb_looks_like_tsplib(const char *line)
{
    for (int k = 0; *line && k < 100; k++, line = rb_next_line(line)) {
        const char *at = line;
        const rb_word key = next_key(&at);
        if (rb_word_is(key, "EDGE_WEIGHT_TYPE|NODE_COORD_SECTION|EDGE_WEIGHT_SECTION|TOUR_SECTION"))
            return true;
    }
    return false;
}

/* On this line or a later one. */
static rb_word next_number(tsplib *t)
{
    rb_word word = rb_next_word(&t->at);
    while (!word.length && *t->at) {
        t->at = rb_next_line(t->at);
        word = rb_next_word(&t->at);
    }
    return word;
}

static int count_nodes(const tsplib *t, rb_word section)
{
    if (!t->file->graph.nodes)
        rb_file_fail(t->file, section.start, "a line \"DIMENSION\" must come before this section");
    return t->file->graph.nodes;
}

static void read_coordinates(tsplib *t, rb_word section)
{
    rb_file *file = t->file;
    const int nodes = count_nodes(t, section);
    double *coordinates = rb_filled(file->pool, 2 * nodes, NAN);
    for (int k = 0; k < nodes; k++) {
        const rb_word word = next_number(t);
        const int v =
            rb_word_integer(file, word, 1, nodes, "a node's number, for as many as \"DIMENSION\" says") - 1;
        if (!isnan(coordinates[2 * v]))
            rb_file_fail(file, word.start, "node %d has its coordinates already", v + 1);
        for (int axis = 0; axis < 2; axis++)
            coordinates[2 * v + axis] = rb_word_number(file, rb_next_word(&t->at), "a coordinate");
    }
    if (!file->graph.coordinates || rb_word_is(section, "NODE_COORD_SECTION"))
        file->graph.coordinates = coordinates;
}

static void read_weights(tsplib *t, rb_word section)
{
    const int nodes = count_nodes(t, section), form = t->layout / 2;
    if (t->layout < 1 || t->has_weights)
        rb_file_fail(t->file, section.start,
                     t->has_weights
                         ? "a second section of weights"
                         : "a line \"EDGE_WEIGHT_FORMAT\" must first say how the matrix is laid out");
    t->has_weights = true;
    t->file->graph.is_directed = form == FULL;
    for (int u = 0; u < nodes; u++) {
        const int first = form == UPPER                 ? u + 1
                          : form == UPPER_WITH_DIAGONAL ? u
                                                        : 0,
                  end = form == LOWER                 ? u
                        : form == LOWER_WITH_DIAGONAL ? u + 1
                                                      : nodes;
        for (int v = first; v < end; v++) {
            const double weight =
                rb_word_number(t->file, next_number(t), "a weight, for as many nodes as \"DIMENSION\" says");
            if (u != v)
                rb_add_link(t->file, form == FULL || u < v ? u : v, form == FULL || u < v ? v : u, weight);
        }
    }
}

static int choice(tsplib *t, const char *choices, const char *what)
{
    const rb_word word = rb_next_word(&t->at);
    if (!rb_word_is(word, choices))
        rb_expected(t->file, word, what);
    return rb_match(word, choices);
}

static void read_entry(tsplib *t, rb_word key)
{
    rb_file *file = t->file;
    if (rb_word_is(key, "TYPE")) {
        choice(t, "TSP|ATSP", "TSP or ATSP, the kinds of TSPLIB file that are read");
    } else if (rb_word_is(key, "DIMENSION") && !file->graph.nodes) {
        file->graph.nodes = rb_claimed_count(file, rb_next_word(&t->at), "the number of nodes");
    } else if (rb_word_is(key, "EDGE_WEIGHT_TYPE")) {
        const int kind =
            choice(t, "EXPLICIT|EUC_2D|CEIL_2D|ATT|GEO", "EXPLICIT, EUC_2D, CEIL_2D, ATT or GEO");
        t->is_explicit = !kind;
        t->metric = kind ? RB_EUC_2D + kind - 1 : -1;
    } else if (rb_word_is(key, "EDGE_WEIGHT_FORMAT")) {
        t->layout = choice(t, LAYOUTS, "a matrix's layout, such as FULL_MATRIX or UPPER_ROW");
    } else if (rb_word_is(key, "NODE_COORD_SECTION|DISPLAY_DATA_SECTION")) {
        read_coordinates(t, key);
    } else if (rb_word_is(key, "EDGE_WEIGHT_SECTION")) {
        read_weights(t, key);
    } else if (key.length && !rb_word_is(key, "NAME|COMMENT|NODE_COORD_TYPE|DISPLAY_DATA_TYPE")) {
        rb_expected(file, key, "a keyword of a tour with no fixed edges, such as NODE_COORD_SECTION, or EOF");
    }
    const rb_word rest = rb_next_word(&t->at);
    if (rest.length && rb_word_is(key, "NODE_COORD_SECTION|DISPLAY_DATA_SECTION|EDGE_WEIGHT_SECTION"))
        rb_expected(file, rest, "the section's end");
}

void rb_read_tsplib(rb_file *file)
{
    tsplib t = {file, file->text, -1, -1};
    rb_graph *graph = &file->graph;
    for (rb_word key; *t.at && !rb_word_is(key = next_key(&t.at), "EOF"); t.at = rb_next_line(t.at))
        read_entry(&t, key);
    if (t.is_explicit != t.has_weights || !(t.is_explicit || (t.metric >= 0 && graph->coordinates)))
        rb_expected(file, (rb_word){t.at, 0},
                    "an EDGE_WEIGHT_TYPE, and an EDGE_WEIGHT_SECTION if that is EXPLICIT, or else a "
                    "NODE_COORD_SECTION");
    /* It gives the latitude first. */
    for (int v = 0; t.metric == RB_GEO && v < graph->nodes; v++) {
        const double latitude = graph->coordinates[2 * v];
        graph->coordinates[2 * v] = graph->coordinates[2 * v + 1];
        graph->coordinates[2 * v + 1] = latitude;
    }
    rb_choose_type(file->pool, &file->problem, &rb_tour);
    rb_number_nodes(file);
    if (!t.is_explicit)
        rb_link_stops_of_file(file, (rb_metric)t.metric);
    rb_finish_links(file);
    rb_find_route_ends(file);
}
