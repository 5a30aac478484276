/* Branch and bound with the oracle alone: each node plays the game over the solutions that its fixings
 * leave, starting from its parent's points, and branches on a variable that the mix is unsure of. */
#include "base/order.h"
#include "methods/game.h"

#include <math.h>

typedef struct {
    rb_pool *pool; /* the node's own */
    signed char *fixed;
    rb_mixture start;
    rb_sparse scenario;
    double bound;
} node;

typedef struct {
    rb_run *run;
    rb_pool *pool;
    node *nodes;
    int count;
    rb_heap open;
    double abandoned, *costs;
} search;

static void open_child(search *s, const node *parent, const rb_game *game, int variable, int at)
{
    const int n = s->run->instance.problem->variables;
    rb_pool *pool = rb_pool_open(s->pool);
    node child = {
        pool, RB_COPY(pool, parent->fixed, n), {0}, rb_sparse_copy(pool, game->scenario), parent->bound};
    if (variable >= 0)
        child.fixed[variable] = (signed char)at;
    child.start = rb_points_within(pool, &game->mix, child.fixed, n);
    RB_RESERVE(s->pool, s->nodes, s->count)[s->count] = child;
    rb_heap_push(&s->open, child.bound, s->count++);
}

static void process(search *s, node n)
{
    rb_run *run = s->run;
    const bool branches = run->instance.problem->obeys_fixings;
    rb_game game = {.offers = true,
                    .is_the_job = s->count == 1,
                    .fixed = n.fixed,
                    .tolerance = 0.1 * run->instance.options->gap + 1e-10,
                    .patience = 100,
                    .loose_tolerance = 1e-3,
                    .only_to_close = branches,
                    .mix = n.start,
                    .scenario = n.scenario};
    rb_play(n.pool, run, &game);
    n.bound = rb_max(n.bound, game.lower);
    if (game.is_the_job && game.mix.count) {
        run->dual.has_scenario = true;
        run->dual.scenario = rb_sparse_copy(run->pool, game.scenario);
    }
    if (!branches || rb_closes(run, n.bound) || !game.mix.count || rb_poll(run->limits)) {
        s->abandoned = rb_min(s->abandoned, n.bound);
        return;
    }
    rb_costs_under(run->instance.set, game.scenario, s->costs);
    const rb_answer last =
        rb_relax(run, &(rb_query){.costs = s->costs, .fixed = n.fixed, .cutoff = run->incumbent.value});
    rb_offer_answer(run, s->costs, last);
    const int j = rb_unsure_variable(n.pool, run->instance.set, &game, s->costs);
    for (int at = RB_AT_LOWER; j >= 0 && at <= RB_AT_UPPER; at++)
        open_child(s, &n, &game, j, at);
}

void rb_oracle_search(rb_run *run)
{
    rb_pool *pool = rb_pool_open(run->pool);
    search s = {.run = run,
                .pool = pool,
                .open = {.pool = pool},
                .abandoned = INFINITY,
                .costs = RB_NEW(pool, double, run->instance.problem->variables)};
    run->method.name = "oracle_search";
    if (!run->instance.problem->obeys_fixings)
        run->method.ratio = NAN;
    open_child(&s, &(node){.fixed = rb_initial_fixings(pool, run->instance.problem), .bound = -INFINITY},
               &(rb_game){.scenario = rb_first_scenario(pool, run->instance.set)}, -1, RB_FREE);
    do {
        const node next = s.nodes[rb_heap_pop(&s.open).item];
        process(&s, next);
        rb_pool_close(next.pool);
        rb_raise_bound(run, rb_min(rb_min(s.abandoned, run->incumbent.value),
                                   s.open.count ? s.open.items[0].key : INFINITY));
    } while (s.open.count && !rb_closes(run, s.open.items[0].key) && !rb_poll(run->limits));
    rb_pool_close(pool);
}
