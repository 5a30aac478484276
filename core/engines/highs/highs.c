/* The parent's side of the protocol with robustd-highs (protocol.h). */
#include "engines/highs/highs.h"

#include "engines/highs/process.h"

#include <math.h>
#include <string.h>

struct rb_highs {
    rb_pool *pool;
    rb_limits *limits;
    rb_process *process;
    rb_highs_task task;
    double cost_unit;
};

static void post(rb_highs *highs, const void *items, long count, size_t size)
{
    if (count)
        memcpy(rb_process_post(highs->process, (size_t)count * size), items, (size_t)count * size);
}

/* Its tolerances are absolute, and suit costs from 1 to some thousands. */
static double unit_of(const double *costs, int count)
{
    const int typical = rb_typical_exponent(costs, count);
    return ldexp(1, typical < 0 ? typical : typical > 16 ? typical - 16 : 0);
}

static void post_model(rb_highs *highs, const rb_model *model, const double *costs)
{
    const int n = model->columns, m = model->by_row.lines;
    double *scaled = RB_NEW(highs->pool, double, n);
    int32_t *integer = RB_NEW(highs->pool, int32_t, n);
    for (int j = 0; j < n; j++) {
        scaled[j] = costs[j] / highs->cost_unit;
        integer[j] = model->integer[j];
    }
    post(highs, &highs->task, 1, sizeof highs->task);
    post(highs, scaled, n, sizeof(double));
    post(highs, model->lower, n, sizeof(double));
    post(highs, model->upper, n, sizeof(double));
    post(highs, model->row_lower, m, sizeof(double));
    post(highs, model->row_upper, m, sizeof(double));
    post(highs, model->by_row.value, model->by_row.entries, sizeof(double));
    post(highs, m ? model->by_row.start : &m, m + 1, sizeof(int));
    post(highs, model->by_row.index, model->by_row.entries, sizeof(int));
    post(highs, integer, n, sizeof(int32_t));
    rb_free(highs->pool, scaled);
    rb_free(highs->pool, integer);
}

rb_highs *rb_highs_start(rb_pool *pool, rb_limits *limits, const rb_model *model, const double *costs,
                         rb_highs_task task)
{
    /* It must not be what takes the job over its limit. */
    const double needed = 2 * (12.0 * model->by_row.entries + 40.0 * (model->columns + model->by_row.lines));
    rb_process *process =
        limits->barred & RB_HIGHS || needed > (double)rb_pool_room(pool) ? NULL : rb_process_start(pool);
    if (!process)
        return NULL;
    rb_highs *highs = RB_NEW(pool, rb_highs, 1);
    *highs = (rb_highs){pool, limits, process, task, unit_of(costs, model->columns)};
    highs->task.offset /= highs->cost_unit;
    highs->task.memory = rb_pool_room(pool);
    highs->task.columns = model->columns;
    highs->task.rows = model->by_row.lines;
    highs->task.entries = model->by_row.entries;
    post_model(highs, model, costs);
    return highs;
}

void rb_highs_give_order(rb_highs *highs, double until, const double *solution)
{
    const rb_highs_order order = {until, rb_pool_room(highs->pool), solution != NULL, 0};
    post(highs, &order, 1, sizeof order);
    post(highs, solution, solution ? highs->task.columns : 0, sizeof(double));
    rb_process_hold(highs->process, false);
}

/* False if no whole report has come. */
static bool read_message(rb_highs *highs, double seconds, rb_highs_message *message)
{
    const size_t n = (size_t)highs->task.columns, m = (size_t)highs->task.rows;
    const rb_highs_report *report = rb_process_peek(highs->process, sizeof *report, seconds);
    if (!report)
        return false;
    const size_t attached = report->news == RB_HIGHS_SOLUTION ? n * sizeof(double)
                            : report->news == RB_HIGHS_BASIS  ? (n + m) * (sizeof(double) + 1)
                                                              : 0;
    report = rb_process_peek(highs->process, sizeof *report + attached, seconds);
    if (!report)
        return false;
    double *values = (double *)(report + 1);
    const bool is_known = report->news >= 0 && report->news < RB_HIGHS_SILENT && !isnan(report->bound);
    *message = (rb_highs_message){is_known ? report->news : RB_HIGHS_FAILED, report->bound * highs->cost_unit,
                                  report->work, values};
    if (report->news == RB_HIGHS_BASIS) {
        for (size_t i = 0; i < m; i++)
            values[n + i] *= highs->cost_unit;
        message->multipliers = values + n;
        message->statuses = (const signed char *)(values + n + m);
    }
    rb_process_consume(highs->process);
    highs->limits->used |= RB_HIGHS;
    return true;
}

rb_highs_message rb_highs_listen(rb_highs *highs, double seconds)
{
    rb_highs_message message;
    for (const double end = rb_now() + seconds; !read_message(highs, rb_min(seconds, 0.01), &message);) {
        if (rb_process_has_ended(highs->process))
            return (rb_highs_message){RB_HIGHS_FAILED, -INFINITY};
        if (rb_now() >= end || rb_time_is_up(highs->limits))
            return (rb_highs_message){RB_HIGHS_SILENT, -INFINITY};
    }
    return message;
}

/* It says nothing while it presolves, or solves its first relaxation. */
double rb_highs_patience(const rb_highs *highs)
{
    const double left = highs->limits->deadline - rb_now();
    return rb_min(5 + 1e-4 * highs->task.entries, rb_max(left / 2, 1));
}

void rb_highs_hold(rb_highs *highs, bool held)
{
    rb_process_hold(highs->process, held);
}
