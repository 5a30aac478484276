/* A run: one search for the best solution of one instance. Methods read and change it through the functions
 * here. Its values are all in the minimizing sense, and leave out the problem's offset. */
#ifndef RB_RUN_H
#define RB_RUN_H

#include "base/search_tree.h"
#include "job.h"

/* What is to be solved. It never changes during a run, so runs may share it. */
typedef struct {
    const rb_problem *problem;
    const rb_set *set; /* of the costs */
    const rb_uncertain_rows *rows;
    const rb_options *options;
} rb_instance;

/* The best solution so far. Only the rb_offer functions improve it. */
typedef struct {
    bool found;
    bool is_rounded; /* simple rounding made it, so it is likely to be far from the best */
    rb_sparse x;
    rb_mixture strategy; /* empty unless a mixed strategy is at least as good as x */
    double value;        /* the worst case of x or of the strategy; without one, the cutoff or +infinity */
    double noise;        /* the rounding error of `value`: a bound this close to it counts as meeting it */
    rb_sparse arranged;  /* a buffer for rb_offer */
} rb_incumbent;

/* What has been shown about all solutions. */
typedef struct {
    double bound;          /* no solution is better; +infinity if there is no solution */
    double external_bound; /* HiGHS's bound, kept apart for as long as a solution may still refute it */
    bool unbounded;        /* the relaxation is unbounded, so the problem is too unless it is infeasible */
    bool is_confirmed;     /* two engines agree that there is no solution */
    bool has_scenario;     /* the method has solved the robust relaxation, */
    rb_sparse scenario;    /* and this is the adversary's optimal choice in it */
} rb_dual_state;

/* What the result will say of the method. */
typedef struct {
    const char *name;   /* of the algorithm that ran */
    double ratio;       /* the approximation factor that it guarantees, or NaN */
    double reached;     /* the factor that a decomposition achieved, or NaN */
    bool seeks_optimum; /* it stops when the gap closes, and not at the end of a fixed procedure */
} rb_method_report;

/* The part of the problem in which a search has yet to look. No solution outside it beats `elsewhere`. */
typedef struct {
    signed char *fixed; /* a fixing per variable */
    bool has_range;     /* for a set with one constraint: an optimal θ lies from `low` to `high` */
    double low, high;
    double elsewhere;
} rb_open_region;

/* Lets another engine ask the search under way what is left to do. */
typedef struct {
    const void *search; /* NULL if there is none */
    void (*narrow)(const void *search, rb_open_region *region);
} rb_active_search;

/* Whoever starts a run embeds it first in their own state, if they want to hear of its progress. */
typedef struct rb_run {
    rb_pool *pool;
    rb_instance instance;
    rb_limits *limits;
    rb_oracle *oracle;
    rb_incumbent incumbent;
    rb_dual_state dual;
    rb_method_report method;
    rb_active_search active;
    const rb_host *host;                     /* or NULL */
    void (*on_progress)(struct rb_run *run); /* optional: called after each better solution or bound */
} rb_run;

rb_instance rb_instance_of(const rb_job *job);
/* A copy whose sets share no cache with those of the original. */
rb_instance rb_instance_for_thread(rb_pool *pool, rb_instance instance);
/* A run that has found nothing yet. It has the oracle's limits. */
rb_run rb_new_run(rb_pool *pool, rb_instance instance, rb_oracle *oracle);
/* A value in the job's own sense, with its offset; NaN if it is not finite. */
double rb_in_users_terms(const rb_run *run, double value);

/* incumbent.c */

/* Whether x is a solution that no uncertain row can break. */
bool rb_is_robust_solution(const rb_run *run, rb_sparse x);
/* What x costs if nothing moves. */
double rb_usual_cost(const rb_problem *problem, rb_sparse x);
/* Computes a solution's worst case, and keeps it if it is the best so far and no uncertain row can break. Of
 * two that are as good, it keeps the one that usually costs less, unless the options say otherwise. */
void rb_offer(rb_run *run, rb_sparse x);
/* Offers the answer's point if it is a solution. Otherwise it offers what the type's heuristic makes of it,
 * or failing one, simple rounding. */
void rb_offer_answer(rb_run *run, const double *costs, rb_answer answer);
/* Offers a quick solution for the nominal costs, so that there is one however soon the run is stopped. */
void rb_offer_a_first_solution(rb_run *run);
/* Offers 0, and all variables at their lower or at their upper bounds, where those points are solutions. */
void rb_offer_trivial_points(rb_run *run);
/* Takes the strategy if its worst case is no worse than the incumbent's. */
void rb_offer_strategy(rb_run *run, const rb_mixture *strategy);
/* The strategy, or else the best solution with a weight of 1. It points into the run. */
rb_mixture rb_best_mixture(rb_run *run);

/* run.c: bounds and the gap. */

void rb_raise_bound(rb_run *run, double bound);
void rb_raise_external_bound(rb_run *run, double bound);
/* How far below the incumbent's value a bound may stay, and still close the gap. */
double rb_gap_tolerance(const rb_run *run);
bool rb_closes(const rb_run *run, double bound);
/* Whether there is nothing left to search for, or no time. It calls rb_poll. */
bool rb_is_settled(rb_run *run);
/* Whether the incumbent is better than this bound allows, by more than tolerances can explain. */
bool rb_refutes_bound(const rb_run *run, double bound);
/* Whether the incumbent is within an approximate oracle's own factor of this bound. */
bool rb_proves_oracle_ratio(const rb_run *run, double bound);

/* Raises the run's bound to the least of the tree's and the one given for the tree's current node. */
void rb_publish_bound(rb_run *run, const rb_search_tree *tree, double current);

/* run.c: the problem's algorithms, counted as oracle calls. */

rb_answer rb_relax(rb_run *run, const rb_query *query);
rb_answer rb_optimize(rb_run *run, const rb_query *query);
rb_answer rb_approximate(rb_run *run, const double *costs);

#endif
