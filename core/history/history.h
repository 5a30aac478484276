/* From past costs to an uncertainty set: statistics of the observations, the families of sets that they
 * suggest, and the cross-validation that chooses among those. docs/history.md describes the method. */
#ifndef RB_HISTORY_H
#define RB_HISTORY_H

#include "methods/method.h"

#include <math.h>

/* sample.c */

/* The mean and spread of each cost, over a subset of the observations ("days"). */
typedef struct {
    const rb_observations *past;
    rb_indices days;
    rb_problem problem; /* with the means as its costs */
    int *seen;          /* per variable: how many of the days have it */
    double *std_dev;
    double *weights; /* per variable: 1 / √(seen - 1) */
} rb_sample;

rb_sample rb_sample_of(rb_pool *pool, const rb_problem *problem, const rb_observations *past,
                       rb_indices days);
/* The variable's weighted distance from its mean on the sample's k-th day; 0 if the cost is missing. The
 * squares over all days sum to the variance. */
static inline double rb_residual(const rb_sample *sample, int k, int variable)
{
    const double cost = rb_observation(sample->past, sample->days.index[k])[variable];
    return isnan(cost) ? 0 : (cost - sample->problem.costs[variable]) * sample->weights[variable];
}

/* families.c */

enum { RB_FAMILIES = 5, RB_MOST_SIZES = 4 };

/* Sets of one shape that differ in a size parameter, such as Γ or the radius. */
typedef struct {
    const char *name;
    rb_fit family;
    double no_size; /* at which the set holds the mean alone */
    rb_set (*build)(rb_pool *pool, const rb_sample *sample);
    /* Fills in the sizes worth trying, from the least cautious on, and returns their number. `used` is how
     * many variables a solution has. */
    int (*sizes)(double confidence, int used, double *sizes);
    const char *description; /* with %g for the size */
} rb_set_family;

/* The value to so many significant digits. */
double rb_to_digits(double value, int digits);
/* The quantile of the standard normal distribution, but at least 0.5. */
double rb_normal_quantile(double confidence);
/* Lists the families that the job's `fit`, its method and the engines allow, and returns their number.
 * Refuses the job if there are none. */
int rb_usable_families(rb_pool *pool, const rb_job *job, unsigned barred, const rb_set_family **families);
rb_set rb_fitted_set(rb_pool *pool, const rb_sample *sample, const rb_set_family *family, double size);

/* cross_validation.c */

enum { RB_FOLDS = 5 };

typedef struct {
    const rb_set_family *family;
    double size;
    double bad_day; /* the cost's quantile on unseen days, minimizing; NaN until a fold is done */
    int unsolved;   /* the trials that ended well short of their gap */
    rb_sparse answers[RB_FOLDS]; /* of the folds that are done */
} rb_candidate;

typedef struct {
    int count, best;
    bool passes_over;         /* another candidate scored slightly better, but is hard to solve */
    rb_candidate *candidates; /* the first has no uncertainty */
    int folds, folds_done;
    bool is_hurried; /* some trial hit the deadline, so the choice may not repeat */
    long calls;      /* of the oracle */
} rb_cross_validation;

/* Cross-validates the candidates on the `fitting` days, within the limits. `plain` is a good solution for
 * the mean costs. */
rb_cross_validation rb_try_sets(rb_pool *pool, const rb_job *job, rb_indices fitting, rb_sparse plain,
                                rb_limits *limits);
const char *rb_explain_choice(rb_pool *pool, const rb_problem *problem, const rb_cross_validation *validation,
                              int days);

/* data_warnings.c */

/* Refuses observations that cannot be used, and warns of those that look odd. */
void rb_review_observations(rb_pool *pool, rb_job *job);
/* Warns if they are too few for a promise. */
void rb_warn_of_too_few(rb_pool *pool, const rb_observations *past, rb_warnings *warnings);
/* Warns of anything that weakens this result's promise. */
void rb_warn_of_fit(rb_pool *pool, const rb_sample *sample, rb_result *result);

/* solve.c: solves a job whose set is a history. The fitted set lives in `pool`, and so outlasts a search
 * that runs out of memory in `search_pool`. */
rb_result *rb_solve_history(rb_pool *pool, rb_pool *search_pool, const rb_job *job, const rb_host *host);

#endif
