/* A method solves a run's instance. It sees the problem only through its oracle, and the set only through
 * the functions of sets/set.h. */
#ifndef RB_METHOD_H
#define RB_METHOD_H

#include "methods/shared_search.h"

struct rb_method {
    const char *name;
    bool mixes; /* it can give a mixed strategy */
    /* Why it cannot take this job, or NULL. May itself be NULL. */
    const char *(*obstacle)(rb_pool *pool, const rb_problem *problem, const rb_set *set);
    void (*run)(rb_run *run);
    bool breaks_ties; /* the reductions run as they stand */
};

extern const rb_method rb_auto, rb_decomposition, rb_theta_grid, rb_theta_search, rb_threshold_rounding,
    rb_randomized_rounding, rb_best_atom;
extern const rb_method *const rb_methods[]; /* in options.c; ends with NULL */

/* run.c: questions that several methods ask. */

/* Whether a mixed strategy was asked for, and can beat every single solution. It cannot if all variables
 * are continuous, since a mix of solutions is then a solution. */
bool rb_needs_mixing(const rb_run *run);
/* A fresh array of fixings that hold for every solution. */
signed char *rb_initial_fixings(rb_pool *pool, const rb_problem *problem);
/* The first variable whose cost is uncertain and that can be other than 0 or 1, or -1. */
int rb_uncertain_general_variable(const rb_problem *problem, const rb_set *set);

/* tie_break.c: after the search, seeks a solution that is as safe as the incumbent and usually cheaper. False
 * if the options ask for the best such one, and the limits ended the search for it. */
bool rb_break_ties(rb_run *run);

/* The algorithms that `auto` chooses among, besides theta_search. */
bool rb_variance_search_applies(const rb_problem *problem, const rb_set *set);
void rb_variance_search(rb_run *run);
bool rb_convex_search_applies(const rb_problem *problem, const rb_set *set);
void rb_convex_search(rb_run *run);
/* Returns false, and does nothing, unless the set consists of nested budgets. */
bool rb_level_search(rb_run *run);
void rb_model_search(rb_run *run);
void rb_oracle_search(rb_run *run);
/* Solves the nominal problem under one scenario. This is rb_optimize, unless there are uncertain rows. */
typedef rb_answer rb_best_response(rb_run *run, const rb_query *query);
void rb_best_strategy(rb_run *run, rb_best_response *respond);
/* As rb_best_strategy, but starts from a scenario under which the problem should be bounded. */
void rb_best_strategy_from(rb_run *run, rb_best_response *respond, rb_sparse safe);

#endif
