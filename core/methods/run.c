/* A run's bounds and gap, and its calls of the oracle. */
#include "methods/method.h"

#include <math.h>

rb_instance rb_instance_of(const rb_job *job)
{
    return (rb_instance){&job->problem, &job->set, &job->rows, &job->options};
}

rb_instance rb_instance_for_thread(rb_pool *pool, rb_instance instance)
{
    const rb_set set = rb_set_for_thread(instance.set);
    const rb_uncertain_rows rows = {instance.rows->count,
                                    RB_COPY(pool, instance.rows->items, instance.rows->count)};
    for (int k = 0; k < rows.count; k++)
        rows.items[k].set = rb_set_for_thread(&rows.items[k].set);
    return (rb_instance){instance.problem, RB_COPY(pool, &set, 1), RB_COPY(pool, &rows, 1), instance.options};
}

rb_run rb_new_run(rb_pool *pool, rb_instance instance, rb_oracle *oracle)
{
    const int n = instance.problem->variables;
    return (rb_run){pool,
                    instance,
                    oracle->limits,
                    oracle,
                    {.x = rb_sparse_new(pool, n),
                     .value = INFINITY,
                     .arranged = rb_sparse_new(pool, instance.problem->type->arrange ? n : 0)},
                    {.bound = -INFINITY, .external_bound = -INFINITY},
                    {instance.options->method->name, NAN, NAN}};
}

double rb_in_users_terms(const rb_run *run, double value)
{
    return isfinite(value) ? rb_sense(run->instance.problem) * value + run->instance.problem->offset : NAN;
}

void rb_raise_bound(rb_run *run, double bound)
{
    if (bound > run->dual.bound) {
        run->dual.bound = bound;
        if (run->on_progress)
            run->on_progress(run);
    }
}

void rb_raise_external_bound(rb_run *run, double bound)
{
    if (bound > run->dual.external_bound) {
        run->dual.external_bound = bound;
        if (bound > run->dual.bound && run->on_progress)
            run->on_progress(run);
    }
}

bool rb_is_settled(rb_run *run)
{
    return run->dual.unbounded || rb_closes(run, run->dual.bound) || rb_poll(run->limits);
}

double rb_gap_tolerance(const rb_run *run)
{
    if (!run->incumbent.found)
        return 0;
    return rb_max(0.999 * run->instance.options->gap * fabs(rb_in_users_terms(run, run->incumbent.value)),
                  run->incumbent.noise);
}

bool rb_closes(const rb_run *run, double bound)
{
    return bound >= run->incumbent.value - rb_gap_tolerance(run);
}

bool rb_refutes_bound(const rb_run *run, double bound)
{
    /* A solution can gain a little by the tolerance of its rows, and a bound by that of its scenario. */
    const double share = rb_accuracy_of(&run->instance.set->shape);
    const double terms = rb_sum_of(run->incumbent.x, run->instance.set->map.base).size;
    return run->incumbent.value < bound - 1e-6 * rb_scale_of(run->instance.set, run->incumbent.value) -
                                      10 * run->incumbent.noise - share * terms;
}

bool rb_proves_oracle_ratio(const rb_run *run, double bound)
{
    const double ratio = run->instance.problem->oracle_ratio;
    return rb_closes(run, rb_max(bound, run->instance.problem->maximize ? bound / ratio : bound * ratio));
}

void rb_publish_bound(rb_run *run, const rb_search_tree *tree, double current)
{
    rb_raise_bound(run, rb_min(rb_min(rb_bound_of_tree(tree), current), run->incumbent.value));
}

/* The one precondition of all oracles. Comparisons with NaN are false, so one such cost could keep a search
 * going for ever, or let it prove anything. */
static void begin_call(rb_run *run, const double *costs)
{
    int wild = 0;
    for (int j = 0; j < run->instance.problem->variables; j++)
        wild |= !(fabs(costs[j]) < INFINITY);
    if (wild)
        rb_fail(run->pool, RB_INTERNAL, "", "a method has made a cost that is not finite");
    run->oracle->calls++;
}

rb_answer rb_relax(rb_run *run, const rb_query *query)
{
    begin_call(run, query->costs);
    return run->instance.problem->algorithms->relax(run->oracle, query);
}

rb_answer rb_optimize(rb_run *run, const rb_query *query)
{
    begin_call(run, query->costs);
    return run->instance.problem->algorithms->solve(run->oracle, query);
}

rb_answer rb_approximate(rb_run *run, const double *costs)
{
    begin_call(run, costs);
    return run->instance.problem->algorithms->approximate(run->oracle, costs);
}

bool rb_needs_mixing(const rb_run *run)
{
    return run->instance.options->expected &&
           (!run->instance.problem->type->has_rows || rb_has_integers(&run->instance.problem->model));
}

signed char *rb_initial_fixings(rb_pool *pool, const rb_problem *problem)
{
    return problem->unusable ? RB_COPY(pool, problem->unusable, problem->variables)
                             : RB_NEW(pool, signed char, problem->variables);
}

int rb_uncertain_general_variable(const rb_problem *problem, const rb_set *set)
{
    const rb_model *model = &problem->model;
    for (int j = 0; j < problem->variables; j++) {
        const double lower = model->lower[j], upper = model->upper[j];
        const bool is_zero_or_one = model->integer[j] ? lower > -1 + 1e-9 && upper < 2 - 1e-9
                                                      : lower == upper && (lower == 0 || lower == 1);
        if (!is_zero_or_one && rb_is_uncertain(set, j))
            return j;
    }
    return -1;
}
