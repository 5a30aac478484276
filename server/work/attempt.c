/* Supervises one job in a worker's child: passes on orders, stores checkpoints, and handles the result or
 * the child's death.
 *
 * In the express lane an attempt is only a trial, and the job stays queued meanwhile. If it does not end
 * at once, it is marked as long, and left for an ordinary worker. */
#include "job.h"
#include "observe/log.h"
#include "work/worker_pool_state.h"

#include <math.h>
#include <unistd.h>

/* A job that ends within this time is never written down as running, and its worker waits for no flush. */
static const double QUICK_SECONDS = 0.005;
static const double TICK = 0.02, SECONDS_TO_OBEY = 1, SECONDS_BETWEEN_SAVES = 1;
/* A trial is measured in processor time, so that a busy machine does not fail it. */
static const double TRIAL_SECONDS = 0.1, LONGEST_TRIAL = 1, TRIAL_MEMORY = 256 << 20;

typedef struct {
    rb_worker *worker;
    rb_daemon *daemon;
    rb_attempt *attempt;
    rb_claim *claim; /* the attempt's */
    double started;
    rb_checkpoint checkpoint;
    double save_at; /* infinite once the checkpoint is stored */

    /* Of the task under way. */
    rb_text input;
    double used_before, spent_before, ordered_at;
    rb_error death;
    const char *cause; /* of that, for the log */
} supervisor;

typedef enum { ENDED, DIED, NEVER_BEGAN, GIVEN_UP } task_end;

void rb_give_order(rb_worker *worker, rb_order order)
{
    if (worker->order == RB_GO_ON || order != RB_REQUEUE)
        worker->order = worker->order == RB_ABANDON ? RB_ABANDON : order;
}

static bool should_retry(const supervisor *t, rb_store_status status)
{
    return status == RB_UNAVAILABLE && t->worker->order != RB_ABANDON &&
           rb_pause_for_store(t->worker->workers);
}

/* If that fails, the job is no longer ours, or else waits in the queue for the store to come back. */
static void write_claim(const supervisor *t)
{
    if (rb_is_written(t->claim) || t->attempt->is_trial || t->worker->order == RB_ABANDON)
        return;
    const rb_store_status status = rb_store_claim(t->daemon->store, t->attempt->pool, t->claim);
    if (status == RB_UNAVAILABLE)
        rb_pause_for_store(t->worker->workers);
    pthread_mutex_lock(&t->worker->workers->lock);
    t->worker->claim = *t->claim;
    if (status != RB_STORED)
        rb_give_order(t->worker, RB_ABANDON);
    pthread_mutex_unlock(&t->worker->workers->lock);
}

static bool load_input(supervisor *t)
{
    t->input = (rb_text){.pool = t->attempt->pool};
    rb_store_status status = RB_STORED;
    if (!rb_take_input(t->daemon->inputs, t->claim->id, &t->input))
        while (should_retry(
            t, status = rb_store_input(t->daemon->store, t->attempt->pool, t->claim->id, &t->input)))
            continue;
    return status == RB_STORED;
}

static bool load_checkpoint(supervisor *t)
{
    rb_store_status status = RB_NOT_THERE;
    while (t->claim->seconds_used > 0 &&
           should_retry(t, status = rb_store_checkpoint(t->daemon->store, t->attempt->pool, t->claim->id,
                                                        &t->checkpoint)))
        continue;
    return status != RB_UNAVAILABLE;
}

static void save_checkpoint(supervisor *t)
{
    write_claim(t);
    rb_pool *scratch = rb_pool_open(t->attempt->pool);
    const rb_store_status status = rb_store_save(t->daemon->store, scratch, t->claim, &t->checkpoint);
    t->save_at = status == RB_UNAVAILABLE ? rb_now() + SECONDS_BETWEEN_SAVES : INFINITY;
    rb_pool_close(scratch);
}

/* With the lock held. A job keeps an idle core only until another job needs it. */
static int lend_cores(rb_worker *worker, int wanted)
{
    rb_worker_pool *workers = worker->workers;
    workers->lent_cores -= worker->spare_cores;
    const double idle = workers->cores - (double)workers->daemon->metrics.busy_workers - workers->lent_cores;
    workers->lent_cores += worker->spare_cores = (int)rb_max(rb_min(wanted, idle), 0);
    return worker->spare_cores;
}

static bool take_figure(double *known, double told)
{
    const bool is_news = !isnan(told) && told != *known;
    *known = is_news ? told : *known;
    return is_news;
}

static void read_shared_state(const supervisor *t)
{
    rb_worker *worker = t->worker;
    rb_shared_state *shared = worker->child.shared;
    t->claim->seconds_used = t->used_before + shared->seconds_solved;
    pthread_mutex_lock(&worker->workers->lock);
    worker->claim.seconds_used = t->claim->seconds_used;
    shared->spare_cores = lend_cores(worker, shared->wanted_cores);
    bool is_news = take_figure(&worker->progress.incumbent, shared->incumbent);
    is_news |= take_figure(&worker->progress.bound, shared->bound);
    is_news |= take_figure(&worker->progress.answered, shared->answered);
    worker->has_progressed |= is_news;
    const rb_event event = worker->progress;
    pthread_mutex_unlock(&worker->workers->lock);
    if (is_news)
        rb_publish(&t->daemon->hub, &event);
}

/* False if the child is not worth waiting for any longer. */
static bool tend(supervisor *t)
{
    rb_child *child = &t->worker->child;
    const double now = rb_now();
    if (child->shared->has_begun && rb_has_left(&child->channel) && t->input.data) {
        rb_free(t->input.pool, t->input.data);
        t->input.data = NULL;
        t->spent_before = t->attempt->is_trial ? rb_seconds_spent(child) : 0;
    }
    if (t->attempt->is_trial)
        return t->worker->order == RB_GO_ON && now < t->started + LONGEST_TRIAL &&
               (t->input.data || rb_seconds_spent(child) < t->spent_before + TRIAL_SECONDS);
    if (now > t->started + QUICK_SECONDS)
        write_claim(t);
    read_shared_state(t);
    const rb_order order = t->worker->order;
    child->shared->order = order;
    t->ordered_at = order == RB_GO_ON ? INFINITY : rb_min(t->ordered_at, now);
    if (now >= t->save_at)
        save_checkpoint(t);
    return order != RB_ABANDON && now < t->ordered_at + SECONDS_TO_OBEY;
}

static void end_with(const supervisor *t, rb_state state, const char *verdict, rb_checkpoint outcome)
{
    rb_ending *ending = &t->attempt->ending;
    ending->outcome = outcome.result;
    ending->end.state = state;
    ending->end.incumbent = outcome.incumbent;
    ending->end.bound = outcome.bound;
    t->attempt->verdict = verdict;
}

static task_end take_reply(supervisor *t, const rb_message *message)
{
    const rb_reply *reply = &message->head.reply;
    if (reply->kind == RB_REFUSAL) {
        t->death = rb_refusal_in(message);
        t->cause = "reached its limit of memory";
        if (t->death.code == RB_TOO_LARGE)
            return DIED;
        rb_fail_attempt(t->attempt, &t->death);
        return ENDED;
    }
    if (*reply->method_that_erred)
        RB_LOG("error", "search_erred", {"job", t->claim->id},
               {"method", rb_format(t->attempt->pool, "%.*s", (int)sizeof reply->method_that_erred,
                                    reply->method_that_erred)});
    if ((reply->was_stopped && t->worker->order != RB_CANCEL) ||
        (reply->ran_out_of_memory && t->attempt->is_trial))
        return GIVEN_UP;
    end_with(t, reply->was_stopped ? RB_CANCELLED : RB_SUCCEEDED,
             reply->was_stopped ? "cancelled" : rb_status_names[reply->status % RB_COUNT(rb_status_names)],
             (rb_checkpoint){message->texts[0], reply->incumbent, reply->bound});
    return ENDED;
}

static void take_checkpoint(supervisor *t, const rb_message *message)
{
    rb_free(t->attempt->pool, t->checkpoint.result.data);
    for (int k = 1; k < RB_TEXTS; k++)
        rb_free(t->attempt->pool, message->texts[k].data);
    t->checkpoint =
        (rb_checkpoint){message->texts[0], message->head.reply.incumbent, message->head.reply.bound};
    t->save_at = 0;
}

static task_end run_task(supervisor *t)
{
    const rb_settings *settings = t->daemon->settings;
    rb_child *child = &t->worker->child;
    if (!load_input(t))
        return GIVEN_UP;
    rb_task task = rb_task_of(
        RB_SOLVE, settings, rb_min(settings->max_job_memory, t->attempt->is_trial ? TRIAL_MEMORY : INFINITY));
    task.seconds_used = t->used_before = t->claim->seconds_used;
    if (!rb_give_task(child, &(rb_message){{task}, {t->input, t->checkpoint.result}}))
        return NEVER_BEGAN;
    for (double patience = QUICK_SECONDS;; patience = TICK) {
        rb_message message;
        const char *cause = NULL;
        const rb_child_event event = rb_await_child(child, t->attempt->pool, patience, &message, &cause);
        if (event == RB_WAS_DEAD)
            return NEVER_BEGAN;
        if (event == RB_DIED) {
            t->death = rb_death_of(t->cause = cause);
            return DIED;
        }
        if (event == RB_REPLIED && !child->is_busy)
            return take_reply(t, &message);
        if (event == RB_REPLIED)
            take_checkpoint(t, &message);
        if (!tend(t))
            return GIVEN_UP;
    }
}

static void solve(void *context)
{
    supervisor *t = context;
    task_end end = load_checkpoint(t) ? NEVER_BEGAN : GIVEN_UP;
    for (int deaths = 0, false_starts = 0; end == NEVER_BEGAN || (end == DIED && !t->attempt->is_trial);) {
        if (deaths == RB_MOST_DEATHS) {
            rb_fail_attempt(t->attempt, &t->death);
            return;
        }
        if (t->worker->order != RB_GO_ON)
            break;
        if (false_starts == RB_MOST_FALSE_STARTS) {
            sleep(1);
            break;
        }
        end = run_task(t);
        false_starts += end == NEVER_BEGAN;
        if (end == DIED && !t->attempt->is_trial) {
            t->daemon->metrics.process_deaths++;
            RB_LOG("error", "process_died", {"job", t->claim->id}, {"times", .number = ++deaths},
                   {"cause", t->cause});
        }
    }
    if (t->attempt->verdict || t->worker->order != RB_CANCEL)
        return;
    const rb_checkpoint nothing = {t->daemon->cancelled_result, NAN, NAN};
    end_with(t, RB_CANCELLED, "cancelled", t->checkpoint.result.length ? t->checkpoint : nothing);
}

static void give_back(void *context)
{
    supervisor *t = context;
    rb_attempt *a = t->attempt;
    if (a->is_trial) {
        while (t->worker->order == RB_GO_ON &&
               should_retry(t, rb_store_mark_long(t->daemon->store, a->pool, t->claim->id)))
            continue;
        return;
    }
    if (isfinite(t->save_at))
        save_checkpoint(t);
    rb_store_status status = RB_STORED;
    while (rb_is_written(t->claim) &&
           should_retry(t, status = rb_store_release(t->daemon->store, a->pool, t->claim)))
        continue;
    a->is_requeued = status == RB_STORED;
}

void rb_run_attempt(rb_worker *worker, rb_attempt *a)
{
    rb_worker_pool *workers = worker->workers;
    supervisor t = {
        worker, workers->daemon, a, &a->ending.claim, rb_now(), .save_at = INFINITY, .ordered_at = INFINITY};
    rb_error ignored;
    if (!rb_guard(a->pool, solve, &t, &ignored))
        a->verdict = NULL;
    if (worker->child.is_busy)
        rb_end_child(&worker->child);
    if (worker->spare_cores) {
        pthread_mutex_lock(&workers->lock);
        lend_cores(worker, 0);
        pthread_mutex_unlock(&workers->lock);
    }
    a->seconds = rb_now() - t.started;
    a->ending.has_checkpoint = t.checkpoint.result.length > 0;
    const bool is_ours = worker->order != RB_ABANDON;
    if (is_ours && a->verdict) {
        (a->seconds < QUICK_SECONDS && workers->writer_started ? rb_write_result_later
                                                               : rb_write_result_now)(workers, a);
        return;
    }
    if (is_ours)
        rb_guard(a->pool, give_back, &t, &ignored);
    rb_close_attempt(workers, a);
}
