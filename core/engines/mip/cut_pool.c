#include "engines/mip/cut_pool.h"

rb_indices rb_violated_cuts(rb_pool *scratch, rb_cut_pool *cuts, const rb_model *model, const double *x)
{
    rb_model *rows = &cuts->rows, fresh = {0};
    rb_indices violated = {0};
    for (int i = 0; i < rows->by_row.lines; i++)
        if (rb_row_violation(rows, i, x) > 1e-6)
            rb_add_index(scratch, &violated, i);
    if (!violated.count)
        model->lazy.separate(scratch, model, x, &fresh);
    for (int i = 0; i < fresh.by_row.lines; i++) {
        rb_add_index(scratch, &violated, rows->by_row.lines);
        rb_model_add_row(cuts->pool, rows, rb_line(&fresh.by_row, i), fresh.row_lower[i], fresh.row_upper[i]);
    }
    return violated;
}
