/* Keeps each customer's links sorted by cost, from one query to the next. */
#include "base/order.h"
#include "problems/facility/facility.h"

static rb_facility_state *new_state(rb_oracle *oracle)
{
    const rb_graph *graph = rb_graph_of(oracle->problem);
    rb_pool *pool = oracle->pool;
    const rb_facility_state state = {pool,
                                     oracle->limits,
                                     graph->nodes,
                                     graph->second_nodes,
                                     .fixed = RB_NEW(pool, signed char, graph->nodes),
                                     .first = RB_NEW(pool, int, graph->second_nodes + 1),
                                     .options = RB_NEW(pool, rb_supply, graph->links),
                                     .order =
                                         RB_COPY(pool, oracle->problem->model.by_row.index, graph->links),
                                     .prices = RB_NEW(pool, double, graph->second_nodes),
                                     .slacks = RB_NEW(pool, double, graph->nodes),
                                     .openings = RB_NEW(pool, double, graph->nodes),
                                     .open = RB_NEW(pool, bool, graph->nodes)};
    return RB_COPY(pool, &state, 1);
}

/* A search's costs change little from one query to the next, so insertion mostly does. */
static void sort_nearly_sorted(rb_pool *pool, rb_keyed *links, int count)
{
    long moves = 0;
    for (int k = 1; k < count; k++) {
        const rb_keyed link = links[k];
        int at = k;
        for (; at > 0 && links[at - 1].key > link.key; at--)
            links[at] = links[at - 1];
        links[at] = link;
        moves += k - at;
        if (moves > 30L * count) {
            rb_sort(pool, links, count);
            return;
        }
    }
}

/* A link that is fixed as chosen opens its site. False if that is fixed as closed. */
static bool fix_sites(rb_facility_state *state, const rb_problem *problem, const signed char *fixed)
{
    for (int site = 0; site < state->sites; site++)
        state->fixed[site] = (signed char)(fixed ? fixed[site] : RB_FREE);
    for (int j = state->sites; fixed && j < problem->variables; j++)
        if (fixed[j] == RB_AT_UPPER) {
            const int site = rb_site_of(rb_graph_of(problem), j);
            if (fixed[site] == RB_AT_LOWER)
                return false;
            state->fixed[site] = RB_AT_UPPER;
        }
    return true;
}

/* Gives the number of the links that the fixings leave. */
static int usable_links(const rb_graph *graph, const int *order, int all, const rb_query *query,
                        rb_keyed *links)
{
    int count = 0, forced = -1;
    for (int k = 0; k < all; k++) {
        const int j = order[k];
        if (rb_is_fixed(query, j, RB_AT_LOWER) || rb_is_fixed(query, rb_site_of(graph, j), RB_AT_LOWER))
            continue;
        if (rb_is_fixed(query, j, RB_AT_UPPER) && forced >= 0)
            return 0;
        forced = rb_is_fixed(query, j, RB_AT_UPPER) ? count : forced;
        links[count++] = (rb_keyed){query->costs[j], j};
    }
    if (forced >= 0)
        links[0] = links[forced];
    return forced < 0 ? count : 1;
}

rb_facility_state *rb_facility_state_for(rb_oracle *oracle, const double *costs, const signed char *fixed)
{
    const rb_problem *problem = oracle->problem;
    const rb_graph *graph = rb_graph_of(problem);
    rb_facility_state *state = oracle->state = oracle->state ? oracle->state : new_state(oracle);
    state->opening = costs;
    oracle->limits->work += 8.0 * problem->variables;
    bool is_served = fix_sites(state, problem, fixed);
    rb_keyed *links = NULL;
    int *seen_by = RB_NEW(oracle->pool, int, state->sites);
    for (int customer = 0, kept = 0; is_served && customer < state->customers; customer++) {
        const int *start = problem->model.by_row.start + customer, all = start[1] - start[0];
        int *order = state->order + start[0];
        RB_RESERVE(oracle->pool, links, all);
        const int count = usable_links(graph, order, all, &(rb_query){costs, (signed char *)fixed}, links);
        sort_nearly_sorted(oracle->pool, links, count);
        for (int k = 0; k < count; k++) {
            const int site = rb_site_of(graph, links[k].item);
            state->options[kept] = (rb_supply){links[k].key, site, links[k].item};
            state->has_twins |= seen_by[site] == customer + 1;
            kept += seen_by[site] != customer + 1;
            seen_by[site] = customer + 1;
            order[k] = count == all ? links[k].item : order[k];
        }
        state->first[customer + 1] = kept;
        is_served = count;
    }
    rb_free(oracle->pool, links);
    rb_free(oracle->pool, seen_by);
    return is_served ? state : NULL;
}

rb_answer rb_serve_from(rb_oracle *oracle, const rb_facility_state *state, const bool *open)
{
    oracle->x.count = 0;
    for (int site = 0; site < state->sites; site++)
        if (open[site])
            rb_push(&oracle->x, site, 1);
    for (int customer = 0; customer < state->customers; customer++) {
        const rb_supply *option = state->options + state->first[customer];
        while (!open[option->site])
            option++;
        rb_push(&oracle->x, option->variable, 1);
    }
    return rb_heuristic_answer(oracle);
}
