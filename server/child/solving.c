/* Solving a job within a child: it heeds the board, and sends checkpoints. */
#include "child/errands.h"
#include "wire/wire.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

/* The first checkpoint waits a little, so that quick jobs pay nothing. Later ones follow a better solution,
 * or far less often a better bound. A slow or large one puts off the next, which bounds what they cost. */
static const double FIRST_CHECKPOINT = 1, LEAST_PERIOD = 2, BOUND_PERIOD = 30, SHARE_OF_TIME = 0.1,
                    BYTES_A_SECOND = 4e6;
/* Beyond the time limit, a job gets this long to end before it counts as hung. Ending takes longer for one
 * that took long to read, and checking a proof has a limit of its own. */
static const double OVERTIME = 10, OVERTIME_BY_READING = 10, OVERTIME_FOR_PROOF = 30;
static const double SECONDS_FOR_AN_ANSWER = 1;

typedef struct {
    rb_chore *chore;
    const rb_job *job;
    rb_incumbent incumbent;
    double saved_value, saved_bound, saved_at, next_at;
    rb_pool *scratch;
} solving;

static bool has_search_erred(const rb_result *result)
{
    bool has_erred = false;
    for (int k = 0; k < result->warnings.count; k++)
        has_erred |= !strcmp(result->warnings.items[k].code, "search_erred");
    for (int k = 0; k < result->sweeps; k++)
        has_erred |= has_search_erred(&result->sweep[k]);
    return has_erred;
}

static void describe(const solving *s, rb_result *result, rb_message *message)
{
    rb_reply *reply = &message->head.reply;
    result->seconds += s->chore->asked.head.errand.seconds_used;
    rb_write_result(&message->texts[0], s->job, result);
    reply->status = result->status;
    reply->was_stopped = !strcmp(result->stopped_by, "cancel") ||
                         (result->sweeps && !strcmp(result->sweep[result->sweeps - 1].stopped_by, "cancel"));
    reply->ran_out_of_memory = !strcmp(result->stopped_by, "memory_limit");
    reply->has_search_erred = has_search_erred(result);
    reply->incumbent = rb_has_solution(result) ? result->worst_case : NAN;
    reply->bound = rb_has_solution(result) && isfinite(result->best_bound) ? result->best_bound : NAN;
}

static void send_checkpoint(void *context)
{
    solving *s = context;
    const double started = rb_now();
    s->scratch = rb_pool_open(s->chore->pool);
    rb_message message = {{.reply = {RB_CHECKPOINT}}, {{s->scratch}}};
    describe(s, rb_result_so_far(s->scratch, s->job, &s->incumbent, "cancel"), &message);
    s->next_at = started + rb_max(rb_max(LEAST_PERIOD, (rb_now() - started) / SHARE_OF_TIME),
                                  (double)message.texts[0].length / BYTES_A_SECOND);
    rb_send(s->chore->channel, &message);
}

/* One that fails is left out: the job itself may still end well. */
static void save_if_due(solving *s, double now, bool is_leaving)
{
    const rb_incumbent *best = &s->incumbent;
    const bool is_better = best->value < s->saved_value;
    if (!is_better && !(best->mix.count && best->bound > s->saved_bound))
        return;
    if (!is_leaving && (now < s->next_at || (!is_better && now < s->saved_at + BOUND_PERIOD)))
        return;
    s->saved_value = best->value;
    s->saved_bound = best->bound;
    s->saved_at = now;
    s->next_at = now + LEAST_PERIOD;
    rb_error ignored;
    rb_guard(s->chore->pool, send_checkpoint, s, &ignored);
    rb_pool_close(s->scratch);
    s->scratch = NULL;
}

static int wants_stop(void *context)
{
    solving *s = context;
    rb_board *board = s->chore->board;
    const double now = rb_now();
    atomic_store_explicit(&board->seconds_solved, now - s->incumbent.started, memory_order_relaxed);
    const rb_order order = atomic_load_explicit(&board->order, memory_order_relaxed);
    if (order == RB_GO_ON || order == RB_REQUEUE)
        save_if_due(s, now, order == RB_REQUEUE);
    return order != RB_GO_ON;
}

static void note_progress(void *context, double incumbent, double bound)
{
    rb_board *board = ((solving *)context)->chore->board;
    board->incumbent = incumbent;
    board->bound = bound;
}

/* The daemon looks at the board only now and then. */
static bool lend_core(void *context, bool wanted)
{
    rb_board *board = ((solving *)context)->chore->board;
    const bool is_new = !atomic_exchange(&board->wants_second_core, wanted);
    for (const double end = rb_now() + SECONDS_FOR_AN_ANSWER;
         wanted && is_new && !board->has_heard_wish && rb_now() < end;)
        usleep(1000);
    return wanted && board->has_second_core;
}

static void resume(rb_pool *pool, rb_job *job, const rb_text *checkpoint)
{
    const rb_json value = rb_parse_json(pool, checkpoint->data, checkpoint->length);
    const rb_result result = rb_read_own_result(pool, job, &value);
    job->options.resumed = RB_COPY(pool, &result, 1);
}

void rb_solve_errand(rb_chore *chore)
{
    const rb_errand *errand = &chore->asked.head.errand;
    rb_text *texts = chore->asked.texts;
    const double began = rb_now();
    rb_job *job = rb_parse_job(chore->pool, texts[0].data, texts[0].length);
    rb_free(texts[0].pool, texts[0].data);
    if (texts[1].length)
        resume(chore->pool, job, &texts[1]);
    rb_options *options = &job->options;
    options->time_limit =
        rb_max(rb_min(options->time_limit, errand->max_time_limit) - errand->seconds_used, 0);
    const double now = rb_now();
    chore->board->due_at = now + options->time_limit + OVERTIME + OVERTIME_BY_READING * (now - began) +
                           (options->proof ? OVERTIME_FOR_PROOF : 0);
    solving s = {chore, job, .saved_value = INFINITY, .saved_bound = -INFINITY,
                 .next_at = now + FIRST_CHECKPOINT};
    const rb_host host = {{&s, wants_stop, note_progress}, errand->barred, lend_core, &s.incumbent};
    describe(&s, rb_solve(chore->pool, job, &host), &chore->reply);
}
