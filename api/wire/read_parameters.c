/* A job's "parameters". */
#include "wire/wire.h"

/* One number for all, or a vector. NULL if it is absent. */
static double *read_per_parameter(rb_pool *pool, const rb_json *set, const char *key, int count)
{
    const rb_json given = rb_json_member(set, key);
    return !rb_json_given(&given) ? NULL
           : given.kind == RB_JSON_NUMBER
               ? rb_filled(pool, count, given.number)
               : rb_dense_of(pool, rb_json_vector(pool, &given, count, "parameters"), count);
}

static void read_scenarios(rb_pool *pool, const rb_json *value, int count, rb_parameter_set *set)
{
    const rb_json scenarios = rb_json_required(value, "scenarios"), tail = rb_json_member(value, "tail"),
                  probabilities = rb_json_member(value, "probabilities");
    set->scenarios = rb_read_vectors(pool, &scenarios, count, "parameters");
    set->scenario_count = scenarios.count;
    if (rb_json_given(&tail))
        set->tail = rb_json_number(&tail) == 0 ? -1 : tail.number; /* a set takes 0 for no tail */
    if (rb_json_given(&probabilities)) {
        rb_json_expect_length(&probabilities, scenarios.count, "scenarios");
        set->probabilities = rb_json_numbers(pool, &probabilities);
    }
}

typedef struct {
    rb_pool *pool;
    const rb_json *value;
    rb_job as_costs;
} history_reading;

static void read_history(void *context)
{
    history_reading *r = context;
    const rb_json observations = rb_json_member(r->value, "observations"),
                  file = rb_json_member(r->value, "file");
    if (!rb_json_given(&file))
        rb_json_required(r->value, "observations");
    for (int t = 0; rb_json_given(&observations) && t < rb_json_length(&observations); t++) {
        const rb_json day = rb_json_item(&observations, t);
        rb_json_expect_length(&day, r->as_costs.problem.variables, "parameters");
    }
    rb_costs_in_history(r->value);
    rb_read_history(r->pool, r->value, NULL, &r->as_costs);
}

void rb_read_parameter_set(rb_pool *pool, const rb_json *value, rb_parameters *parameters,
                           rb_warnings *warnings)
{
    static const char *const fields[] = {"type up down constraints", "type up down gamma constraints",
                                         "type std_dev covariance radius constraints",
                                         "type scenarios tail probabilities"};
    const rb_json type = rb_json_required(value, "type");
    const int count = parameters->count;
    rb_parameter_set *set = &parameters->set;
    *set = (rb_parameter_set){
        (rb_parameter_set_kind)rb_json_choice(&type, rb_parameter_set_names, RB_PARAMETER_SETS)};
    if (set->kind == RB_HISTORY_SET) {
        history_reading r = {
            pool, value, {.problem = rb_parameters_as_costs(parameters), .warnings = *warnings}};
        rb_at_parameter_set(pool, read_history, &r);
        set->past = r.as_costs.set.past;
        *warnings = r.as_costs.warnings;
    } else {
        rb_json_allow(value, fields[set->kind]);
        rb_read_constraints(pool, value, count, "parameters", &set->constraints, &set->limits);
    }
    if (set->kind == RB_BOX_SET || set->kind == RB_BUDGET_SET) {
        rb_json_required(value, "up");
        set->up = read_per_parameter(pool, value, "up", count);
        set->down = read_per_parameter(pool, value, "down", count);
        set->gamma = set->kind == RB_BUDGET_SET ? rb_json_number_at(value, "gamma") : INFINITY;
    } else if (set->kind == RB_ELLIPSOID_SET) {
        const rb_json radius = rb_json_member(value, "radius");
        set->ellipsoid.std_dev = read_per_parameter(pool, value, "std_dev", count);
        set->ellipsoid.covariance = rb_read_covariance(pool, value, count, "parameters");
        set->ellipsoid.radius = rb_json_given(&radius) ? rb_json_number(&radius) : 1;
    } else if (set->kind == RB_SCENARIO_SET) {
        read_scenarios(pool, value, count, set);
    }
    rb_prepare_parameter_set(pool, parameters);
}

static void read_kind_of_cells(rb_pool *pool, const rb_json *value, const rb_file *file, rb_job *job)
{
    static const char *const fields[] = {"type deviations", "type deviations gamma", "type std_dev radius"};
    rb_parameters *parameters = job->parameters;
    const rb_json type = rb_json_required(value, "type"), radius = rb_json_member(value, "radius");
    const rb_parameter_set_kind kind =
        (rb_parameter_set_kind)rb_json_choice(&type, rb_parameter_set_names, RB_PARAMETER_SETS);
    const rb_json spread = rb_json_member(value, kind == RB_ELLIPSOID_SET ? "std_dev" : "deviations");
    if (kind >= RB_SCENARIO_SET) {
        rb_read_parameter_set(pool, value, parameters, &job->warnings);
        return;
    }
    rb_json_allow(value, fields[kind]);
    if (rb_json_given(&spread))
        rb_json_fail(&spread, "the file's \"uncertain\" says how far its cells may move, so leave this out");
    if (kind == RB_ELLIPSOID_SET)
        rb_make_cells_ellipsoid(file, rb_json_given(&radius) ? rb_json_number(&radius) : 1);
    parameters->set.kind = kind;
    parameters->set.gamma = kind == RB_BUDGET_SET ? rb_json_number_at(value, "gamma") : parameters->set.gamma;
    if (kind == RB_BUDGET_SET)
        rb_prepare_parameter_set(pool, parameters);
}

typedef struct {
    rb_pool *pool;
    const rb_json *value;
    const rb_file *file;
    rb_job *job;
} cell_reading;

static void read_set_of_cells(void *context)
{
    const cell_reading *r = context;
    if (rb_json_given(r->value))
        read_kind_of_cells(r->pool, r->value, r->file, r->job);
    rb_suit_cells_to_set(r->file, r->job);
}

void rb_read_set_of_cells(rb_pool *pool, const rb_json *set, const rb_file *file, rb_job *job)
{
    job->parameters = file->uncertain.parameters;
    job->set = rb_certain_set(pool, &job->problem);
    rb_with_place_moved(pool, "/parameters/set", "/uncertainty", read_set_of_cells,
                        &(cell_reading){pool, set, file, job});
}

typedef struct {
    rb_finder parameters, rows, variables;
} finders;

/* -1 if it is absent. */
static int index_at(rb_finder *finder, const rb_json *object, const char *key)
{
    const rb_json given = rb_json_member(object, key);
    return rb_json_given(&given) ? rb_read_index(finder, &given) : -1;
}

static void read_effects(rb_pool *pool, const rb_json *list, finders *find, rb_parameters *parameters)
{
    parameters->effect_count = rb_json_length(list);
    parameters->effects = RB_NEW(pool, rb_effect, list->count);
    for (int e = 0; e < list->count; e++) {
        const rb_json item = rb_json_item(list, e);
        rb_json_allow(&item, "parameter row variable by");
        rb_json_required(&item, "parameter");
        rb_effect *effect = &parameters->effects[e];
        effect->parameter = index_at(&find->parameters, &item, "parameter");
        effect->row = index_at(&find->rows, &item, "row");
        effect->variable = index_at(&find->variables, &item, "variable");
        effect->by = rb_json_number_at(&item, "by");
    }
}

static rb_indices read_indices(rb_pool *pool, rb_finder *finder, const rb_json *list)
{
    const rb_indices indices = {rb_json_length(list), RB_NEW(pool, int, list->count)};
    for (int e = 0; e < indices.count; e++) {
        const rb_json item = rb_json_item(list, e);
        indices.index[e] = rb_read_index(finder, &item);
    }
    return indices;
}

static void read_groups(rb_pool *pool, const rb_json *list, finders *find, rb_parameters *parameters)
{
    const rb_indices all = rb_all_indices(pool, parameters->count);
    parameters->group_count = rb_json_length(list);
    parameters->groups = RB_NEW(pool, rb_adaptive_group, list->count);
    for (int g = 0; g < list->count; g++) {
        const rb_json item = rb_json_item(list, g);
        rb_json_allow(&item, "variables sees");
        const rb_json variables = rb_json_required(&item, "variables"), sees = rb_json_member(&item, "sees");
        parameters->groups[g].variables = read_indices(pool, &find->variables, &variables);
        parameters->groups[g].sees =
            rb_json_given(&sees) ? read_indices(pool, &find->parameters, &sees) : all;
    }
}

void rb_read_parameters(rb_pool *pool, const rb_json *value, rb_job *job)
{
    rb_json_allow(value, "names usual set effects adaptive recourse");
    const rb_json usual = rb_json_required(value, "usual"), names = rb_json_member(value, "names"),
                  set = rb_json_required(value, "set"), effects = rb_json_required(value, "effects"),
                  groups = rb_json_member(value, "adaptive"), recourse = rb_json_member(value, "recourse");
    rb_parameters *parameters = job->parameters = RB_NEW(pool, rb_parameters, 1);
    parameters->usual = rb_json_numbers(pool, &usual);
    parameters->count = usual.count;
    parameters->recourse = RB_UNSTATED_RECOURSE;
    rb_require_parameters_fit(pool, &job->problem);
    if (rb_json_given(&names))
        parameters->names = rb_json_strings(pool, &names, usual.count, "usual values", false);
    if (rb_json_given(&recourse))
        parameters->recourse =
            (rb_recourse)rb_json_choice(&recourse, rb_recourse_names, RB_UNSTATED_RECOURSE);
    rb_read_parameter_set(pool, &set, parameters, &job->warnings);
    const rb_problem as_costs = rb_parameters_as_costs(parameters);
    finders find = {
        {pool, &as_costs, .noun = "parameter"}, {pool, &job->problem, true}, {pool, &job->problem}};
    read_effects(pool, &effects, &find, parameters);
    if (rb_json_given(&groups))
        read_groups(pool, &groups, &find, parameters);
}

double *rb_read_parameter_values(rb_pool *pool, const rb_json *value, const rb_parameters *parameters)
{
    double *values = rb_filled(pool, parameters->count, NAN);
    const rb_problem as_costs = rb_parameters_as_costs(parameters);
    rb_finder finder = {pool, &as_costs, .noun = "parameter"};
    rb_json member;
    for (void *cursor = NULL;
         value->kind == RB_JSON_OBJECT && rb_json_next_member(value, &cursor, &member);) {
        rb_indices found = {0};
        const char *fault = rb_add_named(&finder, member.key, false, &found);
        if (fault || !found.count)
            rb_json_fail(&member, "%s", fault ? fault : "no parameter has this name");
        values[found.index[0]] =
            rb_json_given(&member) && member.kind != RB_JSON_NULL ? rb_json_number(&member) : NAN;
    }
    if (value->kind != RB_JSON_OBJECT)
        rb_json_expect_length(value, parameters->count, "parameters");
    for (int k = 0; value->kind != RB_JSON_OBJECT && k < parameters->count; k++) {
        const rb_json item = rb_json_item(value, k);
        values[k] = item.kind == RB_JSON_NULL ? NAN : rb_json_number(&item);
    }
    return values;
}
