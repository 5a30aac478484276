/* A rounding heuristic for sites with capacities. Customers are assigned in order of how firmly the
 * fractional point assigns them. Then each moves to a cheaper site with room, while there is one. */
#include "base/order.h"
#include "problems/facility/facility.h"

#include <math.h>

typedef struct {
    const rb_facilities *data;
    const rb_model *model;
    const double *costs, *point;
    double *room;
    int *users; /* per site: its customers, and one more if it must be open */
    int *link_of;
} plan;

static void attach(plan *p, int customer, int link, int change)
{
    const int site = rb_site_of(&p->data->graph, link);
    p->room[site] -= change * p->data->demands[customer];
    p->users[site] += change;
    p->link_of[customer] = link;
}

/* With `trust`, what the point has chosen is that much cheaper. False if no site has room. */
static bool place(plan *p, int customer, double trust)
{
    const rb_sparse links = rb_line(&p->model->by_row, customer);
    double least = INFINITY;
    int best = -1;
    for (int e = 0; e < links.count; e++) {
        const int j = links.index[e], site = rb_site_of(&p->data->graph, j);
        if (p->room[site] < p->data->demands[customer] || p->model->upper[j] == 0 ||
            p->model->upper[site] == 0)
            continue;
        const double cost = p->costs[j] - trust * p->point[j] * fabs(p->costs[j]) +
                            (p->users[site] ? 0 : p->costs[site] * (1 - trust * p->point[site]));
        if (p->model->lower[j] > 0 || cost < least) {
            least = p->model->lower[j] > 0 ? -INFINITY : cost;
            best = j;
        }
    }
    if (best >= 0)
        attach(p, customer, best, 1);
    return best >= 0;
}

static bool place_all(rb_pool *pool, plan *p)
{
    const int customers = p->data->graph.second_nodes;
    rb_keyed *order = RB_NEW(pool, rb_keyed, customers);
    for (int customer = 0; customer < customers; customer++) {
        const rb_sparse links = rb_line(&p->model->by_row, customer);
        double surest = 1e-3;
        for (int e = 0; e < links.count; e++)
            surest = rb_max(surest, p->point[links.index[e]]);
        order[customer] = (rb_keyed){-surest * (1 + p->data->demands[customer]), customer};
    }
    rb_sort(pool, order, customers);
    for (int k = 0; k < customers; k++)
        if (!place(p, order[k].item, 1))
            return false;
    return true;
}

static void move_customers(plan *p)
{
    /* Later sweeps gain little, and cost as much as the first. Checked on sites with capacities. */
    enum { MOST_SWEEPS = 5 };
    bool moved = true;
    for (int sweep = 0; moved && sweep < MOST_SWEEPS; sweep++) {
        moved = false;
        for (int customer = 0; customer < p->data->graph.second_nodes; customer++) {
            const int old = p->link_of[customer];
            attach(p, customer, old, -1);
            if (!place(p, customer, 0))
                attach(p, customer, old, 1);
            moved |= p->link_of[customer] != old;
        }
    }
}

rb_answer rb_fill_sites(rb_oracle *oracle, const double *costs, rb_sparse point)
{
    const rb_facilities *data = oracle->problem->data;
    const rb_model *model = &oracle->problem->model;
    const int sites = data->graph.nodes;
    rb_pool *pool = rb_pool_open(oracle->pool);
    plan p = {data,
              model,
              costs,
              rb_dense_of(pool, point, model->columns),
              RB_COPY(pool, data->capacities, sites),
              RB_NEW(pool, int, sites),
              RB_NEW(pool, int, data->graph.second_nodes)};
    for (int site = 0; site < sites; site++)
        p.users[site] = model->lower[site] > 0 || (costs[site] < 0 && model->upper[site] > 0);
    oracle->limits->work += 10.0 * model->by_row.entries;
    bool found = place_all(pool, &p);
    if (found) {
        move_customers(&p);
        double *x = RB_NEW(pool, double, model->columns);
        for (int site = 0; site < sites; site++)
            x[site] = p.users[site] > 0;
        for (int customer = 0; customer < data->graph.second_nodes; customer++)
            x[p.link_of[customer]] = 1;
        rb_sparse_gather(&oracle->x, x, model->columns);
        found = rb_broken_row(model, x, 1e-7) < 0 && rb_is_within_bounds(pool, model, oracle->x);
    }
    rb_pool_close(pool);
    return found ? rb_heuristic_answer(oracle) : (rb_answer){.bound = -INFINITY};
}
