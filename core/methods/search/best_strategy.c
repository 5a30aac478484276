/* The best mixed strategy: the game, played with solutions. */
#include "methods/game.h"

#include <math.h>

void rb_best_strategy(rb_run *run)
{
    const double tolerance = rb_max(0.99 * run->options->gap, 2e-10);
    rb_game game = {.needs_solutions = true,
                    .offers = true,
                    .is_the_job = true,
                    .tolerance = tolerance,
                    .loose_tolerance = tolerance};
    run->name = "best_strategy";
    if (!rb_bounding_scenario(run, &game.scenario))
        return;
    if (run->found)
        game.mix = run->strategy.count ? run->strategy : (rb_mixture){.count = 1, .points = &run->best};
    rb_play(run->pool, run, &game);
    run->unbounded |= game.unbounded;
    run->has_scenario = isfinite(game.lower);
    run->scenario = game.scenario;
    rb_offer_strategy(run, &game.mix);
}
