/* A problem's data, through its type's description. */
#include "problems/problem.h"

#include <string.h>

void rb_choose_type(rb_pool *pool, rb_problem *problem, const rb_problem_type *type)
{
    problem->type = type;
    problem->data = rb_alloc(pool, 1, type->data_size);
}

const rb_field *rb_find_field(const rb_problem_type *type, const char *name)
{
    for (const rb_field *field = type->fields; field->name; field++)
        if (!strcmp(field->name, name))
            return field;
    return NULL;
}

const rb_field *rb_field_of_kind(const rb_problem_type *type, rb_field_kind kind)
{
    for (const rb_field *field = type->fields; field->name; field++)
        if (field->kind == kind)
            return field;
    return NULL;
}

bool rb_uses_field(const rb_problem *problem, const rb_field *field)
{
    return field->kind != RB_FIELD_LINKS || !field->is_optional ||
           rb_graph_of(problem)->is_directed == !strcmp(field->name, "arcs");
}

void *rb_field_value(const rb_problem *problem, const char *name)
{
    return (char *)problem->data + rb_find_field(problem->type, name)->offset;
}

void rb_set_field(rb_problem *problem, const char *name, double value)
{
    const rb_field_kind kind = rb_find_field(problem->type, name)->kind;
    void *place = rb_field_value(problem, name);
    if (kind == RB_FIELD_NUMBER)
        *(double *)place = value;
    else if (kind == RB_FIELD_TRUTH)
        *(bool *)place = value != 0;
    else
        *(int *)place = (int)value;
}

int rb_field_length(const rb_problem *problem, const rb_field *field)
{
    return field->per == RB_PER_VARIABLE ? problem->variables
           : field->per == RB_PER_NODE   ? rb_graph_of(problem)->nodes
                                         : rb_graph_of(problem)->second_nodes;
}

int rb_count_links(const rb_problem *problem)
{
    return rb_graph_of(problem)->links;
}

static void require_ends(rb_pool *pool, const rb_problem *problem, const char *field)
{
    const rb_graph *graph = rb_graph_of(problem);
    const rb_field *first = rb_field_of_kind(problem->type, RB_FIELD_NODES);
    const rb_field *second = rb_field_of_kind(problem->type, RB_FIELD_SECOND_NODES);
    for (int k = 0; k < 2 * graph->links; k++) {
        const int count = k % 2 && second ? graph->second_nodes : graph->nodes;
        if (graph->ends[k] < 0 || graph->ends[k] >= count)
            rb_fail_out_of_range(
                pool, rb_format(pool, "/problem/%s/%d/%d", field, k / 2, k % 2), "node", graph->ends[k],
                second ? rb_format(pool, "\"%s\"", (k % 2 ? second : first)->name) : "the number of nodes",
                count);
    }
}

void rb_require_nodes(rb_pool *pool, const rb_problem *problem)
{
    for (const rb_field *field = problem->type->fields; field->name; field++) {
        if (field->kind == RB_FIELD_LINKS && rb_uses_field(problem, field))
            require_ends(pool, problem, field->name);
        if (field->kind != RB_FIELD_NODE)
            continue;
        const int node = *(int *)rb_field_value(problem, field->name), count = rb_graph_of(problem)->nodes;
        if (node < 0 || node >= count)
            rb_fail_out_of_range(pool, rb_format(pool, "/problem/%s", field->name), "node", node, "\"nodes\"",
                                 count);
    }
}

bool rb_is_labelled(const rb_problem *problem)
{
    if (!rb_field_of_kind(problem->type, RB_FIELD_LABELS))
        return false;
    const rb_graph *graph = rb_graph_of(problem);
    for (int v = 0; graph->labels && v < graph->nodes + graph->second_nodes; v++)
        if (!graph->labels[v])
            return false;
    return graph->labels;
}

const char *rb_link_name(rb_pool *pool, const rb_problem_type *type, const rb_graph *graph, int link)
{
    const int second = graph->second_nodes ? graph->nodes : 0;
    return rb_format(
        pool, "%s %s %s", graph->labels[graph->ends[2 * link]],
        rb_find_field(type, "edges") && !(graph->is_directed && rb_find_field(type, "arcs")) ? "--" : "->",
        graph->labels[second + graph->ends[2 * link + 1]]);
}

const char **rb_name_links(rb_pool *pool, const rb_problem *problem)
{
    rb_require_nodes(pool, problem);
    const char **names = RB_NEW(pool, const char *, problem->variables);
    for (int link = 0; link < problem->variables; link++)
        names[link] = rb_link_name(pool, problem->type, rb_graph_of(problem), link);
    return names;
}

void rb_name_by_labels(rb_pool *pool, rb_problem *problem)
{
    if (problem->names || !problem->type->presentation.name_variables || !rb_is_labelled(problem))
        return;
    rb_require_nodes(pool, problem);
    problem->names = problem->type->presentation.name_variables(pool, problem);
}
