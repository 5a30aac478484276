/* robustd-highs: runs HiGHS on one model for the robustd that started it. In a process of its own, HiGHS can
 * be capped, paused, killed and lost without harm. */
#include "engines/highs/program/counters.h"
#include "engines/highs/protocol.h"

#include <interfaces/highs_c_api.h>

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

_Static_assert(sizeof(HighsInt) == sizeof(int32_t), "HiGHS must be built with 32-bit integers");

enum { CHANNEL = STDIN_FILENO };

typedef struct {
    rb_highs_task task;
    rb_highs_order order;
    double *solution; /* robustd's best, while HiGHS has yet to take it */
    bool has_solution;
    double bound, work, reported_work, pivots;
} session;

/* With nobody to report to, there is nothing left to do. */
static void transfer(void *bytes, size_t count, bool sends)
{
    for (char *at = bytes; count;) {
        const ssize_t done = sends ? write(CHANNEL, at, count) : read(CHANNEL, at, count);
        if (done <= 0 && !(done < 0 && errno == EINTR))
            _exit(1);
        at += done > 0 ? done : 0;
        count -= done > 0 ? (size_t)done : 0;
    }
}

static void *allocate(long count, size_t size)
{
    void *items = calloc((size_t)count + 1, size);
    if (!items)
        _exit(1);
    return items;
}

static void *receive(long count, size_t size)
{
    void *items = allocate(count, size);
    transfer(items, (size_t)count * size, false);
    return items;
}

static void limit_memory(uint64_t bytes)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_DATA, &limit))
        _exit(1);
    /* The kernel takes 0 for no limit. */
    limit.rlim_cur = bytes >= limit.rlim_max ? limit.rlim_max : bytes + 1;
    if (setrlimit(RLIMIT_DATA, &limit))
        _exit(1);
}

static void report(session *s, rb_highs_news news, const double *values)
{
    transfer(&(rb_highs_report){s->bound - s->task.offset, s->work, news, 0}, sizeof(rb_highs_report), true);
    if (values)
        transfer((void *)values, (size_t)s->task.columns * sizeof(double), true);
    s->reported_work = s->work;
}

static void take_order(session *s)
{
    transfer(&s->order, sizeof s->order, false);
    if (s->order.has_solution)
        transfer(s->solution, (size_t)s->task.columns * sizeof(double), false);
    s->has_solution |= s->order.has_solution;
    limit_memory(s->order.memory);
}

/* HiGHS's work in rough nanoseconds. Fitted to some fifty of the benchmark's models, where nine times in ten
 * it lies within a factor of 1.7 of the time. A MIP's pivots are told late, and not at all while it
 * presolves. */
static double work_of(const session *s)
{
    const double entries = s->task.entries;
    if (s->task.is_relaxed)
        return s->pivots * (2e4 + entries);
    return 260.0 * (double)rb_counters.allocations + 3.7 * (double)rb_counters.bytes_moved +
           (1750 + 0.075 * entries) * (double)rb_counters.clock_reads + 3.1 * entries * s->pivots;
}

static void keep_turns(session *s)
{
    s->work = fmax(s->work, work_of(s));
    if (s->work >= s->order.until) {
        report(s, RB_HIGHS_WAITING, NULL);
        take_order(s);
    } else if (s->work > s->reported_work + 2e7) {
        report(s, RB_HIGHS_PROGRESS, NULL);
        /* Only one that runs freely gets orders meanwhile. */
        while (isinf(s->order.until) && poll(&(struct pollfd){CHANNEL, POLLIN, 0}, 1, 0) > 0)
            take_order(s);
    }
}

/* HiGHS calls back only between the steps of its main search, which can be seconds apart, but it reads the
 * clock in all its loops. So that is where it waits for its turn. */
static void keep_turns_at_clock(void *context)
{
    keep_turns(context);
}

static void hear(int type, const char *message, const HighsCallbackDataOut *out, HighsCallbackDataIn *in,
                 void *context)
{
    session *s = context;
    (void)message;
    if (type == kHighsCallbackSimplexInterrupt) {
        s->pivots = out->simplex_iteration_count;
        keep_turns(s);
    } else if (type == kHighsCallbackIpmInterrupt) {
        report(s, RB_HIGHS_PROGRESS, NULL);
    } else if (type == kHighsCallbackMipInterrupt) {
        s->bound = out->mip_dual_bound;
        s->pivots = (double)out->mip_total_lp_iterations;
        keep_turns(s);
    } else if (type == kHighsCallbackMipImprovingSolution) {
        report(s, RB_HIGHS_SOLUTION, out->mip_solution);
    } else if (s->has_solution) {
        Highs_setCallbackSolution(in, s->task.columns, s->solution);
        s->has_solution = false;
    }
}

static bool load_model(void *highs, const rb_highs_task *task)
{
    const int n = task->columns, m = task->rows;
    double *reals = receive(3L * n + 2L * m + task->entries, sizeof(double)), *sides = reals + 3L * n;
    HighsInt *starts = receive(m + 1L + task->entries + n, sizeof(HighsInt)), *indices = starts + m + 1;
    const HighsInt status =
        Highs_passMip(highs, n, m, task->entries, kHighsMatrixFormatRowwise, kHighsObjSenseMinimize,
                      task->offset, reals, reals + n, reals + 2L * n, sides, sides + m, starts, indices,
                      sides + 2L * m, task->is_relaxed ? NULL : indices + task->entries);
    free(reals);
    free(starts);
    /* It drops entries that it finds too small, and then speaks of another model. */
    return status != kHighsStatusError && Highs_getNumNz(highs) == task->entries;
}

static void set_options(void *highs, const rb_highs_task *task)
{
    Highs_setBoolOptionValue(highs, "output_flag", false);
    Highs_setIntOptionValue(highs, "threads", 1);
    /* Only with a limit does it read the clock at each step. */
    Highs_setDoubleOptionValue(highs, "time_limit", 1e9);
    Highs_setIntOptionValue(highs, "random_seed", task->seed);
    Highs_setDoubleOptionValue(highs, "mip_rel_gap", task->gap);
    Highs_setDoubleOptionValue(highs, "mip_abs_gap", 0);
    Highs_setDoubleOptionValue(highs, "small_matrix_value", 1e-12);
    /* These look for a first solution. Without them it is a third faster on the MIPLIB models. */
    Highs_setBoolOptionValue(highs, "mip_heuristic_run_feasibility_jump", !task->has_start);
    Highs_setBoolOptionValue(highs, "mip_heuristic_run_rens", !task->has_start);
    Highs_setBoolOptionValue(highs, "mip_heuristic_run_root_reduced_cost", !task->has_start);
    if (task->is_interior)
        Highs_setStringOptionValue(highs, "solver", "ipm");
    if (task->is_careful) {
        Highs_setStringOptionValue(highs, "presolve", "off");
        Highs_setDoubleOptionValue(highs, "mip_feasibility_tolerance", 1e-8);
    }
}

static void report_basis(session *s, void *highs)
{
    const long n = s->task.columns, m = s->task.rows;
    double *values = allocate(2 * (n + m), sizeof(double));
    HighsInt *states = allocate(n + m, sizeof(HighsInt));
    signed char *places = allocate(n + m, 1);
    Highs_getSolution(highs, values, values + n + m, values + 2 * n + m, values + n);
    Highs_getBasis(highs, states, states + n);
    for (long v = 0; v < n + m; v++)
        places[v] =
            (signed char)((states[v] == kHighsBasisStatusBasic) + 2 * (states[v] == kHighsBasisStatusUpper));
    report(s, RB_HIGHS_BASIS, NULL);
    transfer(values, (size_t)(n + m) * sizeof(double), true);
    transfer(places, (size_t)(n + m), true);
    free(values);
    free(states);
    free(places);
}

static void report_optimum(session *s, void *highs)
{
    int64_t nodes = -1;
    Highs_getSolution(highs, s->solution, NULL, NULL, NULL);
    Highs_getInt64InfoValue(highs, "mip_node_count", &nodes);
    Highs_getDoubleInfoValue(highs, nodes < 0 ? "objective_function_value" : "mip_dual_bound", &s->bound);
    report(s, RB_HIGHS_SOLUTION, s->solution);
    report(s, RB_HIGHS_OPTIMAL, NULL);
}

static void solve(session *s, void *highs)
{
    Highs_setCallback(highs, hear, s);
    Highs_startCallback(highs, kHighsCallbackSimplexInterrupt);
    if (s->task.is_interior)
        Highs_startCallback(highs, kHighsCallbackIpmInterrupt);
    Highs_startCallback(highs, kHighsCallbackMipInterrupt);
    Highs_startCallback(highs, kHighsCallbackMipImprovingSolution);
    Highs_startCallback(highs, kHighsCallbackCallbackMipUserSolution);
    rb_counters.context = s;
    rb_counters.on_clock_read = s->task.is_relaxed ? NULL : keep_turns_at_clock;
    const HighsInt status = Highs_run(highs) == kHighsStatusError ? -1 : Highs_getModelStatus(highs);
    rb_counters.on_clock_read = NULL;
    if (status == kHighsModelStatusOptimal)
        (s->task.is_relaxed ? report_basis : report_optimum)(s, highs);
    else if (status == kHighsModelStatusUnbounded || status == kHighsModelStatusUnboundedOrInfeasible)
        report(s, RB_HIGHS_UNBOUNDED, NULL);
    else
        report(s, status == kHighsModelStatusInfeasible ? RB_HIGHS_INFEASIBLE : RB_HIGHS_FAILED, NULL);
}

/* It dies with its parent, leaves no core, and is the first to go when the machine's memory runs out. */
static void become_expendable(const char *parent)
{
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) || getppid() != strtol(parent, NULL, 10))
        _exit(1);
    closefrom(STDERR_FILENO + 1);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    FILE *score = fopen("/proc/self/oom_score_adj", "w");
    if (score) {
        fputs("1000", score);
        fclose(score);
    }
}

int main(int argc, char **argv)
{
    if (argc != 3 || strcmp(argv[1], "--parent") != 0) {
        printf("HiGHS %s, for robustd to start\n", Highs_version());
        return 0;
    }
    become_expendable(argv[2]);
    session s = {.bound = -INFINITY};
    transfer(&s.task, sizeof s.task, false);
    limit_memory(s.task.memory);
    s.solution = allocate(s.task.columns, sizeof(double));
    void *highs = Highs_create();
    set_options(highs, &s.task);
    if (load_model(highs, &s.task)) {
        take_order(&s);
        solve(&s, highs);
    }
    _exit(0);
}
