/* In exact arithmetic, a reduced cost of 1e-17 that points where its variable has no bound makes the dual
 * bound -∞. The simplex leaves just such noise on basic variables. So we perturb their costs slightly
 * before solving, which puts the true reduced costs on the safe side of 0. A variable that can grow for
 * ever at no cost is left alone, since the program would become unbounded. */
#include "methods/prover/program.h"

/* The perturbation in a proof of infeasibility, for multipliers of at most 1. */
static const double PERTURBATION = 1e-7;

/* The directions in which a point can go for ever, each at most 1 long, perhaps at no nominal cost. */
static rb_lp *program_of_directions(rb_prover *p, rb_pool *pool, bool has_costs)
{
    rb_model cone = rb_recession_cone(pool, &p->run->instance.problem->model);
    for (int j = 0; has_costs && j < cone.columns; j++)
        if (cone.lower[j] < cone.upper[j] && p->run->instance.set->map.base[j] != 0)
            rb_matrix_add(pool, &cone.by_row, j, p->run->instance.set->map.base[j]);
    rb_model_end_row(pool, &cone, -INFINITY, 0);
    return rb_lp_create(pool, p->run->limits, &cone, 0);
}

/* Per variable, 1 if no such direction moves it. */
static signed char *find_perturbation_signs(rb_prover *p, bool has_costs)
{
    const int n = p->run->instance.problem->variables;
    rb_pool *scratch = rb_pool_open(p->pool);
    rb_lp *lp = program_of_directions(p, scratch, has_costs);
    signed char *may_lean = RB_NEW(p->pool, signed char, n);
    for (int j = 0; j < n; j++) {
        lp->costs[j] = -(lp->model.lower[j] + lp->model.upper[j]);
        may_lean[j] = 1;
    }
    for (bool has_moved = true; has_moved && rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) == RB_LP_OPTIMAL;) {
        has_moved = false;
        for (int j = 0; j < n; j++)
            if (may_lean[j] && fabs(lp->x[j]) > 1e-7) {
                has_moved = true;
                lp->costs[j] = may_lean[j] = 0;
            }
    }
    rb_pool_close(scratch);
    return may_lean;
}

int rb_perturbation_sign(rb_prover *p, int j, bool has_costs)
{
    const int side = !!isinf(p->parts->upper[j]) - !!isinf(p->parts->lower[j]);
    if (side && !p->perturbation_signs[has_costs])
        p->perturbation_signs[has_costs] = find_perturbation_signs(p, has_costs);
    return side ? side * p->perturbation_signs[has_costs][j] : 0;
}

/* The program's own rows, each of which may be missed at a cost of 1 for its largest entry. */
static rb_lp *elastic_program(rb_program *g)
{
    const rb_model *rigid = &g->lp->model;
    rb_model model = {0};
    for (int c = 0; c < g->own; c++)
        rb_model_add_column(g->pool, &model, -INFINITY, INFINITY, false);
    for (int i = 0; i < g->first_reply; i++) {
        const rb_sparse row = g->origins[i].row >= 0 ? rb_line(&rigid->by_row, i) : (rb_sparse){0};
        const double largest = row.count ? rb_largest_entry(row) : 1;
        rb_matrix_add_scaled(g->pool, &model.by_row, 1, row);
        for (int sign = -1; g->origins[i].row >= 0 && sign <= 1; sign += 2)
            if (isfinite(sign > 0 ? rigid->row_lower[i] : rigid->row_upper[i]))
                rb_matrix_add(g->pool, &model.by_row,
                              rb_model_add_column(g->pool, &model, 0, INFINITY, false), sign * largest);
        rb_model_end_row(g->pool, &model, g->origins[i].row >= 0 ? rigid->row_lower[i] : 0,
                         g->origins[i].row >= 0 ? rigid->row_upper[i] : INFINITY);
    }
    rb_lp *lp = rb_lp_create(g->pool, g->lp->limits, &model, 0);
    for (int c = g->own; c < model.columns; c++)
        lp->costs[c] = 1;
    return lp;
}

static bool refutes(rb_program *g, const double *multipliers, int rows)
{
    g->multipliers.count = 0;
    for (int i = 0; i < rows; i++)
        if (multipliers[i] != 0 && g->origins[i].row >= 0)
            rb_push(&g->multipliers, g->origins[i].row, multipliers[i]);
    return rb_write_step(g->p, (rb_step){ROBUSTD_CLOSE, .vector = g->multipliers, .is_empty = true});
}

bool rb_close_as_empty(rb_program *g)
{
    if (refutes(g, g->lp->multipliers, g->lp->model.by_row.lines))
        return true;
    if (!g->p->has_open_variables)
        return false;
    rb_lp *lp = g->elastic = g->elastic ? g->elastic : elastic_program(g);
    for (int c = 0; c < g->own; c++) {
        lp->model.lower[c] = g->lp->model.lower[c];
        lp->model.upper[c] = g->lp->model.upper[c];
        lp->costs[c] = -PERTURBATION * rb_perturbation_sign(g->p, g->variables[c], false);
    }
    lp->is_dual_strict = true;
    return rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) == RB_LP_OPTIMAL &&
           refutes(g, lp->multipliers, g->first_reply);
}
