#include "recourse/planner.h"

#include "verify/policy.h"

static const double GRACE_SECONDS = 0.5;

rb_planner rb_new_planner(rb_pool *pool, rb_pool *lasting, const rb_job *job, const rb_host *host,
                          double deadline)
{
    const rb_staged_model staged = rb_staged_model_of(pool, &job->problem, job->parameters);
    return (rb_planner){pool,
                        lasting,
                        job,
                        RB_COPY(pool, &staged, 1),
                        host,
                        .limits = {deadline, host->monitor.wants_stop, host->monitor.context,
                                   .barred = host->barred, .cores = host->cores},
                        .grace = {deadline + GRACE_SECONDS, .barred = host->barred},
                        .gap = job->options.gap,
                        .bound = -INFINITY,
                        .method = "auto"};
}

rb_planner rb_side_planner(const rb_planner *parent, rb_pool *pool, const rb_staged_model *staged,
                           double share)
{
    rb_planner side = {pool,
                       pool,
                       parent->job,
                       staged,
                       parent->host,
                       false,
                       parent->limits,
                       parent->grace,
                       parent->gap,
                       .bound = -INFINITY,
                       .method = parent->method};
    side.limits.deadline = rb_now() + share * (parent->limits.deadline - rb_now());
    return side;
}

void rb_charge_planner(rb_planner *parent, const rb_planner *side)
{
    parent->solves += side->solves;
    parent->limits.used |= side->limits.used;
    rb_time_is_up(&parent->limits);
}

/* A gap is relative to the plan's value, and this may be asked of the bound. */
double rb_planning_tolerance(const rb_planner *planner, double value)
{
    return isinf(value) ? 0
                        : rb_max(0.99 * planner->gap / (1 + planner->gap) * fabs(value),
                                 0.9 * rb_noise_of_plan(&planner->job->set, value));
}

bool rb_is_planned(const rb_planner *planner)
{
    return planner->reason ||
           (planner->has_plan && isfinite(planner->best.ceiling) &&
            planner->best.ceiling - planner->bound <= 1.005 * rb_planning_tolerance(planner, planner->bound));
}

static void show_progress(const rb_planner *planner)
{
    const robustd_monitor *monitor = &planner->host->monitor;
    const double sense = rb_sense(&planner->job->problem),
                 worst = planner->has_plan ? planner->best.worst : INFINITY,
                 bound = rb_min(planner->bound, worst);
    if (!planner->is_shown)
        return;
    rb_snapshot *snapshot = planner->host->snapshot;
    snapshot->bound = planner->bound;
    snapshot->method = planner->method;
    snapshot->calls = planner->solves;
    snapshot->engines = planner->limits.used | RB_BUILTIN;
    if (monitor->progress)
        monitor->progress(monitor->context, isfinite(worst) ? sense * worst : NAN,
                          isfinite(bound) ? sense * bound : NAN);
}

void rb_raise_planning_bound(rb_planner *planner, double bound)
{
    if (bound > planner->bound) {
        planner->bound = bound;
        show_progress(planner);
    }
}

void rb_declare_infeasible(rb_planner *planner, rb_indices rows, const char *reason)
{
    planner->verdict = ROBUSTD_INFEASIBLE;
    planner->reason = rb_format(planner->lasting, "%s", reason);
    planner->conflict = (rb_indices){rows.count, RB_COPY(planner->lasting, rows.index, rows.count)};
}

void rb_declare_unbounded(rb_planner *planner)
{
    planner->verdict = ROBUSTD_UNBOUNDED;
    planner->reason = planner->job->problem.maximize
                          ? "the value can grow without limit in every case: a variable lacks a bound"
                          : "the cost can fall without limit in every case: a variable lacks a bound";
}

rb_plan rb_new_plan(const rb_planner *planner, const double *x)
{
    rb_pool *pool = rb_pool_open(planner->lasting);
    return (rb_plan){pool, rb_stage_of_point(pool, planner->staged, x, false), .ceiling = INFINITY,
                     .guarantee = INFINITY, .nominal = NAN};
}

bool rb_check_plan(const rb_planner *planner, rb_plan *plan)
{
    const rb_policy_verdict verdict = rb_check_policy(plan->pool, planner->staged, plan->now, plan->policy);
    plan->guarantee = verdict.guarantee;
    if (!verdict.fault && fabs(verdict.guarantee) <= RB_LARGEST_NUMBER)
        return true;
    rb_pool_close(plan->pool);
    return false;
}

static bool is_better(const rb_planner *planner, const rb_plan *plan)
{
    const rb_plan *best = &planner->best;
    const double noise = 0.1 * rb_noise_of_plan(&planner->job->set, plan->worst);
    return !planner->has_plan                                ? true
           : fabs(plan->ceiling - best->ceiling) > noise     ? plan->ceiling < best->ceiling
           : fabs(plan->guarantee - best->guarantee) > noise ? plan->guarantee < best->guarantee
                                                             : plan->nominal < best->nominal;
}

void rb_take_plan(rb_planner *planner, rb_plan plan)
{
    if (planner->is_shown && plan.policy) {
        rb_result *shown = RB_NEW(plan.pool ? plan.pool : planner->lasting, rb_result, 1);
        rb_state_plan(planner, &plan, shown);
        planner->host->snapshot->planned = shown;
        planner->host->snapshot->revision++;
    } else if (planner->is_shown) {
        planner->host->snapshot->planned = NULL;
    }
    rb_pool_close(planner->best.pool);
    planner->best = plan;
    planner->has_plan = true;
    show_progress(planner);
}

void rb_offer_plan(rb_planner *planner, rb_plan plan)
{
    /* A policy may gain a little by the rows' tolerance, which a best response does not use. */
    plan.guarantee = rb_max(plan.guarantee, plan.worst);
    plan.ceiling = rb_min(rb_max(plan.ceiling, plan.worst), plan.guarantee);
    if (is_better(planner, &plan))
        rb_take_plan(planner, plan);
    else
        rb_pool_close(plan.pool);
}

void rb_state_plan(const rb_planner *planner, const rb_plan *plan, rb_result *result)
{
    const double sense = rb_sense(&planner->job->problem);
    result->status = ROBUSTD_FEASIBLE;
    result->solution = plan->now;
    result->nominal = sense * plan->nominal + 0.0;
    result->worst_case = sense * plan->worst + 0.0;
    result->certificate.bound = sense * plan->guarantee + 0.0;
    result->recourse = (rb_recourse_result){plan->policy,       plan->bad_case,       true,
                                            plan->bad_response, plan->usual_response, sense * plan->ceiling};
}

rb_plan rb_plan_of_result(const rb_planner *planner, const rb_result *result)
{
    const double sense = rb_sense(&planner->job->problem);
    const rb_recourse_result *recourse = &result->recourse;
    return (rb_plan){NULL,
                     result->solution,
                     recourse->policy,
                     sense * result->worst_case,
                     sense * recourse->ceiling,
                     sense * result->certificate.bound,
                     recourse->bad_case,
                     sense * result->nominal,
                     recourse->bad_response,
                     recourse->usual_response};
}
