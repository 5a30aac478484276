/* GLPK as the engine of an rb_lp. It catches up with the program's changes at each solve. */
#include "engines/glpk/problem.h"
#include "engines/lp_engines.h"

#include <float.h>
#include <math.h>

struct rb_glpk {
    rb_lp *lp;
    glp_prob *problem;
    int rows;
    double largest, smallest; /* of the entries and 1 */
    double cost_scale;
};

/* False if the limits stopped it. */
static bool load_new_rows(rb_glpk *engine)
{
    const rb_model *model = &engine->lp->model;
    for (; engine->rows < model->by_row.lines; engine->rows++) {
        const int i = engine->rows;
        if (i % 1024 == 1023 && rb_poll(engine->lp->limits))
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
    }
    return true;
}

static rb_glpk *create(rb_lp *lp)
{
    rb_glpk *engine = RB_NEW(lp->pool, rb_glpk, 1);
    *engine = (rb_glpk){.lp = lp, .largest = 1, .smallest = 1};
    rb_open_glpk_problem(lp->pool, &engine->problem);
    if (lp->model.columns)
        glp_add_cols(engine->problem, lp->model.columns);
    if (load_new_rows(engine) && engine->largest > engine->smallest &&
        lp->model.by_row.entries < RB_GLPK_MOST_SCALED)
        glp_scale_prob(engine->problem, GLP_SF_GM | GLP_SF_EQ | GLP_SF_2N);
    return engine;
}

bool rb_glpk_is_alive(const rb_glpk *engine)
{
    return engine && engine->problem;
}

static void load_columns(rb_glpk *engine)
{
    const rb_lp *lp = engine->lp;
    const double largest = rb_largest_of(lp->costs, lp->model.columns);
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
    const rb_model *model = &lp->model;
    for (int i = 0; i < engine->rows; i++)
        lp->multipliers[i] = glp_get_row_dual(engine->problem, i + 1) * engine->cost_scale;
    for (int j = 0; j < model->columns; j++)
        lp->x[j] = rb_min(rb_max(glp_get_col_prim(engine->problem, j + 1), model->lower[j]), model->upper[j]);
    rb_lp_prove_bound(lp);
}

/* The dual simplex ends on a basic variable that cannot reach its bounds; its row of the inverse is the
 * proof. */
static bool proves_infeasible(rb_glpk *engine)
{
    glp_prob *problem = engine->problem;
    const int k = glp_get_unbnd_ray(problem), m = engine->rows;
    if (!k || !m || (!glp_bf_exists(problem) && glp_factorize(problem)))
        return false;
    const int position = k <= m ? glp_get_row_bind(problem, k) : glp_get_col_bind(problem, k - m);
    if (!position)
        return false;
    double *unit = RB_NEW(engine->lp->pool, double, m + 1);
    unit[position] = 1;
    glp_btran(problem, unit);
    for (int i = 0; i < m; i++)
        engine->lp->multipliers[i] = unit[i + 1];
    rb_free(engine->lp->pool, unit);
    return rb_lp_proves_infeasible(engine->lp);
}

static void load_sides(rb_glpk *engine, bool widened)
{
    const rb_model *model = &engine->lp->model;
    for (int i = 0; i < engine->rows; i++) {
        const double benefit = widened ? rb_lp_benefit_of_doubt(engine->lp, i) : 0;
        const double lower = model->row_lower[i] - benefit, upper = model->row_upper[i] + benefit;
        glp_set_row_bnds(engine->problem, i + 1, rb_glpk_bound_type(lower, upper), lower, upper);
    }
}

/* With wider rows, and no costs so that the dual simplex applies, there is either a proof or a point. */
static rb_lp_status doubt_infeasibility(rb_glpk *engine, glp_smcp settings)
{
    rb_lp *lp = engine->lp;
    load_sides(engine, true);
    for (int j = 0; j < lp->model.columns; j++)
        glp_set_obj_coef(engine->problem, j + 1, 0);
    settings.meth = GLP_DUAL;
    settings.it_lim = RB_ANY_PIVOTS;
    rb_lp_status status = rb_glpk_simplex(engine->problem, lp->limits, &settings);
    if (status != RB_LP_INFEASIBLE || !proves_infeasible(engine)) {
        load_columns(engine);
        settings.meth = GLP_PRIMAL;
        settings.it_lim = RB_ANY_PIVOTS;
        settings.tol_bnd = 1e-7;
        status = rb_glpk_simplex(engine->problem, lp->limits, &settings);
        status = status == RB_LP_INFEASIBLE ? RB_LP_FAILED : status;
        publish(engine);
    }
    load_sides(engine, false);
    return status;
}

static rb_lp_status solve(rb_glpk *engine, double cutoff, int pivot_limit)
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
    const int before = glp_get_it_cnt(engine->problem);
    rb_lp_status status = rb_glpk_simplex(engine->problem, lp->limits, &settings);
    if (status != RB_LP_INFEASIBLE)
        publish(engine);
    else if (!proves_infeasible(engine))
        status = doubt_infeasibility(engine, settings);
    lp->pivots += glp_get_it_cnt(engine->problem) - before;
    return status != RB_LP_INFEASIBLE && lp->bound >= cutoff ? RB_LP_CUT_OFF : status;
}

typedef struct {
    rb_lp *lp;
    double cutoff;
    int pivot_limit;
    rb_lp_status status;
} attempt;

static void try_solving(void *context)
{
    attempt *a = context;
    if (!rb_glpk_is_alive(a->lp->glpk))
        a->lp->glpk = create(a->lp);
    a->status = solve(a->lp->glpk, a->cutoff, a->pivot_limit);
}

rb_lp_status rb_glpk_solve(rb_lp *lp, double cutoff, int pivot_limit)
{
    attempt a = {lp, cutoff, pivot_limit, RB_LP_FAILED};
    if (!rb_glpk_survives(lp->pool, try_solving, &a))
        lp->bound = -INFINITY;
    return a.status;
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
    rb_free(engine->lp->pool, dropped);
}

void rb_glpk_get_basis(const rb_glpk *engine, signed char *statuses)
{
    const int n = engine->lp->model.columns;
    for (int v = 0; v < n + engine->rows; v++) {
        const int state =
            v < n ? glp_get_col_stat(engine->problem, v + 1) : glp_get_row_stat(engine->problem, v - n + 1);
        statuses[v] = state == GLP_BS ? RB_BASIC : state == GLP_NU ? RB_NONBASIC_UPPER : RB_NONBASIC_LOWER;
    }
}
