/* Small helpers on jobs and results: warnings, gaps, and mixtures of solutions. */
#include "job.h"

#include <math.h>
#include <string.h>

const char *const rb_status_names[] = {"optimal", "feasible", "infeasible", "unbounded", "no_solution"};

const char *const rb_question_names[] = {NULL,           "breaches",   "unfixed",
                                         "alternatives", "simulation", "sensitivity"};

rb_warning *rb_warn(rb_pool *pool, rb_warnings *warnings, const char *code, const char *detail)
{
    RB_RESERVE(pool, warnings->items, warnings->count);
    warnings->items[warnings->count] = (rb_warning){code, detail};
    return &warnings->items[warnings->count++];
}

void rb_add_warnings(rb_pool *pool, rb_warnings *warnings, rb_warnings more)
{
    for (int k = 0; k < more.count; k++)
        *rb_warn(pool, warnings, NULL, NULL) = more.items[k];
}

rb_warnings rb_without_warning(rb_pool *pool, rb_warnings warnings, const char *code)
{
    rb_warnings kept = {0};
    for (int k = 0; k < warnings.count; k++)
        if (strcmp(warnings.items[k].code, code) != 0)
            rb_add_warnings(pool, &kept, (rb_warnings){1, &warnings.items[k]});
    return kept;
}

bool rb_has_warning(const rb_warnings *warnings, const char *code)
{
    for (int k = 0; k < warnings->count; k++)
        if (!strcmp(warnings->items[k].code, code))
            return true;
    return false;
}

double rb_relative_gap(double value, double bound)
{
    return fabs(value - bound) / rb_max(fabs(value), 1e-9);
}

double rb_scale_of(const rb_set *set, double value)
{
    return rb_max(fabs(value), rb_min(set->map.least_cost, 1));
}

bool rb_is_within_gap(const rb_set *set, double value, double bound, double gap)
{
    return fabs(value - bound) <= rb_max(gap * fabs(value), 1e-6 * rb_scale_of(set, value));
}

double rb_noise_of_plan(const rb_set *set, double value)
{
    return 1e-8 * fabs(value) + 1e-7 * rb_scale_of(set, 0);
}

bool rb_is_policy_tight(const rb_job *job, const rb_result *result)
{
    const double bound = result->certificate.bound;
    return isfinite(bound) && rb_is_within_gap(&job->set, bound, result->worst_case, job->options.gap);
}

rb_job rb_with_first_stage(rb_pool *pool, const rb_job *job, rb_sparse now)
{
    const rb_staged_model staged = rb_staged_model_of(pool, &job->problem, job->parameters);
    const double *x = rb_dense_of(pool, now, job->problem.variables);
    rb_job held = *job;
    held.options.has_start = false;
    held.options.sweeps = 0;
    held.options.compare = held.options.sensitivity = false;
    held.options.solutions = 1;
    held.simulation = NULL;
    held.problem.model = rb_with_own_bounds(pool, &job->problem.model);
    for (int j = 0; j < job->problem.variables; j++)
        if (!staged.is_adaptive[j])
            held.problem.model.lower[j] = held.problem.model.upper[j] = x[j];
    return held;
}

bool rb_asks(const rb_job *job, rb_question question)
{
    return question == RB_UNFIXED        ? job->options.compare
           : question == RB_ALTERNATIVES ? job->options.solutions > 1
           : question == RB_SIMULATION   ? job->simulation != NULL
                                         : question == RB_SENSITIVITY && job->options.sensitivity;
}

bool *rb_differing_variables(rb_pool *pool, const rb_job *job)
{
    const rb_indices listed = job->options.differ_in;
    bool *differs = RB_NEW(pool, bool, job->problem.variables);
    for (int k = 0; k < listed.count; k++)
        differs[listed.index[k]] = true;
    for (int j = 0; j < job->problem.variables; j++)
        differs[j] = (differs[j] || !listed.count) && rb_is_binary(&job->problem, j);
    for (int g = 0; job->parameters && g < job->parameters->group_count; g++)
        for (int e = 0; e < job->parameters->groups[g].variables.count; e++)
            differs[job->parameters->groups[g].variables.index[e]] = false;
    return differs;
}

uint64_t rb_pattern_of(const bool *differs, rb_sparse x)
{
    uint64_t pattern = 0;
    for (int e = 0; e < x.count; e++)
        if (differs[x.index[e]] && x.value[e] != 0)
            pattern += rb_random_bits(&(rb_random){(uint64_t)x.index[e]});
    return pattern;
}

bool rb_can_be_resized(const rb_job *job)
{
    return job->parameters ? rb_has_size(&job->parameters->set)
                           : job->options.sweeps_rows || rb_can_be_swept(&job->set);
}

rb_job rb_job_resized(rb_pool *pool, const rb_job *job, double size)
{
    rb_job resized = *job;
    if (job->parameters) {
        resized.parameters = rb_parameters_resized(pool, job->parameters, size);
    } else if (!job->options.sweeps_rows) {
        resized.set = rb_set_resized(pool, &job->set, size);
    } else {
        const rb_indices listed = job->options.swept_rows;
        bool *is_listed = RB_NEW(pool, bool, job->problem.model.by_row.lines);
        for (int k = 0; k < listed.count; k++)
            is_listed[listed.index[k]] = true;
        rb_uncertain_row *rows = resized.rows.items = RB_COPY(pool, job->rows.items, job->rows.count);
        for (int k = 0; k < job->rows.count; k++)
            if (listed.count ? is_listed[rows[k].row] : rb_can_be_swept(&rows[k].set))
                rows[k].set = rb_set_resized(pool, &rows[k].set, size);
    }
    return resized;
}

void rb_require_first_stage(rb_pool *pool, const rb_job *job, rb_sparse x, const char *pointer)
{
    const rb_staged_model staged = rb_staged_model_of(pool, &job->problem, job->parameters);
    const char *fault = rb_first_stage_fault(pool, &staged, x);
    if (fault)
        rb_fail(pool, RB_INVALID, pointer, "this is not a solution: %s", fault);
}

rb_mixture rb_mixture_copy(rb_pool *pool, const rb_mixture *mixture)
{
    const rb_mixture copy = {mixture->count, RB_COPY(pool, mixture->weights, mixture->count),
                             RB_NEW(pool, rb_sparse, mixture->count)};
    for (int k = 0; k < copy.count; k++)
        copy.points[k] = rb_sparse_copy(pool, mixture->points[k]);
    return copy;
}

/* Adds weight · value to `sum`, and to `lost` what rounding takes from the product and from the sum. */
static void add_compensated(double *sum, double *lost, double weight, double value)
{
    const double term = weight * value, total = *sum + term, taken = total - *sum;
    *lost += fma(weight, value, -term) + ((*sum - (total - taken)) + (term - taken));
    *sum = total;
}

/* Solutions of opposite signs can cancel in all the digits of a double, and a certificate is for what is
 * left. */
rb_sparse rb_mean_of(rb_pool *pool, const rb_mixture *mixture, int variables)
{
    double *dense = RB_NEW(pool, double, 2 * (size_t)variables), *lost = dense + variables;
    for (int k = 0; k < mixture->count; k++) {
        const rb_sparse point = mixture->points[k];
        for (int e = 0; mixture->weights[k] != 0 && e < point.count; e++)
            add_compensated(&dense[point.index[e]], &lost[point.index[e]], mixture->weights[k],
                            point.value[e]);
    }
    for (int j = 0; j < variables; j++)
        dense[j] += isfinite(lost[j]) ? lost[j] : 0;
    const rb_sparse mean = rb_sparse_of(pool, dense, variables);
    rb_free(pool, dense);
    return mean;
}

uint64_t rb_seed_of(const rb_options *options)
{
    return (uint64_t)fmod(options->seed, 0x1p64);
}

rb_sparse rb_decision_of(rb_pool *pool, const rb_result *result, int variables)
{
    return result->strategy.count ? rb_mean_of(pool, &result->strategy, variables) : result->solution;
}

/* Other solvers leave a continuous variable up to a millionth beyond its bound. */
static rb_sparse pulled_within_bounds(rb_pool *pool, const rb_model *model, rb_sparse x)
{
    double *dense = rb_dense_of(pool, x, model->columns);
    bool has_moved = false;
    for (int j = 0; j < model->columns; j++) {
        const double within = rb_min(rb_max(dense[j], model->lower[j]), model->upper[j]);
        if (!model->integer[j] && within != dense[j] &&
            fabs(within - dense[j]) <= 1e-6 * rb_max(1, fabs(dense[j]))) {
            dense[j] = within;
            has_moved = true;
        }
    }
    x = has_moved ? rb_sparse_of(pool, dense, model->columns) : x;
    rb_free(pool, dense);
    return x;
}

void rb_require_solution(rb_pool *pool, const rb_problem *problem, const rb_uncertain_rows *rows,
                         rb_sparse *x, const char *pointer)
{
    *x = pulled_within_bounds(pool, &problem->model, *x);
    const char *fault = rb_robust_fault(pool, problem, rows, *x);
    if (fault)
        rb_fail(pool, RB_INVALID, pointer, "this is not a solution: %s", fault);
    if (problem->type->arrange)
        problem->type->arrange(pool, problem, x);
}

void rb_fit_bounds_to_sets(rb_pool *pool, rb_job *job)
{
    if (!job->problem.stated_upper)
        return;
    /* A solution that is not the best may well go beyond them. */
    bool can_pay = rb_asks(job, RB_ALTERNATIVES) || rb_reaches_negative_costs(pool, &job->set);
    for (int k = 0;
         k < job->options.sweeps && job->set.shape.two_sided && !job->options.sweeps_rows && !can_pay; k++) {
        const rb_set resized = rb_set_resized(pool, &job->set, job->options.sweep[k]);
        can_pay = rb_reaches_negative_costs(pool, &resized);
    }
    /* One amount can hedge another in such a row. */
    for (int k = 0; k < job->rows.count; k++)
        can_pay |= job->rows.items[k].set.shape.two_sided && !job->rows.items[k].is_narrow;
    if (can_pay)
        job->problem = rb_with_stated_bounds(pool, &job->problem);
}

rb_job rb_job_with_fixed(rb_pool *pool, const rb_job *job, const double *fixed)
{
    rb_job changed = *job;
    changed.problem = rb_with_fixed(pool, &job->problem, fixed);
    if (job->set.map.base) {
        rb_lower_least_cost(&changed.problem, &changed.set);
        rb_fit_bounds_to_sets(pool, &changed);
    }
    return changed;
}

rb_certificate rb_by_variable(rb_pool *pool, const rb_uncertain_row *row, rb_certificate certificate)
{
    rb_sparse *parts[] = {&certificate.y, &certificate.s};
    for (int k = 0; row->is_narrow && k < RB_COUNT(parts); k++) {
        *parts[k] = rb_sparse_copy(pool, *parts[k]);
        for (int e = 0; e < parts[k]->count; e++)
            parts[k]->index[e] = row->terms.index[parts[k]->index[e]];
    }
    return certificate;
}
