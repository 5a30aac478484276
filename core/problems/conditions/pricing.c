/* Lagrangian relaxation of the side rows, by Dantzig and Wolfe's method. A small master program mixes
 * points of the unconditioned problem so that they meet the rows, and its multipliers are the next prices. */
#include "engines/master.h"
#include "problems/conditions/conditioned.h"

#include <math.h>
#include <string.h>

/* More rounds close the last of the bound's gap, at a call of the oracle each. Set on sites with a limit. */
enum { ROUNDS = 10, ROUNDS_PER_ROW = 5 };
/* What breaking a row by its whole size costs the mix, in the first point's costs. It caps the prices: a
 * higher one proves more, and drowns the costs in the oracle's rounding. */
static const double PENALTY = 100;

double rb_price_rows(const rb_conditions *conditions, const double *prices, const double *costs,
                     int variables, double *priced)
{
    double constant = 0;
    memcpy(priced, costs, (size_t)variables * sizeof(double));
    for (int i = 0; i < conditions->rows.lines; i++)
        if (prices[i] != 0) {
            rb_add_scaled(priced, -prices[i], rb_line(&conditions->rows, i));
            constant += prices[i] * (prices[i] > 0 ? conditions->row_lower : conditions->row_upper)[i];
        }
    return constant;
}

void rb_side_activities(rb_pool *pool, const rb_problem *problem, rb_sparse x, double *activities)
{
    double *dense = rb_dense_of(pool, x, problem->variables);
    for (int i = 0; i < problem->conditions.rows.lines; i++)
        activities[i] = rb_dot(rb_line(&problem->conditions.rows, i), dense);
    rb_free(pool, dense);
}

bool rb_meets_conditions(rb_pool *pool, const rb_problem *problem, rb_sparse x)
{
    const rb_conditions *conditions = &problem->conditions;
    const rb_model side = {problem->variables,
                           conditions->rows,
                           .row_lower = conditions->row_lower,
                           .row_upper = conditions->row_upper,
                           .lower = problem->model.lower,
                           .upper = problem->model.upper,
                           .integer = problem->model.integer};
    double *dense = rb_dense_of(pool, x, problem->variables);
    const bool meets = rb_broken_row(&side, dense, 1e-7) < 0 && rb_is_within_bounds(pool, &problem->model, x);
    rb_free(pool, dense);
    return meets;
}

/* The rows are divided by their sizes, and the costs by `unit`. Its first columns break the rows. */
typedef struct {
    rb_pool *pool;
    const rb_problem *problem;
    rb_master *master;
    double *sizes, unit;
    rb_sparse *points;
    double *costs; /* per column */
    int count, columns;
} mixer;

static void add_column(mixer *m, rb_sparse entries, double cost)
{
    rb_master_add_column(m->master, entries, cost, 0, INFINITY);
    RB_RESERVE(m->pool, m->costs, m->columns);
    m->costs[m->columns++] = cost;
}

static void start_mixing(mixer *m, rb_limits *limits, const double *costs, rb_sparse first)
{
    const rb_conditions *conditions = &m->problem->conditions;
    m->unit = rb_sum_of(first, costs).size;
    m->unit = m->unit > 0 ? m->unit : 1;
    m->master = rb_master_create(m->pool, limits);
    m->sizes = RB_NEW(m->pool, double, conditions->rows.lines);
    for (int i = 0; i < conditions->rows.lines; i++) {
        const double lower = conditions->row_lower[i], upper = conditions->row_upper[i];
        double size = rb_max(isinf(lower) ? 0 : fabs(lower), isinf(upper) ? 0 : fabs(upper));
        size = rb_max(size, rb_largest_entry(rb_line(&conditions->rows, i)));
        m->sizes[i] = size > 0 ? size : 1;
        rb_master_add_row(m->master, (rb_sparse){0}, lower / m->sizes[i], upper / m->sizes[i]);
        add_column(m, (rb_sparse){1, &i, &(double){1}}, PENALTY);
        add_column(m, (rb_sparse){1, &i, &(double){-1}}, PENALTY);
    }
    rb_master_add_row(m->master, (rb_sparse){0}, 1, 1);
}

static void add_point(mixer *m, const double *costs, rb_sparse x)
{
    const int rows = m->problem->conditions.rows.lines;
    double *entries = rb_filled(m->pool, rows + 1, 1);
    rb_side_activities(m->pool, m->problem, x, entries);
    for (int i = 0; i < rows; i++)
        entries[i] /= m->sizes[i];
    add_column(m, rb_sparse_of(m->pool, entries, rows + 1), rb_dot(x, costs) / m->unit);
    RB_RESERVE(m->pool, m->points, m->count);
    m->points[m->count++] = rb_sparse_copy(m->pool, x);
}

/* Gives the best mix's cost, and fills its point and the next prices. */
static double read_mix(const mixer *m, double *prices, rb_sparse *x)
{
    const rb_conditions *conditions = &m->problem->conditions;
    for (int i = 0; i < conditions->rows.lines; i++) {
        const double price = rb_master_multiplier(m->master, i) * m->unit / m->sizes[i];
        prices[i] = isinf((price > 0 ? conditions->row_lower : conditions->row_upper)[i]) ? 0 : price;
    }
    double *dense = RB_NEW(m->pool, double, m->problem->variables), cost = 0;
    for (int column = 0, k = m->count - m->columns; column < m->columns; column++, k++) {
        const double weight = rb_master_value(m->master, column);
        cost += weight * m->costs[column] * m->unit;
        if (k >= 0 && weight > 1e-9)
            rb_add_scaled(dense, weight, m->points[k]);
    }
    rb_sparse_gather(x, dense, m->problem->variables);
    rb_free(m->pool, dense);
    return cost;
}

rb_answer rb_relax_by_pricing(rb_oracle *oracle, const rb_query *query)
{
    const rb_problem *problem = oracle->problem;
    const rb_conditioned *state = oracle->state;
    const int rows = problem->conditions.rows.lines;
    mixer m = {rb_pool_open(oracle->pool), problem};
    double *priced = RB_NEW(m.pool, double, problem->variables),
           *prices = RB_COPY(m.pool, state->prices, rows);
    rb_query unconditioned = *query;
    unconditioned.costs = priced;
    unconditioned.multipliers =
        query->multipliers ? RB_NEW(m.pool, double, problem->model.by_row.lines) : NULL;
    rb_answer best = {.bound = -INFINITY};
    double mix_cost = INFINITY;
    for (int round = 0; round < ROUNDS + ROUNDS_PER_ROW * rows; round++) {
        const double constant =
            rb_price_rows(&problem->conditions, prices, query->costs, problem->variables, priced);
        /* The constant's rounding must not decide what is of use. */
        const double margin = 1e-12 * fabs(constant);
        unconditioned.cutoff = query->cutoff - constant + margin;
        const rb_answer answer =
            problem->unconditioned->algorithms->relax(state->unconditioned, &unconditioned);
        if (answer.bound + constant - margin > best.bound) {
            best.bound = answer.bound + constant - margin;
            memcpy(state->prices, prices, (size_t)rows * sizeof(double));
            if (query->multipliers) {
                memcpy(unconditioned.multipliers + problem->own_rows, prices, (size_t)rows * sizeof(double));
                memcpy(query->multipliers, unconditioned.multipliers,
                       (size_t)problem->model.by_row.lines * sizeof(double));
            }
        }
        /* An inexact relaxation has a gap of its own, and at some point no better point to offer. */
        if (!answer.found || rb_dot(answer.x, priced) + constant >= mix_cost - 1e-9 * m.unit)
            break;
        if (!round)
            start_mixing(&m, oracle->limits, query->costs, answer.x);
        add_point(&m, query->costs, answer.x);
        if (!rb_master_solve(m.master))
            break;
        mix_cost = read_mix(&m, prices, &oracle->x);
        best.found = true;
        best.x = oracle->x;
        if (mix_cost - best.bound <= 0.2 * query->slack + 1e-7 * m.unit ||
            best.bound >= query->cutoff - query->slack || rb_poll(oracle->limits))
            break;
    }
    rb_pool_close(m.pool);
    return best;
}
