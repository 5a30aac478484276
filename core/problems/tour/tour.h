/* A tour visits every node once. Its model lists only the degrees' rows: one for each node, or with arcs one
 * for leaving each and then one for entering each. The rows against subtours are lazy. */
#ifndef RB_TOUR_H
#define RB_TOUR_H

#include "base/distance.h"
#include "problems/problem.h"

typedef struct {
    rb_graph graph;
    int start;
    int metric; /* an rb_metric */
    /* Every pair of nodes that no link joins has an edge too, which costs what the metric says. Those are no
     * variables, so the search leaves them out, and only the relaxation's bound counts. */
    bool has_unlisted_edges;
} rb_tour_data;

static inline rb_tour_data *rb_tour_of(const rb_problem *problem)
{
    return problem->data;
}

static inline bool rb_has_unlisted_edges(const rb_problem *problem)
{
    return problem->type->has_subtours && rb_tour_of(problem)->has_unlisted_edges;
}

/* The links by which a tour can leave the node. */
static inline rb_sparse rb_links_from(const rb_problem *problem, int node)
{
    return rb_line(&problem->model.by_row, node);
}

static inline int rb_other_end(const rb_graph *graph, int link, int node)
{
    return graph->ends[2 * link] + graph->ends[2 * link + 1] - node;
}

static inline void rb_add_edge(rb_pool *pool, rb_graph *graph, int u, int v)
{
    RB_RESERVE(pool, graph->ends, 2 * graph->links + 1);
    graph->ends[2 * graph->links] = u < v ? u : v;
    graph->ends[2 * graph->links++ + 1] = u < v ? v : u;
}

/* short_edges.c: the first of them make a tour. */

void rb_add_short_edges(rb_pool *pool, rb_tour_data *tour, const rb_position *places);

/* stops.c */

/* Beyond the first number of stops, only their short edges are listed. */
enum { RB_MOST_STOPS_FULLY_LINKED = 1000, RB_MOST_STOPS = 20000 };
/* Gives a tour that has coordinates and no links its edges: 0-1, 0-2 and so on, if they are all listed. */
void rb_link_stops(rb_pool *pool, rb_problem *problem);
/* The links' lengths by the metric. */
double *rb_lengths_of_links(rb_pool *pool, const rb_problem *problem);
/* Refuses coordinates that the metric cannot take. */
rb_position *rb_places_of_stops(rb_pool *pool, const rb_problem *problem);
/* At most the sum of the unlisted edges' reduced costs that are negative, under the multipliers of the
 * problem's rows and then of the subtours'. */
double rb_gain_of_unlisted_edges(rb_pool *pool, const rb_problem *problem, const double *multipliers,
                                 const rb_matrix *subtours);

/* subtours.c: a list of subtours is a matrix with the nodes of one in each line. */

/* A point's links, with those between the same two nodes taken as one. */
typedef struct {
    int nodes, count;
    struct rb_weighted_pair {
        int u, v;
        double weight;
    } * pairs;
} rb_support;
rb_support rb_support_of(rb_pool *pool, const rb_graph *graph, rb_sparse x);
/* Some subtours whose rows the point violates. If it meets the degrees' rows, it finds one if any exists. */
rb_matrix rb_violated_subtours(rb_pool *pool, rb_limits *limits, rb_support support);
/* Adds to the matrix's open line the links inside the nodes, other than those with an upper bound of 0.
 * `upper` may be NULL. `is_inside` is scratch, per node, and all false. */
void rb_add_links_inside(rb_pool *pool, const rb_problem *problem, rb_sparse nodes, const double *upper,
                         bool *is_inside, rb_matrix *matrix);
/* The entries of the subtour's row. */
rb_sparse rb_links_inside(rb_pool *pool, const rb_problem *problem, rb_sparse nodes);
/* Why the nodes, which are distinct, are no proper subset of a tour's; or NULL. */
const char *rb_subtour_fault(const rb_problem *problem, rb_sparse nodes);
/* Appends their rows to the model, with `upper` as in rb_add_links_inside. */
void rb_add_subtour_rows(rb_pool *pool, const rb_problem *problem, const rb_matrix *subtours,
                         const double *upper, rb_model *model);
/* The problem's model, followed by the subtours' rows. With none, the problem may be of any type. */
rb_model rb_model_with_subtours(rb_pool *pool, const rb_problem *problem, const rb_matrix *subtours);

/* blossoms.c */

/* Adds to `cuts` some violated rows: the links inside a handle H, and those of k teeth that leave it, sum to
 * at most |H| + (k - 1) / 2, where k is odd (Edmonds). */
void rb_separate_blossoms(rb_pool *pool, const rb_problem *problem, rb_support support, const double *upper,
                          rb_model *cuts);

/* relaxation.c */

typedef struct rb_tour_lp rb_tour_lp;
/* Of the problem's model, with its side rows and bounds. */
rb_tour_lp *rb_new_tour_lp(rb_pool *pool, rb_limits *limits, const rb_problem *problem);
/* As an oracle's `relax`. The answer's point is stored in x. */
rb_answer rb_relax_tour(rb_tour_lp *t, const rb_query *query, rb_sparse *x);
/* Per link, what the last multipliers take off its cost; NULL before the first solve. */
const double *rb_prices_of_links(const rb_tour_lp *t);
/* Solves it for these costs, as far as time allows, and gives the best multipliers that it knows for them. */
rb_sparse rb_multipliers_of_tour(rb_pool *pool, rb_tour_lp *t, const double *costs, rb_matrix *subtours);

/* greedy.c */

/* An order of the nodes that takes the point's links first, and then the cheapest. Where it finds no link
 * that fits, nodes follow each other without one. */
int *rb_greedy_order(rb_pool *pool, const rb_problem *problem, const double *costs, rb_sparse point);
/* Stores the cheapest links along the order in x. False if one is missing. */
bool rb_links_along(const rb_problem *problem, const double *costs, const int *order, rb_sparse *x);
/* The nodes of a tour that is in the order of travel, from the start. */
int *rb_order_of_tour(rb_pool *pool, const rb_problem *problem, rb_sparse x);
/* Puts the links in the order of travel. False, with x as it was, if they are no tour. */
bool rb_put_in_order(rb_pool *pool, const rb_problem *problem, rb_sparse *x);

/* local_search.c */

typedef struct rb_tour_search rb_tour_search;
/* `prices` may be NULL. With them, it tries the links of least reduced cost instead of the cheapest. */
rb_tour_search *rb_new_tour_search(rb_pool *pool, rb_oracle *oracle, const double *costs,
                                   const double *prices);
/* Improves the order in place, to a local optimum and then by kicks for so much work. Gives its cost, in
 * which a missing link counts for more than any tour. */
double rb_improve_order(rb_tour_search *s, int *order, double work);

/* oracle.c */

rb_answer rb_tour_relax(rb_oracle *oracle, const rb_query *query);
rb_answer rb_tour_complete(rb_oracle *oracle, const double *costs, rb_sparse point);
rb_answer rb_tour_improve(rb_oracle *oracle, const double *costs, rb_sparse solution, double work);
rb_answer rb_tour_approximate(rb_oracle *oracle, const double *costs);
/* The oracle's relaxation, whether or not its problem has conditions. */
rb_tour_lp *rb_tour_lp_of(rb_oracle *oracle);

/* obstacles.c */

const char *rb_why_no_tour(rb_pool *pool, const rb_problem *problem, rb_indices rows);

#endif
