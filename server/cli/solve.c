/* The command `solve`. */
#include "base/watchdog.h"
#include "cli/cli.h"

#include <limits.h>
#include <malloc.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static volatile sig_atomic_t interrupted;

/* The first signal asks for the best solution so far. A second, of either kind, ends the program. */
static void interrupt(int signal_number)
{
    (void)signal_number;
    signal(SIGINT, SIG_DFL);
    signal(SIGTERM, SIG_DFL);
    interrupted = 1;
}

/* Until there is long work to stop, a signal may as well end the program, which could be waiting for input.
 */
static int heed_signals(void *is_heeding)
{
    struct sigaction once = {.sa_handler = interrupt, .sa_flags = SA_RESTART};
    sigfillset(&once.sa_mask);
    if (!*(bool *)is_heeding) {
        sigaction(SIGINT, &once, NULL);
        sigaction(SIGTERM, &once, NULL);
    }
    *(bool *)is_heeding = true;
    return interrupted;
}

typedef struct {
    bool shown;
    rb_text json; /* has a pool if the progress also goes to standard output */
    double started, drawn_at, incumbent, bound;
    int cores;            /* 0 until it is asked */
    const char *question; /* NULL during the search */
    double done;
} progress_line;

static void note_progress(void *context, double incumbent, double bound)
{
    progress_line *line = context;
    line->incumbent = incumbent;
    line->bound = bound;
}

static void note_question(void *context, const char *question, double done)
{
    progress_line *line = context;
    line->question = question;
    line->done = done;
}

static void draw_value(const char *label, double value, const char *unit)
{
    if (isnan(value))
        fprintf(stderr, "  %s -", label);
    else
        fprintf(stderr, "  %s %.*g%s", label, *unit ? 3 : 8, value, unit);
}

static void draw_progress(const progress_line *line)
{
    fprintf(stderr, "\r\033[K%5.1f s", line->drawn_at - line->started);
    draw_value("best", line->incumbent, "");
    draw_value("bound", line->bound, "");
    draw_value("gap", 100 * rb_relative_gap(line->incumbent, line->bound), "%");
    if (line->question)
        fprintf(stderr, "  %s %.0f%%", line->question, floor(100 * line->done));
}

/* If nobody reads it any more, nobody waits for the result either. */
static void print_progress(progress_line *line)
{
    rb_text *text = &line->json;
    text->length = 0;
    rb_put(text, "{\"progress\":{");
    rb_put_number_field(text, "incumbent", line->incumbent);
    rb_put_number_field(text, "bound", line->bound);
    rb_put_number_field(text, "gap", rb_relative_gap(line->incumbent, line->bound));
    if (line->question) {
        rb_put_string_field(text, "question", line->question);
        rb_put_number_field(text, "done", line->done);
    }
    rb_put(text, "}}");
    if (puts(text->data) == EOF || fflush(stdout))
        interrupted = 1;
}

static int tick(void *context)
{
    progress_line *line = context;
    if ((line->shown || line->json.pool) && rb_now() > line->drawn_at + 0.1) {
        line->drawn_at = rb_now();
        if (line->shown)
            draw_progress(line);
        if (line->json.pool)
            print_progress(line);
    }
    return interrupted;
}

static int lend_cores(void *context, int wanted)
{
    progress_line *line = context;
    line->cores = line->cores ? line->cores : rb_usable_cores();
    return (int)rb_min(wanted, line->cores - 1);
}

static void declare_flags(rb_invocation *call)
{
    rb_declare_job_flags(call);
    rb_declare_settings(call, "max-job-memory");
    rb_declare_flag(call, "engines", "A,B,...",
                    "the engines to use, out of builtin, glpk and highs (default: all that are installed)",
                    NULL);
    rb_declare_oracle_flags(call);
    rb_declare_flag(call, "progress", NULL, "print lines of JSON with the progress before the result", NULL);
    rb_declare_flag(call, "report", NULL, "print a summary for people, in place of JSON", NULL);
    rb_declare_workbook_flag(call);
}

static void print_result(rb_invocation *call, const rb_job *job, const rb_result *result, bool has_terminal)
{
    enum { LISTED_BESIDE_JSON = 8 };
    rb_text text = {.pool = call->pool}, brief = {.pool = call->pool};
    if (rb_flag_value(call, "report"))
        rb_write_report(&text, job, result, INT_MAX);
    else
        rb_write_result(&text, job, result);
    rb_emit(call, &text);
    if (has_terminal && !rb_flag_value(call, "report")) {
        rb_job unasked = *job;
        unasked.reading.question = NULL; /* it was said before the search */
        rb_write_report(&brief, &unasked, result, LISTED_BESIDE_JSON);
        fprintf(stderr, "%s\n", brief.data);
    }
    rb_print_new_warnings(call, &result->warnings);
    if (result->answers.unfixed)
        rb_print_warnings(call->pool, &result->answers.unfixed->warnings);
    for (int k = 0; k < result->sweeps; k++)
        rb_print_warnings(call->pool, &result->sweep[k].warnings);
}

/* Before the search, so that a user who meant something else need not wait for it. */
static void say_question(rb_invocation *call, const rb_reading *reading)
{
    if (!reading->question)
        return;
    if (!rb_flag_value(call, "report"))
        fprintf(stderr, "robustd: question: %s.\n", rb_printable(call->pool, reading->question));
    if (!rb_flag_value(call, "progress"))
        return;
    rb_text line = {call->pool};
    rb_put(&line, "{");
    rb_write_reading(&line, "reading", reading);
    rb_put(&line, "}");
    rb_emit(call, &line);
}

static void run(rb_invocation *call)
{
    /* Solves free and allocate large arrays all the time; fresh pages for each would cost more than the work.
     */
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
    const unsigned barred = rb_barred_engines(call->pool, rb_flag_value(call, "engines"), "--engines");
    const rb_settings settings = rb_read_settings(call);
    bool is_heeding = false;
    rb_options flagged = rb_default_options(call->pool);
    flagged.time_limit = NAN;
    if (rb_flag_value(call, "time_limit"))
        rb_set_from_text(call->pool, &flagged, rb_find_option("time_limit"),
                         rb_flag_value(call, "time_limit"));
    rb_watchdog dog = {flagged.time_limit, heed_signals, &is_heeding};
    *rb_watchdog_of(call->pool) = &dog;
    rb_job *job = rb_job_from(call, call->operands[0]);
    job->options.compare |=
        job->problem.conditions.fixed && (rb_flag_value(call, "report") || rb_flag_value(call, "workbook"));
    say_question(call, &job->reading);
    rb_limit_pool(call->pool, (size_t)settings.max_job_memory);
    const rb_own_oracle *oracle = rb_start_own_oracle(call, job);
    heed_signals(&is_heeding);
    progress_line line = {isatty(STDERR_FILENO),
                          {rb_flag_value(call, "progress") ? call->pool : NULL},
                          rb_now(),
                          rb_now(),
                          NAN,
                          NAN};
    rb_snapshot snapshot;
    rb_result *result = rb_solve(
        call->pool, job,
        &(rb_host){
            {&line, tick, note_progress}, barred, &(rb_cores){lend_cores, &line}, &snapshot, note_question});
    if (line.shown)
        fputs("\r\033[K", stderr);
    call->status = rb_heed_oracle_failure(oracle, &snapshot, &result) ? RB_EXIT_FAILED : 0;
    print_result(call, job, result, line.shown);
    if (rb_flag_value(call, "workbook"))
        rb_save_workbook(call, job, result);
}

const rb_command rb_solve_command = {
    "solve", "FILE",        "solve a JSON job or a problem file (\"-\" is stdin); the result goes to stdout",
    1,       declare_flags, run};
