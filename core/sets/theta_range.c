#include "sets/theta_range.h"

#include <math.h>

rb_set rb_set_for_range(rb_pool *pool, const rb_set *set, double low, double high, double *constant)
{
    rb_set narrow = *set;
    narrow.map.base = RB_COPY(pool, set->map.base, set->shape.size);
    narrow.shape.max_delta = narrow.shape.deviations = RB_NEW(pool, double, set->shape.size);
    narrow.shape.rows = (rb_matrix){0};
    narrow.shape.is_budget = false;
    narrow.type = &rb_polyhedral;
    for (int j = 0; j < set->shape.size; j++) {
        const rb_sparse column = rb_line(&set->shape.columns, j);
        const double kink = column.count && set->shape.max_delta[j] > 0 ? 1 / column.value[0] : INFINITY;
        const double width = rb_min(kink, high) - low;
        narrow.map.base[j] += set->shape.max_delta[j] * rb_max(1 - high / kink, 0);
        if (isfinite(kink) && width > 1e-12 * kink) {
            narrow.shape.max_delta[j] = set->shape.max_delta[j] * width / kink;
            rb_matrix_add(pool, &narrow.shape.rows, j, 1 / width);
        }
    }
    rb_matrix_end_line(pool, &narrow.shape.rows);
    narrow.shape.columns = rb_transpose(pool, &narrow.shape.rows, set->shape.size);
    *constant = low * set->shape.limits[0];
    return narrow;
}

const rb_model *rb_rows_for_range(rb_pool *pool, const rb_set *set, double low, double high)
{
    if (!set->shape.is_budget)
        return NULL;
    const rb_sparse row = rb_line(&set->shape.rows, 0);
    rb_model rows = {set->map.variables};
    for (int is_low = 0; is_low <= (low > 0); is_low++) {
        for (int e = 0; e < row.count; e++) {
            const int j = row.index[e];
            if (set->shape.max_delta[j] > 0 && set->shape.deviations[j] >= (is_low ? low : high))
                rb_matrix_add(pool, &rows.by_row, j, 1);
        }
        rb_model_end_row(pool, &rows, is_low ? floor(set->shape.gamma) + 1 : -INFINITY,
                         is_low ? INFINITY : floor(set->shape.gamma));
    }
    return RB_COPY(pool, &rows, 1);
}
