/* The only way in which a run's incumbent improves. Every point is priced at its true worst case, and held
 * against the conditions that the searches' models leave out. */
#include "engines/mip/simple_rounding.h"
#include "methods/method.h"

#include <math.h>

rb_mixture rb_best_mixture(rb_run *run)
{
    static double one = 1;
    return run->incumbent.strategy.count ? run->incumbent.strategy : (rb_mixture){1, &one, &run->incumbent.x};
}

/* Large terms that cancel must not make a real difference in their sum count as none. */
static void take_value(rb_run *run, rb_sparse x, double value)
{
    const double least = run->instance.set->map.least_cost,
                 terms = fabs(value) + rb_sum_of(x, run->instance.set->map.base).size;
    run->incumbent.found = true;
    run->incumbent.is_rounded = false;
    run->incumbent.value = value;
    run->incumbent.noise =
        rb_max(rb_max(4e-10 * fabs(rb_in_users_terms(run, value)), rb_min(4e-10 * terms, 1e-7 * least)),
               1e-10 * least);
    if (run->on_progress)
        run->on_progress(run);
}

double rb_usual_cost(const rb_problem *problem, rb_sparse x)
{
    return rb_sense(problem) * (double)rb_sum_of(x, problem->costs).sum;
}

/* Whether x, with this worst case, is as safe as the incumbent and usually better. The incumbent's value
 * stays as it is then, so that many ties cannot add up to a loss. */
static bool wins_tie(rb_run *run, rb_sparse x, double value)
{
    const rb_incumbent *best = &run->incumbent;
    const rb_options *options = run->instance.options;
    if (!best->found || !options->tie_break || !options->method->breaks_ties ||
        value > best->value + best->noise / 4)
        return false;
    const rb_mixture mix = rb_best_mixture(run);
    double usual = 0;
    for (int k = 0; k < mix.count; k++)
        usual += mix.weights[k] * rb_usual_cost(run->instance.problem, mix.points[k]);
    return rb_usual_cost(run->instance.problem, x) < usual - 10 * best->noise;
}

/* The tolerance here leaves room for a certificate's rounding. */
bool rb_is_robust_solution(const rb_run *run, rb_sparse x)
{
    const rb_problem *problem = run->instance.problem;
    rb_pool *scratch = rb_pool_open(run->pool);
    const bool is_so = !rb_solution_fault(scratch, problem, x) &&
                       rb_broken_uncertain_row(scratch, &problem->model, run->instance.rows, x, 9e-7) < 0;
    rb_pool_close(scratch);
    return is_so;
}

/* What the model leaves out. With either, the point comes from a wider model, whose further columns may have
 * loosened the tolerance of the rows. */
static bool keeps_rows(const rb_run *run, rb_sparse x)
{
    return !(rb_has_logic(run->instance.problem) || rb_has_lazy_rows(run->instance.problem) ||
             run->instance.rows->count) ||
           rb_is_robust_solution(run, x);
}

/* The row that switches a variable off may leave more of it than its logical condition takes for 0. */
static void offer_without_specks(rb_run *run, rb_sparse x)
{
    const rb_model *model = &run->instance.problem->model;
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
    /* Such a value stands for infinity, and drowns every other term of the worst case. */
    if (rb_largest_entry(x) >= 1e20)
        return;
    const rb_problem *problem = run->instance.problem;
    if (problem->type->arrange) {
        rb_sparse_assign(&run->incumbent.arranged, x);
        problem->type->arrange(run->pool, problem, &run->incumbent.arranged);
        x = run->incumbent.arranged;
    }
    if (run->incumbent.found && (rb_sparse_equal(x, run->incumbent.x) ||
                                 (rb_contains_zero(&run->instance.set->shape) &&
                                  rb_dot(x, run->instance.set->map.base) >= run->incumbent.value)))
        return;
    const double value = rb_worst_cost(run->pool, run->instance.set, x);
    if ((value < run->incumbent.value || wins_tie(run, x, value)) && keeps_rows(run, x)) {
        rb_sparse_assign(&run->incumbent.x, x);
        run->incumbent.strategy.count = 0;
        take_value(run, x, rb_min(value, run->incumbent.value));
    } else if (value < run->incumbent.value && rb_has_logic(problem)) {
        offer_without_specks(run, x);
    }
}

static void offer_rounded(rb_run *run, rb_sparse point)
{
    const rb_model *model = &run->instance.problem->model;
    const double before = run->incumbent.value;
    rb_pool *scratch = rb_pool_open(run->pool);
    if (rb_round_within_rows(scratch, model, run->instance.set->map.base, &point))
        rb_offer(run, point);
    run->incumbent.is_rounded |= run->incumbent.value < before;
    run->limits->work += model->columns + model->by_row.entries;
    rb_pool_close(scratch);
}

void rb_offer_answer(rb_run *run, const double *costs, rb_answer answer)
{
    const rb_algorithms *algorithms = run->instance.problem->algorithms;
    if (answer.found && !answer.is_integral && algorithms->complete &&
        !(run->incumbent.found && rb_time_is_up(run->limits)))
        answer = algorithms->complete(run->oracle, costs, answer.x);
    if (answer.found && answer.is_integral)
        rb_offer(run, answer.x);
    else if (answer.found && !algorithms->complete && algorithms->is_general)
        offer_rounded(run, answer.x);
}

void rb_offer_a_first_solution(rb_run *run)
{
    const rb_problem *problem = run->instance.problem;
    if (problem->algorithms->complete)
        rb_offer_answer(run, run->instance.set->map.base, (rb_answer){.found = true});
    else if (problem->algorithms->is_integral)
        rb_offer_answer(run, run->instance.set->map.base, rb_approximate(run, run->instance.set->map.base));
}

void rb_offer_trivial_points(rb_run *run)
{
    const rb_model *model = &run->instance.problem->model;
    const double far[] = {0, -INFINITY, INFINITY};
    rb_pool *scratch = rb_pool_open(run->pool);
    rb_sparse x = rb_sparse_new(scratch, model->columns);
    for (int k = 0; k < RB_COUNT(far) && run->instance.problem->type->has_rows; k++) {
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
        if (!rb_solution_fault(scratch, run->instance.problem, x) &&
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
    const rb_sparse mean = rb_mean_of(run->pool, &kept, run->instance.problem->variables);
    const double value = kept.count ? rb_worst_cost(run->pool, run->instance.set, mean) : INFINITY;
    if (kept.count && (value <= run->incumbent.value || wins_tie(run, mean, value))) {
        run->incumbent.strategy = kept;
        rb_sparse_assign(&run->incumbent.x, kept.points[0]);
        take_value(run, mean, rb_min(value, run->incumbent.value));
    }
}
