/* Branch and bound with the oracle alone. Each node plays the game of game.h over the solutions that its
 * fixings allow, starting from its parent's points. It then branches on a variable that is fractional in
 * the mix. */
#include "methods/game.h"

#include <math.h>

typedef struct {
    rb_node base;
    signed char *fixed;
    rb_mixture start;
    rb_sparse scenario;
} node;

static void open_child(rb_tree_search *s, const node *parent, const rb_game *game, int variable, int at)
{
    const int n = s->run->instance.problem->variables;
    node *child = rb_open_node(&s->tree, &parent->base, sizeof(node));
    rb_pool *pool = rb_pool_of_node(&s->tree, &child->base);
    child->fixed = RB_COPY(pool, parent->fixed, n);
    if (variable >= 0)
        child->fixed[variable] = (signed char)at;
    child->start = rb_points_within(pool, &game->mix, child->fixed, n);
    child->scenario = rb_sparse_copy(pool, game->scenario);
}

static rb_node_outcome process(rb_tree_search *s, rb_node *base)
{
    rb_run *run = s->run;
    node *n = (node *)base;
    const bool branches = run->instance.problem->obeys_fixings;
    rb_game game = {.offers = true,
                    .is_the_job = s->tree.opened == 1,
                    .fixed = n->fixed,
                    .tolerance = 0.1 * run->instance.options->gap + 1e-10,
                    .patience = 100,
                    .loose_tolerance = 1e-3,
                    .only_to_close = branches,
                    .mix = n->start,
                    .scenario = n->scenario};
    rb_play(base->pool, run, &game);
    base->bound = rb_max(base->bound, game.lower);
    if (game.is_the_job && game.mix.count) {
        run->dual.has_scenario = true;
        run->dual.scenario = rb_sparse_copy(run->pool, game.scenario);
    }
    if (!branches || rb_closes(run, base->bound) || !game.mix.count || rb_poll(run->limits))
        return RB_LEAF;
    double *costs = RB_NEW(base->pool, double, run->instance.problem->variables);
    rb_costs_under(run->instance.set, game.scenario, costs);
    const rb_answer last =
        rb_relax(run, &(rb_query){.costs = costs, .fixed = n->fixed, .cutoff = run->incumbent.value});
    rb_offer_answer(run, costs, last);
    const int j = rb_unsure_variable(base->pool, run->instance.set, &game, costs);
    for (int at = RB_AT_LOWER; j >= 0 && at <= RB_AT_UPPER; at++)
        open_child(s, n, &game, j, at);
    return RB_REPLACED;
}

static void copy_node(rb_tree_search *s, const rb_node *base)
{
    const node *n = (const node *)base;
    open_child(s, n, &(rb_game){.mix = n->start, .scenario = n->scenario}, -1, RB_FREE);
}

static rb_tree_search *new_search(const rb_tree_search *unused, rb_run *run)
{
    (void)unused;
    const rb_search_tree tree = rb_new_search_tree(run->pool, RB_BEST_FIRST);
    return RB_COPY(tree.pool, (&(rb_tree_search){run, tree, process, new_search, copy_node}), 1);
}

void rb_oracle_search(rb_run *run)
{
    rb_tree_search *s = new_search(NULL, run);
    run->method.name = "oracle_search";
    if (!run->instance.problem->obeys_fixings)
        run->method.ratio = NAN;
    const node root = {{.bound = -INFINITY}, rb_initial_fixings(s->tree.pool, run->instance.problem)};
    open_child(s, &root, &(rb_game){.scenario = rb_first_scenario(s->tree.pool, run->instance.set)}, -1,
               RB_FREE);
    rb_search_to_gap(s);
    rb_pool_close(s->tree.pool);
}
