/* A nominal problem, and the table through which the methods see it. Inside the library every problem
 * minimizes: a maximizing job's costs are negated on the way in. */
#ifndef RB_PROBLEM_H
#define RB_PROBLEM_H

#include "base/order.h"
#include "base/require.h"
#include "include/robustd.h"
#include "problems/fields.h"
#include "problems/oracle.h"
#include "problems/presentation.h"

typedef struct rb_problem_type rb_problem_type;

/* A special ordered set: at most `type` of its members differ from 0, and those are neighbours. */
typedef struct {
    int type; /* 1 or 2 */
    rb_indices members;
    const char *name; /* or NULL */
} rb_sos;

/* A row that need hold only while a 0/1 variable has this value. */
typedef struct {
    int variable, value;
    rb_sparse row;
    double lower, upper;
    const char *name; /* or NULL */
} rb_indicator;

/* A milp's conditions that no row states. Its model leaves them out, and so stays a relaxation. */
typedef struct {
    rb_sparse least; /* semi-continuous variables: each is 0, or at least this far out on this side of 0 */
    int sos_count, indicator_count;
    rb_sos *sos;
    rb_indicator *indicators;
} rb_logic;

/* What a user asks of a solution, beyond what its type does. */
typedef struct {
    rb_matrix rows;
    double *row_lower, *row_upper;
    const char **row_names;         /* or NULL */
    rb_indices required, forbidden; /* variables, held at 1 or more and at 0 */
    const double *fixed;            /* per variable: its value, or NaN if it is free; or NULL */
    rb_logic logic;
} rb_conditions;

/* Rows, ascending, that cannot all hold within the variables' bounds and integrality. */
typedef struct {
    rb_indices rows;
    bool is_irreducible; /* without any one of them, the rest can */
} rb_conflict;

struct rb_problem {
    const rb_problem_type *type;
    int variables;
    double *costs;      /* as the user gave them */
    const char **names; /* per variable, or NULL */
    bool maximize;
    bool lacks_costs; /* the user gave none, so they are 0 until a history gives them */
    double offset;
    void *data; /* the type's own */
    rb_conditions conditions;

    /* What `prepare` adds: the relaxation, and what the methods may count on. */
    rb_model model;
    const rb_algorithms *algorithms; /* the type's, or a wrapper around them that keeps the conditions */
    int own_rows;                    /* the type's; those of the conditions follow */
    const struct rb_problem *unconditioned; /* the same without its conditions */
    double verifier_ratio;                  /* the α of `approximate`; 0 if it has none */
    double sampling_ratio;                  /* the α of `sample` */
    double oracle_ratio;                    /* the α of `solve`: 1, but for a user's oracle */
    bool is_covering;                       /* adding to a solution leaves it one */
    bool is_packing;                        /* removing from a solution leaves it one */
    bool is_reformulation; /* a milp that stands in for a job of a type with an oracle of its own */
    bool obeys_fixings;    /* `relax` and `solve` never break one, so a search may branch on them */
    /* The user's own upper bounds, or NULL. A type may put tighter ones in the model, if they cut off only
     * solutions that cannot be optimal, such as a flow's cycles. These are restored once a cost can be
     * negative, or a condition can force larger values. */
    double *stated_upper;
    signed char *unusable; /* fixings that hold for every solution, or NULL */
};

/* A kind of problem. To add one, fill in this table and list it in types.c. */
struct rb_problem_type {
    const char *name;
    const rb_field *fields; /* ends with a NULL name */
    size_t data_size;
    int (*count_variables)(const rb_problem *problem); /* NULL if only the number of costs says */

    bool has_rows;        /* it has a linear model, whose integer points are its solutions */
    bool is_nonnegative;  /* a job may not give it negative costs */
    bool has_subtours;    /* it is a tour, whose lazy rows a checker knows */
    bool has_equal_sizes; /* all solutions use the same number of variables */

    /* Checks the type's own fields, and fills in the problem's model and ratios. */
    void (*prepare)(rb_pool *pool, rb_problem *problem);
    rb_algorithms algorithms;
    rb_presentation presentation;

    /* The rest may be NULL. */

    /* Separates the rows that the model leaves out, as rb_separator says; its `context` is the rb_problem.
     * Every variable must then have both bounds. Such rows count for every solution and for the search's
     * bound. A checker knows only a tour's subtours, so no relaxation, proof or conflict in a result rests on
     * others. */
    void (*separate)(rb_pool *pool, const rb_model *model, const double *x, rb_model *cuts);
    /* Refuses the side conditions that the type cannot take. */
    void (*check_conditions)(rb_pool *pool, const rb_conditions *conditions);
    /* Narrows the bounds to what follows from the fixed variables, or refuses those. */
    void (*follow_fixed)(rb_pool *pool, rb_problem *problem);
    /* For a type with a single <= row: the prepared problem with this row in its place. */
    rb_problem (*with_row)(rb_pool *pool, const rb_problem *unconditioned, rb_sparse entries, double upper);
    /* Turns an integer point of the model into the solution that users expect. A route, for one, loses its
     * cycles and is put in the order of travel. */
    void (*arrange)(rb_pool *pool, const rb_problem *problem, rb_sparse *x);
    /* For a type whose oracle cannot hold a variable at 1: the others of which a solution, once it has come
     * this far in the type's order, must take one in its place. Holding those at 0 does as well. */
    rb_indices (*rivals_of)(rb_pool *pool, const rb_problem *problem, int variable);
    /* Why a point that meets the model is still no solution; it gives NULL if it is one. */
    const char *(*fault)(rb_pool *pool, const rb_problem *problem, rb_sparse x);
    /* A quick search for a conflict among the type's own rows, under the model's bounds. */
    bool (*find_conflict)(rb_pool *pool, const rb_problem *problem, rb_conflict *conflict);
    /* For a type without rows whose solutions are a matroid's bases: the greedy algorithm, which the checker
     * relies on. Adds to `taken`, in this order, each variable that is independent of those before. True if
     * they make a solution. */
    bool (*take_greedily)(rb_pool *pool, const rb_problem *problem, const rb_keyed *order, int count,
                          rb_indices *taken);
};

/* types.c: those that a job can name. Ends with NULL. */
extern const rb_problem_type *const rb_problem_types[];
/* Those that the file readers and the C library name. */
extern const rb_problem_type rb_set_cover, rb_vertex_cover, rb_shortest_path, rb_spanning_tree, rb_tour,
    rb_assignment, rb_selection, rb_knapsack, rb_facility_location, rb_flow, rb_milp, rb_user_problem;

static inline double rb_sense(const rb_problem *problem)
{
    return problem->maximize ? -1 : 1;
}

/* False for a user's own oracle, of whose solutions nothing is known. */
static inline bool rb_can_be_checked(const rb_problem *problem)
{
    return problem->type->has_rows || problem->type->take_greedily;
}

static inline bool rb_has_lazy_rows(const rb_problem *problem)
{
    return problem->model.lazy.separate;
}

static inline bool rb_has_logic(const rb_problem *problem)
{
    const rb_logic *logic = &problem->conditions.logic;
    return logic->least.count || logic->sos_count || logic->indicator_count;
}

/* Whether the variable can be only 0 or 1, by the bounds that the user stated. */
static inline bool rb_is_binary(const rb_problem *problem, int j)
{
    const rb_model *own = &problem->unconditioned->model;
    return own->integer[j] && own->lower[j] > -1 &&
           (problem->stated_upper ? problem->stated_upper : own->upper)[j] < 2;
}

static inline bool rb_is_fixed_by_user(const rb_problem *problem, int variable)
{
    return problem->conditions.fixed && !isnan(problem->conditions.fixed[variable]);
}

static inline bool rb_is_capacity(const rb_problem *problem, int row)
{
    return row < problem->own_rows && problem->type->presentation.is_capacity &&
           problem->type->presentation.is_capacity(problem, row);
}

/* Only for a type that has nodes. */
static inline rb_graph *rb_graph_of(const rb_problem *problem)
{
    return problem->data;
}

/* fields.c */

/* Gives the problem its type, and empty data. */
void rb_choose_type(rb_pool *pool, rb_problem *problem, const rb_problem_type *type);
/* NULL if the type has none such. */
const rb_field *rb_find_field(const rb_problem_type *type, const char *name);
const rb_field *rb_field_of_kind(const rb_problem_type *type, rb_field_kind kind);
/* False for the one of "edges" and "arcs" that a problem lacks, where its type offers both. */
bool rb_uses_field(const rb_problem *problem, const rb_field *field);
/* Where the value of a field with an offset lies. */
void *rb_field_value(const rb_problem *problem, const char *name);
/* For a field that is one number, node, truth or word's index. */
void rb_set_field(rb_problem *problem, const char *name, double value);
/* The length of a field that is a list of numbers or truths. */
int rb_field_length(const rb_problem *problem, const rb_field *field);
int rb_count_links(const rb_problem *problem);
/* Refuses a link's end or a node that is out of range. */
void rb_require_nodes(rb_pool *pool, const rb_problem *problem);
bool rb_is_labelled(const rb_problem *problem);
/* "Leeds -> York", or for an edge "Leeds -- York". The graph is the problem's, or will be. */
const char *rb_link_name(rb_pool *pool, const rb_problem_type *type, const rb_graph *graph, int link);
/* For a type whose variables are its links. */
const char **rb_name_links(rb_pool *pool, const rb_problem *problem);
/* Gives variables without names those that the type makes of its labels, if it does and has them all. */
void rb_name_by_labels(rb_pool *pool, rb_problem *problem);

/* problem.c */

/* Validates the problem and its conditions, and builds its model. */
void rb_problem_prepare(rb_pool *pool, rb_problem *problem);
/* The prepared problem with other costs. */
rb_problem rb_with_costs(rb_pool *pool, const rb_problem *problem, double *costs);
/* The prepared problem with its `stated_upper` for bounds, if it has those. */
rb_problem rb_with_stated_bounds(rb_pool *pool, const rb_problem *problem);
/* Refuses costs that a job may not give its type. NaN may stand for a cost that is missing. */
void rb_require_costs(rb_pool *pool, const rb_problem *problem, const double *costs, bool may_be_missing,
                      const char *pointer);
/* A 0/1 column for each arc, and for each node the row  out - in = 0. */
rb_model rb_network_model(rb_pool *pool, const rb_graph *graph);

/* Puts a solution in its type's order, or else in that of its variables. */
void rb_arrange(rb_pool *pool, const rb_problem *problem, rb_sparse *x);
/* Why x, whose indices are in range and distinct, is no solution; NULL if it is one. */
const char *rb_solution_fault(rb_pool *pool, const rb_problem *problem, rb_sparse x);

/* milp.c: a prepared problem of this model, whose first columns are the other's. The rest cost nothing. */
rb_problem rb_problem_of_model(rb_pool *pool, const rb_problem *other, const rb_model *model);

/* user_problem.c */

/* As `solve` in robustd_oracle. */
typedef int rb_own_solver(void *context, int variables, const double *costs, double *x);
/* True of a user's own problem until it is given its solver, which all copies of the problem then share. */
bool rb_lacks_solver(const rb_problem *problem);
void rb_give_solver(const rb_problem *problem, rb_own_solver *solve, void *context);

/* conditions/conditions.c */

/* The prepared problem with these conditions in place of its own. */
rb_problem rb_with_conditions(rb_pool *pool, const rb_problem *problem, rb_conditions conditions);
/* The conditions with these rows after their own. The given ones are left as they are. */
rb_conditions rb_with_more_rows(rb_pool *pool, rb_conditions conditions, const rb_conditions *more);
/* A copy of the values at which the variables are fixed, with NaN for those that are free. */
double *rb_fixed_values(rb_pool *pool, const rb_problem *problem);
/* The prepared problem with these in their place; NULL frees all variables. */
rb_problem rb_with_fixed(rb_pool *pool, const rb_problem *problem, const double *fixed);

static inline bool rb_keeps_any_from_zero(const rb_conditions *conditions, int variables)
{
    bool is_so = conditions->required.count;
    for (int j = 0; conditions->fixed && !is_so && j < variables; j++)
        is_so = fabs(conditions->fixed[j]) > 0;
    return is_so;
}

static inline bool rb_requires_any(const rb_problem *problem)
{
    return rb_keeps_any_from_zero(&problem->conditions, problem->variables);
}

/* The problem without its conditions, and with its `stated_upper` for bounds if it has those. */
const rb_problem *rb_unconditioned_as_stated(rb_pool *pool, const rb_problem *problem);

/* conditions/logic.c */

void rb_add_sos(rb_pool *pool, rb_logic *logic, rb_sos sos);
void rb_add_indicator(rb_pool *pool, rb_logic *logic, rb_indicator indicator);
/* Which of the problem's logical conditions the dense x breaks, or NULL. */
const char *rb_logic_fault(rb_pool *pool, const rb_problem *problem, const double *x);
/* The problem's model, plus big-M rows and 0/1 columns that state its logical conditions. Refuses the
 * problem if a bound that they need is missing. With `leans_on_rows` NULL, it uses the tightest bounds
 * that the rows imply. Otherwise it uses those only where no bound is stated, and reports whether it did. */
rb_model rb_logic_as_rows(rb_pool *pool, const rb_problem *problem, bool *leans_on_rows);

#endif
