/* The game's restricted master: the best mix of the points so far. Over an uncut ellipsoid, the worst case
 * of the weights μ is a·μ + √(μᵀKμ), which we minimize by moving weight between pairs of points. Otherwise
 * we solve the adversary's linear program. Its columns are a polyhedron's coordinates, or an ellipsoid's
 * worst scenarios so far. */
#include "engines/master.h"
#include "methods/game.h"

#include <math.h>
#include <string.h>

typedef struct {
    rb_sparse exposure;
    double nominal;
    double *products; /* its row of K */
    double pull;      /* its entry of K μ */
    int row;
} point;

struct rb_game_master {
    rb_pool *pool;
    const rb_run *run;
    const rb_set *set;
    rb_mixture mix;
    point *points;
    double *dense; /* scratch over δ */
    bool smooth;

    rb_master *lp;
    int loaded; /* the points that have a row */
    double scale;
    rb_matrix columns; /* the δ that each of the LP's columns, from the second on, stands for */
    bool *has_column;  /* per coordinate of a polyhedron */
    /* A polyhedron's rows are written less the first point's exposure, which leaves them much sparser. */
    double *reference;
    bool grew; /* the last mix met a reply that the LP did not know */
};

static bool is_smooth(const rb_run *run)
{
    const rb_model *model = &run->instance.problem->model;
    bool is_nonnegative = true;
    for (int j = 0; j < model->columns; j++)
        is_nonnegative &= model->lower[j] >= 0;
    return rb_is_quadratic_norm(&run->instance.set->shape, is_nonnegative);
}

rb_game_master *rb_game_master_create(rb_pool *pool, const rb_run *run)
{
    rb_game_master *m = RB_NEW(pool, rb_game_master, 1);
    *m = (rb_game_master){.pool = pool,
                          .run = run,
                          .set = run->instance.set,
                          .dense = RB_NEW(pool, double, run->instance.set->shape.size),
                          .smooth = is_smooth(run)};
    return m;
}

static void add_products(rb_game_master *m, int added)
{
    rb_apply_covariance(m->pool, &m->set->shape, m->points[added].exposure, m->dense);
    for (int k = 0; k <= added; k++) {
        const double product =
            m->set->shape.radius * m->set->shape.radius * rb_dot(m->points[k].exposure, m->dense);
        RB_RESERVE(m->pool, m->points[k].products, added)[added] = product;
        RB_RESERVE(m->pool, m->points[added].products, added)[k] = product;
        m->points[added].pull += m->mix.weights[k] * product;
    }
}

bool rb_add_point(rb_game_master *m, rb_sparse x)
{
    rb_mixture *mix = &m->mix;
    x = rb_sparse_copy(m->pool, x);
    if (!m->run->instance.problem->type->arrange)
        rb_sparse_sort(m->pool, &x);
    const double nominal = rb_dot(x, m->set->map.base);
    for (int k = 0; k < mix->count; k++)
        if (m->points[k].nominal == nominal && rb_sparse_equal(mix->points[k], x))
            return false;
    const int added = mix->count++;
    RB_RESERVE(m->pool, mix->points, added)[added] = x;
    RB_RESERVE(m->pool, mix->weights, added)[added] = added == 0;
    RB_RESERVE(m->pool, m->points, added)
    [added] = (point){.exposure = rb_exposure(m->pool, m->set, x), .nominal = nominal};
    if (m->smooth)
        add_products(m, added);
    return true;
}

static void mix_smoothly(rb_game_master *m, double accuracy)
{
    point *points = m->points;
    double *weights = m->mix.weights;
    const int count = m->mix.count;
    for (int steps = 0; steps < 200 + 50 * count; steps++) {
        double square = 0, least = INFINITY, most = -INFINITY;
        for (int k = 0; k < count; k++)
            square += weights[k] * points[k].pull;
        const double reciprocal = square > 0 ? 1 / sqrt(square) : 0;
        int to = 0, from = 0;
        for (int k = 0; k < count; k++) {
            const double slope = points[k].nominal + points[k].pull * reciprocal;
            to = slope < least ? k : to;
            least = rb_min(least, slope);
            from = slope > most && weights[k] > 0 ? k : from;
            most = weights[k] > 0 ? rb_max(most, slope) : most;
        }
        if (most - least <= accuracy)
            return;
        /* Minimizes rise·t + √(square + 2·linear·t + curve·t²). */
        const double rise = points[to].nominal - points[from].nominal,
                     linear = points[to].pull - points[from].pull;
        const double curve =
            points[to].products[to] + points[from].products[from] - 2 * points[to].products[from];
        double step = rise < 0 ? INFINITY : 0;
        if (rise * rise < curve)
            step =
                -(linear + rise * sqrt(rb_max(square * curve - linear * linear, 0) / (curve - rise * rise))) /
                curve;
        step = rb_min(step, weights[from]);
        if (!(step > 0))
            return;
        weights[to] += step;
        weights[from] -= step;
        for (int k = 0; k < count; k++)
            points[k].pull += step * (points[to].products[k] - points[from].products[k]);
    }
}

static void add_coordinate(rb_game_master *m, int r)
{
    const rb_set *set = m->set;
    rb_sparse column = rb_sparse_copy(m->pool, rb_line(&set->shape.columns, r));
    for (int e = 0; e < column.count; e++)
        column.value[e] *= set->shape.max_delta[r] / set->shape.limits[column.index[e]];
    rb_matrix_add_line(m->pool, &m->columns, (rb_sparse){1, &r, &set->shape.max_delta[r]});
    m->has_column[r] = true;
    rb_master_add_column(m->lp, column, -m->reference[r] * set->shape.max_delta[r] / m->scale, 0, 1);
}

/* Maximizes the first column, t, with t <= nominal + exposure·δ for each point. */
static void start_lp(rb_game_master *m)
{
    const rb_set *set = m->set;
    const double nominal = m->points[0].nominal, worst = rb_worst_cost(m->pool, set, m->mix.points[0]);
    m->scale = worst - nominal > 0 ? rb_max(worst - nominal, 1e-4 * fabs(nominal)) / 10
               : nominal != 0      ? fabs(nominal)
                                   : ldexp(1, rb_typical_exponent(set->map.base, set->map.variables));
    m->lp = rb_master_create(m->pool, m->run->limits);
    m->reference = rb_dense_of(m->pool, m->points[0].exposure, set->shape.size);
    m->has_column = RB_NEW(m->pool, bool, !rb_has_linear_dual(&set->shape) ? 0 : set->shape.size);
    for (int i = 0; i < (!rb_has_linear_dual(&set->shape) ? 1 : set->shape.rows.lines); i++)
        rb_master_add_row(m->lp, (rb_sparse){0}, !rb_contains_zero(&set->shape) ? 1 : -INFINITY, 1);
    rb_master_add_column(m->lp, (rb_sparse){0}, -1, -INFINITY, INFINITY);
    for (int r = 0; !rb_contains_zero(&set->shape) && r < set->shape.size; r++)
        add_coordinate(m, r);
}

static void load_point(rb_game_master *m, point *p)
{
    const rb_set *set = m->set;
    rb_pool *scratch = rb_pool_open(m->pool);
    for (int e = 0; rb_has_linear_dual(&set->shape) && e < p->exposure.count; e++)
        if (set->shape.max_delta[p->exposure.index[e]] > 0 && !m->has_column[p->exposure.index[e]])
            add_coordinate(m, p->exposure.index[e]);
    rb_sparse row = rb_sparse_new(scratch, 1 + m->columns.lines);
    rb_push(&row, 0, 1);
    double *exposure = rb_dense_of(scratch, p->exposure, set->shape.size);
    if (rb_has_linear_dual(&set->shape))
        rb_add_scaled(exposure, -1, m->points[0].exposure);
    for (int c = 0; c < m->columns.lines; c++)
        rb_push(&row, c + 1, -rb_dot(rb_line(&m->columns, c), exposure) / m->scale);
    p->row = rb_master_add_row(m->lp, row, -INFINITY, (p->nominal - m->points[0].nominal) / m->scale);
    rb_pool_close(scratch);
}

static void add_reply(rb_game_master *m, rb_sparse scenario)
{
    rb_pool *scratch = rb_pool_open(m->pool);
    const double *delta = rb_dense_of(scratch, scenario, m->set->shape.size);
    rb_sparse column = rb_sparse_new(scratch, m->loaded + 1);
    rb_push(&column, 0, 1);
    for (int k = 0; k < m->loaded; k++)
        rb_push(&column, m->points[k].row, -rb_dot(m->points[k].exposure, delta) / m->scale);
    rb_master_add_column(m->lp, column, 0, 0, INFINITY);
    rb_matrix_add_line(m->pool, &m->columns, scenario);
    rb_pool_close(scratch);
}

/* Gives the game's value, for an ellipsoid. If the LP fails, the weights stay as they were. */
static double mix_linearly(rb_game_master *m, double *reply)
{
    if (!m->lp)
        start_lp(m);
    while (m->loaded < m->mix.count)
        load_point(m, &m->points[m->loaded++]);
    if (!rb_master_solve(m->lp))
        return INFINITY;
    double total = 0;
    for (int k = 0; k < m->mix.count; k++)
        total += rb_max(-rb_master_multiplier(m->lp, m->points[k].row), 0);
    /* Points of very different sizes can leave every multiplier below the engine's tolerance. */
    if (!(total > 0))
        return INFINITY;
    for (int k = 0; k < m->mix.count; k++)
        m->mix.weights[k] = rb_max(-rb_master_multiplier(m->lp, m->points[k].row), 0) / total;
    memset(reply, 0, (size_t)m->set->shape.size * sizeof(double));
    /* They can also leave the replies' weights summing to more than 1, and so their mix outside the set. */
    double weight = 0;
    for (int c = 0; !rb_has_linear_dual(&m->set->shape) && c < m->columns.lines; c++)
        weight += rb_max(rb_master_value(m->lp, c + 1), 0);
    for (int c = 0; c < m->columns.lines; c++)
        rb_add_scaled(reply, rb_max(rb_master_value(m->lp, c + 1), 0) / rb_max(weight, 1),
                      rb_line(&m->columns, c));
    return m->points[0].nominal + m->scale * rb_master_value(m->lp, 0);
}

double rb_mix_points(rb_game_master *m, double accuracy, double *reply, bool *is_gradient)
{
    /* More of the set's replies give a better mix, and delay the oracle's next point. Checked on grid's
     * factors and history. */
    enum { MOST_REPLIES = 4 };
    const rb_set *set = m->set;
    double upper = INFINITY;
    m->grew = true;
    for (int replies = 0; m->grew && replies < MOST_REPLIES; replies++) {
        double known = INFINITY;
        if (m->smooth)
            mix_smoothly(m, accuracy);
        else
            known = mix_linearly(m, reply);
        rb_pool *scratch = rb_pool_open(m->pool);
        const rb_sparse mean = rb_mean_of(scratch, &m->mix, set->map.variables);
        const rb_worst_case worst = rb_maximize(scratch, &set->shape, rb_exposure(scratch, set, mean));
        upper = rb_dot(mean, set->map.base) + worst.value;
        m->grew = !rb_has_linear_dual(&set->shape) && upper > known + rb_max(accuracy, 1e-9 * m->scale);
        if (m->grew)
            add_reply(m, worst.scenario);
        if (m->smooth)
            rb_add_scaled(memset(reply, 0, (size_t)set->shape.size * sizeof(double)), 1, worst.scenario);
        rb_pool_close(scratch);
    }
    *is_gradient = m->smooth;
    return upper;
}

const rb_mixture *rb_current_mix(const rb_game_master *m)
{
    return &m->mix;
}

bool rb_unstall(rb_game_master *m)
{
    /* Where the variance vanishes the root has no gradient. The linear program needs none. */
    const bool was_smooth = m->smooth;
    m->smooth = false;
    return was_smooth || m->grew;
}
