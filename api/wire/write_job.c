/* A job in its explicit form: nodes as numbers, deviations as lists, no file. */
#include "methods/method.h"
#include "wire/wire.h"

#include <string.h>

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
    if (options->tie_break != defaults.tie_break)
        rb_put_string_field(text, "tie_break", rb_tie_break_names[options->tie_break]);
    for (const rb_option *option = rb_option_table; option->name; option++) {
        const void *value = (const char *)options + option->offset,
                   *initial = (const char *)&defaults + option->offset;
        if (option->is_switch && *(const bool *)value)
            rb_put_truth_field(text, option->name, true);
        else if (!option->is_switch && !option->take_word &&
                 *(const double *)value != *(const double *)initial)
            rb_put_number_field(text, option->name, *(const double *)value);
    }
    if (options->has_start)
        rb_write_vector(text, "start", options->start);
    if (options->sweeps)
        rb_write_numbers(text, "sweep", options->sweep, options->sweeps);
    if (options->swept_rows.count)
        rb_write_integers(text, "sweep_rows", options->swept_rows.index, options->swept_rows.count);
    if (options->differ_in.count)
        rb_write_integers(text, "differ_in", options->differ_in.index, options->differ_in.count);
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
    if (job->set.past || *job->set.type->fields)
        rb_write_set(text, &job->set);
    rb_write_uncertain_rows(text, &job->rows);
    if (job->parameters)
        rb_write_parameters(text, job->parameters);
    if (job->simulation)
        rb_write_sampling(text, job->simulation);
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
