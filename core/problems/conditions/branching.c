/* Branch and bound on the Lagrangian relaxation of the side rows, until the fixings leave a model that is
 * small enough for branch and cut. */
#include "problems/conditions/conditioned.h"

#include <math.h>

/* With fewer variables free, linear programs' better bounds are worth their time. Set on sites with a limit.
 */
enum { FEW_FREE = 3000 };

typedef struct {
    rb_oracle *oracle;
    rb_query query;
    const rb_model *allowed; /* by the first fixings */
    rb_sparse best;
    bool found;
} search;

static void keep_if_best(search *s, rb_answer answer)
{
    if (answer.found && rb_dot(answer.x, s->query.costs) < s->query.cutoff &&
        rb_is_within_bounds(s->oracle->pool, s->allowed, answer.x)) {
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

/* Gives the part's bound. It may add to the fixings. */
static double branch(search *s, signed char *fixed)
{
    rb_oracle *oracle = s->oracle;
    const int n = oracle->problem->variables;
    rb_query query = s->query;
    query.fixed = fixed;
    const rb_answer relaxed = rb_relax_by_pricing(oracle, &query);
    if (relaxed.bound >= query.cutoff - query.slack || rb_poll(oracle->limits))
        return relaxed.bound;
    const int j = relaxed.found ? choose_variable(&query, relaxed.x) : -1;
    if (j < 0 || are_few_free(fixed, n)) {
        const rb_answer answer = rb_linear_solve(oracle, &query);
        keep_if_best(s, answer);
        return rb_max(answer.bound, relaxed.bound);
    }
    keep_if_best(s, oracle->problem->algorithms->complete(oracle, query.costs, relaxed.x));
    signed char *with = RB_COPY(oracle->pool, fixed, n);
    with[j] = RB_AT_UPPER;
    fixed[j] = RB_AT_LOWER;
    const double bound = branch(s, with);
    rb_free(oracle->pool, with);
    return rb_max(rb_min(bound, branch(s, fixed)), relaxed.bound);
}

rb_answer rb_solve_by_pricing(rb_oracle *oracle, const rb_query *query)
{
    const rb_problem *problem = oracle->problem;
    rb_pool *pool = rb_pool_open(oracle->pool);
    signed char *fixed = query->fixed ? RB_COPY(pool, query->fixed, problem->variables)
                                      : RB_NEW(pool, signed char, problem->variables);
    const rb_model allowed = rb_fixed_model(pool, &problem->model, fixed);
    search s = {oracle, *query, &allowed, rb_sparse_new(pool, problem->variables)};
    s.query.callbacks = NULL;
    s.query.rough = true;
    const double bound = branch(&s, fixed);
    rb_sparse_assign(&oracle->x, s.best);
    rb_pool_close(pool);
    return (rb_answer){
        .bound = rb_min(bound, s.query.cutoff), .found = s.found, .is_integral = s.found, .x = oracle->x};
}
