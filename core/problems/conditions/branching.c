/* Branch and bound on the Lagrangian relaxation of the side rows, until the fixings leave a model that is
 * small enough for branch and cut. */
#include "base/search_tree.h"
#include "problems/conditions/conditioned.h"

#include <math.h>

/* With fewer variables free, linear programs' better bounds are worth their time. Set on sites with a limit.
 */
enum { FEW_FREE = 3000 };

typedef struct {
    rb_oracle *oracle;
    rb_query query;
    rb_model allowed; /* by the first fixings */
    rb_sparse best;
    bool found;
    rb_search_tree tree;
} search;

typedef struct {
    rb_node base;
    signed char *fixed;
} node;

static void keep_if_best(search *s, rb_answer answer)
{
    if (answer.found && rb_dot(answer.x, s->query.costs) < s->query.cutoff &&
        rb_is_within_bounds(s->oracle->pool, &s->allowed, answer.x)) {
        rb_sparse_assign(&s->best, answer.x);
        s->query.cutoff = rb_dot(answer.x, s->query.costs);
        s->found = true;
    }
}

/* The dear variable that the mix is least sure of, or -1. */
static int choose_variable(const rb_query *query, rb_sparse x)
{
    int best = -1;
    double most = 0;
    for (int e = 0; e < x.count; e++) {
        const double merit = x.value[e] * (1.01 - x.value[e]) * fabs(query->costs[x.index[e]]);
        if (query->fixed[x.index[e]] == RB_FREE && merit > most) {
            most = merit;
            best = x.index[e];
        }
    }
    return best;
}

static bool are_few_free(const signed char *fixed, int variables)
{
    int open = 0;
    for (int j = 0; j < variables; j++)
        open += fixed[j] == RB_FREE;
    return open <= FEW_FREE;
}

static signed char *open_copy(search *s, const node *n)
{
    node *copy = rb_open_node(&s->tree, &n->base, sizeof(node));
    return copy->fixed =
               RB_COPY(rb_pool_of_node(&s->tree, &copy->base), n->fixed, s->oracle->problem->variables);
}

static rb_node_outcome process(search *s, node *n)
{
    rb_oracle *oracle = s->oracle;
    rb_query query = s->query;
    query.fixed = n->fixed;
    const rb_answer relaxed = rb_relax_by_pricing(oracle, &query);
    n->base.bound = rb_max(n->base.bound, relaxed.bound);
    if (relaxed.bound >= query.cutoff - query.slack || rb_poll(oracle->limits))
        return RB_LEAF;
    const int j = relaxed.found ? choose_variable(&query, relaxed.x) : -1;
    if (j < 0 || are_few_free(n->fixed, oracle->problem->variables)) {
        const rb_answer answer = rb_linear_solve(oracle, &query);
        keep_if_best(s, answer);
        n->base.bound = rb_max(n->base.bound, answer.bound);
        return RB_LEAF;
    }
    keep_if_best(s, oracle->problem->algorithms->complete(oracle, query.costs, relaxed.x));
    open_copy(s, n)[j] = RB_AT_LOWER;
    open_copy(s, n)[j] = RB_AT_UPPER;
    return RB_REPLACED;
}

rb_answer rb_solve_by_pricing(rb_oracle *oracle, const rb_query *query)
{
    const rb_problem *problem = oracle->problem;
    search s = {oracle, *query, .tree = rb_new_search_tree(oracle->pool, RB_PLUNGING)};
    rb_pool *pool = s.tree.pool;
    const node root = {{-INFINITY},
                       query->fixed ? query->fixed : RB_NEW(pool, signed char, problem->variables)};
    s.allowed = rb_fixed_model(pool, &problem->model, root.fixed);
    s.best = rb_sparse_new(pool, problem->variables);
    s.query.callbacks = NULL;
    s.query.rough = true;
    open_copy(&s, &root);
    while ((s.tree.opened == 1 || !rb_poll(oracle->limits)) && rb_next_node(&s.tree))
        rb_finish_node(&s.tree, process(&s, (node *)s.tree.current));
    const double bound = rb_bound_of_tree(&s.tree);
    rb_sparse_assign(&oracle->x, s.best);
    rb_pool_close(pool);
    return (rb_answer){
        .bound = rb_min(bound, s.query.cutoff), .found = s.found, .is_integral = s.found, .x = oracle->x};
}
