/* The library's entry point. It runs a job under its memory limit and its watchdog, and if either ends the
 * search, it still returns the best solution found until then. */
#include "base/watchdog.h"
#include "driver/driver.h"
#include "history/history.h"
#include "questions/questions.h"
#include "recourse/recourse.h"

typedef struct {
    rb_pool *pool, *search_pool;
    const rb_job *job;
    rb_host host;
    double deadline;
    rb_result *result;
} solving;

static bool is_unprepared(const rb_job *job)
{
    bool is_so =
        job->set.shape.is_unprepared || (job->parameters && job->parameters->set.ellipsoid.is_unprepared);
    for (int k = 0; k < job->rows.count; k++)
        is_so |= job->rows.items[k].set.shape.is_unprepared;
    return is_so;
}

static void search(void *context)
{
    solving *s = context;
    if (is_unprepared(s->job))
        rb_fail_as_overdue(s->pool);
    if (s->job->parameters)
        s->result = (rb_past_of(s->job) ? rb_solve_with_past_parameters : rb_solve_with_parameters)(
            s->pool, s->search_pool, s->job, &s->host);
    else if (s->job->set.past)
        s->result = rb_solve_history(s->pool, s->search_pool, s->job, &s->host);
    else
        s->result = rb_solve_stated(s->search_pool, s->job, &s->host);
    rb_answer_questions(s->search_pool, s->job, &s->host, s->deadline, s->result);
}

static rb_result *result_when_overdue(rb_pool *pool, const rb_job *job, const rb_snapshot *snapshot,
                                      bool is_cancelled)
{
    rb_result none = rb_stopped_result(&job->options, is_cancelled);
    if (rb_holds_solution(snapshot))
        return rb_result_so_far(pool, job, snapshot, none.stopped_by);
    none.reason = rb_format(pool, "%s, while %s", none.reason,
                            is_unprepared(job) ? "a covariance was being factored"
                            : !rb_can_be_checked(&job->problem)
                                ? "the oracle was at work"
                                : "a first worst case under a covariance was being worked out");
    none.engines = RB_BUILTIN;
    none.seconds = rb_now() - snapshot->started;
    rb_add_warnings(pool, &none.warnings, job->warnings);
    return RB_COPY(pool, &none, 1);
}

/* It must hold to the last digits, or its rounding would come back as the answer. Without integers there is
 * no search to shorten. */
static void start_from_saved_plan(rb_pool *pool, rb_job *job)
{
    const rb_problem *problem = &job->problem;
    const double *saved = job->reading.saved_plan;
    if (!saved || job->options.has_start || job->parameters || !rb_has_integers(&problem->model) ||
        rb_broken_row(&problem->model, saved, 1e-12) >= 0)
        return;
    job->options.start = rb_sparse_of(pool, saved, problem->variables);
    job->options.has_start = !rb_robust_fault(pool, problem, &job->rows, job->options.start);
}

rb_result *rb_solve(rb_pool *pool, const rb_job *job, const rb_host *host)
{
    static const rb_host nobody = {0};
    host = host ? host : &nobody;
    rb_check_engines(pool, job, host->barred);
    const rb_watchdog *reading = *rb_watchdog_of(pool);
    const double now = rb_now(), started = reading && reading->started > 0 ? reading->started : now;
    rb_job rest = *job;
    rest.options.time_limit = rb_share_of_search(job) * rb_max(job->options.time_limit - (now - started), 0);
    start_from_saved_plan(pool, &rest);
    solving s = {pool, rb_pool_open(pool), &rest, *host, started + job->options.time_limit};
    /* The user's own oracle may be called only from the job's thread. */
    s.host.cores =
        rb_start_cores(host->cores, rb_can_be_checked(&job->problem) ? (int)job->options.threads : 1);
    rb_snapshot own, *snapshot = s.host.snapshot = host->snapshot ? host->snapshot : &own;
    *snapshot = (rb_snapshot){pool, .value = INFINITY, .started = started};
    /* A job that goes on must not lose its solution, so it may fail only once it has that again. */
    rb_watchdog dog = {job->options.time_limit,
                       host->monitor.wants_stop,
                       host->monitor.context,
                       started,
                       reading ? reading->cancelled_at : 0,
                       .can_fail = !job->options.resumed};
    *rb_watchdog_of(pool) = &dog;
    rb_error error;
    const bool has_ended = rb_guard(pool, search, &s, &error);
    *rb_watchdog_of(pool) = NULL;
    if (has_ended) {
        s.result->seconds += now - started;
        return s.result;
    }
    if (error.code != RB_OVERDUE && (error.code != RB_TOO_LARGE || !rb_holds_solution(snapshot)))
        rb_raise(pool, &error);
    rb_pool_close(s.search_pool);
    if (error.code == RB_OVERDUE)
        return result_when_overdue(pool, job, snapshot, dog.cancelled_at > 0);
    rb_result *result = rb_result_so_far(pool, job, snapshot, "memory_limit");
    rb_warn(pool, &result->warnings, "memory_limit",
            rb_format(pool, "%s, so this is the best solution that was found by then", error.detail));
    return result;
}
