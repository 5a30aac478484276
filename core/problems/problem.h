/* A nominal problem, and the table through which the methods see it. Inside the library every problem
 * minimizes: a maximizing job's costs are negated on the way in. */
#ifndef RB_PROBLEM_H
#define RB_PROBLEM_H

#include "base/random.h"
#include "base/require.h"
#include "engines/lp.h"
#include "engines/mip/mip.h"
#include "include/robustd.h"

typedef struct rb_problem_type rb_problem_type;

typedef struct {
    const rb_problem_type *type;
    int variables;
    double *costs;      /* as the user gave them */
    const char **names; /* per variable, or NULL */
    bool maximize;
    double offset;

    /* Each type reads its own part. */
    int nodes;           /* nodes, elements, or an assignment's left side */
    int right;           /* an assignment's right side */
    const char **labels; /* per node or element, or NULL */
    double *coordinates; /* two per node, for drawing; or NULL */
    int links;
    int *ends; /* two per arc, edge or pair */
    int source, target;
    rb_matrix sets;
    int choose;
    double *weights, capacity;
    const char **row_names; /* or NULL */
    robustd_oracle oracle;

    /* The relaxation. A milp comes with it, and `prepare` builds the others'. */
    rb_model model;
    double verifier_ratio; /* the α of `approximate`; 0 if it has none */
    double sampling_ratio; /* the α of `sample` */
    double oracle_ratio;   /* the α of `solve`: 1, but for a user's oracle */
    bool is_covering;      /* adding to a solution leaves it one */
    bool is_packing;       /* removing from a solution leaves it one */
    bool obeys_fixings;    /* `relax` and `solve` never break one, so a search may branch on them */
    signed char *unusable; /* fixings that hold for every solution, or NULL */
} rb_problem;

enum { RB_FREE, RB_AT_LOWER, RB_AT_UPPER };

typedef struct {
    const double *costs;
    /* Per variable, or NULL. Solutions that break a fixing are of no use, and may be ignored. `relax` adds
     * the fixings that the cutoff justifies. */
    signed char *fixed;
    double cutoff; /* only solutions that cost less are of use */
    double slack;  /* `solve` may stop with its bound this far below its best solution or the cutoff */
    bool rough; /* `relax` may use any bound that is quicker or tighter, and a point only near the relaxation
                 */
    double *multipliers; /* if not NULL, `relax` proves its bound here, one per row of the relaxation */
    rb_goal *goal;       /* if not NULL, a searching `solve` reports to it, with its cutoff and slack */
} rb_query;

typedef struct {
    double bound; /* no solution of use costs less; infinite if there is none at all */
    bool unbounded;
    bool found;  /* x holds a point */
    bool whole;  /* and the point is a solution */
    rb_sparse x; /* the oracle's, until its next call */
} rb_answer;

/* A problem being solved: what its algorithms keep from call to call. */
typedef struct {
    rb_pool *pool;
    rb_clock *clock;
    const rb_problem *problem;
    rb_random random;
    rb_sparse x;
    void *state;
    rb_lp *lp;
    long calls;
} rb_oracle;

struct rb_problem_type {
    const char *name;
    bool has_rows;        /* the model's whole points are the solutions */
    bool is_general;      /* its rows are all that is known of it */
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

    /* The verifier: for costs >= 0 (gains, when packing), a solution within α of the relaxation. */
    rb_answer (*approximate)(rb_oracle *oracle, const double *costs);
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
    /* What is wrong with a point that satisfies the model, or NULL. */
    const char *(*fault)(rb_pool *pool, const rb_problem *problem, rb_sparse x);
    /* A row in the user's terms: "element 17 must be covered". */
    const char *(*describe_row)(rb_pool *pool, const rb_problem *problem, int row);
    /* Why the problem has no solution, given that it has none. */
    const char *(*why_infeasible)(rb_pool *pool, const rb_problem *problem);
    /* For a type without rows: the least cost of a solution, in a way that a checker can trust. */
    double (*least_cost)(rb_pool *pool, const rb_problem *problem, const double *costs);
};

extern const rb_problem_type rb_set_cover, rb_vertex_cover, rb_shortest_path, rb_spanning_tree, rb_assignment,
    rb_selection, rb_knapsack, rb_milp, rb_user_problem;

static inline double rb_sense(const rb_problem *problem)
{
    return problem->maximize ? -1 : 1;
}

static inline bool rb_is_fixed(const rb_query *query, int variable, int at)
{
    return query->fixed && query->fixed[variable] == at;
}

/* Validates the problem and builds its model. */
void rb_problem_prepare(rb_pool *pool, rb_problem *problem);
/* Refuses a link whose ends are not below these counts. */
void rb_require_ends(rb_pool *pool, const rb_problem *problem, const char *field, int first, int second);

/* `"Leeds"` or `17`. */
const char *rb_node_label(rb_pool *pool, const rb_problem *problem, int node);
const char *rb_variable_label(rb_pool *pool, const rb_problem *problem, int variable);
/* Why x, whose indices are in range and distinct, is no solution; NULL if it is one. */
const char *rb_solution_fault(rb_pool *pool, const rb_problem *problem, rb_sparse x);

rb_oracle *rb_oracle_create(rb_pool *pool, rb_clock *clock, const rb_problem *problem, uint64_t seed);
/* The answer that the oracle's x is an optimal solution. */
rb_answer rb_optimal_answer(const rb_oracle *oracle, const double *costs);
/* The answer that the oracle's x is a solution, with no bound. */
rb_answer rb_heuristic_answer(const rb_oracle *oracle);
/* A verifier for a type whose `solve` is exact and quick. */
rb_answer rb_approximate_exactly(rb_oracle *oracle, const double *costs);
/* Fixes the 0/1 variable if its reduced cost would lift the bound to the cutoff. */
void rb_fix_if_useless(const rb_query *query, double bound, int variable, double reduced);

/* linear.c: `relax` and `solve` for any type with rows, by simplex and by branch and cut. */
rb_answer rb_linear_relax(rb_oracle *oracle, const rb_query *query);
rb_answer rb_linear_solve(rb_oracle *oracle, const rb_query *query);
/* The same on a tighter model with the same solutions; `lp` is its relaxation. */
rb_answer rb_relax_model(rb_oracle *oracle, const rb_query *query, const rb_model *model, rb_lp *lp);
rb_answer rb_solve_model(rb_oracle *oracle, const rb_query *query, const rb_model *unfixed);
/* The model with the fixings as bounds. It shares the rest. */
rb_model rb_fixed_model(rb_pool *pool, const rb_model *model, const signed char *fixed);

#endif
