/* The default method. It chooses the fastest exact algorithm for the job, and stops only at the gap, the
 * time limit or a cancel. */
#include "methods/portfolio/portfolio.h"
#include "methods/robust_constraints/robust_constraints.h"
#include "methods/theta.h"

/* It asks the oracle some hundreds of times. */
static bool suits_level_search(const rb_problem *problem, const rb_set *set)
{
    return set->shape.rows.lines > 1 && problem->oracle_ratio == 1 &&
           (problem->algorithms->is_integral || problem->algorithms->is_quick);
}

/* The algorithms that see the problem only through its oracle. False if none applies. */
static bool search_by_oracle(rb_run *run)
{
    const rb_problem *problem = run->instance.problem;
    const rb_set *set = run->instance.set;
    /* Boxes of several θ are closed by listing their solutions, which continuous variables make endless. */
    const bool few_rows =
        set->shape.rows.lines <= (rb_has_continuous(&problem->model) ? 1 : RB_MOST_SEARCHED_ROWS) ||
        !(problem->type->has_rows || problem->obeys_fixings);
    if (suits_level_search(problem, set) && rb_level_search(run))
        return true;
    if (few_rows && !rb_theta_search.obstacle(run->pool, problem, set))
        rb_theta_search.run(run);
    else if (rb_convex_search_applies(problem, set))
        rb_convex_search(run);
    else if (rb_variance_search_applies(problem, set))
        rb_variance_search(run);
    else if (!problem->type->has_rows || (problem->obeys_fixings && !rb_has_linear_dual(&set->shape)))
        rb_oracle_search(run);
    else
        return false;
    return true;
}

static void search(rb_run *run)
{
    const rb_problem *problem = run->instance.problem;
    /* Rounding can leave one of those short of a gap that branching on every variable still reaches. */
    if (search_by_oracle(run) && rb_is_settled(run))
        return;
    if (problem->type->has_rows)
        rb_model_search(run);
    else if (problem->obeys_fixings)
        rb_oracle_search(run);
}

static void run_auto(rb_run *run)
{
    run->method.seeks_optimum = true;
    run->method.ratio = run->instance.problem->oracle_ratio;
    if (rb_conic_search_applies(run)) {
        rb_conic_search(run);
        if (run->incumbent.found && rb_is_settled(run))
            return;
    }
    if (rb_has_logic(run->instance.problem)) {
        rb_search_with_logic(run);
    } else if (run->instance.rows->count) {
        rb_search_with_rows(run);
    } else if (rb_needs_mixing(run)) {
        rb_best_strategy(run, rb_optimize);
    } else if (run->limits->barred & RB_BUILTIN) {
        run->method.name = "dualized_model";
        rb_solve_externally(run);
    } else {
        rb_race *race = rb_start_race(run);
        search(run);
        rb_finish_race(race);
    }
}

const rb_method rb_auto = {"auto", true, NULL, run_auto, .breaks_ties = true};
