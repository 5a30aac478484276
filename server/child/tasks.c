/* A child's life: an errand, its reply, and the next. */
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

static void do_errand(void *context)
{
    static void (*const actions[])(rb_chore *) = {
        [RB_SOLVE] = rb_solve_errand,       [RB_VALIDATE] = rb_validate_errand,
        [RB_EVALUATE] = rb_evaluate_errand, [RB_VERIFY] = rb_verify_errand,
        [RB_CONVERT] = rb_convert_errand,   [RB_INSPECT] = rb_inspect_errand,
        [RB_WORKBOOK] = rb_workbook_errand};
    rb_chore *chore = context;
    actions[chore->asked.head.errand.kind](chore);
}

/* A failure through the pool of the messages is a lack of memory in the machine, and ends the process. */
static bool run_errand(rb_channel *channel, rb_board *board, rb_pool *messages)
{
    rb_chore chore = {channel, board, .reply.texts = {{messages}, {messages}}};
    for (rb_channel_event event = RB_SILENT; event != RB_CAME; board->has_begun = true)
        if ((event = rb_listen_to(channel, messages, INFINITY, &chore.asked)) == RB_HUNG_UP)
            return false;
    const double began = rb_now();
    rb_largest_count = chore.asked.head.errand.largest_count;
    chore.pool = rb_pool_create((size_t)chore.asked.head.errand.memory);
    rb_error error = {RB_INTERNAL, .detail = "out of memory"};
    if (!chore.pool || !rb_guard(chore.pool, do_errand, &chore, &error))
        chore.reply = (rb_message){{.reply = {RB_REFUSAL}}, {{NULL, (char *)&error, sizeof error}}};
    const bool is_sent = rb_send(channel, &chore.reply);
    rb_pool_close(chore.pool);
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

int rb_run_errands(const char *name, const char *parent)
{
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) || getppid() != strtol(parent, NULL, 10))
        return 1;
    rb_board *board = mmap(NULL, sizeof *board, PROT_READ | PROT_WRITE, MAP_SHARED, RB_BOARD_DESCRIPTOR, 0);
    if (board == MAP_FAILED)
        return 1;
    close(RB_BOARD_DESCRIPTOR);
    prctl(PR_SET_NAME, name);
    offer_to_die_first();
    /* Large blocks are reused within a solve, and go back to the system after it. */
    mallopt(M_MMAP_THRESHOLD, 16 << 20);
    mallopt(M_TRIM_THRESHOLD, 32 << 20);
    static rb_channel channel = {RB_CHANNEL_DESCRIPTOR};
    for (bool goes_on = true; goes_on;) {
        rb_pool *messages = rb_pool_create(0);
        goes_on = messages && run_errand(&channel, board, messages);
        rb_pool_close(messages);
    }
    return 0;
}
