/* Chooses the fastest exact algorithm for the job. */
#include "methods/method.h"

/* Boxes of θ multiply with each row; beyond this many, the dualized model is faster. */
enum { MOST_SEARCHED_ROWS = 3 };

static void run_auto(rb_run *run)
{
    const rb_problem *problem = run->problem;
    const rb_set *set = run->set;
    const bool few_rows =
        set->rows.lines <= MOST_SEARCHED_ROWS || !(problem->type->has_rows || problem->obeys_fixings);
    run->seeks_optimum = true;
    run->ratio = problem->oracle_ratio;
    if (run->options->expected)
        rb_best_strategy(run);
    else if (few_rows && !rb_theta_search.obstacle(run->pool, problem, set))
        rb_theta_search.run(run);
    else if (rb_variance_search_applies(problem, set))
        rb_variance_search(run);
    else if (!problem->type->has_rows || (problem->obeys_fixings && set->has_ellipsoid))
        rb_oracle_search(run);
    else
        rb_model_search(run);
}

const rb_method rb_auto = {"auto", true, NULL, run_auto};
