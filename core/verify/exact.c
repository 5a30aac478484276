#include "verify/exact.h"

#include <math.h>
#include <stdlib.h>

rb_exact rb_exact_of(rb_pool *pool, const rb_problem *problem, const rb_set *set, const rb_result *result)
{
    rb_mixture *mixture = RB_COPY(pool, &result->strategy, 1);
    if (!mixture->count)
        *mixture = (rb_mixture){1, rb_filled(pool, 1, 1), RB_COPY(pool, &result->solution, 1)};
    rb_matrix solutions = {0};
    for (int k = 0; k < mixture->count; k++)
        rb_matrix_add_line(pool, &solutions, mixture->points[k]);
    rb_exact exact = {pool,
                      problem,
                      set,
                      mixture,
                      rb_transpose(pool, &solutions, problem->variables),
                      RB_NEW(pool, int, solutions.entries),
                      0,
                      rb_dyadic_new(pool)};
    for (int j = 0; j < problem->variables; j++)
        if (rb_line(&exact.uses, j).count)
            exact.support[exact.support_size++] = j;
    return exact;
}

/* sum += a·x_j */
static void add_variable(rb_exact *exact, rb_dyadic *sum, double a, int j)
{
    const rb_sparse uses = rb_line(&exact->uses, j);
    if (uses.count == 1 && exact->mixture->weights[uses.index[0]] == 1) {
        rb_add_product(sum, a, uses.value[0]);
    } else if (uses.count) {
        rb_dyadic_set(exact->mean, 0);
        for (int e = 0; e < uses.count; e++)
            rb_add_product(exact->mean, exact->mixture->weights[uses.index[e]], uses.value[e]);
        rb_add_multiple(sum, a, exact->mean);
    }
}

double rb_amount_rounded_out(rb_exact *exact, int j)
{
    const rb_sparse uses = rb_line(&exact->uses, j);
    if (!uses.count || (uses.count == 1 && exact->mixture->weights[uses.index[0]] == 1))
        return uses.count ? uses.value[0] : 0;
    rb_pool *scratch = rb_pool_open(exact->pool);
    rb_dyadic *amount = rb_dyadic_new(scratch);
    add_variable(exact, amount, 1, j);
    const int sign = rb_dyadic_sign(amount);
    rb_dyadic_scale(amount, sign);
    const double rounded = sign * rb_round_up(amount);
    rb_pool_close(scratch);
    return rounded;
}

rb_sparse rb_sizes_rounded_up(rb_pool *pool, rb_exact *exact)
{
    rb_sparse sizes = rb_sparse_new(pool, exact->support_size);
    for (int k = 0; k < exact->support_size; k++) {
        const double size = fabs(rb_amount_rounded_out(exact, exact->support[k]));
        if (size > 0)
            rb_push(&sizes, exact->support[k], size);
    }
    return sizes;
}

/* sum = offset + costs·x, in the minimizing sense, for costs in the job's. */
static void exact_cost(rb_exact *exact, rb_dyadic *sum, const double *costs)
{
    const double sense = rb_sense(exact->problem);
    rb_dyadic_set(sum, sense * exact->problem->offset);
    for (int k = 0; k < exact->support_size; k++)
        add_variable(exact, sum, sense * costs[exact->support[k]], exact->support[k]);
}

bool rb_is_exposed(const rb_exact *exact, int r)
{
    return exact->set->map.has_factors || rb_line(&exact->uses, r).count;
}

void rb_exact_excess(rb_exact *exact, rb_dyadic *v, int r, const double *theta, double y, double s)
{
    const rb_set *set = exact->set;
    const rb_sparse factor = rb_factor(set, &r), column = rb_line(&set->shape.columns, r);
    rb_dyadic_set(v, s);
    rb_add_product(v, y, -1);
    for (int e = 0; e < factor.count; e++)
        add_variable(exact, v, factor.value[e], factor.index[e]);
    if (set->shape.is_budget && column.count)
        rb_dyadic_scale(v, set->shape.deviations[r]);
    for (int e = 0; e < column.count; e++)
        rb_add_product(v, theta[column.index[e]], set->shape.is_budget ? -1 : -column.value[e]);
}

rb_sparse rb_scenario_costs_rounded_up(rb_exact *exact)
{
    rb_sparse costs = rb_sparse_new(exact->pool, exact->set->shape.size);
    rb_dyadic *cost = rb_dyadic_new(exact->pool);
    for (int r = 0; r < exact->set->shape.size; r++) {
        exact_cost(exact, cost, rb_stated_scenario(exact->set, r));
        rb_push(&costs, r, rb_round_up(cost));
    }
    return costs;
}

typedef struct {
    const rb_dyadic *cost;
    double rounded;
} outcome;

static int dearer_first(const void *first, const void *second, void *scratch)
{
    const outcome *a = first, *b = second;
    if (a->rounded != b->rounded)
        return a->rounded > b->rounded ? -1 : 1;
    rb_dyadic_set(scratch, 0);
    rb_add_multiple(scratch, 1, b->cost);
    rb_add_multiple(scratch, -1, a->cost);
    return rb_dyadic_sign(scratch);
}

static bool is_below_quotient(double value, const rb_dyadic *above, const rb_dyadic *below,
                              rb_dyadic *scratch)
{
    rb_dyadic_set(scratch, 0);
    rb_add_multiple(scratch, 1, above);
    rb_add_multiple(scratch, -value, below);
    return rb_dyadic_sign(scratch) > 0;
}

/* The scenarios' costs, from the dearest on. */
static outcome *ranked_outcomes(rb_pool *pool, rb_exact *exact)
{
    const int count = exact->set->shape.size;
    outcome *outcomes = RB_NEW(pool, outcome, count);
    for (int r = 0; r < count; r++) {
        rb_dyadic *cost = rb_dyadic_new(pool);
        exact_cost(exact, cost, rb_stated_scenario(exact->set, r));
        outcomes[r] = (outcome){cost, rb_round_up(cost)};
    }
    qsort_r(outcomes, (size_t)count, sizeof *outcomes, dearer_first, rb_dyadic_new(pool));
    return outcomes;
}

/* The mean of the tail, rounded up to a double: a claim is one too, so it reaches both or neither. */
static double mean_of_tail(rb_pool *pool, const rb_set *set, const outcome *outcomes)
{
    rb_dyadic *sum = rb_dyadic_new(pool), *share = rb_dyadic_new(pool), *rest = rb_dyadic_new(pool);
    rb_add_product(share, set->shape.tail, set->shape.size);
    int whole = 0;
    for (const double shares = rb_round_up(share); whole + 1 < shares; whole++)
        rb_add_multiple(sum, 1, outcomes[whole].cost);
    rb_dyadic_set(rest, -whole);
    rb_add_multiple(rest, 1, share);
    rb_dyadic_multiply(rest, outcomes[whole].cost);
    rb_add_multiple(sum, 1, rest);
    double mean = rb_round_up(sum) / rb_round_up(share);
    while (!is_below_quotient(mean, sum, share, rest))
        mean = nextafter(mean, -INFINITY);
    while (is_below_quotient(mean, sum, share, rest))
        mean = nextafter(mean, INFINITY);
    return mean + 0.0;
}

/* square += vᵀ Σ v, for a v given by its non-zeros. */
static void add_quadratic_form(rb_exact *exact, rb_dyadic *square, rb_dyadic *const *v, const int *at,
                               int count)
{
    rb_dyadic *row = rb_dyadic_new(exact->pool);
    for (int a = 0; a < count; a++) {
        rb_dyadic_set(row, 0);
        for (int b = 0; b < count; b++)
            rb_add_multiple(
                row,
                exact->set->shape.covariance[(size_t)at[a] * (size_t)exact->set->shape.size + (size_t)at[b]],
                v[b]);
        rb_dyadic_multiply(row, v[a]);
        rb_add_multiple(square, 1, row);
    }
}

int rb_certified_cost(rb_exact *exact, const rb_certificate *certificate, rb_dyadic *linear,
                      rb_dyadic *square)
{
    const rb_set *set = exact->set;
    rb_pool *pool = exact->pool;
    if (set->map.scenarios) {
        const outcome *outcomes = ranked_outcomes(pool, exact);
        if (set->shape.deviations)
            rb_dyadic_set(linear, mean_of_tail(pool, set, outcomes));
        else
            rb_add_multiple(linear, 1, outcomes[0].cost);
        return -1;
    }
    const double *theta = rb_dense_of(pool, certificate->theta, set->shape.rows.lines);
    const double *y = rb_dense_of(pool, certificate->y, set->shape.size),
                 *s = rb_dense_of(pool, certificate->s, set->shape.size);
    exact_cost(exact, linear, exact->problem->costs);
    for (int i = 0; i < set->shape.rows.lines; i++)
        rb_add_product(linear, theta[i], set->shape.limits[i]);

    rb_dyadic *v = rb_dyadic_new(pool),
              **kept = RB_NEW(pool, rb_dyadic *, set->shape.covariance ? set->shape.size : 0);
    int *kept_at = RB_NEW(pool, int, set->shape.covariance ? set->shape.size : 0), kept_count = 0;
    for (int r = 0; r < set->shape.size; r++) {
        /* Without an ellipsoid a v below 0 does no harm, so θ alone is no reason to look. */
        if (!rb_is_exposed(exact, r) && y[r] == 0 && s[r] == 0 &&
            !(set->shape.has_ellipsoid && rb_line(&set->shape.columns, r).count))
            continue;
        rb_exact_excess(exact, v, r, theta, y[r], s[r]);
        if (y[r] != 0)
            rb_add_product(linear, set->shape.deviations[r], y[r]);
        if (!set->shape.has_ellipsoid && rb_dyadic_sign(v) > 0)
            return r;
        if (set->shape.std_dev) {
            rb_dyadic_scale(v, set->shape.std_dev[r]);
            rb_dyadic_multiply(v, v);
            rb_add_multiple(square, 1, v);
        } else if (set->shape.covariance && rb_dyadic_sign(v)) {
            kept_at[kept_count] = r;
            kept[kept_count++] = v;
            v = rb_dyadic_new(pool);
        }
    }
    add_quadratic_form(exact, square, kept, kept_at, kept_count);
    rb_dyadic_scale(square, rb_dyadic_sign(square) > 0 ? set->shape.radius : 0);
    rb_dyadic_scale(square, set->shape.radius);
    return -1;
}
