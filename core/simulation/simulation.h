/* Samples, and what a plan costs on them. Nothing here needs a solver, so the checker can do it all again. */
#ifndef RB_SIMULATION_H
#define RB_SIMULATION_H

#include "job.h"

/* sampler.c */

/* A sample is one vector. With parameters it holds their moves. Otherwise it has a block for the costs, and
 * in a draw one for each uncertain row. A draw depends only on the seed, the sample's number and the
 * coordinate. */
typedef struct rb_sampler rb_sampler;

/* `asked` has a simulation, and `job` is the one that was answered for it. */
rb_sampler *rb_new_sampler(rb_pool *pool, const rb_job *asked, const rb_job *job);
/* For another thread, once all gradients have been added. */
rb_sampler *rb_copy_of_sampler(rb_pool *pool, const rb_sampler *sampler);
int rb_count_samples(const rb_job *asked);
/* What x costs is constant + gradient·sample, in the job's sense. Adds the gradient to the matrix's open
 * line, and gives the constant. Only coordinates that some gradient has are drawn. */
double rb_add_cost_gradient(rb_pool *pool, rb_sampler *sampler, rb_sparse x, rb_matrix *gradients);
/* The same for how far uncertain row k moves from its usual activity at the dense x. */
void rb_add_row_gradient(rb_pool *pool, rb_sampler *sampler, int k, const double *x, rb_matrix *gradients);
/* It is valid until the next call. */
const double *rb_sample_at(rb_sampler *sampler, int number);

/* assumption.c: what the samples take for granted, in a sentence or three; NULL if they are all the user's.
 */
const char *rb_assumption_of(rb_pool *pool, const rb_job *asked, const rb_job *job);

/* outcomes.c */

/* A plan whose value, and whose rows' activities, are affine in the sample. */
typedef struct {
    rb_matrix gradients; /* the value's, and then each row's */
    double *constants;
    rb_interval *sides;
    int *rows; /* as rb_outcomes counts them */
} rb_affine_plan;

rb_affine_plan rb_affine_plan_of_solution(rb_pool *pool, rb_sampler *sampler, const rb_job *job, rb_sparse x);
rb_affine_plan rb_affine_plan_of_rule(rb_pool *pool, const rb_staged_model *staged, rb_sparse now,
                                      const rb_rule *rule);
/* Its value; or NaN if it breaks rows, each of which then gains 1 in the dense `breaks`. */
double rb_value_in_sample(const rb_affine_plan *plan, const double *sample, double *breaks);
/* The length of `breaks`. */
int rb_count_breakable(const rb_job *job);
/* Whether some adaptive variable sees every parameter, and so is solved for anew in each sample. */
bool rb_responds_anew(const rb_staged_model *staged);

enum { RB_QUANTILES = 11 };
extern const double rb_quantile_levels[RB_QUANTILES];

/* The mean and the quantiles are of the samples that break no row; NaN if there are none. */
typedef struct {
    double broken, mean, quantiles[RB_QUANTILES];
} rb_summary;
rb_summary rb_summary_of(rb_pool *pool, const double *values, int count);

#endif
