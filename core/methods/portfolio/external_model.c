#include "methods/portfolio/portfolio.h"
#include "methods/theta.h"
#include "sets/cliques.h"
#include "sets/dualized.h"

#include <math.h>

const char *rb_external_obstacle(const rb_problem *problem, const rb_set *set)
{
    if (!problem->type->has_rows)
        return "this type of problem has no rows";
    if (rb_has_lazy_rows(problem))
        return "this type of problem has too many rows to list";
    if (!rb_has_linear_dual(&set->shape))
        return "an ellipsoid is not linear";
    return NULL;
}

static void let_best_in(const rb_run *run, rb_pool *pool, rb_open_region *region)
{
    const rb_model *model = &run->instance.problem->model;
    const double *x = rb_dense_of(pool, run->incumbent.x, model->columns);
    for (int j = 0; j < model->columns; j++)
        if (x[j] != (region->fixed[j] == RB_AT_LOWER ? model->lower[j] : model->upper[j]))
            region->fixed[j] = RB_FREE;
    if (region->has_range) {
        const double theta = rb_maximize(pool, &run->instance.set->shape, run->incumbent.x).theta[0];
        region->low = rb_min(region->low, theta);
        region->high = rb_max(region->high, theta);
    }
}

rb_external_model rb_external_model_of(rb_pool *pool, rb_run *run)
{
    rb_open_region region = {.fixed = rb_initial_fixings(pool, run->instance.problem), .elsewhere = INFINITY};
    if (run->active.search && run->incumbent.found) {
        run->active.narrow(run->active.search, &region);
        let_best_in(run, pool, &region);
    }
    const rb_model nominal = rb_fixed_model(pool, &run->instance.problem->model, region.fixed);
    rb_external_model external = {pool, run, .elsewhere = region.elsewhere};
    rb_set set = *run->instance.set;
    if (region.has_range) {
        set = rb_set_for_range(pool, &set, region.low, region.high, &external.constant);
        set = rb_set_with_cliques_merged(pool, &set, &nominal);
    }
    const rb_dualized dualized = rb_dualize(pool, &nominal, &set, true);
    external.model = dualized.model;
    external.costs = dualized.costs;
    return external;
}

/* The best point with the integer columns of x, which has the problem's columns at least. Or NULL. */
static const double *refitted(rb_external_model *external, const double *x)
{
    if (!external->lp) {
        external->lp = rb_lp_create(external->pool, external->run->limits, &external->model, 0);
        external->lp->costs = external->costs;
    }
    rb_lp *lp = external->lp;
    for (int j = 0; j < external->run->instance.problem->variables; j++)
        if (lp->model.integer[j])
            lp->model.lower[j] = lp->model.upper[j] = rb_min(
                rb_max(x[j], ceil(external->model.lower[j] - 1e-9)), floor(external->model.upper[j] + 1e-9));
    for (int tries = 0; tries < 2; tries++) {
        lp->is_strict = tries;
        if (rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) != RB_LP_OPTIMAL)
            break;
        if (rb_broken_row(&external->run->instance.problem->model, lp->x, 1e-7) < 0)
            return lp->x;
    }
    return NULL;
}

bool rb_offer_external_point(rb_external_model *external, const double *given)
{
    rb_run *run = external->run;
    const rb_model *model = &run->instance.problem->model;
    rb_pool *scratch = rb_pool_open(external->pool);
    double *x = RB_NEW(scratch, double, model->columns);
    bool is_finite = true;
    for (int j = 0; j < model->columns; j++) {
        is_finite &= fabs(given[j]) < RB_LARGEST_NUMBER;
        x[j] = rb_min(rb_max(given[j], model->lower[j]), model->upper[j]);
        x[j] = model->integer[j] ? floor(x[j] + 0.5) + 0.0 : x[j];
    }
    /* Its continuous columns may lean on tolerances that are wider than ours. */
    const double *mended = !is_finite || !rb_has_continuous(model) || rb_broken_row(model, x, 1e-11) < 0
                               ? NULL
                               : refitted(external, x);
    rb_sparse solution = rb_sparse_of(scratch, mended ? mended : x, model->columns);
    if (run->instance.problem->type->arrange && is_finite && rb_broken_row(model, x, 1e-7) < 0)
        run->instance.problem->type->arrange(scratch, run->instance.problem, &solution);
    const bool passes = is_finite && (mended || rb_broken_row(model, x, 1e-7) < 0) &&
                        !rb_solution_fault(scratch, run->instance.problem, solution);
    if (passes)
        rb_offer(run, solution);
    rb_pool_close(scratch);
    return passes;
}

const double *rb_incumbent_as_external_point(rb_external_model *external)
{
    const rb_run *run = external->run;
    double *x = rb_dense_of(external->pool, run->incumbent.x, run->instance.problem->variables);
    const double *point = refitted(external, x);
    rb_free(external->pool, x);
    return point;
}
