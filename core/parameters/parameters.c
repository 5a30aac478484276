/* Checks a job's parameters against its problem, and puts their values into words. */
#include "parameters/parameters.h"

#include <string.h>

const char *const rb_recourse_names[] = {"affine", "exact"};

rb_recourse rb_recourse_named(const char *word)
{
    rb_recourse recourse = RB_AFFINE_RECOURSE;
    while (recourse < RB_UNSTATED_RECOURSE && strcmp(word, rb_recourse_names[recourse]) != 0)
        recourse++;
    return recourse;
}

static void require_index(rb_pool *pool, const char *list, int item, const char *noun, int index, int least,
                          int count)
{
    if (index < least || index >= count)
        rb_fail_out_of_range(pool, rb_format(pool, "/parameters/%s/%d", list, item), noun, index,
                             rb_format(pool, "the number of %ss", noun), count);
}

/* Where adaptive variables may be integer, and have uncertain costs and coefficients. */
static bool has_scenarios(const rb_parameters *parameters)
{
    const rb_parameter_set *set = &parameters->set;
    return set->kind == RB_SCENARIO_SET ||
           (set->past && (set->past->fit == RB_FIT_SCENARIOS ||
                          (set->past->fit == RB_FIT_AUTO && parameters->recourse == RB_UNSTATED_RECOURSE)));
}

static void check_recourse(rb_pool *pool, const rb_parameters *parameters)
{
    const rb_parameter_set *set = &parameters->set;
    if (has_scenarios(parameters) && parameters->recourse != RB_UNSTATED_RECOURSE)
        rb_fail(pool, RB_INVALID, "/parameters/recourse",
                "under scenarios the adaptive variables have their best values in each, so leave this out");
    if (parameters->recourse == RB_EXACT_RECOURSE &&
        (set->kind == RB_ELLIPSOID_SET || (set->past && set->past->fit == RB_FIT_ELLIPSOID)))
        rb_fail(pool, RB_INVALID, "/parameters/recourse",
                "\"exact\" needs a box or a budget; an ellipsoid takes \"affine\"");
}

/* Gives whether the group sees every parameter. */
static bool check_group(rb_pool *pool, const rb_problem *problem, const rb_parameters *parameters, int g,
                        bool *is_adaptive)
{
    const rb_adaptive_group *group = &parameters->groups[g];
    const char *place = rb_format(pool, "/parameters/adaptive/%d", g);
    bool *is_seen = RB_NEW(pool, bool, parameters->count);
    for (int e = 0; e < group->sees.count; e++) {
        const int k = group->sees.index[e];
        require_index(pool, "adaptive", g, "parameter", k, 0, parameters->count);
        if (is_seen[k])
            rb_fail(pool, RB_INVALID, place, "parameter %s is listed twice",
                    rb_parameter_label(pool, parameters, k));
        is_seen[k] = true;
    }
    rb_free(pool, is_seen);
    for (int e = 0; e < group->variables.count; e++) {
        const int j = group->variables.index[e];
        require_index(pool, "adaptive", g, "variable", j, 0, problem->variables);
        if (is_adaptive[j])
            rb_fail(pool, RB_INVALID, place, "variable %s is listed as adaptive twice",
                    rb_variable_label(pool, problem, j));
        is_adaptive[j] = true;
    }
    return group->sees.count == parameters->count;
}

static void require_continuous_and_certain(rb_pool *pool, const rb_problem *problem,
                                           const rb_parameters *parameters, const bool *is_adaptive)
{
    static const char *const instead = "Decide it now, or give the parameters a set of type \"scenarios\"";
    for (int j = 0; j < problem->variables; j++)
        if (is_adaptive[j] && problem->model.integer[j])
            rb_fail(pool, RB_INVALID, "/parameters/adaptive",
                    "variable %s is adaptive and integer, and no rule that follows the parameters smoothly "
                    "keeps it whole. %s; or make it continuous",
                    rb_variable_label(pool, problem, j), instead);
    for (int e = 0; e < parameters->effect_count; e++) {
        const rb_effect *effect = &parameters->effects[e];
        if (effect->variable >= 0 && is_adaptive[effect->variable])
            rb_fail(pool, RB_INVALID, rb_format(pool, "/parameters/effects/%d", e),
                    "variable %s is adaptive and has an uncertain %s, and their product is not linear in the "
                    "parameters. %s",
                    rb_variable_label(pool, problem, effect->variable),
                    effect->row < 0 ? "cost" : "coefficient", instead);
    }
}

void rb_require_parameters_fit(rb_pool *pool, const rb_problem *problem)
{
    if (problem->type != &rb_milp)
        rb_fail(pool, RB_INVALID, "/parameters",
                "parameters need a problem of type milp, and this one is a %s; its costs can move through "
                "\"uncertainty\"",
                problem->type->name);
    if (rb_has_logic(problem))
        rb_fail(pool, RB_INVALID, "/parameters",
                "parameters do not go with semi-continuous variables, SOS or indicators; state those as rows "
                "with 0/1 variables");
}

void rb_check_parameters(rb_pool *pool, const rb_problem *problem, const rb_parameters *parameters)
{
    rb_require_parameters_fit(pool, problem);
    for (int e = 0; e < parameters->effect_count; e++) {
        const rb_effect *effect = &parameters->effects[e];
        require_index(pool, "effects", e, "parameter", effect->parameter, 0, parameters->count);
        require_index(pool, "effects", e, "row", effect->row, -1, problem->model.by_row.lines);
        require_index(pool, "effects", e, "variable", effect->variable, -1, problem->variables);
        const char *fault = rb_number_fault(pool, effect->by, -INFINITY);
        if (fault)
            rb_fail(pool, RB_INVALID, rb_format(pool, "/parameters/effects/%d/by", e), "%s", fault);
    }
    check_recourse(pool, parameters);
    bool *is_adaptive = RB_NEW(pool, bool, problem->variables), sees_all = true;
    const rb_observations *past = parameters->set.past;
    const bool is_affine = parameters->recourse != RB_EXACT_RECOURSE &&
                           (!has_scenarios(parameters) || (past && past->fit == RB_FIT_AUTO));
    for (int g = 0; g < parameters->group_count; g++) {
        sees_all &= check_group(pool, problem, parameters, g, is_adaptive);
        if (!sees_all && !is_affine)
            rb_fail(pool, RB_INVALID, rb_format(pool, "/parameters/adaptive/%d/sees", g),
                    "%s, adaptive variables see every parameter. For several stages, use \"affine\" with a "
                    "box, a budget or an ellipsoid",
                    has_scenarios(parameters) ? "under scenarios" : "with \"exact\"");
    }
    if (!has_scenarios(parameters) || !sees_all)
        require_continuous_and_certain(pool, problem, parameters, is_adaptive);
    rb_free(pool, is_adaptive);
}

rb_problem rb_parameters_as_costs(const rb_parameters *parameters)
{
    static const rb_problem its_type = {&rb_milp};
    return (rb_problem){&rb_milp, parameters->count, parameters->usual, parameters->names,
                        .unconditioned = &its_type};
}

double *rb_moves_of(rb_pool *pool, const rb_parameters *parameters, const double *values)
{
    double *moves = RB_NEW(pool, double, parameters->count);
    for (int k = 0; k < parameters->count; k++)
        moves[k] = isnan(values[k]) ? 0 : values[k] - parameters->usual[k];
    return moves;
}

double *rb_values_of(rb_pool *pool, const rb_parameters *parameters, const double *moves)
{
    double *values = RB_NEW(pool, double, parameters->count);
    for (int k = 0; k < parameters->count; k++)
        values[k] = parameters->usual[k] + moves[k];
    return values;
}

const char *rb_parameter_label(rb_pool *pool, const rb_parameters *parameters, int k)
{
    const rb_problem stand_in = rb_parameters_as_costs(parameters);
    return rb_variable_label(pool, &stand_in, k);
}

const char *rb_describe_case(rb_pool *pool, const rb_parameters *parameters, const double *values)
{
    enum { MOST_NAMED = 12 };
    const char *list = "";
    int moved = 0;
    for (int k = 0; k < parameters->count; k++)
        if (values[k] != parameters->usual[k] && moved++ < MOST_NAMED)
            list = rb_format(pool, "%s%s%.200s %.8g", list, *list ? ", " : "",
                             parameters->names ? parameters->names[k] : rb_format(pool, "parameter %d at", k),
                             values[k]);
    return !moved               ? "the usual values"
           : moved > MOST_NAMED ? rb_format(pool, "%s, and %d more", list, moved - MOST_NAMED)
                                : list;
}
