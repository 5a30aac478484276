/* One worker: claim a job, solve it, store what came of it. */
#include "observe/log.h"
#include "wire/problem_details.h"
#include "wire/wire.h"
#include "work/crew_state.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

static const double PROBATION_SECONDS = 1;
/* A job that ends within this time is never written down as running, and its worker waits for no flush. */
static const double QUICK_SECONDS = 0.005;
enum { QUICK_BYTES = 64 << 10 };

typedef struct {
    rb_worker *worker;
    rb_daemon *daemon;
    rb_attempt *attempt;
    rb_parsed parsed; /* its pool has the job's memory limit */
    double started;
} task;

/* If that fails, the job is no longer ours, or else waits in the queue for the store to come back. */
static void write_claim(const task *t)
{
    rb_claim *claim = &t->attempt->ending.claim;
    if (rb_is_written(claim) || t->worker->order == RB_ABANDON)
        return;
    const rb_store_status status = rb_store_claim(t->daemon->store, t->attempt->pool, claim);
    if (status == RB_UNAVAILABLE)
        rb_pause_for_store(t->worker->crew);
    pthread_mutex_lock(&t->worker->crew->lock);
    t->worker->claim = *claim;
    if (status != RB_STORED)
        rb_give_order(t->worker, RB_ABANDON);
    pthread_mutex_unlock(&t->worker->crew->lock);
}

static int wants_stop(void *context)
{
    const task *t = context;
    if (!rb_is_written(&t->attempt->ending.claim) && rb_now() > t->started + QUICK_SECONDS)
        write_claim(t);
    return atomic_load_explicit(&t->worker->order, memory_order_relaxed) != RB_GO_ON;
}

static void note_progress(void *context, double incumbent, double bound)
{
    rb_worker *worker = ((task *)context)->worker;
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
    rb_worker *worker = ((task *)context)->worker;
    rb_crew *crew = worker->crew;
    pthread_mutex_lock(&crew->lock);
    crew->lent_cores -= worker->has_second_core;
    const bool lends = wanted && crew->daemon->metrics.busy_workers + crew->lent_cores < crew->cores;
    crew->lent_cores += worker->has_second_core = lends;
    pthread_mutex_unlock(&crew->lock);
    return lends;
}

static void log_search_errors(const char *id, const rb_result *result)
{
    for (int k = 0; k < result->warnings.count; k++)
        if (!strcmp(result->warnings.items[k].code, "search_erred"))
            RB_LOG("error", "search_erred", {"job", id}, {"method", result->method});
    for (int k = 0; k < result->sweeps; k++)
        log_search_errors(id, &result->sweep[k]);
}

static bool should_retry(const task *t, rb_store_status status)
{
    return status == RB_UNAVAILABLE && t->worker->order != RB_ABANDON && rb_pause_for_store(t->worker->crew);
}

/* NULL if the store does not give it. */
static rb_job *load_job(const task *t)
{
    rb_text input;
    rb_store_status status = RB_STORED;
    do
        status = rb_store_input(t->daemon->store, t->attempt->pool, t->attempt->ending.claim.id, &input);
    while (should_retry(t, status));
    /* The claim of a job that was deleted fails, and so abandons it. */
    if (status == RB_NOT_THERE || input.length > QUICK_BYTES)
        write_claim(t);
    if (status != RB_STORED)
        return NULL;
    rb_job *job = rb_parse_job(t->parsed.pool, input.data, input.length);
    rb_free(t->attempt->pool, input.data);
    return job;
}

static void solve(void *context)
{
    task *t = context;
    const rb_settings *settings = t->daemon->settings;
    rb_ending *ending = &t->attempt->ending;
    rb_job *job = t->parsed.job ? t->parsed.job : load_job(t);
    if (!job)
        return;
    if (t->worker->order == RB_CANCEL) {
        rb_append(&ending->outcome, t->daemon->cancelled_result.data, t->daemon->cancelled_result.length);
        ending->end.state = RB_CANCELLED;
        t->attempt->verdict = "cancelled";
        return;
    }
    job->options.time_limit = rb_min(job->options.time_limit, settings->max_time_limit);
    const rb_result *result = rb_solve(
        t->parsed.pool, job, &(rb_host){{t, wants_stop, note_progress}, settings->barred_engines, lend_core});
    log_search_errors(ending->claim.id, result);
    rb_write_result(&ending->outcome, job, result);
    const bool interrupted =
        !strcmp((result->sweeps ? &result->sweep[result->sweeps - 1] : result)->stopped_by, "cancel") ||
        !strcmp(result->stopped_by, "cancel");
    ending->end.state = interrupted ? RB_CANCELLED : RB_SUCCEEDED;
    ending->end.incumbent = rb_has_solution(result) ? result->worst_case : NAN;
    ending->end.bound = rb_has_solution(result) && isfinite(result->best_bound) ? result->best_bound : NAN;
    t->attempt->verdict = interrupted ? "cancelled" : rb_status_names[result->status];
}

/* Two pools, so two guards. */
static void solve_or_fail(void *context)
{
    task *t = context;
    rb_ending *ending = &t->attempt->ending;
    t->parsed = rb_take_parsed(&t->daemon->parsed, ending->claim.id);
    if (!t->parsed.pool && !(t->parsed.pool = rb_pool_create(0)))
        rb_fail(t->attempt->pool, RB_INTERNAL, "", "out of memory");
    rb_limit_pool(t->parsed.pool, (size_t)t->daemon->settings->max_job_memory);
    rb_error error;
    if (rb_guard(t->parsed.pool, solve, t, &error))
        return;
    ending->outcome.length = 0;
    rb_write_problem_details(&ending->outcome, rb_status_for(&error), &error);
    ending->end.state = RB_FAILED;
    t->attempt->verdict = "failed";
}

static void give_back(const task *t)
{
    rb_attempt *a = t->attempt;
    rb_store_status status = RB_STORED;
    while (rb_is_written(&a->ending.claim) &&
           should_retry(t, status = rb_store_release(t->daemon->store, a->pool, &a->ending.claim)))
        continue;
    a->is_requeued = status == RB_STORED;
}

static void run(rb_worker *worker, rb_attempt *a)
{
    rb_crew *crew = worker->crew;
    task t = {worker, crew->daemon, a, .started = rb_now()};
    rb_ending *ending = &a->ending;
    rb_error fatal;
    const bool solved = rb_guard(a->pool, solve_or_fail, &t, &fatal) && a->verdict;
    rb_pool_close(t.parsed.pool);
    lend_core(&t, false);
    a->seconds = rb_now() - t.started;
    const rb_order order = worker->order;
    const bool has_ended = solved && !(order == RB_REQUEUE && ending->end.state == RB_CANCELLED);
    if (order != RB_ABANDON && !has_ended)
        give_back(&t);
    if (order != RB_ABANDON && has_ended) {
        if (a->seconds < QUICK_SECONDS && !ending->claim.is_suspect && crew->filer_started) {
            rb_file_later(crew, a);
            return;
        }
        while (should_retry(&t, rb_store_finish(t.daemon->store, a->pool, &ending, 1)))
            continue;
    }
    rb_close_attempt(crew, a);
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

/* Called and left with the lock held. */
static void hold_and_run(rb_worker *worker, rb_attempt *a)
{
    rb_crew *crew = worker->crew;
    const rb_claim claim = a->ending.claim;
    crew->daemon->metrics.busy_workers++;
    worker->holds_job = true;
    worker->claim = claim;
    worker->progress = a->ending.end = rb_news_of(claim.id, RB_RUNNING);
    worker->heard_at = worker->renewed_at = rb_now();
    worker->order = crew->stopping ? RB_REQUEUE : RB_GO_ON;
    const bool alone = claim.is_suspect && wait_until_alone(worker);
    pthread_mutex_unlock(&crew->lock);
    if (alone)
        rb_store_mark_alone(crew->daemon->store, a->pool, &claim);
    if (!rb_is_written(&claim))
        rb_publish(&crew->daemon->hub, &a->ending.end);
    run(worker, a);
    pthread_mutex_lock(&crew->lock);
    worker->holds_job = false;
    crew->daemon->metrics.busy_workers--;
    crew->one_is_alone &= !alone;
}

/* NULL if no job is waiting. */
static rb_attempt *open_attempt(rb_crew *crew, bool expects_one)
{
    rb_attempt *a = calloc(1, sizeof *a);
    rb_pool *pool = a ? rb_pool_create(0) : NULL;
    if (pool && rb_take_next(crew->lineup, crew->daemon->store, pool, expects_one, &a->ending.claim)) {
        a->pool = a->ending.outcome.pool = pool;
        return a;
    }
    rb_pool_close(pool);
    free(a);
    return NULL;
}

/* Called and left with the lock held. False if there was none. */
static bool take_job(rb_worker *worker, bool expects_one)
{
    rb_crew *crew = worker->crew;
    crew->together++;
    pthread_mutex_unlock(&crew->lock);
    rb_attempt *a = open_attempt(crew, expects_one);
    pthread_mutex_lock(&crew->lock);
    const bool found = a, is_suspect = found && a->ending.claim.is_suspect;
    if (found)
        hold_and_run(worker, a);
    --*(is_suspect ? &crew->suspects : &crew->together);
    if (crew->suspects || is_suspect)
        pthread_cond_broadcast(&crew->changed);
    return found;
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
    for (bool found = false; !crew->stopping && !crew->daemon->draining;) {
        const long arrivals = crew->arrivals;
        if (crew->suspects)
            pthread_cond_wait(&crew->changed, &crew->lock);
        else if (!(found = take_job(worker, found)) && arrivals == crew->arrivals && !crew->stopping)
            rb_wait_for(&crew->work_came, &crew->lock, 1);
    }
    pthread_mutex_unlock(&crew->lock);
    return NULL;
}
