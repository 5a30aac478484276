/* A job's "parameters" in their explicit form, and what a result or a decision says of them. */
#include "wire/wire.h"

void rb_write_parameter_set(rb_text *text, const rb_parameters *parameters)
{
    const rb_parameter_set *set = &parameters->set;
    const int count = parameters->count;
    rb_print(text, ",\"set\":{\"type\":\"%s\"", rb_parameter_set_names[set->kind]);
    if (set->past)
        rb_write_past(text, set->past);
    if (set->up) {
        rb_write_numbers(text, "up", set->up, count);
        rb_write_numbers(text, "down", set->down, count);
    }
    if (set->ellipsoid.std_dev)
        rb_write_numbers(text, "std_dev", set->ellipsoid.std_dev, count);
    if (set->ellipsoid.covariance)
        rb_write_table(text, "covariance", set->ellipsoid.covariance, count, count);
    if (rb_has_size(set))
        rb_put_number_field(text, set->up ? "gamma" : "radius", set->up ? set->gamma : set->ellipsoid.radius);
    if (set->constraints.lines)
        rb_write_lines(text, "constraints", &set->constraints, set->limits);
    if (set->scenarios)
        rb_write_table(text, "scenarios", set->scenarios, set->scenario_count, count);
    if (set->tail > 0)
        rb_put_number_field(text, "tail", set->tail);
    if (set->probabilities)
        rb_write_numbers(text, "probabilities", set->probabilities, set->scenario_count);
    rb_put(text, "}");
}

void rb_write_parameters(rb_text *text, const rb_parameters *parameters)
{
    rb_put(text, ",\"parameters\":{");
    rb_write_strings(text, "names", parameters->names, parameters->count);
    rb_write_numbers(text, "usual", parameters->usual, parameters->count);
    rb_write_parameter_set(text, parameters);
    rb_put(text, ",\"effects\":[");
    for (int e = 0; e < parameters->effect_count; e++) {
        const rb_effect *effect = &parameters->effects[e];
        rb_print(text, "%s{\"parameter\":%d", e ? "," : "", effect->parameter);
        if (effect->row >= 0)
            rb_put_number_field(text, "row", effect->row);
        if (effect->variable >= 0)
            rb_put_number_field(text, "variable", effect->variable);
        rb_put_number_field(text, "by", effect->by);
        rb_put(text, "}");
    }
    rb_put(text, "]");
    for (int g = 0; g < parameters->group_count; g++) {
        const rb_adaptive_group *group = &parameters->groups[g];
        rb_put(text, g ? ",{" : ",\"adaptive\":[{");
        rb_write_integers(text, "variables", group->variables.index, group->variables.count);
        if (group->sees.count < parameters->count)
            rb_write_integers(text, "sees", group->sees.index, group->sees.count);
        rb_put(text, g + 1 < parameters->group_count ? "}" : "}]");
    }
    if (parameters->recourse != RB_UNSTATED_RECOURSE)
        rb_put_string_field(text, "recourse", rb_recourse_names[parameters->recourse]);
    rb_put(text, "}");
}

void rb_write_recourse(rb_text *text, const rb_job *job, const rb_result *result)
{
    const rb_recourse_result *recourse = &result->recourse;
    rb_write_numbers(text, "worst_case_parameters", recourse->bad_case, job->parameters->count);
    rb_put_string_field(text, "worst_case_description",
                        rb_describe_case(text->pool, job->parameters, recourse->bad_case));
    if (recourse->has_responses) {
        rb_write_named_vector(text, "worst_case_response", &job->problem, recourse->bad_response);
        if (!isnan(result->nominal))
            rb_write_named_vector(text, "usual_response", &job->problem, recourse->usual_response);
    }
    rb_put(text, ",\"certificate\":");
    rb_put(text, isfinite(result->certificate.bound) ? "{" : "null");
    if (isfinite(result->certificate.bound)) {
        rb_put_number_field(text, "bound", result->certificate.bound);
        rb_put(text, "}");
    }
    rb_put_key(text, "policy");
    rb_write_policy(text, job, recourse->policy);
}

void rb_write_decision(rb_text *text, const rb_problem *problem, const rb_decision *decision)
{
    rb_print(text, "{\"feasible\":%s", decision->reason ? "false" : "true");
    if (decision->reason)
        rb_put_string_field(text, "reason", decision->reason);
    rb_write_named_vector(text, "response", problem, decision->response);
    rb_write_integers(text, "waiting", decision->waiting.index, decision->waiting.count);
    rb_put_number_field(text, "value", decision->value);
    if (decision->outside)
        rb_put_string_field(text, "outside_set", decision->outside);
    rb_put(text, "}");
}
