/* DIMACS graphs. "p sp" has arcs "a from to cost", and is a shortest path problem. "p edge" has edges
 * "e u v" and optional node costs "n v cost", and is a vertex cover; with edge costs, a spanning tree.
 * "p min" has supplies "n v amount" and arcs "a from to least most cost", and is a flow. */
#include "formats/reader.h"

#include <limits.h>
#include <math.h>

typedef struct {
    rb_file *file;
    bool has_header, directed, weighted, is_flow;
    int claimed_links;
    double *node_values; /* costs, or supplies */
    double *capacities;
} graph;

static void read_header(graph *g, rb_word tag, const char **at)
{
    rb_file *file = g->file;
    if (g->has_header)
        rb_file_fail(file, tag.start, "a second line \"p\"");
    const rb_word kind = rb_next_word(at);
    if (!rb_word_is(kind, "sp|min|edge|edges|col"))
        rb_expected(file, kind, "\"sp\", \"min\" or \"edge\", the kinds of DIMACS file that are read");
    g->has_header = true;
    g->is_flow = rb_word_is(kind, "min");
    g->directed = g->is_flow || rb_word_is(kind, "sp");
    file->graph.nodes = rb_claimed_count(file, rb_next_word(at), "the number of nodes");
    g->claimed_links = rb_word_integer(file, rb_next_word(at), 0, INT_MAX, "the number of arcs or edges");
    g->node_values = rb_filled(file->pool, file->graph.nodes, !g->is_flow);
}

static int read_node(const graph *g, const char **at)
{
    return rb_word_integer(g->file, rb_next_word(at), 1, g->file->graph.nodes, "a node") - 1;
}

static void require_least_flow(rb_file *file, int arc, double least)
{
    rb_conditions *conditions = &file->problem.conditions;
    const int i = conditions->rows.lines;
    rb_matrix_add_line(file->pool, &conditions->rows, (rb_sparse){1, &arc, &(double){1}});
    RB_RESERVE(file->pool, conditions->row_lower, i)[i] = least;
    RB_RESERVE(file->pool, conditions->row_upper, i)[i] = INFINITY;
    RB_RESERVE(file->pool, conditions->row_names, i)[i] = rb_format(file->pool, "least flow on arc %d", arc);
}

static void read_flow_bounds(graph *g, const char **at)
{
    const rb_word word = rb_next_word(at);
    const double least = rb_word_number(g->file, word, "the arc's least flow"),
                 most = rb_word_number(g->file, rb_next_word(at), "the arc's capacity");
    const int arc = g->file->graph.links;
    if (least < 0)
        rb_file_fail(g->file, word.start, "the least flow is negative; add an arc the other way for that");
    if (least > 0)
        require_least_flow(g->file, arc, least);
    /* Generators write -1 for no limit. */
    RB_RESERVE(g->file->pool, g->capacities, arc)[arc] = most < 0 ? INFINITY : most;
}

static void read_link(graph *g, const char **at)
{
    const int from = read_node(g, at), to = read_node(g, at);
    if (g->is_flow)
        read_flow_bounds(g, at);
    const rb_word word = rb_next_word(at);
    const double cost = word.length || g->directed ? rb_word_number(g->file, word, "a cost") : 1;
    if (cost < 0 && g->directed && !g->is_flow && rb_type_of_roads(g->file) == &rb_shortest_path)
        rb_file_fail(g->file, word.start, "the cost is negative; a shortest_path needs costs of 0 or more");
    g->weighted |= word.length > 0;
    rb_add_link(g->file, from, to, cost);
}

static void read_line(graph *g, const char *at)
{
    const rb_word tag = rb_next_word(&at);
    if (!tag.length || *tag.start == 'c' || *tag.start == 'C' || *tag.start == '%' || *tag.start == '#')
        return;
    if (rb_word_is(tag, "p")) {
        read_header(g, tag, &at);
    } else if (!g->has_header) {
        rb_expected(g->file, tag, "the line \"p sp\", \"p min\" or \"p edge\"");
    } else if (rb_word_is(tag, g->directed ? "a" : "e")) {
        read_link(g, &at);
    } else if ((!g->directed || g->is_flow) && rb_word_is(tag, "n|v")) {
        const int node = read_node(g, &at);
        g->node_values[node] =
            rb_word_number(g->file, rb_next_word(&at), g->is_flow ? "the node's supply" : "the node's cost");
    } else {
        rb_expected(g->file, tag, g->directed ? "an arc, \"a\"" : "an edge, \"e\", or a node's cost, \"n\"");
    }
    const rb_word rest = rb_next_word(&at);
    if (rest.length)
        rb_expected(g->file, rest, "the end of the line");
}

static void finish_flow(const graph *g)
{
    rb_file *file = g->file;
    rb_choose_type(file->pool, &file->problem, &rb_flow);
    *(double **)rb_field_value(&file->problem, "supplies") = g->node_values;
    *(double **)rb_field_value(&file->problem, "capacities") = g->capacities;
    rb_sum surplus = {0};
    for (int node = 0; node < file->graph.nodes; node++)
        rb_add_term(&surplus, g->node_values[node], 1);
    if (surplus.sum > 1e-12 * surplus.size)
        rb_file_warn(file, "solvers_differ",
                     "the supplies are %.15g more than the demands; that much may stay where it is, and some "
                     "solvers call such a file infeasible",
                     (double)surplus.sum);
    rb_number_nodes(file);
    rb_finish_links(file);
}

void rb_read_dimacs(rb_file *file)
{
    rb_problem *problem = &file->problem;
    graph g = {.file = file};
    const char *line = file->text;
    for (; *line; line = rb_next_line(line))
        read_line(&g, line);
    if (!g.has_header)
        rb_expected(file, (rb_word){line, 0}, "the line \"p sp\", \"p min\" or \"p edge\"");
    /* Some collections count each edge in both directions, or list it so. */
    const long links = file->graph.links, claimed = g.claimed_links;
    if (links != claimed && (g.directed || (2 * links != claimed && links != 2 * claimed)))
        rb_file_fail(file, line, "the line \"p\" announces %ld %s, and the file has %ld", claimed,
                     g.directed ? "arcs" : "edges", links);
    if (g.is_flow) {
        finish_flow(&g);
        return;
    }
    rb_choose_type(file->pool, problem,
                   g.directed || rb_type_of_roads(file) == &rb_tour ? rb_type_of_roads(file)
                   : g.weighted ? rb_type_asked(file, &rb_spanning_tree, &rb_vertex_cover)
                                : rb_type_asked(file, &rb_vertex_cover, &rb_spanning_tree));
    rb_number_nodes(file);
    file->graph.is_directed = g.directed;
    if (problem->type != &rb_vertex_cover) {
        rb_add_ways_back(file);
        rb_finish_links(file);
        rb_find_route_ends(file);
        return;
    }
    problem->variables = file->graph.nodes;
    problem->costs = g.node_values;
}
