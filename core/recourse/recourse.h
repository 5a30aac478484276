/* Solves jobs with parameters. docs/parameters.md describes the methods. */
#ifndef RB_RECOURSE_H
#define RB_RECOURSE_H

#include "recourse/affine_counterpart.h"

/* The methods. Each leaves the planner with a plan and a bound, or with a verdict, as far as time allows. */
void rb_plan_affine(rb_planner *planner);
/* `fallback` is the method whose plan it takes if it finds no policy of its own in time. */
void rb_plan_exactly(rb_planner *planner, void (*fallback)(rb_planner *));
void rb_plan_for_scenarios(rb_planner *planner);
/* Raises the planner's bound as exact recourse does, to infinity if there is no plan, and certifies nothing.
 * Gives the first stage that seems best, or NULL. */
const double *rb_estimate_exactly(rb_planner *planner);

/* methods.c */

/* Runs the method that suits the planner's model. */
void rb_make_plan(rb_planner *planner);
/* The best plan that decides this now, not yet offered. It may lack a policy, and `fault` says why if there
 * can be none. */
rb_plan rb_plan_for_first_stage(rb_planner *planner, rb_sparse now, const char **fault);

/* tie_break.c: where the adaptive variables do their best, seeks a first stage that is as safe as the plan's
 * and usually cheaper. The search for an affine rule breaks its own ties. */
void rb_break_ties_of_first_stage(rb_planner *planner);

/* solve.c: the results have passed verification. The plan lives in `pool`, and so outlasts a search that runs
 * out of memory in `search_pool`. */
rb_result *rb_solve_with_parameters(rb_pool *pool, rb_pool *search_pool, const rb_job *job,
                                    const rb_host *host);
/* history.c: the same for a job whose set is yet to be fitted. */
rb_result *rb_solve_with_past_parameters(rb_pool *pool, rb_pool *search_pool, const rb_job *job,
                                         const rb_host *host);

/* infeasibility.c: these give the verdict "infeasible", with its reason. */

/* Only if no decision serves all of these cases, which are rows of values. False if that is not shown. */
bool rb_explain_by_cases(rb_planner *planner, const double *cases, int count);
/* For a counterpart of which these rows cannot all hold. */
void rb_explain_lack_of_rule(rb_planner *planner, const rb_affine_counterpart *counterpart,
                             rb_indices conflict);

#endif
