/* Hochbaum's greedy: take the site and the unserved customers that cost least for each customer, again and
 * again. It is the greedy cover by such stars, whose linear program has the same value as ours. So it costs
 * at most H(d) times the relaxation, where d is the most customers that a site has links to; the costs need
 * not be distances. */
#include "base/order.h"
#include "problems/facility/facility.h"

#include <math.h>

typedef struct {
    const double *costs;
    rb_matrix links; /* of each site, cheapest first: customers and costs */
    bool *open, *served;
} stars;

static rb_matrix links_by_site(rb_pool *pool, const rb_facility_state *state)
{
    const int count = state->first[state->customers];
    rb_keyed *order = RB_NEW(pool, rb_keyed, count);
    int *customer_of = RB_NEW(pool, int, count);
    for (int customer = 0; customer < state->customers; customer++)
        for (int k = state->first[customer]; k < state->first[customer + 1]; k++) {
            order[k] = (rb_keyed){state->options[k].cost, k};
            customer_of[k] = customer;
        }
    rb_sort(pool, order, count);
    rb_matrix ranked = {0};
    for (int rank = 0; rank < count; rank++) {
        rb_matrix_add(pool, &ranked, state->options[order[rank].item].site, order[rank].key);
        rb_matrix_end_line(pool, &ranked);
    }
    rb_matrix links = rb_transpose(pool, &ranked, state->sites);
    for (int e = 0; e < count; e++)
        links.index[e] = customer_of[order[links.index[e]].item];
    return links;
}

/* The cost for each customer of the site's best star, which ends before link `*end`. Infinite if it has none.
 */
static double best_star(const stars *s, int site, int *end)
{
    const rb_sparse links = rb_line(&s->links, site);
    double total = s->open[site] ? 0 : s->costs[site], rate = INFINITY;
    int size = 0;
    for (*end = 0; *end < links.count && links.value[*end] < rate; ++*end)
        if (!s->served[links.index[*end]]) {
            total += links.value[*end];
            rate = total / ++size;
        }
    return rate;
}

rb_answer rb_open_greedily(rb_oracle *oracle, const double *costs)
{
    const rb_facility_state *state = rb_facility_state_for(oracle, costs, NULL);
    if (!state)
        return (rb_answer){.bound = INFINITY};
    rb_pool *pool = rb_pool_open(oracle->pool);
    const stars s = {costs, links_by_site(pool, state), RB_NEW(pool, bool, state->sites),
                     RB_NEW(pool, bool, state->customers)};
    rb_heap sites = {.pool = pool};
    for (int site = 0; site < state->sites; site++)
        rb_heap_push(&sites, -INFINITY, site);
    /* A site's rate only rises until it is taken, so it is brought up to date when it reaches the top. */
    while (sites.count) {
        const rb_keyed top = rb_heap_pop(&sites);
        int end = 0;
        const double rate = best_star(&s, top.item, &end);
        const bool is_best = rate <= top.key;
        s.open[top.item] |= is_best;
        for (int e = 0; is_best && e < end; e++)
            s.served[rb_line(&s.links, top.item).index[e]] = true;
        if (isfinite(rate))
            rb_heap_push(&sites, is_best ? -INFINITY : rate, top.item);
    }
    const rb_answer answer = rb_serve_from(oracle, state, s.open);
    rb_pool_close(pool);
    return answer;
}
