/* What every method does through its run. */
#include "base/watchdog.h"
#include "methods/method.h"

#include <math.h>

rb_run rb_new_run(rb_pool *pool, const rb_job *job, rb_oracle *oracle)
{
    static const rb_host nobody = {0};
    return (rb_run){.pool = pool,
                    .limits = oracle->limits,
                    .problem = &job->problem,
                    .set = &job->set,
                    .rows = &job->rows,
                    .options = &job->options,
                    .host = &nobody,
                    .oracle = oracle,
                    .value = INFINITY,
                    .bound = -INFINITY,
                    .external_bound = -INFINITY,
                    .name = job->options.method->name,
                    .ratio = NAN,
                    .reached = NAN};
}

void rb_reserve_solutions(rb_run *run)
{
    run->best = rb_sparse_new(run->pool, run->problem->variables);
    run->arranged = rb_sparse_new(run->pool, run->problem->type->arrange ? run->problem->variables : 0);
}

static double in_users_terms(const rb_run *run, double value)
{
    return isfinite(value) ? rb_sense(run->problem) * value + run->problem->offset : NAN;
}

rb_mixture rb_best_mixture(rb_run *run)
{
    static double whole = 1;
    return run->strategy.count ? run->strategy : (rb_mixture){1, &whole, &run->best};
}

static void update_incumbent(rb_run *run, rb_incumbent *incumbent)
{
    if (run->value < incumbent->value) {
        /* If memory runs out here, the last one stays. */
        rb_pool *fresh = rb_pool_open(incumbent->pool);
        const rb_mixture best = rb_best_mixture(run);
        incumbent->mix = rb_mixture_copy(fresh, &best);
        rb_pool_close(incumbent->mix_pool);
        incumbent->mix_pool = fresh;
        incumbent->value = run->value;
        incumbent->revision++;
        rb_keep_worst_case(run->set);
        for (int k = 0; k < run->rows->count; k++)
            rb_keep_worst_case(&run->rows->items[k].set);
        (*rb_watchdog_of(run->pool))->can_fail = true;
    }
    const bool has_bound = isfinite(run->bound) && !run->flat_ray.count;
    incumbent->bound = rb_max(has_bound ? run->bound : -INFINITY, rb_resumed_bound(run));
    incumbent->method = run->name;
    incumbent->calls = run->oracle->calls;
    incumbent->engines = run->limits->used | (RB_BUILTIN & ~run->limits->barred);
}

double rb_resumed_bound(const rb_run *run)
{
    const rb_result *resumed = run->options->resumed;
    return resumed && run->reports_progress
               ? rb_sense(run->problem) * (resumed->best_bound - run->problem->offset)
               : -INFINITY;
}

static void report(rb_run *run)
{
    if (run->reports_progress && run->host->incumbent)
        update_incumbent(run, run->host->incumbent);
    const robustd_monitor *monitor = run->reports_progress ? &run->host->monitor : NULL;
    const double own = run->flat_ray.count ? -INFINITY : rb_max(run->bound, run->external_bound),
                 bound = rb_max(own, rb_resumed_bound(run));
    if (monitor && monitor->progress)
        monitor->progress(monitor->context, in_users_terms(run, run->value),
                          in_users_terms(run, rb_min(bound, run->value)));
}

/* Large terms that cancel must not make a real difference in their sum count as none. */
static void take_value(rb_run *run, rb_sparse x, double value)
{
    const double least = run->set->least_cost, terms = fabs(value) + rb_sum_of(x, run->set->base).size;
    run->found = true;
    run->value = value;
    run->noise = rb_max(rb_max(4e-10 * fabs(in_users_terms(run, value)), rb_min(4e-10 * terms, 1e-7 * least)),
                        1e-10 * least);
    report(run);
}

static bool is_solution(const rb_run *run, rb_sparse x)
{
    rb_pool *scratch = rb_pool_open(run->pool);
    const bool is_so = !rb_solution_fault(scratch, run->problem, x);
    rb_pool_close(scratch);
    return is_so;
}

/* What the model leaves out. With either, the point comes from a wider model, whose further columns may have
 * loosened the tolerance of the rows. The tolerance here leaves room for a certificate's rounding. */
static bool keeps_rows(const rb_run *run, rb_sparse x)
{
    return !(rb_has_logic(run->problem) || run->rows->count) ||
           (is_solution(run, x) &&
            rb_broken_uncertain_row(run->pool, &run->problem->model, run->rows, x, 9e-7) < 0);
}

/* The row that switches a variable off may leave more of it than its logical condition takes for 0. */
static void offer_without_specks(rb_run *run, rb_sparse x)
{
    const rb_model *model = &run->problem->model;
    rb_pool *scratch = rb_pool_open(run->pool);
    rb_sparse kept = rb_sparse_new(scratch, x.count);
    for (int e = 0; e < x.count; e++) {
        const int j = x.index[e];
        if (fabs(x.value[e]) > 1e-6 * rb_min(rb_max(-model->lower[j], model->upper[j]), 1))
            rb_push(&kept, j, x.value[e]);
    }
    if (kept.count < x.count)
        rb_offer(run, kept);
    rb_pool_close(scratch);
}

void rb_offer(rb_run *run, rb_sparse x)
{
    const rb_problem *problem = run->problem;
    if (problem->type->arrange) {
        rb_sparse_assign(&run->arranged, x);
        problem->type->arrange(run->pool, problem, &run->arranged);
        x = run->arranged;
    }
    if (run->found && (rb_sparse_equal(x, run->best) ||
                       (!run->set->sums_to_one && rb_dot(x, run->set->base) >= run->value)))
        return;
    const double value = rb_worst_cost(run->pool, run->set, x);
    if (value < run->value && keeps_rows(run, x)) {
        rb_sparse_assign(&run->best, x);
        run->strategy.count = 0;
        take_value(run, x, value);
    } else if (value < run->value && rb_has_logic(problem)) {
        offer_without_specks(run, x);
    }
}

void rb_offer_answer(rb_run *run, const double *costs, rb_answer answer)
{
    if (answer.found && !answer.is_integral && run->problem->algorithms->complete &&
        !(run->found && rb_time_is_up(run->limits)))
        answer = run->problem->algorithms->complete(run->oracle, costs, answer.x);
    if (answer.found && answer.is_integral)
        rb_offer(run, answer.x);
}

void rb_offer_a_first_solution(rb_run *run)
{
    const rb_problem *problem = run->problem;
    if (problem->algorithms->complete)
        rb_offer_answer(run, run->set->base, (rb_answer){.found = true});
    else if (problem->algorithms->is_integral)
        rb_offer_answer(run, run->set->base, rb_approximate(run, run->set->base));
}

void rb_offer_trivial_points(rb_run *run)
{
    const rb_model *model = &run->problem->model;
    const double far[] = {0, -INFINITY, INFINITY};
    rb_pool *scratch = rb_pool_open(run->pool);
    rb_sparse x = rb_sparse_new(scratch, model->columns);
    for (int k = 0; k < RB_COUNT(far) && run->problem->type->has_rows; k++) {
        x.count = 0;
        for (int j = 0; j < model->columns; j++) {
            const double lower = model->integer[j] ? ceil(model->lower[j]) : model->lower[j],
                         upper = model->integer[j] ? floor(model->upper[j]) : model->upper[j],
                         bound = rb_min(rb_max(far[k], lower), upper),
                         value = isfinite(bound) ? bound : rb_min(rb_max(0, lower), upper);
            if (value != 0)
                rb_push(&x, j, value);
        }
        /* A near miss would pass as a solution, and may be better than any true one. */
        if (!rb_solution_fault(scratch, run->problem, x) &&
            rb_broken_row(model, rb_dense_of(scratch, x, model->columns), 0) < 0)
            rb_offer(run, x);
    }
    rb_pool_close(scratch);
}

void rb_offer_strategy(rb_run *run, const rb_mixture *strategy)
{
    rb_mixture kept = {0, RB_NEW(run->pool, double, strategy->count),
                       RB_NEW(run->pool, rb_sparse, strategy->count)};
    double total = 0;
    for (int k = 0; k < strategy->count; k++)
        if (strategy->weights[k] > 1e-12 && keeps_rows(run, strategy->points[k])) {
            total += kept.weights[kept.count] = strategy->weights[k];
            kept.points[kept.count++] = rb_sparse_copy(run->pool, strategy->points[k]);
        }
    for (int k = 0; k < kept.count; k++)
        kept.weights[k] /= total;
    const rb_sparse mean = rb_mean_of(run->pool, &kept, run->problem->variables);
    const double value = kept.count ? rb_worst_cost(run->pool, run->set, mean) : INFINITY;
    if (kept.count && value <= run->value) {
        run->strategy = kept;
        rb_sparse_assign(&run->best, kept.points[0]);
        take_value(run, mean, value);
    }
}

void rb_raise_bound(rb_run *run, double bound)
{
    if (bound > run->bound) {
        run->bound = bound;
        report(run);
    }
}

void rb_raise_external_bound(rb_run *run, double bound)
{
    if (bound > run->external_bound) {
        run->external_bound = bound;
        if (bound > run->bound)
            report(run);
    }
}

bool rb_is_settled(rb_run *run)
{
    return run->unbounded || rb_closes(run, run->bound) || rb_poll(run->limits);
}

double rb_gap_tolerance(const rb_run *run)
{
    if (!run->found)
        return 0;
    return rb_max(0.999 * run->options->gap * fabs(in_users_terms(run, run->value)), run->noise);
}

bool rb_closes(const rb_run *run, double bound)
{
    return bound >= run->value - rb_gap_tolerance(run);
}

bool rb_refutes_bound(const rb_run *run, double bound)
{
    /* A solution can gain a little by the tolerance of its rows, and a bound by that of its scenario. A cut
     * ellipsoid's worst case is found only to eight digits. */
    const double share = run->set->has_ellipsoid && !run->set->two_sided ? 1e-8 : 1e-12;
    const double terms = rb_sum_of(run->best, run->set->base).size;
    return run->value < bound - 1e-6 * rb_scale_of(run->set, run->value) - 10 * run->noise - share * terms;
}

bool rb_proves_oracle_ratio(const rb_run *run, double bound)
{
    const double ratio = run->problem->oracle_ratio;
    return rb_closes(run, rb_max(bound, run->problem->maximize ? bound / ratio : bound * ratio));
}

/* The one precondition of all oracles. Comparisons with NaN are false, so one such cost could keep a search
 * going for ever, or let it prove anything. */
static void begin_call(rb_run *run, const double *costs)
{
    int wild = 0;
    for (int j = 0; j < run->problem->variables; j++)
        wild |= !(fabs(costs[j]) < INFINITY);
    if (wild)
        rb_fail(run->pool, RB_INTERNAL, "", "a method has made a cost that is not finite");
    run->oracle->calls++;
}

rb_answer rb_relax(rb_run *run, const rb_query *query)
{
    begin_call(run, query->costs);
    return run->problem->algorithms->relax(run->oracle, query);
}

rb_answer rb_optimize(rb_run *run, const rb_query *query)
{
    begin_call(run, query->costs);
    return run->problem->algorithms->solve(run->oracle, query);
}

rb_answer rb_approximate(rb_run *run, const double *costs)
{
    begin_call(run, costs);
    return run->problem->algorithms->approximate(run->oracle, costs);
}

bool rb_needs_mixing(const rb_run *run)
{
    return run->options->expected && (!run->problem->type->has_rows || rb_has_integers(&run->problem->model));
}

const rb_sparse *rb_best_to_search_around(const rb_run *run)
{
    return run->problem->algorithms->complete && !run->problem->algorithms->is_general ? NULL : &run->best;
}

signed char *rb_initial_fixings(rb_pool *pool, const rb_problem *problem)
{
    return problem->unusable ? RB_COPY(pool, problem->unusable, problem->variables)
                             : RB_NEW(pool, signed char, problem->variables);
}

int rb_uncertain_general_variable(const rb_problem *problem, const rb_set *set)
{
    const rb_model *model = &problem->model;
    for (int j = 0; j < problem->variables; j++)
        if (!(model->integer[j] && model->lower[j] > -1 + 1e-9 && model->upper[j] < 2 - 1e-9) &&
            rb_is_uncertain(set, j))
            return j;
    return -1;
}
