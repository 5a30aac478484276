/* With its integer variables held, a job is convex. Its best worst case is then a function of the job's
 * numbers that has a slope on either side, and these are the prices. Values minimize. */
#ifndef RB_SENSITIVITY_H
#define RB_SENSITIVITY_H

#include "questions/questions.h"

typedef struct {
    rb_inquiry *inquiry;
    rb_job job; /* with the integer variables and the logical conditions held; more rows may follow its own */
    bool is_rigid; /* nothing is left to decide, and the job is as it was */
    const rb_result *best;
    double value, error;   /* of that, and how far from the optimum it may be */
    int steps, steps_done; /* of the whole question, for its progress */
} rb_held_job;

/* held_job.c */

rb_held_job rb_hold_integers(rb_inquiry *inquiry);
/* The best worst case of a job that is derived from the held one: infinite if it has no plan, and NaN if the
 * search did not tell. Adds to `error` how far off it may be. */
double rb_value_of(rb_held_job *held, const rb_job *variant, double *error);

/* The held job with some number moved by a step. */
typedef rb_job rb_variation(rb_pool *pool, const rb_held_job *held, const void *context, double step);
/* Its slopes, by differences, in the job's own sense. `scale` is the size of the number, which can fall by no
 * more than `room`. False if they could not be told. */
bool rb_find_slopes(rb_held_job *held, rb_variation *vary, const void *context, double scale, double room,
                    rb_price *price);
/* From slopes that minimize, of which an infinite one leaves no plan. They count as one within the tolerance.
 */
rb_price rb_price_of(const rb_job *job, double up, double down, double tolerance);

/* prices.c and drivers.c: these are false if some figures are missing. */
bool rb_price_rows_of(rb_held_job *held, rb_sensitivity *sensitivity);
bool rb_find_drivers(rb_held_job *held, rb_sensitivity *sensitivity);

#endif
