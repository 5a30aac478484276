/* A nominal problem, and the table through which the methods see it. Inside the library every problem
 * minimizes: a maximizing job's costs are negated on the way in. */
#ifndef RB_PROBLEM_H
#define RB_PROBLEM_H

#include "base/order.h"
#include "base/random.h"
#include "base/require.h"
#include "engines/lp.h"
#include "engines/mip/mip.h"
#include "include/robustd.h"
#include "problems/fields.h"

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
    rb_logic logic;
} rb_conditions;

/* Rows, ascending, that cannot all hold within the variables' bounds, whole where they must be. */
typedef struct {
    rb_indices rows;
    bool is_irreducible; /* without any one of them, the rest can */
} rb_conflict;

typedef struct rb_problem {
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
    int own_rows;                           /* the type's; those of the conditions follow */
    const struct rb_problem *unconditioned; /* the same without its conditions */
    double verifier_ratio;                  /* the α of `approximate`; 0 if it has none */
    double sampling_ratio;                  /* the α of `sample` */
    double oracle_ratio;                    /* the α of `solve`: 1, but for a user's oracle */
    bool is_covering;                       /* adding to a solution leaves it one */
    bool is_packing;                        /* removing from a solution leaves it one */
    bool obeys_fixings; /* `relax` and `solve` never break one, so a search may branch on them */
    /* Where the model's upper bounds cut off only solutions that cannot pay, as a flow's cycles: the bounds
     * that the user stated. They apply once a cost can be negative, or a condition can call for more. */
    double *stated_upper;
    signed char *unusable; /* fixings that hold for every solution, or NULL */
} rb_problem;

enum { RB_FREE, RB_AT_LOWER, RB_AT_UPPER };

typedef struct {
    /* Finite, and of any sign, whatever the job's own are. Where an algorithm needs more, as Dijkstra's and a
     * user's oracle need costs >= 0, its type tests for that and gives a true bound by other means. */
    const double *costs;
    /* Per variable, or NULL. Solutions that break a fixing are of no use. A type may ignore those that it
     * cannot keep, unless a user can ask for them by `require` or `forbid`. `relax` adds the fixings that the
     * cutoff justifies. */
    signed char *fixed;
    double cutoff; /* only solutions that cost less are of use */
    double slack;  /* `solve` may stop with its bound this far below its best solution or the cutoff */
    bool rough; /* `relax` may use any bound that is quicker or tighter, and a point only near the relaxation
                 */
    double *multipliers;     /* if not NULL, `relax` proves its bound here, one per row of the relaxation */
    const rb_model *implied; /* if not NULL, its rows hold for all solutions of use; `solve` may add them */
    rb_mip_callbacks
        *callbacks; /* if not NULL, a searching `solve` reports to it, with its cutoff and slack */
} rb_query;

typedef struct {
    double bound; /* no solution of use costs less; infinite if there is none at all */
    bool unbounded;
    bool found;       /* x holds a point */
    bool is_integral; /* and the point is a solution */
    rb_sparse x;      /* the oracle's, until its next call */
} rb_answer;

/* costs·x + Σ slopes_j·(x_j - kinks_j)⁺ */
typedef struct {
    const double *costs, *slopes, *kinks;
    double
        *raises; /* to be filled: from 0 to each slope, such that the point is also best for costs + raises */
} rb_kinked_costs;

/* A side row use·x <= limit, with no negative entry. The costs hold `price` for each unit of its use. */
typedef struct {
    const double *use; /* per variable; NULL if there is no such row */
    double limit, price;
} rb_allowance;

/* A problem being solved: what its algorithms keep from call to call. */
typedef struct {
    rb_pool *pool;
    rb_limits *limits;
    const rb_problem *problem;
    rb_random random;
    rb_sparse x;
    void *state;
    rb_lp *lp;
    struct rb_shared_cuts *cuts;
    rb_allowance allowance; /* that `improve` does well to keep within */
    long calls;
} rb_oracle;

struct rb_problem_type {
    const char *name;
    const rb_field *fields; /* ends with a NULL name */
    size_t data_size;
    const char *variables_are; /* "arcs"; NULL where only the costs count them */
    int (*count_variables)(const rb_problem *problem);

    bool has_rows;        /* the model's whole points are the solutions */
    bool is_general;      /* its algorithms go by its model, whatever conditions that holds */
    bool needs_cuts;      /* its relaxation is weak, and HiGHS's cuts mend that sooner than ours */
    bool is_integral;     /* `relax` gives solutions, and quickly */
    bool is_quick;        /* `solve` takes little longer than `relax`, though that gives no solutions */
    bool is_nonnegative;  /* the job may not give negative costs */
    bool has_equal_sizes; /* all solutions have the same number of variables */

    /* Checks the type's own fields, and fills in the model and the ratios. */
    void (*prepare)(rb_pool *pool, rb_problem *problem);
    /* Minimizes over the relaxation. */
    rb_answer (*relax)(rb_oracle *oracle, const rb_query *query);
    /* Minimizes over the solutions. */
    rb_answer (*solve)(rb_oracle *oracle, const rb_query *query);

    /* The rest may be NULL. */

    /* Refuses the conditions that the type cannot take. */
    void (*check_conditions)(rb_pool *pool, const rb_conditions *conditions);
    /* For a type whose one row has only an upper side: the prepared problem with this row in its place. */
    rb_problem (*with_row)(rb_pool *pool, const rb_problem *unconditioned, rb_sparse entries, double upper);
    /* Names for the variables, from a graph whose nodes all have labels. */
    const char **(*name_variables)(rb_pool *pool, const rb_problem *problem);
    /* The verifier: a solution, which for costs >= 0 (gains, when packing) is within α of the relaxation. */
    rb_answer (*approximate)(rb_oracle *oracle, const double *costs);
    /* Minimizes over the relaxation. Its bound is for the raised costs. It may fail, and then finds nothing.
     */
    rb_answer (*relax_kinked)(rb_oracle *oracle, const rb_kinked_costs *kinked);
    /* A heuristic: a good solution near a point of the relaxation. */
    rb_answer (*complete)(rb_oracle *oracle, const double *costs, rb_sparse point);
    /* A heuristic: a better solution than this one, after so much work. It learns from the last `relax`. */
    rb_answer (*improve)(rb_oracle *oracle, const double *costs, rb_sparse solution, double work);
    /* Negatively correlated rounding of a mix of points. It may fail, and then finds nothing. */
    rb_answer (*sample)(rb_oracle *oracle, const rb_sparse *points, const double *weights, int count);
    /* For a type that is solved by branch and cut: its model, with the cuts that the oracle has kept. */
    const rb_model *(*tightest_model)(const rb_oracle *oracle);
    /* Given a whole point of the model, makes it the solution that users expect, in their order. */
    void (*arrange)(rb_pool *pool, const rb_problem *problem, rb_sparse *x);
    /* The node that an arranged solution has reached after so many of its variables. */
    int (*node_after)(const rb_problem *problem, rb_sparse x, int steps);
    /* What is wrong with a point that satisfies the model, or NULL. */
    const char *(*fault)(rb_pool *pool, const rb_problem *problem, rb_sparse x);
    /* What one of its own rows says: "element 17 must be covered". Needed if it has any. */
    const char *(*describe_row)(rb_pool *pool, const rb_problem *problem, int row);
    /* Whether one of its own rows is a capacity, which is then its name. The others only count. */
    bool (*is_capacity)(const rb_problem *problem, int row);
    /* A quick look for a conflict among its own rows, under the model's bounds. */
    bool (*find_conflict)(rb_pool *pool, const rb_problem *problem, rb_conflict *conflict);
    /* Better words for a conflict of its own rows than a list of them, or NULL. */
    const char *(*why_infeasible)(rb_pool *pool, const rb_problem *problem, rb_indices rows);
    /* For a type without rows, whose solutions are a matroid's bases: adds to `taken`, in this order, each
     * variable that fits with those before. True if they make a solution. A checker relies on it. */
    bool (*take_greedily)(rb_pool *pool, const rb_problem *problem, const rb_keyed *order, int count,
                          rb_indices *taken);
};

/* types.c: those that a job can name. Ends with NULL. */
extern const rb_problem_type *const rb_problem_types[];
/* Those that the file readers and the C library name. */
extern const rb_problem_type rb_set_cover, rb_vertex_cover, rb_shortest_path, rb_spanning_tree, rb_assignment,
    rb_selection, rb_knapsack, rb_facility_location, rb_flow, rb_milp, rb_user_problem;

static inline double rb_sense(const rb_problem *problem)
{
    return problem->maximize ? -1 : 1;
}

/* False for a user's own oracle, of whose solutions nothing is known. */
static inline bool rb_can_be_checked(const rb_problem *problem)
{
    return problem->type->has_rows || problem->type->take_greedily;
}

static inline bool rb_has_logic(const rb_problem *problem)
{
    const rb_logic *logic = &problem->conditions.logic;
    return logic->least.count || logic->sos_count || logic->indicator_count;
}

static inline bool rb_is_capacity(const rb_problem *problem, int row)
{
    return row < problem->own_rows && problem->type->is_capacity && problem->type->is_capacity(problem, row);
}

static inline bool rb_is_fixed(const rb_query *query, int variable, int at)
{
    return query->fixed && query->fixed[variable] == at;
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

/* Why x, whose indices are in range and distinct, is no solution; NULL if it is one. */
const char *rb_solution_fault(rb_pool *pool, const rb_problem *problem, rb_sparse x);

/* milp.c: a prepared problem of this model, whose first columns are the other's. The rest cost nothing. */
rb_problem rb_problem_of_model(rb_pool *pool, const rb_problem *other, const rb_model *model);

/* oracle.c */

rb_oracle *rb_oracle_create(rb_pool *pool, rb_limits *limits, const rb_problem *problem, uint64_t seed);
/* The answer that the oracle's x is an optimal solution. */
rb_answer rb_optimal_answer(const rb_oracle *oracle, const double *costs);
/* The answer that the oracle's x is a solution, with no bound. */
rb_answer rb_heuristic_answer(const rb_oracle *oracle);
/* A verifier for a type whose `solve` is exact and quick. */
rb_answer rb_approximate_exactly(rb_oracle *oracle, const double *costs);
/* Fixes the 0/1 variable if its reduced cost would lift the bound to the cutoff. */
void rb_fix_by_reduced_cost(const rb_query *query, double bound, int variable, double reduced);

/* conditions/conditions.c */

/* The prepared problem with these conditions in place of its own. */
rb_problem rb_with_conditions(rb_pool *pool, const rb_problem *problem, rb_conditions conditions);
/* The problem without its conditions, and with its `stated_upper` for bounds if it has those. */
const rb_problem *rb_unconditioned_as_stated(rb_pool *pool, const rb_problem *problem);

/* conditions/logic.c */

void rb_add_sos(rb_pool *pool, rb_logic *logic, rb_sos sos);
void rb_add_indicator(rb_pool *pool, rb_logic *logic, rb_indicator indicator);
/* Which of the problem's logical conditions the dense x breaks, or NULL. */
const char *rb_logic_fault(rb_pool *pool, const rb_problem *problem, const double *x);
/* The problem's model, with further rows and 0/1 columns that state them. Refuses the problem if a bound that
 * those need is missing. They use the bounds that the rows imply; but with `leans_on_rows`, only where no
 * bound is stated, and then that is set. */
rb_model rb_logic_as_rows(rb_pool *pool, const rb_problem *problem, bool *leans_on_rows);

/* explain.c */

/* `"Leeds"` or `17`. */
const char *rb_node_label(rb_pool *pool, const rb_problem *problem, int node);
const char *rb_label_in_group(rb_pool *pool, const rb_problem *problem, int group, int node);
const char *rb_variable_label(rb_pool *pool, const rb_problem *problem, int variable);
/* A row's name, or what it says; NULL if only its number is known. */
const char *rb_describe_row(rb_pool *pool, const rb_problem *problem, int row);
/* `"staff"`, `9 (number 0 of "rows")`, `0 (element 17 must be covered)` or `4`. */
const char *rb_row_label(rb_pool *pool, const rb_problem *problem, int row);
/* In full: `row "staff": x + y must be at most 10`. */
const char *rb_state_row(rb_pool *pool, const rb_problem *problem, int row);
/* "a, b and c", or the first few and how many more. */
const char *rb_list_some(rb_pool *pool, rb_indices items, const rb_problem *problem,
                         const char *(*label)(rb_pool *, const rb_problem *, int));
/* The reason, and which of these rows' variables are required or forbidden. */
const char *rb_with_held_variables(rb_pool *pool, const rb_problem *problem, rb_indices rows,
                                   const char *reason);
/* Why there is no solution: a variable without a value, or else these rows. */
const char *rb_explain_conflict(rb_pool *pool, const rb_problem *problem, rb_indices rows);

/* general.c: as linear.c's, with cuts that similar queries share. */
rb_answer rb_general_relax(rb_oracle *oracle, const rb_query *query);
rb_answer rb_general_solve(rb_oracle *oracle, const rb_query *query);
const rb_model *rb_tightest_model(const rb_oracle *oracle);

/* linear.c: `relax` and `solve` for any type with rows, by simplex and by branch and cut. */
rb_answer rb_linear_relax(rb_oracle *oracle, const rb_query *query);
rb_answer rb_linear_solve(rb_oracle *oracle, const rb_query *query);
/* The same on a tighter model with the same solutions; `lp` is its relaxation. */
rb_answer rb_relax_model(rb_oracle *oracle, const rb_query *query, const rb_model *model, rb_lp *lp);
rb_answer rb_solve_model(rb_oracle *oracle, const rb_query *query, const rb_model *unfixed);
/* The model with the fixings as bounds. It shares the rest. */
rb_model rb_fixed_model(rb_pool *pool, const rb_model *model, const signed char *fixed);

#endif
