/* The flags of further questions that are no plain options. */
#include "cli/cli.h"

#include <string.h>

void rb_declare_question_flags(rb_invocation *call)
{
    rb_declare_list_flag(call, "differ_in",
                         "the 0/1 variables in which those solutions differ; * in a name stands for any text "
                         "(default: all)");
    rb_declare_flag(
        call, "simulate", "COUNT|FILE|history",
        "run the decision and the nominal plan over so many draws, over a table of samples like a "
        "history's, or over the job's history",
        NULL);
}

static rb_sampling read_simulate_flag(rb_invocation *call, rb_job *job, const char *given)
{
    double count = 0;
    if (!strcmp(given, "history"))
        return (rb_sampling){0};
    if (*given && !*rb_parse_decimal(given, &count))
        return rb_sampling_of_draws(call->pool, count);
    const rb_problem figures = rb_sampled_figures(job);
    return (rb_sampling){.samples = rb_read_observations_flag(call, "simulate", &figures,
                                                              job->reading.has_ways_back && !job->parameters,
                                                              &job->warnings)};
}

void rb_apply_question_flags(rb_invocation *call, rb_job *job)
{
    if (rb_flag_value(call, "differ_in"))
        job->options.differ_in = (rb_indices){0};
    rb_read_list_flag(call, "differ_in", &(rb_finder){call->pool, &job->problem, .takes_groups = true}, true,
                      &job->options.differ_in);
    if (rb_flag_value(call, "simulate")) {
        const rb_sampling sampling = read_simulate_flag(call, job, rb_flag_value(call, "simulate"));
        job->simulation = RB_COPY(call->pool, &sampling, 1);
    }
}
