/* The public header's functions for a job's set, its options, and solving it. */
#include "library/handle.h"

#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

static void start_job(void *context)
{
    robustd_job *handle = ((rb_call *)context)->handle;
    handle->job.options = rb_default_options(handle->pool);
}

robustd_job *robustd_new(void)
{
    rb_pool *pool = rb_pool_create(0);
    robustd_job *handle = pool ? calloc(1, sizeof *handle) : NULL;
    if (!handle) {
        rb_pool_close(pool);
        return NULL;
    }
    handle->pool = pool;
    rb_attempt(start_job, &(rb_call){.handle = handle});
    return handle;
}

void robustd_free(robustd_job *job)
{
    if (job)
        rb_pool_close(job->pool);
    free(job);
}

const char *robustd_error(const robustd_job *job)
{
    return job->message;
}

/* As a box and a budget are. */
static bool is_stated_by_deviations(const rb_set_type *type)
{
    return type->spread && type->geometry->has_linear_dual;
}

/* Not yet prepared. */
static rb_set set_given(const rb_call *c)
{
    rb_pool *pool = c->handle->pool;
    const rb_problem *problem = rb_required_problem(c);
    const robustd_set *given = &c->set;
    rb_set set = {.type = c->set_type,
                  .map.has_factors = given->factors.lines != 0,
                  .shape.gamma = c->gamma,
                  .shape.tail = c->tail,
                  .shape.radius = given->radius,
                  .shape.two_sided = given->two_sided,
                  .map.factors = rb_matrix_given(pool, given->factors, "factors"),
                  .shape.rows = rb_matrix_given(pool, given->constraints, "constraints")};
    const size_t k = (size_t)(set.map.has_factors ? set.map.factors.lines : problem->variables);
    set.shape.limits = rb_copy_given(pool, given->limits, set.shape.rows.lines, sizeof(double), "limits");
    set.shape.deviations = is_stated_by_deviations(set.type)
                               ? rb_copy_given(pool, given->deviations, (long)k, sizeof(double), "deviations")
                               : rb_optional_numbers(pool, given->deviations, k);
    set.shape.std_dev = rb_optional_numbers(pool, given->std_dev, k);
    set.shape.covariance = rb_optional_numbers(pool, given->covariance, k * k);
    if (rb_has_field(set.type, "scenarios")) {
        set.shape.size = c->scenarios;
        set.map.scenarios = rb_copy_given(pool, c->costs, (long)c->scenarios * problem->variables,
                                          sizeof(double), "scenarios");
    }
    return set;
}

static void take_set(void *context)
{
    const rb_call *c = context;
    rb_set set = set_given(c);
    rb_set_prepare(c->handle->pool, rb_required_problem(c), &set);
    c->handle->job.set = set;
}

int robustd_budget(robustd_job *job, const double *deviations, double gamma)
{
    return rb_attempt(take_set,
                      &(rb_call){job, .set_type = &rb_budget, .set.deviations = deviations, .gamma = gamma});
}

int robustd_box(robustd_job *job, const double *deviations)
{
    return rb_attempt(take_set, &(rb_call){job, .set_type = &rb_box, .set.deviations = deviations});
}

int robustd_scenarios(robustd_job *job, int count, const double *costs)
{
    return rb_attempt(take_set,
                      &(rb_call){job, .set_type = &rb_scenarios, .scenarios = count, .costs = costs});
}

int robustd_tail(robustd_job *job, int count, const double *costs, double share)
{
    /* A set takes 0 for no tail. */
    return rb_attempt(take_set, &(rb_call){job, .set_type = &rb_scenarios, .scenarios = count, .costs = costs,
                                           .tail = share == 0 ? -1 : share});
}

static const rb_set_type *type_of(const robustd_set *set)
{
    return set->std_dev || set->covariance || set->two_sided ? &rb_ellipsoid : &rb_polyhedral;
}

int robustd_uncertainty(robustd_job *job, const robustd_set *set)
{
    return rb_attempt(take_set, &(rb_call){job, .set_type = type_of(set), .set = *set});
}

static void take_row(void *context)
{
    const rb_call *c = context;
    rb_pool *pool = c->handle->pool;
    const rb_problem *problem = rb_required_problem(c);
    rb_uncertain_rows *rows = &c->handle->job.rows;
    rb_require_inequality(pool, problem, c->row, "/uncertain_rows");
    if (is_stated_by_deviations(c->set_type))
        rb_add_spread_row(pool, problem, c->row, (rb_set){c->set_type, .shape.gamma = c->gamma},
                          rb_vector_given(c, 0, "deviations", "/uncertain_rows/deviations"), rows);
    else
        rb_add_uncertain_row(pool, problem, c->row, set_given(c), rows);
    for (int k = 0; k < rows->count - 1; k++)
        if (rows->items[k].row == c->row)
            rows->items[k] = rows->items[--rows->count];
}

int robustd_row_budget(robustd_job *job, int row, robustd_vector deviations, double gamma)
{
    return rb_attempt(
        take_row, &(rb_call){job, .set_type = &rb_budget, .gamma = gamma, .vector = deviations, .row = row});
}

int robustd_row_box(robustd_job *job, int row, robustd_vector deviations)
{
    return rb_attempt(take_row, &(rb_call){job, .set_type = &rb_box, .vector = deviations, .row = row});
}

int robustd_row_uncertainty(robustd_job *job, int row, const robustd_set *set)
{
    return rb_attempt(take_row, &(rb_call){job, .set_type = type_of(set), .set = *set, .row = row});
}

static void take_history(void *context)
{
    const rb_call *c = context;
    rb_pool *pool = c->handle->pool;
    const rb_problem *problem = rb_required_problem(c);
    if (c->scenarios < 1 || !c->costs)
        rb_fail(pool, RB_INVALID, "/uncertainty/observations", "there must be at least one observation");
    rb_observations *past = rb_new_observations(pool, c->scenarios, problem->variables);
    memcpy(rb_observation(past, 0), c->costs, sizeof(double) * (size_t)past->count * (size_t)past->variables);
    past->confidence = c->confidence;
    rb_set_fit(pool, past, c->fit, c->held_out);
    c->handle->job.set = rb_history_set(pool, problem, past);
}

int robustd_history(robustd_job *job, int count, const double *observations, double confidence,
                    const char *fit, const char *held_out)
{
    return rb_attempt(take_history, &(rb_call){job, .scenarios = count, .costs = observations,
                                               .confidence = confidence, .fit = fit, .held_out = held_out});
}

static void take_option(void *context)
{
    const rb_call *c = context;
    const rb_option *option = rb_find_option(c->name);
    if (!option)
        rb_fail(c->handle->pool, RB_INVALID, "/options", "there is no option \"%.80s\"", c->name);
    rb_options options = c->handle->job.options;
    rb_set_from_text(c->handle->pool, &options, option, c->value);
    c->handle->job.options = options;
}

int robustd_option(robustd_job *job, const char *name, const char *value)
{
    return rb_attempt(take_option, &(rb_call){job, .name = name, .value = value});
}

static void take_engines(void *context)
{
    const rb_call *c = context;
    c->handle->host.barred = rb_barred_engines(c->handle->pool, c->value, "engines");
}

int robustd_engines(robustd_job *job, const char *list)
{
    return rb_attempt(take_engines, &(rb_call){job, .value = list});
}

static void take_start(void *context)
{
    const rb_call *c = context;
    rb_pool *pool = c->handle->pool;
    const rb_problem *problem = rb_required_problem(c);
    rb_sparse start = rb_vector_given(c, -INFINITY, "the start", "/options/start");
    if (!c->handle->job.parameters)
        rb_require_solution(pool, problem, &c->handle->job.rows, &start, "/options/start");
    c->handle->job.options.start = start;
    c->handle->job.options.has_start = true;
}

int robustd_start(robustd_job *job, robustd_vector solution)
{
    return rb_attempt(take_start, &(rb_call){job, .vector = solution});
}

void robustd_watch(robustd_job *job, const robustd_monitor *monitor)
{
    job->host.monitor = monitor ? *monitor : (robustd_monitor){0};
}

static int lend_cores(void *context, int wanted)
{
    cpu_set_t allowed;
    (void)context;
    return sched_getaffinity(0, sizeof allowed, &allowed) ? 0 : (int)rb_min(wanted, CPU_COUNT(&allowed) - 1);
}

static void drop_result(robustd_job *handle)
{
    rb_pool_close(handle->result_pool);
    handle->result_pool = handle->decision_pool = NULL;
    handle->answer = NULL;
}

static void solve_job(void *context)
{
    robustd_job *handle = ((rb_call *)context)->handle;
    rb_required_problem(context);
    drop_result(handle);
    rb_pool *pool = handle->result_pool = rb_pool_open(handle->pool);
    rb_job *job = RB_COPY(pool, &handle->job, 1);
    job->parameters = job->parameters ? RB_COPY(pool, job->parameters, 1) : NULL;
    rb_check_options(pool, job);
    rb_review_set(pool, job);
    rb_host host = handle->host;
    host.cores = &(rb_cores){lend_cores};
    handle->solved = job;
    handle->answer = rb_solve(pool, job, &host);
    handle->result = rb_view_result(pool, job, handle->answer);
}

const robustd_result *robustd_solve(robustd_job *job)
{
    if (!rb_attempt(solve_job, &(rb_call){.handle = job}))
        return &job->result;
    /* A failed solve may have left GLPK problems open, which must not outlive this thread's call. */
    drop_result(job);
    return NULL;
}
