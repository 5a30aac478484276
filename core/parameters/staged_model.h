/* A problem and its parameters in the one form that the solvers and the checker work on. It minimizes.
 *
 * Rows, the objective and the variables' bounds are all *forms*: with the moves z, a form's value is
 *
 *     terms·x + Σ by·z[parameter]·(x[variable], or 1 if the effect has none),
 *
 * and must lie between its two sides. Forms 0 to m - 1 are the rows, form m is the objective, and form
 * m + 1 + j holds the bounds of variable j. */
#ifndef RB_STAGED_MODEL_H
#define RB_STAGED_MODEL_H

#include "parameters/parameters.h"

typedef struct {
    const rb_problem *problem; /* for its names and its sense */
    const rb_parameters *parameters;
    rb_model model;
    rb_sparse costs;
    double offset;
    double cost_unit;   /* a power of two near the typical cost */
    rb_effect *effects; /* by form, with the moves of a side brought to the left */
    int *first_effect;
    rb_indices adaptive, all; /* variables, ascending */
    bool *is_adaptive;
    rb_indices *sees; /* per variable */
    bool sees_everything, has_integer_recourse;
    bool has_fixed_recourse; /* no adaptive variable has an uncertain cost or coefficient */
} rb_staged_model;

typedef struct {
    rb_sparse terms;
    const rb_effect *effects, *end;
    double lower, upper;
} rb_form;

/* The parameters must have passed rb_check_parameters. */
rb_staged_model rb_staged_model_of(rb_pool *pool, const rb_problem *problem, const rb_parameters *parameters);

static inline int rb_objective_form(const rb_staged_model *staged)
{
    return staged->model.by_row.lines;
}

static inline int rb_form_of_bounds(const rb_staged_model *staged, int variable)
{
    return rb_objective_form(staged) + 1 + variable;
}

static inline int rb_count_forms(const rb_staged_model *staged)
{
    return rb_form_of_bounds(staged, staged->model.columns);
}

static inline bool rb_is_exact_recourse(const rb_staged_model *staged)
{
    return staged->parameters->recourse == RB_EXACT_RECOURSE && staged->adaptive.count;
}

/* How far a form may pass this side. */
static inline double rb_tolerance_of_side(double side)
{
    return 1e-6 * rb_max(fabs(side), 1);
}

rb_form rb_form_of(const rb_staged_model *staged, int f);
/* Whether the form has an effect or an adaptive variable. If not, it only binds what is decided now. */
bool rb_is_second_stage(const rb_staged_model *staged, int f);
/* `row "staff"`, or `the bounds of variable "x"`. */
const char *rb_form_label(rb_pool *pool, const rb_staged_model *staged, int f);

/* In these, x and the moves are dense. */
rb_sum rb_form_at(rb_form form, const double *x, const double *moves);
/* The form's coefficients at these moves. One that the moves cancel but for rounding is left out, since it
 * would let a variable without a bound go vastly far. */
rb_sparse rb_coefficients_at(rb_pool *pool, rb_form form, const double *moves);
/* The objective, with its offset. */
rb_sum rb_cost_at(const rb_staged_model *staged, const double *x, const double *moves);
/* Adds `weight` times the form's derivative by each move, with x held. */
void rb_add_gradient(rb_form form, const double *x, double weight, double *gradient);
/* The forms that are beyond their tolerance. */
rb_indices rb_broken_forms(rb_pool *pool, const rb_staged_model *staged, const double *x,
                           const double *moves);

/* The entries of the dense x that are decided now, or those that are adaptive; without those that are only
 * what rounding leaves of 0. */
rb_sparse rb_stage_of_point(rb_pool *pool, const rb_staged_model *staged, const double *x, bool is_adaptive);
/* The dense point that has both. */
double *rb_point_of_stages(rb_pool *pool, const rb_staged_model *staged, rb_sparse now, rb_sparse later);
/* Why these cannot be the values of the variables that are decided now, or of the adaptive ones; or NULL.
 * It looks at no row. */
const char *rb_stage_fault(rb_pool *pool, const rb_staged_model *staged, rb_sparse x, bool is_adaptive);
/* The same for what is decided now, and it also looks at the forms that bind only that. */
const char *rb_first_stage_fault(rb_pool *pool, const rb_staged_model *staged, rb_sparse x);

#endif
