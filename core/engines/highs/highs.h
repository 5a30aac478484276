/* HiGHS, in a process of its own that ends with the pool. Nothing here waits without watching the clock. */
#ifndef RB_HIGHS_H
#define RB_HIGHS_H

#include "engines/highs/protocol.h"
#include "engines/lp.h"

typedef struct rb_highs rb_highs;

/* process.c. Whether its program is installed, and whether that also runs. */
bool rb_highs_is_installed(rb_pool *pool);
bool rb_highs_runs(rb_pool *pool);

/* Of the task, the caller fills in the offset, the gap, the seed and the choices. It starts to work at the
 * first order. NULL if it is barred or absent, or cannot be started. */
rb_highs *rb_highs_start(rb_pool *pool, rb_limits *limits, const rb_model *model, const double *costs,
                         rb_highs_task task);
/* Lets it work until it has done this much in all; for ever if that is infinite. `solution` may be NULL. */
void rb_highs_give_order(rb_highs *highs, double until, const double *solution);

typedef struct {
    rb_highs_news news;
    double bound, work;
    const double *x, *multipliers; /* valid until the next call */
    const signed char *statuses;
} rb_highs_message;

/* Its next report, within so many seconds. A crash is news of a failure. */
rb_highs_message rb_highs_listen(rb_highs *highs, double seconds);
/* How long it may be silent before it is taken to hang. */
double rb_highs_patience(const rb_highs *highs);

/* Stops it where it is, or lets it go on, as an order also does. */
void rb_highs_hold(rb_highs *highs, bool held);

#endif
