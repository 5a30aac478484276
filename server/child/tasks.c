/* A child's main loop: receive a task, run it, and send the reply. */
#include "child/tasks.h"

#include "wire/wire.h"

#include <malloc.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

/* After a longer one, an idle child gives its memory back. */
static const double LONG_ERRAND_SECONDS = 0.1;

static void do_task(void *context)
{
    static void (*const actions[])(rb_running_task *) = {
        [RB_SOLVE] = rb_solve_task,       [RB_VALIDATE] = rb_validate_task, [RB_EVALUATE] = rb_evaluate_task,
        [RB_VERIFY] = rb_verify_task,     [RB_CONVERT] = rb_convert_task,   [RB_INSPECT] = rb_inspect_task,
        [RB_WORKBOOK] = rb_workbook_task, [RB_DECIDE] = rb_decide_task,     [RB_EDIT] = rb_edit_task};
    rb_running_task *running = context;
    actions[running->asked.head.task.kind](running);
}

/* A failure through the pool of the messages is a lack of memory in the machine, and ends the process. */
static bool run_task(rb_channel *channel, rb_shared_state *shared, rb_pool *messages)
{
    rb_running_task running = {channel, shared, .reply.texts = {{messages}, {messages}, {messages}}};
    for (rb_channel_event event = RB_SILENT; event != RB_CAME; shared->has_begun = true)
        if ((event = rb_listen_to(channel, messages, INFINITY, &running.asked)) == RB_HUNG_UP)
            return false;
    const double began = rb_now();
    rb_largest_count = running.asked.head.task.largest_count;
    running.pool = rb_pool_create((size_t)running.asked.head.task.memory);
    rb_error error = {RB_INTERNAL, .detail = "out of memory"};
    if (!running.pool || !rb_guard(running.pool, do_task, &running, &error))
        running.reply = (rb_message){{.reply = {RB_REFUSAL}}, {{NULL, (char *)&error, sizeof error}}};
    const bool is_sent = rb_send(channel, &running.reply);
    rb_pool_close(running.pool);
    if (rb_now() > began + LONG_ERRAND_SECONDS)
        malloc_trim(0);
    return is_sent;
}

/* If the machine's memory runs out, it had better be we who are killed than the daemon. */
static void offer_to_die_first(void)
{
    FILE *score = fopen("/proc/self/oom_score_adj", "we");
    if (score) {
        fputs("1000", score);
        fclose(score);
    }
}

int rb_run_tasks(const char *name, const char *parent)
{
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) || getppid() != strtol(parent, NULL, 10))
        return 1;
    rb_shared_state *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED, RB_SHARED_STATE_DESCRIPTOR, 0);
    if (shared == MAP_FAILED)
        return 1;
    close(RB_SHARED_STATE_DESCRIPTOR);
    prctl(PR_SET_NAME, name);
    offer_to_die_first();
    /* Large blocks are reused within a solve, and go back to the system after it. */
    mallopt(M_MMAP_THRESHOLD, 16 << 20);
    mallopt(M_TRIM_THRESHOLD, 32 << 20);
    static rb_channel channel = {RB_CHANNEL_DESCRIPTOR};
    for (bool goes_on = true; goes_on;) {
        rb_pool *messages = rb_pool_create(0);
        goes_on = messages && run_task(&channel, shared, messages);
        rb_pool_close(messages);
    }
    return 0;
}
