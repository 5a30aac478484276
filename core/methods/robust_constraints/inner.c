#include "methods/robust_constraints/robust_constraints.h"

void rb_account_for(rb_inner *inner)
{
    rb_run *outer = inner->outer;
    outer->limits->work += inner->limits.work - inner->counted_work;
    outer->limits->used |= inner->limits.used;
    outer->oracle->calls += inner->run.oracle->calls - inner->counted_calls;
    inner->counted_work = inner->limits.work;
    inner->counted_calls = inner->run.oracle->calls;
}

static int wants_stop(void *context)
{
    rb_inner *inner = context;
    rb_account_for(inner);
    return inner->gives_up || (inner->most_work > 0 && inner->limits.work > inner->most_work) ||
           rb_time_is_up(inner->outer->limits);
}

static void note_progress(void *context, double incumbent, double bound)
{
    rb_inner *inner = context;
    (void)incumbent, (void)bound;
    if (inner->hear)
        inner->hear(inner);
}

static bool lend_core(void *context, bool wanted)
{
    const rb_host *host = ((rb_inner *)context)->outer->host;
    return host->lend_core && host->lend_core(host->monitor.context, wanted);
}

void rb_open_inner(rb_pool *pool, rb_inner *inner, rb_run *outer, const rb_problem *problem,
                   const rb_set *set, const rb_uncertain_rows *rows)
{
    *inner =
        (rb_inner){.outer = outer,
                   .job = {.problem = *problem, .set = *set, .options = *outer->options},
                   .limits = {outer->limits->deadline, wants_stop, inner, .barred = outer->limits->barred},
                   .host = {{inner, NULL, note_progress}, outer->limits->barred, lend_core}};
    rb_job *job = &inner->job;
    job->rows = rows ? *rows : job->rows;
    job->options.expected = false;
    job->options.resumed = NULL;
    inner->run = rb_new_run(pool, job,
                            rb_oracle_create(pool, &inner->limits, &job->problem, rb_seed_of(&job->options)));
    inner->run.host = &inner->host;
    inner->run.reports_progress = inner->run.seeks_optimum = true;
    rb_reserve_solutions(&inner->run);
}

void rb_open_certain_inner(rb_pool *pool, rb_inner *inner, rb_run *outer, const rb_problem *problem,
                           const double *costs, const rb_uncertain_rows *rows)
{
    double *given = RB_NEW(pool, double, problem->variables);
    for (int j = 0; costs && j < problem->variables; j++)
        given[j] = rb_sense(problem) * costs[j];
    const rb_problem priced = rb_with_costs(pool, problem, given);
    rb_set certain = {.type = &rb_certain};
    rb_set_prepare(pool, &priced, &certain);
    rb_open_inner(pool, inner, outer, &priced, &certain, rows);
}

static void pass_on(rb_inner *inner)
{
    const rb_run *run = &inner->run;
    rb_run *outer = inner->outer;
    if (run->value < outer->value) {
        rb_pool *scratch = rb_pool_open(run->pool);
        rb_offer(outer, rb_leading_entries(scratch, run->best, outer->problem->variables));
        rb_pool_close(scratch);
    }
    /* HiGHS's bound is for show until the race is over, and may yet be taken back. */
    outer->external_bound = rb_min(outer->external_bound, run->external_bound);
    rb_raise_external_bound(outer, run->external_bound);
    rb_raise_bound(outer, rb_min(run->bound, outer->value));
}

void rb_open_model_inner(rb_pool *pool, rb_inner *inner, rb_run *outer, const rb_model *model)
{
    const rb_problem *own = outer->problem;
    const rb_problem problem = rb_problem_of_model(pool, own, model);
    const rb_set set = rb_set_widened(pool, outer->set, model->columns);
    rb_open_inner(pool, inner, outer, &problem, &set, NULL);
    inner->hear = pass_on;
    inner->run.stands_for_type = own->own_rows > 0;
}

void rb_run_inner(rb_inner *inner)
{
    inner->job.options.method->run(&inner->run);
    rb_account_for(inner);
    rb_time_is_up(inner->outer->limits);
}
