/* Branch and cut on one model of the whole robust problem: the dualized one, or for an ellipsoid an outer
 * approximation, which learns the scenarios that matter as rows  z >= δ·Fᵀx. */
#include "methods/game.h"
#include "methods/run_callbacks.h"
#include "methods/search/mixing.h"

#include <math.h>
#include <string.h>

/* The share of the gap below which a cut costs more than it saves; set on the covers with regions. */
static const double LEAST_MIXING_GAIN = 0.03;

typedef struct {
    rb_run_callbacks link;
    rb_run *run;
    rb_pool *pool;
    double *costs; /* under the last scenario */
    rb_sparse row;
    const signed char *fixed;
    rb_mixing *mixing;
    double unit; /* of z, so that the rows are unitless */
} search;

static void narrow_to_open_region(const void *context, rb_open_region *region)
{
    const search *s = context;
    memcpy(region->fixed, s->fixed, (size_t)s->run->instance.problem->variables);
    region->elsewhere = s->run->incumbent.value;
}

static void make_scenario_row(search *s, rb_sparse scenario)
{
    const rb_set *set = s->run->instance.set;
    rb_costs_under(set, scenario, s->costs);
    s->row.count = 0;
    for (int j = 0; j < set->map.variables; j++)
        if (s->costs[j] != set->map.base[j])
            rb_push(&s->row, j, (set->map.base[j] - s->costs[j]) / s->unit);
    rb_push(&s->row, set->map.variables, 1);
}

static bool separate_scenario(rb_mip_callbacks *callbacks, const double *x, rb_sparse *row, double *lower)
{
    search *s = (search *)callbacks;
    const rb_set *set = s->run->instance.set;
    rb_pool *scratch = rb_pool_open(s->pool);
    const rb_sparse exposure = rb_exposure(scratch, set, rb_sparse_of(scratch, x, set->map.variables));
    const rb_worst_case worst = rb_maximize(scratch, &set->shape, exposure);
    const bool broken =
        worst.value - s->unit * x[set->map.variables] > rb_max(0.2 * callbacks->slack, 1e-10 * worst.value);
    if (broken)
        make_scenario_row(s, worst.scenario);
    rb_pool_close(scratch);
    *row = s->row;
    *lower = 0;
    return broken;
}

static bool separate_mixing(rb_mip_callbacks *callbacks, const double *x, rb_sparse *row, double *lower)
{
    const search *s = (search *)callbacks;
    *lower = 0;
    return s->run->incumbent.found &&
           rb_separate_mixing(s->mixing, x,
                              LEAST_MIXING_GAIN * (s->run->incumbent.value - s->run->dual.bound), row);
}

/* A short game gives good solutions, and a scenario under which most variables are plainly useless. */
static rb_game shrink(search *s, signed char *fixed, rb_sparse scenario)
{
    rb_run *run = s->run;
    rb_game game = {.offers = true,
                    .is_the_job = true,
                    .fixed = fixed,
                    .tolerance = 1e-3,
                    .patience = 30,
                    .loose_tolerance = run->instance.problem->algorithms->is_integral ? 1e-2 : INFINITY,
                    .only_to_close = true,
                    .scenario = scenario};
    rb_play(run->pool, run, &game);
    /* Without integer variables, a mix of solutions is one. */
    const rb_sparse mean = rb_mean_of(s->pool, &game.mix, run->instance.problem->variables);
    if (!rb_has_integers(&run->instance.problem->model) && game.mix.count &&
        !rb_solution_fault(s->pool, run->instance.problem, mean))
        rb_offer(run, mean);
    rb_costs_under(run->instance.set, game.scenario, s->costs);
    if (run->incumbent.found)
        rb_relax(run, &(rb_query){.costs = s->costs, .fixed = fixed, .cutoff = run->incumbent.value});
    run->dual.has_scenario = isfinite(game.lower);
    run->dual.scenario = game.scenario;
    return game;
}

void rb_model_search(rb_run *run)
{
    const rb_problem *problem = run->instance.problem;
    const bool is_outer = !rb_has_linear_dual(&run->instance.set->shape);
    run->method.name = is_outer ? "outer_approximation" : "dualized_model";
    rb_sparse scenario = {0};
    if (!rb_bounding_scenario(run, &scenario))
        return;
    rb_pool *pool = rb_pool_open(run->pool);
    search s = {.run = run,
                pool,
                RB_NEW(pool, double, problem->variables),
                rb_sparse_new(pool, problem->variables + 1)};
    signed char *fixed = rb_initial_fixings(pool, problem);
    const rb_game root = shrink(&s, fixed, scenario);
    if (!rb_closes(run, root.lower) && !rb_poll(run->limits)) {
        const rb_model nominal = rb_fixed_model(pool, &problem->model, fixed);
        rb_dualized dualized = rb_robust_model(pool, &nominal, run->instance.set);
        s.unit = dualized.unit;
        if (is_outer) {
            make_scenario_row(&s, root.scenario);
            rb_model_add_row(pool, &dualized.model, s.row, 0, INFINITY);
            rb_model_finish(pool, &dualized.model);
        }
        s.link = rb_callbacks_for(run, s.costs, 0);
        s.link.mip.judged = &problem->model;
        s.mixing = rb_mixing_create(pool, run, &dualized);
        s.link.mip.separate = s.mixing ? separate_mixing : is_outer ? separate_scenario : NULL;
        s.fixed = fixed;
        run->active = (rb_active_search){&s, narrow_to_open_region};
        const double bound = rb_mip_solve(pool, run->limits, &dualized.model, dualized.costs, &s.link.mip);
        run->active.search = NULL;
        rb_raise_bound(run, rb_min(bound, run->incumbent.value));
        run->dual.unbounded |= s.link.mip.unbounded;
    }
    rb_pool_close(pool);
}
