#include "methods/dualized.h"
#include "methods/portfolio/portfolio.h"
#include "methods/theta.h"

#include <math.h>

const char *rb_outside_obstacle(const rb_problem *problem, const rb_set *set)
{
    if (!problem->type->has_rows)
        return "this type of problem has no rows";
    if (set->has_ellipsoid)
        return "an ellipsoid is not linear";
    return NULL;
}

static void let_best_in(const rb_run *run, rb_pool *pool, rb_learned *learned)
{
    const rb_model *model = &run->problem->model;
    const double *x = rb_dense_of(pool, run->best, model->columns);
    for (int j = 0; j < model->columns; j++)
        if (x[j] != (learned->fixed[j] == RB_AT_LOWER ? model->lower[j] : model->upper[j]))
            learned->fixed[j] = RB_FREE;
    if (learned->has_range) {
        const double theta = run->set->type->worst_case(pool, run->set, run->best).theta[0];
        learned->low = rb_min(learned->low, theta);
        learned->high = rb_max(learned->high, theta);
    }
}

rb_outside_model rb_model_for_outside(rb_pool *pool, rb_run *run)
{
    rb_learned learned = {.fixed = rb_initial_fixings(pool, run->problem), .elsewhere = INFINITY};
    if (run->search && run->found) {
        run->share_learned(run->search, &learned);
        let_best_in(run, pool, &learned);
    }
    const rb_model nominal = rb_fixed_model(pool, &run->problem->model, learned.fixed);
    rb_outside_model outside = {pool, run, .elsewhere = learned.elsewhere};
    const rb_set set = learned.has_range
                           ? rb_set_for_range(pool, run->set, learned.low, learned.high, &outside.constant)
                           : *run->set;
    const rb_dualized whole = rb_dualize(pool, &nominal, &set, true);
    outside.model = whole.model;
    outside.costs = whole.costs;
    return outside;
}

/* The best point with the integer columns of x, which has the problem's columns at least. Or NULL. */
static const double *refitted(rb_outside_model *outside, const double *x)
{
    if (!outside->lp) {
        outside->lp = rb_lp_create(outside->pool, outside->run->clock, &outside->model, 0);
        outside->lp->costs = outside->costs;
    }
    rb_lp *lp = outside->lp;
    for (int j = 0; j < outside->run->problem->variables; j++)
        if (lp->model.integer[j])
            lp->model.lower[j] = lp->model.upper[j] = rb_min(
                rb_max(x[j], ceil(outside->model.lower[j] - 1e-9)), floor(outside->model.upper[j] + 1e-9));
    for (int tries = 0; tries < 2; tries++) {
        lp->is_strict = tries;
        if (rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) != RB_LP_OPTIMAL)
            break;
        if (rb_broken_row(&outside->run->problem->model, lp->x, 1e-7) < 0)
            return lp->x;
    }
    return NULL;
}

bool rb_offer_outside_point(rb_outside_model *outside, const double *given)
{
    rb_run *run = outside->run;
    const rb_model *model = &run->problem->model;
    rb_pool *scratch = rb_pool_open(outside->pool);
    double *x = RB_NEW(scratch, double, model->columns);
    bool is_pure = true, is_finite = true;
    for (int j = 0; j < model->columns; j++) {
        is_finite &= fabs(given[j]) < RB_LARGEST_NUMBER;
        is_pure &= model->integer[j];
        x[j] = rb_min(rb_max(given[j], model->lower[j]), model->upper[j]);
        x[j] = model->integer[j] ? floor(x[j] + 0.5) + 0.0 : x[j];
    }
    /* Its continuous columns may lean on tolerances that are wider than ours. */
    const double *mended =
        !is_finite || is_pure || rb_broken_row(model, x, 1e-11) < 0 ? NULL : refitted(outside, x);
    rb_sparse solution = rb_sparse_of(scratch, mended ? mended : x, model->columns);
    if (run->problem->type->arrange && is_finite && rb_broken_row(model, x, 1e-7) < 0)
        run->problem->type->arrange(scratch, run->problem, &solution);
    const bool passes = is_finite && (mended || rb_broken_row(model, x, 1e-7) < 0) &&
                        !rb_solution_fault(scratch, run->problem, solution);
    if (passes)
        rb_offer(run, solution);
    rb_pool_close(scratch);
    return passes;
}

const double *rb_best_as_outside_point(rb_outside_model *outside)
{
    const rb_run *run = outside->run;
    double *x = rb_dense_of(outside->pool, run->best, run->problem->variables);
    const double *point = refitted(outside, x);
    rb_free(outside->pool, x);
    return point;
}
