#include "cli/cli.h"
#include "host/settings.h"

#include <malloc.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

static volatile sig_atomic_t interrupted;

static void interrupt(int signal_number)
{
    (void)signal_number;
    interrupted = 1;
}

typedef struct {
    bool shown;
    double started, drawn_at, incumbent, bound;
    int cores; /* 0 until it is asked */
} progress_line;

static void note_progress(void *context, double incumbent, double bound)
{
    progress_line *line = context;
    line->incumbent = incumbent;
    line->bound = bound;
}

static void draw_value(const char *label, double value, const char *unit)
{
    if (isnan(value))
        fprintf(stderr, "  %s -", label);
    else
        fprintf(stderr, "  %s %.*g%s", label, *unit ? 3 : 8, value, unit);
}

static int tick(void *context)
{
    progress_line *line = context;
    if (line->shown && rb_now() > line->drawn_at + 0.1) {
        line->drawn_at = rb_now();
        fprintf(stderr, "\r\033[K%5.1f s", line->drawn_at - line->started);
        draw_value("best", line->incumbent, "");
        draw_value("bound", line->bound, "");
        draw_value("gap", 100 * rb_relative_gap(line->incumbent, line->bound), "%");
    }
    return interrupted;
}

static bool has_second_core(void *context, bool wanted)
{
    progress_line *line = context;
    line->cores = line->cores ? line->cores : rb_usable_cores();
    return wanted && line->cores > 1;
}

static void declare_flags(rb_invocation *call)
{
    rb_declare_job_flags(call);
    rb_declare_flag(call, "engines", "A,B,...",
                    "of builtin, glpk and highs, those to use (default: all found)", NULL);
}

static void print_choice(const rb_job *job, rb_sparse x, rb_pool *pool)
{
    enum { SHOWN = 8 };
    rb_text text = {.pool = pool};
    rb_print(&text, "  chosen      %d of %d", x.count, job->problem.variables);
    /* As JSON strings, names cannot send control codes to the terminal. */
    for (int e = 0; job->problem.names && e < x.count && e < SHOWN; e++) {
        rb_put(&text, e ? ", " : ": ");
        rb_put_string(&text, job->problem.names[x.index[e]]);
    }
    fprintf(stderr, "%s%s\n", text.data, job->problem.names && x.count > SHOWN ? ", ..." : "");
}

static void print_summary(const rb_job *job, const rb_result *result, rb_pool *pool)
{
    fprintf(stderr, "%s, by %s on %s in %.3g s (stopped by %s)\n", rb_status_names[result->status],
            result->method, rb_list_engines(pool, result->engines), result->seconds, result->stopped_by);
    if (!rb_has_solution(result)) {
        fprintf(stderr, "  %s%s\n", rb_printable(pool, result->reason),
                result->proof ? " (proof verified)" : "");
        return;
    }
    print_choice(job, result->solution, pool);
    fprintf(
        stderr,
        "  nominal     %.10g\n  worst case  %.10g (certificate verified)\n  best bound  %.10g (gap %.3g%%)\n",
        result->nominal, result->worst_case, result->best_bound, 100 * result->gap);
    const double proved = rb_bound_proved_by(&job->problem, result);
    fprintf(stderr, "  proved      %.10g (%s)\n", proved,
            rb_is_within_gap(result->worst_case, proved, job->options.gap) ? "so it is optimal"
            : job->options.proof || result->expected                       ? "any more rests on the search"
                                                     : "any more rests on the search; see --proof");
}

static void run(rb_invocation *call)
{
    /* Solves free and allocate large arrays all the time; fresh pages for each would cost more than the work.
     */
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
    const unsigned barred = rb_barred_engines(call->pool, rb_flag_value(call, "engines"), "--engines");
    const rb_job *job = rb_job_from(call, call->operands[0]);
    /* A second Ctrl-C ends the program at once. */
    const struct sigaction once = {.sa_handler = interrupt, .sa_flags = SA_RESETHAND | SA_RESTART};
    sigaction(SIGINT, &once, NULL);
    sigaction(SIGTERM, &once, NULL);
    progress_line line = {isatty(STDERR_FILENO), rb_now(), rb_now(), NAN, NAN};
    const rb_result *result =
        rb_solve(call->pool, job, &(rb_host){{&line, tick, note_progress}, barred, has_second_core});
    if (line.shown)
        fputs("\r\033[K", stderr);
    rb_text text = {.pool = call->pool};
    rb_write_result(&text, job, result);
    rb_emit(call, &text);
    if (line.shown)
        print_summary(job, result, call->pool);
    rb_print_warnings(call->pool, &result->warnings);
    for (int k = 0; k < result->sweeps; k++)
        rb_print_warnings(call->pool, &result->sweep[k].warnings);
}

const rb_command rb_solve_command = {
    "solve", "FILE",        "solve a JSON job or a problem file (\"-\" is stdin); the result goes to stdout",
    1,       declare_flags, run};
