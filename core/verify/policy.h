/* Checks a policy: that every form holds in every case of the set, and what the objective is at most. Sums
 * are made in doubles with a bound on their error, and again in rationals wherever that leaves a doubt. */
#ifndef RB_VERIFY_POLICY_H
#define RB_VERIFY_POLICY_H

#include "parameters/policy.h"
#include "verify/real.h"

/* The limits on a policy: its nodes and numbers, the depth of its tree, and the operations that checking it
 * takes. */
static const double RB_POLICY_SIZE = 2e7, RB_POLICY_WORK = 4e9;
enum { RB_POLICY_DEPTH = 200 };

typedef struct {
    const char *fault; /* or NULL */
    int broken_form;   /* if that is the fault; else -1 */
    double guarantee;  /* no case costs more; minimizing, with the offset, and rounded up */
} rb_policy_verdict;

/* policy.c: `now` holds the variables that are decided now. */
rb_policy_verdict rb_check_policy(rb_pool *pool, const rb_staged_model *staged, rb_sparse now,
                                  const rb_policy *policy);

/* rule.c: one rule at a time, over a piece of the set. */
typedef struct {
    rb_pool *pool;
    const rb_staged_model *staged;
    rb_sparse now;
    rb_exact_move *low, *high; /* the piece's bounds on each move, which the caller narrows */
    rb_policy_verdict verdict; /* of all rules so far */
    rb_arithmetic *arithmetic;
    rb_indices forms; /* those of the second stage */

    const rb_rule *rule;
    double *x;
    rb_matrix slopes; /* by variable */
    rb_real *gradient, budget_left;
    int *stamps, stamp; /* a parameter whose stamp is the present one has a gradient */
    rb_indices moved;
} rb_rule_checker;

rb_rule_checker *rb_new_rule_checker(rb_pool *pool, const rb_staged_model *staged, rb_sparse now);
/* -1, 0 or 1, as a is below, at or above b. */
int rb_compare_moves(rb_exact_move a, rb_exact_move b);
/* Whether the piece's bounds cross, or alone spend more than the budget. */
bool rb_is_piece_empty(rb_rule_checker *checker);
/* Adds what the rule shows over the piece to the verdict. Under scenarios the piece is one of them, whose
 * values are given; otherwise those are NULL. */
void rb_check_rule(rb_rule_checker *checker, const rb_rule *rule, const double *scenario);
/* What the response costs in that scenario, as a number of the present calculation. */
rb_real rb_cost_of_response(rb_rule_checker *checker, rb_sparse response, const double *scenario);

#endif
