/* The certificate comes from the solution alone: take the adversary's multipliers, repair them until they
 * are dual feasible in exact arithmetic, and round what they prove outward. */
#include "verify/exact.h"

#include <math.h>

/* The row whose θ covers an excess at coordinate r most cheaply, or -1 if y does. */
static int cheapest_row(const rb_set *set, int r, double *weight)
{
    const rb_sparse column = rb_line(&set->columns, r);
    double price = set->deviations ? set->deviations[r] * (1 - 1e-9) : INFINITY;
    int best = -1;
    for (int e = 0; e < column.count; e++)
        if (set->limits[column.index[e]] / column.value[e] < price) {
            price = set->limits[column.index[e]] / column.value[e];
            best = column.index[e];
            *weight = column.value[e];
        }
    return best;
}

/* Raising a θ only helps the coordinates already repaired, so one pass is enough. */
static rb_sparse repair_polyhedron(rb_pool *pool, rb_exact *exact, double *theta)
{
    const rb_set *set = exact->set;
    rb_sparse y = rb_sparse_new(pool, set->has_factors ? set->size : exact->support_size);
    mpq_ptr excess = rb_rational(exact->pool);
    for (int r = 0; r < set->size; r++)
        while (rb_is_exposed(exact, r)) {
            rb_exact_excess(exact, excess, r, theta);
            if (mpq_sgn(excess) <= 0)
                break;
            double weight = 0;
            const int row = cheapest_row(set, r, &weight);
            if (row < 0) {
                rb_push(&y, r, rb_round_up(excess));
                break;
            }
            theta[row] = nextafter(theta[row] + rb_round_up(excess) / weight, INFINITY);
        }
    return y;
}

static rb_sparse positive_part(rb_pool *pool, rb_sparse vector)
{
    rb_sparse kept = rb_sparse_new(pool, vector.count);
    for (int e = 0; e < vector.count; e++)
        if (vector.value[e] > 0)
            rb_push(&kept, vector.index[e], vector.value[e]);
    rb_sparse_sort(pool, &kept);
    return kept;
}

static double root_rounded_up(rb_exact *exact, mpq_srcptr square)
{
    mpq_ptr check = rb_rational(exact->pool);
    for (double root = sqrt(mpq_get_d(square));; root = rb_max(nextafter(root, INFINITY), 1e-150)) {
        mpq_set_ui(check, 0, 1);
        rb_add_product(exact, check, root, root);
        if (mpq_cmp(check, square) >= 0)
            return root;
    }
}

static double precise_dot(rb_sparse x, const double *costs)
{
    long double sum = 0;
    for (int e = 0; e < x.count; e++)
        sum += (long double)x.value[e] * costs[x.index[e]];
    return (double)sum;
}

void rb_certify(rb_pool *pool, const rb_problem *problem, const rb_set *set, rb_result *result)
{
    rb_pool *scratch = rb_pool_open(pool);
    rb_exact exact = rb_exact_of(scratch, problem, set, result);
    const rb_sparse x = rb_mean_of(scratch, exact.mixture, problem->variables);
    rb_worst_case worst = set->type->worst_case(scratch, set, rb_exposure(scratch, set, x));
    rb_pull_inside(scratch, set, &worst.scenario);
    result->scenario = rb_sparse_copy(pool, worst.scenario);
    rb_sparse_sort(pool, &result->scenario);

    double *costs = RB_NEW(scratch, double, problem->variables);
    rb_costs_under(set, worst.scenario, costs);
    const double attained = precise_dot(x, costs) + rb_sense(problem) * problem->offset;
    result->nominal = precise_dot(x, problem->costs) + problem->offset;
    result->worst_case = rb_sense(problem) * attained + 0.0;

    rb_certificate *certificate = &result->certificate;
    const bool polyhedral = !set->has_ellipsoid && !set->scenarios;
    certificate->y = polyhedral ? repair_polyhedron(pool, &exact, worst.theta) : positive_part(pool, worst.y);
    certificate->s = positive_part(pool, worst.s);
    certificate->theta = rb_sparse_of(pool, worst.theta, set->rows.lines);
    mpq_ptr bound = rb_rational(scratch), square = rb_rational(scratch);
    rb_certified_cost(&exact, certificate, bound, square);
    rb_add_product(&exact, bound, root_rounded_up(&exact, square), 1);
    certificate->bound = rb_sense(problem) * rb_max(rb_round_up(bound), attained) + 0.0;
    rb_pool_close(scratch);
}
