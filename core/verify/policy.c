/* Walks a policy, and checks that it covers the whole set and uses only what each variable may know. */
#include "verify/policy.h"

#include <stdlib.h>

typedef struct {
    rb_rule_checker *rules;
    const rb_staged_model *staged;
    rb_pool *pool;
    rb_matrix seers; /* per parameter, ascending: the groups that see it */
    int *group_of;   /* per adaptive variable */
    int groups;      /* that have any variable */
} walker;

static int compare_indices(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

static bool sees(const walker *w, int variable, int parameter)
{
    const rb_sparse groups = rb_line(&w->seers, parameter);
    return w->staged->is_adaptive[variable] &&
           bsearch(&w->group_of[variable], groups.index, (size_t)groups.count, sizeof(int), compare_indices);
}

static const char *rule_fault(const walker *w, const rb_rule *rule)
{
    for (int line = 0; line < rule->parameters.count; line++) {
        const int k = rule->parameters.index[line];
        const rb_sparse slope = rb_line(&rule->slopes, line);
        for (int e = 0; e < slope.count; e++)
            if (!sees(w, slope.index[e], k))
                return rb_format(w->pool, "variable %s follows parameter %s, which it does not see",
                                 rb_variable_label(w->pool, w->staged->problem, slope.index[e]),
                                 rb_parameter_label(w->pool, w->staged->parameters, k));
    }
    for (int m = 0; m < rule->multiplier_count; m++)
        for (int e = 0; e < rule->multipliers[m].theta.count; e++)
            if (rule->multipliers[m].theta.value[e] < 0)
                return "a multiplier is negative";
    return rb_stage_fault(w->pool, w->staged, rule->constant, true);
}

static const char *branching_fault(const walker *w, const rb_policy *node, int pieces)
{
    const rb_parameters *parameters = w->staged->parameters;
    if (node->kind == RB_CORNERS && (parameters->set.constraints.lines || !w->staged->sees_everything))
        return "corners cover only a set without constraints, for adaptive variables that see everything";
    if (rb_line(&w->seers, node->parameter).count < w->groups)
        return rb_format(w->pool, "it branches on parameter %s, which not every adaptive variable sees",
                         rb_parameter_label(w->pool, parameters, node->parameter));
    return node->count == pieces
               ? NULL
               : rb_format(w->pool, "parameter %s has %d corners, and the policy has %d",
                           rb_parameter_label(w->pool, parameters, node->parameter), pieces, node->count);
}

static void walk(const walker *w, const rb_policy *node);

static void walk_children(const walker *w, const rb_policy *node)
{
    rb_rule_checker *c = w->rules;
    const int k = node->parameter;
    const rb_exact_move low = c->low[k], high = c->high[k], at = {node->at, 1};
    rb_exact_move from[RB_MOST_CORNERS] = {low, at}, split_to[RB_MOST_CORNERS] = {at, high};
    const int pieces = node->kind == RB_SPLIT ? 2 : rb_corners_of(&w->staged->parameters->set, k, from);
    const rb_exact_move *to = node->kind == RB_SPLIT ? split_to : from;
    c->verdict.fault = branching_fault(w, node, pieces);
    for (int child = 0; child < pieces && !c->verdict.fault; child++) {
        c->low[k] = rb_compare_moves(from[child], low) > 0 ? from[child] : low;
        c->high[k] = rb_compare_moves(to[child], high) < 0 ? to[child] : high;
        walk(w, node->children[child]);
    }
    c->low[k] = low;
    c->high[k] = high;
}

static void walk(const walker *w, const rb_policy *node)
{
    rb_rule_checker *c = w->rules;
    if (rb_is_piece_empty(c))
        return;
    if (!node)
        c->verdict.fault = "a piece of the set has no rule";
    else if (node->kind == RB_RESPONSES)
        c->verdict.fault = "it has a response for each scenario, and the set is not one of scenarios";
    else if (node->kind != RB_RULE && !w->staged->parameters->set.up)
        c->verdict.fault = "it branches, and an ellipsoid takes only one rule";
    else if (node->kind != RB_RULE)
        walk_children(w, node);
    else if (!(c->verdict.fault = rule_fault(w, &node->rule)))
        rb_check_rule(c, &node->rule, NULL);
}

static void check_tree(rb_pool *pool, rb_rule_checker *rules, const rb_policy *root)
{
    const rb_parameters *parameters = rules->staged->parameters;
    walker w = {rules, rules->staged, pool, .group_of = RB_NEW(pool, int, rules->staged->model.columns)};
    rb_matrix seen = {0};
    for (const rb_adaptive_group *group = parameters->groups; seen.lines < parameters->group_count; group++) {
        for (int e = 0; e < group->variables.count; e++)
            w.group_of[group->variables.index[e]] = seen.lines;
        for (int e = 0; group->variables.count && e < group->sees.count; e++)
            rb_matrix_add(pool, &seen, group->sees.index[e], 1);
        rb_matrix_end_line(pool, &seen);
        w.groups += group->variables.count > 0;
    }
    w.seers = rb_transpose(pool, &seen, parameters->count);
    walk(&w, root);
}

typedef struct {
    rb_real cost;
    int scenario;
} outcome;

static int dearer_first(const void *a, const void *b)
{
    return mpq_cmp(((const outcome *)b)->cost.exact, ((const outcome *)a)->cost.exact);
}

/* The worst of the scenarios' costs, or the mean of their tail. Equal probabilities count as 1 each. */
static double objective_of_scenarios(rb_rule_checker *c, const rb_policy *policy)
{
    const rb_parameter_set *set = &c->staged->parameters->set;
    rb_arithmetic *a = c->arithmetic;
    outcome *outcomes = RB_NEW(c->pool, outcome, policy->count);
    rb_calculate(a, true);
    for (int s = 0; s < policy->count; s++)
        outcomes[s] = (outcome){
            rb_cost_of_response(c, policy->responses[s], rb_scenario_values(c->staged->parameters, s)), s};
    qsort(outcomes, (size_t)policy->count, sizeof *outcomes, dearer_first);
    if (set->tail == 0)
        return rb_real_rounded_up(a, outcomes[0].cost);
    rb_real tail = rb_real_of(a, 0), left = rb_real_of(a, 0), total = rb_real_of(a, 0);
    rb_real_add_product(a, &tail, set->tail, set->probabilities ? 1 : policy->count);
    rb_real_add_multiple(a, &left, 1, tail);
    for (const outcome *each = outcomes; each < outcomes + policy->count && rb_real_sign(a, left) > 0;
         each++) {
        const double weight = set->probabilities ? set->probabilities[each->scenario] : 1;
        rb_real_add_multiple(a, &total, weight, each->cost);
        rb_real_add(a, &left, -weight);
        if (rb_real_sign(a, left) < 0)
            rb_real_add_multiple(a, &total, 1, rb_real_product(a, left, each->cost));
    }
    return rb_real_rounded_up(a, rb_real_quotient(a, total, tail));
}

static void check_responses(rb_rule_checker *c, const rb_policy *policy)
{
    const rb_parameters *parameters = c->staged->parameters;
    if (policy->kind != RB_RESPONSES || policy->count != parameters->set.scenario_count) {
        c->verdict.fault = rb_format(c->pool, "it must have a response for each of the %d scenarios",
                                     parameters->set.scenario_count);
        return;
    }
    for (int s = 0; s < policy->count; s++) {
        c->verdict.fault = rb_stage_fault(c->pool, c->staged, policy->responses[s], true);
        if (!c->verdict.fault)
            rb_check_rule(c, &(rb_rule){policy->responses[s]}, rb_scenario_values(parameters, s));
        if (c->verdict.fault) {
            c->verdict.fault = rb_format(c->pool, "in scenario %d, %s", s, c->verdict.fault);
            return;
        }
    }
    c->verdict.guarantee = objective_of_scenarios(c, policy);
}

rb_policy_verdict rb_check_policy(rb_pool *pool, const rb_staged_model *staged, rb_sparse now,
                                  const rb_policy *policy)
{
    rb_pool *scratch = rb_pool_open(pool);
    rb_rule_checker *rules = rb_new_rule_checker(scratch, staged, now);
    rules->verdict.fault = rb_first_stage_fault(scratch, staged, now);
    if (!rules->verdict.fault && staged->parameters->set.kind == RB_SCENARIO_SET)
        check_responses(rules, policy);
    else if (!rules->verdict.fault)
        check_tree(scratch, rules, policy);
    rb_policy_verdict verdict = rules->verdict;
    verdict.fault = verdict.fault ? rb_format(pool, "%s", verdict.fault) : NULL;
    rb_pool_close(scratch);
    return verdict;
}
