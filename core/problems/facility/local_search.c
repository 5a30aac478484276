/* Opening, closing and swapping sites. All moves are priced in one sweep over each customer's links up to its
 * second open one, after Resende and Werneck. */
#include "problems/facility/facility.h"

#include <math.h>

typedef struct {
    rb_facility_state *state;
    bool *open;
    double *savings;       /* per site: from opening or closing it alone */
    int *stranded;         /* per open site: its customers that have no other */
    int *served, *next;    /* lists of each site's customers, + 1 */
    int *nearest, *second; /* per customer, into the options; `second` is their end if there is none */
    double *regained;      /* per closed site: what a swap saves beyond its two halves */
    int *rescued, *touched;
} neighbourhood;

typedef struct {
    double saving;
    int opened, closed; /* or -1 */
} move;

/* The fixings come first, and a customer without an open site gets the one that is cheapest for it alone. */
static void make_feasible(const rb_facility_state *m, bool *open)
{
    for (int site = 0; site < m->sites; site++)
        open[site] = m->fixed[site] ? m->fixed[site] == RB_AT_UPPER : open[site] || m->opening[site] < 0;
    for (int customer = 0; customer < m->customers; customer++) {
        int best = -1, k = m->first[customer];
        for (double least = INFINITY; k < m->first[customer + 1] && !open[m->options[k].site]; k++) {
            const int site = m->options[k].site;
            if (!m->fixed[site] && m->options[k].cost + m->opening[site] < least) {
                least = m->options[k].cost + m->opening[site];
                best = site;
            }
        }
        if (k == m->first[customer + 1] && best >= 0)
            open[best] = true;
    }
}

/* Gives the cost; infinite if a customer has no site. */
static double survey(neighbourhood *n)
{
    const rb_facility_state *m = n->state;
    double cost = 0;
    for (int site = 0; site < m->sites; site++) {
        n->savings[site] = n->open[site] ? m->opening[site] : -m->opening[site];
        n->stranded[site] = n->served[site] = 0;
        cost += n->open[site] ? m->opening[site] : 0;
    }
    for (int customer = 0; customer < m->customers; customer++) {
        const int end = m->first[customer + 1];
        int nearest = m->first[customer];
        while (nearest < end && !n->open[m->options[nearest].site])
            nearest++;
        if (nearest == end)
            return INFINITY;
        int second = nearest + 1;
        while (second < end && !n->open[m->options[second].site])
            second++;
        const rb_supply own = m->options[nearest];
        for (int k = m->first[customer]; k < nearest; k++)
            n->savings[m->options[k].site] += own.cost - m->options[k].cost;
        n->savings[own.site] -= second < end ? m->options[second].cost - own.cost : 0;
        n->stranded[own.site] += second == end;
        n->nearest[customer] = nearest;
        n->second[customer] = second;
        n->next[customer] = n->served[own.site];
        n->served[own.site] = customer + 1;
        cost += own.cost;
        m->limits->work += 6.0 * (second - m->first[customer]) + 10;
    }
    return cost;
}

static void consider(move *best, move other)
{
    *best = other.saving > best->saving ? other : *best;
}

static void consider_swaps_of(neighbourhood *n, int closed, move *best)
{
    const rb_facility_state *m = n->state;
    int count = 0;
    for (int customer = n->served[closed] - 1; customer >= 0; customer = n->next[customer] - 1) {
        const int second = n->second[customer];
        const bool is_stranded = second == m->first[customer + 1];
        const double own = m->options[n->nearest[customer]].cost,
                     fallback = is_stranded ? own : m->options[second].cost;
        for (int k = m->first[customer]; k < second; k++) {
            const int site = m->options[k].site;
            n->touched[count] = site;
            count += !n->rescued[site];
            n->rescued[site] += !n->rescued[site] + is_stranded;
            n->regained[site] += fallback - rb_max(m->options[k].cost, own);
        }
    }
    for (int k = 0; k < count; k++) {
        const int site = n->touched[k];
        if (site != closed && !m->fixed[site] && n->rescued[site] == 1 + n->stranded[closed])
            consider(best, (move){n->savings[site] + n->savings[closed] + n->regained[site], site, closed});
        n->rescued[site] = 0;
        n->regained[site] = 0;
    }
}

static move best_move(neighbourhood *n)
{
    const rb_facility_state *m = n->state;
    move best = {0, -1, -1};
    for (int site = 0; site < m->sites; site++)
        if (!m->fixed[site] && !n->stranded[site])
            consider(&best, (move){n->savings[site], n->open[site] ? -1 : site, n->open[site] ? site : -1});
    for (int site = 0; site < m->sites; site++)
        if (!m->fixed[site] && n->open[site])
            consider_swaps_of(n, site, &best);
    return best;
}

double rb_improve_sites(rb_facility_state *m, bool *open)
{
    rb_pool *pool = rb_pool_open(m->pool);
    neighbourhood n = {m,
                       open,
                       RB_NEW(pool, double, m->sites),
                       RB_NEW(pool, int, m->sites),
                       RB_NEW(pool, int, m->sites),
                       RB_NEW(pool, int, m->customers),
                       RB_NEW(pool, int, m->customers),
                       RB_NEW(pool, int, m->customers),
                       RB_NEW(pool, double, m->sites),
                       RB_NEW(pool, int, m->sites),
                       RB_NEW(pool, int, m->sites + 1)};
    make_feasible(m, open);
    double cost = survey(&n);
    for (double before = INFINITY; cost < before && !rb_poll(m->limits);) {
        const move best = best_move(&n);
        if (best.opened < 0 && best.closed < 0)
            break;
        if (best.opened >= 0)
            open[best.opened] = true;
        if (best.closed >= 0)
            open[best.closed] = false;
        before = cost;
        cost = survey(&n);
    }
    rb_pool_close(pool);
    return cost;
}
