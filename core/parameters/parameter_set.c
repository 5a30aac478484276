/* The set of a job's parameters: its validation, its size, and which values lie in it. */
#include "parameters/parameters.h"

#include <stdio.h>
#include <string.h>

const char *const rb_parameter_set_names[] = {"box", "budget", "ellipsoid", "scenarios", "history"};

void rb_with_place_moved(rb_pool *pool, const char *from, const char *to, void (*action)(void *),
                         void *context)
{
    rb_error error;
    if (rb_guard(pool, action, context, &error))
        return;
    if (!strncmp(error.pointer, from, strlen(from)))
        snprintf(error.pointer, sizeof error.pointer, "%s",
                 rb_format(pool, "%s%s", to, error.pointer + strlen(from)));
    rb_raise(pool, &error);
}

void rb_at_parameter_set(rb_pool *pool, void (*action)(void *), void *context)
{
    rb_with_place_moved(pool, "/uncertainty", "/parameters/set", action, context);
}

typedef struct {
    rb_pool *pool;
    rb_parameters *parameters;
} preparation;

static void prepare_as_costs(void *context)
{
    const preparation *p = context;
    const rb_problem stand_in = rb_parameters_as_costs(p->parameters);
    rb_parameter_set *set = &p->parameters->set;
    if (set->past) {
        rb_history_set(p->pool, &stand_in, set->past);
        return;
    }
    rb_set of_costs = {&rb_ellipsoid, set->ellipsoid};
    of_costs.shape.two_sided = true;
    rb_set_prepare(p->pool, &stand_in, &of_costs);
    set->ellipsoid = of_costs.shape;
}

static void require_table(rb_pool *pool, const double *table, int lines, int width, const char *field)
{
    if (lines < 1)
        rb_fail(pool, RB_INVALID, rb_format(pool, "/parameters/set/%s", field), "there must be at least one");
    for (size_t e = 0; e < (size_t)lines * (size_t)width; e++) {
        const bool is_gap = isnan(table[e]) && !strcmp(field, "observations");
        const char *fault = is_gap ? NULL : rb_number_fault(pool, table[e], -INFINITY);
        if (fault)
            rb_fail(pool, RB_INVALID,
                    rb_format(pool, "/parameters/set/%s/%zu/%zu", field, e / width, e % width), "%s", fault);
    }
}

static void check_scenarios(rb_pool *pool, const rb_parameter_set *set, int size)
{
    require_table(pool, set->scenarios, set->scenario_count, size, "scenarios");
    if (set->tail != 0 && !(set->tail >= 1e-9 && set->tail <= 1))
        rb_fail(pool, RB_INVALID, "/parameters/set/tail",
                "the tail must be above 0 and at most 1; without one, the worst scenario alone counts");
    if (!set->probabilities)
        return;
    const char *place = "/parameters/set/probabilities";
    rb_require_numbers(pool, set->probabilities, set->scenario_count, 0, place);
    long double total = 0;
    for (int s = 0; s < set->scenario_count; s++)
        total += set->probabilities[s];
    if (fabsl(total - 1) > 1e-9)
        rb_fail(pool, RB_INVALID, place, "they sum to %.12Lg, and must sum to 1", total);
}

void rb_prepare_parameter_set(rb_pool *pool, rb_parameters *parameters)
{
    rb_parameter_set *set = &parameters->set;
    const int size = parameters->count;
    if (size < 1)
        rb_fail(pool, RB_INVALID, "/parameters/usual", "there must be at least one parameter");
    rb_require_numbers(pool, parameters->usual, size, -INFINITY, "/parameters/usual");
    if (set->constraints.lines)
        rb_require_lines(pool, &set->constraints, size, -INFINITY, "/parameters/set/constraints");
    for (int i = 0; i < set->constraints.lines; i++)
        rb_require_numbers(pool, &set->limits[i], -1, 0,
                           rb_format(pool, "/parameters/set/constraints/%d/limit", i));
    if (set->kind == RB_SCENARIO_SET) {
        check_scenarios(pool, set, size);
    } else if (set->kind == RB_ELLIPSOID_SET || set->past) {
        if (set->past)
            require_table(pool, set->past->observations, set->past->count, size, "observations");
        rb_at_parameter_set(pool, prepare_as_costs, &(preparation){pool, parameters});
    } else {
        set->down = set->down ? set->down : set->up;
        rb_require_numbers(pool, set->up, size, 0, "/parameters/set/up");
        rb_require_numbers(pool, set->down, size, 0, "/parameters/set/down");
        if (set->kind == RB_BUDGET_SET)
            rb_require_numbers(pool, &set->gamma, -1, 0, "/parameters/set/gamma");
        else
            set->gamma = INFINITY;
    }
}

bool rb_has_size(const rb_parameter_set *set)
{
    return set->kind == RB_BUDGET_SET || set->kind == RB_ELLIPSOID_SET;
}

rb_parameters *rb_parameters_resized(rb_pool *pool, const rb_parameters *parameters, double size)
{
    rb_parameters *resized = RB_COPY(pool, parameters, 1);
    *(resized->set.kind == RB_BUDGET_SET ? &resized->set.gamma : &resized->set.ellipsoid.radius) = size;
    return resized;
}

/* A copy of the table, with entries from `first` on, `stride` apart, put to the value. */
static double *with_entries_put(rb_pool *pool, const double *table, size_t size, size_t first, size_t stride,
                                double value)
{
    double *copy = table ? RB_COPY(pool, table, size) : NULL;
    for (size_t e = first; copy && e < size; e += stride)
        copy[e] = value;
    return copy;
}

rb_parameters *rb_with_certain_parameter(rb_pool *pool, const rb_parameters *parameters, int k)
{
    const size_t count = (size_t)parameters->count;
    rb_parameters *certain = RB_COPY(pool, parameters, 1);
    rb_parameter_set *set = &certain->set;
    const rb_shape ellipsoid = set->ellipsoid;
    set->up = with_entries_put(pool, set->up, count, k, count, 0);
    set->down = with_entries_put(pool, set->down, count, k, count, 0);
    set->scenarios =
        with_entries_put(pool, set->scenarios, count * set->scenario_count, k, count, parameters->usual[k]);
    set->ellipsoid = (rb_shape){.std_dev = with_entries_put(pool, ellipsoid.std_dev, count, k, count, 0),
                                with_entries_put(pool, ellipsoid.covariance, count * count, k, count, 0),
                                ellipsoid.radius};
    if (set->ellipsoid.covariance)
        memset(set->ellipsoid.covariance + k * count, 0, count * sizeof(double));
    rb_prepare_parameter_set(pool, certain);
    return certain;
}

static const char *scenario_fault(const rb_parameters *parameters, const double *values)
{
    for (int s = 0; s < parameters->set.scenario_count; s++) {
        int same = 0;
        while (same < parameters->count && rb_scenario_values(parameters, s)[same] == values[same])
            same++;
        if (same == parameters->count)
            return NULL;
    }
    return "they are none of the scenarios";
}

static const char *budget_fault(rb_pool *pool, const rb_parameters *parameters, const double *moves)
{
    const rb_parameter_set *set = &parameters->set;
    double spent = 0;
    for (int k = 0; k < parameters->count; k++) {
        const double most = (moves[k] > 0 ? set->up : set->down)[k];
        if (fabs(moves[k]) > most * (1 + 1e-9))
            return rb_format(pool, "parameter %s moves by %.12g, and may move that way by %.12g",
                             rb_parameter_label(pool, parameters, k), moves[k], most);
        spent += moves[k] == 0 ? 0 : fabs(moves[k]) / most;
    }
    return spent > set->gamma * (1 + 1e-9) ? rb_format(pool, "they spend %.12g of the budget", spent) : NULL;
}

const char *rb_case_fault(rb_pool *pool, const rb_parameters *parameters, const double *values)
{
    const rb_parameter_set *set = &parameters->set;
    if (set->kind == RB_SCENARIO_SET)
        return scenario_fault(parameters, values);
    /* A value has lost the last digits of its move, so each move is taken that much nearer to 0. */
    double *moves = rb_moves_of(pool, parameters, values), *noise = RB_NEW(pool, double, parameters->count);
    for (int k = 0; k < parameters->count; k++) {
        noise[k] = 1e-15 * fabs(values[k]);
        moves[k] = copysign(rb_max(fabs(moves[k]) - noise[k], 0), moves[k]);
        noise[k] =
            2 * noise[k] + 1e-7 * (set->up ? rb_max(set->up[k], set->down[k])
                                           : set->ellipsoid.radius * rb_std_dev_of(&set->ellipsoid, k));
    }
    for (int i = 0; i < set->constraints.lines; i++) {
        const rb_sparse row = rb_line(&set->constraints, i);
        if (rb_dot(row, moves) > set->limits[i] + rb_sum_of(row, noise).size)
            return rb_format(pool, "they break constraint %d of the set", i);
    }
    if (set->up)
        return budget_fault(pool, parameters, moves);
    const double norm =
        sqrt(rb_squared_norm(pool, &set->ellipsoid, rb_sparse_of(pool, moves, parameters->count)));
    return norm <= set->ellipsoid.radius * (1 + 1e-6) ? NULL : "they lie outside the ellipsoid";
}

double rb_weigh_scenarios(rb_pool *pool, const rb_parameter_set *set, const double *costs, double *weights)
{
    rb_keyed *order = RB_NEW(pool, rb_keyed, set->scenario_count);
    for (int s = 0; s < set->scenario_count; s++)
        order[s] = (rb_keyed){-costs[s], s};
    rb_sort(pool, order, set->scenario_count);
    double total = 0, left = 1;
    for (int place = 0; place < set->scenario_count; place++) {
        const int s = order[place].item;
        weights[s] = left < 1e-13    ? 0
                     : set->tail > 0 ? rb_min(rb_probability_of(set, s) / set->tail, left)
                                     : 1;
        total += weights[s] > 0 ? weights[s] * costs[s] : 0;
        left -= weights[s];
    }
    rb_free(pool, order);
    return total;
}
