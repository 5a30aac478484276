/* The flags that change a job's parameters. */
#include "cli/cli.h"

#include <string.h>

typedef struct {
    rb_invocation *call;
    rb_job as_costs;
    bool has_history;
} history_flags;

static void apply_history_flags(void *context)
{
    history_flags *h = context;
    h->has_history = rb_apply_history_flags(h->call, &h->as_costs, NULL);
}

static void take_history(rb_invocation *call, rb_job *job)
{
    rb_parameters *parameters = job->parameters;
    history_flags h = {call,
                       {.problem = rb_parameters_as_costs(parameters),
                        .set.past = parameters->set.past,
                        .warnings = job->warnings}};
    rb_at_parameter_set(call->pool, apply_history_flags, &h);
    job->warnings = h.as_costs.warnings;
    if (h.has_history) {
        parameters->set = (rb_parameter_set){RB_HISTORY_SET, .past = h.as_costs.set.past};
        rb_prepare_parameter_set(call->pool, parameters);
    }
}

static void take_size(rb_invocation *call, rb_parameter_set *set)
{
    const double gamma = rb_amount_flag(call, "gamma"), radius = rb_amount_flag(call, "radius");
    if ((!isnan(gamma) && !set->up) || (!isnan(radius) && set->kind != RB_ELLIPSOID_SET))
        rb_fail(call->pool, RB_INVALID, "",
                "--gamma is for a box or a budget, and --radius for an ellipsoid; the parameters' set is of "
                "type %s",
                rb_parameter_set_names[set->kind]);
    if (!isnan(gamma)) {
        set->kind = RB_BUDGET_SET;
        set->gamma = gamma;
    }
    set->ellipsoid.radius = isnan(radius) ? set->ellipsoid.radius : radius;
}

static void take_recourse(rb_invocation *call, const char *word, rb_parameters *parameters)
{
    parameters->recourse = rb_recourse_named(word);
    if (!strcmp(word, "none"))
        parameters->group_count = 0;
    else if (parameters->recourse == RB_UNSTATED_RECOURSE)
        rb_fail(call->pool, RB_INVALID, "", "--recourse is \"%.80s\"; it takes affine, exact or none", word);
}

typedef struct {
    rb_invocation *call;
    rb_job *job;
    const rb_file *file;
} cell_flags;

/* The reader has taken --recourse, as one of the file's settings. */
static void apply_to_cells(void *context)
{
    const cell_flags *flags = context;
    const double radius = rb_amount_flag(flags->call, "radius");
    if (!isnan(radius) && flags->job->parameters->set.up)
        rb_make_cells_ellipsoid(flags->file, radius);
    take_size(flags->call, &flags->job->parameters->set);
    rb_suit_cells_to_set(flags->file, flags->job);
}

void rb_apply_parameter_flags(rb_invocation *call, rb_job *job, const rb_file *file)
{
    static const char *const of_costs[] = {"deviation", "deviations", "robust"};
    for (int k = 0; k < RB_COUNT(of_costs); k++)
        if (rb_flag_value(call, of_costs[k]))
            rb_fail(call->pool, RB_INVALID, "", "--%s moves costs, and in this job only the parameters move",
                    of_costs[k]);
    if (job->reading.helpers && !file->uncertain.parameters &&
        (rb_flag_value(call, "recourse") || rb_flag_value(call, "history")))
        rb_fail(call->pool, RB_INVALID, "",
                "this job's model has a MAX, MIN or ABS, which is read for its set; so state --recourse and "
                "--history in the job");
    take_history(call, job);
    if (file->uncertain.parameters) {
        rb_with_file_flags(call, &(rb_file){0}, apply_to_cells, &(cell_flags){call, job, file});
        return;
    }
    take_size(call, &job->parameters->set);
    if (rb_flag_value(call, "recourse"))
        take_recourse(call, rb_flag_value(call, "recourse"), job->parameters);
}
