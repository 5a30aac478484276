#include "engines/lp_engines.h"

#include <math.h>

rb_lp *rb_lp_create(rb_pool *pool, rb_clock *clock, const rb_model *model, int spare_rows)
{
    const int n = model->columns, capacity = model->by_row.lines + spare_rows;
    rb_lp *lp = RB_NEW(pool, rb_lp, 1);
    *lp = (rb_lp){.pool = pool,
                  .clock = clock,
                  .model = rb_model_copy(pool, model),
                  .costs = RB_NEW(pool, double, n),
                  .row_capacity = capacity,
                  .x = RB_NEW(pool, double, n),
                  .multipliers = RB_NEW(pool, double, capacity),
                  .reduced = RB_NEW(pool, double, n)};
    lp->dense = rb_dense_create(lp);
    return lp;
}

rb_lp_status rb_lp_solve(rb_lp *lp, double cutoff, int pivot_limit)
{
    rb_lp_status status = RB_LP_FAILED;
    if (lp->dense) {
        status = rb_dense_solve(lp->dense, cutoff, pivot_limit);
        if (status == RB_LP_FAILED)
            rb_dense_reset(lp->dense);
    }
    if (status == RB_LP_FAILED) {
        if (!lp->glpk)
            lp->glpk = rb_glpk_create(lp);
        status = rb_glpk_solve(lp->glpk, cutoff, pivot_limit);
    }
    if (status == RB_LP_INFEASIBLE)
        lp->bound = INFINITY;
    else if (status == RB_LP_UNBOUNDED)
        lp->bound = -INFINITY;
    return status;
}

void rb_lp_add_row(rb_lp *lp, rb_sparse row, double lower, double upper)
{
    lp->multipliers[lp->model.by_row.lines] = 0;
    for (int e = 0; e < row.count; e++)
        rb_matrix_add(lp->pool, &lp->model.by_row, row.index[e], row.value[e]);
    rb_model_end_row(lp->pool, &lp->model, lower, upper);
    if (lp->dense)
        rb_dense_add_row(lp->dense);
}

void rb_lp_drop_slack_rows(rb_lp *lp, int first)
{
    rb_model *model = &lp->model;
    rb_matrix *rows = &model->by_row;
    const int before = rows->lines;
    if (first >= before || (!lp->dense && !lp->glpk))
        return;
    int *renumbered = RB_NEW(lp->pool, int, before), kept = 0;
    rows->entries = 0;
    for (int i = 0, from = 0; i < before; i++) {
        const int to = rows->start[i + 1];
        const bool slack =
            i >= first && (lp->dense ? rb_dense_is_slack(lp->dense, i) : rb_glpk_is_slack(lp->glpk, i));
        renumbered[i] = slack ? -1 : kept;
        if (!slack) {
            for (int e = from; e < to; e++) {
                rows->index[rows->entries] = rows->index[e];
                rows->value[rows->entries++] = rows->value[e];
            }
            model->row_lower[kept] = model->row_lower[i];
            model->row_upper[kept] = model->row_upper[i];
            lp->multipliers[kept] = lp->multipliers[i];
            rows->start[++kept] = rows->entries;
        }
        from = to;
    }
    rows->lines = kept;
    if (kept < before && lp->dense)
        rb_dense_drop_rows(lp->dense, renumbered);
    if (kept < before && lp->glpk)
        rb_glpk_drop_rows(lp->glpk, renumbered);
    rb_free(lp->pool, renumbered);
}

void rb_lp_save_basis(rb_lp *lp)
{
    if (lp->dense)
        rb_dense_save(lp->dense);
    else
        rb_glpk_save(lp->glpk);
}

void rb_lp_restore_basis(rb_lp *lp)
{
    if (lp->dense)
        rb_dense_restore(lp->dense);
    else
        rb_glpk_restore(lp->glpk);
}

bool rb_lp_tableau_row(rb_lp *lp, int column, double *weights)
{
    return lp->dense ? rb_dense_tableau_row(lp->dense, column, weights)
                     : rb_glpk_tableau_row(lp->glpk, column, weights);
}
