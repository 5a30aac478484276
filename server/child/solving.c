/* Solves a job within a child. It reports progress and reads orders through the shared memory, and sends
 * checkpoints. */
#include "base/watchdog.h"
#include "child/tasks.h"
#include "wire/wire.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* The first checkpoint waits a little, so that quick jobs pay nothing. Later ones follow a better solution,
 * or far less often a better bound. */
static const double FIRST_CHECKPOINT = 1, LEAST_PERIOD = 2, BOUND_PERIOD = 30;
/* A slow or large one puts off the next, to keep within this share of the time and this rate of writes; but
 * no further than still gets a solution stored in 5 s, by a store of this speed. */
static const double SHARE_OF_TIME = 0.1, BYTES_A_SECOND = 4e6, LONGEST_PERIOD = 4, STORED_A_SECOND = 5e7;
/* Beyond the time limit, a job gets this long to end before it counts as hung. Ending takes longer for one
 * that took long to read, and checking a proof has a limit of its own. */
static const double OVERTIME = 10, OVERTIME_BY_READING = 10, OVERTIME_FOR_PROOF = 30;

typedef struct {
    rb_running_task *running;
    const rb_job *job;
    rb_snapshot snapshot;
    size_t size_of_job;
    long saved_revision;
    double saved_bound, saved_at, next_at;
    /* Of the checkpoint that is being made. */
    rb_pool *scratch, *text_pool;
    rb_message message;
} solving;

/* The method whose search erred, in the result or its sweep; or NULL. */
static const char *method_that_erred(const rb_result *result)
{
    const char *method = NULL;
    for (int k = 0; k < result->warnings.count; k++)
        method = strcmp(result->warnings.items[k].code, "search_erred") ? method : result->method;
    for (int k = 0; !method && k < result->sweeps; k++)
        method = method_that_erred(&result->sweep[k]);
    return method;
}

static void describe(const solving *s, rb_result *result, rb_message *message)
{
    rb_reply *reply = &message->head.reply;
    result->seconds += s->running->asked.head.task.seconds_used;
    rb_write_result(&message->texts[0], s->job, result);
    reply->status = result->status;
    reply->was_stopped = !strcmp(result->stopped_by, "cancel") ||
                         (result->sweeps && !strcmp(result->sweep[result->sweeps - 1].stopped_by, "cancel"));
    reply->ran_out_of_memory = !strcmp(result->stopped_by, "memory_limit");
    const char *erred = method_that_erred(result);
    snprintf(reply->method_that_erred, sizeof reply->method_that_erred, "%s", erred ? erred : "");
    reply->incumbent = rb_has_solution(result) ? result->worst_case : NAN;
    reply->bound = rb_has_solution(result) && isfinite(result->best_bound) ? result->best_bound : NAN;
}

/* From the start of one checkpoint to that of the next. The search always keeps half of the time. */
static double period_after(double seconds, double bytes)
{
    const double thrifty = rb_max(seconds / SHARE_OF_TIME, bytes / BYTES_A_SECOND),
                 prompt = LONGEST_PERIOD - bytes / STORED_A_SECOND;
    return rb_max(rb_max(LEAST_PERIOD, 2 * seconds), rb_min(thrifty, prompt));
}

/* Its text, like a result's, does not count against the job's memory. */
static void send_checkpoint(void *context)
{
    solving *s = context;
    s->scratch = rb_pool_open(s->running->pool);
    s->message = (rb_message){{.reply = {RB_CHECKPOINT}}, {{s->text_pool}}};
    describe(s, rb_result_so_far(s->scratch, s->job, &s->snapshot, "cancel"), &s->message);
    rb_send(s->running->channel, &s->message);
}

/* An answer at the memory cap is made once the search has given its memory back. A checkpoint gets as much
 * room as that would, beside the search. */
static bool save(solving *s)
{
    rb_pool *pool = s->running->pool;
    const size_t cap = (size_t)s->running->asked.head.task.memory;
    const double started = rb_now();
    rb_limit_pool(pool, cap + rb_pool_used(pool) - s->size_of_job);
    s->text_pool = rb_pool_open(s->running->reply.texts[0].pool);
    rb_error ignored;
    const bool is_sent = rb_guard(pool, send_checkpoint, s, &ignored);
    s->next_at = started + period_after(rb_now() - started, (double)s->message.texts[0].length);
    rb_pool_close(s->text_pool);
    rb_pool_close(s->scratch);
    s->scratch = NULL;
    rb_limit_pool(pool, cap);
    return is_sent;
}

/* One that fails is tried again: the job itself may still end well. Making one can bring us here once more.
 */
static void save_if_due(solving *s, double now, bool is_leaving)
{
    const rb_snapshot *best = &s->snapshot;
    const bool is_new = best->revision != s->saved_revision;
    if (s->scratch || (!is_new && !(rb_holds_solution(best) && best->bound > s->saved_bound)))
        return;
    if (!is_leaving && (now < s->next_at || (!is_new && now < s->saved_at + BOUND_PERIOD)))
        return;
    if (!save(s))
        return;
    s->saved_revision = best->revision;
    s->saved_bound = best->bound;
    s->saved_at = now;
}

static int wants_stop(void *context)
{
    solving *s = context;
    rb_shared_state *shared = s->running->shared;
    const double now = rb_now();
    atomic_store_explicit(&shared->seconds_solved, now - s->snapshot.started, memory_order_relaxed);
    const rb_order order = atomic_load_explicit(&shared->order, memory_order_relaxed);
    if (order == RB_GO_ON || order == RB_REQUEUE)
        save_if_due(s, now, order == RB_REQUEUE);
    return order != RB_GO_ON;
}

static void note_progress(void *context, double incumbent, double bound)
{
    rb_shared_state *shared = ((solving *)context)->running->shared;
    shared->incumbent = incumbent;
    shared->bound = bound;
}

static void note_question(void *context, const char *question, double done)
{
    rb_question place = RB_BREACHES;
    while (rb_question_names[place] != question)
        place++;
    ((solving *)context)->running->shared->answered = place + rb_min(floor(100 * done), 99) / 100;
}

/* The daemon reads the shared state only now and then, so its answer comes with a later call. */
static int lend_cores(void *context, int wanted)
{
    rb_shared_state *shared = ((solving *)context)->running->shared;
    shared->wanted_cores = wanted;
    return shared->spare_cores;
}

static void resume(rb_pool *pool, rb_job *job, const rb_text *checkpoint)
{
    const rb_json value = rb_parse_json(pool, checkpoint->data, checkpoint->length);
    const rb_result result = rb_read_own_result(pool, job, &value);
    job->options.resumed = RB_COPY(pool, &result, 1);
}

static int is_ordered_to_stop(void *shared)
{
    return ((rb_shared_state *)shared)->order != RB_GO_ON;
}

void rb_solve_task(rb_running_task *running)
{
    const rb_task *task = &running->asked.head.task;
    rb_text *texts = running->asked.texts;
    const double began = rb_now();
    /* A job that goes on needs its sets, however long they take, to answer with the solution that it has. */
    rb_watchdog dog = {NAN, is_ordered_to_stop, running->shared};
    *rb_watchdog_of(running->pool) = texts[1].length ? NULL : &dog;
    rb_job *job = rb_parse_job(running->pool, texts[0].data, texts[0].length);
    rb_free(texts[0].pool, texts[0].data);
    if (texts[1].length)
        resume(running->pool, job, &texts[1]);
    rb_options *options = &job->options;
    options->time_limit = rb_max(rb_min(options->time_limit, task->max_time_limit) - task->seconds_used, 0);
    const double now = rb_now();
    running->shared->due_at = now + options->time_limit + OVERTIME + OVERTIME_BY_READING * (now - began) +
                              (options->proof ? OVERTIME_FOR_PROOF : 0);
    solving s = {running, job, .size_of_job = rb_pool_used(running->pool), .saved_bound = -INFINITY,
                 .next_at = now + FIRST_CHECKPOINT};
    const rb_host host = {{&s, wants_stop, note_progress},
                          task->barred,
                          &(rb_cores){lend_cores, &s},
                          &s.snapshot,
                          note_question};
    describe(&s, rb_solve(running->pool, job, &host), &running->reply);
}
