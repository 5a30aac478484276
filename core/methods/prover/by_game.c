/* Closes parts with scenarios from the game between the oracle and the adversary, as oracle_search finds
 * them. */
#include "methods/game.h"
#include "methods/prover/prover.h"

/* As in by_oracle.c; set on selection-ellipsoid. */
static const double WORTH_FIXING = 0.1;

/* The scenario of a game that has gone far enough to tell whether the part can be closed. */
static rb_game play(rb_prover *p, rb_pool *pool, const rb_game *before)
{
    const int n = p->run->instance.problem->variables;
    const double target = rb_closing_level(p, 0, false);
    rb_game game = {.fixed = RB_NEW(pool, signed char, n),
                    .tolerance = 1e-12,
                    .patience = 100,
                    .loose_tolerance = 1e-3,
                    .only_to_close = true,
                    .target = &target,
                    .scenario = before->scenario};
    rb_fixings_of_part(p, game.fixed);
    game.mix = rb_points_within(pool, &before->mix, game.fixed, n);
    rb_play(pool, p->run, &game);
    if (game.scenario.count)
        rb_pull_inside(pool, &p->run->instance.set->shape, &game.scenario);
    return game;
}

/* True if it closed the part. */
static bool close_or_fix(rb_prover *p, rb_pool *pool, rb_game *game)
{
    const rb_problem *problem = p->run->instance.problem;
    const int rows = problem->model.by_row.lines;
    double *multipliers = RB_NEW(pool, double, rows);
    rb_costs_under(p->run->instance.set, game->scenario, p->costs);
    if (rows)
        rb_relax(p->run, &(rb_query){p->costs, game->fixed, .cutoff = INFINITY, .multipliers = multipliers});
    rb_step step = {ROBUSTD_CLOSE, .vector = rb_sparse_of(pool, multipliers, rows),
                    .scenario = game->scenario, .has_scenario = true};
    const double room = p->target - game->lower;
    if (!(room > 0))
        return rb_write_bounding(p, step, -room);
    const rb_fix_count count = rb_count_fix(p, game->fixed, multipliers, room);
    step.kind = ROBUSTD_FIX;
    if (rows && count.settled > WORTH_FIXING * count.open && rb_is_safe_to_fix(p, room) &&
        rb_write_bounding(p, step, 1e-3 * room))
        rb_fixings_of_part(p, game->fixed);
    return false;
}

typedef struct {
    rb_task base;
    rb_game before; /* its parent's, to start from */
} task;

static void branch_on_game(rb_prover *p, rb_task *base)
{
    rb_pool *pool = rb_pool_of_node(&p->tasks, &base->base);
    task child = {*base, play(p, pool, &((task *)base)->before)};
    rb_game *game = &child.before;
    if (game->lower == INFINITY && p->run->instance.problem->type->has_rows) {
        rb_prove_by_programs(p, false);
    } else if (!close_or_fix(p, pool, game)) {
        if (game->mix.count == 1)
            rb_meet_point(p, game->mix.points[0]);
        const int j = rb_unsure_variable(pool, p->run->instance.set, game, p->costs);
        if (j < 0 && game->mix.count <= 1)
            rb_get_stuck(p, game->lower);
        else if (j < 0 || (rb_may_go_on(p) && rb_write_step(p, (rb_step){ROBUSTD_BRANCH, j})))
            for (int parts = j < 0 ? 1 : 2; parts > 0; parts--)
                rb_open_task(p, &child.base, sizeof child);
    }
}

void rb_prove_by_scenarios(rb_prover *p, rb_sparse scenario)
{
    const rb_problem *problem = p->run->instance.problem;
    if (!problem->type->has_rows ||
        (problem->obeys_fixings && !rb_has_linear_dual(&p->run->instance.set->shape)))
        rb_open_task(p, &(task){{.prove = branch_on_game}, {.scenario = scenario}}.base, sizeof(task));
    else
        rb_prove_by_programs(p, false);
}
