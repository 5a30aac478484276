/* Choose sets so that every element is in one. */
#include "problems/covering.h"

#include <math.h>

static void prepare(rb_pool *pool, rb_problem *problem)
{
    rb_matrix *sets = &problem->sets;
    int *seen_in = RB_NEW(pool, int, problem->nodes), kept = 0, largest = 1;
    for (int j = 0, first = 0; j < sets->lines; j++) {
        const int end = sets->start[j + 1];
        for (int e = first; e < end; e++) {
            const int element = sets->index[e];
            if (element < 0 || element >= problem->nodes)
                rb_fail_out_of_range(pool, rb_format(pool, "/problem/sets/%d/%d", j, e - first), "element",
                                     element, "\"elements\"", problem->nodes);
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
    rb_model_set_columns(pool, &problem->model, *sets, problem->nodes, 1, INFINITY);
    for (int size = 1; size <= largest; size++)
        problem->verifier_ratio += 1.0 / size;
    problem->is_covering = true;
    problem->sampling_ratio = rb_cover_sampling_ratio(problem->nodes);
}

static const char *describe_row(rb_pool *pool, const rb_problem *problem, int row)
{
    return rb_format(pool, "the chosen sets that hold element %s", rb_node_label(pool, problem, row));
}

static const char *why_infeasible(rb_pool *pool, const rb_problem *problem)
{
    return rb_format(pool, "element %s is in no set",
                     rb_node_label(pool, problem, rb_uncoverable_row(&problem->model)));
}

const rb_problem_type rb_set_cover = {
    .name = "set_cover",
    .has_rows = true,
    .prepare = prepare,
    .relax = rb_cover_relax,
    .solve = rb_linear_solve,
    .approximate = rb_cover_greedily,
    .complete = rb_cover_complete,
    .improve = rb_cover_improve,
    .sample = rb_cover_sample,
    .describe_row = describe_row,
    .why_infeasible = why_infeasible,
};
