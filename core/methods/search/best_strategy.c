/* Finds the best mixed strategy, by playing the game of game.h with solutions for its points. */
#include "methods/game.h"
#include "methods/subsolve.h"

#include <math.h>

/* A variable without a bound is given one this many times further out in each round. */
static const double WIDENING = 32;
enum { MOST_WIDENINGS = 6 };

static rb_game play(rb_run *run, rb_best_response *respond, rb_sparse scenario, bool is_the_job)
{
    const double tolerance = rb_max((is_the_job ? 0.99 : 0.1) * run->instance.options->gap, 2e-10);
    rb_game game = {.respond = respond,
                    .offers = true,
                    .is_the_job = is_the_job,
                    .tolerance = tolerance,
                    .loose_tolerance = tolerance,
                    .scenario = scenario};
    if (run->incumbent.found)
        game.mix = rb_best_mixture(run);
    rb_play(run->pool, run, &game);
    rb_offer_strategy(run, &game.mix);
    return game;
}

static void offer_incumbent(rb_run *to, const rb_run *from)
{
    if (from->incumbent.strategy.count)
        rb_offer_strategy(to, &from->incumbent.strategy);
    else if (from->incumbent.found)
        rb_offer(to, from->incumbent.x);
}

/* Every scenario has a best reply among the solutions whose unbounded variables stay within this extent.
 * Gives the scenario that the game among those ends with. */
static rb_sparse play_within(rb_run *run, rb_best_response *respond, rb_sparse scenario, double extent)
{
    const rb_problem *problem = run->instance.problem;
    rb_pool *scratch = rb_pool_open(run->pool);
    rb_problem boxed = *problem;
    boxed.model = rb_with_own_bounds(scratch, &problem->model);
    double *lower = boxed.model.lower, *upper = boxed.model.upper;
    for (int j = 0; j < problem->variables; j++) {
        lower[j] = isinf(lower[j]) ? -extent : lower[j];
        upper[j] = isinf(upper[j]) ? extent : upper[j];
    }
    rb_subsolve sub;
    rb_open_subsolve(scratch, &sub, run, (rb_instance){&boxed, run->instance.set, run->instance.rows},
                     (rb_share){0});
    offer_incumbent(&sub.run, run);
    const rb_sparse found = rb_sparse_copy(run->pool, play(&sub.run, respond, scenario, false).scenario);
    rb_charge_parent(&sub);
    offer_incumbent(run, &sub.run);
    rb_pool_close(scratch);
    return found;
}

/* That game's scenario may lie just beyond those under which the problem is bounded. `safe` is one of them.
 */
static void bound_near(rb_run *run, rb_best_response *respond, rb_sparse scenario, rb_sparse safe)
{
    rb_pool *scratch = rb_pool_open(run->pool);
    double *costs = RB_NEW(scratch, double, run->instance.problem->variables);
    const double *from = rb_dense_of(scratch, scenario, run->instance.set->shape.size);
    for (double share = 0; share < 1 && !rb_is_settled(run); share = rb_max(10 * share, 1e-11)) {
        /* Written so that where the two agree, nothing is rounded. */
        double *blend = rb_dense_of(scratch, safe, run->instance.set->shape.size);
        for (int r = 0; r < run->instance.set->shape.size; r++)
            blend[r] = from[r] + share * (blend[r] - from[r]);
        rb_costs_under(run->instance.set, rb_sparse_of(scratch, blend, run->instance.set->shape.size), costs);
        const rb_answer answer = respond(run, &(rb_query){costs, .cutoff = INFINITY});
        if (!answer.unbounded && answer.bound > -INFINITY) {
            rb_raise_bound(run, rb_min(answer.bound, run->incumbent.value));
            break;
        }
    }
    rb_pool_close(scratch);
}

static double largest_size(const rb_model *model, rb_sparse x)
{
    double largest = rb_max(rb_largest_entry(x), 1);
    for (int j = 0; j < model->columns; j++)
        if (isinf(model->lower[j]) != isinf(model->upper[j]))
            largest = rb_max(largest, rb_min(fabs(model->lower[j]), fabs(model->upper[j])));
    return ceil(largest);
}

void rb_best_strategy_from(rb_run *run, rb_best_response *respond, rb_sparse safe)
{
    const rb_game game = play(run, respond, safe, true);
    run->dual.has_scenario = isfinite(game.lower);
    run->dual.scenario = game.scenario;
    /* A scenario under which the problem is unbounded has no best reply, and so the game stalls. */
    if (rb_is_boxed(&run->instance.problem->model))
        return;
    double extent = largest_size(&run->instance.problem->model, run->incumbent.x);
    for (int round = 0; round < MOST_WIDENINGS && !rb_is_settled(run); round++)
        bound_near(run, respond, play_within(run, respond, game.scenario, extent *= WIDENING), safe);
}

void rb_best_strategy(rb_run *run, rb_best_response *respond)
{
    run->method.name = "best_strategy";
    rb_sparse safe = {0};
    if (rb_bounding_scenario(run, &safe))
        rb_best_strategy_from(run, respond, safe);
}
