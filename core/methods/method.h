/* A method solves a job, seeing the problem only through its table and the set through its normal form.
 * Values in a run are in the minimizing sense, without the offset. */
#ifndef RB_METHOD_H
#define RB_METHOD_H

#include "job.h"

/* What a search has ruled out so far: every solution that breaks these is no better than `elsewhere`. */
typedef struct {
    signed char *fixed;
    bool has_range; /* for a set with one row: its best θ lies from `low` to `high` */
    double low, high;
    double elsewhere;
} rb_learned;

typedef struct {
    rb_pool *pool;
    rb_limits *limits;
    const rb_problem *problem;
    const rb_set *set;
    const rb_uncertain_rows *rows;
    const rb_options *options;
    const rb_host *host;
    rb_oracle *oracle;

    bool found;
    rb_sparse best, arranged;
    double value;   /* the best solution's worst case, or the strategy's; infinite if there is none */
    double noise;   /* a bound this close to it counts as meeting it */
    double bound;   /* no solution is better; infinite if there is none */
    bool unbounded; /* the relaxation is, so the problem is too unless it is infeasible */
    rb_mixture strategy;
    double external_bound; /* HiGHS's, kept apart while a solution may still refute it */
    rb_sparse flat_ray;    /* unless it is empty, the search's bounds are not trusted; see flat_ray.c */
    /* The search under way, or NULL. It narrows what it is given. */
    void *search;
    void (*share_learned)(const void *search, rb_learned *learned);

    bool has_scenario;
    rb_sparse scenario; /* the robust relaxation's, if the method solved that */
    const char *name;   /* of the algorithm that ran */
    double ratio, reached;
    bool is_cut_short, reports_progress;
    bool stands_for_type; /* its problem is the model of a named type's job */
    bool is_confirmed;    /* two engines say that there is no solution */
    bool seeks_optimum;   /* it stops at the gap, not at the end of a procedure */
} rb_run;

struct rb_method {
    const char *name;
    bool mixes; /* it can give a mixed strategy */
    /* Why it cannot take this job, or NULL. May itself be NULL. */
    const char *(*obstacle)(rb_pool *pool, const rb_problem *problem, const rb_set *set);
    void (*run)(rb_run *run);
};

extern const rb_method rb_auto, rb_decomposition, rb_theta_grid, rb_theta_search, rb_threshold_rounding,
    rb_randomized_rounding, rb_best_atom;
extern const rb_method *const rb_methods[]; /* in options.c; ends with NULL */

/* run.c */

/* With nothing found yet, the oracle's clock, and a host that lends nothing. */
rb_run rb_new_run(rb_pool *pool, const rb_job *job, rb_oracle *oracle);
/* Before the first offer. */
void rb_reserve_solutions(rb_run *run);
/* Prices a solution at its worst case, and keeps it if it is the best and no uncertain row can break. */
void rb_offer(rb_run *run, rb_sparse x);
/* Offers the answer's point if it is a solution, or else a solution near it. */
void rb_offer_answer(rb_run *run, const double *costs, rb_answer answer);
/* Something to show at once, whenever the method is stopped. */
void rb_offer_a_first_solution(rb_run *run);
/* Offers 0, and all variables at their lower or at their upper bounds, where those are solutions. */
void rb_offer_trivial_points(rb_run *run);
/* Takes the strategy if its worst case is no worse than the best solution's. */
void rb_offer_strategy(rb_run *run, const rb_mixture *strategy);
/* The strategy, or else the best solution with a weight of 1. It points into the run. */
rb_mixture rb_best_mixture(rb_run *run);
/* What an earlier run of the job had reached, or -infinity. A sweep's values have none. */
double rb_resumed_bound(const rb_run *run);
void rb_raise_bound(rb_run *run, double bound);
void rb_raise_external_bound(rb_run *run, double bound);
/* Whether there is nothing left to search for, or no time. */
bool rb_is_settled(rb_run *run);
/* How far below the best value a bound may stay. */
double rb_gap_tolerance(const rb_run *run);
bool rb_closes(const rb_run *run, double bound);
/* Whether the best solution shows that this bound is false. */
bool rb_refutes_bound(const rb_run *run, double bound);
/* Whether the best solution is within the oracle's own factor of this bound. */
bool rb_proves_oracle_ratio(const rb_run *run, double bound);
/* The problem's functions, counted as oracle calls. */
rb_answer rb_relax(rb_run *run, const rb_query *query);
rb_answer rb_optimize(rb_run *run, const rb_query *query);
rb_answer rb_approximate(rb_run *run, const double *costs);
/* Whether a strategy is asked for, and can be better than a solution. Without whole variables, a mix of
 * solutions is one. */
bool rb_needs_mixing(const rb_run *run);
/* For an rb_mip_callbacks: the best solution, unless the type has a heuristic that never fails. */
const rb_sparse *rb_best_to_search_around(const rb_run *run);
/* A fresh array of fixings that hold for every solution. */
signed char *rb_initial_fixings(rb_pool *pool, const rb_problem *problem);
/* The first variable whose cost is uncertain and that is not 0/1, or -1. */
int rb_uncertain_general_variable(const rb_problem *problem, const rb_set *set);

/* The algorithms that `auto` chooses among, besides theta_search. */
bool rb_variance_search_applies(const rb_problem *problem, const rb_set *set);
void rb_variance_search(rb_run *run);
bool rb_convex_search_applies(const rb_problem *problem, const rb_set *set);
void rb_convex_search(rb_run *run);
/* False, having done nothing, unless the set is one of nested budgets. */
bool rb_level_search(rb_run *run);
void rb_model_search(rb_run *run);
void rb_oracle_search(rb_run *run);
/* Solves the nominal problem of one scenario. rb_optimize does, unless there are uncertain rows to keep. */
typedef rb_answer rb_best_response(rb_run *run, const rb_query *query);
void rb_best_strategy(rb_run *run, rb_best_response *respond);
/* The same, from a scenario under which the problem should be bounded. */
void rb_best_strategy_from(rb_run *run, rb_best_response *respond, rb_sparse safe);

#endif
