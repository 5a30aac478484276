/* A job from a file and the flags, which override what a JSON job says. */
#include "cli/cli.h"

#include <math.h>
#include <string.h>

void rb_declare_job_flags(rb_invocation *call)
{
    rb_declare_flag(call, "deviation", "X|X%", "every cost may rise by this amount, or by this percentage",
                    NULL);
    rb_declare_flag(call, "deviations", "FILE",
                    "read how far each cost may rise from a table of names and deviations", NULL);
    rb_declare_flag(call, "robust", "FILE",
                    "read gamma and the deviations from lines \"Gamma:25\" and \"name:deviation\"", NULL);
    rb_declare_flag(call, "gamma", "X",
                    "at most this many costs, or uncertain cells, move at once (default: all may)", NULL);
    rb_declare_flag(call, "radius", "X",
                    "use an ellipsoid of this radius; the deviations are then standard deviations", NULL);
    rb_declare_history_flags(call);
    rb_declare_row_flags(call);
    rb_declare_condition_flags(call);
    for (const rb_option *option = rb_option_table; option->name; option++)
        rb_declare_flag(call, option->name,
                        option->is_switch   ? NULL
                        : option->take_word ? "WORD"
                                            : "X",
                        option->help, option->is_switch ? NULL : option->initial);
    rb_declare_question_flags(call);
    rb_declare_flag(call, "start", "FILE|JSON", "a solution to improve on: a vector, or a result", NULL);
    rb_declare_flag(call, "sweep", "X,Y,...", "also solve for each of these values of gamma or radius", NULL);
    rb_declare_list_flag(
        call, "sweep_rows",
        "vary these uncertain rows' gamma or radius (default: the costs', or else all rows')");
    for (int k = 0; k < RB_FILE_SETTINGS; k++) {
        if (!rb_takes_setting(RB_PROBLEM_FILE, k))
            continue;
        rb_declare_flag(call, rb_file_settings[k].name, rb_file_settings[k].value, rb_file_settings[k].help,
                        NULL);
        call->flags[call->flag_count - 1].repeats = k >= RB_DECISIONS && k <= RB_ADAPTIVE;
    }
    rb_declare_flag(call, "columns", "ROLE=HEADER,...",
                    "name the column for a role such as cost or from, by its header or its number from 1",
                    NULL);
}

static void take_columns(const rb_invocation *call, rb_file *file)
{
    for (const char *at = rb_flag_value(call, "columns"); at && *at; at += *at == ',') {
        const size_t length = strcspn(at, ","), name = strcspn(at, "=,");
        int role = 0;
        while (role < RB_ROLES &&
               (strlen(rb_role_names[role]) != name || strncmp(at, rb_role_names[role], name) != 0))
            role++;
        if (role == RB_ROLES || name == length)
            rb_fail(call->pool, RB_INVALID, "",
                    "--columns has \"%.*s\"; it takes ROLE=HEADER, where a role is one of %s", (int)length,
                    at, rb_list_roles(call->pool, ", "));
        file->columns[role] = rb_format(call->pool, "%.*s", (int)(length - name - 1), at + name + 1);
        at += length;
    }
}

static void read_problem_file(void *context)
{
    rb_file *file = context;
    rb_read_file(file);
    rb_problem_prepare(file->pool, &file->problem);
}

/* The deviations that the flags give, or NULL. A companion file also gives gamma. */
static double *deviations_from_flags(rb_invocation *call, const rb_problem *problem, double *gamma)
{
    const char *uniform = rb_flag_value(call, "deviation"), *table = rb_flag_value(call, "deviations");
    const char *companion = rb_flag_value(call, "robust");
    if (!!uniform + !!table + !!companion > 1)
        rb_fail(call->pool, RB_INVALID, "", "give one of --deviation, --deviations and --robust");
    if (uniform) {
        double amount = 0;
        return rb_read_share_flag(call, "deviation", &amount)
                   ? rb_relative_deviations(call->pool, problem, amount / 100)
                   : rb_filled(call->pool, problem->variables, amount);
    }
    if (!table && !companion)
        return NULL;
    rb_file file = rb_load_path(call, table ? table : companion, RB_DEVIATIONS_FILE);
    double *deviations =
        table ? rb_read_deviations_table(&file, problem) : rb_read_companion(&file, problem, gamma);
    call->subject = NULL;
    return deviations;
}

/* `own` are the deviations of the problem's file, if it has any. */
static void apply_set_flags(rb_invocation *call, rb_job *job, double *own)
{
    rb_set *set = &job->set;
    const double radius = rb_amount_flag(call, "radius"), gamma_flag = rb_amount_flag(call, "gamma");
    double gamma = rb_has_field(set->type, "gamma") && isnan(radius) ? set->shape.gamma : NAN;
    double *deviations = deviations_from_flags(call, &job->problem, &gamma);
    gamma = isnan(gamma_flag) ? gamma : gamma_flag;
    if (!isnan(gamma) && !isnan(radius))
        rb_fail(call->pool, RB_INVALID, "", "give gamma or --radius, not both");
    if (!deviations && isnan(gamma_flag) && isnan(radius) && !own)
        return;
    if (!deviations && !isnan(radius) && rb_has_field(set->type, "radius")) {
        *set = rb_set_resized(call->pool, set, radius);
        return;
    }
    deviations = deviations                                                ? deviations
                 : own                                                     ? own
                 : set->type->spread && !rb_has_field(set->type, "radius") ? set->shape.deviations
                                                                           : NULL;
    if (!deviations)
        rb_fail(call->pool, RB_INVALID, "",
                "--%s needs deviations: give --deviation, --deviations or --robust, or for a workbook's "
                "cells --uncertain",
                isnan(radius) ? "gamma" : "radius");
    if (isnan(radius))
        *set = (rb_set){.type = isnan(gamma) ? &rb_box : &rb_budget,
                        .shape.deviations = deviations,
                        .shape.gamma = gamma};
    else
        *set = (rb_set){.type = &rb_ellipsoid, .shape.std_dev = deviations, .shape.radius = radius};
    rb_set_prepare(call->pool, &job->problem, set);
}

rb_sparse rb_read_solution_flag(rb_invocation *call, const char *flag, const rb_problem *problem)
{
    const rb_json value = rb_read_json_flag(call, flag);
    const rb_json inner = value.kind == RB_JSON_OBJECT ? rb_json_member(&value, "solution") : (rb_json){0};
    const rb_sparse x = rb_read_solution(call->pool, problem, rb_json_given(&inner) ? &inner : &value);
    call->subject = NULL;
    return x;
}

static void apply_option_flags(rb_invocation *call, rb_job *job)
{
    rb_options *options = &job->options;
    for (const rb_option *option = rb_option_table; option->name; option++)
        if (rb_flag_value(call, option->name))
            rb_set_from_text(call->pool, options, option, rb_flag_value(call, option->name));
    if (rb_flag_value(call, "start")) {
        options->start = rb_read_solution_flag(call, "start", &job->problem);
        options->has_start = true;
    }
    if (rb_flag_value(call, "sweep_rows"))
        options->swept_rows = (rb_indices){0};
    rb_read_list_flag(call, "sweep_rows", &(rb_finder){call->pool, &job->problem, .finds_rows = true}, true,
                      &options->swept_rows);
    const char *at = rb_flag_value(call, "sweep");
    if (at) {
        options->sweep = RB_NEW(call->pool, double, strlen(at) + 1);
        options->sweeps = 0;
        do
            at = rb_read_amount_flag(call, "sweep", at, ",", &options->sweep[options->sweeps++]);
        while (*at++);
    }
}

static rb_job *read_json_job(rb_invocation *call, const rb_file *file)
{
    for (int k = 0; k < RB_FILE_SETTINGS; k++)
        if (file->settings[k] && k != RB_RECOURSE &&
            !((file->history == RB_ELSEWHERE || rb_flag_value(call, "simulate")) &&
              rb_takes_setting(RB_HISTORY_FILE, k)))
            rb_fail(call->pool, RB_INVALID, "", "--%s is for other formats; a JSON job states it itself",
                    rb_file_settings[k].name);
    return rb_parse_draft(call->pool, file->text, file->length, file->history == RB_ELSEWHERE);
}

rb_job *rb_job_from(rb_invocation *call, const char *path)
{
    rb_file file = rb_load_path(call, path, RB_PROBLEM_FILE);
    file.history = rb_history_asked_for(call);
    const char first = file.text[strspn(file.text, " \t\r\n")];
    const char *extension = strrchr(path, '.');
    rb_job *job = NULL;
    if (first == '{' || first == '[' ||
        (extension && !strcmp(extension, ".json") && !rb_flag_value(call, "format"))) {
        job = read_json_job(call, &file);
    } else {
        take_columns(call, &file);
        rb_with_file_flags(call, &file, read_problem_file, &file);
        job = RB_NEW(call->pool, rb_job, 1);
        *job = (rb_job){.problem = file.problem,
                        .set = {.type = &rb_certain},
                        .options = rb_default_options(call->pool),
                        .warnings = file.warnings,
                        .parameters = file.uncertain.parameters,
                        .reading = file.reading};
        rb_set_prepare(call->pool, &job->problem, &job->set);
    }
    call->subject = NULL;
    rb_print_new_warnings(call, &job->warnings);
    rb_apply_condition_flags(call, &job->problem);
    if (job->parameters)
        rb_apply_parameter_flags(call, job, &file);
    else if (rb_flag_value(call, "recourse"))
        rb_fail(call->pool, RB_INVALID, "", "--recourse is for a job with \"parameters\"");
    else if (!rb_apply_history_flags(call, job, file.past))
        apply_set_flags(call, job, file.deviations);
    rb_apply_row_flags(call, job, file.weight_deviations);
    rb_print_new_warnings(call, &job->warnings);
    apply_option_flags(call, job);
    rb_apply_question_flags(call, job);
    rb_check_options(call->pool, job);
    rb_review_set(call->pool, job);
    rb_print_new_warnings(call, &job->warnings);
    return job;
}
