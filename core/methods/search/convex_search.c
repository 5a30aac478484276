/* Bertsimas and Sim's method for continuous flows under one budget a·δ <= b. The worst case of x is the
 * minimum over θ of
 *
 *     b·θ + c·x + Σ d_j·(x_j - a_j·θ)⁺.
 *
 * The minimum of that over x is convex in θ, and takes one call of an oracle for piecewise linear costs.
 * Each call also gives a scenario δ, and so a tangent of slope b - a·δ. The next θ is where a falling
 * tangent meets a rising one. The mix of their two scenarios that just uses up the budget proves the
 * bound. */
#include "methods/method.h"

#include <math.h>

/* It needs about ten calls. More than this show that rounding has stalled it, and the dualized model takes
 * over. */
enum { MOST_CALLS = 60 };

typedef struct {
    double theta, height, slope; /* the line is height + slope·θ */
    double *raises;
} tangent;

typedef struct {
    rb_run *run;
    rb_kinked_costs kinked;
    double *weights, *kinks;
    tangent falling, rising;
} search;

/* False if it tells nothing new. */
static bool try_theta(search *s, double theta, bool rounds)
{
    rb_run *run = s->run;
    const rb_set *set = run->instance.set;
    for (int j = 0; j < set->map.variables; j++) {
        const double kink = set->shape.max_delta[j] == 0 || isinf(theta) ? INFINITY : s->weights[j] * theta;
        s->kinks[j] = rounds ? floor(kink + 0.5) : kink;
    }
    run->oracle->calls++;
    const rb_answer answer = run->instance.problem->algorithms->relax_kinked(run->oracle, &s->kinked);
    if (answer.bound == INFINITY)
        rb_raise_bound(run, INFINITY);
    if (!answer.found)
        return false;
    if (answer.is_integral)
        rb_offer(run, answer.x);
    const tangent found = {theta, answer.bound,
                           set->shape.limits[0] - rb_dot(rb_line(&set->shape.rows, 0), s->kinked.raises),
                           s->kinked.raises};
    tangent *side = found.slope < 0 ? &s->falling : &s->rising;
    if (rounds || (found.slope == side->slope && found.height <= side->height))
        return false;
    s->kinked.raises = side->raises;
    *side = found;
    return true;
}

static void prove_bound(const search *s)
{
    rb_run *run = s->run;
    const double share = s->falling.slope < 0 ? s->rising.slope / (s->rising.slope - s->falling.slope) : 0;
    const double bound = (1 - share) * s->rising.height + (share > 0 ? share * s->falling.height : 0);
    if (!(bound > run->dual.bound))
        return;
    rb_raise_bound(run, bound);
    run->dual.has_scenario = true;
    run->dual.scenario.count = 0;
    for (int j = 0; j < run->instance.set->map.variables; j++)
        if (s->falling.raises[j] > 0 || s->rising.raises[j] > 0)
            rb_push(&run->dual.scenario, j, share * s->falling.raises[j] + (1 - share) * s->rising.raises[j]);
}

/* Until a tangent falls, θ starts from the best solution's own, and shrinks ever faster. */
static double next_theta(rb_pool *pool, const search *s, int calls)
{
    const rb_run *run = s->run;
    if (s->falling.slope < 0)
        return rb_max((s->falling.height - s->rising.height) / (s->rising.slope - s->falling.slope), 0);
    const double own =
        run->incumbent.found ? rb_maximize(pool, &run->instance.set->shape, run->incumbent.x).theta[0] : 0;
    return calls > 8 ? 0 : rb_min(s->rising.theta, own) / (calls * calls);
}

bool rb_convex_search_applies(const rb_problem *problem, const rb_set *set)
{
    return problem->algorithms->relax_kinked && !problem->conditions.rows.lines &&
           set->shape.rows.lines == 1 && !set->map.has_factors && rb_has_linear_dual(&set->shape);
}

void rb_convex_search(rb_run *run)
{
    const rb_set *set = run->instance.set;
    const int n = set->map.variables;
    rb_pool *pool = rb_pool_open(run->pool);
    double *kinks = RB_NEW(pool, double, n), theta = INFINITY;
    search s = {run,
                {set->map.base, set->shape.max_delta, kinks, RB_NEW(pool, double, n)},
                rb_dense_of(pool, rb_line(&set->shape.rows, 0), n),
                kinks,
                {0, -INFINITY, 0, RB_NEW(pool, double, n)},
                {INFINITY, -INFINITY, 0, RB_NEW(pool, double, n)}};
    run->method.name = "convex_search";
    run->dual.scenario = rb_sparse_new(run->pool, n + 1);
    for (int calls = 1; calls <= MOST_CALLS &&
                        (try_theta(&s, theta, false) || (s.falling.slope == 0 && theta > 0 && calls > 1));
         calls++) {
        prove_bound(&s);
        if (rb_is_settled(run))
            break;
        theta = next_theta(pool, &s, calls);
    }
    /* Integer kinks give integer amounts, which on large ones lose little. */
    if (rb_has_integers(&run->instance.problem->model) && !rb_is_settled(run))
        try_theta(&s, theta, true);
    rb_pool_close(pool);
}
