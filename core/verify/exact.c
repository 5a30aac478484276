#include "verify/exact.h"

#include <math.h>

static void clear_rational(void *value)
{
    mpq_clear(value);
}

mpq_ptr rb_rational(rb_pool *pool)
{
    mpq_ptr value = rb_alloc(pool, 1, sizeof(mpq_t));
    mpq_init(value); /* allocates at most a limb, which a failure on the next line would lose */
    rb_on_close(pool, clear_rational, value);
    return value;
}

double rb_round_up(mpq_srcptr value)
{
    const double truncated = mpq_get_d(value);
    mpq_t back;
    mpq_init(back);
    mpq_set_d(back, truncated);
    const bool short_of_it = mpq_cmp(back, value) < 0;
    mpq_clear(back);
    return short_of_it ? nextafter(truncated, INFINITY) : truncated;
}

rb_exact rb_exact_of(rb_pool *pool, const rb_problem *problem, const rb_set *set, const rb_result *result)
{
    rb_mixture *mixture = RB_COPY(pool, &result->strategy, 1);
    if (!mixture->count)
        *mixture = (rb_mixture){1, rb_filled(pool, 1, 1), RB_COPY(pool, &result->solution, 1)};
    rb_matrix solutions = {0};
    for (int k = 0; k < mixture->count; k++)
        rb_matrix_add_line(pool, &solutions, mixture->points[k]);
    rb_exact exact = {.pool = pool, .problem = problem, .set = set, .term = rb_rational(pool), .factor = rb_rational(pool),
                      .mixture = mixture, .uses = rb_transpose(pool, &solutions, problem->variables),
                      .support = RB_NEW(pool, int, solutions.entries), .mean = rb_rational(pool)};
    for (int j = 0; j < problem->variables; j++)
        if (rb_line(&exact.uses, j).count)
            exact.support[exact.support_size++] = j;
    return exact;
}

void rb_add_product(rb_exact *exact, mpq_ptr sum, double a, double b)
{
    if (a == 0 || b == 0)
        return;
    mpq_set_d(exact->term, fabs(b) == 1 ? a * b : a);
    if (fabs(b) != 1) {
        mpq_set_d(exact->factor, b);
        mpq_mul(exact->term, exact->term, exact->factor);
    }
    mpq_add(sum, sum, exact->term);
}

/* sum += a·x_j */
static void add_variable(rb_exact *exact, mpq_ptr sum, double a, int j)
{
    const rb_sparse uses = rb_line(&exact->uses, j);
    if (uses.count == 1 && exact->mixture->weights[uses.index[0]] == 1) {
        rb_add_product(exact, sum, a, uses.value[0]);
    } else if (uses.count) {
        mpq_set_ui(exact->mean, 0, 1);
        for (int e = 0; e < uses.count; e++)
            rb_add_product(exact, exact->mean, exact->mixture->weights[uses.index[e]], uses.value[e]);
        mpq_set_d(exact->term, a);
        mpq_mul(exact->term, exact->term, exact->mean);
        mpq_add(sum, sum, exact->term);
    }
}

void rb_exact_cost(rb_exact *exact, mpq_ptr sum, const double *costs)
{
    const double sense = rb_sense(exact->problem);
    mpq_set_d(sum, sense * exact->problem->offset);
    for (int k = 0; k < exact->support_size; k++)
        add_variable(exact, sum, sense * costs[exact->support[k]], exact->support[k]);
}

bool rb_is_exposed(const rb_exact *exact, int r)
{
    return exact->set->has_factors || rb_line(&exact->uses, r).count;
}

void rb_exact_excess(rb_exact *exact, mpq_ptr v, int r, const double *theta)
{
    const rb_set *set = exact->set;
    mpq_set_ui(v, 0, 1);
    const rb_sparse factor = rb_factor(set, &r);
    for (int e = 0; e < factor.count; e++)
        add_variable(exact, v, factor.value[e], factor.index[e]);
    const rb_sparse column = rb_line(&set->columns, r);
    for (int e = 0; e < column.count; e++) {
        if (!set->is_budget) {
            rb_add_product(exact, v, -theta[column.index[e]], column.value[e]);
            continue;
        }
        mpq_set_d(exact->term, theta[0]);
        mpq_set_d(exact->factor, set->deviations[r]);
        mpq_div(exact->term, exact->term, exact->factor);
        mpq_sub(v, v, exact->term);
    }
}

static void dearest_scenario(rb_exact *exact, mpq_ptr most)
{
    mpq_ptr cost = rb_rational(exact->pool);
    for (size_t r = 0; r < (size_t)exact->set->size; r++) {
        rb_exact_cost(exact, cost, exact->set->scenarios + r * (size_t)exact->problem->variables);
        if (!r || mpq_cmp(cost, most) > 0)
            mpq_set(most, cost);
    }
}

/* square += vᵀ Σ v, for a v given by its non-zeros. */
static void add_quadratic_form(rb_exact *exact, mpq_ptr square, const mpq_ptr *v, const int *at, int count)
{
    mpq_ptr row = rb_rational(exact->pool);
    for (int a = 0; a < count; a++) {
        mpq_set_ui(row, 0, 1);
        for (int b = 0; b < count; b++) {
            mpq_set_d(exact->term, exact->set->covariance[(size_t)at[a] * (size_t)exact->set->size + (size_t)at[b]]);
            mpq_mul(exact->term, exact->term, v[b]);
            mpq_add(row, row, exact->term);
        }
        mpq_mul(row, row, v[a]);
        mpq_add(square, square, row);
    }
}

int rb_certified_cost(rb_exact *exact, const rb_certificate *certificate, mpq_ptr linear, mpq_ptr square)
{
    const rb_set *set = exact->set;
    rb_pool *pool = exact->pool;
    mpq_set_ui(square, 0, 1);
    if (set->scenarios) {
        dearest_scenario(exact, linear);
        return -1;
    }
    const double *theta = rb_dense_of(pool, certificate->theta, set->rows.lines);
    const double *y = rb_dense_of(pool, certificate->y, set->size), *s = rb_dense_of(pool, certificate->s, set->size);
    rb_exact_cost(exact, linear, exact->problem->costs);
    for (int i = 0; i < set->rows.lines; i++)
        rb_add_product(exact, linear, theta[i], set->limits[i]);

    mpq_ptr v = rb_rational(pool), *kept = RB_NEW(pool, mpq_ptr, set->covariance ? set->size : 0);
    int *kept_at = RB_NEW(pool, int, set->covariance ? set->size : 0), kept_count = 0;
    for (int r = 0; r < set->size; r++) {
        /* Without an ellipsoid a v below 0 does no harm, so θ alone is no reason to look. */
        if (!rb_is_exposed(exact, r) && y[r] == 0 && s[r] == 0 && !(set->has_ellipsoid && rb_line(&set->columns, r).count))
            continue;
        rb_exact_excess(exact, v, r, theta);
        rb_add_product(exact, v, y[r], -1);
        rb_add_product(exact, v, s[r], 1);
        if (y[r] != 0)
            rb_add_product(exact, linear, set->deviations[r], y[r]);
        if (!set->has_ellipsoid && mpq_sgn(v) > 0)
            return r;
        if (set->std_dev) {
            mpq_set_d(exact->term, set->std_dev[r]);
            mpq_mul(v, v, exact->term);
            mpq_mul(v, v, v);
            mpq_add(square, square, v);
        } else if (set->covariance && mpq_sgn(v)) {
            mpq_set(kept[kept_count] = rb_rational(pool), v);
            kept_at[kept_count++] = r;
        }
    }
    add_quadratic_form(exact, square, kept, kept_at, kept_count);
    mpq_set_d(v, set->has_ellipsoid && mpq_sgn(square) > 0 ? set->radius : 0);
    mpq_mul(square, square, v);
    mpq_mul(square, square, v);
    return -1;
}
