#include "sets/cliques.h"

#include "base/order.h"

#include <math.h>

typedef struct {
    rb_pool *pool;
    const rb_model *model;
    const rb_shape *shape;
    double *share; /* per variable: what its full deviation takes of the budget; 0 once it is in a clique */
    rb_sparse clique;
    rb_set merged;
} merger;

/* Lists the variables left in sign·row·x <= limit that take over half of its room each. */
static void find_clique(merger *m, int i, double sign)
{
    const rb_model *model = m->model;
    const rb_sparse row = rb_line(&model->by_row, i);
    const rb_interval range = rb_range_of(row, model->lower, model->upper);
    const double room = sign > 0 ? model->row_upper[i] - range.low : range.high - model->row_lower[i];
    const double error = 1e-6 + 1e-9 * fabs(sign > 0 ? range.low : range.high);
    for (int e = 0; isfinite(room) && e < row.count; e++) {
        const int j = row.index[e];
        const double first = m->share[m->clique.count ? m->clique.index[0] : j];
        if (m->share[j] > 0 && model->lower[j] == 0 && 2 * sign * row.value[e] > (1 + 1e-6) * room + error &&
            fabs(m->share[j] - first) <= 1e-14 * first)
            rb_push(&m->clique, j, m->shape->max_delta[j]);
    }
}

static int find_larger_clique(merger *m, int i)
{
    m->clique.count = 0;
    find_clique(m, i, 1);
    if (m->clique.count < 2) {
        m->clique.count = 0;
        find_clique(m, i, -1);
    }
    return m->clique.count;
}

static void add_coordinate(merger *m, rb_sparse clique, double share)
{
    rb_matrix_add(m->pool, &m->merged.shape.rows, m->merged.shape.size++, share);
    rb_matrix_add_line(m->pool, &m->merged.map.factors, clique);
    for (int e = 0; e < clique.count; e++)
        m->share[clique.index[e]] = 0;
}

/* Greedily, the largest clique of what is left first. */
static void take_cliques(merger *m, rb_pool *scratch)
{
    rb_heap rows = {scratch};
    for (int i = 0; i < m->model->by_row.lines; i++)
        if (find_larger_clique(m, i) > 1)
            rb_heap_push(&rows, -m->clique.count, i);
    while (rows.count) {
        const rb_keyed top = rb_heap_pop(&rows);
        if (find_larger_clique(m, top.item) < 2)
            continue;
        if (m->clique.count < -0.9 * top.key)
            rb_heap_push(&rows, -m->clique.count, top.item);
        else
            add_coordinate(m, m->clique, m->share[m->clique.index[0]]);
    }
}

rb_set rb_set_with_cliques_merged(rb_pool *pool, const rb_set *set, const rb_model *model)
{
    const int n = set->shape.size;
    rb_pool *scratch = rb_pool_open(pool);
    merger m = {pool,
                model,
                &set->shape,
                rb_dense_of(scratch, rb_line(&set->shape.rows, 0), n),
                rb_sparse_new(scratch, n),
                *set};
    for (int j = 0; j < n; j++)
        m.share[j] *= model->upper[j] < 0.5 ? 0 : set->shape.max_delta[j];
    m.merged.shape.size = 0;
    m.merged.shape.rows = m.merged.map.factors = (rb_matrix){0};
    take_cliques(&m, scratch);
    const bool has_merged = m.merged.shape.size > 0;
    for (int j = 0; has_merged && j < n; j++)
        if (m.share[j] > 0)
            add_coordinate(&m, (rb_sparse){1, &j, &set->shape.max_delta[j]}, m.share[j]);
    rb_pool_close(scratch);
    if (!has_merged)
        return *set;
    rb_shape *shape = &m.merged.shape;
    rb_matrix_end_line(pool, &shape->rows);
    shape->columns = rb_transpose(pool, &shape->rows, shape->size);
    shape->max_delta = shape->deviations = rb_filled(pool, shape->size, 1);
    shape->is_budget = false;
    m.merged.type = &rb_polyhedral;
    m.merged.map.has_factors = true;
    m.merged.map.loads = rb_transpose(pool, &m.merged.map.factors, n);
    return m.merged;
}
