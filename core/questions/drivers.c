/* What each uncertain cost or parameter can do alone, and what knowing it would be worth. The second takes a
 * solve with that one figure certain, unless bounds from the held job's own solution and relaxation already
 * meet. */
#include "engines/lp.h"
#include "history/history.h"
#include "problems/tour/tour.h"
#include "questions/sensitivity.h"
#include "recourse/piece.h"
#include "recourse/second_stage.h"

/* Beyond so many uncertain figures, those that have neither an exposure nor a saving are left out. */
enum { MOST_LISTED_WHOLE = 1000 };

typedef struct {
    rb_held_job *held;
    rb_pool *pool;
    const double *x, *worst_costs; /* the held job's best solution, and the costs in its worst case */
    double rise;                   /* from its usual cost to that */
    /* The relaxation's costs, their reduced costs, and its bound. */
    double *costs, *reduced, bound;
} cost_savings;

static cost_savings open_cost_savings(rb_pool *pool, rb_held_job *held)
{
    const rb_problem *problem = &held->job.problem;
    const rb_result *best = held->best;
    double *worst_costs = RB_NEW(pool, double, problem->variables);
    rb_costs_under(&held->job.set, best->scenario, worst_costs);
    cost_savings s = {held,
                      pool,
                      rb_dense_of(pool, best->solution, problem->variables),
                      worst_costs,
                      rb_sense(problem) * (best->worst_case - best->nominal),
                      RB_NEW(pool, double, problem->variables),
                      RB_NEW(pool, double, problem->variables),
                      -INFINITY};
    if (held->is_rigid)
        return s;
    rb_costs_under(&held->job.set, best->relaxation.scenario, s.costs);
    const rb_model model = rb_model_with_subtours(pool, problem, &best->relaxation.subtours);
    s.bound =
        rb_sense(problem) * problem->offset +
        rb_lagrangian_bound(&model, s.costs,
                            rb_dense_of(pool, best->relaxation.multipliers, model.by_row.lines), s.reduced);
    return s;
}

/* What making cost j certain saves if the solution stays as it is. */
static double saving_of_solution(const cost_savings *s, int j)
{
    const rb_job *job = &s->held->job;
    const rb_set *set = &job->set;
    const double usual = rb_sense(&job->problem) * job->problem.costs[j],
                 rise = (s->worst_costs[j] - usual) * s->x[j];
    if (s->x[j] == 0 || (rise == 0 && s->x[j] > 0 && rb_only_raises_costs(set)))
        return 0;
    if (!set->map.has_factors && rb_is_box(&set->shape))
        return rise;
    /* In a norm, each cost's rise is its share of the square. */
    if (!set->map.has_factors && rb_is_weighted_norm(&set->shape))
        return s->rise - sqrt(rb_max(s->rise * (s->rise - rise), 0));
    rb_pool *scratch = rb_pool_open(s->pool);
    const rb_sparse all = s->held->best->solution;
    rb_sparse rest = rb_sparse_new(scratch, all.count);
    for (int e = 0; e < all.count; e++)
        if (all.index[e] != j)
            rb_push(&rest, all.index[e], all.value[e]);
    const double value =
        rb_worst_cost(scratch, set, rest) + usual * s->x[j] + rb_sense(&job->problem) * job->problem.offset;
    rb_pool_close(scratch);
    return s->held->value - value;
}

static double least_term(const rb_model *model, int j, double reduced)
{
    return reduced == 0 ? 0 : reduced * (reduced > 0 ? model->lower : model->upper)[j];
}

/* The relaxation's scenario, with cost j put back to the usual one, is in the smaller set. */
static double most_saving(const cost_savings *s, int j)
{
    const rb_problem *problem = &s->held->job.problem;
    const double change = rb_sense(problem) * problem->costs[j] - s->costs[j];
    /* Towards a side without a bound, a reduced cost is only rounding, and has no term in the bound. */
    const double before = least_term(&problem->model, j, s->reduced[j]),
                 after = least_term(&problem->model, j, s->reduced[j] + change);
    return s->held->value - s->bound + (change == 0 ? 0 : (isinf(before) ? 0 : before) - after);
}

static double saving_in(rb_held_job *held, const rb_job *certain)
{
    double error = held->error;
    const double saving = held->value - rb_value_of(held, certain, &error);
    return error > rb_max(0.01 * fabs(saving), 1e-6 * rb_scale_of(&held->job.set, held->value)) ? NAN
           : fabs(saving) <= error                                                              ? 0
                                                                                                : saving;
}

static double saving_of_cost(const cost_savings *s, int j)
{
    rb_held_job *held = s->held;
    const double noise = 1e-9 * rb_scale_of(&held->job.set, held->value);
    if (s->x[j] != 0 && rb_time_is_up(&held->inquiry->limits))
        return NAN;
    const double least = saving_of_solution(s, j);
    if (held->is_rigid || most_saving(s, j) - least <= noise + held->error)
        return fabs(least) <= 1e-3 * noise ? 0 : least;
    if (rb_time_is_up(&held->inquiry->limits))
        return NAN;
    rb_pool *scratch = rb_pool_open(s->pool);
    rb_job certain = held->job;
    certain.set = rb_set_with_certain_cost(scratch, &held->job.problem, &held->job.set, j);
    const double saving = saving_in(held, &certain);
    rb_pool_close(scratch);
    return saving;
}

static double saving_of_parameter(rb_held_job *held, int k)
{
    rb_pool *scratch = rb_pool_open(held->inquiry->scratch);
    rb_job certain = held->job;
    certain.parameters = rb_with_certain_parameter(scratch, certain.parameters, k);
    const double saving = saving_in(held, &certain);
    rb_pool_close(scratch);
    return saving;
}

static int list_costs(rb_pool *pool, rb_inquiry *q, rb_driver *drivers)
{
    const rb_problem *problem = &q->job.problem;
    const double *x = rb_dense_of(pool, q->result->solution, problem->variables);
    int count = 0;
    for (int j = 0; j < problem->variables; j++)
        if (rb_is_uncertain(&q->job.set, j) ||
            q->job.set.map.base[j] != rb_sense(problem) * problem->costs[j]) {
            const bool is_late =
                x[j] != 0 && !rb_swings_to_max_delta(&q->job.set) && rb_time_is_up(&q->limits);
            const rb_interval swing =
                is_late ? (rb_interval){NAN, NAN} : rb_swing_of_cost(pool, problem, &q->job.set, j, x[j]);
            drivers[count++] = (rb_driver){j, swing.high, -swing.low + 0.0};
        }
    return count;
}

/* How far the parameter can go while the others stay as usual. */
static rb_interval range_alone(const rb_parameters *parameters, const rb_piece *whole,
                               const rb_matrix *constraints_of, int k)
{
    const rb_parameter_set *set = &parameters->set;
    rb_interval range = {0};
    for (int s = 0; s < set->scenario_count; s++) {
        const double move = rb_scenario_values(parameters, s)[k] - parameters->usual[k];
        range = (rb_interval){rb_min(range.low, move), rb_max(range.high, move)};
    }
    if (set->scenarios)
        return range;
    range = (rb_interval){-whole->fall[k], whole->rise[k]};
    const rb_sparse column = rb_line(constraints_of, k);
    for (int e = 0; e < column.count; e++) {
        const double most = set->limits[column.index[e]] / column.value[e];
        range = column.value[e] > 0 ? (rb_interval){range.low, rb_min(range.high, most)}
                                    : (rb_interval){rb_max(range.low, most), range.high};
    }
    return range;
}

/* Parameters without any effect serve to state a box's constraints, as when several budgets are joined in one
 * set, so they move along with the one that moves alone. This is the box with only those free. NULL if there
 * are none. */
static rb_lp *open_auxiliaries(rb_pool *pool, rb_inquiry *q)
{
    const rb_parameters *parameters = q->job.parameters;
    const rb_parameter_set *set = &parameters->set;
    if (set->kind != RB_BOX_SET || !set->constraints.lines)
        return NULL;
    bool *has_effect = RB_NEW(pool, bool, parameters->count), has_any = false;
    for (int e = 0; e < parameters->effect_count; e++)
        has_effect[parameters->effects[e].parameter] = true;
    rb_model box = {0};
    for (int k = 0; k < parameters->count; k++) {
        has_any |= !has_effect[k];
        rb_model_add_column(pool, &box, -set->down[k], set->up[k], false);
    }
    for (int i = 0; i < set->constraints.lines; i++)
        rb_model_add_row(pool, &box, rb_line(&set->constraints, i), -INFINITY, set->limits[i]);
    rb_lp *lp = has_any ? rb_lp_create(pool, &q->limits, &box, 0) : NULL;
    for (int k = 0; lp && k < parameters->count; k++)
        if (has_effect[k])
            lp->model.lower[k] = lp->model.upper[k] = 0;
    return lp;
}

/* An end is NaN if the time ran out. */
static rb_interval range_with_auxiliaries(rb_lp *lp, const rb_parameter_set *set, int k)
{
    if (lp->model.lower[k] < lp->model.upper[k])
        return (rb_interval){0};
    double ends[2];
    lp->model.lower[k] = -set->down[k];
    lp->model.upper[k] = set->up[k];
    for (int end = 0; end < 2; end++) {
        lp->costs[k] = end ? -1 : 1;
        ends[end] = rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) == RB_LP_OPTIMAL ? lp->x[k] : NAN;
    }
    lp->costs[k] = lp->model.lower[k] = lp->model.upper[k] = 0;
    return (rb_interval){ends[0], ends[1]};
}

static int list_parameters(rb_pool *pool, rb_inquiry *q, rb_driver *drivers)
{
    const rb_parameters *parameters = q->job.parameters;
    const rb_result *result = q->result;
    rb_planner planner = rb_new_planner(pool, pool, &q->job, q->host, q->limits.deadline);
    const rb_staged_model *staged = planner.staged;
    const rb_piece whole = parameters->set.scenarios ? (rb_piece){0} : rb_whole_set(pool, parameters);
    const rb_matrix constraints_of = rb_transpose(pool, &parameters->set.constraints, parameters->count);
    const double *slopes = rb_is_one_rule(staged, result->recourse.policy)
                               ? rb_gradient_under(pool, staged, result->solution,
                                                   &result->recourse.policy->rule, rb_objective_form(staged))
                               : NULL;
    rb_second_stage *stage = rb_new_second_stage(pool, &planner, &planner.limits);
    rb_hold_first_stage(stage, rb_dense_of(pool, result->solution, staged->model.columns));
    double *moves = RB_NEW(pool, double, parameters->count);
    const double usual = slopes ? 0 : rb_respond(stage, moves),
                 noise = rb_noise_of_plan(&q->job.set, result->worst_case) / 100;
    rb_lp *auxiliaries = open_auxiliaries(pool, q);
    for (int k = 0; k < parameters->count; k++) {
        const rb_interval range = auxiliaries ? range_with_auxiliaries(auxiliaries, &parameters->set, k)
                                              : range_alone(parameters, &whole, &constraints_of, k);
        drivers[k] = (rb_driver){k};
        for (int end = 0; end < 2; end++) {
            moves[k] = end ? range.high : range.low;
            const double change = moves[k] == 0 || isnan(moves[k]) ? moves[k]
                                  : slopes                         ? slopes[k] * moves[k]
                                                                   : rb_respond(stage, moves) - usual;
            drivers[k].exposure = !isfinite(change) || isnan(drivers[k].exposure)
                                      ? NAN
                                      : rb_max(change > noise ? change : 0, drivers[k].exposure);
            drivers[k].upside =
                isfinite(change) && change < -noise ? rb_max(-change, drivers[k].upside) : drivers[k].upside;
        }
        moves[k] = 0;
    }
    return parameters->count;
}

/* One that alone can leave the plan without a response comes first. */
static void sort_drivers(rb_pool *pool, rb_driver *drivers, int count)
{
    rb_keyed *order = RB_NEW(pool, rb_keyed, count);
    for (int k = 0; k < count; k++)
        order[k] = (rb_keyed){isnan(drivers[k].saving) ? 0 : -drivers[k].saving + 0.0, k};
    rb_sort(pool, order, count);
    for (int k = 0; k < count; k++)
        order[k].key = isnan(drivers[order[k].item].exposure)
                           ? -INFINITY
                           : -rb_to_digits(drivers[order[k].item].exposure, 9) + 0.0;
    rb_sort(pool, order, count);
    const rb_driver *before = RB_COPY(pool, drivers, count);
    for (int k = 0; k < count; k++)
        drivers[k] = before[order[k].item];
}

bool rb_find_drivers(rb_held_job *held, rb_sensitivity *sensitivity)
{
    rb_inquiry *q = held->inquiry;
    rb_pool *pool = rb_pool_open(q->scratch);
    const rb_parameters *parameters = q->job.parameters;
    rb_driver *drivers = RB_NEW(pool, rb_driver, parameters ? parameters->count : q->job.problem.variables);
    const int count = parameters ? list_parameters(pool, q, drivers) : list_costs(pool, q, drivers);
    const bool has_value = !isnan(held->value);
    const cost_savings savings = parameters || !has_value ? (cost_savings){0} : open_cost_savings(pool, held);
    bool is_whole = true;
    int kept = 0;
    sort_drivers(pool, drivers, count);
    for (int k = 0; k < count; k++, held->steps_done++) {
        rb_driver each = drivers[k];
        each.saving = !has_value   ? NAN
                      : parameters ? saving_of_parameter(held, each.index)
                                   : saving_of_cost(&savings, each.index);
        is_whole &= !isnan(each.saving);
        each.saving = isfinite(each.saving) ? rb_to_digits(each.saving, 9) + 0.0 : NAN;
        if (count <= MOST_LISTED_WHOLE || each.exposure != 0 || fabs(each.saving) > 0)
            drivers[kept++] = each;
    }
    sort_drivers(pool, drivers, kept);
    sensitivity->drivers = RB_COPY(q->pool, drivers, sensitivity->driver_count = kept);
    rb_pool_close(pool);
    return is_whole;
}
