/* A policy says what the adaptive variables do in every case, and so is the certificate of a job with
 * parameters. docs/parameters.md defines it, and verify/policy.h checks it. */
#ifndef RB_POLICY_H
#define RB_POLICY_H

#include "parameters/staged_model.h"

/* The multipliers of the set's constraints, for the upper (1) or the lower (-1) side of one form. */
typedef struct {
    int form, sign;
    rb_sparse theta;
} rb_side_multipliers;

/* An affine rule: the adaptive variables are constant + Σ move·slope. */
typedef struct {
    rb_sparse constant;
    rb_indices parameters;
    rb_matrix slopes; /* a line for each of those */
    int multiplier_count;
    rb_side_multipliers *multipliers;
} rb_rule;

typedef enum {
    RB_RULE,
    RB_SPLIT,     /* two children: for moves of the parameter up to `at`, and from there on */
    RB_CORNERS,   /* a child for each of rb_corners_of */
    RB_RESPONSES, /* a vector of the adaptive variables for each scenario */
} rb_policy_kind;

typedef struct rb_policy {
    rb_policy_kind kind;
    rb_rule rule;
    int parameter;
    double at;
    int count;
    const struct rb_policy **children; /* NULL for a piece of the set that is empty */
    rb_sparse *responses;
} rb_policy;

/* A move of exactly share·unit, which may be no double. */
typedef struct {
    double share, unit;
} rb_exact_move;

enum { RB_MOST_CORNERS = 5 };
/* Fills in the distinct moves, ascending, that the parameter can have at a vertex of a box or a budget, and
 * returns their number. */
int rb_corners_of(const rb_parameter_set *set, int parameter, rb_exact_move *corners);

/* Whether the policy, which may be NULL, is the one rule that the job asks for. */
static inline bool rb_is_one_rule(const rb_staged_model *staged, const rb_policy *policy)
{
    return policy && policy->kind == RB_RULE && staged->parameters->set.kind != RB_SCENARIO_SET &&
           !rb_is_exact_recourse(staged);
}

/* The dense point that the rule gives for these moves, with the variables that are decided now. */
double *rb_apply_rule(rb_pool *pool, const rb_staged_model *staged, rb_sparse now, const rb_rule *rule,
                      const double *moves);
/* The derivative of a form's value by each move, under the rule. */
double *rb_gradient_under(rb_pool *pool, const rb_staged_model *staged, rb_sparse now, const rb_rule *rule,
                          int f);

#endif
