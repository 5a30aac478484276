/* The public header's functions for parameters. */
#include "library/handle.h"
#include "recourse/decide.h"

#include <string.h>

/* The word's place among these; refuses any other. */
static int place_of(rb_pool *pool, const char *word, const char *const *words, int count, const char *pointer)
{
    const char *list = "";
    for (int k = 0; k < count; k++) {
        if (word && !strcmp(word, words[k]))
            return k;
        list = rb_format(pool, "%s%s%s", list, k ? ", " : "", words[k]);
    }
    rb_fail(pool, RB_INVALID, pointer, "\"%.80s\" is none of %s", word ? word : "", list);
}

typedef struct {
    int count, effect_count;
    const double *usual;
    const robustd_parameter_set *set;
    const robustd_effect *effects;
} statement;

static rb_parameter_set set_given(rb_pool *pool, const robustd_parameter_set *given, int count)
{
    if (!given)
        rb_fail(pool, RB_INVALID, "/parameters/set", "the set is NULL");
    rb_parameter_set set = {(rb_parameter_set_kind)place_of(pool, given->type, rb_parameter_set_names,
                                                            RB_PARAMETER_SETS, "/parameters/set/type")};
    const size_t size = (size_t)count;
    if (set.kind == RB_SCENARIO_SET || set.kind == RB_HISTORY_SET) {
        double *values =
            rb_copy_given(pool, given->values, (long)given->count * count, sizeof(double), "values");
        const rb_observations past = {given->count, count, values, .confidence = given->confidence};
        return set.kind == RB_HISTORY_SET
                   ? (rb_parameter_set){set.kind, .past = RB_COPY(pool, &past, 1)}
                   : (rb_parameter_set){set.kind, .scenario_count = given->count, values,
                                        rb_optional_numbers(pool, given->probabilities, (size_t)given->count),
                                        given->tail};
    }
    set.constraints = rb_matrix_given(pool, given->constraints, "constraints");
    set.limits = rb_copy_given(pool, given->limits, set.constraints.lines, sizeof(double), "limits");
    if (set.kind == RB_ELLIPSOID_SET) {
        set.ellipsoid = (rb_shape){.std_dev = rb_optional_numbers(pool, given->std_dev, size),
                                   rb_optional_numbers(pool, given->covariance, size * size),
                                   given->radius};
    } else {
        set.up = rb_copy_given(pool, given->up, count, sizeof(double), "up");
        set.down = rb_optional_numbers(pool, given->down, size);
        set.gamma = given->gamma;
    }
    return set;
}

static void state_parameters(void *context)
{
    const rb_call *c = context;
    const statement *given = c->arguments;
    rb_pool *pool = c->handle->pool;
    rb_parameters parameters = {
        given->count,
        .usual = rb_copy_given(pool, given->usual, given->count, sizeof(double), "usual values"),
        .recourse = RB_UNSTATED_RECOURSE};
    parameters.set = set_given(pool, given->set, given->count);
    const robustd_effect *effects =
        rb_copy_given(pool, given->effects, given->effect_count, sizeof *effects, "effects");
    parameters.effects = RB_NEW(pool, rb_effect, parameters.effect_count = given->effect_count);
    for (int e = 0; e < given->effect_count; e++)
        parameters.effects[e] =
            (rb_effect){effects[e].parameter, effects[e].row, effects[e].variable, effects[e].by};
    if (parameters.set.past)
        rb_set_fit(pool, parameters.set.past, given->set->fit, given->set->held_out);
    rb_prepare_parameter_set(pool, &parameters);
    rb_check_parameters(pool, rb_required_problem(c), &parameters);
    c->handle->job.parameters = RB_COPY(pool, &parameters, 1);
}

static void take_parameters(void *context)
{
    rb_at_parameter_set(((rb_call *)context)->handle->pool, state_parameters, context);
}

int robustd_parameters(robustd_job *job, int count, const double *usual, const robustd_parameter_set *set,
                       int effect_count, const robustd_effect *effects)
{
    return rb_attempt(take_parameters,
                      &(rb_call){job, .arguments = &(statement){count, effect_count, usual, set, effects}});
}

/* A copy, so that a refusal leaves the job as it was. */
static rb_parameters parameters_so_far(const rb_call *c)
{
    if (!c->handle->job.parameters)
        rb_fail(c->handle->pool, RB_INVALID, "/parameters", "the job has no parameters yet");
    return *c->handle->job.parameters;
}

static void keep(const rb_call *c, const rb_parameters *parameters)
{
    rb_check_parameters(c->handle->pool, &c->handle->job.problem, parameters);
    *c->handle->job.parameters = *parameters;
}

typedef struct {
    int count, seen;
    const int *variables, *sees;
} group_given;

static void take_group(void *context)
{
    const rb_call *c = context;
    const group_given *given = c->arguments;
    rb_pool *pool = c->handle->pool;
    rb_parameters parameters = parameters_so_far(c);
    const rb_adaptive_group group = {
        {given->count, rb_copy_given(pool, given->variables, given->count, sizeof(int), "variables")},
        given->sees ? (rb_indices){given->seen,
                                   rb_copy_given(pool, given->sees, given->seen, sizeof(int), "parameters")}
                    : rb_all_indices(pool, parameters.count)};
    parameters.groups = RB_COPY(pool, parameters.groups, parameters.group_count);
    RB_RESERVE(pool, parameters.groups, parameters.group_count);
    parameters.groups[parameters.group_count++] = group;
    keep(c, &parameters);
}

int robustd_adaptive(robustd_job *job, int count, const int *variables, int seen, const int *sees)
{
    return rb_attempt(take_group, &(rb_call){job, .arguments = &(group_given){count, seen, variables, sees}});
}

static void take_recourse(void *context)
{
    const rb_call *c = context;
    rb_parameters parameters = parameters_so_far(c);
    parameters.recourse = (rb_recourse)place_of(c->handle->pool, c->value, rb_recourse_names,
                                                RB_UNSTATED_RECOURSE, "/parameters/recourse");
    keep(c, &parameters);
}

int robustd_recourse(robustd_job *job, const char *recourse)
{
    return rb_attempt(take_recourse, &(rb_call){job, .value = recourse});
}

static void decide(void *context)
{
    const rb_call *c = context;
    robustd_job *handle = c->handle;
    if (!handle->answer)
        rb_fail(handle->pool, RB_INVALID, "", "the job has no result yet");
    rb_require_something_to_decide(handle->pool, handle->solved, "");
    rb_pool_close(handle->decision_pool);
    handle->decision_pool = NULL;
    rb_pool *pool = handle->decision_pool = rb_pool_open(handle->result_pool);
    const double *values =
        rb_copy_given(pool, c->costs, handle->solved->parameters->count, sizeof(double), "values");
    const rb_decision made = rb_decide(pool, handle->solved, handle->answer, values, "/values");
    handle->decision =
        (robustd_decision){made.reason,        made.outside,       rb_view_vector(made.response),
                           made.waiting.count, made.waiting.index, made.value};
}

const robustd_decision *robustd_decide(robustd_job *job, const double *values)
{
    return rb_attempt(decide, &(rb_call){job, .costs = values}) ? NULL : &job->decision;
}
