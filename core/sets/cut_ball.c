/* Tries the methods from the quickest on, until a scenario meets the bound that its multipliers prove. */
#include <math.h>

typedef double real;
static const double FINER = 1;

static real root_of(real square)
{
    return sqrt(square);
}

#include "sets/cut_ball_projection.h"

/* From this rank on, a projection takes milliseconds, and descent far less. */
enum { LEAST_RANK_FOR_DESCENT = 200 };
/* Of rank² times the cuts. Quadruple precision is emulated, and beyond this takes seconds. */
static const double MOST_IN_QUADS = 4e6;

typedef struct {
    double attained;
    bool is_tight;
} quality;

static quality quality_of(rb_pool *pool, const rb_cut_ball *cut)
{
    const rb_set *set = cut->set;
    const rb_sparse g = cut->exposure;
    const double *u = cut->multipliers, *theta = u + rb_first_row_cut(cut);
    double *rest = RB_NEW(pool, double, cut->rank), bound = 0, size = 0;
    for (int i = 0; i < set->rows.lines; i++)
        bound += theta[i] * set->limits[i];
    for (int e = 0; e < g.count; e++) {
        const int r = g.index[e];
        const double y = set->deviations ? u[g.count + e] : 0;
        bound += y > 0 ? y * set->deviations[r] : 0;
        size += rb_max(g.value[e], 0) * set->reach[r];
        add(rest, g.value[e] + u[e] - y - rb_dot(rb_line(&set->columns, r), theta), cut->root + e * cut->rank,
            cut->rank);
    }
    bound += set->radius * sqrt(dot(rest, rest, cut->rank));
    rb_sparse inside = rb_sparse_copy(pool, (rb_sparse){g.count, g.index, cut->delta});
    rb_pull_inside(pool, set, &inside);
    const double attained = rb_dot(inside, rb_dense_of(pool, g, set->size)),
                 claimed = dot(g.value, cut->delta, (size_t)g.count);
    return (quality){attained,
                     fabs(bound - attained) + fabs(claimed - attained) <= 1e-8 * bound + 1e-15 * size};
}

/* Quadruple precision takes the rounding of the root for real, and that can close a cone that has no
 * interior. So the scenario from doubles stays where it attains more. */
static void retry_in_quads(rb_pool *pool, const rb_cut_ball *cut)
{
    const quality before = quality_of(pool, cut);
    if (before.is_tight)
        return;
    const size_t count = (size_t)cut->exposure.count;
    const double *earlier = RB_COPY(pool, cut->delta, count);
    rb_cut_ball_in_quads(pool, cut);
    if (before.attained > quality_of(pool, cut).attained * (1 + 1e-7))
        memcpy(cut->delta, earlier, count * sizeof(double));
}

double *rb_solve_cut_ball(rb_pool *pool, const rb_set *set, rb_sparse exposure, const double *root,
                          size_t rank, double *delta)
{
    rb_cut_ball cut = {set, exposure, root, rank, delta};
    const size_t cuts = rb_first_row_cut(&cut) + (size_t)set->rows.lines;
    cut.multipliers = RB_NEW(pool, double, cuts);
    rb_pool *scratch = rb_pool_open(pool);
    /* With far more cuts than dimensions, descent crawls. */
    const bool tries_descent =
        set->covariance && rank >= LEAST_RANK_FOR_DESCENT && 3 * rank >= 2 * (size_t)set->size;
    if (tries_descent)
        rb_cut_ball_by_descent(scratch, &cut);
    if (!tries_descent || !quality_of(scratch, &cut).is_tight) {
        solve_by_projection(scratch, &cut);
        if ((double)(rank * rank * cuts) <= MOST_IN_QUADS)
            retry_in_quads(scratch, &cut);
    }
    rb_pool_close(scratch);
    return cut.multipliers;
}
