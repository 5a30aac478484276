/* The shadow prices of the robust problem: the slopes of its optimum in each row's side. The multipliers of
 * the nominal relaxation are not those, since the adversary too would answer a change.
 *
 * Each row gets a column that shifts its sides. Where the job is one linear program, that column's reduced
 * cost just above 0 and just below is the slope on either side, a few pivots away. Other jobs are solved
 * anew. */
#include "engines/lp_engines.h"
#include "methods/counterpart.h"
#include "questions/sensitivity.h"
#include "recourse/affine_counterpart.h"
#include "recourse/extensive_form.h"

/* Of a row's size: far above the program's tolerance, and below most distances between two vertices. */
static const double STEP = 1e-6;

typedef struct {
    rb_held_job *held;
    const double *x; /* the held job's best solution, dense */
    double *sizes;   /* per row */
    rb_job shifted;
    int first_shift;
    rb_lp *lp; /* or NULL */
} pricing;

/* `uncertain` is the row's set, or NULL. */
static bool has_free_variable(const rb_model *model, const rb_uncertain_row *uncertain, int i)
{
    const rb_sparse row = uncertain ? uncertain->terms : rb_line(&model->by_row, i);
    bool has_one = false;
    for (int e = 0; e < row.count; e++)
        has_one |= !model->integer[row.index[e]] && model->lower[row.index[e]] < model->upper[row.index[e]];
    return has_one;
}

/* How much room the row has to each of its sides, in its worst case, as a share of its size. */
static rb_interval room_of(rb_pool *pool, const pricing *p, const rb_uncertain_row *uncertain, int i)
{
    const rb_model *model = &p->held->job.problem.model;
    const double activity = rb_dot(rb_line(&model->by_row, i), p->x),
                 reach = uncertain ? rb_row_worst_case_at(pool, uncertain, p->x).reach : 0;
    /* The lower side of a type's own range only keeps an amount from being negative. */
    const bool has_lower = i >= p->held->job.problem.own_rows || !isfinite(model->row_upper[i]) ||
                           model->row_lower[i] == model->row_upper[i];
    return (rb_interval){has_lower ? (activity - reach - model->row_lower[i]) / p->sizes[i] : INFINITY,
                         (model->row_upper[i] - activity - reach) / p->sizes[i]};
}

static double size_of_row(const rb_model *model, int i, const double *x)
{
    const rb_sparse row = rb_line(&model->by_row, i);
    const double side = rb_min(fabs(model->row_lower[i]), fabs(model->row_upper[i])),
                 size = rb_max(isfinite(side) ? side : 0, rb_sum_of(row, x).size);
    return size > 1e-6 * rb_largest_entry(row) ? size : row.count ? rb_largest_entry(row) : 1;
}

static void hold_integer_responses(const rb_staged_model *staged, const rb_policy *policy, rb_pool *pool,
                                   rb_model *model)
{
    const int count = staged->adaptive.count;
    for (int s = 0, c = model->columns - policy->count * count; s < policy->count; s++) {
        double *y = rb_dense_of(pool, policy->responses[s], staged->model.columns);
        for (int e = 0; e < count; e++, c++)
            if (model->integer[c])
                model->lower[c] = model->upper[c] = y[staged->adaptive.index[e]];
        rb_free(pool, y);
    }
}

/* The shifted job as one linear program, whose first columns are its variables. Its costs are NULL if there
 * is none. */
static rb_subproblem program_of(rb_pool *pool, const pricing *p)
{
    const rb_job *job = &p->shifted;
    if (!job->parameters) {
        rb_counterpart counterpart = rb_counterpart_of(pool, &job->problem.model, &job->rows, false);
        if (counterpart.cone_count || !rb_has_linear_dual(&job->set.shape) || rb_has_lazy_rows(&job->problem))
            return (rb_subproblem){0};
        double *costs = rb_price_counterpart(pool, &counterpart, &job->set);
        return (rb_subproblem){counterpart.model, costs};
    }
    const rb_staged_model staged = rb_staged_model_of(pool, &job->problem, job->parameters);
    if (job->parameters->set.kind == RB_SCENARIO_SET && p->held->best->recourse.policy) {
        rb_subproblem form = rb_extensive_form_of(pool, &staged);
        hold_integer_responses(&staged, p->held->best->recourse.policy, pool, &form.model);
        return form;
    }
    if (!job->parameters->set.up || rb_is_exact_recourse(&staged))
        return (rb_subproblem){0};
    const rb_piece whole = rb_whole_set(pool, job->parameters);
    return rb_affine_counterpart_of(pool, (rb_counterpart_request){&staged, &whole, .is_linear = true})
        .subproblem;
}

/* The shifts are first free to move, since a builder takes a column that is held for a number. */
static void open_program(rb_pool *pool, pricing *p)
{
    const rb_job *job = &p->held->job;
    const rb_model *model = &job->problem.model;
    const int rows = model->by_row.lines;
    rb_row_copy *copies = RB_NEW(pool, rb_row_copy, rows);
    for (int i = 0; i < rows; i++)
        copies[i] =
            (rb_row_copy){i, {model->row_lower[i], model->row_upper[i]}, -1, 0, {-p->sizes[i], p->sizes[i]}};
    p->shifted = rb_job_of_row_copies(pool, job, model, copies, rows, true);
    p->first_shift = model->columns;
    rb_subproblem program = program_of(pool, p);
    if (!program.costs)
        return;
    rb_model_finish(pool, &program.model);
    p->lp = rb_lp_create(pool, &p->held->inquiry->limits, &program.model, 0);
    p->lp->costs = program.costs;
    for (int i = 0; i < rows; i++)
        p->lp->model.lower[p->first_shift + i] = p->lp->model.upper[p->first_shift + i] = 0;
    const bool is_solved = rb_lp_solve(p->lp, INFINITY, RB_ANY_PIVOTS) == RB_LP_OPTIMAL;
    p->lp->is_strict = true;
    p->lp = is_solved && rb_lp_solve(p->lp, INFINITY, RB_ANY_PIVOTS) == RB_LP_OPTIMAL ? p->lp : NULL;
    if (p->lp)
        rb_lp_save_basis(p->lp);
}

/* Adds the size of its terms to `size`. */
static double slope_in_program(rb_lp *lp, int column, double shift, double *size)
{
    lp->model.lower[column] = lp->model.upper[column] = shift;
    const rb_lp_status status = rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS);
    lp->model.lower[column] = lp->model.upper[column] = 0;
    const rb_sum slope = rb_sum_of(rb_line(rb_lp_columns(lp), column), lp->multipliers);
    if (status != RB_LP_OPTIMAL) {
        rb_lp_restore_basis(lp);
        return status == RB_LP_INFEASIBLE ? INFINITY : NAN;
    }
    *size += slope.size;
    return lp->costs[column] - (double)slope.sum;
}

static rb_job shifted_by(rb_pool *pool, const rb_held_job *held, const void *row, double step)
{
    const int i = *(const int *)row;
    rb_job job = held->job;
    job.problem = rb_problem_of_model(pool, &held->job.problem, &held->job.problem.model);
    rb_model *model = &job.problem.model;
    model->row_lower = RB_COPY(pool, model->row_lower, model->by_row.lines);
    model->row_upper = RB_COPY(pool, model->row_upper, model->by_row.lines);
    model->row_lower[i] += step;
    model->row_upper[i] += step;
    return job;
}

static bool price_row(pricing *p, int i, rb_price *price)
{
    rb_held_job *held = p->held;
    if (!p->lp)
        return rb_find_slopes(held, shifted_by, &i, p->sizes[i], INFINITY, price);
    if (!rb_goes_on(held->inquiry, (double)held->steps_done / held->steps))
        return false;
    const double least = 1e-9 * rb_scale_of(&held->job.set, held->value) / p->sizes[i];
    double size = 0, slopes[2];
    for (int k = 0; k < 2; k++) {
        slopes[k] = slope_in_program(p->lp, p->first_shift + i, (k ? -STEP : STEP) * p->sizes[i], &size);
        slopes[k] = fabs(slopes[k]) <= least ? 0 : slopes[k];
    }
    *price = rb_price_of(&held->job, slopes[0], slopes[1], 1e-7 * size);
    return !isnan(slopes[0]) && !isnan(slopes[1]);
}

bool rb_price_rows_of(rb_held_job *held, rb_sensitivity *sensitivity)
{
    rb_inquiry *q = held->inquiry;
    rb_pool *pool = rb_pool_open(q->scratch);
    const rb_job *job = &held->job;
    const rb_model *model = &job->problem.model;
    const int rows = q->job.problem.model.by_row.lines;
    double *x = rb_dense_of(pool, held->best->solution, model->columns);
    rb_add_scaled(x, 1, held->best->recourse.bad_response);
    pricing p = {held, x, RB_NEW(pool, double, model->by_row.lines)};
    const rb_uncertain_row **uncertain = RB_NEW(pool, const rb_uncertain_row *, rows);
    for (int k = 0; k < job->rows.count; k++)
        uncertain[job->rows.items[k].row] = &job->rows.items[k];
    for (int i = 0; i < model->by_row.lines; i++)
        p.sizes[i] = size_of_row(model, i, p.x);
    if (!held->is_rigid && rows)
        open_program(pool, &p);
    const double near = held->is_rigid ? 1e-9 : p.lp ? 1e-7 : 1e-4;
    bool is_whole = true;
    sensitivity->rows = RB_NEW(q->pool, rb_row_price, rows);
    for (int i = 0; i < rows; i++, held->steps_done++) {
        const rb_interval room = job->parameters ? (rb_interval){0} : room_of(pool, &p, uncertain[i], i);
        const bool is_free = job->parameters || has_free_variable(model, uncertain[i], i),
                   is_logic = i < job->problem.own_rows && !rb_is_capacity(&job->problem, i);
        if (rb_min(room.low, room.high) > near || (is_logic && !is_free))
            continue;
        /* What is held either keeps the row or does not. */
        rb_price price = {room.low > near ? 0 : NAN, room.high > near ? 0 : NAN};
        const bool is_known = !is_free || price_row(&p, i, &price);
        is_whole &= is_known;
        if (is_known && !(job->parameters && price.up == 0 && price.down == 0))
            sensitivity->rows[sensitivity->row_count++] = (rb_row_price){i, price};
    }
    rb_pool_close(pool);
    return is_whole;
}
