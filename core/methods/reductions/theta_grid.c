/* Calls the oracle for every θ on a geometric grid. Rounding the best θ up to the grid costs a share ε of
 * b·θ, and the grid's lowest values add at most ε times the optimum. */
#include "methods/reductions/reductions.h"
#include "methods/theta.h"

#include <math.h>

enum { MOST_ROWS = 4 };

typedef struct {
    rb_run *run;
    double *costs, theta[MOST_ROWS];
    double nominal; /* a bound on c·x */
    double lowest;  /* the least b_i·θ_i above 0 */
} grid;

static rb_answer call_oracle(grid *g, const double *costs, double constant)
{
    rb_run *run = g->run;
    const rb_answer answer =
        rb_optimize(run, &(rb_query){.costs = costs, .cutoff = run->incumbent.value - constant});
    run->dual.unbounded |= answer.unbounded;
    if (answer.found)
        rb_offer(run, answer.x);
    return answer;
}

/* Walks the rows from `row` on; `spent` is b·θ over the earlier ones. */
static void walk(grid *g, int row, double spent)
{
    rb_run *run = g->run;
    const rb_set *set = run->instance.set;
    if (row == set->shape.rows.lines) {
        for (int j = 0; j < set->map.variables; j++)
            g->costs[j] =
                set->map.base[j] +
                set->shape.max_delta[j] * rb_max(1 - rb_dot(rb_line(&set->shape.columns, j), g->theta), 0);
        call_oracle(g, g->costs, spent);
        return;
    }
    const double limit = set->shape.limits[row], largest = rb_largest_theta(set, row);
    for (double theta = 0; !rb_poll(run->limits);) {
        /* From here on, b·θ and the nominal cost alone exceed the best solution. */
        if (spent + theta * limit + g->nominal >= run->incumbent.value)
            return;
        g->theta[row] = theta;
        walk(g, row + 1, spent + theta * limit);
        if (theta >= largest)
            return;
        theta = theta > 0 ? theta * (1 + run->instance.options->epsilon) : g->lowest / limit;
    }
}

static void run_theta_grid(rb_run *run)
{
    const rb_set *set = run->instance.set;
    grid g = {.run = run, .costs = RB_NEW(run->pool, double, set->map.variables)};
    g.nominal = call_oracle(&g, set->map.base, 0).bound;
    rb_raise_bound(run, g.nominal);
    if (!run->incumbent.found || run->dual.unbounded || !isfinite(g.nominal))
        return;

    /* A best solution either has no uncertain cost, and θ = 0 finds it, or costs at least the least reach. */
    double least_reach = INFINITY;
    for (int j = 0; j < set->map.variables; j++)
        least_reach =
            set->shape.max_delta[j] > 0 ? rb_min(least_reach, set->shape.max_delta[j]) : least_reach;
    const bool proved = rb_is_nonnegative_minimization(run);
    const double floor = proved ? rb_max(g.nominal, least_reach) : least_reach;
    g.lowest = run->instance.options->epsilon * floor / rb_max(set->shape.rows.lines, 1);
    walk(&g, 0, 0);
    if (proved)
        run->method.ratio = run->instance.problem->oracle_ratio * (1 + 5 * run->instance.options->epsilon);
}

static const char *obstacle(rb_pool *pool, const rb_problem *problem, const rb_set *set)
{
    return rb_theta_obstacle(pool, problem, set, MOST_ROWS);
}

const rb_method rb_theta_grid = {"theta_grid", false, obstacle, run_theta_grid};
