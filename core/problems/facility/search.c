/* The oracle without capacities: the Lagrangian bound, local search from the sites that it opens, and
 * branching on sites where the two do not meet. */
#include "base/search_tree.h"
#include "problems/facility/facility.h"

#include <math.h>
#include <string.h>

/* The most steps of the prices for a relaxation, and at a node. More give better bounds, where a split or a
 * branch would often give them sooner. Set on the sites.* jobs. */
enum { STEPS = 400, STEPS_PER_NODE = 100 };
/* With more links, the linear program takes too long, and a solution stands in for its point. */
enum { MOST_LINKS_FOR_PROGRAM = 20000 };

typedef struct {
    rb_facility_state *state;
    bool *trial; /* the best solution is the state's `open` */
    double cost, cutoff, slack;
} search;

static search start_search(rb_pool *pool, rb_facility_state *state, const rb_query *query)
{
    return (search){state, RB_NEW(pool, bool, state->sites), INFINITY, query->cutoff, query->slack};
}

static void try_sites(search *s)
{
    const double cost = rb_improve_sites(s->state, s->trial);
    if (cost < s->cost) {
        s->cost = cost;
        memcpy(s->state->open, s->trial, (size_t)s->state->sites * sizeof(bool));
    }
}

static void try_paid_sites(search *s)
{
    for (int site = 0; site < s->state->sites; site++)
        s->trial[site] = s->state->slacks[site] < 0;
    try_sites(s);
}

static double useless_from(const search *s)
{
    return rb_min(s->cost, s->cutoff);
}

static double prune_from(const search *s)
{
    return useless_from(s) - (isinf(useless_from(s)) ? 0 : rb_max(s->slack, 1e-11 * fabs(useless_from(s))));
}

static double bound_part(search *s, int steps)
{
    double bound = rb_raise_prices(s->state, prune_from(s));
    if (bound >= prune_from(s))
        return bound;
    try_paid_sites(s);
    if (bound >= prune_from(s))
        return bound;
    bound = rb_push_prices(s->state, prune_from(s), steps);
    if (bound < prune_from(s))
        try_paid_sites(s);
    return bound;
}

static void give_multipliers(const rb_problem *problem, const rb_facility_state *m, const double *costs,
                             double *multipliers)
{
    memset(multipliers, 0, (size_t)problem->own_rows * sizeof(double));
    for (int customer = 0; customer < m->customers; customer++) {
        const double price = multipliers[customer] = m->prices[customer];
        for (int k = m->first[customer]; k < m->first[customer + 1] && m->options[k].cost < price; k++)
            multipliers[m->customers + m->options[k].variable - m->sites] = m->options[k].cost - price;
        /* A site that may not open has no options, and can be charged anything. */
        const rb_sparse links = rb_line(&problem->model.by_row, customer);
        for (const int *j = links.index; j < links.index + links.count; j++)
            if (m->fixed[rb_site_of(rb_graph_of(problem), *j)] == RB_AT_LOWER)
                multipliers[m->customers + *j - m->sites] = rb_min(costs[*j] - price, 0);
    }
}

/* A link costs what it does beyond the price, and opens its site. */
static void fix_useless(const rb_facility_state *m, const rb_query *query, double bound)
{
    for (int site = 0; site < m->sites; site++)
        if (!m->fixed[site])
            rb_fix_by_reduced_cost(query, bound, site, m->slacks[site]);
    for (int customer = 0; customer < m->customers; customer++)
        for (int k = m->first[customer]; k < m->first[customer + 1]; k++) {
            const rb_supply option = m->options[k];
            rb_fix_by_reduced_cost(query, bound, option.variable,
                                   rb_max(option.cost - m->prices[customer], 0) +
                                       (m->fixed[option.site] ? 0 : rb_max(m->slacks[option.site], 0)));
        }
}

rb_answer rb_facility_relax(rb_oracle *oracle, const rb_query *query)
{
    rb_facility_state *state = rb_facility_state_for(oracle, query->costs, query->fixed);
    if (!state)
        return (rb_answer){.bound = INFINITY};
    const bool needs_program = !query->rough && rb_graph_of(oracle->problem)->links <= MOST_LINKS_FOR_PROGRAM;
    if (needs_program && (query->multipliers || state->has_twins))
        return rb_linear_relax(oracle, query);
    search s = start_search(oracle->pool, state, query);
    /* A caller's slack has to cover what its own costs leave out, too. */
    s.slack *= 0.1;
    const double bound = bound_part(&s, STEPS);
    rb_free(oracle->pool, s.trial);
    if (query->multipliers)
        give_multipliers(oracle->problem, state, query->costs, query->multipliers);
    if (isinf(s.cost))
        return (rb_answer){.bound = bound};
    const bool is_exact = bound >= s.cost - rb_max(s.slack, 1e-11 * fabs(s.cost));
    if (needs_program && !is_exact && bound < query->cutoff)
        return rb_linear_relax(oracle, query);
    if (query->fixed && bound < query->cutoff)
        fix_useless(state, query, bound);
    return (rb_answer){.bound = bound,
                       .found = true,
                       .is_integral = is_exact,
                       .x = rb_serve_from(oracle, state, state->open).x};
}

/* Fixes the sites whose slack decides them, and gives the free one that is least decided, or -1.
 */
static int choose_site(search *s, rb_search_tree *tree, double bound)
{
    rb_facility_state *m = s->state;
    int best = -1;
    double most = -1;
    for (int site = 0; site < m->sites; site++) {
        const double slack = m->slacks[site];
        if (!m->fixed[site] && bound + fabs(slack) >= prune_from(s)) {
            m->fixed[site] = slack > 0 ? RB_AT_LOWER : RB_AT_UPPER;
            tree->leaf_bound = rb_min(tree->leaf_bound, bound + fabs(slack));
        }
        const double merit = m->openings[site] * (1.01 - m->openings[site]);
        if (!m->fixed[site] && (best < 0 || merit > most)) {
            most = merit;
            best = site;
        }
    }
    return best;
}

typedef struct {
    rb_node base;
    int site, at; /* the fixing that it adds to its parent's */
    /* What its children start from. */
    signed char *fixed;
    double *prices;
} node;

static void restore(rb_facility_state *m, const node *n)
{
    memcpy(m->fixed, n->fixed, (size_t)m->sites);
    memcpy(m->prices, n->prices, (size_t)m->customers * sizeof(double));
}

static rb_node_outcome process(search *s, rb_search_tree *tree, node *n)
{
    rb_facility_state *m = s->state;
    if (n->base.parent) {
        restore(m, (node *)n->base.parent);
        m->fixed[n->site] = (signed char)n->at;
    }
    const double own = bound_part(s, n->base.parent ? STEPS_PER_NODE : STEPS);
    n->base.bound = rb_max(n->base.bound, own);
    if (n->base.bound >= prune_from(s) || rb_poll(m->limits))
        return RB_LEAF;
    const int site = choose_site(s, tree, own);
    if (site < 0) {
        try_sites(s);
        return RB_REPLACED;
    }
    n->fixed = RB_COPY(rb_pool_of_node(tree, &n->base), m->fixed, m->sites);
    n->prices = RB_COPY(n->base.pool, m->prices, m->customers);
    for (int at = RB_AT_LOWER; at <= RB_AT_UPPER; at++)
        rb_open_node(tree, &(node){{n->base.bound, &n->base}, site, at}.base, sizeof(node));
    return RB_REPLACED;
}

rb_answer rb_facility_solve(rb_oracle *oracle, const rb_query *query)
{
    rb_facility_state *state = rb_facility_state_for(oracle, query->costs, query->fixed);
    if (!state)
        return (rb_answer){.bound = INFINITY};
    rb_search_tree tree = rb_new_search_tree(oracle->pool, RB_PLUNGING);
    search s = start_search(tree.pool, state, query);
    node *root = rb_open_node(&tree, &(node){{-INFINITY}}.base, sizeof(node));
    root->base.users++;
    while ((tree.opened == 1 || !rb_poll(oracle->limits)) && rb_next_node(&tree))
        rb_finish_node(&tree, process(&s, &tree, (node *)tree.current));
    /* The root's prices are the best start for the next query. */
    if (root->prices)
        restore(state, root);
    rb_answer answer = s.cost < query->cutoff ? rb_serve_from(oracle, state, state->open) : (rb_answer){0};
    answer.bound = rb_min(rb_bound_of_tree(&tree), useless_from(&s));
    rb_pool_close(tree.pool);
    return answer;
}

/* From the point's sites, or if it has none from those that the prices pay for. */
static search search_from(rb_oracle *oracle, rb_facility_state *state, rb_sparse point)
{
    search s = start_search(oracle->pool, state, &(rb_query){.cutoff = INFINITY});
    bool has_sites = false;
    for (int e = 0; e < point.count; e++)
        if (point.index[e] < state->sites && point.value[e] >= 0.5)
            has_sites = s.trial[point.index[e]] = true;
    if (!has_sites)
        rb_raise_prices(state, INFINITY);
    (has_sites ? try_sites : try_paid_sites)(&s);
    return s;
}

rb_answer rb_facility_complete(rb_oracle *oracle, const double *costs, rb_sparse point)
{
    return rb_facility_improve(oracle, costs, point, 0);
}

/* Local search again and again, from the best sites with a few of them changed at random. */
rb_answer rb_facility_improve(rb_oracle *oracle, const double *costs, rb_sparse solution, double work)
{
    /* More get further from a local optimum, and take longer to mend. Checked on sites at random costs. */
    enum { CHANGED = 3 };
    rb_facility_state *state = rb_facility_state_for(oracle, costs, NULL);
    if (!state)
        return (rb_answer){.bound = -INFINITY};
    search s = search_from(oracle, state, solution);
    for (const double end = oracle->limits->work + work;
         state->customers && oracle->limits->work < end && !rb_poll(oracle->limits);) {
        memcpy(s.trial, state->open, (size_t)state->sites * sizeof(bool));
        for (int k = 0; k < CHANGED; k++) {
            const int customer = rb_random_below(&oracle->random, state->customers);
            const int nearest = (int)rb_min(state->first[customer + 1] - state->first[customer], 10);
            s.trial[state->options[state->first[customer] + rb_random_below(&oracle->random, nearest)]
                        .site] ^= true;
        }
        try_sites(&s);
    }
    rb_free(oracle->pool, s.trial);
    return rb_serve_from(oracle, state, state->open);
}
