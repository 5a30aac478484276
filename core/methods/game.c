#include "methods/game.h"

#include <math.h>
#include <string.h>

/* The linear master's scenarios swing between extremes; asking nearer the best one so far calms that, and too
 * near learns little. Checked on grid's factors and history. */
static const double DAMPING = 0.85;

typedef struct {
    rb_pool *pool; /* the answer's */
    rb_run *run;
    rb_game *game;
    rb_game_master *master;
    double *costs, *best, *reply; /* the last two over δ */
    rb_sparse asked;
    double accuracy;
} player;

typedef enum { NEW_POINT, OLD_POINT, NO_POINT } reply_kind;

static reply_kind ask(player *p, double damping)
{
    rb_run *run = p->run;
    rb_game *game = p->game;
    const rb_set *set = run->instance.set;
    p->asked.count = 0;
    for (int r = 0; r < set->shape.size; r++)
        if (p->best[r] != 0 || p->reply[r] != 0)
            rb_push(&p->asked, r, damping * p->best[r] + (1 - damping) * p->reply[r]);
    if (rb_has_linear_dual(&set->shape))
        rb_pull_inside(run->pool, &set->shape, &p->asked);
    rb_costs_under(set, p->asked, p->costs);
    const rb_query query = {
        .costs = p->costs, .fixed = game->fixed, .cutoff = INFINITY, .slack = p->accuracy};
    const rb_answer answer = game->respond ? game->respond(run, &query) : rb_relax(run, &query);
    if (answer.unbounded) {
        game->unbounded = game->lower == -INFINITY;
        return !game->unbounded && damping < 1 - 1e-6 ? ask(p, (1 + damping) / 2) : NO_POINT;
    }
    if (answer.bound > game->lower) {
        game->lower = answer.bound;
        rb_add_scaled(memset(p->best, 0, (size_t)set->shape.size * sizeof(double)), 1, p->asked);
    }
    if (game->is_the_job)
        rb_raise_bound(run, game->lower);
    if (!answer.found)
        return NO_POINT;
    game->all_integral &= answer.is_integral;
    const bool added = rb_add_point(p->master, answer.x);
    if (game->offers && added)
        rb_offer_answer(run, p->costs, answer);
    return added ? NEW_POINT : OLD_POINT;
}

static double allowed_gap(const player *p, int round)
{
    const rb_game *game = p->game;
    const double value = game->upper + rb_sense(p->run->instance.problem) * p->run->instance.problem->offset;
    return (round < game->patience ? game->tolerance : game->loose_tolerance) * fabs(value) +
           1e-13 * fabs(game->upper);
}

static bool is_over(const player *p, int round)
{
    const rb_game *game = p->game;
    const rb_run *run = p->run;
    const double target = game->target ? *game->target : run->incumbent.value - rb_gap_tolerance(run),
                 gap = game->upper - game->lower;
    if (game->only_to_close && (game->lower >= target || gap < 0.3 * (target - game->upper)))
        return true;
    return (isfinite(gap) && gap <= allowed_gap(p, round)) || rb_poll(run->limits);
}

static void keep_mix(player *p, const rb_mixture *mix, double upper, double **weights)
{
    if (upper >= p->game->upper)
        return;
    p->game->upper = upper;
    rb_free(p->pool, *weights);
    *weights = RB_COPY(p->pool, mix->weights, mix->count);
    p->game->mix.count = mix->count;
}

void rb_play(rb_pool *pool, rb_run *run, rb_game *game)
{
    const rb_set *set = run->instance.set;
    rb_pool *scratch = rb_pool_open(pool);
    player p = {pool,
                run,
                game,
                rb_game_master_create(scratch, run),
                RB_NEW(scratch, double, set->map.variables),
                rb_dense_of(scratch, game->scenario, set->shape.size),
                rb_dense_of(scratch, game->scenario, set->shape.size),
                rb_sparse_new(scratch, set->shape.size),
                0};
    for (int k = 0; k < game->mix.count; k++)
        rb_add_point(p.master, game->mix.points[k]);
    game->mix.count = 0;
    game->all_integral = true;
    game->upper = INFINITY;
    game->lower = -INFINITY;

    const rb_mixture *mix = rb_current_mix(p.master);
    double *weights = RB_NEW(pool, double, 0), damping = 0;
    for (int round = 0, stalls = 0;; round++) {
        const double gap = game->upper - game->lower;
        const reply_kind reply = ask(&p, damping);
        if (reply == NO_POINT || (round && is_over(&p, round)))
            break;
        stalls = reply == NEW_POINT ? 0 : stalls + (damping == 0);
        /* The last mix was only as accurate as the gap then asked for. */
        const bool asks_more = game->upper - game->lower < 0.5 * gap;
        if (stalls > 200 || (stalls > 2 && !rb_unstall(p.master) && !asks_more))
            break;
        bool is_gradient = false;
        p.accuracy =
            isfinite(game->upper - game->lower) ? 0.05 * (game->upper - game->lower) / (1 + 10 * stalls) : 0;
        keep_mix(&p, mix, rb_mix_points(p.master, p.accuracy, p.reply, &is_gradient), &weights);
        damping = is_gradient || reply == OLD_POINT ? 0 : DAMPING;
        if (is_over(&p, round))
            break;
    }

    rb_mixture kept = {0, weights, RB_NEW(pool, rb_sparse, game->mix.count)};
    for (int k = 0; k < game->mix.count; k++)
        if (weights[k] > 0) {
            kept.points[kept.count] = rb_sparse_copy(pool, mix->points[k]);
            kept.weights[kept.count++] = weights[k];
        }
    game->mix = kept;
    game->scenario = rb_sparse_of(pool, p.best, set->shape.size);
    rb_pool_close(scratch);
}

static bool obeys(rb_sparse x, const signed char *fixed, int forced)
{
    for (int e = 0; e < x.count; e++) {
        if (fixed[x.index[e]] == RB_AT_LOWER)
            return false;
        forced -= fixed[x.index[e]] == RB_AT_UPPER;
    }
    return forced == 0;
}

rb_mixture rb_points_within(rb_pool *pool, const rb_mixture *mix, const signed char *fixed, int variables)
{
    rb_mixture within = {.points = RB_NEW(pool, rb_sparse, mix->count)};
    int forced = 0;
    for (int j = 0; j < variables; j++)
        forced += fixed[j] == RB_AT_UPPER;
    for (int k = 0; k < mix->count; k++)
        if (obeys(mix->points[k], fixed, forced))
            within.points[within.count++] = rb_sparse_copy(pool, mix->points[k]);
    return within;
}

int rb_unsure_variable(rb_pool *pool, const rb_set *set, const rb_game *game, const double *costs)
{
    const double *x = rb_dense_of(pool, rb_mean_of(pool, &game->mix, set->map.variables), set->map.variables);
    int best = -1;
    double most = -1;
    for (int j = 0; j < set->map.variables; j++) {
        const double stake =
            fabs(costs[j] - set->map.base[j]) + (set->map.has_factors ? 0 : set->shape.max_delta[j]);
        const double merit =
            (x[j] * (1 - x[j]) + 1e-9 * x[j]) * (stake + 1e-6 * fabs(set->map.base[j]) + 1e-100);
        if (game->fixed[j] == RB_FREE && merit > most) {
            most = merit;
            best = j;
        }
    }
    return best;
}
