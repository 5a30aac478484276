#include "methods/search/nesting.h"

#include "base/order.h"

#include <math.h>

/* Takes the row as budget v. `inner` is each variable's innermost budget so far, and `weight` its entry in
 * the outermost. Gives the row's scale beside that one, or 0 if it does not nest. */
static double place_row(const rb_set *set, rb_sparse row, int v, int *inner, double *weight, int *parent)
{
    double scale = 0;
    *parent = -1;
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        if (set->shape.max_delta[j] == 0)
            continue;
        weight[j] = inner[j] < 0 ? row.value[e] : weight[j];
        if (scale == 0) {
            scale = row.value[e] / weight[j];
            *parent = inner[j];
        }
        if (inner[j] != *parent || fabs(row.value[e] - scale * weight[j]) > 1e-13 * row.value[e])
            return 0;
        inner[j] = v;
    }
    return scale > 0 ? scale : 1;
}

static void list_hinges(rb_pool *pool, const rb_set *set, const int *inner, const double *weight,
                        rb_nesting *nesting)
{
    rb_keyed *order = RB_NEW(pool, rb_keyed, set->shape.size);
    nesting->base = RB_COPY(pool, set->map.base, set->shape.size);
    for (int j = 0; j < set->shape.size; j++) {
        if (inner[j] >= 0)
            order[nesting->count++] = (rb_keyed){1 / weight[j], j};
        else
            nesting->base[j] += set->shape.max_delta[j];
    }
    rb_sort(pool, order, nesting->count);
    nesting->hinges = RB_NEW(pool, rb_hinge, nesting->count);
    for (int k = 0; k < nesting->count; k++) {
        const int j = order[k].item;
        nesting->hinges[k] = (rb_hinge){j, inner[j], order[k].key, set->shape.max_delta[j] * weight[j]};
    }
}

bool rb_find_nesting(rb_pool *pool, const rb_set *set, rb_nesting *nesting)
{
    if (set->map.has_factors || !rb_has_linear_dual(&set->shape) || set->shape.rows.lines > RB_MOST_NESTED)
        return false;
    *nesting = (rb_nesting){.budgets = set->shape.rows.lines};
    rb_keyed order[RB_MOST_NESTED];
    for (int i = 0; i < set->shape.rows.lines; i++) {
        const rb_sparse row = rb_line(&set->shape.rows, i);
        order[i] = (rb_keyed){0, i};
        for (int e = 0; e < row.count; e++)
            order[i].key -= set->shape.max_delta[row.index[e]] > 0;
    }
    rb_sort(pool, order, set->shape.rows.lines);
    int *inner = RB_NEW(pool, int, set->shape.size);
    double *weight = RB_NEW(pool, double, set->shape.size);
    for (int j = 0; j < set->shape.size; j++)
        inner[j] = -1;
    for (int v = 0; v < nesting->budgets; v++) {
        const double scale =
            place_row(set, rb_line(&set->shape.rows, order[v].item), v, inner, weight, &nesting->parent[v]);
        if (scale == 0)
            return false;
        nesting->price[v] = set->shape.limits[order[v].item] / scale;
        if (nesting->parent[v] >= 0)
            nesting->price[nesting->parent[v]] -= nesting->price[v];
    }
    list_hinges(pool, set, inner, weight, nesting);
    return true;
}
