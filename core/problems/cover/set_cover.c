/* Choose sets so that every element is in one. */
#include "problems/cover/covering.h"

#include <math.h>

typedef struct {
    rb_graph elements;
    rb_matrix sets;
} set_cover;

static const rb_field FIELDS[] = {
    {"elements", RB_FIELD_NODES},
    {"sets", RB_FIELD_NODE_LISTS, offsetof(set_cover, sets)},
    {"labels", RB_FIELD_LABELS},
    {0},
};

static int count_sets(const rb_problem *problem)
{
    return ((const set_cover *)problem->data)->sets.lines;
}

static void prepare(rb_pool *pool, rb_problem *problem)
{
    set_cover *cover = problem->data;
    const int elements = cover->elements.nodes;
    rb_matrix *sets = &cover->sets;
    int *seen_in = RB_NEW(pool, int, elements), kept = 0, largest = 1;
    for (int j = 0, first = 0; j < sets->lines; j++) {
        const int end = sets->start[j + 1];
        for (int e = first; e < end; e++) {
            const int element = sets->index[e];
            if (element < 0 || element >= elements)
                rb_fail_out_of_range(pool, rb_format(pool, "/problem/sets/%d/%d", j, e - first), "element",
                                     element, "\"elements\"", elements);
            if (seen_in[element] != j + 1)
                sets->index[kept++] = element;
            seen_in[element] = j + 1;
        }
        first = end;
        sets->start[j + 1] = kept;
        largest = kept - sets->start[j] > largest ? kept - sets->start[j] : largest;
    }
    sets->entries = kept;
    rb_free(pool, seen_in);
    problem->model = rb_binary_model(pool, problem->variables);
    rb_model_set_columns(pool, &problem->model, *sets, elements, 1, INFINITY);
    for (int size = 1; size <= largest; size++)
        problem->verifier_ratio += 1.0 / size;
    problem->is_covering = true;
    problem->sampling_ratio = rb_cover_sampling_ratio(elements);
}

static const char *describe_row(rb_pool *pool, const rb_problem *problem, int row)
{
    return rb_format(pool, "element %s must be covered", rb_node_label(pool, problem, row));
}

static const char *why_infeasible(rb_pool *pool, const rb_problem *problem, rb_indices rows)
{
    const bool is_in_some = rb_line(&problem->model.by_row, rows.index[0]).count;
    return rb_format(pool, "element %s is in no set%s", rb_node_label(pool, problem, rows.index[0]),
                     is_in_some ? " that may be chosen" : "");
}

const rb_problem_type rb_set_cover = {
    .name = "set_cover",
    .fields = FIELDS,
    .data_size = sizeof(set_cover),
    .count_variables = count_sets,
    .has_rows = true,
    .prepare = prepare,
    .algorithms = {.relax = rb_cover_relax,
                   .solve = rb_linear_solve,
                   .approximate = rb_cover_greedily,
                   .complete = rb_cover_complete,
                   .improve = rb_cover_improve,
                   .sample = rb_cover_sample},
    .presentation = {.variables_are = "sets", .describe_row = describe_row, .why_infeasible = why_infeasible},
};
