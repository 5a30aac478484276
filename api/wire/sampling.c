/* A job's "simulation". */
#include "wire/wire.h"

typedef struct {
    rb_pool *pool;
    const rb_json *file;
    rb_job *job;
    rb_sampling *sampling;
} file_reading;

rb_problem rb_sampled_figures(const rb_job *job)
{
    return job->parameters ? rb_parameters_as_costs(job->parameters) : job->problem;
}

static void read_file_of_samples(void *context)
{
    const file_reading *r = context;
    const rb_problem figures = rb_sampled_figures(r->job);
    rb_file file = rb_read_history_fields(r->pool, r->file);
    file.warnings = r->job->warnings;
    r->sampling->samples =
        rb_read_history_file(&file, &figures, r->job->reading.has_ways_back && !r->job->parameters);
    r->job->warnings = file.warnings;
}

void rb_read_sampling(rb_pool *pool, const rb_json *value, rb_job *job)
{
    rb_json_allow(value, "samples file");
    const rb_json samples = rb_json_member(value, "samples"), file = rb_json_member(value, "file");
    const int width = rb_sampled_figures(job).variables;
    rb_sampling *sampling = RB_NEW(pool, rb_sampling, 1);
    job->simulation = sampling;
    if (rb_json_given(&file) && rb_json_given(&samples))
        rb_json_fail(&file, "give \"samples\" or a \"file\" of them, not both");
    if (rb_json_given(&file)) {
        rb_with_place_moved(pool, "/uncertainty", "/simulation", read_file_of_samples,
                            &(file_reading){pool, &file, job, sampling});
    } else if (samples.kind == RB_JSON_ARRAY) {
        for (int t = 0; job->parameters && t < samples.count; t++) {
            const rb_json sample = rb_json_item(&samples, t);
            rb_json_expect_length(&sample, width, "parameters");
        }
        sampling->samples = rb_read_observations(pool, &samples, width);
    } else if (samples.kind == RB_JSON_STRING) {
        rb_json_choice(&samples, (const char *[]){"history"}, 1);
    } else {
        *sampling =
            rb_sampling_of_draws(pool, rb_json_given(&samples) ? rb_json_number(&samples) : RB_USUAL_DRAWS);
    }
}

void rb_write_sampling(rb_text *text, const rb_sampling *sampling)
{
    const rb_observations *samples = sampling->samples;
    rb_put(text, ",\"simulation\":{");
    if (sampling->draws) {
        rb_put_number_field(text, "samples", sampling->draws);
    } else if (!samples) {
        rb_put_string_field(text, "samples", "history");
    } else {
        rb_put(text, "\"samples\":[");
        for (int t = 0; t < samples->count; t++)
            rb_write_numbers(text, NULL, rb_observation(samples, t), samples->variables);
        rb_put(text, "]");
    }
    rb_put(text, "}");
}
