/* Evaluates a `close` or `fix` step: the top part's costs, and the lower bound L that the step's
 * multipliers prove (docs/proofs.md). */
#include "base/order.h"
#include "verify/proof.h"
#include "verify/verify.h"

#include <stdlib.h>

static const char *box_fault(rb_pool *pool, const rb_problem *problem, const rb_set *set)
{
    const double *spreads = set->shape.has_ellipsoid ? set->shape.std_dev : set->shape.deviations;
    if (!spreads || set->map.has_factors ||
        (set->shape.has_ellipsoid && (set->shape.deviations || set->shape.rows.lines)))
        return "it needs a scenario, since a box gives no costs for this set";
    const rb_model *model = &problem->model;
    for (int j = 0; j < model->columns; j++)
        if (spreads[j] != 0 && !(model->integer[j] && model->lower[j] >= 0 && model->upper[j] <= 1))
            return rb_format(pool, "it needs a scenario, since variable %d is uncertain and not 0/1", j);
    return NULL;
}

void rb_prepare_boundings(rb_parts *parts)
{
    const rb_model *model = &parts->problem->model;
    parts->box_fault = box_fault(parts->pool, parts->problem, parts->set);
    parts->reduced = RB_NEW(parts->pool, rb_real, model->columns);
    parts->dense = RB_NEW(parts->pool, double, rb_max(model->columns, parts->set->shape.size));
    parts->is_inexact = RB_NEW(parts->pool, bool, model->by_row.lines);
    for (int i = 0; i < model->by_row.lines; i++) {
        const rb_sparse row = rb_line(&model->by_row, i);
        for (int e = 0; e < row.count; e++)
            parts->is_inexact[i] |= row.value[e] != floor(row.value[e]);
    }
}

typedef struct {
    rb_parts *parts;
    enum { NO_COSTS, OF_CUT, OF_SCENARIO, OF_THETA, OF_SPREAD } kind;
    rb_sparse vector; /* the cut's or the scenario; spread out in the parts' `dense` */
    rb_real constant, weight;
} pricing;

static pricing start_pricing(rb_parts *parts, const rb_step *step)
{
    rb_arithmetic *a = parts->arithmetic;
    const rb_set *set = parts->set;
    pricing p = {parts, .constant = rb_real_of(a, 0)};
    p.kind = step->is_empty                     ? NO_COSTS
             : parts->lemma.kind == ROBUSTD_CUT ? OF_CUT
             : step->has_scenario               ? OF_SCENARIO
             : set->shape.has_ellipsoid         ? OF_SPREAD
                                                : OF_THETA;
    p.vector = p.kind == OF_CUT ? parts->lemma.vector : p.kind == OF_SCENARIO ? step->scenario : p.vector;
    rb_add_scaled(parts->dense, 1, p.vector);
    for (int i = 0; p.kind == OF_THETA && i < parts->parameters; i++)
        rb_real_add_product(a, &p.constant, parts->low[i], set->shape.limits[i]);
    if (p.kind == OF_SPREAD && isinf(parts->high[0])) {
        rb_real_add_product(a, &p.constant, parts->low[0], set->shape.radius);
    } else if (p.kind == OF_SPREAD) {
        rb_real ends = rb_real_of(a, parts->low[0]), part = rb_real_of(a, 0);
        rb_real_add(a, &ends, parts->high[0]);
        p.weight = rb_real_quotient(a, rb_real_of(a, set->shape.radius), ends);
        rb_real_add_multiple(a, &part, parts->low[0], p.weight);
        rb_real_add_multiple(a, &p.constant, parts->high[0], part);
    }
    a->work += p.vector.count + parts->parameters;
    return p;
}

static void end_pricing(const pricing *p)
{
    rb_add_scaled(p->parts->dense, -1, p->vector);
}

static rb_real cost_under_scenario(const pricing *p, int j)
{
    rb_arithmetic *a = p->parts->arithmetic;
    const rb_problem *problem = p->parts->problem;
    const rb_set *set = p->parts->set;
    rb_real cost = rb_real_of(a, set->map.scenarios ? 0 : set->map.base[j]);
    const rb_sparse terms = set->map.scenarios ? p->vector : rb_loads(set, &j);
    for (int e = 0; e < terms.count; e++) {
        const size_t r = (size_t)terms.index[e];
        rb_real_add_product(a, &cost, p->parts->dense[r],
                            set->map.scenarios
                                ? rb_sense(problem) * set->map.scenarios[r * problem->variables + j]
                                : terms.value[e]);
    }
    a->work += terms.count;
    return cost;
}

/* cost += d·(1 - a·low), where a·high <= 1 */
static void add_deviation(const rb_parts *parts, int j, rb_real *cost)
{
    rb_arithmetic *a = parts->arithmetic;
    const rb_set *set = parts->set;
    const double deviation = set->shape.deviations[j];
    if (deviation == 0 || (set->shape.is_budget && parts->high[0] > deviation))
        return;
    if (set->shape.is_budget) {
        rb_real_add(a, cost, deviation);
        rb_real_add(a, cost, -parts->low[0]);
        return;
    }
    const rb_sparse column = rb_line(&set->shape.columns, j);
    rb_real at_low = rb_real_of(a, 1), at_high = rb_real_of(a, 1);
    a->work += 2 * column.count;
    for (int e = 0; e < column.count; e++) {
        if (isinf(parts->high[column.index[e]]))
            return;
        rb_real_add_product(a, &at_low, -parts->low[column.index[e]], column.value[e]);
        rb_real_add_product(a, &at_high, -parts->high[column.index[e]], column.value[e]);
    }
    if (!column.count)
        rb_real_add(a, cost, deviation);
    else if (rb_real_sign(a, at_high) >= 0)
        rb_real_add_multiple(a, cost, deviation, at_low);
}

static inline rb_real cost_of(const pricing *p, int j)
{
    const rb_parts *parts = p->parts;
    rb_arithmetic *a = parts->arithmetic;
    if (p->kind == NO_COSTS || p->kind == OF_CUT)
        return rb_real_of(a, parts->dense[j]);
    if (p->kind == OF_SCENARIO)
        return cost_under_scenario(p, j);
    rb_real cost = rb_real_of(a, parts->set->map.base[j]);
    if (p->kind == OF_THETA) {
        add_deviation(parts, j, &cost);
    } else if (isfinite(parts->high[0])) {
        rb_real part = rb_real_of(a, 0);
        rb_real_add_multiple(a, &part, parts->set->shape.std_dev[j], p->weight);
        rb_real_add_multiple(a, &cost, parts->set->shape.std_dev[j], part);
    }
    return cost;
}

bool rb_has_integer_costs(rb_parts *parts, const rb_step *step)
{
    const pricing p = start_pricing(parts, step);
    rb_arithmetic *a = parts->arithmetic;
    const bool was_in_doubt = a->in_doubt;
    bool are_integral = true, in_doubt = false;
    /* One cost that is clearly not integer settles it. */
    for (int j = 0; are_integral && j < parts->problem->variables; j++) {
        a->in_doubt = false;
        const rb_real cost = cost_of(&p, j);
        are_integral =
            parts->problem->model.integer[j] ? rb_real_is_integer(a, cost) : !rb_real_sign(a, cost);
        are_integral |= a->in_doubt;
        in_doubt |= a->in_doubt;
        a->work++;
    }
    a->in_doubt = was_in_doubt || (are_integral && in_doubt);
    end_pricing(&p);
    return are_integral;
}

double rb_costs_of_box(rb_parts *parts, double *costs)
{
    rb_calculate(parts->arithmetic, false);
    const pricing p = start_pricing(parts, &(rb_step){0});
    for (int j = 0; j < parts->problem->variables; j++)
        costs[j] = cost_of(&p, j).value;
    end_pricing(&p);
    return p.constant.value;
}

rb_row rb_row_of_part(const rb_parts *parts, int i)
{
    const rb_model *model = &parts->problem->model;
    return i < model->by_row.lines
               ? (rb_row){rb_line(&model->by_row, i), model->row_lower[i], model->row_upper[i]}
               : parts->added[i - model->by_row.lines];
}

double rb_leeway_of_row(const rb_parts *parts, int i, double side)
{
    return i < parts->problem->model.by_row.lines && (parts->is_inexact[i] || side != floor(side)) ? 1e-9 : 0;
}

/* Takes the rows from the reduced costs, and adds their sides to L. */
static const char *add_rows(rb_parts *parts, rb_sparse multipliers, rb_real *least)
{
    rb_arithmetic *a = parts->arithmetic;
    const int rows = parts->problem->model.by_row.lines + parts->added_count;
    for (int k = 0; k < multipliers.count; k++) {
        const int i = multipliers.index[k];
        const double multiplier = multipliers.value[k];
        if (i >= rows)
            return rb_format(parts->pool, "there is no row %d; the part has %d", i, rows);
        const rb_row row = rb_row_of_part(parts, i);
        const double side = multiplier > 0 ? row.lower : row.upper;
        if (isinf(side))
            return rb_format(parts->pool,
                             "the multiplier of row %d has the wrong sign: the row has no %s side", i,
                             multiplier > 0 ? "lower" : "upper");
        rb_real moved = rb_real_of(a, side);
        rb_real_add_product(a, &moved, -copysign(rb_leeway_of_row(parts, i, side), multiplier),
                            rb_max(1, fabs(side)));
        rb_real_add_multiple(a, least, multiplier, moved);
        for (int e = 0; e < row.entries.count; e++)
            rb_real_add_product(a, &parts->reduced[row.entries.index[e]], -multiplier, row.entries.value[e]);
        a->work += 3 + row.entries.count;
    }
    return NULL;
}

/* L += the least of r·x within the bounds */
static void add_columns(rb_parts *parts, rb_bounding *found)
{
    rb_arithmetic *a = parts->arithmetic;
    for (int j = 0; j < parts->problem->variables; j++) {
        const double lower = parts->lower[j], upper = parts->upper[j];
        if (lower == 0 && upper == 0)
            continue;
        const rb_real r = parts->reduced[j];
        if (!rb_real_is_clear(r) && isfinite(upper - lower)) {
            found->least.error += (fabs(r.value) + r.error) * rb_max(-lower, upper) + RB_UNDERFLOW;
            continue;
        }
        const int sign = rb_real_sign(a, r);
        const double bound = sign > 0 ? lower : sign < 0 ? upper : 0;
        if (isinf(bound))
            found->infinity = -1;
        else
            rb_real_add_multiple(a, &found->least, bound, r);
    }
}

static int compare_exactly(const void *first, const void *second, void *costs)
{
    const rb_keyed *x = first, *y = second;
    if (x->key != y->key)
        return x->key < y->key ? -1 : 1;
    return mpq_cmp(((rb_real *)costs)[x->item].exact, ((rb_real *)costs)[y->item].exact);
}

/* The greedy algorithm, with the required variables first. */
static void add_cheapest_basis(rb_parts *parts, rb_bounding *found)
{
    rb_arithmetic *a = parts->arithmetic;
    const rb_problem *problem = parts->problem;
    rb_pool *scratch = rb_pool_open(parts->pool);
    rb_keyed *order = RB_NEW(scratch, rb_keyed, problem->variables);
    int count = 0, required = 0;
    for (int j = 0; j < problem->variables; j++) {
        if (parts->upper[j] > 0)
            order[count++] = (rb_keyed){parts->lower[j] > 0 ? -INFINITY
                                        : a->is_exact       ? 0
                                                            : parts->reduced[j].value,
                                        j};
        required += parts->lower[j] > 0;
        /* Exact costs might make any other basis the cheapest. */
        found->least.error += parts->upper[j] > 0 ? parts->reduced[j].error : 0;
    }
    if (a->is_exact)
        qsort_r(order, (size_t)count, sizeof *order, compare_exactly, parts->reduced);
    else
        rb_sort(scratch, order, count);
    rb_indices basis = {0, RB_NEW(scratch, int, count)};
    const bool spans = problem->type->take_greedily(scratch, problem, order, count, &basis);
    for (int k = 0; k < basis.count; k++) {
        rb_real_add_multiple(a, &found->least, 1, parts->reduced[basis.index[k]]);
        required -= parts->lower[basis.index[k]] > 0;
    }
    found->infinity = !spans || required;
    a->work += (a->is_exact ? 500.0 : 10.0) * count;
    rb_pool_close(scratch);
}

rb_bounding rb_bound_part(rb_parts *parts, const rb_step *step)
{
    rb_arithmetic *a = parts->arithmetic;
    const rb_problem *problem = parts->problem;
    const rb_set *set = parts->set;
    const pricing p = start_pricing(parts, step);
    rb_bounding found = {.least = rb_real_of(a, 0), .constant = p.constant};
    if (p.kind == OF_SCENARIO) {
        found.fault = rb_scenario_fault(parts->pool, set, step->scenario);
        found.fault =
            found.fault ? rb_format(parts->pool, "its scenario is not in the set: %s", found.fault) : NULL;
        a->work += set->shape.rows.lines + set->shape.rows.entries +
                   (set->shape.covariance ? (double)set->shape.size * set->shape.rank : 0);
    } else if (p.kind == OF_THETA || p.kind == OF_SPREAD) {
        found.fault = parts->box_fault;
    }
    for (int j = 0; !found.fault && j < problem->variables; j++) {
        found.infinity |= parts->lower[j] > parts->upper[j];
        parts->reduced[j] = parts->lower[j] == 0 && parts->upper[j] == 0 ? rb_real_of(a, 0) : cost_of(&p, j);
    }
    end_pricing(&p);
    a->work += 3.0 * problem->variables;
    if (found.fault || found.infinity)
        return found;
    if (!problem->type->has_rows && step->vector.count)
        found.fault = "a problem without rows takes no multipliers";
    else if (!problem->type->has_rows)
        add_cheapest_basis(parts, &found);
    else if (!(found.fault = add_rows(parts, step->vector, &found.least)))
        add_columns(parts, &found);
    return found;
}
