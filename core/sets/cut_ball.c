/* Tries the algorithms from the quickest on, until one gives a scenario that attains the bound of its own
 * multipliers. */
#include <math.h>

typedef double real;
static const double FINER = 1, NANOSECONDS = 0.2;

static real root_of(real square)
{
    return sqrt(square);
}

#include "sets/cut_ball_projection.h"

/* From this rank on, a projection takes milliseconds, and descent far less. */
enum { LEAST_RANK_FOR_DESCENT = 200 };
/* Of rank² times the cuts. Quadruple precision is emulated, and beyond this takes seconds. */
static const double MOST_IN_QUADS = 4e6;

static bool suits_quads(size_t rank, size_t cuts)
{
    return (double)(rank * rank * cuts) <= MOST_IN_QUADS;
}

static void solve(rb_pool *pool, const rb_cut_ball *cut)
{
    const rb_shape *shape = cut->shape;
    rb_pool *scratch = rb_pool_open(pool);
    rb_begin_watched(pool);
    /* With far more cuts than dimensions, descent crawls. */
    const bool tries_descent =
        shape->covariance && cut->rank >= LEAST_RANK_FOR_DESCENT && 3 * cut->rank >= 2 * (size_t)shape->size;
    if (tries_descent)
        rb_cut_ball_by_descent(scratch, cut);
    if (!tries_descent || !quality_of(scratch, cut, cut->root).is_tight) {
        solve_by_projection(scratch, cut, cut->root);
        if (suits_quads(cut->rank, rb_count_cuts(cut)) && !quality_of(scratch, cut, cut->root).is_tight)
            rb_cut_ball_in_quads(scratch, cut);
    }
    rb_pool_close(scratch);
}

typedef struct {
    double radius; /* NaN while it is empty */
    double *exposure, *delta, *multipliers;
} answer;

typedef struct rb_cut_ball_memo {
    answer answers[2];
    int last, kept;
} memo;

memo *rb_new_cut_ball_memo(rb_pool *pool, const rb_shape *shape)
{
    const size_t cuts = rb_count_cuts(&(rb_cut_ball){shape, {shape->size}});
    if (suits_quads((size_t)shape->rank, cuts))
        return NULL;
    memo *m = RB_NEW(pool, memo, 1);
    for (int k = 0; k < RB_COUNT(m->answers); k++)
        m->answers[k] = (answer){NAN, RB_NEW(pool, double, shape->size), RB_NEW(pool, double, shape->size),
                                 RB_NEW(pool, double, cuts)};
    return m;
}

void rb_keep_worst_case(const rb_shape *shape)
{
    if (shape->memo)
        shape->memo->kept = shape->memo->last;
}

static bool recall(memo *m, const rb_cut_ball *cut)
{
    const size_t bytes = (size_t)cut->exposure.count * sizeof(double);
    for (int k = 0; k < RB_COUNT(m->answers); k++) {
        const answer *known = &m->answers[k];
        if (known->radius == cut->shape->radius && !memcmp(known->exposure, cut->exposure.value, bytes)) {
            memcpy(cut->delta, known->delta, bytes);
            memcpy(cut->multipliers, known->multipliers, rb_count_cuts(cut) * sizeof(double));
            m->last = k;
            return true;
        }
    }
    return false;
}

static void remember(memo *m, const rb_cut_ball *cut)
{
    const size_t bytes = (size_t)cut->exposure.count * sizeof(double);
    answer *fresh = &m->answers[m->last = !m->kept];
    fresh->radius = cut->shape->radius;
    memcpy(fresh->exposure, cut->exposure.value, bytes);
    memcpy(fresh->delta, cut->delta, bytes);
    memcpy(fresh->multipliers, cut->multipliers, rb_count_cuts(cut) * sizeof(double));
}

double *rb_solve_cut_ball(rb_pool *pool, const rb_shape *shape, rb_sparse exposure, const double *root,
                          size_t rank, double *delta)
{
    rb_cut_ball cut = {shape, exposure, root, rank, delta};
    cut.multipliers = RB_NEW(pool, double, rb_count_cuts(&cut));
    if (shape->memo && recall(shape->memo, &cut))
        return cut.multipliers;
    solve(pool, &cut);
    if (shape->memo)
        remember(shape->memo, &cut);
    return cut.multipliers;
}
