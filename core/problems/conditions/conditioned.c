#include "problems/conditions/conditioned.h"

#include <math.h>
#include <string.h>

/* A model with more rows or entries has its side rows priced, if they are few. Its linear program would give
 * a better point, and take longer. Set on routes and sites with a limit. */
enum { LARGE_ROWS = 500, LARGE_ENTRIES = 100000, MOST_PRICED = 20 };
/* Until a heuristic has kept within the rows once, it gets so many tries a call, and afterwards one.
 * Surcharges rise faster than they fall, so most tries succeed, at some loss of quality. The least step and
 * the most are in the solution's cost for a unit of the row. Set on side.cover. */
enum { FIRST_TRIES = 12 };
static const double RISE = 2, FALL = 0.8, LEAST = 0.05, MOST = 20;
/* More of either finds a first solution sooner, and delays a proof that there is none. The second is in work
 * for each entry of the model. Set on large covers with a limit. */
static const double SQUEEZING_SHARE = 0.3, LEAST_SQUEEZE = 200;

static rb_conditioned *state_of(rb_oracle *oracle)
{
    const rb_problem *problem = oracle->problem;
    const int rows = problem->conditions.rows.lines;
    if (!oracle->state) {
        const rb_conditioned state = {
            rb_oracle_create(oracle->pool, oracle->limits, problem->unconditioned, oracle->random.state),
            RB_NEW(oracle->pool, signed char, problem->variables), RB_NEW(oracle->pool, double, rows),
            RB_NEW(oracle->pool, double, rows)};
        oracle->state = RB_COPY(oracle->pool, &state, 1);
    }
    return oracle->state;
}

static rb_query with_conditions(rb_oracle *oracle, const rb_query *query)
{
    const rb_problem *problem = oracle->problem;
    rb_query unconditioned = *query;
    if (!problem->unusable)
        return unconditioned;
    unconditioned.fixed = state_of(oracle)->fixed;
    for (int j = 0; j < problem->variables; j++)
        unconditioned.fixed[j] =
            (signed char)(problem->unusable[j] || !query->fixed ? problem->unusable[j] : query->fixed[j]);
    return unconditioned;
}

static bool suits_pricing(const rb_problem *problem)
{
    const rb_matrix *rows = &problem->model.by_row;
    return problem->conditions.rows.lines <= MOST_PRICED &&
           (rows->lines > LARGE_ROWS || rows->entries > LARGE_ENTRIES);
}

static rb_answer relax_whole_model(rb_oracle *oracle, const rb_query *query)
{
    const rb_problem *problem = oracle->problem;
    const rb_answer answer = rb_general_relax(oracle, query);
    double *prices = state_of(oracle)->prices;
    for (int i = problem->own_rows; oracle->lp && answer.found && i < problem->model.by_row.lines; i++) {
        const double price = oracle->lp->multipliers[i];
        prices[i - problem->own_rows] =
            isinf((price > 0 ? problem->model.row_lower : problem->model.row_upper)[i]) ? 0 : price;
    }
    return answer;
}

/* With every variable held, the bounds alone prove the cost. A checker may not know those that followed from
 * others, so no multiplier may lean on them. */
static bool relax_to_only_point(rb_oracle *oracle, const rb_query *query, rb_answer *answer)
{
    const rb_problem *problem = oracle->problem;
    if (!query->multipliers || !problem->conditions.fixed ||
        memchr(problem->unusable, RB_FREE, (size_t)problem->variables) ||
        rb_broken_row(&problem->model, problem->model.lower, 0) >= 0 || !problem->type->has_rows)
        return false;
    memset(query->multipliers, 0, (size_t)problem->model.by_row.lines * sizeof(double));
    rb_sparse_gather(&oracle->x, problem->model.lower, problem->variables);
    *answer = rb_optimal_answer(oracle, query->costs);
    return true;
}

static rb_answer relax(rb_oracle *oracle, const rb_query *query)
{
    const rb_problem *problem = oracle->problem;
    rb_answer only;
    if (relax_to_only_point(oracle, query, &only))
        return only;
    const int rows = problem->conditions.rows.lines;
    const bool prices = rows && query->rough && suits_pricing(problem);
    /* A type's own multipliers need not be the best ones for a required variable. */
    const bool wants_best_proof =
        query->multipliers && !query->rough && rb_requires_any(problem) && problem->type->has_rows;
    if ((rows && !prices) || wants_best_proof)
        return relax_whole_model(oracle, query);
    rb_oracle *inner = state_of(oracle)->unconditioned;
    const rb_query unconditioned = with_conditions(oracle, query);
    const rb_answer answer = prices ? rb_relax_by_pricing(oracle, &unconditioned)
                                    : problem->unconditioned->algorithms->relax(inner, &unconditioned);
    if (query->fixed && query->fixed != unconditioned.fixed)
        memcpy(query->fixed, unconditioned.fixed, (size_t)problem->variables);
    return answer;
}

static bool have_rows_bound(rb_oracle *oracle)
{
    for (int i = 0; i < oracle->problem->conditions.rows.lines; i++)
        if (state_of(oracle)->prices[i] != 0)
            return true;
    return false;
}

static rb_answer solve(rb_oracle *oracle, const rb_query *query)
{
    const rb_problem *problem = oracle->problem;
    const rb_algorithms *own = problem->unconditioned->algorithms;
    rb_query unconditioned = with_conditions(oracle, query);
    if (!problem->conditions.rows.lines)
        return own->solve(state_of(oracle)->unconditioned, &unconditioned);
    if ((own->is_integral || own->is_quick) && !have_rows_bound(oracle)) {
        unconditioned.callbacks = NULL;
        const rb_answer answer = own->solve(state_of(oracle)->unconditioned, &unconditioned);
        if (!answer.found || rb_meets_conditions(oracle->pool, problem, answer.x))
            return answer;
    }
    return own->is_quick && suits_pricing(problem) ? rb_solve_by_pricing(oracle, &unconditioned)
                                                   : rb_linear_solve(oracle, query);
}

/* Costs under which the unconditioned problem's good solutions are likely to meet the conditions. */
static double *guiding_costs(rb_pool *pool, rb_oracle *oracle, const double *costs, const double *surcharges)
{
    const rb_problem *problem = oracle->problem;
    const rb_conditions *conditions = &problem->conditions;
    const rb_conditioned *state = state_of(oracle);
    double *prices = RB_NEW(pool, double, conditions->rows.lines), prohibitive = 1e-100;
    double *guiding = RB_NEW(pool, double, problem->variables);
    for (int i = 0; i < conditions->rows.lines; i++)
        prices[i] = state->prices[i] + surcharges[i];
    rb_price_rows(conditions, prices, costs, problem->variables, guiding);
    for (int j = 0; j < problem->variables; j++)
        prohibitive += 2 * fabs(guiding[j]);
    for (int j = 0; problem->unusable && j < problem->variables; j++)
        if (problem->unusable[j])
            guiding[j] = problem->unusable[j] == RB_AT_UPPER ? -prohibitive : prohibitive;
    return guiding;
}

/* Gives the answer if it meets the conditions, and else nothing. Either way it adjusts the surcharges. */
static rb_answer judge(rb_pool *pool, rb_oracle *oracle, const double *costs, rb_answer answer,
                       double *surcharges)
{
    const rb_problem *problem = oracle->problem;
    const rb_conditions *conditions = &problem->conditions;
    if (!answer.found)
        return (rb_answer){.bound = -INFINITY};
    double *activities = RB_NEW(pool, double, conditions->rows.lines), size = 0;
    rb_side_activities(pool, problem, answer.x, activities);
    for (int e = 0; e < answer.x.count; e++)
        size += fabs(costs[answer.x.index[e]]);
    for (int i = 0; i < conditions->rows.lines; i++) {
        const double side = rb_min(rb_max(activities[i], conditions->row_lower[i]), conditions->row_upper[i]);
        double *surcharge = &surcharges[i];
        if (side == activities[i]) {
            *surcharge *= FALL;
            continue;
        }
        const double scale = rb_max(size, 1e-9) / (fabs(side) + fabs(activities[i]));
        const double step = rb_max((RISE - 1) * fabs(*surcharge), LEAST * scale);
        *surcharge =
            rb_min(rb_max(*surcharge + copysign(step, side - activities[i]), -MOST * scale), MOST * scale);
    }
    const bool meets = rb_meets_conditions(pool, problem, answer.x);
    return (rb_answer){.bound = -INFINITY, .found = meets, .is_integral = meets, .x = answer.x};
}

static rb_answer complete_unconditioned(rb_pool *pool, rb_oracle *oracle, const double *costs,
                                        const double *point)
{
    const rb_problem *problem = oracle->problem;
    const rb_algorithms *own = problem->unconditioned->algorithms;
    rb_oracle *inner = state_of(oracle)->unconditioned;
    double *guiding = guiding_costs(pool, oracle, costs, state_of(oracle)->surcharges);
    if (own->complete)
        return own->complete(inner, guiding, rb_sparse_of(pool, point, problem->variables));
    /* An exact oracle is drawn to the point by a discount. A route's must see no negative cost. */
    for (int j = 0; j < problem->variables; j++) {
        guiding[j] -= 0.5 * rb_min(point[j], 1) * fabs(guiding[j]);
        guiding[j] = problem->type->is_nonnegative ? rb_max(guiding[j], 0) : guiding[j];
    }
    return own->solve(inner, &(rb_query){.costs = guiding, .cutoff = INFINITY});
}

/* The limit that costs the most. Prices alone cannot steer to the solutions that just fit it. */
static rb_allowance dearest_allowance(rb_pool *pool, rb_oracle *oracle, const double *surcharges)
{
    const rb_conditions *conditions = &oracle->problem->conditions;
    rb_allowance dearest = {0};
    int chosen = -1;
    for (int i = 0; i < conditions->rows.lines; i++) {
        const rb_sparse row = rb_line(&conditions->rows, i);
        const double price = -state_of(oracle)->prices[i] - surcharges[i], limit = conditions->row_upper[i];
        bool suits = isfinite(limit) && price >= 0 && price * limit >= dearest.price * dearest.limit;
        for (int e = 0; suits && e < row.count; e++)
            suits = row.value[e] >= 0;
        if (suits) {
            dearest = (rb_allowance){.limit = limit * (1 + 1e-12), .price = price};
            chosen = i;
        }
    }
    if (chosen >= 0)
        dearest.use = rb_dense_of(pool, rb_line(&conditions->rows, chosen), oracle->problem->variables);
    return dearest;
}

/* In slices, so that the surcharges can find the level at which the best solutions just keep within the rows.
 * It may start from a solution that does not, and then find none.
 */
static rb_answer improve(rb_oracle *oracle, const double *costs, rb_sparse solution, double work)
{
    const rb_problem *problem = oracle->problem;
    const rb_algorithms *own = problem->unconditioned->algorithms;
    rb_oracle *inner = state_of(oracle)->unconditioned;
    /* More slices adjust the surcharges oftener, and leave each search less time. Checked on side.cover. */
    enum { SLICES = 16 };
    const int slices = problem->conditions.rows.lines ? SLICES : 1;
    rb_pool *pool = rb_pool_open(oracle->pool);
    rb_sparse last = rb_sparse_new(pool, problem->variables);
    double *surcharges = RB_NEW(pool, double, problem->conditions.rows.lines);
    rb_sparse_assign(&last, solution);
    rb_sparse_assign(&oracle->x, solution);
    bool has_met = rb_meets_conditions(pool, problem, solution);
    if (!has_met)
        memcpy(surcharges, state_of(oracle)->surcharges,
               (size_t)problem->conditions.rows.lines * sizeof *surcharges);
    for (int slice = 0; slice < slices && !rb_time_is_up(oracle->limits); slice++) {
        rb_pool *scratch = rb_pool_open(pool);
        const double *guiding = guiding_costs(scratch, oracle, costs, surcharges);
        if (slices > 1)
            own->relax(inner, &(rb_query){.costs = guiding, .cutoff = INFINITY, .rough = true});
        inner->allowance = dearest_allowance(scratch, oracle, surcharges);
        const rb_answer found = own->improve(inner, guiding, last, work / slices);
        inner->allowance = (rb_allowance){0};
        if (found.found)
            rb_sparse_assign(&last, found.x);
        if (judge(scratch, oracle, costs, found, surcharges).found &&
            (!has_met || rb_dot(last, costs) < rb_dot(oracle->x, costs))) {
            rb_sparse_assign(&oracle->x, last);
            has_met = true;
        }
        rb_pool_close(scratch);
    }
    rb_pool_close(pool);
    return has_met ? rb_heuristic_answer(oracle) : (rb_answer){.bound = -INFINITY};
}

/* Where prices fail, local search may yet bring a solution within the rows. The rows may allow none, so it
 * gets only a share of all work. */
static rb_answer squeeze(rb_oracle *oracle, const double *costs, rb_sparse solution)
{
    rb_conditioned *state = state_of(oracle);
    if (state->squeezing_work > SQUEEZING_SHARE * oracle->limits->work)
        return (rb_answer){.bound = -INFINITY};
    const double work = LEAST_SQUEEZE * oracle->problem->model.by_row.entries + state->squeezing_work;
    const double before = oracle->limits->work;
    const rb_answer answer = improve(oracle, costs, solution, work);
    state->squeezing_work += oracle->limits->work - before;
    return answer;
}

static rb_answer complete(rb_oracle *oracle, const double *costs, rb_sparse given)
{
    const rb_problem *problem = oracle->problem;
    const rb_model *model = &problem->model;
    rb_pool *scratch = rb_pool_open(oracle->pool);
    double *point = rb_dense_of(scratch, given, problem->variables);
    for (int j = 0; j < problem->variables; j++)
        point[j] = rb_min(rb_max(point[j], model->lower[j]), model->upper[j]);
    rb_conditioned *state = state_of(oracle);
    int tries = state->has_succeeded || !problem->conditions.rows.lines ? 1 : FIRST_TRIES;
    rb_answer unconditioned, answer;
    do {
        oracle->limits->work += 5.0 * model->by_row.entries;
        unconditioned = complete_unconditioned(scratch, oracle, costs, point);
        answer = judge(scratch, oracle, costs, unconditioned, state->surcharges);
    } while (!answer.found && --tries && !rb_time_is_up(oracle->limits));
    state->has_succeeded |= answer.found;
    if (!state->has_succeeded && unconditioned.found && problem->conditions.rows.lines &&
        problem->algorithms->improve)
        answer = squeeze(oracle, costs, unconditioned.x);
    rb_pool_close(scratch);
    return answer;
}

/* Rounding leaves alone what is 0 or 1 in all the points. */
static rb_answer sample(rb_oracle *oracle, const rb_sparse *points, const double *weights, int count)
{
    const rb_answer answer = oracle->problem->unconditioned->algorithms->sample(
        state_of(oracle)->unconditioned, points, weights, count);
    return answer.found && rb_meets_conditions(oracle->pool, oracle->problem, answer.x)
               ? answer
               : (rb_answer){.bound = -INFINITY};
}

static rb_algorithms wrapper_for(const rb_algorithms *own, bool has_side_rows)
{
    rb_algorithms wrapper = *own;
    wrapper.is_general = has_side_rows;
    wrapper.is_integral &= !has_side_rows;
    wrapper.is_quick &= !has_side_rows;
    wrapper.relax = relax;
    wrapper.solve = solve;
    wrapper.approximate = wrapper.is_integral ? rb_approximate_exactly : NULL;
    wrapper.complete = wrapper.is_integral ? NULL : complete;
    wrapper.improve = own->improve ? improve : NULL;
    wrapper.sample = wrapper.is_integral && own->sample ? sample : NULL;
    return wrapper;
}

void rb_wrap_in_conditions(rb_pool *pool, rb_problem *problem, bool has_bounds)
{
    const rb_conditions *conditions = &problem->conditions;
    const rb_problem *unconditioned = problem->unconditioned;
    const rb_algorithms wrapper = wrapper_for(unconditioned->algorithms, conditions->rows.lines);
    problem->algorithms = RB_COPY(pool, &wrapper, 1);
    problem->verifier_ratio = wrapper.approximate ? unconditioned->verifier_ratio : 0;
    problem->is_covering = problem->is_packing = false;
    problem->obeys_fixings &= !conditions->rows.lines;
    problem->unusable = has_bounds ? RB_NEW(pool, signed char, problem->variables) : NULL;
    for (int j = 0; has_bounds && j < problem->variables; j++)
        problem->unusable[j] = (signed char)(problem->model.lower[j] > 0    ? RB_AT_UPPER
                                             : problem->model.upper[j] == 0 ? RB_AT_LOWER
                                                                            : RB_FREE);
}
