/* "Infeasible" and "unbounded" come with no certificate. So before a result says either, it is confirmed:
 * by an argument that needs no search, or by another engine. */
#include "engines/glpk/mip.h"
#include "engines/highs/highs.h"
#include "methods/conflict.h"
#include "methods/game.h"
#include "methods/portfolio/portfolio.h"
#include "verify/verify.h"

#include <math.h>

/* Each further engine gets this multiple of our own work, and at least so much. Another search can need for
 * ever where ours needed one cut. */
static const double CONFIRMING = 10, LEAST_FOR_GLPK = 2e8, LEAST_FOR_HIGHS = 5e9;

static void solve_by_glpk(rb_run *run)
{
    rb_pool *scratch = rb_pool_open(run->pool);
    rb_external_model external = rb_external_model_of(scratch, run);
    const rb_glpk_verdict verdict = rb_glpk_mip(
        scratch, run->limits, &external.model, external.costs,
        rb_sense(run->instance.problem) * run->instance.problem->offset, 0.98 * run->instance.options->gap);
    if (verdict.x)
        rb_offer_external_point(&external, verdict.x);
    run->dual.unbounded |= verdict.status == RB_LP_UNBOUNDED;
    if (verdict.status == RB_LP_INFEASIBLE && !run->incumbent.found)
        rb_raise_bound(run, INFINITY);
    else if (verdict.bound <= run->incumbent.value + rb_gap_tolerance(run))
        rb_raise_bound(run, rb_min(verdict.bound, run->incumbent.value));
    rb_pool_close(scratch);
}

void rb_solve_externally(rb_run *run)
{
    if (rb_external_obstacle(run->instance.problem, run->instance.set) || run->instance.options->expected)
        return;
    /* Neither engine takes a model without columns. */
    if (!run->instance.problem->variables) {
        if (rb_broken_row(&run->instance.problem->model, NULL, 0) < 0)
            rb_offer(run, (rb_sparse){0});
        rb_raise_bound(run, run->incumbent.value);
        return;
    }
    rb_finish_race(rb_start_race(run));
    if (!(run->limits->barred & RB_GLPK) && !rb_is_settled(run))
        solve_by_glpk(run);
}

static bool holds_once_rounded(rb_pool *pool, const rb_model *model, const double *given)
{
    double *x = RB_NEW(pool, double, model->columns);
    for (int j = 0; j < model->columns; j++)
        x[j] = rb_min(rb_max(model->integer[j] ? floor(given[j] + 0.5) : given[j], model->lower[j]),
                      model->upper[j]);
    return rb_broken_row(model, x, 1e-9) < 0;
}

/* By an exact argument, or by GLPK. A conflict that it can meet after all gives way to all the rows. */
static bool is_conflict_confirmed(rb_run *run, rb_pool *pool, rb_conflict *conflict)
{
    rb_limits *limits = run->limits;
    const rb_model part = rb_model_of_rows(pool, &run->instance.problem->model, conflict->rows);
    if (rb_has_empty_range(&run->instance.problem->model) || rb_hopeless_row(&part) >= 0)
        return true;
    rb_lp *lp = rb_lp_create(pool, limits, &part, 0);
    rb_anchor_costs(&part, lp->costs);
    if (rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) == RB_LP_INFEASIBLE &&
        rb_refutes(pool, &part, lp->multipliers))
        return true;
    if (limits->barred & RB_GLPK || !part.columns ||
        conflict->rows.count == run->instance.problem->model.by_row.lines)
        return false;
    limits->work_limit = limits->work + LEAST_FOR_GLPK;
    const rb_glpk_verdict verdict =
        rb_glpk_mip(pool, limits, &part, RB_NEW(pool, double, part.columns), 0, 0);
    limits->work_limit = 0;
    if (verdict.x && holds_once_rounded(pool, &part, verdict.x))
        *conflict = rb_all_rows(run->pool, &run->instance.problem->model);
    return verdict.status == RB_LP_INFEASIBLE;
}

/* Each of these is true if the engine agrees, or has found a solution. */

static bool ask_glpk(rb_external_model *external, double work)
{
    rb_limits *limits = external->run->limits;
    if (limits->barred & RB_GLPK)
        return false;
    limits->work_limit = limits->work + work;
    const rb_glpk_verdict verdict =
        rb_glpk_mip(external->pool, limits, &external->model, external->costs, 0, 0);
    limits->work_limit = 0;
    return verdict.x ? rb_offer_external_point(external, verdict.x) : verdict.status == RB_LP_INFEASIBLE;
}

static bool ask_highs(rb_external_model *external, double work)
{
    rb_highs *highs = rb_highs_start(external->pool, external->run->limits, &external->model, external->costs,
                                     (rb_highs_task){0});
    if (!highs)
        return false;
    rb_highs_give_order(highs, work, NULL);
    for (;;) {
        const rb_highs_message message = rb_highs_listen(highs, rb_highs_patience(highs));
        if (message.news == RB_HIGHS_SOLUTION && rb_offer_external_point(external, message.x))
            return true;
        if ((message.news != RB_HIGHS_PROGRESS && message.news != RB_HIGHS_SOLUTION) ||
            rb_time_is_up(external->run->limits))
            return message.news == RB_HIGHS_INFEASIBLE;
    }
}

static rb_external_model model_without_costs(rb_pool *pool, rb_run *run)
{
    return (rb_external_model){pool, run, run->instance.problem->model,
                               RB_NEW(pool, double, run->instance.problem->variables)};
}

static void find_externally(rb_run *run)
{
    rb_pool *scratch = rb_pool_open(run->pool);
    rb_external_model external = model_without_costs(scratch, run);
    if ((ask_highs(&external, INFINITY) || ask_glpk(&external, INFINITY)) && !run->incumbent.found)
        run->dual.bound = INFINITY;
    rb_pool_close(scratch);
}

static void confirm_infeasible(rb_run *run, rb_conflict *conflict)
{
    if (run->dual.is_confirmed || rb_has_lazy_rows(run->instance.problem) ||
        !run->instance.problem->algorithms->is_general || rb_time_is_up(run->limits))
        return;
    rb_pool *scratch = rb_pool_open(run->pool);
    const double work = CONFIRMING * run->limits->work;
    rb_external_model external = model_without_costs(scratch, run);
    run->dual.bound = -INFINITY;
    /* GLPK needs no process, and HiGHS is the stronger. */
    bool is_answered = is_conflict_confirmed(run, scratch, conflict) || ask_glpk(&external, LEAST_FOR_GLPK);
    is_answered = is_answered || ask_highs(&external, work + LEAST_FOR_HIGHS);
    if (!is_answered && work > LEAST_FOR_GLPK)
        ask_glpk(&external, work);
    rb_pool_close(scratch);
    if (!run->incumbent.found)
        run->dual.bound = INFINITY;
    else if (!run->dual.unbounded && run->method.seeks_optimum)
        rb_solve_externally(run);
}

void rb_confirm_unbounded(rb_run *run)
{
    rb_sparse scenario = {0};
    if (rb_time_is_up(run->limits))
        return;
    run->dual.unbounded = false;
    if (!rb_bounding_scenario(run, &scenario))
        return;
    /* No direction was found along which the cost falls for ever, and no engine's word will do instead. */
    rb_solve_externally(run);
    run->dual.unbounded = false;
}

/* An unbounded relaxation leaves open whether there is any solution. */
static void settle_feasibility(rb_run *run)
{
    if (run->limits->barred & RB_BUILTIN) {
        find_externally(run);
        return;
    }
    const double *nothing = RB_NEW(run->pool, double, run->instance.problem->variables);
    const rb_answer answer = rb_optimize(run, &(rb_query){.costs = nothing, .cutoff = INFINITY});
    run->incumbent.found = answer.found;
    run->dual.bound = !answer.found && answer.bound == INFINITY ? INFINITY : -INFINITY;
}

void rb_confirm_verdict(rb_run *run, rb_conflict *conflict, double least_work)
{
    if (run->dual.unbounded)
        rb_confirm_unbounded(run);
    if (run->dual.unbounded && !run->incumbent.found)
        settle_feasibility(run);
    if (!run->incumbent.found && run->dual.bound == INFINITY) {
        *conflict = rb_find_conflict(run, least_work);
        confirm_infeasible(run, conflict);
    }
}
