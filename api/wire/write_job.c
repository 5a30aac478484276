/* A job in its explicit form: nodes as numbers, deviations as lists, no file. */
#include "methods/method.h"
#include "wire/wire.h"

#include <string.h>

static void write_lines(rb_text *text, const char *key, const rb_matrix *matrix, const double *limits)
{
    rb_print(text, ",\"%s\":[", key);
    for (int i = 0; i < matrix->lines; i++) {
        rb_open_vector(text, NULL, rb_line(matrix, i));
        if (limits)
            rb_put_number_field(text, "limit", limits[i]);
        rb_put(text, "}");
    }
    rb_put(text, "]");
}

static void write_set(rb_text *text, const rb_set *set)
{
    rb_print(text, ",\"uncertainty\":{\"type\":\"%s\"", set->type->name);
    if (set->is_budget)
        rb_put_number_field(text, "gamma", set->gamma);
    if (set->tail > 0)
        rb_put_number_field(text, "tail", set->tail);
    if (set->deviations && !set->scenarios)
        rb_write_numbers(text, "deviations", set->deviations, set->size);
    if (set->scenarios)
        rb_write_table(text, "scenarios", set->scenarios, set->size, set->variables);
    else if (set->has_factors)
        write_lines(text, "factors", &set->factors, NULL);
    if (set->type == &rb_polyhedral || (set->has_ellipsoid && set->rows.lines))
        write_lines(text, "constraints", &set->rows, set->limits);
    if (set->std_dev)
        rb_write_numbers(text, "std_dev", set->std_dev, set->size);
    if (set->covariance)
        rb_write_table(text, "covariance", set->covariance, set->size, set->size);
    if (set->has_ellipsoid) {
        rb_put_number_field(text, "radius", set->radius);
        rb_print(text, ",\"two_sided\":%s", set->two_sided ? "true" : "false");
    }
    rb_put(text, "}");
}

/* Only what differs from the defaults. */
static void write_options(rb_text *text, const rb_options *options)
{
    const rb_options defaults = rb_default_options(text->pool);
    const size_t before = text->length;
    rb_put(text, ",\"options\":{");
    if (options->method != defaults.method)
        rb_put_string_field(text, "method", options->method->name);
    if (options->expected)
        rb_put_string_field(text, "guarantee", "expected");
    if (options->proof) {
        rb_put_key(text, "proof");
        rb_put(text, "true");
    }
    for (const rb_option *option = rb_option_table; option->name; option++) {
        double value = 0, initial = 0;
        memcpy(&value, (const char *)options + option->offset, sizeof value);
        memcpy(&initial, (const char *)&defaults + option->offset, sizeof initial);
        if (!option->take_word && value != initial)
            rb_put_number_field(text, option->name, value);
    }
    if (options->has_start)
        rb_write_vector(text, "start", options->start);
    if (options->sweeps)
        rb_write_numbers(text, "sweep", options->sweep, options->sweeps);
    if (text->data[text->length - 1] == '{')
        text->length = before;
    else
        rb_put(text, "}");
}

static void write_json(rb_text *text, const rb_job *job)
{
    rb_put(text, "{");
    if (job->name)
        rb_put_string_field(text, "name", job->name);
    rb_write_problem(text, &job->problem);
    if (job->set.type != &rb_certain)
        write_set(text, &job->set);
    write_options(text, &job->options);
    rb_put(text, "}");
}

const rb_job_writer *rb_find_job_writer(const char *name)
{
    static const rb_job_writer writers[] = {{"json", "application/json", write_json},
                                            {"mps", "text/plain", rb_write_mps},
                                            {"lp", "text/plain", rb_write_lp}};
    for (int k = 0; k < RB_COUNT(writers); k++)
        if (!name || !strcmp(name, writers[k].name))
            return &writers[k];
    return NULL;
}
