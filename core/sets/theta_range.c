#include "sets/theta_range.h"

#include <math.h>

rb_set rb_set_for_range(rb_pool *pool, const rb_set *set, double low, double high, double *constant)
{
    rb_set narrow = *set;
    narrow.base = RB_COPY(pool, set->base, set->size);
    narrow.max_delta = narrow.deviations = RB_NEW(pool, double, set->size);
    narrow.rows = (rb_matrix){0};
    narrow.is_budget = false;
    narrow.type = &rb_polyhedral;
    for (int j = 0; j < set->size; j++) {
        const rb_sparse column = rb_line(&set->columns, j);
        const double kink = column.count && set->max_delta[j] > 0 ? 1 / column.value[0] : INFINITY;
        const double width = rb_min(kink, high) - low;
        narrow.base[j] += set->max_delta[j] * rb_max(1 - high / kink, 0);
        if (isfinite(kink) && width > 1e-12 * kink) {
            narrow.max_delta[j] = set->max_delta[j] * width / kink;
            rb_matrix_add(pool, &narrow.rows, j, 1 / width);
        }
    }
    rb_matrix_end_line(pool, &narrow.rows);
    narrow.columns = rb_transpose(pool, &narrow.rows, set->size);
    *constant = low * set->limits[0];
    return narrow;
}

rb_model rb_rows_for_range(rb_pool *pool, const rb_set *set, double low, double high)
{
    const rb_sparse row = rb_line(&set->rows, 0);
    rb_model rows = {set->variables};
    for (int is_low = 0; is_low <= (low > 0); is_low++) {
        for (int e = 0; e < row.count; e++) {
            const int j = row.index[e];
            if (set->max_delta[j] > 0 && set->deviations[j] >= (is_low ? low : high))
                rb_matrix_add(pool, &rows.by_row, j, 1);
        }
        rb_model_end_row(pool, &rows, is_low ? floor(set->gamma) + 1 : -INFINITY,
                         is_low ? INFINITY : floor(set->gamma));
    }
    return rows;
}
