/* From past costs to an uncertainty set: which observations to learn from, the sets that they suggest, and
 * the trials that choose among those. */
#ifndef RB_HISTORY_H
#define RB_HISTORY_H

#include "methods/method.h"

#include <math.h>

/* sample.c */

/* What some of the observations say of each cost. */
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
/* On the k-th of its days; 0 where the cost is missing. Their squares sum to the variance. */
static inline double rb_residual(const rb_sample *sample, int k, int variable)
{
    const double cost = rb_observation(sample->past, sample->days.index[k])[variable];
    return isnan(cost) ? 0 : (cost - sample->problem.costs[variable]) * sample->weights[variable];
}

/* families.c */

enum { RB_FAMILIES = 5, RB_MOST_SIZES = 4 };

typedef struct {
    const char *name;
    rb_fit family;
    double no_size; /* at which the set holds the mean alone */
    rb_set (*build)(rb_pool *pool, const rb_sample *sample);
    /* Those worth trying, from the least cautious on. `used` is how many variables a solution has. */
    int (*sizes)(double confidence, int used, double *sizes);
    const char *description; /* with %g for the size */
} rb_set_family;

/* Those that the job's `fit` and method and these engines allow; refuses the job if there are none. */
int rb_usable_families(rb_pool *pool, const rb_job *job, unsigned barred, const rb_set_family **families);
rb_set rb_fitted_set(rb_pool *pool, const rb_sample *sample, const rb_set_family *family, double size);

/* trials.c */

enum { RB_FOLDS = 5 };

typedef struct {
    const rb_set_family *family;
    double size;
    double bad_day;              /* in the minimizing sense; NaN until a fold is done */
    int unsolved;                /* the trials that ended well short of their gap */
    rb_sparse answers[RB_FOLDS]; /* of the folds that are done */
} rb_candidate;

typedef struct {
    int count, best;
    bool passes_over;         /* one that leads the `best` by little, and is hard to solve */
    rb_candidate *candidates; /* the first has no uncertainty */
    int folds, folds_done;
    bool is_hurried; /* the clock, not its ration of work, ended some trial */
    long calls;      /* of the oracle */
} rb_cross_validation;

/* Cross-validates until the clock's deadline. `plain` is a solution that is good for the mean. */
rb_cross_validation rb_try_sets(rb_pool *pool, const rb_job *job, rb_indices fitting, rb_sparse plain,
                                rb_limits *limits);
const char *rb_explain_choice(rb_pool *pool, const rb_problem *problem, const rb_cross_validation *validation,
                              int days);

/* doubts.c */

/* Refuses observations that cannot be used, and warns of those that look odd. */
void rb_review_observations(rb_pool *pool, rb_job *job);
/* Of what weakens the promise of this result. */
void rb_warn_of_fit(rb_pool *pool, const rb_sample *sample, rb_result *result);

/* solve.c: solves a job whose set is a history. The fitted set lives in `pool`, and so outlasts a search
 * that runs out of memory in `search_pool`. */
rb_result *rb_solve_history(rb_pool *pool, rb_pool *search_pool, const rb_job *job, const rb_host *host);

#endif
