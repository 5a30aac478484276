/* An uncertainty set is a shape (shape.h) and an affine map, which says what each δ of the shape does: it
 * makes the costs, or a row's coefficients, base + F δ. Costs are in the library's minimizing sense. */
#ifndef RB_SET_H
#define RB_SET_H

#include "problems/problem.h"
#include "sets/shape.h"

typedef struct {
    bool has_factors;  /* if not, F is the identity */
    rb_matrix factors; /* the columns of F */
    /* Optional: a cost vector for each coordinate of δ, as the user gave them. They state the same map, but
     * without the rounding of base + F δ, in which a large base can drown a small cost. */
    double *scenarios;

    /* What preparing the set adds. */
    int variables;
    double *base;
    rb_matrix loads; /* the rows of F */
    /* The least amount, other than 0, that one unit of a variable can cost; 1 if there is none. It is the
     * scale against which a value of 0 is judged. */
    double least_cost;
    double sense;     /* the sign that turns `scenarios` into costs to minimize */
    int stated_width; /* the length of each of the `scenarios`, which a widened set's variables exceed */
} rb_affine_map;

typedef struct rb_set {
    const struct rb_set_type *type;
    rb_shape shape;
    rb_affine_map map;
    struct rb_observations *past; /* only in a history, in which no cost moves until a set is fitted */
} rb_set;

/* A kind of set that a job can name. To add one, fill in this table and list it in types.c. */
typedef struct rb_set_type {
    const char *name;
    /* The fields that a job may give, separated by spaces. Each fills the member of rb_shape or of
     * rb_affine_map that has its name, and "constraints" fills `rows` and `limits`. */
    const char *fields;
    /* Optional: the field whose one number per variable states the whole set, apart from its size. A file's
     * own deviations fill it, and an uncertain row keeps it sparse. */
    const char *spread;
    const rb_geometry *geometry;
    /* Optional: checks the fields, and completes the normal form. */
    void (*prepare)(rb_pool *pool, const rb_problem *problem, rb_set *set);
    /* Optional: gives a prepared shape another gamma, radius or tail. */
    void (*resize)(rb_pool *pool, rb_shape *shape, double size);
} rb_set_type;

/* types.c. The list ends with NULL. */
extern const rb_set_type *const rb_set_types[];
bool rb_has_field(const rb_set_type *type, const char *field);
/* Those that the readers and the C library name. The first and the last are not in the list. */
extern const rb_set_type rb_certain, rb_box, rb_budget, rb_polyhedral, rb_ellipsoid, rb_scenarios, rb_history;

/* set.c: making sets. */

/* Validates a set whose type and fields are filled in, and completes it. */
void rb_set_prepare(rb_pool *pool, const rb_problem *problem, rb_set *set);
/* Call after the problem's bounds have widened: a variable that was held at 0 may have the least cost. */
void rb_lower_least_cost(const rb_problem *problem, rb_set *set);
/* The prepared set in which no cost moves. */
rb_set rb_certain_set(rb_pool *pool, const rb_problem *problem);
/* A copy that shares no cache with the set, so that another thread may use it. */
rb_set rb_set_for_thread(const rb_set *set);
/* Whether no cost can change, although the user seems to have meant one to. */
bool rb_is_idle(const rb_set *set);
/* Whether it has a gamma or a radius for "sweep" to vary. */
bool rb_can_be_swept(const rb_set *set);
rb_set rb_set_resized(rb_pool *pool, const rb_set *set, double size);
/* The same moves, from a base to which weight·costs is added. */
rb_set rb_set_with_costs_added(rb_pool *pool, const rb_set *set, double weight, const double *costs);
/* The set in which cost j stays at its usual value, and the others move as before. */
rb_set rb_set_with_certain_cost(rb_pool *pool, const rb_problem *problem, const rb_set *set, int j);
/* The same set for a problem with further variables, which cost nothing. It is for solving, and no
 * certificate speaks of it. */
rb_set rb_set_widened(rb_pool *pool, const rb_set *set, int variables);

/* worst_case.c: what a set does to a solution. Values leave out the problem's offset. */

/* Column r of F, and row j of F. Without factors these are unit vectors, which point to the argument. */
rb_sparse rb_factor(const rb_set *set, int *r);
rb_sparse rb_loads(const rb_set *set, int *j);
/* Fᵀx: the direction in which the adversary maximizes against x. It may be x itself. */
rb_sparse rb_exposure(rb_pool *pool, const rb_set *set, rb_sparse x);
/* The adversary's best reply to x. Its value is all that x then costs. */
rb_worst_case rb_worst_case_of(rb_pool *pool, const rb_set *set, rb_sparse x);
/* That value alone. */
double rb_worst_cost(rb_pool *pool, const rb_set *set, rb_sparse x);
rb_sum rb_cost_under(rb_pool *pool, const rb_set *set, rb_sparse scenario, rb_sparse x);
/* Fills `costs` with base + F δ. */
void rb_costs_under(const rb_set *set, rb_sparse scenario, double *costs);
/* Fills `sizes` with the sum of the absolute values of each of those costs' terms. */
void rb_cost_sizes_under(const rb_set *set, rb_sparse scenario, double *sizes);
/* Some scenario of the set: δ = 0, where the set contains that. */
rb_sparse rb_first_scenario(rb_pool *pool, const rb_set *set);
/* The least and the most that this amount of variable j can cost beyond what it usually does. */
rb_interval rb_swing_of_cost(rb_pool *pool, const rb_problem *problem, const rb_set *set, int j,
                             double amount);
/* Whether that follows from `max_delta` alone. Otherwise it takes two worst cases. */
bool rb_swings_to_max_delta(const rb_set *set);
/* Whether the variable's cost can change at all. */
bool rb_is_uncertain(const rb_set *set, int variable);
/* Whether the user's costs can only rise. The set then cannot hurt a negative amount. */
bool rb_only_raises_costs(const rb_set *set);
bool rb_has_negative_factors(const rb_set *set);
bool rb_reaches_negative_costs(rb_pool *pool, const rb_set *set);

/* For a map with `scenarios`: the costs of scenario r, in the job's own sense; and what x costs in it. */
static inline const double *rb_stated_scenario(const rb_set *set, int r)
{
    return set->map.scenarios + (size_t)r * (size_t)set->map.stated_width;
}
rb_sum rb_cost_in_scenario(const rb_set *set, int r, rb_sparse x);

#endif
