/* A GLPK problem that lives in a pool, and whose errors fail the job in place of the process. */
#ifndef RB_GLPK_PROBLEM_H
#define RB_GLPK_PROBLEM_H

#include "engines/lp.h"

#include <glpk.h>

/* Scaling cannot be interrupted, so a model with more entries goes without. */
enum { RB_GLPK_MOST_SCALED = 300000 };

/* Must be used and closed on the thread that made it. An error frees all of that thread's problems, and sets
 * their holders to NULL, so the holder must last as long as the pool. */
void rb_open_glpk_problem(rb_pool *pool, glp_prob **holder);
/* GLPK fails its own assertions on some badly scaled programs; this is false then. Any other failure, such as
 * a lack of memory, goes on to the job. */
bool rb_glpk_survives(rb_pool *pool, void (*action)(void *), void *context);
int rb_glpk_bound_type(double lower, double upper);
/* Sets a row or a column (counted from 0) through glp_set_mat_row or glp_set_mat_col. */
void rb_glpk_set_line(rb_pool *pool, glp_prob *problem,
                      void (*set)(glp_prob *, int, int, const int *, const double *), int line,
                      rb_sparse entries);
/* Runs the simplex method in slices, so that the clock can stop it, and recovers from a bad basis. */
rb_lp_status rb_glpk_simplex(glp_prob *problem, rb_limits *limits, glp_smcp *settings);

#endif
