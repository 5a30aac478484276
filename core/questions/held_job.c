/* The job with its integer variables held, and the slopes of its optimum by finite differences. */
#include "history/history.h"
#include "questions/sensitivity.h"

/* A difference loses as many digits as its step is small. */
static const double TIGHT_GAP = 1e-9;
/* Of the question's time that is left, for one solve. */
static const double SHARE_PER_SOLVE = 0.25;

static void add_row(rb_pool *pool, rb_conditions *more, rb_sparse row, double lower, double upper)
{
    const int i = more->rows.lines;
    rb_matrix_add_line(pool, &more->rows, row);
    RB_RESERVE(pool, more->row_lower, i)[i] = lower;
    RB_RESERVE(pool, more->row_upper, i)[i] = upper;
}

/* What is off stays off, and what is on becomes a row. */
static rb_conditions with_logic_held(rb_pool *pool, rb_conditions conditions, const double *x, double *fixed)
{
    const rb_logic logic = conditions.logic;
    rb_conditions more = {0};
    for (int e = 0; e < logic.least.count; e++) {
        const int j = logic.least.index[e];
        if (x[j] / logic.least.value[e] < 0.5)
            fixed[j] = x[j];
        else
            add_row(pool, &more, (rb_sparse){1, &logic.least.index[e], (double[]){copysign(1, x[j])}},
                    fabs(logic.least.value[e]), INFINITY);
    }
    for (const rb_sos *sos = logic.sos; sos < logic.sos + logic.sos_count; sos++)
        for (int e = 0; e < sos->members.count; e++)
            if (fabs(x[sos->members.index[e]]) <= 1e-9)
                fixed[sos->members.index[e]] = x[sos->members.index[e]];
    for (const rb_indicator *each = logic.indicators; each < logic.indicators + logic.indicator_count; each++)
        if (x[each->variable] == each->value)
            add_row(pool, &more, each->row, each->lower, each->upper);
    conditions.logic = (rb_logic){0};
    return more.rows.lines ? rb_with_more_rows(pool, conditions, &more) : conditions;
}

static double minimized(const rb_job *job, const rb_result *result)
{
    return rb_sense(&job->problem) * result->worst_case;
}

static double error_of(const rb_job *job, const rb_result *result)
{
    const double most = job->parameters ? result->recourse.ceiling : result->worst_case;
    return fabs(most - result->best_bound) + 1e-12 * rb_scale_of(&job->set, result->worst_case);
}

rb_held_job rb_hold_integers(rb_inquiry *q)
{
    rb_pool *pool = q->scratch;
    const rb_problem *problem = &q->job.problem;
    rb_held_job held = {q, q->job, !q->job.parameters && !rb_has_continuous(&problem->model), q->result};
    held.job.options.gap = TIGHT_GAP;
    if (!held.is_rigid) {
        const double *x = rb_dense_of(pool, q->result->solution, problem->variables);
        const bool *waits =
            q->job.parameters ? rb_staged_model_of(pool, problem, q->job.parameters).is_adaptive : NULL;
        double *fixed = rb_fixed_values(pool, problem);
        for (int j = 0; j < problem->variables; j++)
            fixed[j] = problem->model.integer[j] && !(waits && waits[j]) ? x[j] : fixed[j];
        rb_conditions conditions = with_logic_held(pool, problem->conditions, x, fixed);
        conditions.fixed = fixed;
        /* A bound that a type derives from its rows would not follow their sides. */
        held.job.problem = rb_with_conditions(pool, rb_unconditioned_as_stated(pool, problem), conditions);
        held.job.options.start = q->result->solution;
        held.job.options.has_start =
            !q->job.parameters &&
            !rb_robust_fault(pool, &held.job.problem, &q->job.rows, q->result->solution);
        held.best = rb_solve_aside(pool, q, held.job, 2 * SHARE_PER_SOLVE);
        held.job.options.has_start = false;
    }
    held.value = rb_has_solution(held.best) ? minimized(&q->job, held.best) : NAN;
    held.error = held.is_rigid ? 1e-13 * fabs(held.value) : error_of(&q->job, held.best);
    return held;
}

double rb_value_of(rb_held_job *held, const rb_job *variant, double *error)
{
    rb_inquiry *q = held->inquiry;
    if (!rb_goes_on(q, (double)held->steps_done / held->steps))
        return NAN;
    rb_pool *pool = rb_pool_open(q->scratch);
    const rb_sparse x = held->best->solution;
    double value = INFINITY;
    if (!held->is_rigid) {
        const rb_result *result = rb_solve_aside(pool, q, *variant, SHARE_PER_SOLVE);
        value = rb_has_solution(result)                ? minimized(variant, result)
                : result->status == ROBUSTD_INFEASIBLE ? INFINITY
                : result->status == ROBUSTD_UNBOUNDED  ? -INFINITY
                                                       : NAN;
        *error += isfinite(value) ? error_of(variant, result) : 0;
    } else if (rb_broken_uncertain_row(pool, &variant->problem.model, &variant->rows, x, 1e-9) < 0) {
        value = rb_worst_cost(pool, &variant->set, x) + rb_sense(&variant->problem) * variant->problem.offset;
        *error += rb_max(1e-13, rb_accuracy_of(&variant->set.shape)) * fabs(value);
    }
    rb_pool_close(pool);
    return value;
}

rb_price rb_price_of(const rb_job *job, double up, double down, double tolerance)
{
    const double sense = rb_sense(&job->problem);
    if (fabs(up - down) <= tolerance)
        up = down = up == 0 || down == 0 ? 0 : (up + down) / 2;
    return (rb_price){isfinite(up) ? rb_to_digits(sense * up, 9) + 0.0 : NAN,
                      isfinite(down) ? rb_to_digits(sense * down, 9) + 0.0 : NAN};
}

static bool is_curved(const rb_job *job)
{
    bool is_so = job->parameters ? job->parameters->set.kind == RB_ELLIPSOID_SET
                                 : !rb_has_linear_dual(&job->set.shape);
    for (int k = 0; k < job->rows.count; k++)
        is_so |= !rb_has_linear_dual(&job->rows.items[k].set.shape);
    return is_so;
}

/* Raises `noise` to how far off it may be. */
static double slope_over(rb_held_job *held, rb_variation *vary, const void *context, double step,
                         double *noise)
{
    rb_pool *pool = rb_pool_open(held->inquiry->scratch);
    const rb_job variant = vary(pool, held, context, step);
    double error = held->error;
    const double change = rb_value_of(held, &variant, &error) - held->value;
    rb_pool_close(pool);
    *noise = rb_max(*noise, error / fabs(step));
    return fabs(change) <= error ? 0 : change / step;
}

/* A change that does not shrink with its step is a jump, which has no slope, or if it is tiny only rounding.
 * `if_jump` is what the slope of the last, longer step would then have become. */
static double unless_jump(double slope, double if_jump, double least_jump)
{
    return !(fabs(slope / if_jump - 1) < 0.1) ? slope : fabs(slope) > least_jump ? INFINITY : 0;
}

/* Slopes that differ over the first step may do so because of a kink within it, or of curvature. Over the
 * second, what is left of those is far less than any kink worth telling of. */
bool rb_find_slopes(rb_held_job *held, rb_variation *vary, const void *context, double scale, double room,
                    rb_price *price)
{
    static const double steps[] = {1e-3, 2e-5};
    const double shares[] = {is_curved(&held->job) ? 1e-2 : 1e-7, is_curved(&held->job) ? 1e-2 : 1e-3};
    bool is_known = false;
    rb_price coarse = {NAN, NAN};
    for (int k = 0; k < RB_COUNT(steps); k++) {
        const double step = steps[k] * scale;
        double noise = 0;
        const double up = slope_over(held, vary, context, step, &noise),
                     down = room > 1e-6 * scale
                                ? slope_over(held, vary, context, -rb_min(step, room / 2), &noise)
                            : room > 0 ? up
                                       : INFINITY,
                     size = rb_max(isinf(up) ? 0 : fabs(up), isinf(down) ? 0 : fabs(down));
        if (isnan(up) || isnan(down) ||
            noise > rb_max(1e-2 * size, 1e-3 * rb_scale_of(&held->job.set, held->value) / scale))
            return is_known;
        /* What a curve puts between the two sides shrinks with the step, and what a kink does stays. */
        const double shrinking = steps[1] / steps[0], bend = (up - down) / (coarse.up - coarse.down),
                     least_jump = 1e-5 * rb_scale_of(&held->job.set, held->value) / step;
        const bool is_curve = isfinite(up - down) && fabs(bend / shrinking - 1) < 0.2;
        *price = rb_price_of(&held->job, unless_jump(up, coarse.up / shrinking, least_jump),
                             unless_jump(down, coarse.down / shrinking, least_jump),
                             is_curve ? fabs(up - down) : shares[k] * size + 2 * noise);
        coarse = (rb_price){up, down};
        is_known = true;
        if (!rb_is_one_sided(*price))
            break;
    }
    return true;
}
