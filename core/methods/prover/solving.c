/* Solves the prover's program for the top part, and turns its multipliers into a step. */
#include "methods/prover/program.h"

/* An ellipsoid's replies are sought while one can still close this share of what is missing, and for so many
 * rounds where branching would help too. Beyond so many, the slack ones are dropped. Set on
 * grid.*.correlated. */
static const double WORTH_REPLYING = 0.5;
enum { FEW_ROUNDS = 8, MOST_ROUNDS = 2000, KEPT_REPLIES = 15 };

static void perturb_costs(rb_program *g)
{
    rb_lp *lp = g->lp;
    const double typical = ldexp(1, rb_typical_exponent(lp->costs, lp->model.columns));
    for (int c = 0; c < g->own; c++)
        lp->costs[c] -= rb_perturbation_sign(g->p, g->variables[c], true) * g->perturbation *
                        rb_max(typical, fabs(lp->costs[c]));
}

void rb_price_program(rb_program *g)
{
    rb_prover *p = g->p;
    const rb_box_costs box = g->by_boxes ? rb_price_box(p) : (rb_box_costs){0};
    const double *costs = g->by_boxes ? p->costs : p->run->instance.set->map.base;
    for (int c = 0; c < g->own; c++)
        g->lp->costs[c] = costs[g->variables[c]];
    /* Where no costs count, some keep the simplex from stalling on ties. */
    if (isinf(p->target))
        rb_anchor_costs(&g->lp->model, g->lp->costs);
    else if (p->has_open_variables)
        perturb_costs(g);
    g->constant = box.constant + rb_dot(g->held, costs);
    g->level = isinf(p->target) ? INFINITY : rb_closing_level(p, box.constant, box.has_integer_costs);
}

rb_sparse rb_point_of(const rb_program *g, bool rounded)
{
    rb_sparse *x = &g->p->point;
    rb_sparse_assign(x, g->held);
    for (int c = 0; c < g->own; c++) {
        const double value = rounded && g->lp->model.integer[c] ? floor(g->lp->x[c] + 0.5) : g->lp->x[c];
        if (value != 0)
            rb_push(x, g->variables[c], value);
    }
    return *x;
}

static const double INTEGRALITY = 1e-7;

bool rb_is_open(const rb_program *g, int c)
{
    const rb_parts *parts = g->p->parts;
    return g->lp->model.integer[c] && parts->lower[g->variables[c]] < parts->upper[g->variables[c]];
}

bool rb_lies_between(const rb_program *g, int c)
{
    const double x = g->lp->x[c];
    const rb_parts *parts = g->p->parts;
    return g->lp->model.integer[c] && x > parts->lower[g->variables[c]] &&
           x < parts->upper[g->variables[c]] && fabs(x - floor(x + 0.5)) > INTEGRALITY;
}

bool rb_has_fractional_point(const rb_program *g)
{
    for (int c = 0; c < g->own; c++)
        if (rb_lies_between(g, c))
            return true;
    return false;
}

/* The row: unit·z >= δ·Fᵀx. */
static void add_reply(rb_program *g, rb_pool *scratch, rb_sparse delta)
{
    const rb_set *set = g->p->run->instance.set;
    const double *dense = rb_dense_of(scratch, delta, set->shape.size);
    rb_sparse row = rb_sparse_new(scratch, g->own + 1);
    double held = 0;
    for (int c = 0; c < g->own; c++) {
        const double rise = rb_dot(rb_loads(set, &g->variables[c]), dense);
        if (rise != 0)
            rb_push(&row, c, -rise / g->unit);
    }
    for (int e = 0; e < g->held.count; e++)
        held += g->held.value[e] * rb_dot(rb_loads(set, &g->held.index[e]), dense);
    rb_push(&row, g->own, 1);
    delta = rb_sparse_copy(g->pool, delta);
    for (int e = 0; e < delta.count; e++)
        delta.value[e] /= g->unit;
    g->origins[g->lp->model.by_row.lines] = (rb_origin){-1, delta};
    rb_lp_add_row(g->lp, row, held / g->unit, INFINITY);
}

static bool has_new_reply(rb_program *g, int round)
{
    const rb_set *set = g->p->run->instance.set;
    rb_lp *lp = g->lp;
    const bool can_branch = rb_has_fractional_point(g);
    if (round >= (can_branch ? FEW_ROUNDS : MOST_ROUNDS))
        return false;
    rb_pool *scratch = rb_pool_open(g->pool);
    const rb_worst_case worst =
        rb_maximize(scratch, &set->shape, rb_exposure(scratch, set, rb_point_of(g, false)));
    const double gain = worst.value - g->unit * lp->x[g->own], missing = g->level - g->bound;
    bool is_new = gain > rb_max((can_branch ? WORTH_REPLYING : 0.9) * missing, 1e-11 * worst.value);
    if (is_new && lp->model.by_row.lines >= rb_min(lp->row_capacity, g->first_reply + KEPT_REPLIES))
        rb_drop_slack_rows(g, g->first_reply);
    is_new &= lp->model.by_row.lines < lp->row_capacity;
    if (is_new)
        add_reply(g, scratch, worst.scenario);
    rb_pool_close(scratch);
    return is_new;
}

static void solve_to(rb_program *g, double level, int pivot_limit, bool with_replies)
{
    with_replies &= !g->by_boxes && g->unit > 0;
    for (int round = 0;; round++) {
        g->status = rb_lp_solve(g->lp, level - g->constant, pivot_limit);
        g->bound = g->status == RB_LP_FAILED ? -INFINITY : g->lp->bound + g->constant;
        if (g->status != RB_LP_OPTIMAL || !with_replies || g->bound >= level || !has_new_reply(g, round))
            return;
    }
}

static void take_bounds(rb_program *g)
{
    const rb_parts *parts = g->p->parts;
    for (int c = 0; c < g->own; c++) {
        g->lp->model.lower[c] = parts->lower[g->variables[c]];
        g->lp->model.upper[c] = parts->upper[g->variables[c]];
    }
}

void rb_solve_program(rb_program *g, int pivot_limit, bool with_replies)
{
    if (pivot_limit == RB_ANY_PIVOTS)
        take_bounds(g);
    solve_to(g, g->level, pivot_limit, with_replies);
}

rb_step rb_bounding_of(rb_program *g, robustd_step_kind kind)
{
    const rb_set *set = g->p->run->instance.set;
    double *delta = g->by_boxes ? NULL : RB_NEW(g->pool, double, set->shape.size);
    g->multipliers.count = 0;
    for (int i = 0; i < g->lp->model.by_row.lines; i++) {
        const double multiplier = g->lp->multipliers[i];
        if (multiplier != 0 && g->origins[i].row >= 0)
            rb_push(&g->multipliers, g->origins[i].row, multiplier);
        else if (multiplier > 0 && delta)
            rb_add_scaled(delta, multiplier, g->origins[i].delta);
    }
    if (delta) {
        rb_sparse_gather(&g->scenario, delta, set->shape.size);
        rb_pull_inside(g->pool, &set->shape, &g->scenario);
        rb_free(g->pool, delta);
    }
    return (rb_step){kind, .vector = g->multipliers, .scenario = g->scenario, .has_scenario = !g->by_boxes};
}

static bool closes(rb_program *g)
{
    if (g->status == RB_LP_INFEASIBLE)
        return rb_close_as_empty(g);
    return g->bound >= g->level &&
           rb_write_bounding(g->p, rb_bounding_of(g, ROBUSTD_CLOSE), g->bound - g->level);
}

bool rb_try_to_close(rb_program *g)
{
    rb_solve_program(g, RB_ANY_PIVOTS, true);
    if (closes(g))
        return true;
    if (g->status != RB_LP_CUT_OFF)
        return false;
    /* The checker allows the rows more than the simplex does, and a solve that is cut off ends anywhere. */
    solve_to(g, INFINITY, RB_ANY_PIVOTS, false);
    return closes(g);
}
