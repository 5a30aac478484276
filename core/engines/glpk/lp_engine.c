/* GLPK as the engine of an rb_lp. It catches up with the program's changes at each solve. */
#include "engines/glpk/problem.h"
#include "engines/lp_engines.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Scaling cannot be interrupted. */
enum { MOST_SCALED = 300000 };

struct rb_glpk {
    rb_lp *lp;
    glp_prob *problem;
    int rows;
    rb_matrix columns;
    bool columns_stale;
    double largest, smallest; /* of the entries and 1 */
    double cost_scale;
    int *saved; /* the rows' states, then the columns' */
};

/* False if the clock stopped it. */
static bool load_new_rows(rb_glpk *engine)
{
    const rb_model *model = &engine->lp->model;
    for (; engine->rows < model->by_row.lines; engine->rows++) {
        const int i = engine->rows;
        if (i % 1024 == 1023 && rb_stopped(engine->lp->clock))
            return false;
        const double lower = model->row_lower[i], upper = model->row_upper[i];
        const rb_sparse row = rb_line(&model->by_row, i);
        double largest = DBL_MIN;
        for (int e = 0; e < row.count; e++) {
            largest = rb_max(largest, fabs(row.value[e]) * glp_get_sjj(engine->problem, row.index[e] + 1));
            engine->largest = rb_max(engine->largest, fabs(row.value[e]));
            engine->smallest = rb_min(engine->smallest, fabs(row.value[e]));
        }
        glp_add_rows(engine->problem, 1);
        glp_set_row_bnds(engine->problem, i + 1, rb_glpk_bound_type(lower, upper), lower, upper);
        glp_set_rii(engine->problem, i + 1, largest > DBL_MIN ? ldexp(1, -ilogb(largest)) : 1);
        rb_glpk_set_line(engine->lp->pool, engine->problem, glp_set_mat_row, i, row);
        engine->columns_stale = true;
    }
    return true;
}

rb_glpk *rb_glpk_create(rb_lp *lp)
{
    rb_glpk *engine = RB_NEW(lp->pool, rb_glpk, 1);
    *engine = (rb_glpk){
        .lp = lp, .problem = rb_glpk_problem(lp->pool), .columns_stale = true, .largest = 1, .smallest = 1};
    engine->saved = RB_NEW(lp->pool, int, lp->row_capacity + lp->model.columns);
    if (lp->model.columns)
        glp_add_cols(engine->problem, lp->model.columns);
    if (load_new_rows(engine) && engine->largest > engine->smallest && lp->model.by_row.entries < MOST_SCALED)
        glp_scale_prob(engine->problem, GLP_SF_GM | GLP_SF_EQ | GLP_SF_2N);
    return engine;
}

static void load_columns(rb_glpk *engine)
{
    const rb_lp *lp = engine->lp;
    double largest = 0;
    for (int j = 0; j < lp->model.columns; j++)
        largest = rb_max(largest, fabs(lp->costs[j]));
    engine->cost_scale = largest > 1e-200 ? ldexp(1, ilogb(largest) - 9) : 1;
    for (int j = 0; j < lp->model.columns; j++) {
        const double lower = lp->model.lower[j], upper = lp->model.upper[j];
        glp_set_col_bnds(engine->problem, j + 1, rb_glpk_bound_type(lower, upper), lower, upper);
        glp_set_obj_coef(engine->problem, j + 1, lp->costs[j] / engine->cost_scale);
    }
}

static void publish(rb_glpk *engine)
{
    rb_lp *lp = engine->lp;
    if (engine->columns_stale) {
        rb_matrix_free(lp->pool, &engine->columns);
        engine->columns = rb_transpose(lp->pool, &lp->model.by_row, lp->model.columns);
        engine->columns_stale = false;
    }
    rb_model model = lp->model;
    model.by_column = engine->columns;
    for (int i = 0; i < engine->rows; i++)
        lp->multipliers[i] = glp_get_row_dual(engine->problem, i + 1) * engine->cost_scale;
    for (int j = 0; j < model.columns; j++)
        lp->x[j] = rb_min(rb_max(glp_get_col_prim(engine->problem, j + 1), model.lower[j]), model.upper[j]);
    lp->bound = rb_lagrangian_bound(&model, lp->costs, lp->multipliers, lp->reduced);
}

/* GLPK's rational simplex, from the basis that the floating one left. */
static rb_lp_status confirm_exactly(rb_glpk *engine, rb_lp_status status)
{
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.tm_lim = 500;
    if (!engine->rows || engine->lp->model.by_row.entries > 20000)
        return status;
    int code = glp_exact(engine->problem, &settings);
    if (code == GLP_EBADB || code == GLP_ESING) {
        glp_std_basis(engine->problem);
        code = glp_exact(engine->problem, &settings);
    }
    if (code)
        return status;
    const int exact = glp_get_status(engine->problem);
    if (exact == GLP_OPT)
        return RB_LP_OPTIMAL;
    return exact == GLP_UNBND ? RB_LP_UNBOUNDED : exact == GLP_NOFEAS ? RB_LP_INFEASIBLE : status;
}

rb_lp_status rb_glpk_solve(rb_glpk *engine, double cutoff, int pivot_limit)
{
    rb_lp *lp = engine->lp;
    if (!load_new_rows(engine)) {
        lp->bound = -INFINITY;
        return RB_LP_STOPPED;
    }
    load_columns(engine);
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.meth = GLP_DUALP;
    settings.r_test = GLP_RT_FLIP;
    settings.tol_bnd = settings.tol_dj = 1e-9;
    settings.it_lim = pivot_limit;
    if (isfinite(cutoff))
        settings.obj_ul = (cutoff + 1e-9 * fabs(cutoff)) / engine->cost_scale;
    const int before = glp_get_it_cnt(engine->problem);
    rb_lp_status status = rb_glpk_simplex(engine->problem, lp->clock, &settings);
    publish(engine);
    if (status == RB_LP_CUT_OFF && lp->bound < cutoff) {
        settings.obj_ul = DBL_MAX;
        settings.it_lim = pivot_limit;
        status = rb_glpk_simplex(engine->problem, lp->clock, &settings);
        publish(engine);
    }
    const bool unproved = status == RB_LP_OPTIMAL && lp->bound == -INFINITY;
    const bool doubted =
        (status == RB_LP_INFEASIBLE || status == RB_LP_UNBOUNDED) && engine->largest > 1e5 * engine->smallest;
    if (unproved || doubted || status == RB_LP_FAILED) {
        status = confirm_exactly(engine, status);
        publish(engine);
    }
    lp->pivots += glp_get_it_cnt(engine->problem) - before;
    return status != RB_LP_INFEASIBLE && lp->bound >= cutoff ? RB_LP_CUT_OFF : status;
}

bool rb_glpk_is_slack(const rb_glpk *engine, int row)
{
    return row < engine->rows && glp_get_row_stat(engine->problem, row + 1) == GLP_BS;
}

void rb_glpk_drop_rows(rb_glpk *engine, const int *renumbered)
{
    int *dropped = RB_NEW(engine->lp->pool, int, engine->rows + 1), count = 0;
    for (int i = 0; i < engine->rows; i++)
        if (renumbered[i] < 0)
            dropped[++count] = i + 1;
    if (count)
        glp_del_rows(engine->problem, count, dropped);
    engine->rows -= count;
    engine->columns_stale = true;
    rb_free(engine->lp->pool, dropped);
}

void rb_glpk_save(rb_glpk *engine)
{
    load_new_rows(engine);
    for (int i = 0; i < engine->rows; i++)
        engine->saved[i] = glp_get_row_stat(engine->problem, i + 1);
    for (int j = 0; j < engine->lp->model.columns; j++)
        engine->saved[engine->rows + j] = glp_get_col_stat(engine->problem, j + 1);
}

void rb_glpk_restore(rb_glpk *engine)
{
    for (int i = 0; i < engine->rows; i++)
        glp_set_row_stat(engine->problem, i + 1, engine->saved[i]);
    for (int j = 0; j < engine->lp->model.columns; j++)
        glp_set_col_stat(engine->problem, j + 1, engine->saved[engine->rows + j]);
}

bool rb_glpk_tableau_row(rb_glpk *engine, int column, double *weights)
{
    if (!engine->rows || engine->rows != engine->lp->model.by_row.lines || !glp_bf_exists(engine->problem) ||
        glp_get_col_stat(engine->problem, column + 1) != GLP_BS)
        return false;
    double *unit = RB_NEW(engine->lp->pool, double, engine->rows + 1);
    /* GLPK's basis holds the columns of -R. */
    unit[glp_get_col_bind(engine->problem, column + 1)] = -1;
    glp_btran(engine->problem, unit);
    memcpy(weights, unit + 1, (size_t)engine->rows * sizeof(double));
    rb_free(engine->lp->pool, unit);
    return true;
}
