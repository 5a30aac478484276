/* Facility location: the variables are the sites, then the links. Without capacities, a solution is settled
 * by its open sites, since each customer then takes the cheapest link to one of them. */
#ifndef RB_FACILITY_H
#define RB_FACILITY_H

#include "problems/problem.h"

typedef struct {
    rb_graph graph;               /* sites, customers, links */
    double *capacities, *demands; /* both or neither */
} rb_facilities;

/* A link, as its customer sees it. */
typedef struct {
    double cost;
    int site, variable;
} rb_supply;

/* One query's costs and fixings. */
typedef struct {
    rb_pool *pool;
    rb_limits *limits;
    int sites, customers;
    const double *opening; /* per site */
    signed char *fixed;    /* per site */
    int *first;            /* per customer, into `options` */
    rb_supply *options;    /* cheapest first, one for each site at most */
    int *order;            /* all links' variables, as they were last sorted */
    double *prices;        /* per customer: the multipliers, which the next query starts from */
    double *slacks;        /* per site: its cost less what the customers would pay towards it */
    double *openings;      /* per site: roughly its value in the linear program */
    bool *open;            /* the last solution, likewise */
    bool has_prices;
    bool has_twins; /* a second link between the same two was left out, which the linear program would use */
} rb_facility_state;

/* state.c */

/* The oracle's state, brought up to date for these costs and fixings. NULL if the fixings leave a customer
 * without a link. */
rb_facility_state *rb_facility_state_for(rb_oracle *oracle, const double *costs, const signed char *fixed);
/* Makes the oracle's x the solution with these sites open. */
rb_answer rb_serve_from(rb_oracle *oracle, const rb_facility_state *state, const bool *open);

/* local_search.c. Opens, closes and swaps sites that are not fixed while that saves. Gives the cost. */
double rb_improve_sites(rb_facility_state *state, bool *open);

/* ascent.c */

/* Dual ascent: improves the customers' prices a little, or until the bound reaches `target`, and updates
 * the slacks. Returns the Lagrangian bound, which is infinite if a customer has only closed sites. */
double rb_raise_prices(rb_facility_state *state, double target);
/* The same with more effort, by the volume algorithm. `target` is the cost of a known solution. If the
 * bound stays below it, this also fills `openings`. */
double rb_push_prices(rb_facility_state *state, double target, int steps);

/* search.c */
rb_answer rb_facility_relax(rb_oracle *oracle, const rb_query *query);
rb_answer rb_facility_solve(rb_oracle *oracle, const rb_query *query);
rb_answer rb_facility_complete(rb_oracle *oracle, const double *costs, rb_sparse point);
rb_answer rb_facility_improve(rb_oracle *oracle, const double *costs, rb_sparse solution, double work);

/* greedy.c: the verifier. */
rb_answer rb_open_greedily(rb_oracle *oracle, const double *costs);

/* capacities.c: the heuristic for sites with capacities. */
rb_answer rb_fill_sites(rb_oracle *oracle, const double *costs, rb_sparse point);

static inline int rb_site_of(const rb_graph *graph, int variable)
{
    return graph->ends[2 * (variable - graph->nodes)];
}

static inline int rb_customer_of(const rb_graph *graph, int variable)
{
    return graph->ends[2 * (variable - graph->nodes) + 1];
}

#endif
