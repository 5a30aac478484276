#include "engines/lp_engines.h"

#include <math.h>

/* The dense inverse is the faster one for few rows, unless they are very sparse. Set on the covers and the
 * MIPLIB models. */
static bool suits_dense_inverse(const rb_matrix *rows)
{
    return rows->lines <= 450 && (double)rows->lines * rows->lines <= 60.0 * rows->entries;
}

/* Less would hand HiGHS, which starts from nothing, programs that ours was about to finish; more delays the
 * large ones. In work. */
static const double PATIENCE = 1.5e8, PATIENCE_PER_ENTRY = 1e3;

static rb_lp *create(rb_pool *pool, rb_limits *limits, const rb_model *model, int spare_rows, bool is_dense)
{
    const int n = model->columns, capacity = model->by_row.lines + spare_rows;
    rb_lp *lp = RB_NEW(pool, rb_lp, 1);
    *lp = (rb_lp){.pool = pool,
                  .limits = limits,
                  .model = rb_model_copy(pool, model),
                  .costs = RB_NEW(pool, double, n),
                  .row_capacity = capacity,
                  .patience = PATIENCE + PATIENCE_PER_ENTRY * model->by_row.entries,
                  .x = RB_NEW(pool, double, n),
                  .multipliers = RB_NEW(pool, double, capacity),
                  .reduced = RB_NEW(pool, double, n)};
    lp->simplex = rb_simplex_create(lp, lp->is_dense = is_dense);
    return lp;
}

rb_lp *rb_lp_create(rb_pool *pool, rb_limits *limits, const rb_model *model, int spare_rows)
{
    return create(pool, limits, model, spare_rows, suits_dense_inverse(&model->by_row));
}

/* The entries of its cuts would pass a sparse program for a dense one. */
rb_lp *rb_lp_create_like(rb_pool *pool, rb_limits *limits, const rb_lp *other)
{
    return create(pool, limits, &other->model, other->row_capacity - other->model.by_row.lines,
                  other->is_dense);
}

/* Ours goes on from the basis that the other reached. */
static rb_lp_status solve_by(rb_engine engine, rb_lp *lp, double cutoff, int pivot_limit)
{
    if (lp->limits->barred & engine)
        return RB_LP_FAILED;
    signed char *statuses = RB_NEW(lp->pool, signed char, lp->model.columns + lp->model.by_row.lines);
    const rb_lp_status status =
        engine == RB_GLPK ? rb_glpk_solve(lp, cutoff, pivot_limit) : rb_highs_solve(lp, statuses);
    if (status == RB_LP_OPTIMAL && engine == RB_GLPK)
        rb_glpk_get_basis(lp->glpk, statuses);
    if (status == RB_LP_OPTIMAL)
        rb_simplex_set_basis(lp->simplex, statuses);
    rb_free(lp->pool, statuses);
    return status;
}

static bool has_stumbled(const rb_lp *lp, rb_lp_status status)
{
    return status == RB_LP_FAILED || status == RB_LP_UNBOUNDED ||
           (status == RB_LP_OPTIMAL && lp->bound == -INFINITY);
}

static rb_lp_status solve_by_ours_first(rb_lp *lp, double cutoff, int pivot_limit)
{
    rb_limits *limits = lp->limits;
    /* A rationed step cannot wait for HiGHS, and in a race HiGHS has this program already. */
    const bool may_ask = pivot_limit == RB_ANY_PIVOTS && limits->work_limit == 0 && !limits->on_poll;
    rb_lp_status status =
        rb_simplex_solve(lp->simplex, cutoff, pivot_limit, may_ask ? lp->patience : INFINITY);
    if (may_ask && status == RB_LP_STOPPED && !rb_poll(limits)) {
        status = solve_by(RB_HIGHS, lp, cutoff, pivot_limit);
        lp->patience *= status == RB_LP_OPTIMAL ? 4 : INFINITY;
        if (has_stumbled(lp, status))
            status = rb_simplex_solve(lp->simplex, cutoff, pivot_limit, INFINITY);
    }
    if (!has_stumbled(lp, status))
        return status;
    rb_simplex_reset(lp->simplex);
    return limits->barred & RB_GLPK ? status : solve_by(RB_GLPK, lp, cutoff, pivot_limit);
}

rb_lp_status rb_lp_solve(rb_lp *lp, double cutoff, int pivot_limit)
{
    const unsigned barred = lp->limits->barred;
    const rb_lp_status status = barred & RB_BUILTIN
                                    ? solve_by(barred & RB_GLPK ? RB_HIGHS : RB_GLPK, lp, cutoff, pivot_limit)
                                    : solve_by_ours_first(lp, cutoff, pivot_limit);
    if (status == RB_LP_INFEASIBLE)
        lp->bound = INFINITY;
    else if (status == RB_LP_UNBOUNDED)
        lp->bound = -INFINITY;
    return status;
}

static bool proves_a_bound(rb_lp *lp)
{
    rb_lp_columns(lp);
    return rb_lagrangian_bound(&lp->model, lp->costs, lp->multipliers, lp->reduced) > -INFINITY;
}

rb_lp_status rb_lp_sharpen(rb_lp *lp)
{
    if (proves_a_bound(lp))
        return RB_LP_OPTIMAL;
    lp->is_dual_strict = true;
    const rb_lp_status status = rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS);
    lp->is_dual_strict = false;
    const bool is_done = (status == RB_LP_OPTIMAL && proves_a_bound(lp)) || lp->limits->barred & RB_GLPK;
    return is_done ? status : solve_by(RB_GLPK, lp, INFINITY, RB_ANY_PIVOTS);
}

void rb_lp_make_room(rb_lp *lp, int more, int first)
{
    if (lp->model.by_row.lines + more <= lp->row_capacity)
        return;
    rb_lp_drop_slack_rows(lp, first);
    /* With little room to spare, the same rows would be dropped and added again in turn. */
    const int rows = lp->model.by_row.lines, needed = rows + more + (rows + more - first) / 2;
    if (needed <= lp->row_capacity)
        return;
    lp->row_capacity = 2 * needed - first + 50;
    lp->multipliers = rb_resize(lp->pool, lp->multipliers, (size_t)lp->row_capacity, sizeof(double));
    lp->simplex = rb_simplex_regrown(lp->simplex, lp->is_dense = suits_dense_inverse(&lp->model.by_row));
}

void rb_lp_add_row(rb_lp *lp, rb_sparse row, double lower, double upper)
{
    lp->multipliers[lp->model.by_row.lines] = 0;
    rb_model_add_row(lp->pool, &lp->model, row, lower, upper);
    rb_matrix_free(lp->pool, &lp->model.by_column);
    rb_simplex_add_row(lp->simplex);
}

void rb_lp_drop_slack_rows(rb_lp *lp, int first)
{
    rb_model *model = &lp->model;
    rb_matrix *rows = &model->by_row;
    const int before = rows->lines;
    if (first >= before)
        return;
    int *renumbered = RB_NEW(lp->pool, int, before), kept = 0;
    rows->entries = 0;
    for (int i = 0, from = 0; i < before; i++) {
        const int to = rows->start[i + 1];
        const bool slack = i >= first && rb_simplex_is_slack(lp->simplex, i);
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
    if (kept < before) {
        lp->drops++;
        rb_matrix_free(lp->pool, &lp->model.by_column);
        rb_simplex_drop_rows(lp->simplex, renumbered);
    }
    if (kept < before && rb_glpk_is_alive(lp->glpk))
        rb_glpk_drop_rows(lp->glpk, renumbered);
    rb_free(lp->pool, renumbered);
}

void rb_lp_get_basis(const rb_lp *lp, signed char *statuses)
{
    rb_simplex_get_basis(lp->simplex, statuses);
}

void rb_lp_set_basis(rb_lp *lp, const signed char *statuses)
{
    rb_simplex_set_basis(lp->simplex, statuses);
}

void rb_lp_save_basis(rb_lp *lp)
{
    rb_simplex_save(lp->simplex);
}

void rb_lp_restore_basis(rb_lp *lp)
{
    rb_simplex_restore(lp->simplex);
}

bool rb_lp_tableau_row(rb_lp *lp, int column, double *weights)
{
    return rb_simplex_tableau_row(lp->simplex, column, weights);
}
