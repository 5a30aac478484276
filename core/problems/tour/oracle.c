/* What the methods ask of a tour, other than an exact solve, which is branch and cut. */
#include "problems/tour/tour.h"

#include <string.h>

/* The work of the kicks that complete a point: at most so much for each node, and in all this share of the
 * job's. Set on tour.*. */
static const double KICKS_PER_NODE = 3e4, KICKS_SHARE = 0.15;

typedef struct {
    rb_tour_lp *lp;
    int *order; /* the last one that was good, or NULL */
    double completing_work;
} state;

static state *state_of(rb_oracle *oracle)
{
    if (!oracle->state)
        oracle->state =
            RB_COPY(oracle->pool, &(state){rb_new_tour_lp(oracle->pool, oracle->limits, oracle->problem)}, 1);
    return oracle->state;
}

rb_tour_lp *rb_tour_lp_of(rb_oracle *oracle)
{
    return oracle->problem->algorithms == &oracle->problem->type->algorithms
               ? state_of(oracle)->lp
               : rb_new_tour_lp(oracle->pool, oracle->limits, oracle->problem);
}

rb_answer rb_tour_relax(rb_oracle *oracle, const rb_query *query)
{
    return query->multipliers ? rb_linear_relax(oracle, query)
                              : rb_relax_tour(state_of(oracle)->lp, query, &oracle->x);
}

static rb_answer answer_along(rb_oracle *oracle, const double *costs, const int *order)
{
    state *s = state_of(oracle);
    const int nodes = rb_graph_of(oracle->problem)->nodes;
    oracle->limits->work += 3.0 * oracle->problem->variables;
    if (nodes > oracle->problem->variables || !rb_links_along(oracle->problem, costs, order, &oracle->x))
        return (rb_answer){.bound = -INFINITY};
    memcpy(RB_RESERVE(oracle->pool, s->order, nodes), order, (size_t)nodes * sizeof *order);
    rb_put_in_order(oracle->pool, oracle->problem, &oracle->x);
    return rb_heuristic_answer(oracle);
}

/* Where few links are listed, greed may find no tour. The first ones may be one, as rb_link_stops makes. */
static int *order_of_first_links(rb_pool *pool, const rb_problem *problem)
{
    const int nodes = rb_graph_of(problem)->nodes;
    rb_sparse first = {nodes, rb_all_indices(pool, nodes).index};
    return nodes <= problem->variables && rb_put_in_order(pool, problem, &first)
               ? rb_order_of_tour(pool, problem, first)
               : NULL;
}

rb_answer rb_tour_complete(rb_oracle *oracle, const double *costs, rb_sparse point)
{
    const rb_problem *problem = oracle->problem;
    const int nodes = rb_graph_of(problem)->nodes;
    state *s = state_of(oracle);
    const double before = oracle->limits->work;
    rb_pool *scratch = rb_pool_open(oracle->pool);
    rb_tour_search *search = rb_new_tour_search(scratch, oracle, costs, rb_prices_of_links(s->lp));
    int *order = rb_greedy_order(scratch, problem, costs, point),
        *known = s->order ? RB_COPY(scratch, s->order, nodes) : order_of_first_links(scratch, problem);
    oracle->limits->work += 10.0 * problem->variables;
    const double cost = rb_improve_order(search, order, 0);
    const double spare = s->order ? KICKS_SHARE * before - s->completing_work : INFINITY;
    if (spare > 0) {
        order = known && rb_improve_order(search, known, 0) < cost ? known : order;
        rb_improve_order(search, order, rb_min(KICKS_PER_NODE * nodes, spare));
    }
    const rb_answer answer = answer_along(oracle, costs, order);
    s->completing_work += oracle->limits->work - before;
    rb_pool_close(scratch);
    return answer;
}

rb_answer rb_tour_improve(rb_oracle *oracle, const double *costs, rb_sparse solution, double work)
{
    rb_pool *scratch = rb_pool_open(oracle->pool);
    solution = rb_sparse_copy(scratch, solution);
    rb_put_in_order(scratch, oracle->problem, &solution);
    int *order = rb_order_of_tour(scratch, oracle->problem, solution);
    rb_improve_order(rb_new_tour_search(scratch, oracle, costs, rb_prices_of_links(state_of(oracle)->lp)),
                     order, work);
    const rb_answer answer = answer_along(oracle, costs, order);
    rb_pool_close(scratch);
    return answer;
}

/* On metric costs the best tour is within 3/2 of the relaxation (Wolsey), but a method's costs are seldom
 * metric. So this holds local search's tour against the relaxation, and failing that gives the best one. The
 * methods claim the ratio only once they have measured it. */
rb_answer rb_tour_approximate(rb_oracle *oracle, const double *costs)
{
    const rb_query query = {.costs = costs, .cutoff = INFINITY};
    const rb_answer relaxed = rb_tour_relax(oracle, &query);
    if (relaxed.is_integral || relaxed.bound == INFINITY)
        return relaxed;
    const rb_answer found = rb_tour_complete(oracle, costs, relaxed.x);
    return found.found && rb_dot(found.x, costs) <= oracle->problem->verifier_ratio * relaxed.bound
               ? found
               : rb_linear_solve(oracle, &query);
}
