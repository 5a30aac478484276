/* The certificate comes from the solution alone: take the adversary's multipliers, repair them until they
 * are dual feasible in exact arithmetic, and round what they prove outward. */
#include "base/rounding.h"
#include "verify/exact.h"
#include "verify/verify.h"

#include <math.h>

/* The row whose θ covers an excess at coordinate r most cheaply, or -1 if y does. */
static int cheapest_row(const rb_set *set, int r, double *weight)
{
    const rb_sparse column = rb_line(&set->shape.columns, r);
    double price = set->shape.deviations ? set->shape.deviations[r] * (1 - 1e-9) : INFINITY;
    int best = -1;
    for (int e = 0; e < column.count; e++)
        if (set->shape.limits[column.index[e]] / column.value[e] < price) {
            price = set->shape.limits[column.index[e]] / column.value[e];
            best = column.index[e];
            *weight = column.value[e];
        }
    return best;
}

/* Raises y, or else a θ, until coordinate r has no excess. Gives that y. */
static double cover_excess(rb_exact *exact, rb_dyadic *excess, int r, double *theta, double own)
{
    const rb_set *set = exact->set;
    for (double weight = 1;;) {
        rb_exact_excess(exact, excess, r, theta, own, 0);
        if (rb_dyadic_sign(excess) <= 0)
            return own;
        const int row = cheapest_row(set, r, &weight);
        const double unit =
            set->shape.is_budget && set->shape.deviations[r] > 0 ? set->shape.deviations[r] : 1;
        double *raised = row < 0 ? &own : &theta[row];
        *raised = rb_max(*raised + rb_round_up(excess) / unit / weight, nextafter(*raised, INFINITY));
    }
}

/* Raising a θ only helps the coordinates already repaired, so one pass is enough. */
static rb_sparse repair_polyhedron(rb_pool *pool, rb_exact *exact, double *theta)
{
    const rb_set *set = exact->set;
    rb_sparse y = rb_sparse_new(pool, set->map.has_factors ? set->shape.size : exact->support_size);
    rb_dyadic *excess = rb_dyadic_new(exact->pool);
    for (int r = 0; r < set->shape.size; r++) {
        const double own = rb_is_exposed(exact, r) ? cover_excess(exact, excess, r, theta, 0) : 0;
        if (own > 0)
            rb_push(&y, r, own);
    }
    return y;
}

/* Where y or θ should cancel an exposure, what rounding leaves of it is charged at the whole spread, which
 * may be vast. So they cover that too, and s takes back the surplus. The ellipsoid is one-sided. If it is
 * diagonal, that is the best s for every coordinate; else the others keep theirs. */
static void repair_cuts(rb_exact *exact, rb_worst_case *worst)
{
    const rb_set *set = exact->set;
    double *y = rb_dense_of(exact->pool, worst->y, set->shape.size),
           *s = rb_dense_of(exact->pool, worst->s, set->shape.size);
    bool *is_cancelled = RB_NEW(exact->pool, bool, set->shape.size);
    rb_dyadic *excess = rb_dyadic_new(exact->pool);
    for (int r = 0; r < set->shape.size; r++) {
        const double covered = y[r] + rb_dot(rb_line(&set->shape.columns, r), worst->theta);
        if (covered == 0)
            continue;
        rb_exact_excess(exact, excess, r, worst->theta, y[r], 0);
        is_cancelled[r] = s[r] <= 0 && fabs(rb_round_up(excess)) <= RB_ROUNDING * covered;
        if (set->shape.std_dev ? rb_round_up(excess) <= RB_ROUNDING * covered : is_cancelled[r])
            y[r] = cover_excess(exact, excess, r, worst->theta, y[r]);
    }
    for (int r = 0; r < set->shape.size; r++)
        if (set->shape.std_dev ? rb_is_exposed(exact, r) || rb_line(&set->shape.columns, r).count
                               : is_cancelled[r]) {
            rb_exact_excess(exact, excess, r, worst->theta, y[r], 0);
            s[r] = rb_max(-rb_round_up(excess), 0);
        }
    worst->y = rb_sparse_of(exact->pool, y, set->shape.size);
    worst->s = rb_sparse_of(exact->pool, s, set->shape.size);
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

static double root_rounded_up(rb_pool *pool, const rb_dyadic *square)
{
    rb_dyadic *surplus = rb_dyadic_new(pool);
    rb_add_multiple(surplus, -1, square);
    const double root = sqrt(rb_round_up(square));
    rb_add_product(surplus, root, root);
    return rb_dyadic_sign(surplus) < 0 ? nextafter(root, INFINITY) : root;
}

/* Rounded once, so that nothing is lost where its terms cancel. */
static rb_sparse exact_exposure(rb_exact *exact)
{
    if (exact->set->map.scenarios)
        return rb_scenario_costs_rounded_up(exact);
    double *dense = RB_NEW(exact->pool, double, exact->set->shape.size);
    rb_dyadic *sum = rb_dyadic_new(exact->pool);
    for (int r = 0; r < exact->set->shape.size; r++) {
        rb_exact_excess(exact, sum, r, NULL, 0, 0);
        dense[r] = rb_round_up(sum);
    }
    return rb_sparse_of(exact->pool, dense, exact->set->shape.size);
}

static void certify_cost(rb_pool *pool, const rb_problem *problem, const rb_set *set, rb_result *result)
{
    rb_pool *scratch = rb_pool_open(pool);
    rb_exact exact = rb_exact_of(scratch, problem, set, result);
    const rb_sparse x = rb_mean_of(scratch, exact.mixture, problem->variables);
    const bool cancels = set->shape.is_exacting && (set->shape.two_sided || set->map.scenarios);
    rb_worst_case worst = cancels ? rb_maximize(scratch, &set->shape, exact_exposure(&exact))
                                  : rb_worst_case_of(scratch, set, x);
    rb_pull_inside(scratch, &set->shape, &worst.scenario);
    result->scenario = rb_sparse_copy(pool, worst.scenario);
    rb_sparse_sort(pool, &result->scenario);

    const double attained =
        (double)(rb_cost_under(scratch, set, worst.scenario, x).sum + rb_sense(problem) * problem->offset);
    result->nominal = (double)(rb_sum_of(x, problem->costs).sum + problem->offset);
    result->worst_case = rb_sense(problem) * attained + 0.0;

    rb_certificate *certificate = &result->certificate;
    const bool polyhedral = !set->shape.has_ellipsoid && !set->map.scenarios;
    if (set->shape.has_ellipsoid && (set->shape.deviations || set->shape.rows.lines))
        repair_cuts(&exact, &worst);
    certificate->y = polyhedral ? repair_polyhedron(pool, &exact, worst.theta) : positive_part(pool, worst.y);
    certificate->s = positive_part(pool, worst.s);
    certificate->theta = rb_sparse_of(pool, worst.theta, set->shape.rows.lines);
    rb_dyadic *bound = rb_dyadic_new(scratch), *square = rb_dyadic_new(scratch);
    rb_certified_cost(&exact, certificate, bound, square);
    rb_add_product(bound, root_rounded_up(scratch, square), 1);
    /* A tail's mean is known exactly, as a whole ellipsoid's norm is, and what attains it only as rounded. */
    const bool is_exact = cancels || (set->map.scenarios && set->shape.deviations);
    certificate->bound =
        rb_sense(problem) * rb_max(rb_round_up(bound), is_exact ? -INFINITY : attained) + 0.0;
    result->worst_case = is_exact ? certificate->bound : result->worst_case;
    rb_pool_close(scratch);
}

static rb_row_certificate certify_row(rb_pool *pool, rb_exact *whole, const double *x,
                                      const rb_uncertain_row *row)
{
    rb_pool *scratch = rb_pool_open(pool);
    rb_row_stage stage = rb_stage_of(scratch, whole, row);
    certify_cost(pool, &stage.problem, &row->set, &stage.result);
    rb_pool_close(scratch);
    return (rb_row_certificate){row->row, stage.result.certificate,
                                .figures = rb_figures_of(whole->problem, row, x),
                                rb_excess_of(pool, &whole->problem->model, row, x, 1e-6)};
}

static double looseness_of(const rb_result *result)
{
    return fabs(result->certificate.bound - result->worst_case);
}

void rb_certify(rb_pool *pool, const rb_problem *problem, const rb_set *set, const rb_uncertain_rows *rows,
                rb_result *result)
{
    certify_cost(pool, problem, set, result);
    /* The usual cost may cancel all but the last digits of what the set adds, or that cancel in itself. */
    const double looseness = looseness_of(result);
    const bool is_tight =
        !(set->shape.has_ellipsoid || set->map.scenarios) || rb_is_certificate_tight(pool, set, result);
    if (!is_tight || (rb_may_be_loose(set) && looseness > 1e-6 * fabs(result->worst_case))) {
        const rb_result first = *result;
        rb_set exacting = *set;
        exacting.shape.is_exacting = true;
        certify_cost(pool, problem, &exacting, result);
        if (is_tight && !(looseness_of(result) < looseness))
            *result = first;
        result->certificate.is_loose = rb_may_be_loose(set) && !rb_is_certificate_tight(pool, set, result);
    }
    if (!rows->count)
        return;
    rb_pool *scratch = rb_pool_open(pool);
    rb_exact whole = rb_exact_of(scratch, problem, set, result);
    const double *x =
        rb_dense_of(scratch, rb_mean_of(scratch, whole.mixture, problem->variables), problem->variables);
    /* Every row repeats these, and they cost nothing, so they are made short. */
    const rb_sparse others = rb_sizes_rounded_up(pool, &whole);
    for (int e = 0; e < others.count; e++)
        others.value[e] = ceil(others.value[e]);
    result->row_count = rows->count;
    result->rows = RB_NEW(pool, rb_row_certificate, rows->count);
    for (int k = 0; k < rows->count; k++) {
        result->rows[k] = certify_row(pool, &whole, x, &rows->items[k]);
        result->rows[k].others = others;
        /* Each solution of a strategy keeps the rows, and their rounded mean is not held to them. */
        result->rows[k].excess *= !result->strategy.count;
    }
    rb_pool_close(scratch);
}
