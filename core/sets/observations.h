/* A history: observed costs, from which a set is yet to be fitted. */
#ifndef RB_OBSERVATIONS_H
#define RB_OBSERVATIONS_H

#include "sets/set.h"

typedef enum { RB_FIT_AUTO, RB_FIT_BUDGET, RB_FIT_ELLIPSOID, RB_FIT_SCENARIOS, RB_FITS } rb_fit;

typedef struct rb_observations {
    int count, variables;
    double *observations; /* `count` cost vectors, with NaN where a cost is missing */
    const char **labels;  /* per observation, or NULL */
    const char *unit;     /* of the costs, for people; or NULL */
    rb_indices stated;    /* variables that had none, and were given the problem's cost */
    double confidence;
    rb_fit fit;
    bool holds_out_last;
} rb_observations;

static inline double *rb_observation(const rb_observations *past, int t)
{
    return past->observations + (size_t)t * (size_t)past->variables;
}

extern const char *const rb_fit_names[RB_FITS], *const rb_held_out_names[2];
/* With the default settings, and every cost missing. */
rb_observations *rb_new_observations(rb_pool *pool, int count, int variables);
/* Sets the two options from their names. NULL leaves one as it is. */
void rb_set_fit(rb_pool *pool, rb_observations *past, const char *fit, const char *held_out);
/* A prepared set that holds these observations, and stands in until a real one is fitted. */
rb_set rb_history_set(rb_pool *pool, const rb_problem *problem, rb_observations *past);

typedef struct {
    rb_indices fitting;  /* in an order whose stretches are the folds of a cross-validation */
    rb_indices held_out; /* ascending */
} rb_holdout_split;

/* The fewest held-out observations that give a promise. */
double rb_needed_for_promise(double confidence);
int rb_count_held_out(const rb_observations *past);
rb_holdout_split rb_split_observations(rb_pool *pool, const rb_observations *past, uint64_t seed);

#endif
