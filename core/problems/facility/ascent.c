/* The Lagrangian bound. With a price v for each customer in place of its row, a site's slack is its cost less
 * Σ (v - link's cost)⁺, and the bound is Σ v plus the slacks that are negative or fixed as open.
 *
 * As one price rises, the bound rises until the first site would open for that customer, and falls from the
 * second on. Dual ascent stops at the first. Going half way to the second leaves room for the other
 * customers, and mostly reaches the linear program's bound. Where many sites tie it stalls, and Barahona and
 * Chudak's volume algorithm, which moves all prices at once, takes it on from there. */
#include "engines/volume.h"
#include "problems/facility/facility.h"

#include <math.h>
#include <string.h>

/* Balancing passes between two looks at the bound, and in all. Easy problems need no more, and hard ones gain
 * little from more. Set on the sites.* jobs. */
enum { PASSES_PER_LOOK = 4, PASSES = 8 };
/* The volume algorithm's. A smaller share for each new subgradient steers better, and turns more slowly. It
 * goes on while each window of steps closes the given share of what is left to the target. Set on sites with
 * a limit. */
static const double SHARE = 0.04, LEAST_GAIN = 0.02;
static const rb_step_rule STEP_RULE = {0.1, {1, 1.1}, 10};
enum { WINDOW = 60 };

/* From the prices alone, since updates leave rounding error in the slacks. */
static double evaluate(rb_facility_state *m)
{
    double bound = 0, size = 0;
    for (int site = 0; site < m->sites; site++)
        m->slacks[site] = m->opening[site];
    for (int customer = 0; customer < m->customers; customer++) {
        const double price = m->prices[customer];
        for (int k = m->first[customer]; k < m->first[customer + 1] && m->options[k].cost < price; k++)
            m->slacks[m->options[k].site] -= price - m->options[k].cost;
        bound += price;
        size += fabs(price);
    }
    for (int site = 0; site < m->sites; site++)
        if (m->fixed[site] == RB_AT_UPPER || (m->fixed[site] == RB_FREE && m->slacks[site] < 0)) {
            bound += m->slacks[site];
            size += fabs(m->slacks[site]);
        }
    return bound - 1e-13 * size;
}

/* Gives the number of links that it looked at, or -1 if all are to closed sites. */
static int balance_price(rb_facility_state *m, int customer)
{
    const rb_supply *options = m->options + m->first[customer];
    const int count = m->first[customer + 1] - m->first[customer];
    const double old = m->prices[customer];
    double first = INFINITY, second = INFINITY;
    int seen = 0;
    for (; seen < count && (options[seen].cost < second || options[seen].cost < old); seen++) {
        const rb_supply option = options[seen];
        const double slack = m->slacks[option.site] += rb_max(old - option.cost, 0);
        const signed char fixed = m->fixed[option.site];
        const double opens_at =
            fixed == RB_AT_LOWER ? INFINITY : option.cost + (fixed ? 0 : rb_max(slack, 0));
        second = rb_min(second, rb_max(first, opens_at));
        first = rb_min(first, opens_at);
    }
    if (isinf(first))
        return -1;
    const double price = m->prices[customer] = isinf(second) ? first : (first + second) / 2;
    for (int k = 0; k < seen && options[k].cost < price; k++)
        m->slacks[options[k].site] -= price - options[k].cost;
    return seen;
}

/* Bilde and Krarup's start: all prices rise together, a link at a time, until a site has no slack left.
 * Balancing from nothing would let the first customers pay for whole sites. */
static void start_prices(rb_facility_state *m)
{
    int *level = RB_NEW(m->pool, int, m->customers), *rising = RB_NEW(m->pool, int, m->customers);
    for (int customer = 0; customer < m->customers; customer++) {
        m->prices[customer] = m->options[m->first[customer]].cost;
        rising[customer] = customer;
    }
    evaluate(m);
    for (int count = m->customers, kept = 0; count && !rb_time_is_up(m->limits); count = kept, kept = 0)
        for (int r = 0; r < count; r++) {
            const int customer = rising[r], paid = ++level[customer];
            const rb_supply *options = m->options + m->first[customer];
            const bool is_last = paid == m->first[customer + 1] - m->first[customer];
            const double step = is_last ? INFINITY : options[paid].cost - m->prices[customer];
            double rise = step;
            for (int k = 0; k < paid; k++)
                rise = rb_min(rise, m->fixed[options[k].site] ? 0 : rb_max(m->slacks[options[k].site], 0));
            for (int k = 0; k < paid; k++)
                m->slacks[options[k].site] -= rise;
            m->prices[customer] += rise;
            rising[kept] = customer;
            kept += rise == step;
            m->limits->work += 2.0 * paid;
        }
    m->has_prices = true;
    rb_free(m->pool, level);
    rb_free(m->pool, rising);
}

double rb_raise_prices(rb_facility_state *m, double target)
{
    if (!m->has_prices)
        start_prices(m);
    double bound = evaluate(m);
    for (int done = 0; done < PASSES && bound < target && !rb_poll(m->limits); done += PASSES_PER_LOOK) {
        long looked_at = 0;
        for (int pass = 0; pass < PASSES_PER_LOOK; pass++)
            for (int customer = 0; customer < m->customers; customer++) {
                const int seen = balance_price(m, customer);
                if (seen < 0)
                    return INFINITY;
                looked_at += seen + 3;
            }
        m->limits->work += 4.0 * (double)looked_at + 2.0 * m->sites;
        bound = evaluate(m);
    }
    return bound;
}

/* Finds the customers' shortfalls at the present prices, and moves the sites' mean openings by this share
 * towards theirs. It uses up the slacks. */
static void find_shortfalls(rb_facility_state *m, double share, double *shortfalls)
{
    double *is_open = m->slacks;
    for (int site = 0; site < m->sites; site++) {
        is_open[site] = m->fixed[site] ? m->fixed[site] == RB_AT_UPPER : m->slacks[site] < 0;
        m->openings[site] += share * (is_open[site] - m->openings[site]);
    }
    for (int customer = 0; customer < m->customers; customer++) {
        double shortfall = 1;
        int k = m->first[customer];
        for (; k < m->first[customer + 1] && m->options[k].cost < m->prices[customer]; k++)
            shortfall -= is_open[m->options[k].site];
        shortfalls[customer] = shortfall;
        m->limits->work += 3.0 * (k - m->first[customer]) + 10;
    }
}

static double follow_volume(rb_facility_state *m, double bound, double target, int steps)
{
    const int n = m->customers;
    const size_t bytes = (size_t)n * sizeof(double);
    rb_pool *scratch = rb_pool_open(m->pool);
    rb_volume v = rb_new_volume(scratch, n, STEP_RULE);
    double typical = 1e-100, looked_at = bound;
    for (int customer = 0; customer < n; customer++)
        typical +=
            (v.weights[customer] = fabs(m->prices[customer] - m->options[m->first[customer]].cost)) / n;
    for (int customer = 0; customer < n; customer++)
        v.weights[customer] = 1 + v.weights[customer] / typical;
    memcpy(v.best, m->prices, bytes);
    find_shortfalls(m, 1, v.direction);
    v.bound = bound;
    for (int step = 1; step <= steps && v.bound < target; step++) {
        rb_volume_step(&v, target - v.bound);
        memcpy(m->prices, v.trial, bytes);
        const double reached = evaluate(m);
        find_shortfalls(m, SHARE, v.subgradient);
        rb_volume_learn(&v, reached, SHARE);
        if (step % WINDOW == 0 &&
            (v.bound - looked_at < LEAST_GAIN * (target - v.bound) || rb_poll(m->limits)))
            break;
        looked_at = step % WINDOW ? looked_at : v.bound;
    }
    memcpy(m->prices, v.best, bytes);
    rb_pool_close(scratch);
    return evaluate(m);
}

double rb_push_prices(rb_facility_state *m, double target, int steps)
{
    const double bound = rb_raise_prices(m, target);
    return bound >= target || isinf(target) || rb_poll(m->limits) ? bound
                                                                  : follow_volume(m, bound, target, steps);
}
