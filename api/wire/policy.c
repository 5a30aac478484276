/* A policy as JSON. The reader refuses one that is larger than the checker takes. */
#include "verify/policy.h"
#include "wire/wire.h"

static const char *const SIDES[] = {"lower", "upper"};

static void write_multipliers(rb_text *text, const rb_job *job, const rb_side_multipliers *each)
{
    const int objective = job->problem.model.by_row.lines;
    rb_put(text, "{");
    if (each->form != objective) {
        rb_put_number_field(text, each->form < objective ? "row" : "variable",
                            each->form < objective ? each->form : each->form - objective - 1);
        rb_put_string_field(text, "side", SIDES[each->sign > 0]);
    }
    rb_write_vector(text, "theta", each->theta);
    rb_put(text, "}");
}

static void write_rule(rb_text *text, const rb_job *job, const rb_rule *rule)
{
    if (rule->constant.count)
        rb_write_vector(text, "constant", rule->constant);
    for (int line = 0; line < rule->parameters.count; line++) {
        rb_put(text, line ? "" : text->data[text->length - 1] == '{' ? "\"slopes\":[" : ",\"slopes\":[");
        rb_open_vector(text, NULL, rb_line(&rule->slopes, line));
        rb_put_number_field(text, "parameter", rule->parameters.index[line]);
        rb_put(text, line + 1 < rule->parameters.count ? "}" : "}]");
    }
    for (int m = 0; m < rule->multiplier_count; m++) {
        rb_put_key(text, m ? NULL : "multipliers");
        rb_put(text, m ? "" : "[");
        write_multipliers(text, job, &rule->multipliers[m]);
        rb_put(text, m + 1 < rule->multiplier_count ? "" : "]");
    }
}

void rb_write_responses(rb_text *text, const char *key, const rb_sparse *responses, int count)
{
    rb_put_key(text, key);
    rb_put(text, "[");
    for (int s = 0; s < count; s++)
        rb_write_vector(text, NULL, responses[s]);
    rb_put(text, "]");
}

void rb_write_policy(rb_text *text, const rb_job *job, const rb_policy *policy)
{
    rb_put(text, policy ? "{" : "null");
    if (!policy)
        return;
    if (policy->kind == RB_RULE)
        write_rule(text, job, &policy->rule);
    else if (policy->kind == RB_RESPONSES)
        rb_write_responses(text, "scenarios", policy->responses, policy->count);
    else
        rb_put_number_field(text, "parameter", policy->parameter);
    if (policy->kind == RB_SPLIT)
        rb_put_number_field(text, "at", policy->at);
    for (int c = 0; policy->children && c < policy->count; c++) {
        rb_put(text, policy->kind == RB_SPLIT ? (c ? ",\"above\":" : ",\"below\":")
                     : c                      ? ","
                                              : ",\"corners\":[");
        rb_write_policy(text, job, policy->children[c]);
    }
    rb_put(text, policy->kind == RB_CORNERS ? "]}" : "}");
}

typedef struct {
    rb_pool *pool;
    const rb_job *job;
    double size;
    /* Per parameter, and per side of a form: the number of the last rule that had it. */
    int *sloped_in, *priced_in, rules;
} reader;

static void count_entries(reader *r, const rb_json *value, int entries)
{
    if ((r->size += 1 + entries) > RB_POLICY_SIZE)
        rb_json_fail(value, "a policy may have up to %.0f nodes and numbers", RB_POLICY_SIZE);
}

static rb_sparse read_vector(reader *r, const rb_json *value, int size, const char *things)
{
    const rb_sparse vector =
        rb_json_given(value) ? rb_json_vector(r->pool, value, size, things) : (rb_sparse){0};
    count_entries(r, value, vector.count);
    for (int e = 0; e < vector.count; e++)
        if (fabs(vector.value[e]) > RB_LARGEST_NUMBER)
            rb_json_fail(value, "%s", rb_number_fault(r->pool, vector.value[e], -INFINITY));
    return vector;
}

static rb_side_multipliers read_multipliers(reader *r, const rb_json *value)
{
    const rb_problem *problem = &r->job->problem;
    const int objective = problem->model.by_row.lines;
    const bool has_row = rb_json_member(value, "row").kind,
               has_variable = rb_json_member(value, "variable").kind;
    rb_json_allow(value, has_row ? "row side theta" : has_variable ? "variable side theta" : "theta");
    rb_side_multipliers each = {objective, 1};
    if (has_row || has_variable) {
        const rb_json side = rb_json_required(value, "side");
        each.form = has_row
                        ? rb_read_index_at(r->pool, value, "row", objective)
                        : objective + 1 + rb_read_index_at(r->pool, value, "variable", problem->variables);
        each.sign = rb_json_choice(&side, SIDES, RB_COUNT(SIDES)) ? 1 : -1;
    }
    int *last = &r->priced_in[2 * each.form + (each.sign > 0)];
    if (*last == r->rules)
        rb_json_fail(value, "this side has multipliers already");
    *last = r->rules;
    const rb_json theta = rb_json_required(value, "theta");
    each.theta = read_vector(r, &theta, r->job->parameters->set.constraints.lines, "constraints");
    return each;
}

static rb_rule read_rule(reader *r, const rb_json *value)
{
    const int n = r->job->problem.variables;
    rb_json_allow(value, "constant slopes multipliers");
    const rb_json constant = rb_json_member(value, "constant"), slopes = rb_json_member(value, "slopes"),
                  multipliers = rb_json_member(value, "multipliers");
    rb_rule rule = {read_vector(r, &constant, n, "variables")};
    r->rules++;
    for (int line = 0; rb_json_given(&slopes) && line < rb_json_length(&slopes); line++) {
        const rb_json item = rb_json_item(&slopes, line);
        rb_json_allow(&item, "parameter indices values");
        const int k = rb_read_index_at(r->pool, &item, "parameter", r->job->parameters->count);
        if (r->sloped_in[k] == r->rules)
            rb_json_fail(&item, "parameter %d has slopes already", k);
        r->sloped_in[k] = r->rules;
        rb_add_index(r->pool, &rule.parameters, k);
        const rb_sparse slope = read_vector(r, &item, n, "variables");
        rb_matrix_add_line(r->pool, &rule.slopes, slope);
        rb_free(r->pool, slope.index);
        rb_free(r->pool, slope.value);
    }
    for (; rb_json_given(&multipliers) && rule.multiplier_count < rb_json_length(&multipliers);
         rule.multiplier_count++) {
        const rb_json item = rb_json_item(&multipliers, rule.multiplier_count);
        RB_RESERVE(r->pool, rule.multipliers, rule.multiplier_count);
        rule.multipliers[rule.multiplier_count] = read_multipliers(r, &item);
    }
    return rule;
}

static rb_sparse *read_responses(reader *r, const rb_json *list)
{
    rb_sparse *responses = RB_NEW(r->pool, rb_sparse, rb_json_length(list));
    for (int s = 0; s < list->count; s++) {
        const rb_json item = rb_json_item(list, s);
        responses[s] = read_vector(r, &item, r->job->problem.variables, "variables");
    }
    return responses;
}

rb_sparse *rb_read_responses(rb_pool *pool, const rb_job *job, const rb_json *list)
{
    return read_responses(&(reader){pool, job}, list);
}

static const rb_policy *read_node(reader *r, const rb_json *value, int depth)
{
    count_entries(r, value, 0);
    if (value->kind == RB_JSON_NULL || value->is_null)
        return NULL;
    if (depth > RB_POLICY_DEPTH)
        rb_json_fail(value, "a policy may branch up to %d times on the way to a rule", RB_POLICY_DEPTH);
    rb_policy *node = RB_NEW(r->pool, rb_policy, 1);
    const rb_json scenarios = rb_json_member(value, "scenarios"), corners = rb_json_member(value, "corners");
    if (rb_json_given(&scenarios)) {
        rb_json_allow(value, "scenarios");
        *node =
            (rb_policy){RB_RESPONSES, .responses = read_responses(r, &scenarios), .count = scenarios.count};
        return node;
    }
    if (!rb_json_member(value, "parameter").kind) {
        node->rule = read_rule(r, value);
        return node;
    }
    node->kind = rb_json_given(&corners) ? RB_CORNERS : RB_SPLIT;
    rb_json_allow(value, node->kind == RB_CORNERS ? "parameter corners" : "parameter at below above");
    node->parameter = rb_read_index_at(r->pool, value, "parameter", r->job->parameters->count);
    node->at = node->kind == RB_SPLIT ? rb_json_number_at(value, "at") : 0;
    if (node->at != rb_within_range(node->at))
        rb_json_fail(value, "%s", rb_number_fault(r->pool, node->at, -INFINITY));
    node->count = node->kind == RB_SPLIT ? 2 : rb_json_length(&corners);
    node->children = RB_NEW(r->pool, const rb_policy *, node->count);
    for (int c = 0; c < node->count; c++) {
        const char *key = c ? "above" : "below";
        const rb_json child = node->kind == RB_CORNERS             ? rb_json_item(&corners, c)
                              : rb_json_member(value, key).is_null ? rb_json_member(value, key)
                                                                   : rb_json_required(value, key);
        node->children[c] = read_node(r, &child, depth + 1);
    }
    return node;
}

const rb_policy *rb_read_policy(rb_pool *pool, const rb_job *job, const rb_json *value)
{
    const rb_problem *problem = &job->problem;
    reader r = {pool, job, 0, RB_NEW(pool, int, job->parameters->count),
                RB_NEW(pool, int, 2 * (problem->model.by_row.lines + 1L + problem->variables))};
    return read_node(&r, value, 0);
}
