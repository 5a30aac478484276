#include "methods/subsolve.h"

#include <math.h>

void rb_charge_parent(rb_subsolve *sub)
{
    rb_run *parent = sub->parent;
    parent->limits->work += sub->limits.work - sub->charged_work;
    parent->limits->used |= sub->limits.used;
    parent->oracle->calls += sub->share.is_uncounted ? 0 : sub->run.oracle->calls - sub->charged_calls;
    sub->charged_work = sub->limits.work;
    sub->charged_calls = sub->run.oracle->calls;
    rb_time_is_up(parent->limits); /* so that the parent learns why a sub-solve stopped */
}

static int wants_stop(void *context)
{
    rb_subsolve *sub = context;
    const double work = sub->limits.work + sub->share.work_per_call * (double)sub->run.oracle->calls;
    const bool is_spent = sub->gives_up || (sub->share.work > 0 && work > sub->share.work);
    rb_charge_parent(sub);
    return is_spent || sub->parent->limits->cancelled || sub->parent->limits->expired;
}

void rb_open_subsolve(rb_pool *pool, rb_subsolve *sub, rb_run *parent, rb_instance instance, rb_share share)
{
    const rb_limits *limits = parent->limits;
    const double now = rb_now(),
                 deadline = share.time > 0 ? now + share.time * (limits->deadline - now) : limits->deadline;
    *sub = (rb_subsolve){.job = {.problem = *instance.problem,
                                 .set = *instance.set,
                                 .options = *(instance.options ? instance.options : parent->instance.options),
                                 .rows = instance.rows ? *instance.rows : (rb_uncertain_rows){0}},
                         .parent = parent,
                         .share = share,
                         .limits = {deadline, wants_stop, sub, .barred = limits->barred | share.barred,
                                    .cores = limits->cores}};
    sub->job.options.expected = false;
    pool = rb_pool_open(pool);
    sub->run =
        rb_new_run(pool, rb_instance_of(&sub->job),
                   rb_oracle_create(pool, &sub->limits, &sub->job.problem, rb_seed_of(&sub->job.options)));
    sub->run.method.seeks_optimum = true;
}

void rb_open_nominal_subsolve(rb_pool *pool, rb_subsolve *sub, rb_run *parent, rb_instance instance,
                              const double *costs, rb_share share)
{
    const rb_problem *problem = instance.problem;
    double *given = RB_NEW(pool, double, problem->variables);
    for (int j = 0; costs && j < problem->variables; j++)
        given[j] = rb_sense(problem) * costs[j];
    const rb_problem priced = rb_with_costs(pool, problem, given);
    const rb_set certain = rb_certain_set(pool, &priced);
    rb_open_subsolve(pool, sub, parent, (rb_instance){&priced, &certain, instance.rows, instance.options},
                     share);
}

static void pass_on(rb_run *run)
{
    rb_run *parent = ((rb_subsolve *)run)->parent;
    if (run->incumbent.value < parent->incumbent.value) {
        rb_pool *scratch = rb_pool_open(run->pool);
        rb_offer(parent, rb_leading_entries(scratch, run->incumbent.x, parent->instance.problem->variables));
        rb_pool_close(scratch);
    }
    /* HiGHS's bound is only for show until the race is over, and may yet be taken back. */
    parent->dual.external_bound = rb_min(parent->dual.external_bound, run->dual.external_bound);
    rb_raise_external_bound(parent, run->dual.external_bound);
    rb_raise_bound(parent, rb_min(run->dual.bound, parent->incumbent.value));
}

void rb_open_reformulation(rb_pool *pool, rb_subsolve *sub, rb_run *parent, const rb_model *model)
{
    rb_problem problem = rb_problem_of_model(pool, parent->instance.problem, model);
    problem.is_reformulation = parent->instance.problem->own_rows > 0;
    const rb_set set = rb_set_widened(pool, parent->instance.set, model->columns);
    rb_open_subsolve(pool, sub, parent, (rb_instance){&problem, &set}, (rb_share){0});
    sub->run.on_progress = pass_on;
}

void rb_run_subsolve(rb_subsolve *sub, double cutoff)
{
    rb_incumbent *incumbent = &sub->run.incumbent;
    if (cutoff < incumbent->value)
        *incumbent = (rb_incumbent){.x = {0, incumbent->x.index, incumbent->x.value},
                                    .value = cutoff,
                                    .arranged = incumbent->arranged};
    sub->job.options.method->run(&sub->run);
    rb_charge_parent(sub);
    sub->run.dual.bound = rb_min(sub->run.dual.bound, cutoff);
}
