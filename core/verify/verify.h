/* The checker: verifies a result against its job. It calls no solver and no method. */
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

/* Where a result lies within another: how the names of its checks start, and its JSON pointer. */
typedef struct {
    const char *prefix, *place;
    bool is_alternative; /* and so has no relaxation */
} rb_entry;

/* Both copy their strings. */
void rb_add_check(rb_pool *pool, rb_verdict *verdict, rb_check check);
void rb_add_unchecked(rb_pool *pool, rb_verdict *verdict, const char *pointer);

/* Runs every check. The caller has ensured that the result's vectors have distinct indices in range, and
 * that its numbers are finite. */
rb_verdict rb_verify(rb_pool *pool, const rb_job *job, const rb_result *result);
/* Fails with RB_INTERNAL unless all that the result claims is valid. It need not have a solution. */
void rb_require_valid(rb_pool *pool, const rb_job *job, const rb_result *result);

/* Whether the certificate's bound is as near to the worst case as the checker asks. */
bool rb_is_certificate_tight(rb_pool *pool, const rb_set *set, const rb_result *result);

/* Whether a certificate over this set may be marked `loose`. Its multipliers must cancel large terms, so
 * their last digit can be worth more than the checker's tolerance. */
static inline bool rb_may_be_loose(const rb_set *set)
{
    return set->shape.has_ellipsoid && !set->shape.two_sided;
}

/* The better of the bounds that a valid result's relaxation and proof have, in the job's own sense; NaN for a
 * user's own problem. */
double rb_bound_proved_by(const rb_problem *problem, const rb_result *result);
/* Whether to suggest the option `proof`: it was not set, and a proof could show the answer to be optimal. */
bool rb_would_a_proof_help(const rb_problem *problem, const rb_options *options, const rb_result *result);

/* gap.c: why the status, the gap and the best bound do not agree with the worst case, to within `near`; or
 * NULL. */
const char *rb_gap_fault(rb_pool *pool, const rb_problem *problem, const rb_options *options, double near,
                         const rb_result *result);

/* plan.c: adds the checks of a result for a job with parameters. */
void rb_verify_plan(rb_pool *pool, const rb_job *job, const rb_result *result, rb_entry entry,
                    rb_verdict *verdict);

/* answers.c */

/* Why the alternatives are not distinct and in order; NULL if they are. */
const char *rb_order_fault(rb_pool *pool, const rb_job *asked, const rb_result *result);
/* These add the checks of a result that has such an answer. */
void rb_verify_simulation(rb_pool *pool, const rb_job *asked, const rb_result *result, rb_verdict *verdict);
void rb_verify_sensitivity(rb_pool *pool, const rb_job *job, const rb_result *result, rb_verdict *verdict);

/* backtest.c */
/* What x would have cost on each of these days. A missing cost is the problem's. */
double *rb_values_on(rb_pool *pool, const rb_problem *problem, const rb_observations *past, rb_indices days,
                     rb_sparse x);
/* The same for the result of a job with parameters. Without `responses`, one for each day, it follows its
 * rule. A day on which a row breaks is infinitely bad. */
double *rb_values_of_plan_on(rb_pool *pool, const rb_job *job, const rb_result *result,
                             const rb_observations *past, rb_indices days, const rb_sparse *responses);
/* The conformal quantile: the ⌈(count + 1)·confidence⌉-th best of the values. NaN if there are too few. */
double rb_promise_of(rb_pool *pool, const rb_problem *problem, const double *values, int count,
                     double confidence);
/* Fills in the values and the promise, for the result's solution and the fit's plain plan. */
void rb_backtest(rb_pool *pool, const rb_observations *past, const rb_result *result, rb_fitted *fitted);
/* Recomputes the backtest of a result that has a history and a solution. */
rb_check rb_check_backtest(rb_pool *pool, const rb_job *asked, const rb_result *result);

/* scenario.c */

/* Why the scenario is not in the set, to a tolerance of 1e-9; NULL if it is. */
const char *rb_scenario_fault(rb_pool *pool, const rb_set *set, rb_sparse scenario);
/* For a scenario without a fault: the largest share that it uses of the radius, of a constraint's limit,
 * or of a deviation that it exceeds. Dividing by a load above 1 puts it exactly inside. Infinite for a
 * coarse set, which may be larger than the job's. */
double rb_scenario_load(rb_pool *pool, const rb_set *set, rb_sparse scenario);

/* proved_bound.c */

/* The bound that the relaxation's multipliers prove under its scenario. */
typedef struct {
    /* In the minimizing sense, with the offset, rounded down. NaN for a user's own problem, whose oracle
     * cannot be checked. */
    double bound;
    double residue; /* the largest reduced cost that had to count as 0 (rb_counts_as_zero) */
} rb_relaxed_bound;
rb_relaxed_bound rb_proved_bound(rb_pool *pool, const rb_problem *problem, const rb_set *set,
                                 rb_sparse scenario, rb_sparse multipliers, const rb_matrix *subtours);

/* refutation.c */

/* Whether these Farkas multipliers prove, exactly, that no point within the bounds meets the rows, even
 * with each side relaxed by 1e-9·max(1, |side|). */
bool rb_refutes(rb_pool *pool, const rb_model *model, const double *multipliers);

#endif
