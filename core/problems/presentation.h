/* Puts a problem's nodes, variables, rows and conflicts into the user's words. Nothing here affects a search.
 * All strings live in the pool. */
#ifndef RB_PRESENTATION_H
#define RB_PRESENTATION_H

#include "base/sparse.h"

typedef struct rb_problem rb_problem;

/* A problem type's own wording. Every member may be NULL, but a type with rows needs `describe_row`. */
typedef struct {
    const char *variables_are; /* "arcs"; NULL if only the number of costs says how many there are */
    /* For a type with two kinds of variables, of which the first are the main decisions: a word for each. */
    const char *kinds[2];
    int (*count_first_kind)(const rb_problem *problem);
    /* Names for the variables, from a graph whose nodes all have labels. */
    const char **(*name_variables)(rb_pool *pool, const rb_problem *problem);
    /* For a route: the node that it has reached after its first `steps` variables. */
    int (*node_after)(const rb_problem *problem, rb_sparse x, int steps);
    /* What one of the type's own rows says: "element 17 must be covered". */
    const char *(*describe_row)(rb_pool *pool, const rb_problem *problem, int row);
    /* Whether one of the type's own rows limits an amount. The others only count. */
    bool (*is_capacity)(const rb_problem *problem, int row);
    /* A better explanation of a conflict among the type's own rows than a list of them; or it gives NULL. */
    const char *(*why_infeasible)(rb_pool *pool, const rb_problem *problem, rb_indices rows);
} rb_presentation;

/* `"Leeds"` or `17`. */
const char *rb_node_label(rb_pool *pool, const rb_problem *problem, int node);
/* The same in a graph with two groups of nodes, 0 and 1. */
const char *rb_label_in_group(rb_pool *pool, const rb_problem *problem, int group, int node);
const char *rb_variable_label(rb_pool *pool, const rb_problem *problem, int variable);
/* A row's name, or what it says; NULL if only its number is known. */
const char *rb_describe_row(rb_pool *pool, const rb_problem *problem, int row);
/* `"staff"`, `9 (number 0 of "rows")`, `0 (element 17 must be covered)` or `4`. */
const char *rb_row_label(rb_pool *pool, const rb_problem *problem, int row);
/* A whole statement: `row "staff": x + y must be at most 10`. */
const char *rb_state_row(rb_pool *pool, const rb_problem *problem, int row);
/* "a, b and c", or the first few and how many more there are. */
const char *rb_list_some(rb_pool *pool, rb_indices items, const rb_problem *problem,
                         const char *(*label)(rb_pool *, const rb_problem *, int));
/* Appends to `reason` which variables of these rows are required, forbidden or fixed. */
const char *rb_with_held_variables(rb_pool *pool, const rb_problem *problem, rb_indices rows,
                                   const char *reason);
/* Why there is no solution: a variable whose bounds leave it no value, or else these rows. */
const char *rb_explain_conflict(rb_pool *pool, const rb_problem *problem, rb_indices rows);

#endif
