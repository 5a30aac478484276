/* GLPK keeps it warm as it grows. Where that is barred, it is kept here, and solved afresh each time. */
#include "engines/master.h"

#include "engines/glpk/problem.h"

#include <math.h>

struct rb_master {
    rb_pool *pool;
    rb_clock *clock;
    glp_prob *problem; /* NULL if the fields below serve instead */
    bool has_new_rows, needs_scaling;

    rb_model model;    /* its rows hold the entries that they came with */
    rb_matrix columns; /* and these the columns' */
    double *costs, *x, *multipliers;
};

rb_master *rb_master_create(rb_pool *pool, rb_clock *clock)
{
    rb_master *master = RB_NEW(pool, rb_master, 1);
    *master = (rb_master){pool, clock, clock->barred & RB_GLPK ? NULL : rb_glpk_problem(pool)};
    return master;
}

int rb_master_add_row(rb_master *master, rb_sparse entries, double lower, double upper)
{
    if (!master->problem) {
        const int row = master->model.by_row.lines;
        for (int e = 0; e < entries.count; e++)
            if (entries.value[e] != 0)
                rb_matrix_add(master->pool, &master->model.by_row, entries.index[e], entries.value[e]);
        rb_model_end_row(master->pool, &master->model, lower, upper);
        RB_RESERVE(master->pool, master->multipliers, row)[row] = 0;
        return row;
    }
    const int row = glp_add_rows(master->problem, 1) - 1;
    glp_set_row_bnds(master->problem, row + 1, rb_glpk_bound_type(lower, upper), lower, upper);
    rb_glpk_set_line(master->pool, master->problem, glp_set_mat_row, row, entries);
    master->has_new_rows = true;
    return row;
}

int rb_master_add_column(rb_master *master, rb_sparse entries, double cost, double lower, double upper)
{
    if (!master->problem) {
        const int column = rb_model_add_column(master->pool, &master->model, lower, upper, false);
        rb_matrix_add_line(master->pool, &master->columns, entries);
        RB_RESERVE(master->pool, master->costs, column)[column] = cost;
        RB_RESERVE(master->pool, master->x, column)[column] = 0;
        return column;
    }
    const int column = glp_add_cols(master->problem, 1) - 1;
    glp_set_col_bnds(master->problem, column + 1, rb_glpk_bound_type(lower, upper), lower, upper);
    glp_set_obj_coef(master->problem, column + 1, cost);
    rb_glpk_set_line(master->pool, master->problem, glp_set_mat_col, column, entries);
    return column;
}

static bool solve_afresh(rb_master *master)
{
    rb_pool *scratch = rb_pool_open(master->pool);
    rb_model whole = master->model;
    const rb_matrix later = rb_transpose(scratch, &master->columns, whole.by_row.lines);
    whole.by_row = (rb_matrix){0};
    for (int i = 0; i < later.lines; i++) {
        const rb_sparse own = rb_line(&master->model.by_row, i);
        for (int e = 0; e < own.count; e++)
            rb_matrix_add(scratch, &whole.by_row, own.index[e], own.value[e]);
        rb_matrix_add_line(scratch, &whole.by_row, rb_line(&later, i));
    }
    rb_lp *lp = rb_lp_create(scratch, master->clock, &whole, 0);
    lp->costs = master->costs;
    lp->x = master->x;
    lp->multipliers = master->multipliers;
    const bool solved = rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) == RB_LP_OPTIMAL;
    rb_pool_close(scratch);
    return solved;
}

bool rb_master_solve(rb_master *master)
{
    if (!master->problem)
        return solve_afresh(master);
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.meth = master->has_new_rows ? GLP_DUALP : GLP_PRIMAL;
    settings.r_test = master->has_new_rows ? GLP_RT_FLIP : GLP_RT_HAR;
    settings.tol_bnd = settings.tol_dj = 1e-9;
    master->has_new_rows = false;
    if (master->needs_scaling)
        glp_scale_prob(master->problem, GLP_SF_GM | GLP_SF_EQ | GLP_SF_2N);
    const rb_lp_status status = rb_glpk_simplex(master->problem, master->clock, &settings);
    /* A solve that had to begin again with looser tolerances is slow, and the next would be no different. */
    master->needs_scaling |= settings.tol_bnd > 1e-9;
    return status == RB_LP_OPTIMAL;
}

double rb_master_value(const rb_master *master, int column)
{
    return master->problem ? glp_get_col_prim(master->problem, column + 1) : master->x[column];
}

double rb_master_multiplier(const rb_master *master, int row)
{
    return master->problem ? glp_get_row_dual(master->problem, row + 1) : master->multipliers[row];
}
