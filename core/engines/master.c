#include "engines/master.h"

#include "engines/glpk/problem.h"

struct rb_master {
    rb_pool *pool;
    rb_clock *clock;
    glp_prob *problem;
    bool has_new_rows;
};

rb_master *rb_master_create(rb_pool *pool, rb_clock *clock)
{
    rb_master *master = RB_NEW(pool, rb_master, 1);
    *master = (rb_master){pool, clock, rb_glpk_problem(pool), false};
    return master;
}

int rb_master_add_row(rb_master *master, rb_sparse entries, double lower, double upper)
{
    const int row = glp_add_rows(master->problem, 1) - 1;
    glp_set_row_bnds(master->problem, row + 1, rb_glpk_bound_type(lower, upper), lower, upper);
    rb_glpk_set_line(master->pool, master->problem, glp_set_mat_row, row, entries);
    master->has_new_rows = true;
    return row;
}

int rb_master_add_column(rb_master *master, rb_sparse entries, double cost, double lower, double upper)
{
    const int column = glp_add_cols(master->problem, 1) - 1;
    glp_set_col_bnds(master->problem, column + 1, rb_glpk_bound_type(lower, upper), lower, upper);
    glp_set_obj_coef(master->problem, column + 1, cost);
    rb_glpk_set_line(master->pool, master->problem, glp_set_mat_col, column, entries);
    return column;
}

bool rb_master_solve(rb_master *master)
{
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.meth = master->has_new_rows ? GLP_DUALP : GLP_PRIMAL;
    settings.r_test = master->has_new_rows ? GLP_RT_FLIP : GLP_RT_HAR;
    settings.tol_bnd = settings.tol_dj = 1e-9;
    master->has_new_rows = false;
    return rb_glpk_simplex(master->problem, master->clock, &settings) == RB_LP_OPTIMAL;
}

double rb_master_value(const rb_master *master, int column)
{
    return glp_get_col_prim(master->problem, column + 1);
}

double rb_master_multiplier(const rb_master *master, int row)
{
    return glp_get_row_dual(master->problem, row + 1);
}
