/* The oracle: a solver for the nominal problem, in which every cost is known. The robust methods see a
 * problem only through it, and call it again and again with other costs. */
#ifndef RB_ORACLE_H
#define RB_ORACLE_H

#include "base/random.h"
#include "engines/mip/cutter.h"
#include "engines/mip/mip.h"

typedef struct rb_problem rb_problem;

/* A fixing: what a search has decided about one variable. */
enum { RB_FREE, RB_AT_LOWER, RB_AT_UPPER };

/* One question to the oracle: minimize costs·x. */
typedef struct {
    /* Finite, and of any sign, whatever the job's own costs are. An algorithm that needs more, as Dijkstra's
     * needs costs >= 0, must test for that and find a valid bound by other means. */
    const double *costs;
    /* A fixing per variable, or NULL. The caller wants no solution that breaks one. A type may ignore the
     * fixings that its algorithm cannot keep, unless a user can ask for them by `require` or `forbid`.
     * `relax` adds the fixings that follow from the cutoff. */
    signed char *fixed;
    double cutoff;   /* the caller wants only solutions that cost less */
    double slack;    /* `solve` may stop once its bound is this close to its best solution or to the cutoff */
    bool rough;      /* `relax` may give any valid bound, and a point that only nearly meets the relaxation */
    bool wants_cuts; /* a rough `relax` may take many times as long for a better bound */
    double
        *multipliers; /* optional: `relax` stores here the multipliers, one per row, that prove its bound */
    const rb_model *implied;     /* optional: rows that every wanted solution meets, which `solve` may add */
    rb_mip_callbacks *callbacks; /* optional: a branching `solve` reports to these, and uses their cutoff */
} rb_query;

typedef struct {
    double bound; /* a lower bound on every wanted solution's cost; +infinity if there is no solution */
    bool unbounded;
    bool found;       /* x holds a point */
    bool is_integral; /* that point is a solution, and not only a point of the relaxation */
    rb_sparse x;      /* belongs to the oracle, and is valid until its next call */
} rb_answer;

/* The convex piecewise linear costs  costs·x + Σ slopes_j·max(x_j - kinks_j, 0). */
typedef struct {
    const double *costs, *slopes, *kinks;
    /* Output: a subgradient's share of each slope, so that the point is also optimal for costs + raises. */
    double *raises;
} rb_kinked_costs;

/* A side row  use·x <= limit  with no negative entry. The costs already include `price` per unit of use. */
typedef struct {
    const double *use; /* per variable; NULL if there is no such row */
    double limit, price;
} rb_allowance;

/* What a problem's algorithms keep from one call to the next. It belongs to one thread. */
typedef struct {
    rb_pool *pool;
    rb_limits *limits;
    const rb_problem *problem;
    rb_random random;
    rb_sparse x;    /* the last answer's point */
    void *state;    /* the type's own */
    rb_lp *lp;      /* the relaxation, once it has been solved by simplex */
    rb_lp *lazy_lp; /* the same with lazy rows, if the model has any */
    rb_cut_pool cut_pool;
    rb_cutter *cutter; /* the relaxation with cuts, if they pay */
    bool has_tried_cuts;
    int rough_queries;
    rb_allowance allowance; /* a row that `improve` should try to keep */
    long calls;
} rb_oracle;

/* A problem type's algorithms, and what a method may expect of them. */
typedef struct {
    bool is_general;        /* they work on the linear model, and so keep any side rows that it has */
    bool is_integral;       /* `relax` gives solutions, and quickly */
    bool is_quick;          /* `relax` gives no solutions, but `solve` takes little longer */
    bool is_branch_and_cut; /* `solve` is rb_linear_solve, or no better */
    bool needs_cuts;        /* the relaxation is weak, and HiGHS's cuts strengthen it sooner than ours */

    /* Minimizes over the relaxation. */
    rb_answer (*relax)(rb_oracle *oracle, const rb_query *query);
    /* Minimizes over the solutions. */
    rb_answer (*solve)(rb_oracle *oracle, const rb_query *query);

    /* The rest may be NULL. */

    /* The paper's integrality gap verifier: for costs >= 0 (gains, in a packing problem), a solution within
     * the problem's `verifier_ratio` of the relaxation's optimum. */
    rb_answer (*approximate)(rb_oracle *oracle, const double *costs);
    /* Minimizes kinked costs over the relaxation. Its bound is for costs + raises. It may find nothing. */
    rb_answer (*relax_kinked)(rb_oracle *oracle, const rb_kinked_costs *kinked);
    /* A rounding heuristic: a good solution near a point of the relaxation. */
    rb_answer (*complete)(rb_oracle *oracle, const double *costs, rb_sparse point);
    /* Local search from a solution, for a given amount of work. It may use the last `relax`'s multipliers. */
    rb_answer (*improve)(rb_oracle *oracle, const double *costs, rb_sparse solution, double work);
    /* Negatively correlated rounding of a convex combination of points. It may find nothing. */
    rb_answer (*sample)(rb_oracle *oracle, const rb_sparse *points, const double *weights, int count);
} rb_algorithms;

static inline bool rb_is_fixed(const rb_query *query, int variable, int at)
{
    return query->fixed && query->fixed[variable] == at;
}

/* oracle.c: helpers for every type. */

rb_oracle *rb_oracle_create(rb_pool *pool, rb_limits *limits, const rb_problem *problem, uint64_t seed);
/* The answer "the oracle's x is an optimal solution". */
rb_answer rb_optimal_answer(const rb_oracle *oracle, const double *costs);
/* The answer "the oracle's x is a solution", with no bound. */
rb_answer rb_heuristic_answer(const rb_oracle *oracle);
/* An `approximate` for a type whose `solve` is exact and quick. */
rb_answer rb_approximate_exactly(rb_oracle *oracle, const double *costs);
/* Fixes a 0/1 variable if moving it, at this reduced cost, would lift the bound past the cutoff. */
void rb_fix_by_reduced_cost(const rb_query *query, double bound, int variable, double reduced);

/* linear.c: `relax` and `solve` for any type with a linear model, by simplex and by branch and cut. */

rb_answer rb_linear_relax(rb_oracle *oracle, const rb_query *query);
rb_answer rb_linear_solve(rb_oracle *oracle, const rb_query *query);
/* As the first, on a tighter model with the same solutions; `lp` is its relaxation. */
rb_answer rb_relax_model(rb_oracle *oracle, const rb_query *query, const rb_model *model, rb_lp *lp);
/* The model that `solve` takes: the cutter's if there is one, with the query's fixings and implied rows. Also
 * gives the cuts to start with, or NULL. They last until the next `relax`. */
rb_model rb_tightest_model(rb_pool *pool, const rb_oracle *oracle, const rb_query *query,
                           const rb_model **cuts);
/* The model with the fixings as bounds. It shares its rows with the original. */
rb_model rb_fixed_model(rb_pool *pool, const rb_model *model, const signed char *fixed);

/* general.c: rb_linear_relax again, but queries share the cuts that were found for earlier ones. */

rb_answer rb_general_relax(rb_oracle *oracle, const rb_query *query);

#endif
