/* An approximate relaxation of a large cover: Barahona and Anbil's volume algorithm on the Lagrangian
 * dual. It works on a core of columns that is renewed by pricing, after Caprara, Fischetti and Toth. Small
 * covers use the simplex method. */
#include "base/order.h"
#include "engines/volume.h"
#include "problems/cover/covering.h"

#include <math.h>
#include <string.h>

/* More of each gives a better bound, and a later one. These and the shares below were checked on cover-large.
 */
enum { CORE_PER_ROW = 5, MOST_PRICINGS = 25, STEPS_PER_PRICING = 60, STEPS_PER_FIXING = 40 };
static const rb_step_rule STEP_RULE = {0.1, {1.1, 1.1}, 6};
static const double LARGE = 4e7;        /* roughly, a cold simplex solve's work */
static const double CALM = 5e-4;        /* a change in the bound that is not worth another pricing */
static const double SHARE_FIXED = 0.04; /* of the columns still needed, at each step of a dive */

typedef struct {
    double *multipliers;
    double scale; /* the sum of the initial multipliers for the costs that these were found for */
    bool is_latest;
} memory;

typedef struct {
    rb_oracle *oracle;
    rb_pool *pool;
    const rb_model *model;
    const double *costs;
    const signed char *fixed;
    rb_volume volume;    /* with a multiplier for each row */
    double *demand;      /* per row: 1, or 0 once a fixed column covers it */
    double *reduced, *x; /* per column; x is a running mean of the Lagrangian's solutions */
} dual;

static bool is_large(const rb_model *model)
{
    return (double)model->by_row.lines *
               (model->by_row.entries + 0.25 * model->by_row.lines * model->by_row.lines) >
           LARGE;
}

static double reduced_cost(const rb_matrix *columns, int j, double cost, const double *multipliers)
{
    for (int e = columns->start[j]; e < columns->start[j + 1]; e++)
        cost -= multipliers[columns->index[e]];
    return cost;
}

/* The bound that the best multipliers prove over all columns. Fixed columns get an infinite reduced cost. */
static double price(dual *d)
{
    double bound = 0;
    for (int i = 0; i < d->model->by_row.lines; i++)
        bound += d->volume.best[i];
    for (int j = 0; j < d->model->columns; j++) {
        const int fixing = d->fixed ? d->fixed[j] : RB_FREE;
        d->reduced[j] =
            fixing == RB_FREE ? reduced_cost(&d->model->by_column, j, d->costs[j], d->volume.best) : INFINITY;
        bound += fixing == RB_AT_UPPER ? d->costs[j] : rb_min(d->reduced[j], 0);
    }
    d->oracle->limits->work += 5.0 * d->model->by_column.entries;
    return bound;
}

/* Evaluates the Lagrangian over the core. Its solution gets this weight in the running means. */
static void evaluate(dual *d, const rb_cover_core *core, double *x, double weight)
{
    const rb_matrix *columns = &core->by_column;
    rb_volume *v = &d->volume;
    double value = 0, *shortfall = memcpy(v->subgradient, d->demand, (size_t)v->size * sizeof(double));
    for (int k = 0; k < columns->lines; k++) {
        const double reduced = reduced_cost(columns, k, core->costs[k], v->trial);
        x[k] *= 1 - weight;
        if (reduced >= 0)
            continue;
        value += reduced;
        x[k] += weight;
        for (int e = columns->start[k]; e < columns->start[k + 1]; e++)
            shortfall[columns->index[e]]--;
    }
    for (int i = 0; i < v->size; i++)
        value += v->trial[i];
    rb_volume_learn(v, value, weight);
}

static void ascend(dual *d, const rb_cover_core *core, int steps, double weight)
{
    rb_volume *v = &d->volume;
    double *x = RB_NEW(d->pool, double, core->by_column.lines), total = 0;
    for (int k = 0; k < core->by_column.lines; k++)
        x[k] = d->x[core->columns[k]];
    rb_volume_restart(v);
    evaluate(d, core, x, weight);
    for (int i = 0; i < v->size; i++)
        total += v->best[i];
    while (steps-- && !rb_poll(d->oracle->limits)) {
        rb_volume_step(v, 0.05 * total);
        evaluate(d, core, x, weight);
        d->oracle->limits->work += core->by_column.entries + 4.0 * core->by_column.lines + 5.0 * v->size;
    }
    for (int k = 0; k < core->by_column.lines; k++)
        d->x[core->columns[k]] = x[k];
    rb_free(d->pool, x);
}

/* Renews the core from the last pricing, and ascends on it. */
static void ascend_on_new_core(dual *d, int steps, double weight)
{
    rb_pool *scratch = rb_pool_open(d->pool);
    bool *kept = RB_NEW(scratch, bool, d->model->columns);
    for (int j = 0, room = 5 * d->model->by_row.lines; j < d->model->columns; j++) {
        kept[j] = isfinite(d->reduced[j]) && (d->x[j] > 1e-4 || (d->reduced[j] < 0 && room-- > 0));
        d->x[j] *= kept[j];
    }
    const rb_cover_core core = rb_choose_core(scratch, d->model, d->costs, d->reduced, CORE_PER_ROW, kept);
    ascend(d, &core, steps, weight);
    rb_pool_close(scratch);
}

static void satisfy_rows_of(dual *d, int j)
{
    const rb_sparse column = rb_line(&d->model->by_column, j);
    for (int e = 0; e < column.count; e++)
        d->demand[column.index[e]] = d->volume.best[column.index[e]] = d->volume.upper[column.index[e]] = 0;
}

/* The initial multipliers price each row at its cheapest column's share. Remembered ones are scaled as
 * these are. */
static dual start_dual(rb_oracle *oracle, const double *costs, const signed char *fixed, double *scale)
{
    const rb_model *model = &oracle->problem->model;
    const int rows = model->by_row.lines;
    rb_pool *pool = rb_pool_open(oracle->pool);
    const memory *known = oracle->state;
    dual d = {oracle,
              pool,
              model,
              costs,
              fixed,
              rb_new_volume(pool, rows, STEP_RULE),
              rb_filled(pool, rows, 1),
              RB_NEW(pool, double, model->columns),
              RB_NEW(pool, double, model->columns)};
    d.volume.lower = RB_NEW(pool, double, rows);
    double *best = d.volume.best = rb_filled(pool, rows, INFINITY);
    for (int j = 0; j < model->columns; j++) {
        const rb_sparse column = rb_line(&model->by_column, j);
        const double share = rb_max(costs[j], 0) / rb_max(column.count, 1);
        for (int e = 0; e < column.count; e++)
            best[column.index[e]] = rb_min(best[column.index[e]], share);
    }
    *scale = 0;
    for (int i = 0; i < rows; i++)
        *scale += best[i];
    for (int i = 0; known && known->scale > 0 && i < rows; i++)
        best[i] = known->multipliers[i] * *scale / known->scale;
    for (int j = 0; fixed && j < model->columns; j++)
        if (fixed[j] == RB_AT_UPPER)
            satisfy_rows_of(&d, j);
    return d;
}

static rb_answer relax_roughly(rb_oracle *oracle, const rb_query *query)
{
    const rb_model *model = &oracle->problem->model;
    const size_t bytes = (size_t)model->by_row.lines * sizeof(double);
    double scale = 0;
    dual d = start_dual(oracle, query->costs, query->fixed, &scale);
    if (!oracle->state)
        oracle->state =
            RB_COPY(oracle->pool, &(memory){RB_NEW(oracle->pool, double, model->by_row.lines)}, 1);
    memory *known = oracle->state;
    *known = (memory){memcpy(known->multipliers, d.volume.best, bytes), scale, true};
    double bound = price(&d);
    for (int round = 0, calm = 0;
         round < MOST_PRICINGS && calm < 2 && bound < query->cutoff && !rb_poll(oracle->limits); round++) {
        ascend_on_new_core(&d, round ? STEPS_PER_PRICING : STEPS_PER_PRICING / 3, round < 2 ? 0.1 : 0.04);
        const double priced = price(&d);
        calm = round >= 2 && fabs(priced - bound) < CALM * fabs(bound) ? calm + 1 : 0;
        if (priced > bound) {
            bound = priced;
            memcpy(known->multipliers, d.volume.best, bytes);
        }
    }
    memcpy(d.volume.best, known->multipliers, bytes);
    if (query->multipliers)
        memcpy(query->multipliers, d.volume.best, bytes);
    oracle->x.count = 0;
    for (int j = 0; j < model->columns; j++)
        if (d.x[j] > 1e-3 || rb_is_fixed(query, j, RB_AT_UPPER))
            rb_push(&oracle->x, j, rb_is_fixed(query, j, RB_AT_UPPER) ? 1 : d.x[j]);
    if (query->fixed && bound < query->cutoff) {
        price(&d);
        for (int j = 0; j < model->columns; j++)
            rb_fix_by_reduced_cost(query, bound, j, d.reduced[j]);
    }
    rb_pool_close(d.pool);
    return (rb_answer){.bound = bound, .found = bound < query->cutoff, .x = oracle->x};
}

rb_answer rb_cover_relax(rb_oracle *oracle, const rb_query *query)
{
    const rb_model *model = &oracle->problem->model;
    if (rb_uncoverable_row(model) >= 0)
        return (rb_answer){.bound = INFINITY};
    if (query->rough && is_large(model))
        return relax_roughly(oracle, query);
    if (oracle->state)
        ((memory *)oracle->state)->is_latest = false;
    return rb_linear_relax(oracle, query);
}

const double *rb_cover_multipliers(const rb_oracle *oracle)
{
    const memory *known = oracle->state;
    return known && known->is_latest ? known->multipliers : oracle->lp ? oracle->lp->multipliers : NULL;
}

/* Fixes the columns that the mean solution is surest of, and excludes those left with nothing to cover.
 * False if there was none to fix. */
static bool fix_surest(dual *d, signed char *fixed)
{
    rb_keyed *order = RB_NEW(d->pool, rb_keyed, d->model->columns);
    int count = 0, taken = 0;
    double total = 0;
    for (int j = 0; j < d->model->columns; j++)
        if (fixed[j] == RB_FREE && d->x[j] > 0.02) {
            order[count++] = (rb_keyed){-d->x[j] * (1 + 0.1 * rb_uniform(&d->oracle->random)), j};
            total += d->x[j];
        }
    rb_sort(d->pool, order, count);
    for (int k = 0; k < count && taken < 1 + SHARE_FIXED * total; k++) {
        if (rb_dot(rb_line(&d->model->by_column, order[k].item), d->demand) == 0)
            continue;
        fixed[order[k].item] = RB_AT_UPPER;
        satisfy_rows_of(d, order[k].item);
        taken++;
    }
    for (int j = 0; j < d->model->columns; j++)
        if (fixed[j] == RB_FREE && rb_dot(rb_line(&d->model->by_column, j), d->demand) == 0)
            fixed[j] = RB_AT_LOWER;
    rb_free(d->pool, order);
    return taken;
}

rb_answer rb_cover_dive(rb_oracle *oracle, const double *costs, rb_sparse kept)
{
    const int n = oracle->problem->variables;
    signed char *fixed = RB_NEW(oracle->pool, signed char, n);
    for (int e = 0; e < kept.count; e++)
        fixed[kept.index[e]] = RB_AT_UPPER;
    double scale = 0;
    dual d = start_dual(oracle, costs, fixed, &scale);
    for (int round = 0; !rb_poll(oracle->limits); round++) {
        price(&d);
        d.volume.rule.length = rb_max(d.volume.rule.length, 0.02);
        ascend_on_new_core(&d, STEPS_PER_FIXING, 0.05);
        if (round >= 2 && !fix_surest(&d, fixed))
            break;
    }
    oracle->x.count = 0;
    for (int j = 0; j < n; j++)
        if (fixed[j] == RB_AT_UPPER)
            rb_push(&oracle->x, j, 1);
    rb_pool_close(d.pool);
    rb_free(oracle->pool, fixed);
    return rb_cover_complete(oracle, costs, oracle->x);
}
