/* An uncertainty set in its normal form,
 *
 *     U = { δ : 0 <= δ <= d,  A δ <= b,  δ = radius · Σ^½ w with |w| <= 1 },
 *
 * under which the costs are base + F δ, in the library's minimizing sense. */
#ifndef RB_SET_H
#define RB_SET_H

#include "problems/problem.h"

typedef struct rb_set_type rb_set_type;

typedef enum { RB_FIT_AUTO, RB_FIT_BUDGET, RB_FIT_ELLIPSOID, RB_FIT_SCENARIOS, RB_FITS } rb_fit;

/* Past costs, from which a set is yet to be fitted. */
typedef struct {
    int count, variables;
    double *observations; /* `count` cost vectors, with NaN where a cost is missing */
    const char **labels;  /* per observation, or NULL */
    const char *unit;     /* of the costs, for people; or NULL */
    rb_indices stated;    /* variables that had none, and were given the problem's cost */
    double confidence;
    rb_fit fit;
    bool holds_out_last;
} rb_observations;

static inline double *rb_observation(const rb_observations *past, int t)
{
    return past->observations + (size_t)t * (size_t)past->variables;
}

typedef struct {
    const rb_set_type *type;
    int size; /* of δ */
    bool has_factors;
    rb_matrix factors;  /* the columns of F */
    double *deviations; /* d, or NULL */
    rb_matrix rows;     /* A */
    double *limits;     /* b */
    double gamma;
    double *std_dev, *covariance; /* at most one */
    double radius;
    bool two_sided;
    double *scenarios;     /* `size` cost vectors, as the user gave them */
    double tail;           /* the share of them whose mean is the worst case; 0 for the worst alone */
    rb_observations *past; /* of a history, in which no cost moves until it is fitted */

    /* What rb_set_prepare adds. */
    int variables;
    double *base;
    /* The least amount, other than 0, that one unit of a variable can cost; 1 if there is none. It gives a
     * value of 0 a scale. */
    double least_cost;
    double sense;      /* that turns `scenarios` into costs to minimize */
    int stated_width;  /* of `scenarios`, which a widened set does not cover */
    rb_matrix loads;   /* the rows of F */
    rb_matrix columns; /* of A */
    double *max_delta; /* an upper bound on each δ; exact for a polyhedron */
    bool is_budget;    /* A is exactly 1/d, which `rows` only approximates */
    bool sums_to_one;  /* the one row is an equality */
    bool has_ellipsoid;
    bool is_exacting; /* a worst case is then found to the last digit, at many times the cost */
    /* Σ = L Lᵀ, up to root_errors[i]·root_errors[j] in entry (i, j). L has `rank` columns and is stored by
     * rows; taken in the order of `pivots`, its first rows are triangular. */
    double *root, *root_errors;
    bool is_root_exact; /* Σ is symmetric, and of full rank */
    bool is_rounded;    /* Σ is not quite semidefinite, so another factor would give a slightly other set */
    bool is_coarse;     /* see rb_coarsely_factored */
    bool is_unprepared; /* the watchdog ended the factoring, so the job cannot be solved */
    int rank, *pivots;
    struct rb_cut_ball_memo *memo; /* of a covariance whose worst cases take long; else NULL */
} rb_set;

/* The adversary's best reply, with the multipliers that bound it. */
typedef struct {
    double value;
    rb_sparse scenario;
    double *theta;  /* per row */
    rb_sparse y, s; /* only for an ellipsoid; a polyhedron's y follows from θ */
} rb_worst_case;

struct rb_set_type {
    const char *name;
    /* Checks the type's own fields, and brings them to the normal form. */
    void (*prepare)(rb_pool *pool, const rb_problem *problem, rb_set *set);
    /* Maximizes exposure·δ. */
    rb_worst_case (*worst_case)(rb_pool *pool, const rb_set *set, rb_sparse exposure);
    /* Gives a prepared set another gamma, radius or tail; NULL if it has none. */
    void (*resize)(rb_pool *pool, rb_set *set, double size);
};

extern const rb_set_type rb_certain, rb_box, rb_budget, rb_polyhedral, rb_ellipsoid, rb_scenarios, rb_history;

static inline const double *rb_stated_scenario(const rb_set *set, int r)
{
    return set->scenarios + (size_t)r * (size_t)set->stated_width;
}

void rb_set_prepare(rb_pool *pool, const rb_problem *problem, rb_set *set);
/* Whether "sweep" may vary its size. */
static inline bool rb_can_be_swept(const rb_set *set)
{
    return set->is_budget || set->has_ellipsoid;
}
/* The prepared set in which no cost moves. */
rb_set rb_certain_set(rb_pool *pool, const rb_problem *problem);
/* A copy that shares no cache with the set, so that another thread may use it. */
rb_set rb_set_for_thread(const rb_set *set);
rb_set rb_set_resized(rb_pool *pool, const rb_set *set, double size);
/* The same moves, from a base that is this many times as large. */
rb_set rb_set_with_base_scaled(rb_pool *pool, const rb_set *set, double factor);
/* The same set for a problem with further variables, which cost nothing. It is for solving, and no
 * certificate speaks of it. */
rb_set rb_set_widened(rb_pool *pool, const rb_set *set, int variables);
/* Whether every δ can be at its reach at once. */
static inline bool rb_is_box(const rb_set *set)
{
    if (set->has_ellipsoid)
        return set->radius == 0;
    return !set->rows.lines || (set->is_budget && (set->gamma == 0 || set->gamma >= set->rows.entries));
}

/* False if the row leaves room even with every δ at its reach. Its multiplier is then 0, and must stay out of
 * a program, whose other costs a limit of 1e20 would drown. */
bool rb_can_bind(const rb_set *set, int row);

/* Column r of F, and row j; without factors, the unit vector, which refers to the argument. */
rb_sparse rb_factor(const rb_set *set, int *r);
rb_sparse rb_loads(const rb_set *set, int *j);
/* Fᵀx. It may be x itself. */
rb_sparse rb_exposure(rb_pool *pool, const rb_set *set, rb_sparse x);
/* The adversary's reply to x. Its value is all that x then costs, with no offset. */
rb_worst_case rb_worst_case_of(rb_pool *pool, const rb_set *set, rb_sparse x);
/* That value alone. */
double rb_worst_cost(rb_pool *pool, const rb_set *set, rb_sparse x);
/* What x costs under the scenario, with no offset. */
rb_sum rb_cost_under(rb_pool *pool, const rb_set *set, rb_sparse scenario, rb_sparse x);
/* Fills `sizes` with the sum of the sizes of each cost's terms under the scenario. */
void rb_cost_sizes_under(const rb_set *set, rb_sparse scenario, double *sizes);
/* Fills `costs` with base + F δ. */
void rb_costs_under(const rb_set *set, rb_sparse scenario, double *costs);
/* Pulls a scenario that rounding has left just outside the set back in. It has room for one entry,
 * and moves to the pool if it needs more. */
void rb_pull_inside(rb_pool *pool, const rb_set *set, rb_sparse *scenario);
/* Some scenario of the set: no change, where the set allows that. */
rb_sparse rb_first_scenario(rb_pool *pool, const rb_set *set);
/* Whether the variable's cost can change at all. */
bool rb_is_uncertain(const rb_set *set, int variable);
bool rb_has_negative_factors(const rb_set *set);
bool rb_reaches_negative_costs(rb_pool *pool, const rb_set *set);

/* scenarios.c. The base may dwarf a scenario's own costs, so values are taken from those. */

/* What x costs in scenario r. */
rb_sum rb_cost_in_scenario(const rb_set *set, int r, rb_sparse x);
/* Makes weights that are within their limits sum to 1, and keeps them so. */
void rb_normalize_weights(rb_pool *pool, const rb_set *set, rb_sparse *weights);

/* observations.c */
extern const char *const rb_fit_names[RB_FITS], *const rb_held_out_names[2];
/* With the default settings, and every cost missing. */
rb_observations *rb_new_observations(rb_pool *pool, int count, int variables);
/* By their names; NULL leaves one as it is. */
void rb_set_fit(rb_pool *pool, rb_observations *past, const char *fit, const char *held_out);
/* A prepared set. */
rb_set rb_history_set(rb_pool *pool, const rb_problem *problem, rb_observations *past);

typedef struct {
    rb_indices fitting;  /* in an order whose stretches are the folds of a cross-validation */
    rb_indices held_out; /* ascending */
} rb_holdout_split;

/* The fewest held-out observations that give a promise. */
double rb_needed_for_promise(double confidence);
int rb_count_held_out(const rb_observations *past);
rb_holdout_split rb_split_observations(rb_pool *pool, const rb_observations *past, uint64_t seed);

/* polyhedron.c */
rb_worst_case rb_polyhedron_worst_case(rb_pool *pool, const rb_set *set, rb_sparse exposure);

/* cut_ball.c */
/* Has the set remember the worst case that it was last asked for, until the next such call. A result for that
 * solution can then be made at once. */
void rb_keep_worst_case(const rb_set *set);

/* covariance.c */
void rb_factor_covariance(rb_pool *pool, rb_set *set);
/* The set whose factor takes a rounded covariance's errors to be of one size everywhere. */
rb_set rb_coarsely_factored(rb_pool *pool, const rb_set *set);
/* Of one coordinate of an ellipsoid, before the radius. */
double rb_std_dev_of(const rb_set *set, int r);
/* δᵀ Σ⁻¹ δ; infinite if δ is outside the range of Σ. */
double rb_squared_norm(rb_pool *pool, const rb_set *set, rb_sparse scenario);
/* The eigenvalues of Σ, ascending; NULL if the watchdog gave them up. If `vectors` is not NULL, it gets the
 * eigenvectors, one after another. */
double *rb_eigenvalues(rb_pool *pool, const rb_set *set, double **vectors);
/* out = Σ v */
void rb_apply_covariance(rb_pool *pool, const rb_set *set, rb_sparse v, double *out);

#endif
