#include "simulation/simulation.h"

/* The part of a sample that belongs to one set. */
typedef struct {
    int first, size;
    const rb_set *set; /* NULL for parameters, and for whole rows of a table */
    bool is_both_ways; /* a uniform draw goes down as far as up */
    rb_indices needed; /* of the coordinates within the block */
} block;

struct rb_sampler {
    rb_pool *pool;
    const rb_job *job;
    uint64_t seed;
    /* The first block is one of these rows, if there are any: in turn, or at random. */
    const double *table;
    int table_rows;
    bool is_in_turn;
    double *chances; /* cumulative, if they are not equal */
    int block_count;
    block *blocks;
    bool *is_needed;
    double *sample;
};

static const rb_observations *given_samples(const rb_job *asked)
{
    const rb_sampling *sampling = asked->simulation;
    return sampling->draws ? NULL : sampling->samples ? sampling->samples : rb_past_of(asked);
}

int rb_count_samples(const rb_job *asked)
{
    return given_samples(asked) ? given_samples(asked)->count : asked->simulation->draws;
}

static void choose_table(rb_sampler *s, const rb_job *asked)
{
    const rb_observations *rows = given_samples(asked) ? given_samples(asked) : rb_past_of(asked);
    const rb_parameter_set *set = s->job->parameters ? &s->job->parameters->set : NULL;
    s->is_in_turn = given_samples(asked);
    s->table = rows ? rows->observations : set ? set->scenarios : s->job->set.map.scenarios;
    s->table_rows = rows ? rows->count : set ? set->scenario_count : s->job->set.shape.size;
    if (rows || !set || !set->probabilities)
        return;
    s->chances = RB_COPY(s->pool, set->probabilities, s->table_rows);
    for (int t = 1; t < s->table_rows; t++)
        s->chances[t] += s->chances[t - 1];
}

/* A covariance's coordinates are the independent axes of its factor. */
static int count_coordinates(const rb_shape *shape)
{
    return shape->covariance ? shape->rank : shape->size;
}

rb_sampler *rb_new_sampler(rb_pool *pool, const rb_job *asked, const rb_job *job)
{
    rb_sampler *s = RB_NEW(pool, rb_sampler, 1);
    *s = (rb_sampler){pool, job, rb_seed_of(&job->options)};
    choose_table(s, asked);
    s->block_count = 1 + (s->is_in_turn ? 0 : job->rows.count);
    s->blocks = RB_NEW(pool, block, s->block_count);
    s->blocks[0] = job->parameters ? (block){0, job->parameters->count}
                   : s->table      ? (block){0, job->problem.variables}
                                   : (block){0, count_coordinates(&job->set.shape), &job->set};
    int size = s->blocks[0].size;
    for (int b = 1; b < s->block_count; size += s->blocks[b++].size) {
        const rb_set *set = &job->rows.items[b - 1].set;
        s->blocks[b] = (block){size, count_coordinates(&set->shape), set, true};
    }
    s->is_needed = RB_NEW(pool, bool, size);
    s->sample = RB_NEW(pool, double, size);
    if (job->parameters)
        s->blocks[0].needed = rb_all_indices(pool, size);
    return s;
}

rb_sampler *rb_copy_of_sampler(rb_pool *pool, const rb_sampler *sampler)
{
    const block *last = &sampler->blocks[sampler->block_count - 1];
    rb_sampler *copy = RB_COPY(pool, sampler, 1);
    copy->pool = pool;
    copy->sample = RB_NEW(pool, double, last->first + last->size);
    return copy;
}

static void add_entry(rb_pool *pool, rb_sampler *s, block *b, int r, double value, rb_matrix *gradients)
{
    if (!s->is_needed[b->first + r])
        rb_add_index(s->pool, &b->needed, r);
    s->is_needed[b->first + r] = true;
    rb_matrix_add(pool, gradients, b->first + r, value);
}

static void add_gradient(rb_pool *pool, rb_sampler *s, block *b, double sign, rb_sparse amounts,
                         rb_matrix *gradients)
{
    const rb_shape *shape = &b->set->shape;
    rb_pool *scratch = rb_pool_open(pool);
    rb_sparse exposure = rb_exposure(scratch, b->set, amounts);
    if (shape->covariance) {
        double *along_axes = RB_NEW(scratch, double, shape->rank);
        for (int e = 0; e < exposure.count; e++)
            for (int axis = 0; axis < shape->rank; axis++)
                along_axes[axis] +=
                    exposure.value[e] * shape->root[(size_t)exposure.index[e] * shape->rank + axis];
        exposure = rb_sparse_of(scratch, along_axes, shape->rank);
    }
    for (int e = 0; e < exposure.count; e++)
        add_entry(pool, s, b, exposure.index[e], sign * exposure.value[e], gradients);
    rb_pool_close(scratch);
}

double rb_add_cost_gradient(rb_pool *pool, rb_sampler *s, rb_sparse x, rb_matrix *gradients)
{
    const rb_problem *problem = &s->job->problem;
    for (int e = 0; s->table && e < x.count; e++)
        add_entry(pool, s, s->blocks, x.index[e], x.value[e], gradients);
    if (s->table)
        return problem->offset;
    add_gradient(pool, s, s->blocks, rb_sense(problem), x, gradients);
    return problem->offset + (double)rb_sum_of(x, problem->costs).sum;
}

void rb_add_row_gradient(rb_pool *pool, rb_sampler *s, int k, const double *x, rb_matrix *gradients)
{
    const rb_sparse terms = s->job->rows.items[k].terms;
    if (s->is_in_turn)
        return;
    rb_sparse amounts = rb_sparse_new(pool, terms.count);
    for (int e = 0; e < terms.count; e++)
        if (x[terms.index[e]] != 0)
            rb_push(&amounts, e, x[terms.index[e]]);
    add_gradient(pool, s, &s->blocks[1 + k], 1, amounts, gradients);
}

/* A stream of its own for each coordinate, so that what is drawn does not depend on what else is. */
static rb_random stream_for(uint64_t key, int coordinate)
{
    rb_random mixer = {key + (uint64_t)coordinate};
    return (rb_random){rb_random_bits(&mixer)};
}

/* Marsaglia's polar method. */
static double normal_draw(rb_random random)
{
    for (;;) {
        const double u = 2 * rb_uniform(&random) - 1, v = 2 * rb_uniform(&random) - 1, square = u * u + v * v;
        if (square < 1 && square > 0)
            return u * sqrt(-2 * log(square) / square);
    }
}

static double uniform_draw(rb_random random, double low, double high)
{
    return low + (high - low) * rb_uniform(&random);
}

static double draw_coordinate(const block *b, uint64_t key, int r)
{
    const rb_shape *shape = &b->set->shape;
    const rb_random random = stream_for(key, b->first + r);
    if (!rb_has_linear_dual(shape))
        return normal_draw(random) * (shape->std_dev ? shape->std_dev[r] : 1);
    const double most = (shape->deviations ? shape->deviations : shape->max_delta)[r];
    return uniform_draw(random, b->is_both_ways ? -most : 0, most);
}

/* Without deviations, each coordinate alone can use up a constraint. This is the factor that fits all in. */
static double share_that_fits(const block *b, uint64_t key)
{
    const rb_shape *shape = &b->set->shape;
    double share = 1;
    for (int i = 0; !shape->deviations && rb_has_linear_dual(shape) && i < shape->rows.lines; i++) {
        const rb_sparse row = rb_line(&shape->rows, i);
        double use = 0;
        for (int e = 0; e < row.count; e++)
            use += row.value[e] * fabs(draw_coordinate(b, key, row.index[e]));
        share = use * share > shape->limits[i] ? shape->limits[i] / use : share;
    }
    return share;
}

static void draw_moves(rb_sampler *s, uint64_t key)
{
    const rb_parameter_set *set = &s->job->parameters->set;
    const rb_shape *ellipsoid = &set->ellipsoid;
    const int count = s->job->parameters->count;
    for (int k = 0; k < count; k++)
        s->sample[k] = set->up              ? uniform_draw(stream_for(key, k), -set->down[k], set->up[k])
                       : ellipsoid->std_dev ? normal_draw(stream_for(key, k)) * ellipsoid->std_dev[k]
                                            : 0;
    for (int axis = 0; ellipsoid->covariance && axis < ellipsoid->rank; axis++) {
        const double along = normal_draw(stream_for(key, axis));
        for (int k = 0; k < count; k++)
            s->sample[k] += along * ellipsoid->root[(size_t)k * ellipsoid->rank + axis];
    }
}

static int random_row(const rb_sampler *s, rb_random random)
{
    if (!s->chances)
        return rb_random_below(&random, s->table_rows);
    const double drawn = rb_uniform(&random) * s->chances[s->table_rows - 1];
    int low = 0;
    for (int high = s->table_rows - 1; low < high;) {
        const int middle = (low + high) / 2;
        *(s->chances[middle] > drawn ? &high : &low) = middle + (s->chances[middle] <= drawn);
    }
    return low;
}

/* A figure that is missing is the usual one. */
static void take_row(rb_sampler *s, int t)
{
    const rb_parameters *parameters = s->job->parameters;
    const double *row = s->table + (size_t)t * (size_t)s->blocks[0].size,
                 *usual = parameters ? parameters->usual : s->job->problem.costs;
    for (int e = 0; e < s->blocks[0].needed.count; e++) {
        const int j = s->blocks[0].needed.index[e];
        s->sample[j] = (isnan(row[j]) ? usual[j] : row[j]) - (parameters ? usual[j] : 0);
    }
}

const double *rb_sample_at(rb_sampler *s, int number)
{
    rb_random of_sample = stream_for(stream_for(s->seed, 0).state, number);
    const uint64_t key = rb_random_bits(&of_sample);
    if (s->table)
        take_row(s, s->is_in_turn ? number : random_row(s, of_sample));
    else if (s->job->parameters)
        draw_moves(s, key);
    for (const block *b = s->blocks; b < s->blocks + s->block_count; b++) {
        const double share = b->set && b->needed.count ? share_that_fits(b, key) : 1;
        for (int e = 0; b->set && e < b->needed.count; e++)
            s->sample[b->first + b->needed.index[e]] = share * draw_coordinate(b, key, b->needed.index[e]);
    }
    return s->sample;
}
