/* Closes a part whose integer variables are all fixed, but whose program's bound fell short. Its best
 * solution is then within rounding of the target, so the multipliers need more care. */
#include "methods/prover/program.h"

/* Cost perturbations to try: from above the usual one, down to one that only a strict solve resolves. */
static const double LEANS[] = {1e-10, 1e-12, 0, 3e-8, 1e-5};

/* Closes the part, or else raises `reached` to what the step shows. */
static bool closes(rb_prover *p, rb_step step, double *reached)
{
    if (rb_write_step(p, step))
        return true;
    step.vector = p->has_free_variables ? rb_cancel_free_variables(p, p->pool, &step) : step.vector;
    rb_calculate(p->parts->arithmetic, true);
    const rb_bounding found =
        isfinite(p->target) ? rb_bound_part(p->parts, &step) : (rb_bounding){.infinity = -1};
    if (!found.fault && !found.infinity)
        *reached = rb_max(*reached, rb_real_roughly(found.least) + rb_real_roughly(found.constant));
    return false;
}

/* With no variable left, that is exact. */
static bool closes_by_worst_case(rb_program *g, double *reached)
{
    const rb_set *set = g->p->run->instance.set;
    rb_sparse scenario = rb_maximize(g->pool, &set->shape, rb_exposure(g->pool, set, g->held)).scenario;
    rb_pull_inside(g->pool, &set->shape, &scenario);
    return closes(g->p, (rb_step){ROBUSTD_CLOSE, .scenario = scenario, .has_scenario = true}, reached);
}

void rb_close_leaf(const rb_program *wide)
{
    rb_prover *p = wide->p;
    rb_program *g = rb_program_of_part(p, wide->by_boxes);
    double reached = -INFINITY;
    bool is_closed = !g->own && closes_by_worst_case(g, &reached);
    g->lp->is_strict = g->lp->is_dual_strict = true;
    for (int k = 0; !is_closed && k < (p->has_open_variables ? RB_COUNT(LEANS) : 1) && rb_may_go_on(p); k++) {
        g->perturbation = LEANS[k];
        rb_price_program(g);
        is_closed = rb_try_to_close(g);
        if (!is_closed && g->status == RB_LP_OPTIMAL)
            rb_meet_point(p, rb_point_of(g, true));
        if (!is_closed && g->status != RB_LP_INFEASIBLE && g->status != RB_LP_FAILED)
            is_closed = closes(p, rb_bounding_of(g, ROBUSTD_CLOSE), &reached);
    }
    if (!is_closed)
        rb_get_stuck(p, reached);
    rb_pool_close(g->pool);
}
