/* Blossoms, whose handles are the components that a point's fractional links make. */
#include "base/partition.h"
#include "problems/tour/tour.h"

/* A link counts as fractional if it is further than one of these from 0 and from 1. */
static const double MARGINS[] = {1e-6, 0.15, 0.3, 0.4};
static const double LEAST_VIOLATION = 0.02;

/* Its teeth are the links over 1/2 that leave it. Where those are even in number, the link nearest to 1/2
 * changes sides. The row is violated by half of what `slack` then lacks of 1. */
typedef struct {
    int teeth, nearest;
    double slack, change; /* the second is what that link's change of sides adds */
} handle;

static handle *handles_of(rb_pool *pool, rb_support support, int *parent)
{
    handle *handles = RB_NEW(pool, handle, support.nodes);
    for (int v = 0; v < support.nodes; v++)
        handles[v].change = INFINITY;
    for (int k = 0; k < support.count; k++) {
        const double x = support.pairs[k].weight;
        const int roots[] = {rb_partition_root(parent, support.pairs[k].u),
                             rb_partition_root(parent, support.pairs[k].v)};
        for (int end = 0; roots[0] != roots[1] && end < 2; end++) {
            handle *h = &handles[roots[end]];
            h->teeth += x > 0.5;
            h->slack += rb_min(x, 1 - x);
            h->nearest = fabs(1 - 2 * x) < h->change ? k : h->nearest;
            h->change = rb_min(h->change, fabs(1 - 2 * x));
        }
    }
    return handles;
}

static void add_blossom(rb_pool *pool, const rb_problem *problem, rb_support support, int *parent, int root,
                        handle h, const double *upper, rb_model *cuts)
{
    bool *is_inside = RB_NEW(pool, bool, support.nodes);
    rb_sparse nodes = rb_sparse_new(pool, support.nodes);
    for (int v = 0; v < support.nodes; v++)
        if ((rb_partition_root(parent, v) == root) == (-2 * parent[root] <= support.nodes))
            rb_push(&nodes, v, 1);
    rb_add_links_inside(pool, problem, nodes, upper, is_inside, &cuts->by_row);
    int teeth = 0;
    for (int k = 0; k < support.count; k++) {
        int ends[] = {support.pairs[k].u, support.pairs[k].v};
        if ((rb_partition_root(parent, ends[0]) == root) != (rb_partition_root(parent, ends[1]) == root) &&
            (support.pairs[k].weight > 0.5) != (h.teeth % 2 == 0 && k == h.nearest)) {
            rb_add_links_inside(pool, problem, (rb_sparse){2, ends}, upper, is_inside, &cuts->by_row);
            teeth++;
        }
    }
    rb_model_end_row(pool, cuts, -INFINITY, nodes.count + (teeth - 1) / 2.0);
}

void rb_separate_blossoms(rb_pool *pool, const rb_problem *problem, rb_support support, const double *upper,
                          rb_model *cuts)
{
    int *parent = RB_NEW(pool, int, support.nodes), *size_taken = RB_NEW(pool, int, support.nodes);
    for (int m = 0; m < RB_COUNT(MARGINS); m++) {
        rb_partition_reset(parent, support.nodes);
        bool has_fractions = false;
        for (int k = 0; k < support.count; k++)
            if (fabs(support.pairs[k].weight - 0.5) < 0.5 - MARGINS[m])
                has_fractions |= rb_partition_join(parent, support.pairs[k].u, support.pairs[k].v);
        if (!has_fractions)
            return;
        const handle *handles = handles_of(pool, support, parent);
        for (int v = 0; v < support.nodes; v++) {
            const handle h = handles[v];
            if (parent[v] > -3 || size_taken[v] == -parent[v] ||
                h.slack + (h.teeth % 2 ? 0 : h.change) > 1 - 2 * LEAST_VIOLATION)
                continue;
            size_taken[v] = -parent[v];
            add_blossom(pool, problem, support, parent, v, h, upper, cuts);
        }
    }
}
