/* One worker: claim a job, solve it, store what came of it. */
#include "observe/log.h"
#include "wire/problem_details.h"
#include "wire/wire.h"
#include "work/crew_state.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static const double PROBATION_SECONDS = 1;

typedef struct {
    rb_worker *worker;
    rb_daemon *daemon;
    rb_pool *pool;        /* for the store, and the outcome */
    rb_pool *job_pool;    /* with the job's memory limit */
    rb_claim claim, next; /* the second has an id if finishing took another job */
    rb_store_status loaded;
    rb_news end;
    const char *verdict; /* for the log and the metrics */
    rb_text outcome;
    rb_error error;
} attempt;

static int wants_stop(void *context)
{
    return atomic_load_explicit(&((rb_worker *)context)->order, memory_order_relaxed) != RB_GO_ON;
}

static void note_progress(void *context, double incumbent, double bound)
{
    rb_worker *worker = context;
    pthread_mutex_lock(&worker->crew->lock);
    worker->progress.incumbent = incumbent;
    worker->progress.bound = bound;
    worker->has_progressed = true;
    const rb_news news = worker->progress;
    pthread_mutex_unlock(&worker->crew->lock);
    rb_publish(&worker->crew->daemon->hub, &news);
}

/* A job keeps an idle core only until another job needs it. */
static bool lend_core(void *context, bool wanted)
{
    rb_worker *worker = context;
    rb_crew *crew = worker->crew;
    pthread_mutex_lock(&crew->lock);
    crew->lent_cores -= worker->has_second_core;
    const bool lends = wanted && crew->daemon->metrics.busy_workers + crew->lent_cores < crew->cores;
    crew->lent_cores += worker->has_second_core = lends;
    pthread_mutex_unlock(&crew->lock);
    return lends;
}

/* A store that is down gets time to come back, unless we are leaving. */
static bool should_retry(const attempt *a, rb_store_status status)
{
    if (status != RB_UNAVAILABLE || a->worker->order == RB_ABANDON)
        return false;
    pthread_mutex_lock(&a->worker->crew->lock);
    const bool stopping = a->worker->crew->stopping;
    pthread_mutex_unlock(&a->worker->crew->lock);
    if (!stopping)
        usleep(250000);
    return !stopping;
}

static void log_search_errors(const attempt *a, const rb_result *result)
{
    for (int k = 0; k < result->warnings.count; k++)
        if (!strcmp(result->warnings.items[k].code, "search_erred"))
            RB_LOG("error", "search_erred", {"job", a->claim.id}, {"method", result->method});
    for (int k = 0; k < result->sweeps; k++)
        log_search_errors(a, &result->sweep[k]);
}

static void solve(void *context)
{
    attempt *a = context;
    rb_text input;
    do
        a->loaded = rb_store_input(a->daemon->store, a->pool, a->claim.id, &input);
    while (should_retry(a, a->loaded));
    if (a->loaded != RB_STORED)
        return;
    rb_job *job = rb_parse_job(a->job_pool, input.data, input.length);
    rb_free(a->pool, input.data);
    job->options.time_limit = rb_min(job->options.time_limit, a->daemon->settings->max_time_limit);
    const rb_result *result = rb_solve(
        a->job_pool, job,
        &(rb_host){{a->worker, wants_stop, note_progress}, a->daemon->settings->barred_engines, lend_core});
    log_search_errors(a, result);
    rb_write_result(&a->outcome, job, result);
    const bool interrupted =
        !strcmp((result->sweeps ? &result->sweep[result->sweeps - 1] : result)->stopped_by, "cancel") ||
        !strcmp(result->stopped_by, "cancel");
    a->end.state = interrupted ? RB_CANCELLED : RB_SUCCEEDED;
    a->end.incumbent = rb_has_solution(result) ? result->worst_case : NAN;
    a->end.bound = rb_has_solution(result) && isfinite(result->best_bound) ? result->best_bound : NAN;
    a->verdict = interrupted ? "cancelled" : rb_status_names[result->status];
}

/* Two pools, so two guards. */
static void solve_or_fail(void *context)
{
    attempt *a = context;
    a->job_pool = rb_pool_create((size_t)a->daemon->settings->max_job_memory);
    if (!a->job_pool)
        rb_fail(a->pool, RB_INTERNAL, "", "out of memory");
    if (rb_guard(a->job_pool, solve, a, &a->error))
        return;
    a->outcome.length = 0;
    rb_write_problem_details(&a->outcome, rb_status_for(&a->error), &a->error);
    a->end.state = RB_FAILED;
    a->verdict = "failed";
}

static bool may_take_next(const attempt *a)
{
    rb_crew *crew = a->worker->crew;
    pthread_mutex_lock(&crew->lock);
    const bool may = !crew->stopping && !a->daemon->draining && !crew->suspects;
    pthread_mutex_unlock(&crew->lock);
    return may;
}

static void run(attempt *a)
{
    rb_daemon *daemon = a->daemon;
    const double started = rb_now();
    rb_error fatal;
    a->end = a->worker->progress;
    a->outcome.pool = a->pool;
    const bool solved = rb_guard(a->pool, solve_or_fail, a, &fatal) && a->verdict;
    rb_pool_close(a->job_pool);
    lend_core(a->worker, false);
    const rb_order order = a->worker->order;
    const bool requeues = !solved || (order == RB_REQUEUE && a->end.state == RB_CANCELLED);
    rb_store_status status = RB_NOT_THERE;
    while (order != RB_ABANDON) {
        status = requeues ? rb_store_release(daemon->store, a->pool, &a->claim)
                          : rb_store_finish(daemon->store, a->pool, &a->claim, &a->end, &a->outcome,
                                            may_take_next(a) ? &a->next : NULL);
        if (!should_retry(a, status))
            break;
    }
    const double seconds = rb_now() - started;
    if (status == RB_STORED && !requeues) {
        rb_count_outcome(&daemon->metrics, a->verdict);
        rb_observe(&daemon->metrics.queue_wait, a->claim.waited);
        rb_observe(&daemon->metrics.solve_time, seconds);
    }
    RB_LOG(a->end.state == RB_FAILED ? "error" : "info", "job", {"job", a->claim.id},
           {"outcome", status != RB_STORED ? "abandoned"
                       : requeues          ? "requeued"
                                           : a->verdict},
           {"waited", .number = a->claim.waited}, {"seconds", .number = round(seconds * 1e4) / 1e4});
}

/* With the lock held. Waits until no other job runs here; false if it was told to stop first. */
static bool wait_until_alone(rb_worker *worker)
{
    rb_crew *crew = worker->crew;
    /* If the process keeps dying young without this job, the job must not get the blame. */
    while (rb_now() < worker->born_at + PROBATION_SECONDS && worker->order == RB_GO_ON)
        rb_wait_for(&crew->changed, &crew->lock, 0.1);
    crew->together--;
    crew->suspects++;
    pthread_cond_broadcast(&crew->changed);
    while ((crew->together || crew->one_is_alone) && worker->order == RB_GO_ON)
        pthread_cond_wait(&crew->changed, &crew->lock);
    const bool alone = !crew->together && !crew->one_is_alone;
    crew->one_is_alone |= alone;
    return alone;
}

/* Called and left with the lock held. True if the job ran alone. */
static bool hold_and_run(attempt *a)
{
    rb_worker *worker = a->worker;
    rb_crew *crew = worker->crew;
    a->daemon->metrics.busy_workers++;
    worker->holds_job = true;
    worker->claim = a->claim;
    worker->progress = rb_news_of(a->claim.id, RB_RUNNING);
    worker->heard_at = worker->renewed_at = rb_now();
    worker->order = crew->stopping ? RB_REQUEUE : RB_GO_ON;
    const bool alone = a->claim.is_suspect && wait_until_alone(worker);
    pthread_mutex_unlock(&crew->lock);
    if (alone)
        rb_store_mark_alone(a->daemon->store, a->pool, &a->claim);
    run(a);
    pthread_mutex_lock(&crew->lock);
    worker->holds_job = false;
    a->daemon->metrics.busy_workers--;
    return alone;
}

/* Runs jobs for as long as one leads to the next. Called and left with the lock held. False if there was
 * none. A suspect leads to no other. */
static bool take_jobs(rb_worker *worker)
{
    rb_crew *crew = worker->crew;
    rb_pool *pool = rb_pool_create(0);
    rb_claim claim = {0};
    crew->together++;
    pthread_mutex_unlock(&crew->lock);
    const bool claimed = pool && rb_store_claim(crew->daemon->store, pool, &claim) == RB_STORED;
    pthread_mutex_lock(&crew->lock);
    bool was_suspect = false;
    for (bool has_job = claimed; has_job; has_job = *claim.id) {
        attempt a = {worker, crew->daemon, rb_pool_create(0), .claim = claim};
        if (!a.pool) {
            pthread_mutex_unlock(&crew->lock);
            rb_store_release(crew->daemon->store, pool, &claim);
            pthread_mutex_lock(&crew->lock);
            break;
        }
        was_suspect = claim.is_suspect;
        if (hold_and_run(&a))
            crew->one_is_alone = false;
        claim = a.next;
        rb_pool_close(a.pool);
    }
    --*(was_suspect ? &crew->suspects : &crew->together);
    if (crew->suspects || was_suspect)
        pthread_cond_broadcast(&crew->changed);
    rb_pool_close(pool);
    return claimed;
}

void rb_give_order(rb_worker *worker, rb_order order)
{
    if (worker->order == RB_GO_ON || order != RB_REQUEUE)
        worker->order = worker->order == RB_ABANDON ? RB_ABANDON : order;
    pthread_cond_broadcast(&worker->crew->changed);
}

void *rb_work(void *context)
{
    enum { NICENESS = 5 };
    rb_worker *worker = context;
    rb_crew *crew = worker->crew;
    /* On Linux this is per thread: requests are answered promptly while all cores solve. */
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICENESS);
    pthread_mutex_lock(&crew->lock);
    worker->born_at = rb_now();
    while (!crew->stopping && !crew->daemon->draining) {
        const long arrivals = crew->arrivals;
        if (crew->suspects)
            pthread_cond_wait(&crew->changed, &crew->lock);
        else if (!take_jobs(worker) && arrivals == crew->arrivals && !crew->stopping)
            rb_wait_for(&crew->work_came, &crew->lock, 1);
    }
    pthread_mutex_unlock(&crew->lock);
    return NULL;
}
