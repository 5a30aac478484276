/* Shows the host each better solution and bound while the search goes on. */
#include "base/watchdog.h"
#include "driver/driver.h"
#include "problems/tour/tour.h"

#include <math.h>

double rb_resumed_bound(const rb_run *run)
{
    const rb_problem *problem = run->instance.problem;
    const rb_result *resumed = run->instance.options->resumed;
    return resumed && run->on_progress ? rb_sense(problem) * (resumed->best_bound - problem->offset)
                                       : -INFINITY;
}

static void update_snapshot(rb_run *run, double bound, rb_snapshot *snapshot)
{
    if (run->incumbent.value < snapshot->value) {
        /* If memory runs out here, the last solution stays. */
        rb_pool *fresh = rb_pool_open(snapshot->pool);
        const rb_mixture best = rb_best_mixture(run);
        snapshot->mix = rb_mixture_copy(fresh, &best);
        rb_pool_close(snapshot->mix_pool);
        snapshot->mix_pool = fresh;
        snapshot->value = run->incumbent.value;
        snapshot->revision++;
        rb_keep_worst_case(&run->instance.set->shape);
        for (int k = 0; k < run->instance.rows->count; k++)
            rb_keep_worst_case(&run->instance.rows->items[k].set.shape);
        (*rb_watchdog_of(run->pool))->can_fail = true;
    }
    snapshot->bound = rb_max(isfinite(bound) ? bound : -INFINITY, rb_resumed_bound(run));
    snapshot->method = run->method.name;
    snapshot->calls = run->oracle->calls;
    snapshot->engines = run->limits->used | (RB_BUILTIN & ~run->limits->barred);
}

void rb_report_to_host(rb_run *run)
{
    const bool is_trusted =
        !((rb_job_run *)run)->flat_ray.count && !rb_has_unlisted_edges(run->instance.problem);
    if (run->host->snapshot)
        update_snapshot(run, is_trusted ? run->dual.bound : -INFINITY, run->host->snapshot);
    const robustd_monitor *monitor = &run->host->monitor;
    const double own = is_trusted ? rb_max(run->dual.bound, run->dual.external_bound) : -INFINITY,
                 bound = rb_min(rb_max(own, rb_resumed_bound(run)), run->incumbent.value);
    if (monitor->progress)
        monitor->progress(monitor->context, rb_in_users_terms(run, run->incumbent.value),
                          rb_in_users_terms(run, bound));
}
