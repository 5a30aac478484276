/* Hands a model without parameters to the driver, as a job of its own. So it gets the race with HiGHS, the
 * searches for uncertain rows, and a confirmed verdict. */
#include "driver/driver.h"
#include "recourse/planner.h"

/* Making a plan of a solution takes time, so a search's first ones, which come fast, are passed over. */
static const double SECONDS_BETWEEN_SOLUTIONS = 0.3;

typedef struct {
    rb_pool *pool;
    rb_planner *planner;
    const rb_problem *problem;
    rb_subproblem_options options;
    rb_snapshot snapshot;
    long heard_revision;
    double next_at;
    bool is_trusted; /* its bound, before the driver has judged that */
} listener;

static int wants_stop(void *context)
{
    listener *l = context;
    if (l->options.on_solution && l->snapshot.revision != l->heard_revision && rb_now() > l->next_at) {
        rb_pool *scratch = rb_pool_open(l->pool);
        l->heard_revision = l->snapshot.revision;
        l->next_at = INFINITY;
        const double started = rb_now();
        l->options.on_solution(l->options.context,
                               rb_dense_of(scratch, l->snapshot.mix.points[0], l->problem->variables));
        l->next_at = rb_now() + rb_max(SECONDS_BETWEEN_SOLUTIONS, 10 * (rb_now() - started));
        rb_pool_close(scratch);
    }
    return rb_time_is_up(l->options.limits) && l->options.limits->cancelled;
}

static void note_progress(void *context, double incumbent, double bound)
{
    const listener *l = context;
    (void)incumbent;
    (void)bound;
    if (l->is_trusted)
        rb_raise_planning_bound(l->planner, l->snapshot.bound + l->problem->offset);
}

static rb_job *job_of(rb_pool *pool, const rb_subproblem *subproblem)
{
    rb_job *job = RB_NEW(pool, rb_job, 1);
    rb_model model = subproblem->model;
    rb_model_finish(pool, &model);
    job->problem = rb_problem_of_model(
        pool, &(rb_problem){.variables = model.columns, subproblem->costs, .offset = subproblem->offset},
        &model);
    job->set = rb_certain_set(pool, &job->problem);
    for (int k = 0; k < subproblem->spread_count; k++) {
        const rb_spread *each = &subproblem->spreads[k];
        if (each->row >= 0) {
            rb_add_spread_row(pool, &job->problem, each->row, each->set, each->spread, &job->rows);
            continue;
        }
        job->set = each->set;
        job->set.shape.deviations = rb_dense_of(pool, each->spread, model.columns);
        rb_set_prepare(pool, &job->problem, &job->set);
    }
    return job;
}

rb_result *rb_solve_subproblem(rb_pool *pool, rb_planner *planner, const rb_subproblem *subproblem,
                               rb_subproblem_options options)
{
    options.limits = options.limits ? options.limits : &planner->limits;
    rb_job *job = job_of(pool, subproblem);
    const rb_options *given = &planner->job->options;
    job->options =
        (rb_options){&rb_auto,       .gap = options.gap, rb_max(options.limits->deadline - rb_now(), 0),
                     given->epsilon, given->seed,        given->threads};
    job->options.tie_break = options.breaks_ties ? given->tie_break : RB_NO_TIE_BREAK;
    if (options.start) {
        job->options.start = rb_sparse_of(pool, options.start, job->problem.variables);
        job->options.has_start = !rb_robust_fault(pool, &job->problem, &job->rows, job->options.start);
    }
    listener l = {pool,
                  planner,
                  &job->problem,
                  options,
                  {pool, .value = INFINITY},
                  .next_at = rb_now() + SECONDS_BETWEEN_SOLUTIONS,
                  options.bounds_the_job && !rb_hides_rays(&job->problem.model) &&
                      !rb_is_badly_scaled(&job->problem.model, job->problem.costs)};
    const bool listens = options.bounds_the_job || options.on_solution;
    const rb_host host = {{&l, wants_stop, note_progress},
                          options.limits->barred,
                          options.limits->cores,
                          listens ? &l.snapshot : NULL};
    const double bound = planner->bound;
    rb_result *result = rb_solve_stated(pool, job, &host);
    planner->bound = bound;
    if (options.bounds_the_job && rb_has_solution(result))
        rb_raise_planning_bound(planner, result->best_bound);
    planner->solves += result->oracle_calls;
    planner->limits.used |= result->engines;
    rb_time_is_up(options.limits);
    return result;
}

rb_sum rb_cost_of_solution(const rb_subproblem *subproblem, const double *x)
{
    rb_sum cost = {subproblem->offset, fabs(subproblem->offset)};
    for (int c = 0; c < subproblem->model.columns; c++)
        rb_add_term(&cost, subproblem->costs[c], x[c]);
    return cost;
}
