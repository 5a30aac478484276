/* A TNTP road network. An arc's cost is its free-flow time. */
#include "formats/reader.h"

#include <limits.h>
#include <string.h>

typedef struct {
    int first_through, links;
} metadata;

static rb_word next_field(const char **at)
{
    rb_word word = rb_next_word(at);
    word.length -= word.length && word.start[word.length - 1] == ';';
    return word;
}

static void read_tag(rb_file *file, const char *at, metadata *meta)
{
    const rb_word tag = {at + 1, (int)strcspn(at + 1, ">\r\n")};
    at = tag.start + tag.length + (tag.start[tag.length] == '>');
    if (rb_word_is(tag, "NUMBER OF NODES") && !file->graph.links)
        file->graph.nodes = rb_claimed_count(file, next_field(&at), "the number of nodes");
    else if (rb_word_is(tag, "FIRST THRU NODE"))
        meta->first_through = rb_word_integer(file, next_field(&at), 0, INT_MAX, "the first through node");
    else if (rb_word_is(tag, "NUMBER OF LINKS"))
        meta->links = rb_word_integer(file, next_field(&at), 0, INT_MAX, "the number of links");
    else if (rb_word_is(tag, "TOTAL OD FLOW"))
        rb_file_fail(file, tag.start, "this is a file of trips; the network is in the one named _net");
}

static void read_link(rb_file *file, const char *at)
{
    if (!file->graph.nodes)
        rb_file_fail(file, at, "a link comes before <NUMBER OF NODES>");
    const int from = rb_word_integer(file, next_field(&at), 0, INT_MAX, "the link's first node");
    const int to = rb_word_integer(file, next_field(&at), 0, INT_MAX, "the link's second node");
    rb_word_number(file, next_field(&at), "the capacity");
    rb_word_number(file, next_field(&at), "the length");
    const rb_word time = next_field(&at);
    const double minutes = rb_word_number(file, time, "the free-flow time");
    if (minutes < 0)
        rb_file_fail(file, time.start, "the free-flow time is negative");
    rb_add_link(file, from, to, minutes);
}

/* The links' ends become indices. Those of nodes with numbers of their own ascend as the numbers do, so the
 * zones still come first. Gives how many there are. */
static int index_nodes(rb_file *file, int first_through)
{
    rb_graph *graph = &file->graph;
    const int count = 2 * graph->links, claimed = graph->nodes;
    int stray = -1, zones = 0;
    for (int k = 0; k < count; k++)
        stray = graph->ends[k] < 1 || graph->ends[k] > claimed ? graph->ends[k] : stray;
    if (stray < 0) {
        for (int k = 0; k < count; k++)
            graph->ends[k]--;
        rb_number_nodes(file);
        return first_through > claimed ? claimed : first_through - 1;
    }
    rb_keyed *order = RB_NEW(file->pool, rb_keyed, count);
    for (int k = 0; k < count; k++)
        order[k] = (rb_keyed){graph->ends[k], k};
    rb_sort(file->pool, order, count);
    graph->labels = RB_NEW(file->pool, const char *, count);
    graph->nodes = 0;
    for (int k = 0; k < count; k++) {
        if (!k || order[k].key != order[k - 1].key) {
            graph->labels[graph->nodes++] = rb_format(file->pool, "%d", (int)order[k].key);
            zones += order[k].key < first_through && first_through > 1;
        }
        graph->ends[order[k].item] = graph->nodes - 1;
    }
    if (graph->nodes > claimed)
        rb_file_warn(file, "node_count", "<NUMBER OF NODES> is %d, and the links have %d, among them %d",
                     claimed, graph->nodes, stray);
    return zones;
}

/* A route may start or end in a zone, and never passes through one. So the arcs into any other zone lead
 * to a twin of it with no way out, and every arc keeps its place among the variables. */
static void close_zones(rb_file *file, int zones)
{
    const int target = *(int *)rb_field_value(&file->problem, "target");
    file->graph.labels =
        rb_resize(file->pool, file->graph.labels, (size_t)file->graph.nodes + (size_t)zones, sizeof(char *));
    for (int zone = 0; zone < zones; zone++)
        file->graph.labels[file->graph.nodes + zone] = file->graph.labels[zone];
    for (int arc = 0; arc < file->graph.links; arc++) {
        int *head = &file->graph.ends[2 * arc + 1];
        *head += *head < zones && *head != target ? file->graph.nodes : 0;
    }
    file->graph.nodes += zones;
}

void rb_read_tntp(rb_file *file)
{
    rb_problem *problem = &file->problem;
    metadata meta = {1, -1};
    const char *line = file->text;
    for (; *line; line = rb_next_line(line)) {
        const char *at = line;
        const rb_word first = next_field(&at);
        if (*first.start == '<')
            read_tag(file, first.start, &meta);
        else if (first.length && *first.start != '~')
            read_link(file, line);
    }
    if (meta.links >= 0 && meta.links != file->graph.links)
        rb_file_fail(file, line, "<NUMBER OF LINKS> is %d, and the file has %d", meta.links,
                     file->graph.links);
    rb_choose_type(file->pool, problem, rb_type_of_roads(file));
    const int zones = index_nodes(file, meta.first_through);
    file->graph.is_directed = true;
    rb_add_ways_back(file);
    rb_finish_links(file);
    rb_find_route_ends(file);
    if (problem->type == &rb_shortest_path && zones > 0)
        close_zones(file, zones);
}
