/* Two-stage solving by decomposition. A master problem has the first stage, and bounds the second from below
 * in two ways: by Benders cuts, which are cheap, and by copies for some cases, as in column-and-constraint
 * generation (Zeng and Zhao), which are exact. What the cases are is left to the caller, who embeds this
 * first in their own state.
 *
 * The master's relaxation is cut until it is tight. Then, in each round, a search finds its best integer
 * point, and the relaxation is cut again with those integers held. */
#ifndef RB_BENDERS_H
#define RB_BENDERS_H

#include "recourse/extensive_form.h"
#include "recourse/second_stage.h"

typedef enum {
    RB_FRACTIONAL_POINT,
    RB_INTEGER_POINT,  /* its first stage is whole where it must be */
    RB_PASSING_POINT,  /* a solution that a long search finds on its way, to be priced in full */
    RB_SEARCHED_POINT, /* the answer of a search, so copies may be added */
} rb_point_kind;

typedef struct rb_benders {
    /* Gives the cost of the master's point in the worst case that it finds, and adds cuts. The second stage
     * holds that point. It may give NaN if it was stopped. */
    double (*assess)(struct rb_benders *benders, const double *point, rb_point_kind kind);
    /* Makes a plan of the candidate. With `is_final` the gap is closed, and if it finds the candidate to be
     * worse than its estimate, it raises that. */
    void (*certify)(struct rb_benders *benders, bool is_final);
    int most_cuts; /* of one assessment */

    rb_pool *pool, *lp_pool;
    rb_planner *planner;
    rb_second_stage *stage;
    rb_subproblem master; /* while it is being extended; otherwise the linear program has it */
    rb_lp *lp;
    signed char *basis; /* from which the next linear program starts */
    int basis_columns, basis_rows;
    int lasting_rows, clearings; /* cuts after those rows are dropped while they are slack */
    long additions;              /* of cuts, copies and cases */
    bool is_relaxed;             /* the relaxation is tight */

    double *candidate, estimate; /* the first stage with the least estimate of its worst case */
    bool is_candidate_new;
    double certify_at;     /* when a plan is next made of it, so that a stop does not lose it */
    double *last_searched; /* the first stage that the last search gave */
} rb_benders;

/* It has no copy yet, and needs some to be bounded. */
void rb_start_benders(rb_benders *benders, rb_planner *planner);
/* Drops all cuts and copies. */
void rb_clear_master(rb_benders *benders);
/* Adds the cut of the second stage's last linear solve, if the point violates it. */
bool rb_add_benders_cut(rb_benders *benders, const double *point, const double *moves, int scenario);
void rb_add_benders_copy(rb_benders *benders, const double *moves, int scenario);
/* What the master takes that scenario, or any case if it is -1, to cost at its point. */
double rb_cost_in_master(const rb_benders *benders, const double *point, int scenario);
/* True if the estimate is the best so far. */
bool rb_propose_candidate(rb_benders *benders, const double *point, double estimate);

/* Runs until the planner is done, the time is up, or rounding stalls it; then it gives "feasible". Otherwise
 * it gives the master's verdict. It may be called again. */
robustd_status rb_run_benders(rb_benders *benders);

#endif
