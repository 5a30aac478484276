/* An "uncertainty" of type "history". */
#include "wire/wire.h"

#include <math.h>
#include <string.h>

void rb_refuse_history(rb_pool *pool, const rb_job *job, const char *pointer)
{
    if (job->parameters && rb_past_of(job))
        rb_fail(pool, RB_INVALID,
                rb_format(pool, "%.*s/parameters/set", (int)(strrchr(pointer, '/') - pointer), pointer),
                "a history has no set until it is solved; solve it, and put the \"set\" of the result's "
                "\"history\" in the job");
    if (job->set.past)
        rb_fail(pool, RB_INVALID, pointer,
                "a history has no set until it is solved; solve it, and put the \"costs\" and "
                "\"uncertainty\" of the result's \"history\" in the job");
}

bool rb_is_history(const rb_json *set)
{
    const rb_json type = set->kind == RB_JSON_OBJECT ? rb_json_member(set, "type") : (rb_json){0};
    return type.kind == RB_JSON_STRING && !strcmp(rb_json_string(&type), rb_history.name);
}

rb_costs_in_set rb_costs_in_history(const rb_json *set)
{
    rb_json_allow(set, "type observations labels unit file confidence fit held_out");
    const rb_json observations = rb_json_member(set, "observations"), file = rb_json_member(set, "file");
    if (!rb_json_given(&observations))
        return (rb_costs_in_set){.history = rb_json_given(&file) ? RB_ELSEWHERE : RB_OWN_COLUMNS};
    if (rb_json_given(&file))
        rb_json_fail(&file, "give \"observations\" or a \"file\" of them, not both");
    if (!rb_json_length(&observations))
        rb_json_fail(&observations, "there must be at least one observation");
    const rb_json first = rb_json_item(&observations, 0);
    return (rb_costs_in_set){{rb_json_length(&first)}, "/uncertainty/observations/0", RB_ELSEWHERE};
}

rb_observations *rb_read_observations(rb_pool *pool, const rb_json *observations, int variables)
{
    for (int t = 0; t < rb_json_length(observations); t++) {
        const rb_json day = rb_json_item(observations, t);
        if (rb_json_length(&day) != variables)
            rb_json_fail(&day,
                         "the length is %d; it must be %d, the number of variables, with null for a cost "
                         "that is missing",
                         day.count, variables);
    }
    rb_observations *past = rb_new_observations(pool, observations->count, variables);
    for (int t = 0; t < past->count; t++) {
        const rb_json day = rb_json_item(observations, t);
        for (int j = 0; j < variables; j++) {
            const rb_json cost = rb_json_item(&day, j);
            rb_observation(past, t)[j] = cost.kind == RB_JSON_NULL ? NAN : rb_json_number(&cost);
        }
    }
    return past;
}

static rb_observations *read_past(rb_pool *pool, const rb_json *value, const rb_file *own, rb_job *job)
{
    const rb_json observations = rb_json_member(value, "observations"), given = rb_json_member(value, "file");
    if (rb_json_given(&observations) && own && rb_is_switched_on(own, RB_RETURNS))
        rb_json_fail(&observations, "\"returns\" is for a table of prices; give the returns themselves here");
    if (rb_json_given(&observations))
        return rb_read_observations(pool, &observations, job->problem.variables);
    if (!rb_json_given(&given))
        return own && own->past ? own->past : rb_new_observations(pool, 0, job->problem.variables);
    rb_file file = rb_read_history_fields(pool, &given);
    file.warnings = job->warnings;
    if (own && !file.settings[RB_RETURNS])
        file.settings[RB_RETURNS] = own->settings[RB_RETURNS];
    rb_observations *past = rb_read_history_file(&file, &job->problem, job->reading.has_ways_back);
    job->warnings = file.warnings;
    return past;
}

static const char *word_at(const rb_json *value, const char *key)
{
    const rb_json word = rb_json_member(value, key);
    return rb_json_given(&word) ? rb_json_string(&word) : NULL;
}

void rb_read_history(rb_pool *pool, const rb_json *value, const rb_file *file, rb_job *job)
{
    rb_observations *past = rb_json_given(value) ? read_past(pool, value, file, job) : file->past;
    if (rb_json_given(value)) {
        const rb_json confidence = rb_json_member(value, "confidence"),
                      labels = rb_json_member(value, "labels");
        past->confidence = rb_json_given(&confidence) ? rb_json_number(&confidence) : past->confidence;
        rb_set_fit(pool, past, word_at(value, "fit"), word_at(value, "held_out"));
        past->unit = word_at(value, "unit") ? rb_format(pool, "%s", word_at(value, "unit")) : past->unit;
        if (rb_json_given(&labels))
            past->labels = rb_json_strings(pool, &labels, past->count, "observations", false);
    }
    job->set = rb_history_set(pool, &job->problem, past);
}
