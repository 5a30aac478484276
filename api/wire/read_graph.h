/* A problem's nodes and links. Within a group, nodes are all numbers below a count, or all names. */
#ifndef RB_READ_GRAPH_H
#define RB_READ_GRAPH_H

#include "problems/problem.h"
#include "json/json.h"
#include "json/names.h"

typedef struct {
    rb_json count;
    rb_names names;
    bool has_numbers;
    rb_names labels; /* of numbered nodes, and the first node with each */
    rb_indices labelled;
} rb_node_group;

typedef struct {
    rb_pool *pool;
    rb_graph *graph;
    rb_node_group groups[2];
} rb_graph_reader;

/* Reads the graph's fields, and any lists of nodes. */
rb_graph_reader rb_read_graph(rb_pool *pool, const rb_json *value, rb_problem *problem);
/* A node of the first group, by its number or its label. */
int rb_read_known_node(const rb_graph_reader *reader, const rb_json *value);
/* A number for each node of a group: a vector, or an object by label, in which the others are 0. */
double *rb_read_per_node(const rb_graph_reader *reader, int group, const rb_json *value);

#endif
