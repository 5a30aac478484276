/* What all methods for a job with parameters share: the best plan so far, the bound, the limits, and a way to
 * hand a model without parameters to the rest of the library. Values minimize, and include the offset. */
#ifndef RB_PLANNER_H
#define RB_PLANNER_H

#include "job.h"

/* A decision, with what is known of its worst case. */
typedef struct {
    rb_pool *pool; /* holds all of it; NULL if another owns that */
    rb_sparse now;
    const rb_policy *policy; /* or NULL */
    /* worst <= the true worst case <= ceiling <= guarantee. The first is attained in the bad case, the second
     * rests on a search, and the third is what the policy proves. The last two may be infinite. */
    double worst, ceiling, guarantee;
    const double *bad_case; /* the parameters' values */
    double nominal;         /* NaN if the usual values have no best response */
    rb_sparse bad_response, usual_response;
} rb_plan;

typedef struct {
    rb_pool *pool, *lasting; /* the second holds the plans, and outlasts a search that runs out of memory */
    const rb_job *job;
    const rb_staged_model *staged;
    const rb_host *host;
    bool is_shown; /* to the host, as progress and as its snapshot */
    rb_limits limits;
    rb_limits grace; /* for the few small solves that complete a plan, even after a stop */
    double gap;

    bool has_plan;
    rb_plan best;
    double bound; /* no plan's worst case is lower */
    /* Infeasible or unbounded, with its reason; or a status that says nothing while `reason` is NULL. */
    robustd_status verdict;
    const char *reason, *method;
    rb_indices conflict; /* the rows that the reason of an infeasible job names */
    long solves;
} rb_planner;

/* planner.c */

rb_planner rb_new_planner(rb_pool *pool, rb_pool *lasting, const rb_job *job, const rb_host *host,
                          double deadline);
/* A planner for another model, with this share of the time left. Nobody is shown its progress. */
rb_planner rb_side_planner(const rb_planner *parent, rb_pool *pool, const rb_staged_model *staged,
                           double share);
void rb_charge_planner(rb_planner *parent, const rb_planner *side);
/* How far below a value the bound may stay, and still close the gap. */
double rb_planning_tolerance(const rb_planner *planner, double value);
bool rb_is_planned(const rb_planner *planner);
void rb_raise_planning_bound(rb_planner *planner, double bound);
void rb_declare_infeasible(rb_planner *planner, rb_indices rows, const char *reason);
void rb_declare_unbounded(rb_planner *planner);

/* An empty plan in a new pool, with these of the dense x's entries decided now. */
rb_plan rb_new_plan(const rb_planner *planner, const double *x);
/* Sets the plan's guarantee to what its policy proves. False, and its pool is closed, if that is not valid.
 */
bool rb_check_plan(const rb_planner *planner, rb_plan *plan);
/* Makes it the planner's best, whatever that was. */
void rb_take_plan(rb_planner *planner, rb_plan plan);
/* Keeps the plan if it is the best so far, and otherwise closes its pool. */
void rb_offer_plan(rb_planner *planner, rb_plan plan);
/* Between a plan and the fields of a result that state it. */
void rb_state_plan(const rb_planner *planner, const rb_plan *plan, rb_result *result);
rb_plan rb_plan_of_result(const rb_planner *planner, const rb_result *result);

/* subproblem.c */

/* A set that one vector describes, for a row or, where that is -1, for the costs. */
typedef struct {
    int row;
    rb_set set;
    rb_sparse spread;
} rb_spread;

/* A job without parameters, which minimizes. Its model need not be finished. */
typedef struct {
    rb_model model;
    double *costs, offset;
    int spread_count;
    rb_spread *spreads;
} rb_subproblem;

typedef struct {
    double gap;
    rb_limits *limits;   /* NULL for the planner's */
    const double *start; /* optional, and used only if it is a solution */
    bool bounds_the_job; /* its bound is the planner's too */
    /* Optional: now and then gets the best solution so far. */
    void (*on_solution)(void *context, const double *x);
    void *context;
    bool breaks_ties; /* as the job does; its costs must then be the usual ones */
} rb_subproblem_options;

rb_result *rb_solve_subproblem(rb_pool *pool, rb_planner *planner, const rb_subproblem *subproblem,
                               rb_subproblem_options options);
/* Of a dense x, with the offset, and without what a spread adds. */
rb_sum rb_cost_of_solution(const rb_subproblem *subproblem, const double *x);

#endif
