/* A session with HiGHS, which runs in a child process that ends when the pool closes. It works in turns:
 * each order lets it do so much work, and it reports back. No function here blocks beyond the time limit. */
#ifndef RB_HIGHS_H
#define RB_HIGHS_H

#include "engines/highs/protocol.h"
#include "engines/lp.h"

typedef struct rb_highs rb_highs;

/* process.c */

/* Whether the program robustd-highs exists, and whether it also starts. */
bool rb_highs_is_installed(rb_pool *pool);
bool rb_highs_runs(rb_pool *pool);

/* Sends HiGHS a model, on which it starts at the first order. In `task` the caller sets the offset, the
 * gap, the seed and the flags. NULL if HiGHS is barred, absent or cannot be started. */
rb_highs *rb_highs_start(rb_pool *pool, rb_limits *limits, const rb_model *model, const double *costs,
                         rb_highs_task task);
/* Lets HiGHS run until its total work reaches `until`, which may be infinite. `solution` is a new
 * incumbent for it, or NULL. */
void rb_highs_give_order(rb_highs *highs, double until, const double *solution);

typedef struct {
    rb_highs_news news;
    double bound, work;
    const double *x, *multipliers; /* valid until the next call */
    const signed char *statuses;
} rb_highs_message;

/* Waits up to so many seconds for the next report. A crash is reported as RB_HIGHS_FAILED. */
rb_highs_message rb_highs_listen(rb_highs *highs, double seconds);
/* The seconds of silence after which HiGHS is taken to hang. */
double rb_highs_patience(const rb_highs *highs);

/* Suspends or resumes the process. An order also resumes it. */
void rb_highs_hold(rb_highs *highs, bool held);

#endif
