/* Holds a result against its job. Calls no solver and no method. */
#ifndef RB_VERIFY_H
#define RB_VERIFY_H

#include "job.h"

typedef struct {
    const char *name;
    bool passed;
    const char *detail; /* what was checked, or what is wrong, in words */
} rb_check;

typedef struct {
    bool valid;
    int count;
    rb_check *checks;
    /* The fields that were neither shown true nor false, as JSON pointers into the result. */
    int unchecked_count;
    const char **unchecked;
} rb_verdict;

/* Both copy their strings. */
void rb_add_check(rb_pool *pool, rb_verdict *verdict, rb_check check);
void rb_add_unchecked(rb_pool *pool, rb_verdict *verdict, const char *pointer);

/* The result's vectors have distinct indices, all in range, and its numbers are finite. */
rb_verdict rb_verify(rb_pool *pool, const rb_job *job, const rb_result *result);
/* Fails, as with a fault of our own, unless it is valid. */
void rb_require_valid(rb_pool *pool, const rb_job *job, const rb_result *result);

/* Whether the certificate's bound is as near to the worst case as the checker asks. */
bool rb_is_certificate_tight(rb_pool *pool, const rb_set *set, const rb_result *result);

/* Where multipliers must cancel an exposure, their last digit can be worth more than that. */
static inline bool rb_may_be_loose(const rb_set *set)
{
    return set->shape.has_ellipsoid && !set->shape.two_sided;
}

/* The better of the bounds that a valid result's relaxation and proof have, in the job's own sense; NaN for a
 * user's own problem. */
double rb_bound_proved_by(const rb_problem *problem, const rb_result *result);
/* Whether to suggest the option: it was not given, and a proof could reach the answer. */
bool rb_would_a_proof_help(const rb_problem *problem, const rb_options *options, const rb_result *result);

/* backtest.c */
/* What x would have cost on each of these days. A missing cost is the problem's. */
double *rb_values_on(rb_pool *pool, const rb_problem *problem, const rb_observations *past, rb_indices days,
                     rb_sparse x);
/* The ⌈(count + 1)·confidence⌉-th best of the values; NaN if there are too few. */
double rb_promise_of(rb_pool *pool, const rb_problem *problem, const double *values, int count,
                     double confidence);
/* Fills in the values and the promise, for the result's solution and the fit's plain plan. */
void rb_backtest(rb_pool *pool, const rb_observations *past, const rb_result *result, rb_fitted *fitted);
/* The result has a history and a solution. */
rb_check rb_check_backtest(rb_pool *pool, const rb_job *asked, const rb_result *result);

/* scenario.c: why it is not in the set, to 1e-9; or NULL. */
const char *rb_scenario_fault(rb_pool *pool, const rb_set *set, rb_sparse scenario);
/* For one without a fault: the greatest share that it takes of the radius, of a constraint's limit, or of a
 * deviation that it exceeds. Infinite for a coarse set, which may hold more than the job's. */
double rb_scenario_load(rb_pool *pool, const rb_set *set, rb_sparse scenario);

/* proved_bound.c: what the relaxation's multipliers prove under its scenario. */
typedef struct {
    /* In the minimizing sense, with the offset, rounded down. NaN for a user's own problem, whose oracle
     * cannot be checked. */
    double bound;
    double residue; /* the largest reduced cost that had to count as 0 (rb_counts_as_zero) */
} rb_relaxed_bound;
rb_relaxed_bound rb_proved_bound(rb_pool *pool, const rb_problem *problem, const rb_set *set,
                                 rb_sparse scenario, rb_sparse multipliers);

/* refutation.c: whether these multipliers of the rows show, exactly, that no point within the bounds meets
 * the rows, even with each side further out by 1e-9·max(1, |side|). */
bool rb_refutes(rb_pool *pool, const rb_model *model, const double *multipliers);

#endif
