/* A job's `parameters`, as the user states them: inputs, such as demands, that may appear anywhere in a
 * linear model, and the adaptive variables that are decided once some of them are known. A parameter's *move*
 * is its value less the usual one. docs/parameters.md defines the fields. */
#ifndef RB_PARAMETERS_H
#define RB_PARAMETERS_H

#include "sets/observations.h"

typedef enum {
    RB_BOX_SET,
    RB_BUDGET_SET,
    RB_ELLIPSOID_SET,
    RB_SCENARIO_SET,
    RB_HISTORY_SET,
    RB_PARAMETER_SETS
} rb_parameter_set_kind;

/* The moves that may happen. Unlike a set of costs, it reaches both ways, and its constraints have any sign.
 */
typedef struct {
    rb_parameter_set_kind kind;
    double *up, *down, gamma; /* a box, once prepared, has an infinite gamma */
    rb_shape ellipsoid;       /* two-sided */
    rb_matrix constraints;
    double *limits;
    int scenario_count;
    double *scenarios;     /* rows of values */
    double *probabilities; /* NULL if all are equal */
    double tail;           /* 0 for the worst scenario alone */
    rb_observations *past;
} rb_parameter_set;

/* A row of -1 is the objective. With a variable of -1, the effect is on the row's sides, or on the offset. */
typedef struct {
    int parameter, row, variable;
    double by;
} rb_effect;

typedef struct {
    rb_indices variables, sees;
} rb_adaptive_group;

typedef enum { RB_AFFINE_RECOURSE, RB_EXACT_RECOURSE, RB_UNSTATED_RECOURSE } rb_recourse;

typedef struct {
    int count;
    const char **names; /* or NULL */
    double *usual;
    rb_parameter_set set;
    int effect_count, group_count;
    rb_effect *effects;
    rb_adaptive_group *groups;
    rb_recourse recourse;
} rb_parameters;

/* parameter_set.c */

extern const char *const rb_parameter_set_names[RB_PARAMETER_SETS];
/* Runs the action, and changes the start of any error's pointer. */
void rb_with_place_moved(rb_pool *pool, const char *from, const char *to, void (*action)(void *),
                         void *context);
/* Runs code that was written for costs, and moves the place of any error from "/uncertainty" to
 * "/parameters/set". */
void rb_at_parameter_set(rb_pool *pool, void (*action)(void *), void *context);
/* Validates the usual values and the set, and completes it. */
void rb_prepare_parameter_set(rb_pool *pool, rb_parameters *parameters);
/* Whether it has a gamma or a radius, and the same parameters with another. */
bool rb_has_size(const rb_parameter_set *set);
rb_parameters *rb_parameters_resized(rb_pool *pool, const rb_parameters *parameters, double size);
/* The same parameters, of which this one stays at its usual value. */
rb_parameters *rb_with_certain_parameter(rb_pool *pool, const rb_parameters *parameters, int k);
/* Why these values are not in the set, beyond a tolerance for their rounding; NULL if they are. */
const char *rb_case_fault(rb_pool *pool, const rb_parameters *parameters, const double *values);

static inline const double *rb_scenario_values(const rb_parameters *parameters, int s)
{
    return parameters->set.scenarios + (size_t)s * (size_t)parameters->count;
}

static inline double rb_probability_of(const rb_parameter_set *set, int s)
{
    return set->probabilities ? set->probabilities[s] : 1.0 / set->scenario_count;
}

/* The objective of a set of scenarios that have these costs. Fills `weights` with each one's part in it. */
double rb_weigh_scenarios(rb_pool *pool, const rb_parameter_set *set, const double *costs, double *weights);

/* parameters.c */

extern const char *const rb_recourse_names[RB_UNSTATED_RECOURSE];
/* RB_UNSTATED_RECOURSE for any other word. */
rb_recourse rb_recourse_named(const char *word);
/* Refuses a problem that cannot have parameters. */
void rb_require_parameters_fit(rb_pool *pool, const rb_problem *problem);
/* Refuses that too, effects and groups that do not fit the problem, and a recourse that does not suit them.
 */
void rb_check_parameters(rb_pool *pool, const rb_problem *problem, const rb_parameters *parameters);
/* The parameters as the variables of a problem, whose costs are their usual values. Code that was written for
 * costs, such as the reader of a history's file, takes them in this form. */
rb_problem rb_parameters_as_costs(const rb_parameters *parameters);
/* A value of NaN counts as the usual one. */
double *rb_moves_of(rb_pool *pool, const rb_parameters *parameters, const double *values);
double *rb_values_of(rb_pool *pool, const rb_parameters *parameters, const double *moves);
/* `"north"` or `3`. */
const char *rb_parameter_label(rb_pool *pool, const rb_parameters *parameters, int k);
/* The values that are not the usual ones, in the user's terms: "north 246, south 294". */
const char *rb_describe_case(rb_pool *pool, const rb_parameters *parameters, const double *values);

#endif
