#include "engines/glpk/mip.h"

#include "engines/glpk/problem.h"

#include <math.h>

typedef struct {
    rb_pool *pool, *scratch;
    rb_limits *limits;
    const rb_model *model;
    const double *costs;
    double offset, gap, cost_unit;
    glp_prob *problem;
    int pivots;
    rb_glpk_verdict verdict;
} search;

static void watch(glp_tree *tree, void *context)
{
    search *s = context;
    glp_prob *problem = glp_ios_get_prob(tree);
    const int best = glp_ios_best_node(tree), pivots = glp_get_it_cnt(problem);
    if (best)
        s->verdict.bound =
            rb_max(s->verdict.bound, glp_ios_node_bound(tree, best) * s->cost_unit - s->offset);
    s->limits->work += (1 + pivots - s->pivots) * (2000 + 2.0 * glp_get_num_nz(problem));
    s->pivots = pivots;
    if (rb_poll(s->limits))
        glp_ios_terminate(tree);
}

static glp_prob *load(search *s)
{
    const rb_model *model = s->model;
    rb_open_glpk_problem(s->scratch, &s->problem);
    glp_prob *problem = s->problem;
    s->cost_unit = ldexp(1, rb_typical_exponent(s->costs, model->columns) - 4);
    glp_set_obj_coef(problem, 0, s->offset / s->cost_unit);
    for (int j = 0; j < model->columns; j++) {
        const double lower = model->integer[j] ? ceil(model->lower[j] - 1e-9) : model->lower[j];
        const double upper = model->integer[j] ? floor(model->upper[j] + 1e-9) : model->upper[j];
        glp_add_cols(problem, 1);
        glp_set_col_bnds(problem, j + 1, rb_glpk_bound_type(lower, upper), lower, upper);
        glp_set_col_kind(problem, j + 1, model->integer[j] ? GLP_IV : GLP_CV);
        glp_set_obj_coef(problem, j + 1, s->costs[j] / s->cost_unit);
    }
    for (int i = 0; i < model->by_row.lines; i++) {
        const double lower = model->row_lower[i], upper = model->row_upper[i];
        glp_add_rows(problem, 1);
        glp_set_row_bnds(problem, i + 1, rb_glpk_bound_type(lower, upper), lower, upper);
        rb_glpk_set_line(s->scratch, problem, glp_set_mat_row, i, rb_line(&model->by_row, i));
    }
    if (model->by_row.entries < RB_GLPK_MOST_SCALED)
        glp_scale_prob(problem, GLP_SF_GM | GLP_SF_EQ | GLP_SF_2N);
    return problem;
}

static void branch_and_cut(void *context)
{
    search *s = context;
    rb_glpk_verdict *verdict = &s->verdict;
    glp_prob *problem = load(s);
    glp_smcp simplex;
    glp_init_smcp(&simplex);
    const rb_lp_status relaxed = rb_glpk_simplex(problem, s->limits, &simplex);
    if (relaxed != RB_LP_OPTIMAL) {
        verdict->status = relaxed;
        return;
    }
    glp_iocp settings;
    glp_init_iocp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.tol_int = 1e-9;
    settings.tol_obj = 1e-10;
    settings.mip_gap = s->gap;
    settings.mir_cuts = settings.cov_cuts = GLP_ON;
    settings.cb_func = watch;
    settings.cb_info = s;
    s->pivots = glp_get_it_cnt(problem);
    const int code = glp_intopt(problem, &settings), status = glp_mip_status(problem);
    if (status == GLP_OPT || status == GLP_FEAS) {
        const double value = glp_mip_obj_val(problem) * s->cost_unit;
        verdict->x = RB_NEW(s->pool, double, s->model->columns);
        for (int j = 0; j < s->model->columns; j++)
            verdict->x[j] = glp_mip_col_val(problem, j + 1);
        const double unproved = code == GLP_EMIPGAP ? s->gap * fabs(value) : code ? INFINITY : 0;
        verdict->bound = rb_max(rb_min(verdict->bound, value - s->offset), value - unproved - s->offset);
    }
    verdict->status = code == GLP_ESTOP             ? RB_LP_STOPPED
                      : code && code != GLP_EMIPGAP ? RB_LP_FAILED
                      : status == GLP_NOFEAS        ? RB_LP_INFEASIBLE
                                                    : RB_LP_OPTIMAL;
}

rb_glpk_verdict rb_glpk_mip(rb_pool *pool, rb_limits *limits, const rb_model *model, const double *costs,
                            double offset, double gap)
{
    search s = {
        pool, rb_pool_open(pool), limits, model, costs, offset, gap, .verdict = {RB_LP_FAILED, -INFINITY}};
    rb_error error;
    /* Its search fails its own assertions on some badly scaled models. */
    if (!rb_guard(pool, branch_and_cut, &s, &error))
        s.verdict = (rb_glpk_verdict){RB_LP_FAILED, -INFINITY};
    if (rb_is_badly_scaled(model, costs) && s.verdict.status != RB_LP_UNBOUNDED)
        s.verdict = (rb_glpk_verdict){RB_LP_FAILED, -INFINITY, s.verdict.x};
    rb_pool_close(s.scratch);
    return s.verdict;
}
