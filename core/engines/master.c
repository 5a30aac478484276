/* GLPK solves the master with warm starts. We keep a copy of its rows and columns too, so that our simplex
 * can solve it from scratch if GLPK is barred, or has freed its problems after an error. */
#include "engines/master.h"

#include "engines/glpk/problem.h"

#include <math.h>

struct rb_master {
    rb_pool *pool;
    rb_limits *limits;
    rb_model model;    /* its rows hold the entries that they came with */
    rb_matrix columns; /* and these the columns' */
    double *costs, *x, *multipliers;

    glp_prob *problem; /* NULL if GLPK is barred, or has lost it */
    bool has_new_rows, needs_scaling, is_optimal;
};

rb_master *rb_master_create(rb_pool *pool, rb_limits *limits)
{
    rb_master *master = RB_NEW(pool, rb_master, 1);
    *master = (rb_master){pool, limits};
    if (!(limits->barred & RB_GLPK))
        rb_open_glpk_problem(pool, &master->problem);
    return master;
}

int rb_master_add_row(rb_master *master, rb_sparse entries, double lower, double upper)
{
    const int row = master->model.by_row.lines;
    for (int e = 0; e < entries.count; e++)
        if (entries.value[e] != 0)
            rb_matrix_add(master->pool, &master->model.by_row, entries.index[e], entries.value[e]);
    rb_model_end_row(master->pool, &master->model, lower, upper);
    RB_RESERVE(master->pool, master->multipliers, row)[row] = 0;
    if (master->problem) {
        glp_add_rows(master->problem, 1);
        glp_set_row_bnds(master->problem, row + 1, rb_glpk_bound_type(lower, upper), lower, upper);
        rb_glpk_set_line(master->pool, master->problem, glp_set_mat_row, row, entries);
        master->has_new_rows = true;
    }
    return row;
}

int rb_master_add_column(rb_master *master, rb_sparse entries, double cost, double lower, double upper)
{
    const int column = rb_model_add_column(master->pool, &master->model, lower, upper, false);
    rb_matrix_add_line(master->pool, &master->columns, entries);
    RB_RESERVE(master->pool, master->costs, column)[column] = cost;
    RB_RESERVE(master->pool, master->x, column)[column] = 0;
    if (master->problem) {
        glp_add_cols(master->problem, 1);
        glp_set_col_bnds(master->problem, column + 1, rb_glpk_bound_type(lower, upper), lower, upper);
        glp_set_obj_coef(master->problem, column + 1, cost);
        rb_glpk_set_line(master->pool, master->problem, glp_set_mat_col, column, entries);
    }
    return column;
}

static bool solve_afresh(rb_master *master)
{
    rb_pool *scratch = rb_pool_open(master->pool);
    rb_model whole = master->model;
    const rb_matrix later = rb_transpose(scratch, &master->columns, whole.by_row.lines);
    whole.by_row = (rb_matrix){0};
    for (int i = 0; i < later.lines; i++) {
        rb_matrix_add_scaled(scratch, &whole.by_row, 1, rb_line(&master->model.by_row, i));
        rb_matrix_add_line(scratch, &whole.by_row, rb_line(&later, i));
    }
    rb_lp *lp = rb_lp_create(scratch, master->limits, &whole, 0);
    lp->costs = master->costs;
    lp->x = master->x;
    lp->multipliers = master->multipliers;
    const bool solved = rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) == RB_LP_OPTIMAL;
    rb_pool_close(scratch);
    return solved;
}

static void solve_warm(void *context)
{
    rb_master *master = context;
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.meth = master->has_new_rows ? GLP_DUALP : GLP_PRIMAL;
    settings.r_test = master->has_new_rows ? GLP_RT_FLIP : GLP_RT_HAR;
    settings.tol_bnd = settings.tol_dj = 1e-9;
    master->has_new_rows = false;
    if (master->needs_scaling)
        glp_scale_prob(master->problem, GLP_SF_GM | GLP_SF_EQ | GLP_SF_2N);
    const rb_lp_status status = rb_glpk_simplex(master->problem, master->limits, &settings);
    /* A solve that had to begin again with looser tolerances is slow, and the next would be no different. */
    master->needs_scaling |= settings.tol_bnd > 1e-9;
    master->is_optimal = status == RB_LP_OPTIMAL;
    for (int j = 0; j < master->model.columns; j++)
        master->x[j] = glp_get_col_prim(master->problem, j + 1);
    for (int i = 0; i < master->model.by_row.lines; i++)
        master->multipliers[i] = glp_get_row_dual(master->problem, i + 1);
}

bool rb_master_solve(rb_master *master)
{
    return master->problem && rb_glpk_survives(master->pool, solve_warm, master) ? master->is_optimal
                                                                                 : solve_afresh(master);
}

double rb_master_value(const rb_master *master, int column)
{
    return master->x[column];
}

double rb_master_multiplier(const rb_master *master, int row)
{
    return master->multipliers[row];
}
