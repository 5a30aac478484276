#include "methods/run_callbacks.h"

void rb_update_cutoff(rb_mip_callbacks *callbacks)
{
    const rb_run_callbacks *link = (rb_run_callbacks *)callbacks;
    callbacks->cutoff = link->run->incumbent.value - link->constant;
    callbacks->slack = rb_gap_tolerance(link->run);
}

void rb_offer_found(rb_mip_callbacks *callbacks, rb_sparse x)
{
    rb_offer(((rb_run_callbacks *)callbacks)->run, x);
    rb_update_cutoff(callbacks);
}

static void round_point(rb_mip_callbacks *callbacks, rb_sparse x)
{
    const rb_run_callbacks *link = (rb_run_callbacks *)callbacks;
    rb_offer_answer(link->run, link->costs, (rb_answer){.found = true, .x = x});
    rb_update_cutoff(callbacks);
}

static void raise_bound(rb_mip_callbacks *callbacks, double bound)
{
    const rb_run_callbacks *link = (rb_run_callbacks *)callbacks;
    rb_raise_bound(link->run, bound + link->constant);
    rb_update_cutoff(callbacks);
}

rb_run_callbacks rb_callbacks_for(rb_run *run, const double *costs, double constant)
{
    const rb_algorithms *algorithms = run->instance.problem->algorithms;
    const bool rounds = algorithms->complete ? costs != NULL : algorithms->is_general;
    /* A type's own rounding never fails unless there are side rows, so it makes a neighbourhood search
     * needless. */
    rb_run_callbacks link = {{.best = rounds && !algorithms->is_general ? NULL : &run->incumbent.x,
                              .cut_pool = &run->oracle->cut_pool,
                              .found = rb_offer_found,
                              .guide = rounds ? round_point : NULL,
                              .is_guide_weak = !algorithms->complete,
                              .bounded = raise_bound},
                             run,
                             costs,
                             constant};
    rb_update_cutoff(&link.mip);
    return link;
}
